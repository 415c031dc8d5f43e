// A permalink is an entity's row in a scope of its own. It leads nowhere, so its target is the root,
// and the query there records the slug before numbering: `top-10` may be "Top 10" or the eleventh "Top".
import { sql } from 'kysely';
import type { Row } from '../row.js';
import { foldedKey } from '../source.js';
import type { Slug, SlugSeries } from '../store.js';
import type { Connection, Database } from './database.js';
import { currentRows } from './reads.js';
import { putRow } from './writes.js';

const MAX_TAKEN = 100;

export async function slugsOf(
  database: Database,
  db: Connection,
  series: SlugSeries,
  ids: string[],
): Promise<Map<string, Slug>> {
  const entities = ids.map((id) => ({ ...series, id }));
  const slugs = new Map<string, Slug>();
  for (const row of await currentRows(database, db, entities)) {
    if (!row?.id) continue;
    slugs.set(row.id, { path: row.path, base: new URLSearchParams(row.suffix).get('slug') ?? row.path });
  }
  return slugs;
}

/** Runs under the write lock. New slugs take three statements in all; each rename takes a few more. */
export async function claimSlugs(
  database: Database,
  db: Connection,
  series: SlugSeries,
  bases: Map<string, string>,
  isTaken: (slug: string) => boolean,
): Promise<Map<string, string>> {
  const current = await slugsOf(database, db, series, [...bases.keys()]);
  const owners = await ownersNear(database, db, series.scope, [...new Set(bases.values())]);
  const claimed = new Map<string, string>();
  const fresh: (string | null)[][] = [];

  for (const [id, base] of bases) {
    const slug = current.get(id);
    if (slug?.base === base && !isTaken(slug.path)) {
      claimed.set(id, slug.path);
      continue;
    }
    let path = base;
    // Where rules take every number, no slug would do, and making a link says which rule is in the way.
    const isFree = (number: number): boolean =>
      (!owners.has(path) || owners.get(path) === id) && (number > owners.size + MAX_TAKEN || !isTaken(path));
    for (let number = 1; !isFree(number); number++) path = `${base}-${number}`;
    const suffix = `?${new URLSearchParams({ slug: base }).toString()}`;
    if (slug || owners.has(path))
      await putRow(db, { ...series, id, path, target: '', suffix, redirect: null });
    else fresh.push([path, suffix, id, foldedKey(path)]);
    owners.set(path, id);
    claimed.set(id, path);
  }

  await sql`insert into baton_rewrites (scope, path, target, suffix, type, id, folded)
    select ${series.scope}, item.value ->> 0, '', item.value ->> 1, ${series.type}, item.value ->> 2, item.value ->> 3
    from ${database.items(fresh)}`.execute(db);
  return claimed;
}

/** The owner of each stored path that is one of `bases`, or one of them with a number. */
async function ownersNear(
  database: Database,
  db: Connection,
  scope: string,
  bases: string[],
): Promise<Map<string, string | null>> {
  const ranges = bases.flatMap((base) => [
    [base, base],
    [`${base}-1`, `${base}-:`],
  ]);
  const { rows } = await sql<Pick<Row, 'path' | 'id'>>`
    select stored.path, stored.id from ${database.items(ranges)} cross join baton_rewrites stored
    where stored.scope = ${scope} and stored.path between item.value ->> 0 and item.value ->> 1`.execute(db);
  return new Map(rows.map((row) => [row.path, row.id]));
}
