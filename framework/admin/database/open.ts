import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { givenPool } from '../../sql/given.js';
import type { Location } from '../../sql/location.js';
import type { Pool } from '../../sql/pool.js';
import { rowsOf, type Connection, type Database } from './database.js';
import { checkHomeSchema, homeSchemaOf, readSchemaParameter } from './home-schema.js';
import { postgres } from './postgres.js';
import { postgresSession } from './postgres-session.js';
import { postgresWriting } from './postgres-writing.js';
import { lockWaitOf, MOST_CONNECTIONS } from './session.js';
import { sqlite } from './sqlite.js';
import { sqliteSession } from './sqlite-session.js';
import { sqliteWriting } from './sqlite-writing.js';

const CONNECT_MS = 10_000;

/** Where connections come from, and the schema that was asked for, if any. */
export interface Source {
  pool: Pool;
  home: string | null;
}

export async function sourceAt(
  { driver, address }: Location,
  readonly: boolean,
  timeout: number,
): Promise<Source> {
  if (driver === 'pg') {
    const { postgresPool } = await import('../../sql/postgres.js');
    const { address: connectionString, home } = readSchemaParameter(address);
    return {
      pool: postgresPool({ connectionString, connectionTimeoutMillis: CONNECT_MS, max: MOST_CONNECTIONS }),
      home,
    };
  }
  const file = resolve(address);
  // The file is never opened here: closing it would drop the locks of the app's own SQLite.
  if (statSync(file, { throwIfNoEntry: false })?.isFile() !== true)
    throw new BatonError(`there is no file ${file}.`);
  const { sqlitePool } = await import('../../sql/sqlite-pool.js');
  return { pool: sqlitePool(file, { busyMs: lockWaitOf(timeout), readonly }), home: null };
}

export const sourceIn = (given: Connection): Source => ({
  pool: givenPool(given),
  home: homeSchemaOf(given),
});

export async function databaseOn({ pool, home }: Source, timeout: number): Promise<Database> {
  if (pool.dialect === 'sqlite') {
    if (home !== null && home !== 'main')
      throw new BatonError(
        `withSchema('${home}') names an attached database. Give admin() that file instead.`,
      );
    const session = await sqliteSession(pool, timeout);
    return sqlite(session, await session.describing(sqliteWriting));
  }
  const session = postgresSession(pool, timeout, home);
  await checkParameters(session.db);
  if (home !== null) await checkHomeSchema(session.db.withoutPlugins(), home);
  return postgres(session, await session.describing((db) => postgresWriting(db, home)), home);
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
