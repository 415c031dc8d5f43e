import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { rowsOf, type Connection } from './database.js';

/**
 * Reads the `?schema=shop` of a URL that was written for Prisma, which `pg` ignores. The schema goes first on the
 * search path, so that triggers find the same tables as they do for the app.
 */
export function readSchemaParameter(address: string): { address: string; home: string | null } {
  const [base = '', query = ''] = address.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const home = parameters.get('schema');
  if (!home) return { address, home: null };
  parameters.delete('schema');
  // A pooler refuses start-up options, and the usual search path has `public` already.
  if (home !== 'public') {
    const path = `"${home.replaceAll('"', '""')}",public`.replace(/[\\\s]/g, '\\$&');
    parameters.set('options', `${parameters.get('options') ?? ''} -csearch_path=${path}`.trim());
  }
  return { address: `${base}?${parameters.toString().replaceAll('+', '%20')}`, home };
}

/** The schema that `withSchema()` gave to an instance, or null. */
export function homeSchemaOf(db: Connection): string | null {
  const [, quoted] = /from "((?:[^"]|"")+)"\."/.exec(db.selectFrom('t').selectAll().compile().sql) ?? [];
  return quoted?.replaceAll('""', '"') ?? null;
}

export async function checkHomeSchema(db: Connection, home: string): Promise<void> {
  const found = await rowsOf(
    db,
    sql`select 1 from pg_namespace where nspname = ${home} and has_schema_privilege(oid, 'usage')`,
  );
  if (found.length === 0) throw new BatonError(`it has no schema "${home}" that this account may use.`);
}
