import { Kysely } from 'kysely';
import { limitedDialect } from '../../sql/dialect.js';
import { shareOf, type Pool } from '../../sql/pool.js';
import type { Cells, Connection, Sql } from './database.js';
import { explainWait, type Activity } from './took-too-long.js';

/** A `select`, with the names of its cells. */
export interface Selection {
  query: Sql;
  cells: readonly string[];
  /** The cells that may be long. */
  long: readonly string[];
}

/** A row in which a long cell is the bytes of its text. */
export type RawCells = Record<string, Cells[string] | Buffer>;

/** How statements reach the database. Each has a time limit, and then fails with a `TookTooLongError`. */
export interface Session {
  readonly db: Connection;
  /** For the reads of one request, which get a few connections. The signal stops them. */
  reading(signal: AbortSignal | undefined): Connection;
  /** For reading the schema. */
  describing<T>(work: (db: Connection) => Promise<T>): Promise<T>;
  /** Nothing but the time limit stops a transaction. */
  transaction<T>(work: (db: Connection) => Promise<T>): Promise<T>;
  /** Ends a `select` in a transaction, so that its rows stay as they are. */
  readonly lock: Sql;
  /** The rows of a selection, with long cells outside the heap. */
  wholeRows(db: Connection, selection: Selection): Promise<Cells[]>;
  /** The same, as they are at one moment, a batch at a time. A slow reader holds no connection. */
  batches(selection: Selection, signal: AbortSignal | undefined): AsyncIterable<readonly Cells[]>;
  /** The bytes of the one value that `from` finds, in the same way. */
  pieces(column: Sql, from: Sql, signal: AbortSignal | undefined): AsyncIterable<Buffer>;
}

/** Few enough that a batch holds up nobody, and is garbage before the collector moves it to the old generation. */
export const BATCH_ROWS = 128;
export const MOST_CONNECTIONS = 10;
/** The app needs the rest of its own pool, and cancelling a statement needs one more. */
const MOST_GIVEN = 5;
const MOST_PER_REQUEST = 3;
const MOST_DOWNLOADS = 2;
/** An export sorts all of its rows in its first statement. */
const DOWNLOAD_TIMEOUTS = 3;
const LEAST_SCHEMA_MS = 60_000;

/** Each kind has its own connections, so that a row's picture does not wait for exports. */
export type Download = 'export' | 'blob';

/** A write that waits for one lock may hold others, which the app is waiting for. */
export const lockWaitOf = (timeout: number): number => Math.min(timeout, 5000);

/** Shares a pool out, so that no kind of work can take all of it. */
export function connectionsOf(
  whole: Pool,
  { timeout, mostWrites, home = null }: { timeout: number; mostWrites: number; home?: string | null },
): Pick<Session, 'db' | 'reading'> &
  Record<'writing' | 'schema', Connection> & {
    downloading: (kind: Download, signal: AbortSignal) => Connection;
  } {
  const pool = shareOf(whole, whole.given ? MOST_GIVEN : MOST_CONNECTIONS);
  const downloads = { export: shareOf(pool, MOST_DOWNLOADS), blob: shareOf(pool, MOST_DOWNLOADS) };
  const over = (share: Pool, activity: Activity, limit: number, signal?: AbortSignal): Connection => {
    const wrap = (error: unknown): unknown => explainWait(error, activity);
    const db: Connection = new Kysely({ dialect: limitedDialect(share, { timeout: limit, signal, wrap }) });
    // The schema is put back for the subqueries of row filters.
    return home === null ? db : db.withSchema(home);
  };
  return {
    db: over(pool, 'read', timeout),
    schema: over(pool, 'read', Math.max(timeout, LEAST_SCHEMA_MS)),
    writing: over(shareOf(pool, mostWrites), 'write', timeout),
    reading: (signal) => over(shareOf(pool, MOST_PER_REQUEST), 'read', timeout, signal),
    downloading: (kind, signal) => over(downloads[kind], 'read', timeout * DOWNLOAD_TIMEOUTS, signal),
  };
}

export function withTexts(row: RawCells, long: readonly string[], textIn: (bytes: Buffer) => string): Cells {
  for (const name of long) {
    const cell = row[name];
    if (typeof cell === 'object' && cell !== null) row[name] = textIn(cell);
  }
  return row as Cells;
}
