import type { Kysely } from 'kysely';
import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { locate, missingPackage, type Location } from '../sql/location.js';
import { reasonOf, StoreUnavailableError } from './errors.js';
import type { Database, DatabaseOptions } from './sql/database.js';
import type { RewriteStore } from './store.js';

export interface StoreOptions {
  /** Milliseconds that PostgreSQL may take to connect or to answer a lookup. 5,000 unless given. */
  timeout?: number;
  /** Told of each statement as it completes, with no values in it. */
  onQuery?: (sql: string, milliseconds: number) => void;
}

/** Kysely is an optional peer, so these declarations must compile without it. */
interface KyselyInstance {
  withoutPlugins(): unknown;
}

let isDryRun = false;

/** From now on, this process creates and upgrades no database. A command cannot pass an option: the app opens its own store. */
export function startDryRun(): void {
  isDryRun = true;
}

/**
 * Opens the table of stored URLs, creating or upgrading it as needed.
 *
 * @param location `file:urls.db` or `:memory:` for SQLite, `postgres://…` for PostgreSQL, or a Kysely instance for
 * either. Give the instance if the app has the same SQLite file open.
 * @example
 * const store = await openRewriteStore('file:urls.db');
 * await store.setPath({ type: 'post', id: '7', path: 'blog/hello', target: 'posts/show/7' });
 */
export async function openRewriteStore(
  location: string | URL | KyselyInstance,
  options: StoreOptions = {},
): Promise<RewriteStore> {
  checkOptionNames('openRewriteStore()', options, ['timeout', 'onQuery']);
  const { timeout = 5000, onQuery } = options;
  if (!Number.isInteger(timeout) || timeout < 1) {
    throw new BatonError(`timeout is a whole number of milliseconds, not ${describe(timeout)}.`);
  }
  const place = 'withoutPlugins' in Object(location) ? null : locate(location, 'openRewriteStore()');
  try {
    const { SQLStore } = await import('./sql/sql-store.js');
    const { checkSchema, migrate } = await import('./sql/migrations.js');
    const settings = { timeout, onQuery };
    const database = await (place
      ? openAt(place, settings)
      : openOn(location as Kysely<{ t: object }>, settings));
    const isCopy = place?.driver === 'libsql';
    return await SQLStore.open(database, isDryRun && !isCopy ? checkSchema : migrate);
  } catch (error) {
    const problem = missingPackage(error, place?.driver ?? 'libsql') ?? reasonOf(error);
    const cause = error instanceof StoreUnavailableError ? error.cause : error;
    throw new BatonError(
      `Cannot open the stored URLs in ${place?.shown ?? 'the given database'}: ${problem}`,
      { cause },
    );
  }
}

async function openAt({ driver, address }: Location, settings: DatabaseOptions): Promise<Database> {
  if (driver === 'pg') return (await import('./sql/postgres.js')).openDatabase(address, settings);
  const { openCopy, openDatabase } = await import('./sql/sqlite.js');
  return (isDryRun ? openCopy : openDatabase)(address, settings);
}

async function openOn(db: Kysely<{ t: object }>, settings: DatabaseOptions): Promise<Database> {
  if (db.isTransaction) throw new BatonError('it is a transaction. Give the Kysely instance itself.');
  if (db.selectFrom('t').selectAll().compile().sql.includes('.'))
    throw new BatonError(
      'the store does not follow withSchema(). Put that schema on the search path instead.',
    );
  const pool = (await import('../sql/given.js')).givenPool(db);
  if (pool.dialect === 'postgres') return (await import('./sql/postgres.js')).openDatabase(pool, settings);
  return (await import('./sql/sqlite.js')).openGiven(pool, settings);
}
