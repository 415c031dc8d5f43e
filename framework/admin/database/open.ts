import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Kysely, sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import type { Location } from '../../sql/location.js';
import { rowsOf, type Connection, type Database } from './database.js';
import { checkHomeSchema, homeSchemaOf, readSchemaParameter } from './home-schema.js';
import { postgres } from './postgres.js';
import { postgresSession } from './postgres-session.js';
import { sqlite } from './sqlite.js';
import { sqliteSession } from './sqlite-session.js';

const BUSY_MS = 2000;
const CONNECT_MS = 10_000;

export async function connect({ driver, address }: Location, readonly: boolean): Promise<Connection> {
  if (driver === 'pg') {
    const { postgresDialect } = await import('../../sql/postgres.js');
    const { address: connectionString, home } = readSchemaParameter(address);
    const db: Connection = new Kysely({
      dialect: postgresDialect({ connectionString, connectionTimeoutMillis: CONNECT_MS }),
    });
    return home === null ? db : db.withSchema(home);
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
  const home = homeSchemaOf(given);
  // A plugin such as CamelCasePlugin would rename what the schema says.
  const plain = given.withoutPlugins();
  const written = plain.selectFrom('t').selectAll().where('c', '=', 1).compile().sql;
  if (written.endsWith('"c" = ?')) {
    if (home === null || home === 'main') return sqlite(sqliteSession(plain));
    throw new BatonError(`withSchema('${home}') names an attached database. Give admin() that file instead.`);
  }
  if (!written.endsWith('"c" = $1')) throw new BatonError('its dialect is neither SQLite nor PostgreSQL.');
  await checkParameters(plain);
  if (home !== null) await checkHomeSchema(plain, home);
  // The schema is put back for the subqueries of row filters.
  return postgres(postgresSession(home === null ? plain : plain.withSchema(home)), home);
}

/** The admin sends each value as text, for the server to read. postgres.js would store JSON as a string, and true as false. */
async function checkParameters(db: Connection): Promise<void> {
  const [echo] = await rowsOf(
    db,
    sql`select ${'[1]'}::jsonb::text || ${'true'}::boolean::text as text`,
  ).catch((error: unknown) => {
    if (error instanceof TypeError) return [];
    throw error;
  });
  if (echo?.text !== '[1]true')
    throw new BatonError(
      'its driver changes values on their way to the server, as postgres.js does. Give admin() the postgres:// URL, or a Kysely instance over "pg".',
    );
}
