import type { MaybePromise } from '../../async/maybe-promise.js';
import { html, type Html } from '../../http/html.js';
import type { OptionKinds } from '../check-options.js';
import { FormField, OPTIONS, type FieldOptions } from './form-field.js';
import { readNumber } from './typed-numbers.js';

export interface NumericOptions extends FieldOptions<number> {
  min?: number;
  max?: number;
  /** Refuses a fraction. */
  integer?: boolean;
}

const REFUSALS = {
  ambiguous: 'The comma could mark thousands or decimals. Leave it out, or use a point for decimals.',
  malformed: 'Enter a number.',
  inexact: 'That number is too large.',
};

/**
 * A number, or null. It reads `12.5`, `12,5`, `1 234` and the digits of any script, and does not guess at `1,234`.
 *
 * @example
 * new NumericField('Shirt', { integer: true, min: 1, max: 99 });
 */
export class NumericField extends FormField {
  /** @internal */
  static override [OPTIONS]: OptionKinds = {
    ...FormField[OPTIONS],
    min: 'number',
    max: 'number',
    integer: 'boolean',
  };
  readonly #options: NumericOptions;

  constructor(name: string, options: NumericOptions = {}) {
    super(name, options);
    this.#options = options;
  }

  /** Never with an exponent, which `parse` would refuse. */
  override get text(): string {
    const { value } = this;
    return typeof value === 'number'
      ? value.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 })
      : super.text;
  }

  override parse(input: unknown): unknown {
    const text = typeof input === 'number' ? this.text : this.textFrom(input);
    if (text.trim() === '') return null;
    const number = readNumber(text);
    if (typeof number === 'string') this.invalid(REFUSALS[number]);
    const { min = -Infinity, max = Infinity, integer } = this.#options;
    if (integer && !Number.isInteger(number)) this.invalid('Enter a whole number.');
    // Half the world writes a thousand as 1.000, which is no way to write the whole number 1.
    if (integer && /^\s*[+-]?[1-9]\d{0,2}\.000\s*$/.test(text)) this.invalid('Enter a whole number.');
    if (number < min) this.invalid('Enter {min} or more.', { min });
    if (number > max) this.invalid('Enter {max} or less.', { max });
    return number;
  }

  /** Not `type="number"`, which drops or reinterprets what it cannot read. A phone's keypad has no minus. */
  override renderControl(): MaybePromise<Html> {
    const { min = -1, integer } = this.#options;
    const inputmode = min >= 0 && (integer ? 'numeric' : 'decimal');
    return html`<input ${this.attributes({ type: 'text', class: 'baton-short', inputmode, value: this.text })}>`;
  }
}
