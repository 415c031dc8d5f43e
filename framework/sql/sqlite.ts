import { pathToFileURL } from 'node:url';
import { type Dialect, type SqliteDatabase, SqliteDialect, type SqliteStatement } from 'kysely';
import type Libsql from 'libsql';
import { loadLibsql } from './drivers.js';

const MAX_STATEMENTS = 200;

export interface SqliteOptions {
  /** How long a statement waits for another connection's lock. The driver waits by blocking the thread. */
  busyMs: number;
  /** Opens the file so that SQLite itself refuses every write. */
  readonly?: boolean;
  /** Turns each error of the driver into the one to throw. */
  wrap?: (error: unknown) => unknown;
}

/** One libsql connection to a file or to `:memory:`. It opens with the first query. */
export function sqliteDialect(file: string, options: SqliteOptions): Dialect {
  return new SqliteDialect({ database: async () => openFile(await loadLibsql(), file, options) });
}

/** A libsql connection as Kysely wants it, with its prepared statements kept for reuse. */
function openFile(
  Database: typeof Libsql,
  file: string,
  { busyMs, readonly, wrap = (error) => error }: SqliteOptions,
): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      statements.clear();
      throw wrap(error);
    }
  };
  const address = readonly && file !== ':memory:' ? `${pathToFileURL(file).href}?mode=ro` : file;
  const connection = guarded(() => new Database(address, { timeout: busyMs }));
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
