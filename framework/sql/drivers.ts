import type Libsql from 'libsql';
import type pg from 'pg';

/** A bundler takes an import with a `catch` as optional. A plain one would make every bundle need both drivers. */
function rethrow(error: unknown): never {
  throw error;
}

export const loadLibsql = async (): Promise<typeof Libsql> => (await import('libsql').catch(rethrow)).default;

export const loadPg = async (): Promise<typeof pg> => (await import('pg').catch(rethrow)).default;
