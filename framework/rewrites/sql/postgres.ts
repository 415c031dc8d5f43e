import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { borrow } from '../../sql/borrow.js';
import type { Limits } from '../../sql/dialect.js';
import type { Pool } from '../../sql/pool.js';
import { postgresPool } from '../../sql/postgres.js';
import { beginPostgres } from '../../sql/transaction.js';
import {
  connectWithin,
  type Connection,
  type Database,
  type DatabaseOptions,
  first,
  LOCK_WAIT_MS,
} from './database.js';

/** "Batn" in ASCII. With the schema's name, it identifies the advisory lock that writers share. */
const LOCK_CLASS = 0x4261746e;
const READERS = 10;
/** However well the server seems, no statement of an import, an export or a migration takes this long. */
const MAX_STATEMENT_MS = 3_600_000;

/**
 * PostgreSQL, with a pool for lookups that writers who wait for the lock cannot drain. Nothing outlives a
 * transaction, no setting and no temporary table, because a pooler may give the next one another session.
 */
export function openDatabase(source: string | Pool, options: DatabaseOptions): Database {
  const { timeout } = options;
  const isOwn = typeof source === 'string';
  const open = (max: number, limits: Omit<Limits, 'wrap'>): Connection => {
    const pool = isOwn
      ? postgresPool({ connectionString: source, connectionTimeoutMillis: timeout, max })
      : source;
    return connectWithin(pool, limits, options);
  };
  const reader = open(READERS, { timeout });
  const writer = open(1, { timeout: LOCK_WAIT_MS + timeout });
  /** The server process of each connection's transaction. */
  const processes = new WeakMap<Connection, number>();

  const start = async (db: Connection, mode: Parameters<typeof beginPostgres>[1]): Promise<void> => {
    // A slow upload leaves the transaction idle, which is no fault before it has the lock.
    const settings = { lock_timeout: LOCK_WAIT_MS, idle_in_transaction_session_timeout: 0 };
    processes.set(db, await beginPostgres(db, mode, settings));
  };

  const isWorking = async (db: Connection): Promise<boolean> => {
    const query = sql`select 1 from pg_stat_activity where pid = ${processes.get(db) ?? 0} and state not like 'idle%'`;
    return (await first(reader, query).catch(() => undefined)) !== undefined;
  };

  return {
    reader,
    writer,
    async lend() {
      // Long work has no fixed limit. It goes on while another connection can see the server working on it.
      const mayGoOn = async (elapsed: number): Promise<boolean> => {
        for (let tries = 0; tries < 2 && elapsed < MAX_STATEMENT_MS; tries++)
          if (await isWorking(loan.db)) return true;
        return false;
      };
      const pool = open(1, { timeout, mayGoOn });
      const loan = await borrow(pool, () => pool.destroy());
      return loan;
    },
    // Under a stricter default, the snapshot would date from before the wait for the lock.
    begin: (db) => start(db, 'isolation level read committed'),
    async lock(db) {
      // The setting frees the lock of a process that froze or lost its network. It does so by ending the
      // connection, which an app's own pool may not survive.
      await sql`select set_config('idle_in_transaction_session_timeout', ${String(isOwn ? LOCK_WAIT_MS : 0)}, true),
        pg_advisory_xact_lock(${LOCK_CLASS}, hashtext(current_schema()))`.execute(db);
    },
    beginSnapshot: (db) => start(db, 'isolation level repeatable read read only'),
    async hasTable(db, name) {
      const query = sql`select 1 from pg_tables where tablename = ${name} and schemaname = any(current_schemas(false))`;
      return (await first(db, query)) !== undefined;
    },
    async adopt() {
      // Under a legacy encoding, any URL with a letter outside it would fail as if the server were down.
      const found = await first(
        reader,
        sql<{ name: string }>`select current_setting('server_encoding') as name`,
      );
      if (found?.name === 'UTF8' || found?.name === 'SQL_ASCII') return;
      throw new BatonError(`the database is in ${String(found?.name)}. Create it with ENCODING 'UTF8'.`);
    },
    // Told that the parameter is JSON, postgres.js would encode it again.
    items: (list) => sql`jsonb_array_elements(${JSON.stringify(list)}::text::jsonb) as item(value)`,
    among: (query) => sql`= any(array(${query}))`,
    using: () => sql``,
    firstSegment: (path) => sql`split_part(${path}, '/', 1)`,
    async analyze(db, table) {
      await sql`analyze ${sql.table(table)}`.execute(db);
    },
    keepsTemporaryTables: false,
    untilCommit: sql`on commit drop`,
    text: sql`text collate "C"`,
    clustered: sql``,
    async close() {
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
  };
}
