import { decodeHTML } from 'entities/decode';
import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionKinds, type OptionKinds } from '../../errors/options.js';
import { html } from '../../index.js';
import { labelFromName, sizeInWords } from '../../text/words.js';
import { toText } from '../markup/text.js';
import { memberValue } from './grid-source.js';

export interface GridColumn<Row> {
  /** The member of the row, and what the source gets as `sort`. */
  name: string;
  label?: string;
  /** True by default. */
  sortable?: boolean;
  /** Gives the cell's text, or `` html`…` ``. */
  render?(row: Row): unknown;
  /** Writes the value for the page, unless it is null. An export keeps the value itself. */
  format?: Intl.NumberFormat | Intl.DateTimeFormat | ((value: never, row: Row) => string);
  /** By default a column of numbers is aligned at the end. */
  align?: 'start' | 'center' | 'end';
  /** Where the cell leads. On the first column it replaces the link to the row's page. */
  link?(row: Row): string | null | undefined;
  /** Gives the value for an export. False leaves the column out. */
  export?: false | ((row: Row) => unknown);
}

export type Column<Row = object> = GridColumn<Row> & { label: string; sortable: boolean };

const KINDS: OptionKinds = {
  name: 'string',
  label: 'string',
  sortable: 'boolean',
  render: 'function',
  format: 'object function',
  align: 'string',
  link: 'function',
  export: 'boolean function',
};

export function checkColumns<Row>(
  columns: readonly (string | GridColumn<Row>)[] | undefined,
  where: string,
): Column<Row>[] {
  if (!columns?.length) throw new BatonError(`${where} needs "columns", such as ['Name', 'City'].`);
  return columns.map((each) => {
    const column: GridColumn<Row> = typeof each === 'string' ? { name: each } : each;
    checkOptionKinds(`${where}: a column`, column, KINDS);
    const { name, align = 'start', format } = column;
    if (!name) throw new BatonError(`${where}: a column needs a "name".`);
    if (!['start', 'center', 'end'].includes(align))
      throw new BatonError(`${where}: "align" is start, center or end, not ${describe(align)}.`);
    if (typeof format === 'object' && typeof memberValue(format, 'format') !== 'function')
      throw new BatonError(
        `${where}: "format" is a function or a formatter, as in new Intl.NumberFormat('en', { … }).`,
      );
    return { ...column, label: column.label ?? labelFromName(name), sortable: column.sortable ?? true };
  });
}

export const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A stored value as a cell shows it. */
export function cellText(value: unknown): string {
  if (value instanceof Uint8Array) return sizeInWords(value.length);
  return value instanceof Date ? toText(value).slice(0, 10) : toText(value);
}

/** The text of a column's value. A value that its formatter cannot take, such as text among numbers, stays as it is. */
export function formatted({ name, format }: Column, row: object): string {
  const value = memberValue(row, name);
  const text = cellText(value);
  if (value === null || value === undefined) return text;
  if (typeof format === 'function') return format(value as never, row);
  if (format instanceof Intl.DateTimeFormat)
    return value instanceof Date && text !== '' ? format.format(value) : text;
  // As text, a long decimal keeps all of its digits.
  return format !== undefined && DECIMAL.test(text) ? format.format(text as `${number}`) : text;
}

/** The text in what a column's `render` gives. */
export const renderedText = (column: Column, row: object): string =>
  decodeHTML(String(html`${column.render?.(row)}`).replace(/<[^>]*>/g, '')).replaceAll('\0', '\ufffd');

export function columnAlignment(column: Column, rows: readonly object[]): 'start' | 'center' | 'end' {
  if (column.align !== undefined) return column.align;
  if (column.format instanceof Intl.NumberFormat) return 'end';
  if (column.render !== undefined || column.link !== undefined) return 'start';
  const kinds = rows.map((row) => readable(() => typeof (memberValue(row, column.name) ?? undefined)));
  const filled = kinds.filter((kind) => kind !== 'undefined');
  return filled.length > 0 && filled.every((kind) => kind === 'number' || kind === 'bigint')
    ? 'end'
    : 'start';
}

/** For searching, sorting and titles, a value that has no text is empty. Its cell says that it cannot be shown. */
export function readable(text: () => string): string {
  try {
    return text();
  } catch {
    return '';
  }
}
