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
    const { openDatabase } = await (driver === 'pg'
      ? import('./sql/postgres.js')
      : import('./sql/sqlite.js'));
    const { SQLStore } = await import('./sql/sql-store.js');
    return await SQLStore.open(openDatabase(address, { timeout, onQuery }));
  } catch (error) {
    const problem = missingPackage(error, driver) ?? reasonOf(error);
    const cause = error instanceof StoreUnavailableError ? error.cause : error;
    throw new BatonError(`Cannot open the stored URLs in ${shown}: ${problem}`, { cause });
  }
}
