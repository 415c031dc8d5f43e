import { BatonError, describe } from '../../errors/baton-error.js';
import { plainText } from '../../text/typed-numbers.js';
import { isUnit, type UuidFormat } from '../database/format.js';
import type { Column } from '../database/schema.js';
import { Binary, type NewValue, type Value } from '../database/values.js';
import { refuse, toDay, toMoment, toTime, type Entry } from './convert-moment.js';
import { exactly, toNumber } from './convert-number.js';

/**
 * A value that code gives, in its column's format, or a `ValidationError` that says what to enter. It takes its own
 * results, and what a row or an export holds. `old` is what the column holds now, which always passes.
 */
export const convert = (column: Column, input: unknown, old: Value, timeZone: string): NewValue =>
  convertEntry(input, old, { column, timeZone, isTyped: false });

/**
 * The same for what a person typed. A time with no offset is in `timeZone` even where the column stores such text in
 * UTC, no digit is dropped, and empty text is null if the column allows that.
 */
export const convertTyped = (column: Column, input: unknown, old: Value, timeZone: string): NewValue =>
  convertEntry(input, old, { column, timeZone, isTyped: true });

function convertEntry(input: unknown, old: Value, entry: Entry): NewValue {
  const { column, isTyped } = entry;
  if (input === null) return isTyped && column.mayBeEmpty && !column.nullable ? '' : null;
  if (input === old && !(isTyped && column.format?.type === 'moment')) return old;
  if (input instanceof Uint8Array || (input instanceof Binary && input.size === input.head.length))
    return input;
  if (input instanceof Date)
    return Number.isNaN(input.getTime())
      ? refuse('Enter a real date.')
      : fromText(input.toISOString(), old, { ...entry, isTyped: false });
  if (typeof input === 'string') return fromText(input, old, entry);
  if (typeof input === 'boolean') return column.format?.type === 'boolean' ? toFlag(input, column) : input;
  if (typeof input === 'number' || typeof input === 'bigint') return fromNumber(input, old, entry);
  if (column.kind === 'json' && typeof input === 'object' && !(input instanceof Binary))
    return JSON.stringify(input);
  throw new BatonError(
    `the column "${column.name}" takes text, a number, a boolean, a Date, bytes or null, not ${describe(input)}.`,
  );
}

function fromNumber(number: number | bigint, old: Value, entry: Entry): NewValue {
  const { kind, base, format, scale } = entry.column;
  // It comes of a failed `parseFloat`. SQLite would store null, and PostgreSQL a NaN that spoils every sum.
  if (Number.isNaN(number) && !Object.is(number, old)) refuse('Enter a number.');
  if (format?.type === 'boolean' && (number === 0 || number === 1)) return toFlag(number === 1, entry.column);
  if (format?.type === 'moment' && (format.storage === null || isUnit(format.storage))) return number;
  if (format && /moment|date|time|uuid/.test(format.type)) return fromText(String(number), old, entry);
  const isRounded = scale !== null || kind === 'integer' || (base === 'real' && entry.isTyped);
  if (!isRounded || !Number.isFinite(Number(number))) return number;
  if (typeof number === 'bigint') return toNumber(String(number), entry);
  // Arithmetic leaves noise in the last digits, as in 0.1 + 0.2.
  const meant = kind === 'real' || Number.isInteger(number) ? number : Number(number.toPrecision(15));
  return toNumber(plainText(meant), { ...entry, isTyped: false });
}

function fromText(text: string, old: Value, entry: Entry): NewValue {
  const { column, isTyped } = entry;
  const { kind, format, nullable, size } = column;
  const isText = kind === 'text' || (kind === 'other' && format === null);
  if (text === '') return (isTyped ? isText && !nullable : isText || column.mayBeEmpty) ? '' : null;
  switch (format?.type) {
    case 'moment':
      return toMoment(text.trim(), format, entry);
    case 'date':
      return column.choices?.includes(text) ? text : toDay(text.trim(), entry);
    case 'time':
      return toTime(text, format, entry);
    case 'boolean':
      return toFlag(truthIn(text) ?? refuse('Enter yes or no.'), column);
    case 'uuid':
      return toUuid(text, format);
    case 'number':
    case 'money':
      return toNumber(text, entry);
    case 'cuid':
    case undefined:
  }
  if (kind === 'integer' || kind === 'real' || kind === 'decimal') return toNumber(text, entry);
  if (kind === 'json' && !isJson(text)) refuse('Enter valid JSON.');
  if (kind === 'text' && size !== null && text.length > size && Array.from(text).length > size)
    refuse('Use at most {max} characters.', { max: size });
  if (!isTyped) return text;
  if (kind === 'binary' && typeof old !== 'string' && /^(0x)?([\da-f]{2})+$/.test(text) && !isNumber(old))
    return Buffer.from(text.replace('0x', ''), 'hex');
  // A column that takes any type keeps to numbers where it held one.
  if (isNumber(old) && kind !== 'json') return exactly(text) ?? text;
  const usesCrlf = typeof old === 'string' && old.includes('\r\n') && !/(?<!\r)\n/.test(old);
  return usesCrlf ? text.replace(/\r?\n/g, '\r\n') : text;
}

const isNumber = (value: Value): boolean => typeof value === 'number' || typeof value === 'bigint';

function truthIn(text: string): boolean | null {
  if (/^(1|on|t|true|y|yes)$/i.test(text.trim())) return true;
  return /^(0|off|f|false|n|no)$/i.test(text.trim()) ? false : null;
}

/** As a row holds it. */
export function toFlag(truth: boolean, { kind, format }: Column): Value {
  if (format?.type === 'boolean' && format.words) return format.words[truth ? 0 : 1];
  return kind === 'boolean' ? truth : Number(truth);
}

/** Null for text that is no UUID. */
export function spelledUuid(text: string, { hasDashes, isUpperCase }: UuidFormat): string | null {
  const digits = text.trim().replace(/^\{|\}$|-/g, '');
  if (!/^[\da-f]{32}$/i.test(digits)) return null;
  const uuid = hasDashes ? digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') : digits;
  return isUpperCase ? uuid.toUpperCase() : uuid.toLowerCase();
}

const toUuid = (text: string, format: UuidFormat): string =>
  spelledUuid(text, format) ??
  (format.isCertain ? refuse('Enter a UUID, such as 123e4567-e89b-42d3-a456-426614174000.') : text);

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
