import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Kysely } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import type { Location } from '../../sql/location.js';
import type { Connection, Database } from './database.js';
import { postgres } from './postgres.js';
import { postgresSession } from './postgres-session.js';
import { sqlite } from './sqlite.js';
import { sqliteSession } from './sqlite-session.js';

const BUSY_MS = 2000;
const CONNECT_MS = 10_000;

export async function connect({ driver, address }: Location, readonly: boolean): Promise<Connection> {
  if (driver === 'pg') {
    const { postgresDialect } = await import('../../sql/postgres.js');
    return new Kysely({
      dialect: postgresDialect({ connectionString: address, connectionTimeoutMillis: CONNECT_MS }),
    });
  }
  const file = resolve(address);
  // SQLite would make an empty database for a mistyped name.
  if (statSync(file, { throwIfNoEntry: false })?.isFile() !== true)
    throw new BatonError(`there is no file ${file}.`);
  const { sqliteDialect } = await import('../../sql/sqlite.js');
  return new Kysely({ dialect: sqliteDialect(file, { busyMs: BUSY_MS, readonly }) });
}

/** Tells the dialect by the SQL that it writes, which holds for any driver and any copy of Kysely. */
export async function databaseOn(given: Connection): Promise<Database> {
  // A plugin such as CamelCasePlugin would rename what the schema says.
  const db = given.withoutPlugins();
  const { sql } = db.selectFrom('t').selectAll().where('c', '=', 1).compile();
  if (sql.endsWith('"c" = $1')) return postgres(postgresSession(db));
  if (sql.endsWith('"c" = ?')) return sqlite(sqliteSession(db));
  throw new BatonError('its dialect is neither SQLite nor PostgreSQL.');
}
