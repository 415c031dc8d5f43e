import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import type { Language } from '../../text/language.js';
import type { Cells, Database, Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { Binary, type Cell, type Value } from '../database/values.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import { idOf, valuesIn } from './ids.js';

interface Origin {
  table: Table;
  /** As they were read, for a write to check that they still are. */
  cells: Cells;
  address: Value;
  /** What names the row that each foreign key leads to. */
  targets: Map<Reference, Row>;
}

const ORIGIN = Symbol('origin');
/** Starts the ID of a row that is found by its address. */
const ADDRESS = '~r';
const LONGEST_ID = 500;

export function originOf(row: Row): Origin {
  const origin = (row as { [ORIGIN]?: Origin })[ORIGIN];
  if (origin) return origin;
  throw new BatonError('this is not a row that the admin read. Pass on the row itself, not a copy.');
}

export const nameOf = ({ schema }: Table): Sql => sql.id(...schema.path);

export const namesOf = (columns: readonly Column[]): Sql => sql.join(columns.map(({ name }) => sql.id(name)));

export const valuesOf = (row: Row, columns: readonly Column[]): Value[] =>
  columns.map(({ name }) => row[name] ?? null);

const aliases: string[] = [];

/** Cells are named by position, so that no name of a column can confuse a driver. */
export const aliasAt = (at: number): string => (aliases[at] ??= `baton${at}`);

export const cellsOf = (database: Database, columns: readonly Column[]): Sql =>
  sql.join(columns.map((column, at) => sql`${database.read(column)} as ${sql.id(aliasAt(at))}`));

export const cellAt = (cells: Cells, at: number): Cell => cells[aliasAt(at)] ?? null;

/** A loop, since `Object.fromEntries` took a tenth of an export's time. */
export function decode(database: Database, columns: readonly Column[], cell: (at: number) => Cell): Row {
  const row: Record<string, Value> = {};
  columns.forEach((column, at) => {
    const value = database.decode(cell(at), column);
    if (column.name === '__proto__') Object.defineProperty(row, column.name, { value, enumerable: true });
    else row[column.name] = value;
  });
  return row;
}

/** Makes rows that have some of a table's columns. A cell keeps the alias that its column has among all of them. */
export function rowMaker(
  database: Database,
  table: Table,
  columns: readonly Column[],
): (cells: Cells) => Row {
  const places = columns.map((column) => table.columns.indexOf(column));
  const { address: column } = table.schema;
  return (cells) => {
    const row = decode(database, columns, (at) => cellAt(cells, places[at] ?? 0));
    const address = column && database.decode(cellAt(cells, table.columns.length), column);
    const origin: Origin = { table, cells, address, targets: new Map() };
    return Object.defineProperty(row, ORIGIN, { value: origin });
  };
}

export const rowOf = (database: Database, table: Table, cells: Cells): Row =>
  rowMaker(database, table, table.columns)(cells);

/** Null for a row that nothing would find again. */
export function idOfRow(row: Row): string | null {
  const { table, address } = originOf(row);
  return keyIdOf(table, row) ?? (address === null ? null : `${ADDRESS}${String(address)}`);
}

/** The name of the row that a foreign key leads to, unless there is none that the request may see. */
export function targetTitle(row: Row, reference: Reference, language?: Language): string | undefined {
  const other = originOf(row).targets.get(reference);
  return other && reference.target.titleOf(other, language);
}

/** Null where the key would not find the row again: SQLite lets it be null, or text that is not UTF-8. */
export function keyIdOf({ key, schema }: Table, row: Row): string | null {
  const values = valuesOf(row, key);
  const isLost = (value: Value): boolean =>
    value === null || (value instanceof Binary && value.size > value.head.length);
  if (key.length === 0 || values.some(isLost)) return null;
  const id = idOf(key, values);
  return schema.address?.kind === 'integer' && (id.length > LONGEST_ID || id.includes('\uFFFD')) ? null : id;
}

/** The columns and values that an ID stands for, or null. */
export function locate({ key, schema }: Table, id: string): [readonly Column[], Value[]] | null {
  const isAddress = id.startsWith(ADDRESS) && schema.address !== null;
  const columns = isAddress && schema.address ? [schema.address] : key;
  const values = columns.length > 0 ? valuesIn(isAddress ? id.slice(ADDRESS.length) : id, columns) : null;
  return values && [columns, values];
}
