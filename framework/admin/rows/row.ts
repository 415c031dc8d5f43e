import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import type { Cells, Database, Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { Binary, type Cell, type Value } from '../database/values.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import { idOf, valuesIn } from './ids.js';

/** The row that a foreign key leads to. */
export interface Target {
  title: string;
  id: string | null;
}

interface Origin {
  /** As they were read, for a write to check that they still are. */
  cells: Cells;
  id: string | null;
  targets: Map<Reference, Target>;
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

/** Cells are named by position, so that no name of a column can confuse a driver. */
export const cellsOf = (database: Database, columns: readonly Column[]): Sql =>
  sql.join(columns.map((column, at) => sql`${database.read(column)} as ${sql.id(`baton${at}`)}`));

export const cellAt = (cells: Cells, at: number): Cell => cells[`baton${at}`] ?? null;

export const decode = (database: Database, columns: readonly Column[], cell: (at: number) => Cell): Row =>
  Object.fromEntries(columns.map((column, at) => [column.name, database.decode(cell(at), column)]));

/** What is selected for `rowOf`. */
export const selectionOf = (database: Database, { columns, schema }: Table): Sql =>
  cellsOf(database, schema.address ? [...columns, schema.address] : columns);

export function rowOf(database: Database, table: Table, cells: Cells): Row {
  const { columns, schema } = table;
  const row = decode(database, columns, (at) => cellAt(cells, at));
  const address = (): string | null =>
    schema.address && `${ADDRESS}${String(database.decode(cellAt(cells, columns.length), schema.address))}`;
  const origin: Origin = { cells, id: keyIdOf(table, row) ?? address(), targets: new Map() };
  return Object.defineProperty(row, ORIGIN, { value: origin });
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
