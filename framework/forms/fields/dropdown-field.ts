import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { asSent } from '../changes/snapshot.js';
import { attributes } from '../markup/attributes.js';
import { toText } from '../markup/text.js';
import { CHECK, FormField, isEmpty, STORED, type FieldOptions } from './form-field.js';

export type ChoiceID = string | number | bigint | boolean | null;

export interface Choice<ID extends ChoiceID = string | number> {
  id: ID;
  title: string;
  /** Shown, but not on offer. */
  disabled?: boolean;
}

/** Values to titles, or a list of values or of choices. */
export type Choices =
  | Readonly<Record<string, string>>
  | ReadonlyMap<ChoiceID, string>
  | readonly (NonNullable<ChoiceID> | Choice<ChoiceID>)[];

/** A choice, with the text that stands for it in the page. */
type Option = Choice<ChoiceID> & { value: string };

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
  static override roundTrips = true;
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    source: 'object list function',
    placeholder: 'string',
  };
  readonly #options: DropdownOptions;
  #loaded: Promise<Option[]> | null = null;

  constructor(name: string, options: DropdownOptions) {
    super(name, options);
    if ((options as Partial<DropdownOptions> | undefined)?.source === undefined)
      throw new BatonError(`DropdownField "${name}" needs a "source" with its choices.`);
    this.#options = options;
  }

  override async parse(input: unknown): Promise<unknown> {
    const text = asSent(this.textFrom(input));
    if (text === '') return null;
    const choice = (await this.#choices()).find(({ value, disabled }) => value === text && !disabled);
    return choice === undefined ? this.invalid('Choose one of the options.') : choice.id;
  }

  /** @internal False is a choice like any other. */
  override [CHECK](value: unknown): Promise<unknown> {
    return super[CHECK](value, value !== false && isEmpty(value));
  }

  override async renderControl(): Promise<Html> {
    const choices = await this.#withStored();
    const isStored = Object.is(this.value, this[STORED]);
    const found = isStored
      ? findStored(choices, this.value)
      : choices.find(({ value }) => value === asSent(this.text));
    // A browser does not send a disabled choice, so to show one as chosen would lose it unseen.
    const chosen = found?.disabled && this.isWritable ? undefined : found;
    // Without an empty choice, a browser would pick the first one for the user.
    const needsBlank =
      !(this.required && chosen) && !choices.some(({ value, disabled }) => value === '' && !disabled);
    const blank: Option[] = needsBlank
      ? [{ id: null, value: '', title: this.#options.placeholder ?? '' }]
      : [];
    const options = [...blank, ...choices].map((choice) => {
      const own = { value: choice.value, selected: choice === chosen, disabled: Boolean(choice.disabled) };
      return html`<option ${attributes(own)}>${choice.title}</option>`;
    });
    return html`<select ${this.attributes({ readonly: false, disabled: !this.isWritable })}>${options}</select>`;
  }

  /** A record keeps the choice that it has, even if that is now disabled or gone. */
  async #withStored(): Promise<Option[]> {
    const choices = await this.#choices();
    const text = toText(this[STORED]);
    if (text === '') return choices;
    const stored = findStored(choices, this[STORED]);
    if (stored !== undefined)
      return choices.map((each) => (each === stored ? { ...each, disabled: false } : each));
    const title = this.form.translate('{value} (no longer available)', { value: text });
    return [{ id: text, value: asSent(text), title }, ...choices];
  }

  #choices(): Promise<Option[]> {
    const { source } = this.#options;
    return (this.#loaded ??= Promise.resolve(typeof source === 'function' ? source() : source).then(
      (choices) => toOptions(readChoices(choices, this.name)),
    ));
  }
}

/** A database may give 7 as '7', and true as 1. */
function findStored(choices: readonly Option[], stored: unknown): Option | undefined {
  const text = toText(stored);
  return (
    choices.find(({ id }) => id === stored) ??
    choices.find(({ id }) => toText(id) === text) ??
    choices.find(({ id }) => typeof id === 'boolean' && String(Number(id)) === text)
  );
}

/** IDs that have the same text, such as 1 and '1', are told apart by their type. */
function toOptions(choices: readonly Choice<ChoiceID>[]): Option[] {
  const firsts = new Map<string, ChoiceID>();
  return choices.map(({ id, title, disabled }) => {
    const text = asSent(toText(id));
    if (!firsts.has(text)) firsts.set(text, id);
    const isPlain = text === '' || typeof firsts.get(text) === typeof id;
    return { id, title, disabled: Boolean(disabled), value: isPlain ? text : `${text} (${typeof id})` };
  });
}

export function readChoices(choices: unknown, field: string): Choice<ChoiceID>[] {
  const refuse = (value: unknown): never => {
    throw new BatonError(
      `DropdownField "${field}": a choice is a text, a number, a boolean or { id, title }, not ${describe(value)}.`,
    );
  };
  if (typeof choices !== 'object' || choices === null) return refuse(choices);
  if (choices instanceof Map || !(Symbol.iterator in choices)) {
    const pairs = (choices instanceof Map ? [...choices] : Object.entries(choices)) as [string, string][];
    return pairs.map(([id, title]) => ({ id, title }));
  }
  return Array.from(choices as Iterable<unknown>, (each) => {
    if (['string', 'number', 'bigint', 'boolean'].includes(typeof each))
      return { id: each as ChoiceID, title: String(each) };
    return typeof each === 'object' && each !== null && 'id' in each && 'title' in each
      ? (each as Choice)
      : refuse(each);
  });
}
