import type { Connection, Sql } from './database.js';
import type { Column, TableSchema } from './schema.js';
import type { Cell, Value } from './values.js';

/** Why the database refused a write. `value` is any refusal that a single value may have caused. */
export type Violation =
  | { type: 'unique' | 'check' | 'required'; columns: readonly string[]; condition?: string | null }
  | { type: 'reference' | 'busy' | 'denied' }
  | { type: 'value' | 'trigger'; message: string };

/** A row that a statement is known to change, once for each time that it will. */
export interface Touched {
  table: TableSchema;
  locator: readonly Cell[];
  action: 'delete' | 'update';
}

/** Runs a statement, and tells whether it kept out of the rows that the admin could not look at first. */
export type Watch = (statement: () => Promise<void>, expected: readonly Touched[]) => Promise<boolean>;

/** What checking a write needs to know of a database. */
export interface Writing {
  /** Null for an error that is no refusal, such as a lost connection. */
  refusalIn(error: unknown, table: TableSchema): Violation | null;
  /** Whether the column has exactly the bound value. */
  holds(column: Column, bound: Sql): Sql;
  /** Whether a foreign key would take the column to be unchanged from the bound value. */
  keepsKey(column: Column, bound: Sql): Sql;
  /** The bound value as if it stood in the column. */
  typed(column: Column, bound: Sql, value: Value): Sql;
  /** The schema for a table of the admin's own, or null for the usual one. */
  readonly home: string | null;
  /** The definition of a key that the database counts up. */
  readonly serialKey: Sql;
  /** For the statements on one table in one transaction. */
  watch(db: Connection, table: TableSchema): Promise<Watch>;
}
