import type { FormField } from '../fields/form-field.js';
import type { Form } from '../form.js';
import type { Control } from '../markup/controls.js';
import { TOKEN_FIELD } from '../security/token.js';
import type { Comparison } from './comparison.js';
import { findEntry, inputDigest, untouchedInput, type Entry, type Snapshot } from './snapshot.js';

/** The key of a form's `Edits`. It is a symbol, so that no member of a subclass can clash with it. */
export const EDITS = Symbol('edits');

/** What a submission changed, and what the next page must remember of it. */
export class Edits {
  changes: Record<string, unknown> = {};
  hasConflict = false;
  /** The submission was sent back, and no action has taken it. */
  isRefused = false;
  readonly #carried = new Map<string, Entry>();

  constructor(private readonly form: Form) {}

  /** Whether the form shows input that has not been saved. */
  get isUnsaved(): boolean {
    return this.isRefused && [...this.#carried.values()].some(({ mark }) => mark === 'edited');
  }

  /** An edit stays one on the next page, where it would otherwise look like a stored value. */
  carry({ isEdited, isOutdated, stored }: Comparison, shown: Snapshot | null): void {
    for (const [name, input] of stored) {
      const seen = isEdited && isOutdated && shown ? findEntry(shown, name).seen : [inputDigest(input)];
      this.#carried.set(name, { seen: seen.slice(-2), mark: isEdited ? 'edited' : undefined });
    }
  }

  /** Shows the other value at the field. The person has then seen it, so the next save goes through. */
  conflict(field: FormField, comparison: Comparison): void {
    const value = this.#shownValue(comparison.controls);
    field.error = this.form.translate(
      value === ''
        ? 'Someone else has emptied this since you opened the form. Save again to keep your value.'
        : 'Someone else has changed this to “{value}” since you opened the form. Save again to keep your value.',
      { value },
    );
    this.hasConflict = true;
    this.carry({ ...comparison, isOutdated: false }, null);
  }

  /** The snapshot of a page with these controls, in a form that posts to `action`. */
  snapshot(controls: readonly Control[], action: string): Snapshot {
    const fromQuery = this.#queryDigests(action);
    const snapshot = new Map(this.#carried);
    for (const [name, input] of untouchedInput(controls)) {
      if (name === TOKEN_FIELD) continue;
      const digest = inputDigest(input);
      const { seen = [], mark = fromQuery.has(digest) ? 'prefilled' : undefined } = snapshot.get(name) ?? {};
      snapshot.set(name, { seen: [...new Set([digest, ...seen])], mark });
    }
    return snapshot;
  }

  /** Of the values in the page's query that the form will not post to. */
  #queryDigests(action: string): Set<string> {
    const posted = new URLSearchParams(action.split('?')[1]);
    const lost = [...this.form.owner.getRequest().query].filter(
      ([name, value]) => value && !posted.has(name),
    );
    return new Set(lost.map(([, value]) => inputDigest(value)));
  }

  #shownValue(controls: readonly Control[]): string {
    const boxes = controls.filter(({ type }) => type === 'checkbox');
    const isYesOrNo = boxes.length === 1 && controls.every(({ name }) => name === boxes[0]?.name);
    if (isYesOrNo) return this.form.translate(boxes[0]?.title ? 'Yes' : 'No');
    return controls.flatMap(({ title }) => title || []).join(', ');
  }
}
