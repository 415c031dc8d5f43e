import { inAscii } from '../../text/typed-numbers.js';
import type { Column } from '../database/schema.js';

/** The two ways to read 01/02/2030, and the two ways to read 1.234, each by its decimal mark. */
export const SPELLINGS = { dates: ['day', 'month'], numbers: ['point', 'comma'] } as const;

export type Topic = keyof typeof SPELLINGS;
export type Spelling = (typeof SPELLINGS)[Topic][number];

const DATE = /^(\d\d?)[./-] ?(\d\d?)[./-] ?(\d{4})(?!\d)/;
const YEAR_FIRST = /^(\d{4})[./-](\d\d?)[./-](\d\d?)(?!\d)/;
const NAMED = /^(?:(\d\d?)[ -]([a-z]{3,})\.?|([a-z]{3,})\.? (\d\d?)),?[ -](\d{4})(?!\d)/i;
const TIME = /^,? +(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:([ap])m)?$/i;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const CURRENCY = /(?<=^-?)\p{Sc}\s*|\s*\p{Sc}$/u;
const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export function topicOf({ format, kind }: Column): Topic | null {
  if (format?.type === 'date' || format?.type === 'moment') return 'dates';
  return ['number', 'money', 'integer', 'real', 'decimal'].includes(format?.type ?? kind) ? 'numbers' : null;
}

/** The spelling that a cell proves its column to have, as 31/01/2030 and 1,5 do. */
export function spellingShownBy(cell: string, topic: Topic): Spelling | null {
  const text = inAscii(cell).replace(CURRENCY, '');
  if (topic === 'dates') {
    const [, first = 0, second = 0] = (DATE.exec(text) ?? []).map(Number);
    return first > 12 === second > 12 ? null : first > 12 ? 'day' : 'month';
  }
  const marks = text.match(/[.,]/g);
  if (marks === null || THOUSANDS_OR_DECIMALS.test(text) || !/^[+-]?[\d\s.,'’]+$/.test(text)) return null;
  // A mark that repeats stands between thousands.
  return (marks.at(-1) === '.') === (marks.at(-1) !== marks.at(-2)) ? 'point' : 'comma';
}

/** A date or a number as a field takes it. Null if it can be read in two ways, and no spelling is given. */
export function respell(cell: string, topic: Topic, spelling: Spelling | undefined): string | null {
  const text = inAscii(cell).replace(/\s+/g, ' ');
  return topic === 'dates'
    ? respellDate(text, spelling)
    : respellNumber(text.replace(CURRENCY, ''), spelling);
}

function respellNumber(text: string, spelling: Spelling | undefined): string | null {
  if (!THOUSANDS_OR_DECIMALS.test(text)) return text.replace(/^([+-]?\d+),(\d+(E[+-]\d+)?)$/, '$1.$2');
  if (spelling === undefined) return null;
  const isDecimal = text.includes('.') === (spelling === 'point');
  return isDecimal ? String(Number(text.replace(',', '.'))) : text.replace(/[.,]/, '');
}

function respellDate(text: string, spelling: Spelling | undefined): string | null {
  const written = (start: string, ...parts: (string | number | undefined)[]): string => {
    const rest = text.slice(start.length);
    const [, hours, minutes = '', half] = TIME.exec(rest) ?? [];
    const hour = half && Number(hours) <= 12 ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours;
    const day = parts.map((part) => String(part).padStart(2, '0')).join('-');
    return hour === undefined ? day + rest : `${day} ${String(hour).padStart(2, '0')}${minutes}`;
  };
  const iso = YEAR_FIRST.exec(text);
  if (iso) return written(iso[0], ...iso.slice(1));
  const named = NAMED.exec(text);
  if (named) {
    const month = MONTHS.findIndex((name) => name.startsWith((named[2] ?? named[3] ?? '').toLowerCase()));
    return written(named[0], named[5], month + 1, named[1] ?? named[4]);
  }
  const [start, first, second, year] = DATE.exec(text) ?? [];
  if (start === undefined) return text;
  const isOpen = Number(first) !== Number(second) && Math.max(Number(first), Number(second)) <= 12;
  if (isOpen && spelling === undefined) return null;
  const isDayFirst = (spelling ?? spellingShownBy(text, 'dates')) === 'day';
  return isDayFirst ? written(start, year, second, first) : written(start, year, first, second);
}
