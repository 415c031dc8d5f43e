import type { Placeholders } from '../../text/language.js';
import { inAscii } from '../../text/typed-numbers.js';
import { inZone, withOffset, type Timestamp } from '../../text/wall-clock.js';
import { isUnit, type MomentFormat, type Spelling } from '../database/format.js';
import type { Column } from '../database/schema.js';
import { integerOf, isInteger, type Value } from '../database/values.js';
import { RefusedValue } from './language.js';
import { fractionOf, readText, withFraction, writeMoment } from './moments.js';

/** A value on its way into a column. */
export interface Entry {
  column: Column;
  timeZone: string;
  /** Whether a person typed it, as against code that gave it. */
  isTyped: boolean;
}

export function refuse(text: string, values?: Placeholders): never {
  throw new RefusedValue(text, values);
}

/** What only PostgreSQL reads, in one way whatever its `DateStyle`. */
const POSTGRES_ONLY =
  /^(-?infinity|now|today|tomorrow|yesterday|epoch|\d{4,}-\d\d-\d\d.* BC|\d{5,}-\d\d-\d\d.*)$/i;
/** As `toISOString` writes a `Date`. Code that gives one does not mean each millisecond of it. */
const FROM_DATE = /^[\d-]{10}T[\d:]{8}\.\d{3}Z$/;
const TIME = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?)?\s*(?:([ap])\.?m\.?)?$/i;

const tooPrecise = (digits: number): never =>
  refuse(
    digits === 0 ? 'Enter whole seconds.' : 'Use at most {digits} digits for the fraction of a second.',
    { digits },
  );

export function toDay(text: string, { column, timeZone, isTyped }: Entry): string {
  if (column.base !== null && POSTGRES_ONLY.test(text)) return text;
  const stamp = readText(inAscii(text));
  if (stamp === null || (isTyped && stamp.time !== '00:00:00'))
    refuse('Enter a real date as year-month-day, such as 2030-12-31.');
  // Midnight in UTC is how JavaScript holds a day.
  return stamp.time === '00:00:00' ? stamp.day : (inZone(stamp, timeZone) ?? stamp).day;
}

export function toTime(
  text: string,
  format: { hasSeconds: boolean; digits: number },
  { column }: Entry,
): string {
  if (column.base !== null && /^24:00(:00)?$/.test(text)) return text;
  const [, hours = '', minutes, seconds = '00', digits = '', half] = TIME.exec(inAscii(text)) ?? [];
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  const time = `${String(hour).padStart(2, '0')}:${minutes ?? '00'}:${seconds}`;
  const isValid = half ? Number(hours) >= 1 && Number(hours) <= 12 : minutes !== undefined;
  if (!isValid || readText(`2000-01-01 ${time}`) === null) refuse('Enter a time of day, such as 14:30.');
  const fraction = digits.replace(/0+$/, '');
  if (column.base !== null && fraction.length > format.digits) tooPrecise(format.digits);
  if (fraction !== '')
    return `${time}.${column.base === null ? fraction.padEnd(format.digits || 6, '0') : fraction}`;
  return format.hasSeconds ? time : time.replace(/:00$/, '');
}

export function toMoment(text: string, format: MomentFormat, entry: Entry): Value {
  const { column, isTyped } = entry;
  const { storage, digits } = format;
  if (storage === 'native' && POSTGRES_ONLY.test(text)) return text;
  // A count as it is stored. Where the unit is known, a short one is more likely a year or a date without dashes.
  if (
    isInteger(text) &&
    (isUnit(storage) ? !isTyped || text.length > 8 : storage === null && column.kind === 'integer')
  )
    return integerOf(text);
  if (storage === null)
    refuse(
      "The rows do not show how the app stores this time, so it cannot be saved. Say so in the table's options, as in {example}.",
      { example: `formats: { ${column.name}: 'milliseconds' }` },
    );
  const read = readText(inAscii(text)) ?? refuse('Enter a real date and a time, such as 2030-12-31 18:30.');
  const stamp =
    !isTyped && FROM_DATE.test(text) ? withFraction(read, fractionOf(read).slice(0, digits)) : read;
  const isFixed = typeof storage === 'string' || (isTyped && storage.isPadded);
  if (isFixed && fractionOf(stamp).length > digits) tooPrecise(digits);
  const placed = inColumnZone(stamp, format, entry);
  const stored =
    placed &&
    (storage === 'native'
      ? writeMoment(placed, nativeSpelling(column), 0)
      : writeMoment(placed, storage, digits));
  return stored ?? refuse('Enter a time between the years 1 and 9999.');
}

/** As such a column is read, so that a value that is written back is seen to be the same. */
const nativeSpelling = ({ kind }: Column): Spelling => ({
  ...(kind === 'instant' ? { separator: 'T', suffix: 'Z' } : { separator: ' ', suffix: '' }),
  hasSeconds: true,
  isPadded: false,
});

function inColumnZone(stamp: Timestamp, format: MomentFormat, entry: Entry): Timestamp | null {
  const { column, timeZone, isTyped } = entry;
  const { storage, isInstant, clock = 'UTC' } = format;
  if (!isInstant) {
    const reading = inZone(stamp, isTyped ? timeZone : clock);
    return reading && { ...reading, offset: null };
  }
  // Code that gives text with no zone, for a column that stores such text, gives it as it is stored: in UTC.
  const isStoredBare =
    storage === 'native' ? column.kind === 'datetime' : typeof storage === 'object' && storage?.suffix === '';
  if (isStoredBare && !isTyped) return stamp;
  return (
    withOffset(stamp, timeZone) ??
    refuse('The clocks skip that time in {zone}. Enter another.', { zone: timeZone })
  );
}
