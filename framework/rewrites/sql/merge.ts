// From an import's staged rows to the table. It runs under the write lock, and leaves the commit to its caller.
import { type RawBuilder, sql } from 'kysely';
import { PathClashError } from '../errors.js';
import type { Report } from '../lists/report.js';
import { loopError, type Row, toRewrite } from '../row.js';
import { type Connection, type Database, first } from './database.js';
import { findLoopFrom, findLoops, type Loop } from './loops.js';
import { SAME_ENTITY, SAME_ROW, type Staged, type Staging } from './staging.js';

const SAME_PATH = sql`baton_rewrites other on other.scope = staged.scope and other.path = staged.path`;

type Counts = Record<'rows' | 'added' | 'changed', number>;

/** Writes the rows, as `setPath` and `set` would one by one. One that they would refuse is reported and left out. */
export async function merge(
  database: Database,
  db: Connection,
  staging: Staging,
  report: Report,
): Promise<Counts> {
  await staging.meetStoredSpellings();
  const { rows: clashes } = await sql<Staged>`select staged.place, staged.line, other.*
    from baton_staged_rows staged join ${SAME_PATH} where not (${SAME_ENTITY}) order by staged.place`.execute(
    db,
  );
  for (const clash of clashes) report.refuse(clash.line, new PathClashError(toRewrite(clash)));
  await staging.removeLines(report.problems);

  await sql`savepoint baton_merge`.execute(db);
  for (;;) {
    const counts = await write(database, db);
    const loops = await loopsIn(database, db);
    if (loops.length === 0) {
      await shortenHistory(db);
      return counts;
    }
    for (const { scope, hops } of loops) {
      const row = await first(
        db,
        sql<Staged>`select staged.* from ${database.items(hops.map((hop) => [hop]))}
        cross join baton_staged_rows staged where staged.scope = ${scope} and staged.path = item.value ->> 0
        order by staged.place desc limit 1`,
      );
      if (!row) throw loopError(hops);
      report.refuse(row.line, loopError(hops));
    }
    await sql`rollback to savepoint baton_merge`.execute(db);
    await staging.removeLines(report.problems);
    await sql`savepoint baton_merge`.execute(db);
  }
}

async function write(database: Database, db: Connection): Promise<Counts> {
  const counts = await first(
    db,
    sql<Record<'total' | 'known' | 'same', number | string>>`select count(*) as total,
      count(other.path) as known, count(case when ${SAME_ROW} then 1 end) as same
      from baton_staged_rows staged left join ${SAME_PATH}`,
  );
  await moveEntities(database, db);
  await sql`insert into baton_rewrites as other (scope, path, target, suffix, redirect, type, id, folded)
    select scope, path, target, suffix, redirect, type, id, folded from baton_staged_rows where true order by scope, path
    on conflict (scope, path) do update
    set target = excluded.target, suffix = excluded.suffix, redirect = excluded.redirect
    where other.target <> excluded.target or other.suffix <> excluded.suffix
      or other.redirect is distinct from excluded.redirect`.execute(db);
  await database.analyze(db, 'baton_rewrites');
  const [rows, known, same] = [Number(counts?.total), Number(counts?.known), Number(counts?.same)];
  return { rows, added: rows - known, changed: known - same };
}

/** Where the file gives an entity a new path, its stored one becomes a 301, and what led there follows. */
async function moveEntities(database: Database, db: Connection): Promise<void> {
  await sql`create temp table baton_moves as
    select staged.scope, other.path as source, staged.path as destination
    from baton_staged_rows staged cross join baton_rewrites other
    where other.type = staged.type and other.id = staged.id and other.scope = staged.scope
      and other.redirect is null and staged.redirect is null and other.path <> staged.path`.execute(db);
  await database.analyze(db, 'baton_moves');
  await sql`update baton_rewrites as stored set target = move.destination from baton_moves move
    where stored.scope = move.scope and stored.target = move.source`.execute(db);
  await sql`update baton_rewrites as stored set target = move.destination, suffix = '', redirect = 301
    from baton_moves move where stored.scope = move.scope and stored.path = move.source`.execute(db);
  await sql`drop table baton_moves`.execute(db);
}

/** A file may give an entity's history as a chain. Each link becomes one step to the current path. */
async function shortenHistory(db: Connection): Promise<void> {
  await sql`update baton_rewrites as stored set target = chained.destination
    from (select staged.scope, staged.path, latest.path as destination
      from baton_staged_rows staged cross join baton_rewrites other cross join baton_rewrites latest
      where staged.type is not null and staged.redirect is not null
        and other.scope = staged.scope and other.path = staged.target and other.redirect is not null
        and ${SAME_ENTITY} and latest.type = staged.type and latest.id = staged.id
        and latest.scope = staged.scope and latest.redirect is null) chained
    where stored.scope = chained.scope and stored.path = chained.path`.execute(db);
}

async function loopsIn(database: Database, db: Connection): Promise<Loop[]> {
  const edges = sql`select near.scope, near.path, near.target from baton_rewrites near
      join baton_rewrites far on far.scope = near.scope and far.path = near.target
    union all select scope, path, hop from baton_staged_rows where hop is not null`;
  const loops = await findLoops(database, db, edges);
  if (loops.length > 0) return loops;

  // Prefixes and queries are followed one by one, and so only those to which some redirect leads.
  const leadingThere = (target: RawBuilder<unknown>): RawBuilder<unknown> =>
    sql`(select 1 from baton_rewrites other ${database.using('target')}
      where other.scope = staged.scope and other.redirect is not null and ${target} order by other.target limit 1) = 1`;
  const { rows } = await sql<Row>`select staged.* from baton_staged_rows staged
    where staged.base is not null and staged.redirect <> 410 and (
      staged.path = '#' or ${leadingThere(sql`other.target = staged.base`)} or (staged.path like '%#%'
        and ${leadingThere(sql`other.target between staged.base || '/' and staged.base || '0'`)}))`.execute(
    db,
  );
  for (const row of rows) {
    const hops = await findLoopFrom(database, db, row);
    if (hops) loops.push({ scope: row.scope, hops });
  }
  return loops;
}
