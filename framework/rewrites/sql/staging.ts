import { type RawBuilder, sql } from 'kysely';
import { invalid } from '../errors.js';
import type { RowEntry } from '../lists/entries.js';
import type { Report } from '../lists/report.js';
import { loopError, type Row } from '../row.js';
import { foldedKey, showSource, slashKey, sourceOf } from '../source.js';
import type { Connection, Database } from './database.js';

export const SAME_ENTITY = sql`staged.type is not distinct from other.type and staged.id is not distinct from other.id`;
export const SAME_ROW = sql`staged.target = other.target and staged.suffix = other.suffix
  and staged.redirect is not distinct from other.redirect and ${SAME_ENTITY}`;

/** Lists give `/a` to `/b`, and `/a/` to `/b/`. */
const AGREE = sql`rtrim(staged.target, '/') = rtrim(other.target, '/') and ltrim(staged.suffix, '/') = ltrim(other.suffix, '/')
  and staged.redirect is not distinct from other.redirect and ${SAME_ENTITY}`;

/** `place` counts the rows, for a line may give two. */
export type Staged = Row & { place: number; line: number };

/** What a row's format allows that others do not. */
type Leeway = 'slash-only' | 'ordered' | 'shared' | null;

/**
 * The rows of an import, in a temporary table. The database compares them, so that memory does not grow
 * with the file. None of this needs the write lock, so a slow upload holds nobody up.
 */
export class Staging {
  readonly #database: Database;
  readonly #db: Connection;
  readonly #report: Report;
  #count = 0;

  constructor(database: Database, db: Connection, report: Report) {
    this.#database = database;
    this.#db = db;
    this.#report = report;
  }

  async create(): Promise<void> {
    const { text, untilCommit } = this.#database;
    await sql`create temp table baton_staged_rows (place integer primary key, line integer, scope ${text}, path ${text},
      target ${text}, suffix ${text}, redirect integer, type ${text}, id ${text}, folded ${text},
      hop ${text}, base ${text}, leeway ${text}, slash_path ${text}, slash_folded ${text}) ${untilCommit}`.execute(
      this.#db,
    );
  }

