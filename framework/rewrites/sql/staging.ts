import { sql } from 'kysely';
import type { FileRow } from '../csv/cells.js';
import { atLine } from '../csv/line-error.js';
import { PathClashError } from '../errors.js';
import { showPath } from '../paths.js';
import { loopError, type Row, toRewrite } from '../row.js';
import { type Connection, type Database, first } from './database.js';
import { findAnyLoop } from './loops.js';

const SAME_ENTITY = sql`staged.type is not distinct from other.type and staged.id is not distinct from other.id`;
const SAME_ROW = sql`staged.target = other.target and staged.suffix = other.suffix
  and staged.redirect is not distinct from other.redirect and ${SAME_ENTITY}`;

type Pair = Row & { line: number; earlier: number };

/**
 * The rows of an import, in a temporary table. The database compares them, so that memory does not grow
 * with the file, and only `merge` needs the write lock, so that a slow upload holds nobody up.
 */
export class Staging {
  readonly #database: Database;
  readonly #db: Connection;

  constructor(database: Database, db: Connection) {
    this.#database = database;
    this.#db = db;
  }

  async create(): Promise<void> {
    const { text } = this.#database;
    await sql`create temp table baton_staged (line integer primary key, scope ${text}, path ${text},
      target ${text}, suffix ${text}, redirect integer, type ${text}, id ${text}, hop ${text})`.execute(
      this.#db,
    );
  }

  async add(rows: FileRow[]): Promise<void> {
    const items = rows.map(({ line, hop, row }) => {
      return [line, row.scope, row.path, row.target, row.suffix, row.redirect, row.type, row.id, hop];
    });
    await sql`insert into baton_staged
      select cast(value ->> 0 as integer), value ->> 1, value ->> 2, value ->> 3, value ->> 4,
        cast(value ->> 5 as integer), value ->> 6, value ->> 7, value ->> 8
      from ${this.#database.items(items)}`.execute(this.#db);
  }

  /** Drops rows that repeat an earlier one, and refuses rows that contradict one. */
  async check(): Promise<void> {
    const db = this.#db;
    await sql`create index baton_staged_path on baton_staged (scope, path)`.execute(db);
    await this.#database.analyze(db, 'baton_staged');
    const repeats = sql`(select scope, path, min(line) as line from baton_staged
        group by scope, path having count(*) > 1) repeated
      join baton_staged other on other.line = repeated.line
      join baton_staged staged on staged.scope = repeated.scope and staged.path = repeated.path
      where staged.line > other.line`;
    const twice = await first(
      db,
      sql<Pair>`select staged.*, other.line as earlier from ${repeats} and not (${SAME_ROW})
        order by staged.line limit 1`,
    );
    if (twice) {
      const problem = `the path "${showPath(twice.path)}" is also on line ${twice.earlier}, with other values.`;
      throw atLine(twice.line, `${problem} Keep one of them.`);
    }
    await sql`delete from baton_staged where line in (select staged.line from ${repeats})`.execute(db);

    const torn = await first(
      db,
      sql<Pair>`select type, id, max(line) as line, min(line) as earlier from baton_staged
        where type is not null and redirect is null group by type, id, scope having count(*) > 1
        order by 3 limit 1`,
    );
    if (torn) {
      const problem = `${String(torn.type)} ${String(torn.id)} already has a path on line ${torn.earlier}.`;
      throw atLine(torn.line, `${problem} Make one of the two a redirect.`);
    }
  }

  /** Writes the rows, as `setPath` and `set` would one by one. Runs under the write lock. */
  async merge(): Promise<{ rows: number; added: number; changed: number }> {
    const db = this.#db;
    const samePath = sql`baton_rewrites other on other.scope = staged.scope and other.path = staged.path`;
    const holder = await first(
      db,
      sql<Row & { line: number }>`select staged.line, other.* from baton_staged staged join ${samePath}
        where not (${SAME_ENTITY}) order by staged.line limit 1`,
    );
    if (holder) throw atLine(holder.line, new PathClashError(toRewrite(holder)));

    const counts = await first(
      db,
      sql<Record<'total' | 'known' | 'same', number | string>>`select count(*) as total,
        count(other.path) as known, count(case when ${SAME_ROW} then 1 end) as same
        from baton_staged staged left join ${samePath}`,
    );
    await this.#moveEntities();
    await sql`insert into baton_rewrites as other
      select scope, path, target, suffix, redirect, type, id from baton_staged where true order by scope, path
      on conflict (scope, path) do update
      set target = excluded.target, suffix = excluded.suffix, redirect = excluded.redirect
      where other.target <> excluded.target or other.suffix <> excluded.suffix
        or other.redirect is distinct from excluded.redirect`.execute(db);
    await this.#database.analyze(db, 'baton_rewrites');
    await this.#refuseLoops();
    await this.#shortenHistory();

    const [rows, known, same] = [Number(counts?.total), Number(counts?.known), Number(counts?.same)];
    return { rows, added: rows - known, changed: known - same };
  }

  async drop(): Promise<void> {
    await sql`drop table if exists baton_staged`.execute(this.#db);
  }

  /** Where the file gives an entity a new path, its stored one becomes a 301, and what led there follows. */
  async #moveEntities(): Promise<void> {
    const db = this.#db;
    await sql`create temp table baton_moves as
      select staged.scope, other.path as source, staged.path as destination
      from baton_staged staged cross join baton_rewrites other
      where other.type = staged.type and other.id = staged.id and other.scope = staged.scope
        and other.redirect is null and staged.redirect is null and other.path <> staged.path`.execute(db);
    await this.#database.analyze(db, 'baton_moves');
    await sql`update baton_rewrites as stored set target = move.destination from baton_moves move
      where stored.scope = move.scope and stored.target = move.source`.execute(db);
    await sql`update baton_rewrites as stored set target = move.destination, suffix = '', redirect = 301
      from baton_moves move where stored.scope = move.scope and stored.path = move.source`.execute(db);
    await sql`drop table baton_moves`.execute(db);
  }

  /** A file may give an entity's history as a chain. Each link becomes one step to the current path. */
  async #shortenHistory(): Promise<void> {
    await sql`update baton_rewrites as stored set target = chained.destination
      from (select staged.scope, staged.path, latest.path as destination
        from baton_staged staged cross join baton_rewrites other cross join baton_rewrites latest
        where staged.type is not null and staged.redirect is not null
          and other.scope = staged.scope and other.path = staged.target and other.redirect is not null
          and ${SAME_ENTITY} and latest.type = staged.type and latest.id = staged.id
          and latest.scope = staged.scope and latest.redirect is null) chained
      where stored.scope = chained.scope and stored.path = chained.path`.execute(this.#db);
  }

  async #refuseLoops(): Promise<void> {
    const db = this.#db;
    const edges = sql`select near.scope, near.path, near.target from baton_rewrites near
        join baton_rewrites far on far.scope = near.scope and far.path = near.target
      union all select scope, path, hop from baton_staged where hop is not null`;
    const loop = await findAnyLoop(this.#database, db, edges);
    if (!loop) return;
    const closing = await first(
      db,
      sql<{ line: number | null }>`select max(line) as line from baton_staged where scope = ${loop.scope}
        and path in (select value ->> 0 from ${this.#database.items(loop.hops.map((hop) => [hop]))})`,
    );
    throw closing?.line ? atLine(closing.line, loopError(loop.hops)) : loopError(loop.hops);
  }
}
