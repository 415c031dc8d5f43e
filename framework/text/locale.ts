import { BatonError, describe } from '../errors/baton-error.js';
import { inAscii } from './typed-numbers.js';

// Numbers and days pass through here as text, so no digit is rounded. Without a locale, they stay as they are.

interface Conventions {
  numbers: Intl.NumberFormat;
  decimalMark: string;
  groupMark: string;
  /** Such as day, month, year. */
  dayOrder: readonly string[];
  dayMark: string;
}

const known = new Map<string, Conventions>();

/** Always in ASCII digits and the Gregorian calendar, in which values are typed and stored. */
function conventionsOf(locale: string): Conventions {
  const found = known.get(locale);
  if (found) return found;
  const numbers = new Intl.NumberFormat(locale, { numberingSystem: 'latn', maximumFractionDigits: 20 });
  const markOf = (kind: string): string =>
    numbers.formatToParts(1234567.5).find(({ type }) => type === kind)?.value ?? '';
  const day = new Intl.DateTimeFormat(locale, { calendar: 'gregory' }).formatToParts(0);
  const conventions = {
    numbers,
    decimalMark: markOf('decimal') === ',' ? ',' : '.',
    groupMark: markOf('group'),
    dayOrder: day.map(({ type }) => type).filter((type) => /^(day|month|year)$/.test(type)),
    dayMark: /[./-]/.exec(day.find(({ type }) => type === 'literal')?.value ?? '')?.[0] ?? '-',
  };
  known.set(locale, conventions);
  return conventions;
}

/** `Intl` would take the machine's own locale in place of one that it does not know. */
export function checkLocale(where: string, locale: string | undefined): void {
  if (locale === undefined || known.has(locale) || isLocale(locale)) return;
  throw new BatonError(`${where}: "locale" is a language tag such as de-CH, not ${describe(locale)}.`);
}

function isLocale(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

export const formatCount = (count: number | bigint, locale = 'en'): string =>
  conventionsOf(locale).numbers.format(count);

/** A plain decimal with the locale's decimal mark. Any other text stays as it is. */
export function localNumber(plain: string, locale: string | undefined, isGrouped = false): string {
  if (locale === undefined) return plain;
  const [, sign, whole, fraction] = /^(-?)(\d+)(?:\.(\d+(?:e[+-]?\d+)?))?$/.exec(plain) ?? [];
  if (whole === undefined) return plain;
  const digits = isGrouped && /^[1-9]\d{3}/.test(whole) ? formatCount(BigInt(whole), locale) : whole;
  return `${sign ?? ''}${digits}${fraction === undefined ? '' : conventionsOf(locale).decimalMark + fraction}`;
}

/**
 * Settles by the locale whether 1.234 and 1,234 have thousands or decimals. `readDecimal` reads any other number in
 * one way. In JSON, which a program writes, a point is always the decimal point.
 */
export function plainNumber(typed: string, locale: string | undefined, isJson = false): string {
  if (locale === undefined) return typed;
  const { decimalMark, groupMark } = conventionsOf(locale);
  const text = inAscii(typed);
  const mark = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/.exec(text)?.[1];
  if (mark === groupMark && !isJson) return text.replace(mark, '');
  return decimalMark === ',' && /^[+-]?\d+,(\d{3}|\d+e[+-]?\d+)$/.test(text) ? text.replace(',', '.') : typed;
}

export const groupsWithSpaces = (locale: string | undefined): boolean =>
  locale !== undefined && /\s/.test(conventionsOf(locale).groupMark);

/** A text that starts with `2030-12-31`, with that day as the locale writes it. */
export function localDay(text: string, locale: string | undefined): string {
  if (locale === undefined) return text;
  const parts = /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?= |$)/.exec(text)?.groups;
  const { dayOrder, dayMark } = conventionsOf(locale);
  return parts ? dayOrder.map((part) => parts[part]).join(dayMark) + text.slice(10) : text;
}

/** A day in the locale's order, or two thirds of one, as that part of `2030-12-31`. Null for any other text. */
export function plainDay(typed: string, locale: string | undefined): string | null {
  if (locale === undefined) return null;
  const { dayOrder, dayMark } = conventionsOf(locale);
  const numbers = typed.split(dayMark);
  if (numbers.at(-1) === '') numbers.pop();
  const hasYear = numbers.some(({ length }) => length === 4);
  const order = dayOrder.filter((part) => numbers.length === 3 || part !== (hasYear ? 'day' : 'year'));
  const fits = (part: string, at: number): boolean =>
    (part === 'year' ? /^\d{4}$/ : /^\d\d?$/).test(numbers[at] ?? '');
  if (numbers.length !== order.length || !order.every(fits)) return null;
  return ['year', 'month', 'day']
    .map((part) => numbers[order.indexOf(part)]?.padStart(2, '0') ?? '')
    .join('-');
}
