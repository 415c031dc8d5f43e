// Each of these runs under the write lock, and leaves the rollback to its caller.
import { sql } from 'kysely';
import { invalid, InvalidRewriteError, PathClashError } from '../errors.js';
import { below, pathKey, showPath, SPLAT } from '../paths.js';
import { type EntityKey, loopError, type Row, toRewrite, withFolded } from '../row.js';
import { keyOf, prefixKey, slashKey, sourceOf } from '../source.js';
import type { Connection, Database } from './database.js';
import { findLoop, findLoopFrom } from './loops.js';
import { currentRows, rowAt, rowNamed, startingWith } from './reads.js';

/** Stores a row. If it is an entity's current path, the entity moves there. */
export async function putRow(db: Connection, row: Row): Promise<void> {
  const { scope, path, target, suffix, redirect, type, id } = row;
  const holder = await rowAt(db, scope, path);
  if (holder && (holder.type !== type || holder.id !== id)) throw new PathClashError(toRewrite(holder));
  if (type !== null && id !== null && redirect === null)
    await leaveEarlierPaths(db, { scope, type, id }, path);
  await db
    .insertInto('baton_rewrites')
    .values(withFolded(row))
    .onConflict((clash) => clash.columns(['scope', 'path']).doUpdateSet({ target, suffix, redirect }))
    .execute();

  // Every changed row now starts or ends at `path`, so any new loop passes through it.
  const loop = await findLoop(path, async (hop) =>
    hop === path ? target : (await rowAt(db, scope, hop))?.target,
  );
  if (loop) throw loopError(loop);
}

/** Stores a row that belongs to no entity. */
export async function setRow(database: Database, db: Connection, row: Row): Promise<void> {
  await putRow(db, row);
  // It is for both spellings of its path.
  await removeKey(db, row.scope, slashKey(row.path));
  const loop = await findLoopFrom(database, db, row);
  if (loop) throw loopError(loop);
}

/** Moves an entity and the pages below it. A prefix at its old path redirects whatever else was below it. */
export async function moveTree(
  database: Database,
  db: Connection,
  row: Row,
  owner: EntityKey,
): Promise<void> {
  const { scope, path: to } = row;
  const [{ path: from } = row] = await currentRows(database, db, [owner]);
  if (from === to) return putRow(db, row);
  if (from === '')
    throw invalid('bad-path', 'every path is below the home page, so it cannot take its descendants along.');
  const pages = await db
    .selectFrom('baton_rewrites')
    .selectAll()
    .where('scope', '=', scope)
    .where(startingWith(`${from}/`))
    .where('redirect', 'is', null)
    .orderBy('path')
    .execute();
  await putRow(db, row);

  for (const page of pages) {
    const { base, ...kind } = sourceOf(page.path);
    const moved = pathKey(below(to, base.slice(from.length + 1)));
    const path = keyOf({ ...kind, base: moved });
    const holder = await rowAt(db, scope, path);
    // A row of no entity would replace another such row unnoticed.
    if (holder?.type === null) throw new PathClashError(toRewrite(holder));
    if (page.type === null) await removeKey(db, scope, page.path);
    await putRow(db, { ...page, path });
  }

  const [before, after] = [below(from, SPLAT), below(to, SPLAT)];
  const { rows: prefixes } = await sql<Row>`select * from baton_rewrites ${database.using('target')}
    where scope = ${scope} and target = ${before} and path like '%#' and redirect is not null`.execute(db);
  for (const prefix of prefixes) {
    if (prefix.path === prefixKey(to)) await removeKey(db, scope, prefix.path);
    else await putRow(db, { ...prefix, target: after });
  }
  await putRow(db, { ...row, path: prefixKey(from), target: after, suffix: '', redirect: 301 });
}

/** Turns the entity's current row into a 301, and points all that led to any of its paths at `path`. */
async function leaveEarlierPaths(
  db: Connection,
  { scope, type, id }: EntityKey,
  path: string,
): Promise<void> {
  const earlier = db
    .selectFrom('baton_rewrites')
    .select('path')
    .where((where) => where.and({ type, id, scope }))
    .where('path', '!=', path);
  await db
    .updateTable('baton_rewrites')
    .set({ target: path, suffix: '', redirect: 301 })
    .where((where) => where.and({ type, id, scope }))
    .where('redirect', 'is', null)
    .execute();
  await db
    .updateTable('baton_rewrites')
    .set({ target: path })
    .where('scope', '=', scope)
    .where('target', 'in', earlier)
    .execute();
}

export async function removeRow(db: Connection, scope: string, written: string): Promise<boolean> {
  const row = await rowNamed(db, scope, written);
  if (!row) return false;
  const { path } = row;
  if (row.type !== null && row.redirect === null) {
    throw new InvalidRewriteError(
      `"${showPath(path)}" is the current path of ${row.type} ${String(row.id)}. ` +
        'Move it with setPath(), or remove all its paths with removeEntity().',
    );
  }
  await removeKey(db, scope, path);
  return true;
}

async function removeKey(db: Connection, scope: string, path: string): Promise<void> {
  await db
    .deleteFrom('baton_rewrites')
    .where((where) => where.and({ scope, path }))
    .execute();
}
