// Each of these runs under the write lock, and leaves the rollback to its caller.
import { InvalidRewriteError, PathClashError } from '../errors.js';
import { showPath } from '../paths.js';
import { type EntityKey, loopError, type Row, toRewrite } from '../row.js';
import type { Connection } from './database.js';
import { findLoop } from './loops.js';
import { rowAt } from './reads.js';

/** Stores a row. If it is an entity's, the entity moves there. */
export async function putRow(db: Connection, row: Row): Promise<void> {
  const { scope, path, target, suffix, redirect, type, id } = row;
  const holder = await rowAt(db, scope, path);
  if (holder && (holder.type !== type || holder.id !== id)) throw new PathClashError(toRewrite(holder));
  if (type !== null && id !== null) await leaveEarlierPaths(db, { scope, type, id }, path);
  await db
    .insertInto('baton_rewrites')
    .values(row)
    .onConflict((clash) => clash.columns(['scope', 'path']).doUpdateSet({ target, suffix, redirect }))
    .execute();

  // Every changed row now starts or ends at `path`, so any new loop passes through it.
  const loop = await findLoop(path, async (hop) =>
    hop === path ? target : (await rowAt(db, scope, hop))?.target,
  );
  if (loop) throw loopError(loop);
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

export async function removeRow(db: Connection, scope: string, path: string): Promise<boolean> {
  const row = await rowAt(db, scope, path);
  if (!row) return false;
  if (row.type !== null && row.redirect === null) {
    throw new InvalidRewriteError(
      `"${showPath(path)}" is the current path of ${row.type} ${String(row.id)}. ` +
        'Move it with setPath(), or remove all its paths with removeEntity().',
    );
  }
  await db
    .deleteFrom('baton_rewrites')
    .where((where) => where.and({ scope, path }))
    .execute();
  return true;
}
