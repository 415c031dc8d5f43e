import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { html, type Html } from '../../http/html.js';
import type { OptionKinds } from '../check-options.js';
import { attributes } from '../markup/attributes.js';
import { FormField, OPTIONS, type FieldOptions } from './form-field.js';

export interface Choice {
  id: string | number;
  title: string;
  /** Shown, but not on offer. */
  disabled?: boolean;
}

/** Values to titles, or a list of values or of choices. */
export type Choices =
  | Readonly<Record<string, string>>
  | ReadonlyMap<string | number, string>
  | readonly (string | number | Choice)[];

export interface DropdownOptions extends FieldOptions<string | number> {
  /** A function is called only when the field is shown or submitted. */
  source: Choices | (() => MaybePromise<Choices>);
  /** The title of the empty choice. */
  placeholder?: string;
}

/**
 * One of the choices on offer, as the source gave it (a number stays a number), or null.
 *
 * @example
 * new DropdownField('Position', { source: { gk: 'Goalkeeper', df: 'Defender' } });
 */
export class DropdownField extends FormField {
  /** @internal */
  static override [OPTIONS]: OptionKinds = {
    ...FormField[OPTIONS],
    source: 'object list function',
    placeholder: 'string',
  };
  readonly #options: DropdownOptions;
  #loaded: Promise<Choice[]> | null = null;

  constructor(name: string, options: DropdownOptions) {
    super(name, options);
    if ((options as Partial<DropdownOptions> | undefined)?.source === undefined)
      throw new BatonError(`DropdownField "${name}" needs a "source" with its choices.`);
    this.#options = options;
  }

  override async parse(input: unknown): Promise<unknown> {
    const text = this.textFrom(input);
    if (text === '') return null;
    const choice = (await this.#choices()).find(({ id, disabled }) => String(id) === text && !disabled);
    return choice?.id ?? this.invalid('Choose one of the options.');
  }

  override async renderControl(): Promise<Html> {
    const choices = await this.#choices();
    // A browser does not send a disabled choice, so to show one as chosen would lose it unseen.
    const chosen = choices.find(
      ({ id, disabled }) => String(id) === this.text && !(disabled && this.isWritable),
    );
    // Without an empty choice, a browser would pick the first one for the user.
    const needsBlank = !(this.required && chosen) && !choices.some(({ id }) => id === '');
    const blank: Choice[] = needsBlank ? [{ id: '', title: this.#options.placeholder ?? '' }] : [];
    const options = [...blank, ...choices].map((choice) => {
      const own = { value: choice.id, selected: choice === chosen, disabled: Boolean(choice.disabled) };
      return html`<option ${attributes(own)}>${choice.title}</option>`;
    });
    return html`<select ${this.attributes({ readonly: false, disabled: !this.isWritable })}>${options}</select>`;
  }

  #choices(): Promise<Choice[]> {
    const { source } = this.#options;
    return (this.#loaded ??= Promise.resolve(typeof source === 'function' ? source() : source).then(
      (choices) => listOf(choices, this.name),
    ));
  }
}

function listOf(choices: unknown, field: string): Choice[] {
  const refuse = (value: unknown): never => {
    throw new BatonError(
      `DropdownField "${field}": a choice is a text, a number or { id, title }, not ${describe(value)}.`,
    );
  };
  if (typeof choices !== 'object' || choices === null) return refuse(choices);
  if (choices instanceof Map || !(Symbol.iterator in choices)) {
    const pairs = (choices instanceof Map ? [...choices] : Object.entries(choices)) as [string, string][];
    return pairs.map(([id, title]) => ({ id, title }));
  }
  return Array.from(choices as Iterable<unknown>, (each) => {
    if (typeof each === 'string' || typeof each === 'number') return { id: each, title: String(each) };
    return typeof each === 'object' && each !== null && 'id' in each && 'title' in each
      ? (each as Choice)
      : refuse(each);
  });
}
