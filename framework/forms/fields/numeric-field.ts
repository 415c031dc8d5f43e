import type { MaybePromise } from '../../async/maybe-promise.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { looksLikeThousands, plainText, readDecimal, REFUSALS } from '../../text/typed-numbers.js';
import { AS_DATA, FormField, type FieldOptions } from './form-field.js';
import { inLocale, shownNumber, typedNumber } from './local-numbers.js';

export interface NumericOptions extends FieldOptions<number> {
  min?: number;
  max?: number;
  /** Refuses a fraction. */
  integer?: boolean;
}

/**
 * A number, or null. It reads `12.5`, `12,5`, `1 234` and the digits of any script, and does not guess at `1,234`.
 *
 * @example
 * new NumericField('Shirt', { integer: true, min: 1, max: 99 });
 */
export class NumericField extends FormField {
  static override roundTrips = true;
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    min: 'number',
    max: 'number',
    integer: 'boolean',
  };
  readonly #options: NumericOptions;

  constructor(name: string, options: NumericOptions = {}) {
    super(name, options);
    this.#options = options;
  }

  override get text(): string {
    return shownNumber(this, typeof this.value === 'number' ? plainText(this.value) : super.text);
  }

  override parse(input: unknown): unknown {
    const text = typeof input === 'number' ? plainText(input) : typedNumber(this, this.textFrom(input));
    if (text.trim() === '') return null;
    const read = readDecimal(text);
    if (typeof read === 'string') this.invalid(REFUSALS[read]);
    const number = Number(read.text) || 0;
    if (Math.abs(number) > Number.MAX_SAFE_INTEGER) this.invalid(REFUSALS.inexact);
    const { min = -Infinity, max = Infinity, integer } = this.#options;
    if (integer && (!Number.isInteger(number) || looksLikeThousands(text)))
      this.invalid('Enter a whole number.');
    if (number < min) this.invalid('Enter {min} or more.', { min: inLocale(this, String(min)) });
    if (number > max) this.invalid('Enter {max} or less.', { max: inLocale(this, String(max)) });
    return number;
  }

  /** @internal A stored decimal with more digits than a number holds stays as it is. */
  override [AS_DATA](parsed: unknown): unknown {
    const read = readDecimal(typedNumber(this, this.text));
    if (typeof read === 'string') return super[AS_DATA](parsed);
    const number = Number(read.text);
    return plainText(number) === read.text ? super[AS_DATA](parsed ?? number) : this.value;
  }

  /** Not `type="number"`, which drops or reinterprets what it cannot read. A phone's keypad has no minus. */
  override renderControl(): MaybePromise<Html> {
    const { min = -1, integer } = this.#options;
    const inputmode = min >= 0 && (integer ? 'numeric' : 'decimal');
    return html`<input ${this.attributes({ type: 'text', class: 'baton-short', inputmode, value: this.text })}>`;
  }
}
