import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { html, type Html } from '../../http/html.js';
import type { OptionKinds } from '../check-options.js';
import { FormField, OPTIONS, type FieldOptions } from './form-field.js';
import { inAscii } from './typed-numbers.js';

export interface DateOptions extends FieldOptions<string> {
  /** As `YYYY-MM-DD`. */
  min?: string;
  max?: string;
}

/**
 * A day as `YYYY-MM-DD`, or null. It is text, so that no time zone can move it.
 *
 * @example
 * new DateField('Born', { min: '1900-01-01' });
 */
export class DateField extends FormField {
  /** @internal */
  static override [OPTIONS]: OptionKinds = { ...FormField[OPTIONS], min: 'string', max: 'string' };
  readonly #options: DateOptions;

  constructor(name: string, options: DateOptions = {}) {
    super(name, options);
    this.#options = options;
    const wrong = [options.min, options.max].find((bound) => bound !== undefined && !isDay(bound));
    if (wrong !== undefined)
      throw new BatonError(`DateField "${name}": a bound is a day as YYYY-MM-DD, not ${describe(wrong)}.`);
  }

  /** Of a stored `Date`, its day in UTC. Of a stored timestamp in text, the day that it names. */
  override get text(): string {
    const text = super.text;
    return (this.error === null ? /^\s*(\d{4}-\d\d-\d\d)([T\s]|$)/.exec(text)?.[1] : null) ?? text;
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

  /** A date control would show nothing of text that is no date. */
  override renderControl(): MaybePromise<Html> {
    const { min, max } = this.#options;
    const kind = this.text === '' || isDay(this.text) ? { type: 'date', min, max } : { type: 'text' };
    return html`<input ${this.attributes({ ...kind, class: 'baton-short', value: this.text })}>`;
  }
}

const isDay = (text: string): boolean =>
  /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) &&
  (new Date(text).toJSON() as string | null)?.startsWith(text) === true;
