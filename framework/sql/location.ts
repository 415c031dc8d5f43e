import { fileURLToPath } from 'node:url';
import { BatonError, describe } from '../errors/baton-error.js';

/** Where a database is, and the package that opens it. */
export interface Location {
  driver: 'pg' | 'libsql';
  /** A file's name, `:memory:`, or a connection string. */
  address: string;
  /** For messages. It has no password. */
  shown: string;
}

/** Reads `file:site.db`, a bare file name, `:memory:` or `postgres://…`. `caller` names the asker in errors. */
export function locate(given: unknown, caller: string): Location {
  const location = given instanceof URL ? given.href : given;
  const forms = 'Give "file:name.db", ":memory:" or "postgres://user@host/database".';
  if (typeof location !== 'string' || /^(file:)?$/.test(location.trim())) {
    throw new BatonError(`${caller} needs a location, not ${describe(location)}. ${forms}`);
  }
  const scheme = /^([a-z][a-z\d+.-]+):/i.exec(location)?.[1]?.toLowerCase() ?? 'file';
  if (scheme === 'postgres' || scheme === 'postgresql') {
    const url = URL.parse(location);
    const plain = url !== null && !`${url.pathname}${url.search}${url.hash}`.includes('@');
    const shown = plain ? `postgres://${url.host}${url.pathname}` : 'PostgreSQL';
    return { driver: 'pg', address: location, shown };
  }
  if (scheme !== 'file') throw new BatonError(`${caller} cannot open a "${scheme}:" address. ${forms}`);
  const address = /^file:\/\/\//i.test(location)
    ? fileURLToPath(location)
    : location.replace(/^file:(\/\/)?/i, '');
  return { driver: 'libsql', address, shown: address };
}

/** What to install, if `error` says that Kysely or a driver could not be imported. Otherwise null. */
export function missingPackage(error: unknown, driver: Location['driver']): string | null {
  const isMissing =
    error instanceof Error && 'code' in error && /^(ERR_)?MODULE_NOT_FOUND$/.test(String(error.code));
  const name = isMissing ? /'(kysely|libsql|pg)'/.exec(error.message)?.[0] : undefined;
  return name ? `the package ${name} is not installed. Run: npm install kysely@0.28 ${driver}` : null;
}
