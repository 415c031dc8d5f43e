import { translator, type Language } from '../../text/language.js';
import { localDay, localNumber } from '../../text/locale.js';
import { plainText } from '../../text/typed-numbers.js';
import type { Column } from '../database/schema.js';
import { textOf, type Value } from '../database/values.js';
import { isoText, readMoment, toZone } from './moments.js';

/** What a stored value says in a column of booleans. Null if it says neither. */
export function truthOf({ format }: Column, value: Value): boolean | null {
  if (typeof value === 'boolean') return value;
  if (format?.type !== 'boolean') return null;
  const [yes, no] = format.words ?? [1, 0];
  return value === yes ? true : value === no ? false : null;
}

/** The number in PostgreSQL's text for `money`. Each locale has signs of its own, but writes all the decimal places. */
export function amountOf({ scale }: Column, text: string): string {
  const digits = text.replace(/\D/g, '').padStart((scale ?? 0) + 1, '0');
  const amount = scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
  return /[-(]/.test(text) ? `-${amount}` : amount;
}

/** A value as a list or a title shows it. */
export function shownText(
  column: Column,
  value: Value,
  timeZone: string,
  language: Language,
  isGrouped: boolean,
): string {
  const truth = truthOf(column, value);
  if (truth !== null) return translator(language)(truth ? 'Yes' : 'No');
  const text = neutralText(column, value, timeZone);
  const { locale } = language;
  if (locale === undefined || column.choices) return text;
  const content = column.format?.type ?? column.kind;
  if (content === 'moment' || content === 'date') return localDay(text, locale);
  if (content === 'money' && value !== null) return localNumber(amountOf(column, text), locale, isGrouped);
  const isNumber = typeof value === 'number' || /^(integer|real|decimal|number)$/.test(content);
  return isNumber && content !== 'json' ? localNumber(text, locale, isGrouped) : text;
}

function neutralText(column: Column, value: Value, timeZone: string): string {
  const { format, scale } = column;
  const stamp = format?.type === 'moment' ? readMoment(value, format) : null;
  const local = stamp && toZone(stamp, timeZone);
  if (local)
    return `${local.day} ${local.offset === null ? local.time : local.time.slice(0, 8)}`.replace(/:00$/, '');
  if (typeof value !== 'number' || scale === null || scale <= 0 || !Number.isFinite(value))
    return textOf(value);
  const [whole = '', fraction = ''] = plainText(value).split('.');
  return `${whole}.${fraction.padEnd(Math.min(scale, 100), '0')}`;
}

/** A value as an export holds it: whole, and such that `convert` reads it back. A moment has its offset in the zone. */
export function exportedValue(column: Column, value: Value, timeZone: string): Value {
  const { format } = column;
  if (format?.type === 'money' && typeof value === 'string') return amountOf(column, value);
  if (format?.type !== 'moment') return truthOf(column, value) ?? value;
  if (!format.isInstant && format.isUniform && typeof value === 'string') return value;
  const stamp = readMoment(value, format);
  const local = stamp && stamp.offset !== null ? toZone(stamp, timeZone) : null;
  return local ? isoText(local) : value;
}
