import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql, type SqliteDatabase, SqliteDialect, type SqliteStatement } from 'kysely';
import Libsql from 'libsql';
import { codeOf, StoreUnavailableError } from '../errors.js';
import {
  borrow,
  connect,
  type Connection,
  type Database,
  type DatabaseOptions,
  first,
  LOCK_WAIT_MS,
} from './database.js';

const MAX_STATEMENTS = 200;

/** SQLite in WAL mode, with a connection for reads beside the one for writes. */
export function openDatabase(address: string, options: DatabaseOptions): Database {
  const inMemory = address === ':memory:';
  // Connections open later, when the working directory may have changed.
  const file = inMemory ? address : resolve(address);
  if (!inMemory) mkdirSync(dirname(file), { recursive: true });
  const open = (busyMs: number): Connection =>
    connect(new SqliteDialect({ database: () => Promise.resolve(openFile(file, busyMs)) }), options);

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
    beginWrite: (db) => whenFree(() => sql`begin immediate`.execute(db)),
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
    analyze: () => Promise.resolve(),
    text: sql`text`,
    clustered: sql`without rowid`,
    async close() {
      // The driver really closes only once its statements are collected. This leaves the file whole now.
      if (adopted) await sql`pragma wal_checkpoint(truncate)`.execute(writer).catch(() => undefined);
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
  };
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

/** A libsql connection as Kysely wants it, with its prepared statements kept for reuse. */
function openFile(file: string, busyMs: number): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      statements.clear();
      throw new StoreUnavailableError(error);
    }
  };
  const connection = guarded(() => new Libsql(file, { timeout: busyMs }));
  // libsql keeps temporary tables in memory unless told otherwise, and an import puts a whole file in one.
  guarded(() => connection.exec('pragma temp_store = file'));

  const prepare = (text: string): SqliteStatement => {
    // A prepared statement that fails is left running until it is collected, and would block a commit.
    if (/^(begin|commit|rollback|pragma)/.test(text)) {
      const run = (): { changes: number; lastInsertRowid: number } => {
        guarded(() => connection.exec(text));
        return { changes: 0, lastInsertRowid: 0 };
      };
      return { reader: false, run, all: () => [], iterate: () => [].values() };
    }
    const statement = guarded(() => connection.prepare(text));
    const all = (values: readonly unknown[]): unknown[] => guarded(() => statement.all(values));
    return {
      reader: statement.reader,
      run: (values) => guarded(() => statement.run(values)),
      all,
      iterate: (values) => all(values).values(),
    };
  };

  return {
    prepare(text) {
      if (statements.size >= MAX_STATEMENTS) statements.clear();
      const statement = statements.get(text) ?? prepare(text);
      statements.set(text, statement);
      return statement;
    },
    close() {
      statements.clear();
      connection.close();
    },
  };
}
