import { type Dialect, Kysely, type RawBuilder, sql } from 'kysely';
import type { TableRow } from '../row.js';

export type Connection = Kysely<{ baton_rewrites: TableRow; baton_rewrites_schema: { version: number } }>;

export interface DatabaseOptions {
  timeout: number;
  onQuery: ((sql: string, milliseconds: number) => void) | undefined;
}

export interface Loan {
  db: Connection;
  giveBack: () => Promise<void>;
}

/** How long a write waits for another process's write, such as a large import. */
export const LOCK_WAIT_MS = 60_000;

/** All that differs between SQLite and PostgreSQL. Driver errors come out as `StoreUnavailableError`. */
export interface Database {
  /** For single statements that change nothing. It never waits for a write. */
  reader: Connection;
  writer: Connection;
  /** Lends a single connection for long work. */
  lend(): Promise<Loan>;
  /** Starts work that may use temporary tables, and that ends with `commit` or `rollback`. It blocks nobody. */
  begin(db: Connection): Promise<void>;
  /** After `begin`, takes the one write lock that all processes share. From here on it is one transaction. */
  lock(db: Connection): Promise<void>;
  /** Starts a transaction that sees one moment and blocks nobody. */
  beginSnapshot(db: Connection): Promise<void>;
  hasTable(db: Connection, name: string): Promise<boolean>;
  /** Called once the schema is known not to be from a newer version, before anything is written. */
  adopt(): Promise<void>;
  /** A table `item` with a JSON `value` per element. It keeps a statement the same for any number of rows. */
  items(list: unknown[]): RawBuilder<unknown>;
  /** Follows a column, to say that it is one of a query's few values, each to be looked up in the index. */
  among(query: RawBuilder<unknown>): RawBuilder<unknown>;
  /** Follows a table, to name the index to use. With no statistics, SQLite would rather read a whole scope. */
  using(index: 'target' | 'folded'): RawBuilder<unknown>;
  /** A path up to its first slash. */
  firstSegment(path: RawBuilder<unknown>): RawBuilder<unknown>;
  /** Tells the planner about a temporary table that has just been filled. */
  analyze(db: Connection, table: string): Promise<void>;
  /** Whether a temporary table outlives its transaction, even when it is created with `untilCommit` at the end. */
  keepsTemporaryTables: boolean;
  untilCommit: RawBuilder<unknown>;
  /** A text type that compares by code point. */
  text: RawBuilder<unknown>;
  /** Ends `create table` so that rows are kept in the order of their key, where that can be asked for. */
  clustered: RawBuilder<unknown>;
  close(): Promise<void>;
}

export function connect(dialect: Dialect, { onQuery }: DatabaseOptions): Connection {
  return new Kysely({
    dialect,
    log: onQuery && ((event) => onQuery(event.query.sql, event.queryDurationMillis)),
  });
}

/**
 * Runs `work` on a single connection as one transaction. Writers take turns, so what `work` reads stays
 * true until it ends: that is what makes the checks for clashes and loops safe between processes.
 */
export async function writing<T>(database: Database, db: Connection, work: () => Promise<T>): Promise<T> {
  try {
    await database.begin(db);
    await database.lock(db);
    const result = await work();
    await sql`commit`.execute(db);
    return result;
  } catch (error) {
    await rollBack(db);
    throw error;
  }
}

/** A rollback fails only when the transaction or its connection is gone already. */
export async function rollBack(db: Connection): Promise<void> {
  await sql`rollback`.execute(db).catch(() => undefined);
}

export async function first<T>(db: Connection, query: RawBuilder<T>): Promise<T | undefined> {
  return (await query.execute(db)).rows[0];
}
