import { fileURLToPath } from 'node:url';
import { BatonError, describe } from '../errors/baton-error.js';
import { codeOf, reasonOf, StoreUnavailableError } from './errors.js';
import { checkKeys } from './row.js';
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
  checkKeys('openRewriteStore()', options, ['timeout', 'onQuery']);
  const { timeout = 5000, onQuery } = options;
  if (!Number.isInteger(timeout) || timeout < 1) {
    throw new BatonError(`timeout is a whole number of milliseconds, not ${describe(timeout)}.`);
  }
  const { driver, address, shown } = locate(location instanceof URL ? location.href : location);
  try {
    const { openDatabase } = await (driver === 'pg'
      ? import('./sql/postgres.js')
      : import('./sql/sqlite.js'));
    const { SQLStore } = await import('./sql/sql-store.js');
    return await SQLStore.open(openDatabase(address, { timeout, onQuery }));
  } catch (error) {
    const missing = codeOf(error) === 'ERR_MODULE_NOT_FOUND' && /'(kysely|libsql|pg)'/.exec(reasonOf(error));
    const problem = missing
      ? `the package ${missing[0]} is not installed. Run: npm install kysely@0.28 ${driver}`
      : reasonOf(error);
    const cause = error instanceof StoreUnavailableError ? error.cause : error;
    throw new BatonError(`Cannot open the stored URLs in ${shown}: ${problem}`, { cause });
  }
}

/** `shown` is for messages, and has no password. */
function locate(location: unknown): { driver: 'pg' | 'libsql'; address: string; shown: string } {
  const forms = 'Give "file:urls.db", ":memory:" or "postgres://user@host/database".';
  if (typeof location !== 'string' || /^(file:)?$/.test(location.trim())) {
    throw new BatonError(`openRewriteStore() needs a location, not ${describe(location)}. ${forms}`);
  }
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(location)?.[1]?.toLowerCase() ?? 'file';
  if (scheme === 'postgres' || scheme === 'postgresql') {
    const url = URL.parse(location);
    const plain = url !== null && !`${url.pathname}${url.search}${url.hash}`.includes('@');
    return {
      driver: 'pg',
      address: location,
      shown: plain ? `postgres://${url.host}${url.pathname}` : 'PostgreSQL',
    };
  }
  if (scheme !== 'file')
    throw new BatonError(`Stored URLs cannot be kept at a "${scheme}:" address. ${forms}`);
  const address = /^file:\/\/\//i.test(location)
    ? fileURLToPath(location)
    : location.replace(/^file:(\/\/)?/i, '');
  return { driver: 'libsql', address, shown: address };
}
