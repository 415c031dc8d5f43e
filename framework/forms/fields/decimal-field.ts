import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { looksLikeThousands, plainText, readDecimal, REFUSALS } from '../../text/typed-numbers.js';
import { toText } from '../markup/text.js';
import { FormField, type FieldOptions } from './form-field.js';
import { inLocale, shownNumber, typedNumber } from './local-numbers.js';

export interface DecimalOptions extends FieldOptions<string> {
  /** The digits after the point. More are refused, and fewer are filled up with zeros. 0 makes it a whole number. */
  scale?: number;
  /** The digits in all, as in SQL's `DECIMAL(precision, scale)`. */
  precision?: number;
  min?: string | number | bigint;
  max?: string | number | bigint;
}

/**
 * An exact number as text, such as `'-1234.50'`, or null. It is never rounded.
 *
 * @example
 * new DecimalField('Price', { precision: 10, scale: 2, min: 0 });
 */
export class DecimalField extends FormField {
  static override roundTrips = true;
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    scale: 'number',
    precision: 'number',
    min: 'string number bigint',
    max: 'string number bigint',
  };
  readonly #scale: number | null;
  readonly #precision: number;
  readonly #min: string | null;
  readonly #max: string | null;

  constructor(name: string, options: DecimalOptions = {}) {
    super(name, options);
    const refuse = (problem: string, value: unknown): never => {
      throw new BatonError(`DecimalField "${name}": ${problem}, not ${describe(value)}.`);
    };
    const { scale = null, precision = Number.MAX_SAFE_INTEGER } = options;
    if (scale !== null && !(Number.isInteger(scale) && scale >= 0))
      refuse('"scale" is a whole number from 0', scale);
    if (!Number.isInteger(precision) || precision < Math.max(1, scale ?? 0))
      refuse('"precision" is a whole number above 0, and at least the scale', precision);
    const readBound = (bound: unknown): string | null => {
      if (bound === undefined) return null;
      const text = typeof bound === 'number' ? plainText(bound) : toText(bound);
      return /^-?\d+(\.\d+)?$/.test(text) ? text : refuse('a bound is a number such as "-12.50"', bound);
    };
    this.#scale = scale;
    this.#precision = precision;
    this.#min = readBound(options.min);
    this.#max = readBound(options.max);
  }

  /** A stored number gets the zeros that it could not keep: 1.5 is `1.50`. */
  override get text(): string {
    const { value } = this;
    const isNumber = typeof value === 'number' && Number.isFinite(value);
    return shownNumber(this, isNumber ? this.#filled(plainText(value)) : super.text);
  }

  override parse(input: unknown): unknown {
    // Beyond this, JSON has rounded the number before it arrives.
    if (typeof input === 'number' && Math.abs(input) > Number.MAX_SAFE_INTEGER)
      this.invalid('Send a number as large as this as text.');
    const text = typeof input === 'number' ? plainText(input) : typedNumber(this, this.textFrom(input));
    if (text.trim() === '') return null;
    const read = readDecimal(text);
    if (typeof read === 'string') this.invalid(REFUSALS[read]);
    const [scale, { whole, fraction }] = [this.#scale, read];
    if (scale !== null && (fraction.length > scale || (scale < 3 && looksLikeThousands(text))))
      this.invalid(scale === 0 ? 'Enter a whole number.' : 'Use at most {scale} decimal places.', { scale });
    if (whole.replace(/^0$/, '').length + (scale ?? fraction.length) > this.#precision)
      this.invalid(scale === null ? 'Use at most {max} digits.' : REFUSALS.inexact, { max: this.#precision });
    const [min, max] = [this.#min, this.#max];
    if (min !== null && isBelow(read.text, min))
      this.invalid('Enter {min} or more.', { min: inLocale(this, min) });
    if (max !== null && isBelow(max, read.text))
      this.invalid('Enter {max} or less.', { max: inLocale(this, max) });
    return this.#filled(read.text, scale ?? read.places);
  }

  override renderControl(): MaybePromise<Html> {
    const isSigned = this.#min === null || this.#min.startsWith('-');
    const inputmode = !isSigned && (this.#scale === 0 ? 'numeric' : 'decimal');
    const { text } = this;
    const own = { type: 'text', class: text.length <= 16 && 'baton-short', inputmode, value: text };
    return html`<input ${this.attributes(own)}>`;
  }

  #filled(decimal: string, places = this.#scale ?? 0): string {
    const [whole = '', fraction = ''] = decimal.split('.');
    return places === 0 ? decimal : `${whole}.${fraction.padEnd(places, '0')}`;
  }
}

function isBelow(a: string, b: string): boolean {
  const scaled = (decimal: string): bigint => {
    const [whole = '', fraction = ''] = decimal.split('.');
    return BigInt(whole + fraction.padEnd(a.length + b.length, '0'));
  };
  return scaled(a) < scaled(b);
}
