import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import { html, type Html } from '../../index.js';
import { inAscii } from '../../text/typed-numbers.js';
import { checkZone, inZone, readTimestamp, withOffset, type Timestamp } from '../../text/wall-clock.js';
import { toText } from '../markup/text.js';
import { AS_DATA, FormField, STORED, type FieldOptions } from './form-field.js';

export interface DateTimeOptions extends FieldOptions<string> {
  /** The zone in which people read and type the time, such as `Europe/Berlin`. The value is then an instant in UTC. */
  timeZone?: string;
  /** As it would be typed: `YYYY-MM-DD HH:mm`. */
  min?: string;
  max?: string;
}

/**
 * A day and a time as text, or null: `2030-12-31T18:30:00`, or with a `timeZone` `2030-12-31T17:30:00.000Z`.
 *
 * @example
 * new DateTimeField('KickOff', { timeZone: 'Europe/Berlin' });
 */
export class DateTimeField extends FormField {
  static override roundTrips = true;
  static override optionKinds: OptionKinds = {
    ...FormField.optionKinds,
    timeZone: 'string',
    min: 'string',
    max: 'string',
  };
  readonly #options: DateTimeOptions;

  constructor(name: string, options: DateTimeOptions = {}) {
    super(name, options);
    this.#options = options;
    const where = `DateTimeField "${name}"`;
    checkZone(where, options.timeZone);
    const wrong = [options.min, options.max].find(
      (bound) => bound !== undefined && readTimestamp(bound)?.offset !== null,
    );
    if (wrong !== undefined)
      throw new BatonError(`${where}: a bound is written as YYYY-MM-DD HH:mm, not ${describe(wrong)}.`);
  }

  /** To the millisecond, since a browser's control holds no more. */
  override get text(): string {
    const stamp = this.#shown();
    if (stamp === null) return super.text;
    return `${stamp.day}T${stamp.time
      .slice(0, 12)
      .replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '')
      .replace(/(?<=:\d\d):00$/, '')}`;
  }

  override parse(input: unknown): unknown {
    const text = inAscii(this.textFrom(input).slice(0, 100));
    if (text === '') return null;
    const typed = (text.length > 10 ? readTimestamp(text) : null) ?? this.#malformed();
    const zone = this.#zone();
    if (zone === null) {
      if (typed.offset !== null) this.invalid('Enter the time without a time zone.');
      this.#checkBounds(typed);
      // Text sorts rightly only among text with the same separator.
      return `${typed.day}${/^\S{10} /.test(this.#original()) ? ' ' : 'T'}${typed.time}`;
    }
    const instant =
      withOffset(typed, zone) ??
      this.invalid('The clocks skip that time in {zone}. Enter another.', { zone });
    this.#checkBounds(inZone(instant, zone) ?? this.#malformed());
    const { day, time } = inZone(instant, 'UTC') ?? this.#malformed();
    return `${day}T${time.padEnd(9, '.').padEnd(12, '0')}Z`;
  }

  /** @internal What the control shows does not tell the two readings of a repeated hour apart. */
  override [AS_DATA](parsed: unknown): unknown {
    return (this.value instanceof Date && toText(this.value)) || super[AS_DATA](parsed);
  }

  /** A date control would show nothing of text that is no date. */
  override renderControl(): MaybePromise<Html> {
    const { text } = this;
    const step = text.length > 19 ? '0.001' : text.length > 16 && 1;
    const kind = text === '' || this.#shown() ? { type: 'datetime-local', step } : { type: 'text' };
    const zone = this.#zone();
    return html`<input ${this.attributes({ ...kind, class: 'baton-datetime', value: text })}>${
      zone !== null && html` <span class="baton-zone">${zone}</span>`
    }`;
  }

  #shown(): Timestamp | null {
    const stamp = readTimestamp(toText(this.value));
    return stamp && inZone(stamp, this.#zone() ?? 'UTC');
  }

  #original(): string {
    return toText(this[STORED] === undefined ? this.#options.value : this[STORED]);
  }

  /** A stored instant is shown in UTC for want of a zone, so what is typed over it must be read in UTC too. */
  #zone(): string | null {
    const isInstant = typeof readTimestamp(this.#original())?.offset === 'number';
    return this.#options.timeZone ?? (isInstant ? 'UTC' : null);
  }

  #checkBounds(stamp: Timestamp): void {
    const { min, max } = this.#options;
    const sortable = (each: Timestamp | null): string => `${each?.day ?? ''} ${each?.time ?? ''}`;
    if (min !== undefined && sortable(stamp) < sortable(readTimestamp(min)))
      this.invalid('Enter {min} or later.', { min });
    if (max !== undefined && sortable(stamp) > sortable(readTimestamp(max)))
      this.invalid('Enter {max} or earlier.', { max });
  }

  #malformed(): never {
    this.invalid('Enter a real date and a time, such as 2030-12-31 18:30.');
  }
}
