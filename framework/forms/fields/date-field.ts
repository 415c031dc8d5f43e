import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { inAscii } from '../../text/typed-numbers.js';
import { checkZone, inZone, isDay, readTimestamp, type Timestamp } from '../../text/wall-clock.js';
import { toText } from '../markup/text.js';
import { AS_DATA, FormField, STORED, type FieldOptions } from './form-field.js';

export interface DateOptions extends FieldOptions<string> {
  /** As `YYYY-MM-DD`. */
  min?: string;
  max?: string;
  /** The zone in which a stored `Date` has its day, such as `Europe/Berlin`. UTC by default. */
  timeZone?: string;
}

/**
 * A day as `YYYY-MM-DD`, or null. It is text, so that no time zone can move it.
 *
 * @example
 * new DateField('Born', { min: '1900-01-01' });
 */
export class DateField extends FormField {
  static override roundTrips = true;
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    min: 'string',
    max: 'string',
    timeZone: 'string',
  };
  readonly #options: DateOptions;

  constructor(name: string, options: DateOptions = {}) {
    super(name, options);
    this.#options = options;
    checkZone(`DateField "${name}"`, options.timeZone);
    const wrong = [options.min, options.max].find((bound) => bound !== undefined && !isDay(bound));
    if (wrong !== undefined)
      throw new BatonError(`DateField "${name}": a bound is a day as YYYY-MM-DD, not ${describe(wrong)}.`);
  }

  /** Of a stored instant, its day in the `timeZone`. Of any other stored timestamp, the day that it names. */
  override get text(): string {
    const text = super.text;
    if (this.error !== null && this.value !== this[STORED]) return text;
    return this.#inZone()?.day ?? /^\s*(\d{4}-\d\d-\d\d)([T\s]|$)/.exec(text)?.[1] ?? text;
  }

  override parse(input: unknown): unknown {
    const day = inAscii(this.textFrom(input).slice(0, 100));
    if (day === '') return null;
    if (!isDay(day)) this.invalid('Enter a real date as year-month-day, such as 2030-12-31.');
    const { min, max } = this.#options;
    if (min !== undefined && day < min) this.invalid('Enter {min} or later.', { min });
    if (max !== undefined && day > max) this.invalid('Enter {max} or earlier.', { max });
    return day;
  }

  /** @internal A stored `Date` keeps its time, unless that is midnight. */
  override [AS_DATA](parsed: unknown): unknown {
    const iso = this.value instanceof Date ? toText(this.value) : '';
    if (iso === '' || typeof (parsed ?? '') !== 'string') return super[AS_DATA](parsed);
    return (this.#inZone() ?? readTimestamp(iso))?.time === '00:00:00' ? (parsed ?? this.text) : iso;
  }

  #inZone(): Timestamp | null {
    const { timeZone } = this.#options;
    const stamp = readTimestamp(toText(this.value));
    return stamp && timeZone !== undefined ? inZone(stamp, timeZone) : null;
  }

  /** A date control would show nothing of text that is no date. */
  override renderControl(): MaybePromise<Html> {
    const { min, max } = this.#options;
    const kind = this.text === '' || isDay(this.text) ? { type: 'date', min, max } : { type: 'text' };
    return html`<input ${this.attributes({ ...kind, class: 'baton-short', value: this.text })}>`;
  }
}