  async add(entries: RowEntry[]): Promise<void> {
    const items = entries.map(({ directive, hop, isSlashOnly, hasSlash, row }) => {
      const { scope, path, target, suffix, redirect, type, id } = row;
      const leeway: Leeway = isSlashOnly
        ? 'slash-only'
        : directive.isOrdered && !directive.flags
          ? 'ordered'
          : directive.mayShareEntity
            ? 'shared'
            : null;
      const base = /[?#]/.test(path) ? sourceOf(path).base : null;
      return [
        ++this.#count,
        directive.line,
        scope,
        path,
        target,
        suffix,
        redirect,
        type,
        id,
        foldedKey(path),
        hop,
        base,
        leeway,
        hasSlash ? slashKey(path) : null,
        hasSlash ? foldedKey(slashKey(path)) : null,
      ];
    });
    await sql`insert into baton_staged_rows
      select cast(value ->> 0 as integer), cast(value ->> 1 as integer), value ->> 2, value ->> 3, value ->> 4,
        value ->> 5, cast(value ->> 6 as integer), value ->> 7, value ->> 8, value ->> 9, value ->> 10,
        value ->> 11, value ->> 12, value ->> 13, value ->> 14
      from ${this.#database.items(items)}`.execute(this.#db);
  }

  /** Drops each row that repeats or contradicts an earlier one, and reports those that contradict. */
  async check(): Promise<void> {
    await sql`create index baton_staged_rows_path on baton_staged_rows (scope, path)`.execute(this.#db);
    await this.#database.analyze(this.#db, 'baton_staged_rows');
    await this.#dropSlashOnly();
    await this.#keepBothSpellings();
    await this.#dropRepeats();
    await this.#settleEntities();
  }

  /**
   * Under the write lock. The stored rows may already tell the two spellings of a path apart: a row with a slash
   * then replaces the right one, and a row for both spellings replaces both.
   */
  async meetStoredSpellings(): Promise<void> {
    await this.#moveToSlashKey(sql`exists (select 1 from baton_rewrites other where other.scope = staged.scope
      and other.path in (staged.path, staged.slash_path) and staged.suffix like '% slash%'
      and (other.path = staged.slash_path or other.suffix like '% no-slash%'))`);
    await sql`delete from baton_rewrites where (scope, path) in (
      select other.scope, other.path from baton_staged_rows staged cross join baton_rewrites other
      where other.scope = staged.scope and other.path = staged.path || '/' and staged.suffix not like '% %slash%'
        and not exists (select 1 from baton_staged_rows own where own.scope = other.scope and own.path = other.path))`.execute(
      this.#db,
    );
  }

  /** Leaves out all rows of these lines, so that no line is stored in part. */
  async removeLines(lines: readonly { line: number }[]): Promise<void> {
    if (lines.length === 0) return;
    await sql`delete from baton_staged_rows where line in (
      select cast(value ->> 0 as integer) from ${this.#database.items(lines.map(({ line }) => [line]))})`.execute(
      this.#db,
    );
  }

  async #remove(rows: readonly { place: number }[]): Promise<void> {
    if (rows.length > 0)
      await sql`delete from baton_staged_rows where ${this.#isOneOf(rows)}`.execute(this.#db);
  }

  /** Where the table outlives its transaction. If this fails, the connection is gone and the table with it. */
  async drop(): Promise<void> {
    if (this.#database.keepsTemporaryTables)
      await sql`drop table if exists baton_staged_rows`.execute(this.#db).catch(() => undefined);
  }

  async #dropSlashOnly(): Promise<void> {
    const { rows } = await sql<Staged & { others: number | string }>`select staged.*,
        (select count(*) from baton_staged_rows other where other.scope = staged.scope and other.path = staged.path
          and other.leeway is distinct from 'slash-only') as others
      from baton_staged_rows staged where staged.leeway = 'slash-only'`.execute(this.#db);
    for (const { line, path, others } of rows) {
      if (Number(others) > 0) this.#report.warn('slash-only', line);
      else this.#report.refuse(line, loopError([path, path]));
    }
    await this.#remove(rows);
  }

  /** `/news` and `/news/` have one key. If they lead to different places, the second gets a key of its own. */
  #keepBothSpellings(): Promise<void> {
    return this
      .#moveToSlashKey(sql`exists (select 1 from baton_staged_rows other where other.scope = staged.scope
      and other.path = staged.path and other.slash_path is null and other.type is null and not (${AGREE}))`);
  }

  async #moveToSlashKey(condition: RawBuilder<unknown>): Promise<void> {
    await sql`update baton_staged_rows as staged set path = slash_path, folded = slash_folded,
        suffix = case when suffix like '% slash%' then suffix else suffix || ' slash' end
      where slash_path is not null and ${condition}`.execute(this.#db);
  }

  async #dropRepeats(): Promise<void> {
    const repeats = sql`(select scope, path, min(place) as place from baton_staged_rows
        group by scope, path having count(*) > 1) repeated
      join baton_staged_rows other on other.place = repeated.place
      join baton_staged_rows staged on staged.scope = repeated.scope and staged.path = repeated.path
      where staged.place > other.place`;
    const { rows } = await sql<Staged & { earlier: number; leeway: Leeway }>`
      select staged.*, other.line as earlier from ${repeats} and not (${AGREE})`.execute(this.#db);
    for (const { line, path, earlier, leeway } of rows) {
      const problem = `the path "${showSource(path)}" is also on line ${earlier}, with other values. Keep one of them.`;
      if (leeway === 'ordered') this.#report.warn('never-reached', line);
      else this.#report.refuse(line, invalid('duplicate', problem));
    }
    await sql`delete from baton_staged_rows where place in (select staged.place from ${repeats})`.execute(
      this.#db,
    );
  }

  /** Leaves each entity one current path. Of Magento's several, that is the one with no category in its target. */
  async #settleEntities(): Promise<void> {
    const { rows } = await sql<
      Pick<Staged, 'place' | 'line' | 'type' | 'id'> & { earlier: number; leeway: Leeway }
    >`
      select * from (
        select staged.place, staged.line, staged.type, staged.id, staged.leeway, first_value(staged.line) over (
          partition by staged.type, staged.id, staged.scope
          order by case when staged.leeway = 'shared' then length(staged.target) else 0 end, staged.place) as earlier
        from baton_staged_rows staged
        where staged.redirect is null and (staged.type, staged.id, staged.scope) in (
          select type, id, scope from baton_staged_rows where type is not null and redirect is null
          group by type, id, scope having count(*) > 1)) ranked
      where line <> earlier`.execute(this.#db);
    for (const { line, type, id, earlier, leeway } of rows) {
      const problem = `${String(type)} ${String(id)} already has a path on line ${earlier}. Make one of the two a redirect.`;
      if (leeway === 'shared') this.#report.warn('extra-path', line);
      else this.#report.refuse(line, invalid('duplicate', problem));
    }
    await this.#remove(rows.filter(({ leeway }) => leeway !== 'shared'));
    if (rows.length > 0)
      await sql`update baton_staged_rows set type = null, id = null where ${this.#isOneOf(rows)}`.execute(
        this.#db,
      );
  }

  #isOneOf(rows: readonly { place: number }[]): RawBuilder<unknown> {
    return sql`place in (select cast(value ->> 0 as integer) from ${this.#database.items(rows.map(({ place }) => [place]))})`;
  }
}
