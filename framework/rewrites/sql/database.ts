import { type Dialect, Kysely, type RawBuilder } from 'kysely';
import { limitedDialect, type Limits } from '../../sql/dialect.js';
import type { Pool } from '../../sql/pool.js';
import { inTransaction } from '../../sql/transaction.js';
import { StoreUnavailableError } from '../errors.js';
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

export const unavailable = (error: unknown): Error => new StoreUnavailableError(error);

export const connectWithin = (
  pool: Pool,
  limits: Omit<Limits, 'wrap'>,
  options: DatabaseOptions,
): Connection => connect(limitedDialect(pool, { ...limits, wrap: unavailable }), options);

/**
 * Runs `work` on a single connection as one transaction. Writers take turns, so what `work` reads stays
 * true until it ends: that is what makes the checks for clashes and loops safe between processes.
 */
export function writing<T>(database: Database, db: Connection, work: () => Promise<T>): Promise<T> {
  return inTransaction(db, () => database.begin(db).then(() => database.lock(db)), work);
}

export async function first<T>(db: Connection, query: RawBuilder<T>): Promise<T | undefined> {
  return (await query.execute(db)).rows[0];
}
