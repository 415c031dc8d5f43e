import type { Cells, Connection, Sql } from './database.js';

/** How statements reach the database. */
export interface Session {
  readonly db: Connection;
  /** The rows of a query as they are at one moment, a batch at a time. */
  batches(query: Sql): AsyncIterable<readonly Cells[]>;
  transaction<T>(work: (db: Connection) => Promise<T>): Promise<T>;
  /** Ends a `select` in a transaction, so that its rows stay as they are. */
  readonly lock: Sql;
}

/** Few enough that a batch is garbage before the collector moves it to the old generation. */
export const BATCH_ROWS = 250;
