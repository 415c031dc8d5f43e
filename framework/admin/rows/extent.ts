import type { Database, Sql } from '../database/database.js';
import type { Column, Kind } from '../database/schema.js';
import type { Table } from '../model/table.js';
import { aliasAt } from './row.js';

/** How much of each row is read. */
export interface Extent {
  columns: readonly Column[];
  /** A longer text is cut somewhere after this many characters. Null reads all of it. */
  most: number | null;
}

/** More than a name or the cell of a list shows. */
export const LINE = 500;

const LONG_KINDS: readonly Kind[] = ['text', 'json', 'other'];

export const wholeOf = ({ columns }: Table): Extent => ({ columns, most: null });

/**
 * What a page needs of a row to show some of its columns, and to name it. There is no telling what a function of the
 * app will look at, so where it has one, rows are read whole.
 */
export function extentOf(table: Table, shown: readonly Column[], most: number | null): Extent {
  if (typeof table.options.title === 'function') return wholeOf(table);
  const needed = new Set([...shown, ...table.namingColumns, ...keysOf(table)]);
  const columns = table.columns.filter((column) => needed.has(column));
  return { columns: columns.length > 0 ? columns : table.columns, most };
}

/** The same for a grid, whose tools, columns and fields may have functions too. */
export function gridExtentOf(table: Table, shown: readonly Column[], most: number | null): Extent {
  const { columns = [], fields = [] } = table.options;
  const hasCode = (entry: string | object): boolean =>
    typeof entry === 'object' && Object.values(entry).some((member) => typeof member === 'function');
  return table.options.tools || [...columns, ...fields].some(hasCode)
    ? wholeOf(table)
    : extentOf(table, shown, most);
}

/** The columns by which rows are found. They are never cut. */
const keysOf = ({ key, references, incoming }: Table): Column[] => [
  ...key,
  ...references.flatMap(({ columns }) => columns),
  ...incoming.flatMap(({ targetColumns }) => targetColumns),
];

export const cutTo = (database: Database, table: Table, column: Column, most: number | null): Sql =>
  most === null || keysOf(table).includes(column) ? database.read(column) : database.readStart(column, most);

/** What is selected for `rowMaker`, by alias, and the aliases of the cells that may be long. */
export function cellsIn(
  database: Database,
  table: Table,
  { columns, most }: Extent,
): { cells: Map<string, Sql>; long: string[] } {
  const aliasOf = (column: Column): string => aliasAt(table.columns.indexOf(column));
  const cells = new Map(columns.map((column) => [aliasOf(column), cutTo(database, table, column, most)]));
  const { address } = table.schema;
  if (address) cells.set(aliasAt(table.columns.length), database.read(address));
  return { cells, long: columns.filter(({ kind }) => LONG_KINDS.includes(kind)).map(aliasOf) };
}
