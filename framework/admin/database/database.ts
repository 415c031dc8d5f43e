import { sql, type Kysely, type RawBuilder } from 'kysely';
import type { Column, TableSchema } from './schema.js';
import type { Session } from './session.js';
import type { Cell, NewValue, Value } from './values.js';
import type { Writing } from './writing.js';

export type Connection = Kysely<Record<string, Record<string, unknown>>>;
export type Sql = RawBuilder<unknown>;
export type Cells = Readonly<Record<string, Cell>>;

/** Beyond the tables on the search path: those that the options name, and the schemas that they offer. */
export interface Wanted {
  tables: readonly string[];
  schemas: readonly string[];
}

export type Warn = (message: string) => void;

/** One spelling of a word that is searched for. */
export interface Word {
  /** In small letters without accents, if that is ASCII. */
  ascii: string | null;
  /** For each letter, the characters that count as it. */
  letters: readonly (readonly string[])[];
}

/** All that differs between SQLite and PostgreSQL. */
export interface Database extends Session, Writing {
  /** The zone of `localtime`, or null if it has no name that JavaScript knows. */
  readonly localZone: string | null;
  /** `warn` hears of each view and trigger that the driver cannot use. */
  readSchema(wanted: Wanted, warn: Warn): Promise<TableSchema[]>;
  /** The schemas that have tables. None for SQLite. */
  readSchemaNames(): Promise<string[]>;
  /** Selects a column as a `Cell`. */
  read(column: Column): Sql;
  /** The same, but of a long text only the start: at least `most` characters. */
  readStart(column: Column, most: number): Sql;
  decode(cell: Cell, column: Column): Value;
  bind(value: NewValue, column: Column): Sql;
  /** Whether the column still reads as `cell`. */
  isStill(column: Column, cell: Cell): Sql;
  /** For reading some rows of a table at start-up, which a migration's lock must not hold up for long. */
  sampling<T>(work: (db: Connection) => Promise<T>): Promise<T>;
  /** Enough of a value to tell its format: a number, or the start of a text. */
  brief(column: Column): Sql;
  contains(text: Sql, word: Word): Sql;
  /** Compares a column of numbers with plain decimal text. */
  compare(column: Column, operator: '=' | '<=' | '>=', decimal: string): Sql;
  /** A column's moment as seconds since 1970, or null. A clock's reading counts as UTC. */
  seconds(column: Column): Sql;
  /** Such seconds as `2030-12-31 18:30:00`. */
  clock(seconds: Sql): Sql;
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

export const likePattern = (part: string): string => `%${part.replace(/[\\%_]/g, '\\$&')}%`;

/** One member of a driver's error, or `''`. */
export function detailOf(error: unknown, name: string): string {
  const detail: unknown = Reflect.get(Object(error) as object, name);
  return typeof detail === 'string' ? detail : '';
}
