import { parse } from 'node:path';
import type { Kysely } from 'kysely';
import { BatonError } from '../errors/baton-error.js';
import { locate, missingPackage, type Location } from '../sql/location.js';
import type { Connection } from './database/database.js';
import { checkAdminOptions } from './model/check-options.js';
import { findExposures } from './model/exposure.js';
import { labelOf } from './model/names.js';
import { describeSecrets } from './model/secrets.js';
import type { AdminOptions } from './options.js';
import type { AdminClass } from './pages/admin-root.js';

const TIMEOUT_MS = 15_000;
const SSL_HINT =
  '. Unlike psql, "pg" verifies the certificate under sslmode=require. To skip that, add uselibpqcompat=true to the URL.';

/**
 * A back office for a database: a list and a form for each of its tables. The schema is read once, now.
 *
 * @param database `file:shop.db` for SQLite, `postgres://…` for PostgreSQL, or a Kysely instance for either.
 * @example
 * const office = await admin('file:shop.db', { guard: 'STAFF' });
 * new Director({ rules: { office }, secret, permissions, strict: true });
 */
export async function admin<Tables>(
  database: string | URL | Kysely<Tables>,
  options: AdminOptions,
): Promise<AdminClass> {
  checkAdminOptions(options);
  const location = 'withoutPlugins' in Object(database) ? null : locate(database, 'admin()');
  const opening = <T>(work: Promise<T>): Promise<T> =>
    work.catch((cause: unknown) => {
      const { message, code } = cause as NodeJS.ErrnoException;
      const reason = missingPackage(cause, location?.driver ?? 'libsql') ?? (message || code);
      const hint =
        /certificate/.test(message) && location?.address.includes('sslmode=require') ? SSL_HINT : '';
      throw new BatonError(
        `admin() cannot open ${location?.shown ?? 'the database'}: ${String(reason)}${hint}`,
        {
          cause,
        },
      );
    });

  // Kysely is an optional peer, so what needs it is loaded here, where its absence can be explained.
  const { databaseOn, sourceAt, sourceIn } = await opening(import('./database/open.js'));
  const { adminRoot } = await import('./pages/admin-root.js');
  const { readContext } = await import('./model/read-context.js');
  const { timeout = TIMEOUT_MS, readonly = false } = options;
  const source = await opening(
    location
      ? sourceAt(location, readonly, timeout)
      : Promise.resolve(database as unknown as Connection).then(sourceIn),
  );
  const close = (): Promise<void> => source.pool.end();
  try {
    const opened = await opening(databaseOn(source, timeout));
    const { context, faults } = await readContext(
      opened,
      options.title ?? titleOf(location),
      options,
      opening,
    );
    const { tables } = context;
    const remarks = {
      warnings: [...faults, ...findExposures(tables)],
      notes: describeSecrets(tables.values()),
    };
    const root = adminRoot(context, remarks, close);
    for (const warning of remarks.warnings) console.warn(warning);
    return root;
  } catch (error) {
    await close();
    throw error;
  }
}

const titleOf = (location: Location | null): string =>
  location ? labelOf(parse(location.shown).name) : 'Admin';
