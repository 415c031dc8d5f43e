import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { borrow } from '../../sql/borrow.js';
import { sqliteDialect } from '../../sql/sqlite.js';
import { codeOf, StoreUnavailableError } from '../errors.js';
import {
  connect,
  type Connection,
  type Database,
  type DatabaseOptions,
  first,
  LOCK_WAIT_MS,
} from './database.js';

/** SQLite in WAL mode, with a connection for reads beside the one for writes. */
export function openDatabase(address: string, options: DatabaseOptions): Database {
  const inMemory = address === ':memory:';
  // Connections open later, when the working directory may have changed.
  const file = inMemory ? address : resolve(address);
  if (!inMemory) mkdirSync(dirname(file), { recursive: true });
  const open = (busyMs: number): Connection =>
    connect(sqliteDialect(file, { busyMs, wrap: (error) => new StoreUnavailableError(error) }), options);

  // The driver waits by blocking the thread, so a writer does not let it: see `whenFree`.
  const writer = open(0);
  const reader = inMemory ? writer : open(options.timeout);
  let adopted = false;

  return {
    reader,
    writer,
    lend() {
      const db = inMemory ? writer : open(0);
      return borrow(db, () => (inMemory ? undefined : db.destroy()));
    },
    // Temporary tables belong to the connection, so they need no transaction.
    begin: () => Promise.resolve(),
    lock: (db) => whenFree(() => sql`begin immediate`.execute(db)),
    async beginSnapshot(db) {
      await sql`begin`.execute(db);
    },
    hasTable: async (db, name) =>
      (await first(db, sql`select 1 from sqlite_master where name = ${name}`)) !== undefined,
    async adopt() {
      await whenFree(() => sql`pragma journal_mode = wal`.execute(writer));
      adopted = !inMemory;
    },
    items: (list) => sql`json_each(${JSON.stringify(list)}) as item`,
    among: (query) => sql`in (${query})`,
    using: (index) => sql`indexed by ${sql.id(`baton_rewrites_${index}`)}`,
    firstSegment: (path) => sql`substr(${path}, 1, instr(${path} || '/', '/') - 1)`,
    analyze: () => Promise.resolve(),
    keepsTemporaryTables: true,
    untilCommit: sql``,
    text: sql`text`,
    clustered: sql`without rowid`,
    async close() {
      // The driver really closes only once its statements are collected. This leaves the file whole now.
      if (adopted) await sql`pragma wal_checkpoint(truncate)`.execute(writer).catch(() => undefined);
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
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

/** Tries again while another connection holds the lock, and lets this process serve requests meanwhile. */
async function whenFree(attempt: () => Promise<unknown>): Promise<void> {
  const deadline = Date.now() + LOCK_WAIT_MS;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      const busy = error instanceof StoreUnavailableError && codeOf(error.cause).startsWith('SQLITE_BUSY');
      if (!busy || Date.now() > deadline) throw error;
      await sleep(1 + Math.random() * 20);
    }
  }
}
