import type { MaybePromise } from '../../async/maybe-promise.js';
import { textOf } from '../markup/text.js';

export interface GridQuery {
  offset: number;
  limit: number;
  /** The name of a sortable column, or null. It is never other text from the client. */
  sort: string | null;
  direction: 'asc' | 'desc';
  /** As the user typed it, trimmed. Empty for all rows. */
  search: string;
}

/** A grid offers Add, Save and Delete only where its source has the method. */
export interface GridSource<Row, Data = Record<string, unknown>> {
  /** One page, and the number of rows that match the search. */
  list(query: GridQuery): MaybePromise<{ items: readonly Row[]; total: number }>;
  /** The row for an ID from the URL. It must find only rows that belong in this grid. */
  find(id: string): MaybePromise<Row | null | undefined>;
  /** Gives the new row, so that the browser can go on to it. */
  create?(data: Data): unknown;
  update?(row: Row, data: Data): unknown;
  delete?(row: Row): unknown;
}

export const valueIn = (row: unknown, name: string): unknown => Reflect.get(Object(row) as object, name);

/** A stored value as a cell shows it. */
export const cellText = (value: unknown): string =>
  value instanceof Date ? textOf(value).slice(0, 10) : textOf(value);

const collator = new Intl.Collator('en', { numeric: true });

/** Pages, sorts and searches rows that are in memory. A search covers the columns, and ignores case and accents. */
export function listSource<Row>(
  rows: readonly Row[],
  columns: readonly string[],
  key: string,
): GridSource<Row> {
  return {
    find: (id) => rows.find((row) => textOf(valueIn(row, key)) === id),
    list({ offset, limit, sort, direction, search }) {
      const term = folded(search);
      const found = rows.filter(
        (row) => term === '' || columns.some((name) => folded(cellText(valueIn(row, name))).includes(term)),
      );
      const sign = direction === 'asc' ? 1 : -1;
      if (sort !== null) found.sort((a, b) => sign * compare(valueIn(a, sort), valueIn(b, sort)));
      return { items: found.slice(offset, offset + limit), total: found.length };
    },
  };
}

const folded = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

function compare(a: unknown, b: unknown): number {
  const isNumeric = [a, b].every((value) => typeof value === 'number' || value instanceof Date);
  return isNumeric ? Number(a) - Number(b) : collator.compare(cellText(a), cellText(b));
}
