import { sql, type Kysely, type RawBuilder } from 'kysely';
import type { Column, TableSchema } from './schema.js';
import type { Session } from './session.js';
import type { Cell, NewValue, Value } from './values.js';
import type { Writing } from './writing.js';

export type Connection = Kysely<Record<string, Record<string, unknown>>>;
export type Sql = RawBuilder<unknown>;
export type Cells = Readonly<Record<string, Cell>>;

/** All that differs between SQLite and PostgreSQL. */
export interface Database extends Session, Writing {
  /** `named` are the tables that the options name, which may be outside the search path. */
  readSchema(named: readonly string[]): Promise<TableSchema[]>;
  /** Selects a column as a `Cell`. */
  read(column: Column): Sql;
  /** The same, but of a long text only the start: at least `most` characters. */
  readStart(column: Column, most: number): Sql;
  decode(cell: Cell, column: Column): Value;
  bind(value: NewValue, column: Column): Sql;
  /** Whether the column still reads as `cell`. */
  isStill(column: Column, cell: Cell): Sql;
  /** Whether the column's text holds, one after the other, one of each group of characters. */
  contains(column: Column, groups: readonly (readonly string[])[]): Sql;
  order(column: Column): Sql;
  /** Several cells as one, in JSON. */
  pack(cells: readonly Sql[]): Sql;
  /** Whether the column's type takes the value. A no spoils the transaction that `db` is in. */
  accepts(column: Column, value: NewValue, db?: Connection): Promise<boolean>;
}

export const rowsOf = async <Row = Cells>(db: Connection, query: Sql): Promise<Row[]> =>
  (await query.execute(db)).rows as Row[];

export const all = (conditions: readonly Sql[]): Sql =>
  conditions.length === 0 ? sql`1 = 1` : sql`(${sql.join(conditions, sql`) and (`)})`;

/** As a balanced tree, since SQLite limits the depth of an expression. */
export function any(conditions: readonly Sql[]): Sql {
  if (conditions.length < 2) return sql`(${conditions[0] ?? sql`1 = 0`})`;
  const half = conditions.length >> 1;
  return sql`(${any(conditions.slice(0, half))} or ${any(conditions.slice(half))})`;
}

/** One member of a driver's error, or `''`. */
export function detailOf(error: unknown, name: string): string {
  const detail: unknown = Reflect.get(Object(error) as object, name);
  return typeof detail === 'string' ? detail : '';
}
