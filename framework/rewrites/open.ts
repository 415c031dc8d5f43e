import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { locate, missingPackage } from '../sql/location.js';
import { reasonOf, StoreUnavailableError } from './errors.js';
import type { RewriteStore } from './store.js';

export interface StoreOptions {
  /** Milliseconds that PostgreSQL may take to connect or to answer a lookup. 5,000 unless given. */
  timeout?: number;
  /** Told of each statement as it completes, with no values in it. */
  onQuery?: (sql: string, milliseconds: number) => void;
}

let isDryRun = false;

/** From now on, this process creates and upgrades no database. A command cannot pass an option: the app opens its own store. */
export function startDryRun(): void {
  isDryRun = true;
}

/**
 * Opens the table of stored URLs, creating or upgrading it as needed.
 *
 * @param location `file:urls.db` or `:memory:` for SQLite, `postgres://…` for PostgreSQL.
 * @example
 * const store = await openRewriteStore('file:urls.db');
 * await store.setPath({ type: 'post', id: '7', path: 'blog/hello', target: 'posts/show/7' });
 */
export async function openRewriteStore(
  location: string | URL,
  options: StoreOptions = {},
): Promise<RewriteStore> {
  checkOptionNames('openRewriteStore()', options, ['timeout', 'onQuery']);
  const { timeout = 5000, onQuery } = options;
  if (!Number.isInteger(timeout) || timeout < 1) {
    throw new BatonError(`timeout is a whole number of milliseconds, not ${describe(timeout)}.`);
  }
  const { driver, address, shown } = locate(location, 'openRewriteStore()');
  try {
    const { SQLStore } = await import('./sql/sql-store.js');
    const { checkSchema, migrate } = await import('./sql/migrations.js');
    const settings = { timeout, onQuery };
    if (driver === 'pg') {
      const { openDatabase } = await import('./sql/postgres.js');
      return await SQLStore.open(openDatabase(address, settings), isDryRun ? checkSchema : migrate);
    }
    const { openCopy, openDatabase } = await import('./sql/sqlite.js');
    return await SQLStore.open(await (isDryRun ? openCopy : openDatabase)(address, settings), migrate);
  } catch (error) {
    const problem = missingPackage(error, driver) ?? reasonOf(error);
    const cause = error instanceof StoreUnavailableError ? error.cause : error;
    throw new BatonError(`Cannot open the stored URLs in ${shown}: ${problem}`, { cause });
  }
}
