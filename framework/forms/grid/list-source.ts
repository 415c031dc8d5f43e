import { readDecimal } from '../../text/typed-numbers.js';
import { toText } from '../markup/text.js';
import { cellText, DECIMAL, formatted, readable, type Column } from './grid-columns.js';
import type { Filter, FilterRange } from './grid-filters.js';
import { memberValue, type GridCriteria, type GridSource } from './grid-source.js';
import { readRowID, type RowKey } from './row-keys.js';

/** Pages, sorts, filters and searches rows that are in memory. */
export function listSource(
  rows: readonly object[],
  { columns, filters, key }: { columns: readonly Column[]; filters: readonly Filter[]; key: RowKey<object> },
): GridSource<object> {
  function matching({ sort, direction, search, filters: wanted = {} }: GridCriteria): object[] {
    const words = folded(search).split(/\s+/).filter(Boolean);
    const active = filters.filter(({ name }) => Object.hasOwn(wanted, name));
    const found = rows.filter(
      (row) =>
        active.every((filter) => passes(filter, memberValue(row, filter.name), wanted[filter.name])) &&
        (words.length === 0 || hasWords(row, columns, words)),
    );
    if (sort === null) return found;
    const sign = direction === 'asc' ? 1 : -1;
    return found
      .map((row) => ({ row, rank: sortRank(memberValue(row, sort)) }))
      .sort((a, b) => sign * compare(a.rank, b.rank))
      .map(({ row }) => row);
  }
  return {
    find: (id) => rows.find((row) => readRowID(key, row) === id),
    stream: matching,
    list(query) {
      const found = matching(query);
      return { items: found.slice(query.offset, query.offset + query.limit), total: found.length };
    },
  };
}

const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

/** Each word may be in another column. Case and accents are ignored. */
function hasWords(row: object, columns: readonly Column[], words: readonly string[]): boolean {
  const texts = columns.flatMap((column) => [
    readable(() => cellText(memberValue(row, column.name))),
    column.format ? readable(() => formatted(column, row)) : '',
  ]);
  const whole = folded(texts.join(' '));
  return words.every((word) => whole.includes(word));
}

function passes({ type }: Filter, value: unknown, wanted: unknown): boolean {
  const text = readable(() => toText(value));
  const empty = memberValue(wanted, 'empty');
  if (empty !== undefined) return (text === '') === empty;
  switch (type) {
    case 'choice':
    case 'relation':
      return text === toText(wanted);
    case 'boolean':
      return (wanted === true ? /^(true|1)$/ : /^(false|0)$/).test(text);
    case 'text':
      return folded(text).includes(folded(toText(wanted)));
    case 'date': {
      const { min, max } = wanted as FilterRange;
      const day = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
      return day !== undefined && day >= (min ?? day) && day <= (max ?? day);
    }
    case 'number': {
      const { min, max } = wanted as FilterRange;
      const rank = sortRank(value);
      const against = (limit: string | null): number => (limit === null ? 0 : compare(rank, sortRank(limit)));
      return rank.kind === NUMBER && against(min) >= 0 && against(max) <= 0;
    }
  }
}

/** The kinds of values, in the order in which a mixed column has them. */
const [EMPTY, NUMBER, TEXT] = [0, 1, 2];

interface Rank {
  kind: number;
  number: number;
  text: string;
}

function sortRank(value: unknown): Rank {
  const text = readable(() => toText(value)).trim();
  const number = typeof value === 'number' || value instanceof Date ? Number(value) : readNumber(text);
  return { kind: text === '' ? EMPTY : Number.isNaN(number) ? TEXT : NUMBER, number, text };
}

/** Drivers give numbers as text, and people write them with separators. */
function readNumber(text: string): number {
  if (DECIMAL.test(text)) return Number(text);
  const read = /\p{L}/u.test(text) ? 'malformed' : readDecimal(text);
  if (read === 'ambiguous') return Number(text.replace(',', ''));
  return read === 'malformed' ? NaN : Number(read.text);
}

const collator = new Intl.Collator('en', { numeric: true });

function compare(a: Rank, b: Rank): number {
  if (a.kind !== b.kind) return a.kind - b.kind;
  if (a.kind !== NUMBER) return collator.compare(a.text, b.text);
  return a.number === b.number ? compareDigits(a.text, b.text) : a.number - b.number;
}

/** Tells apart long decimals that round to the same number. */
function compareDigits(...texts: [string, string]): number {
  const [a, b] = texts.map((text) => /^([+-]?\d+)\.?(\d*)$/.exec(text));
  if (!a || !b || texts[0] === texts[1]) return 0;
  const scale = Math.max(...texts.map(({ length }) => length));
  const scaled = ([, whole = '', fraction = '']: RegExpExecArray): bigint =>
    BigInt(whole + fraction.padEnd(scale, '0'));
  return Math.sign(Number(scaled(a) - scaled(b)));
}
