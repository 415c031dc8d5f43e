import type { MaybePromise } from '../../async/maybe-promise.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { attributes } from '../markup/attributes.js';
import { toText } from '../markup/text.js';
import { AS_DATA, CHECK, FormField, STORED, type FieldOptions } from './form-field.js';

export interface CheckboxOptions extends FieldOptions {
  /** Allows null as a third value. The control is then a list of nothing, Yes and No. */
  nullable?: boolean;
}

/**
 * True or false. A box that is not ticked, which a browser does not send, is false.
 *
 * @example
 * new CheckboxField('Terms', { label: 'I accept the terms', required: true });
 */
export class CheckboxField extends FormField {
  static override roundTrips = true;
  static override optionKinds: OptionKinds = { ...FormField.optionKinds, nullable: 'boolean' };
  readonly #isNullable: boolean;

  constructor(name: string, options: CheckboxOptions = {}) {
    super(name, options);
    this.#isNullable = options.nullable ?? false;
  }

  override parse(input: unknown): unknown {
    const text = this.textFrom(lastValue(input)).trim();
    if (text === '') return this.#isNullable ? null : false;
    return readYesOrNo(text) ?? this.invalid('Choose yes or no.');
  }

  /** @internal A stored value that says neither yes nor no stays as it is. */
  override [AS_DATA](parsed: unknown): unknown {
    return this.text !== '' && readYesOrNo(this.text) === null ? this.value : super[AS_DATA](parsed);
  }

  /** @internal No is an answer where there is a third value. */
  override [CHECK](value: unknown): Promise<unknown> {
    return super[CHECK](value, this.#isNullable ? value === null : undefined);
  }

  /** Neither a checkbox nor a list heeds `readonly`. */
  override renderControl(): MaybePromise<Html> {
    const text = toText(lastValue(this.value));
    const answer = readYesOrNo(text);
    const state = { readonly: false, disabled: !this.isWritable };
    const odd = answer === null && text.trim() !== '' && this.value === this[STORED] ? text : null;
    if (!this.#isNullable) {
      const note = odd !== null && this.form.translate('The stored value is “{value}”.', { value: odd });
      return html`<input ${this.attributes({ type: 'checkbox', value: '1', checked: answer === true, ...state })}>${
        note && html`<p class="baton-description">${note}</p>`
      }`;
    }
    const option = (value: string, title: string, selected: boolean): Html =>
      html`<option ${attributes({ value, selected })}>${title}</option>`;
    return html`<select ${this.attributes({ class: 'baton-short', ...state })}>${[
      option('', '', false),
      option('1', this.form.translate('Yes'), answer === true),
      option('0', this.form.translate('No'), answer === false),
      odd !== null && option(odd, odd, true),
    ]}</select>`;
  }

  override renderHolder(control: Html): MaybePromise<Html> {
    if (this.#isNullable) return super.renderHolder(control);
    return html`<div class="baton-field baton-checkbox">${control}${this.renderLabel()}${this.renderNotes()}</div>\n`;
  }
}

function readYesOrNo(text: string): boolean | null {
  if (/^(1|on|t|true|y|yes)$/i.test(text.trim())) return true;
  return /^(0|off|f|false|n|no)$/i.test(text.trim()) ? false : null;
}

/** Markup may put a hidden 0 before the box, so that the name is always sent. */
const lastValue = (input: unknown): unknown => (Array.isArray(input) ? input.at(-1) : input);
