import { type RawBuilder, sql } from 'kysely';
import { loopFrom, type Site, stepFrom } from '../follow.js';
import { addressOf, sampleOf } from '../match.js';
import type { Row } from '../row.js';
import { isPrefixKey, sourceOf } from '../source.js';
import { type Connection, type Database, first } from './database.js';
import { lookUp } from './lookup.js';

/** Follows `next` from `start`. Gives the loop that it runs into, first hop repeated, or null if it ends. */
export async function findLoop(
  start: string,
  next: (path: string) => Promise<string | undefined>,
): Promise<string[] | null> {
  const seen = new Set<string>();
  for (let path: string | undefined = start; path !== undefined; path = await next(path)) {
    if (seen.has(path)) {
      const hops = [...seen];
      return [...hops.slice(hops.indexOf(path)), path];
    }
    seen.add(path);
  }
  return null;
}

/** Follows a stored redirect through queries and prefixes, from a URL that it matches. Gives a loop as `findLoop` does. */
export async function findLoopFrom(database: Database, db: Connection, row: Row): Promise<string[] | null> {
  const address = row.redirect === null ? null : addressOf(sampleOf(sourceOf(row.path)));
  if (address === null) return null;
  const site: Site = {
    basePath: '',
    hostOf: () => null,
    lookUp: (place) => lookUp(database, db, row.scope, place.address, false),
  };
  const start = { host: '', address };
  const step = await stepFrom(start, site);
  const loop = step && (await loopFrom(start, step, site));
  const hops = loop?.map(({ hit }) => hit.row.path);
  // A prefix may cover a target that one of the app's rules serves, so that loop may never be walked.
  if (hops?.[0] !== row.path || (!isPrefixKey(row.path) && hops.some(isPrefixKey))) return null;
  return [...hops, row.path];
}

export interface Loop {
  scope: string;
  hops: string[];
}

/**
 * Finds the loops among `edges`, a query for scope, path and target, and loads only those that lead into one.
 * Each round doubles how far a row looks ahead and drops the rows whose way ends, so a chain of any
 * length takes few rounds. When a round drops nothing, every row that is left leads into a loop.
 */
export async function findLoops(
  database: Database,
  db: Connection,
  edges: RawBuilder<unknown>,
): Promise<Loop[]> {
  const table = (round: number): RawBuilder<unknown> => sql.table(`baton_hops_${round}`);
  let [round, before] = [0, -1];
  for (let query = edges; ; round++) {
    await sql`create temp table ${table(round)} as ${query}`.execute(db);
    await sql`create index ${sql.id(`baton_hops_${round}_path`)} on ${table(round)} (scope, path)`.execute(
      db,
    );
    await database.analyze(db, `baton_hops_${round}`);
    const counted = await first(db, sql<{ n: number | string }>`select count(*) as n from ${table(round)}`);
    const left = Number(counted?.n);
    if (left === 0 || left === before) break;
    before = left;
    query = sql`select near.scope, near.path, far.target from ${table(round)} near
      join ${table(round)} far on far.scope = near.scope and far.path = near.target`;
  }

  const { rows } = await sql<
    Pick<Row, 'scope' | 'path' | 'target'>
  >`select edge.* from ${table(round)} trapped
    join ${table(0)} edge on edge.scope = trapped.scope and edge.path = trapped.path order by 1, 2`.execute(
    db,
  );
  for (; round >= 0; round--) await sql`drop table ${table(round)}`.execute(db);

  const targets = new Map(rows.map(({ scope, path, target }) => [`${scope}\n${path}`, target]));
  const loops: Loop[] = [];
  for (const { scope, path } of rows) {
    // Each edge is walked once, so a loop is found once, however many ways lead into it.
    const hops = await findLoop(path, (hop) => {
      const target = targets.get(`${scope}\n${hop}`);
      targets.delete(`${scope}\n${hop}`);
      return Promise.resolve(target);
    });
    if (hops) loops.push({ scope, hops });
  }
  return loops;
}
