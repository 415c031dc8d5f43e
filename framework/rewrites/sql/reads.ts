import { type Expression, type RawBuilder, sql, type SqlBool } from 'kysely';
import { BatonError, describe } from '../../errors/baton-error.js';
import { InvalidRewriteError } from '../errors.js';
import { below, pathKey } from '../paths.js';
import { type EntityKey, nameOf, type Row, statusOf, requireString } from '../row.js';
import { keyOf, parseSource, slashKey, type Source } from '../source.js';
import type { RewriteFilter } from '../store.js';
import type { Connection, Database } from './database.js';

export const FILTER_KEYS = ['scope', 'type', 'id', 'prefix', 'redirect'];

type Position = Pick<Row, 'scope' | 'path'>;

export async function rowAt(db: Connection, scope: string, path: string): Promise<Row | undefined> {
  const query = sql<Row>`select * from baton_rewrites where scope = ${scope} and path = ${path}`;
  return (await query.execute(db)).rows[0];
}

/** The row that a user means by `written`. `a/*` is a prefix, or else a path whose last segment is a star. */
export async function rowNamed(db: Connection, scope: string, written: string): Promise<Row | undefined> {
  let source: Source;
  try {
    source = parseSource(written);
  } catch (error) {
    if (error instanceof InvalidRewriteError) return undefined;
    throw error;
  }
  const withSlash = /^[^?]*[^/?]\/(\?|$)/.test(written) && (await rowAt(db, scope, slashKey(keyOf(source))));
  const row = withSlash || (await rowAt(db, scope, keyOf(source)));
  if (row || !source.isPrefix) return row;
  return rowAt(db, scope, keyOf({ ...source, base: below(source.base, '*'), isPrefix: false }));
}

/** The current row of each entity, in the order asked, from one query. */
export async function currentRows(
  database: Database,
  db: Connection,
  entities: EntityKey[],
): Promise<(Row | undefined)[]> {
  // SQLite keeps the order of a cross join, and so looks each item up in the index.
  const { rows } = await sql<Row & { place: number }>`
    select cast(item.value ->> 0 as integer) as place, stored.*
    from ${database.items(entities.map(({ type, id, scope }, place) => [place, type, id, scope]))}
    cross join baton_rewrites stored
    where stored.type = item.value ->> 1 and stored.id = item.value ->> 2 and stored.scope = item.value ->> 3
      and stored.redirect is null`.execute(db);
  const byPlace = new Map(rows.map((row) => [row.place, row]));
  return entities.map((_, place) => byPlace.get(place));
}

/** A filter as an SQL condition. */
export function matching(filter: RewriteFilter): Expression<SqlBool> {
  const conditions = [sql`1 = 1`];
  for (const key of ['scope', 'type', 'id'] as const) {
    if (filter[key] !== undefined) conditions.push(sql`${sql.ref(key)} = ${nameOf(key, filter[key])}`);
  }
  if (filter.redirect !== undefined) {
    const status = statusOf(filter.redirect);
    conditions.push(status === null ? sql`redirect is null` : sql`redirect = ${status}`);
  }
  if (filter.prefix !== undefined) {
    const key = pathKey(requireString('prefix', filter.prefix), 'prefix');
    const prefix = key !== '' && filter.prefix.endsWith('/') ? `${key}/` : key;
    conditions.push(startingWith(prefix));
  }
  return sql`${sql.join(conditions, sql` and `)}`;
}

export const startingWith = (text: string): RawBuilder<SqlBool> =>
  sql`path >= ${text} and path < ${`${text}\u{10ffff}`}`;

/** Pages by key, so that a late page costs no more than the first. */
export function rowsAfter(
  db: Connection,
  filter: RewriteFilter,
  after: Position | undefined,
  limit: number,
): Promise<Row[]> {
  let query = db.selectFrom('baton_rewrites').selectAll().where(matching(filter));
  if (after && filter.scope !== undefined) query = query.where('path', '>', after.path);
  else if (after) query = query.where(sql<SqlBool>`(scope, path) > (${after.scope}, ${after.path})`);
  return query.orderBy('scope').orderBy('path').limit(limit).execute();
}

export function toCursor({ scope, path }: Position): string {
  return Buffer.from(`${scope}\n${path}`).toString('base64url');
}

export function fromCursor(cursor: string): Position {
  const text = Buffer.from(requireString('cursor', cursor), 'base64url').toString();
  const [, scope, path] = /^(\P{Cc}*)\n(\P{Cc}*)$/u.exec(text) ?? [];
  if (scope !== undefined && path !== undefined) return { scope, path };
  throw new BatonError(`"after" takes the "next" of an earlier page, not ${describe(cursor)}.`);
}
