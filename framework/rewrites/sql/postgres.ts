import { sql } from 'kysely';
import type pg from 'pg';
import { BatonError } from '../../errors/baton-error.js';
import { postgresDialect } from '../../sql/postgres.js';
import { StoreUnavailableError } from '../errors.js';
import {
  borrow,
  connect,
  type Connection,
  type Database,
  type DatabaseOptions,
  first,
  LOCK_WAIT_MS,
} from './database.js';

/** "Batn" in ASCII. With the schema's name, it identifies the advisory lock that writers share. */
const LOCK_CLASS = 0x4261746e;
const READERS = 10;

/** PostgreSQL, with a pool for lookups that writers who wait for the lock cannot drain. */
export function openDatabase(url: string, options: DatabaseOptions): Database {
  const open = (config: pg.PoolConfig): Connection => {
    const pool = { connectionString: url, connectionTimeoutMillis: options.timeout, ...config };
    return connect(
      postgresDialect(pool, (error) => new StoreUnavailableError(error)),
      options,
    );
  };
  const reader = open({ max: READERS, query_timeout: options.timeout });
  const writer = open({ max: 1, query_timeout: LOCK_WAIT_MS + options.timeout });

  return {
    reader,
    writer,
    lend() {
      const db = open({ max: 1 });
      return borrow(db, () => db.destroy());
    },
    async beginWrite(db) {
      // Under a stricter default, the snapshot would date from before the wait for the lock.
      await sql`begin isolation level read committed`.execute(db);
      // The second setting frees the lock of a process that froze or lost its network.
      await sql`select set_config('lock_timeout', ${LOCK_WAIT_MS}, true),
        set_config('idle_in_transaction_session_timeout', ${LOCK_WAIT_MS}, true)`.execute(db);
      await sql`select pg_advisory_xact_lock(${LOCK_CLASS}, hashtext(current_schema()))`.execute(db);
    },
    async beginSnapshot(db) {
      await sql`begin isolation level repeatable read read only`.execute(db);
    },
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
    items: (list) => sql`jsonb_array_elements(${JSON.stringify(list)}::jsonb) as item(value)`,
    async analyze(db, table) {
      await sql`analyze ${sql.table(table)}`.execute(db);
    },
    text: sql`text collate "C"`,
    clustered: sql``,
    async close() {
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
  };
}
