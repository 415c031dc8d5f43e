import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { sql, type KyselyPlugin } from 'kysely';
import { borrow } from '../../sql/borrow.js';
import { LONGEST_MS } from '../../sql/limits.js';
import type { Pool } from '../../sql/pool.js';
import { sqliteDialect } from '../../sql/sqlite.js';
import { whenFree } from '../../sql/transaction.js';
import {
  connect,
  connectWithin,
  type Connection,
  type Database,
  type DatabaseOptions,
  first,
  LOCK_WAIT_MS,
  unavailable,
} from './database.js';

/** SQLite in WAL mode, with a connection for reads beside the one for writes. */
export function openDatabase(address: string, options: DatabaseOptions): Database {
  if (address === ':memory:')
    return databaseOn(connect(sqliteDialect(address, { busyMs: 0, wrap: unavailable }), options), 0);
  // Connections open later, when the working directory may have changed.
  const file = resolve(address);
  mkdirSync(dirname(file), { recursive: true });
  const open = (busyMs: number): Connection =>
    connect(sqliteDialect(file, { busyMs, wrap: unavailable }), options);

  // The driver waits by blocking the thread, so a writer does not let it: see `whenFree`.
  const writer = open(0);
  const reader = open(options.timeout);
  let adopted = false;
  return {
    ...databaseOn(writer, LOCK_WAIT_MS),
    reader,
    lend() {
      const db = open(0);
      return borrow(db, () => db.destroy());
    },
    async adopt() {
      await whenFree(() => sql`pragma journal_mode = wal`.execute(writer), LOCK_WAIT_MS);
      adopted = true;
    },
    async close() {
      // The driver really closes only once its statements are collected. This leaves the file whole now.
      if (adopted) await sql`pragma wal_checkpoint(truncate)`.execute(writer).catch(() => undefined);
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
  };
}

/** The app's own connection. Its journal mode, and how long it waits for a lock, stay as the app set them. */
export const openGiven = (pool: Pool, options: DatabaseOptions): Database =>
  databaseOn(connectWithin(pool, { timeout: LONGEST_MS }, options).withPlugin(NO_BIGINTS), 0);

/** The app may have told its driver to give every integer as a bigint. */
const NO_BIGINTS: KyselyPlugin = {
  transformQuery: ({ node }) => node,
  transformResult({ result }) {
    for (const row of result.rows)
      for (const name in row) if (typeof row[name] === 'bigint') row[name] = Number(row[name]);
    return Promise.resolve(result);
  },
};

/** SQLite with one connection for everything. */
function databaseOn(connection: Connection, lockWaitMs: number): Database {
  return {
    reader: connection,
    writer: connection,
    lend: () => borrow(connection),
    // Temporary tables belong to the connection, so they need no transaction.
    begin: () => Promise.resolve(),
    lock: (db) => whenFree(() => sql`begin immediate`.execute(db), lockWaitMs),
    async beginSnapshot(db) {
      await sql`begin`.execute(db);
    },
    hasTable: async (db, name) =>
      (await first(db, sql`select 1 from sqlite_master where name = ${name}`)) !== undefined,
    adopt: () => Promise.resolve(),
    items: (list) => sql`json_each(${JSON.stringify(list)}) as item`,
    among: (query) => sql`in (${query})`,
    using: (index) => sql`indexed by ${sql.id(`baton_rewrites_${index}`)}`,
    firstSegment: (path) => sql`substr(${path}, 1, instr(${path} || '/', '/') - 1)`,
    analyze: () => Promise.resolve(),
    keepsTemporaryTables: true,
    untilCommit: sql``,
    text: sql`text`,
    clustered: sql`without rowid`,
    close: () => connection.destroy(),
  };
}

/** A copy of the database, which lasts as long as this process. It is empty if there is no such file. */
export async function openCopy(address: string, options: DatabaseOptions): Promise<Database> {
  if (address === ':memory:') return openDatabase(address, options);
  const folder = mkdtempSync(join(tmpdir(), 'baton-dry-run-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const copy = join(folder, 'copy.db');
  if (existsSync(address)) {
    const original = connect(
      sqliteDialect(resolve(address), { busyMs: options.timeout, readonly: true }),
      options,
    );
    await sql`vacuum into ${copy}`.execute(original).finally(() => original.destroy());
  }
  return openDatabase(copy, options);
}
