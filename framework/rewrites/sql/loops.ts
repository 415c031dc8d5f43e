import { type RawBuilder, sql } from 'kysely';
import { type Connection, type Database, first } from './database.js';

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

/**
 * Looks for a loop among `edges`, a query for scope, path and target, without loading them.
 * Each round doubles how far a row looks ahead and drops the rows whose way ends, so a chain of any
 * length takes few rounds. When a round drops nothing, every row that is left leads into a loop.
 */
export async function findAnyLoop(
  database: Database,
  db: Connection,
  edges: RawBuilder<unknown>,
): Promise<{ scope: string; hops: string[] } | null> {
  const table = (round: number): RawBuilder<unknown> => sql.table(`baton_hops_${round}`);
  let [round, before] = [0, -1];
  let found: { scope: string; hops: string[] } | null = null;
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

  const start = await first(db, sql<{ scope: string; path: string }>`select * from ${table(round)} limit 1`);
  if (start) {
    const { scope } = start;
    const hops = await findLoop(start.path, async (path) => {
      const query = sql<{
        target: string;
      }>`select target from ${table(0)} where scope = ${scope} and path = ${path}`;
      return (await first(db, query))?.target;
    });
    found = hops && { scope, hops };
  }
  for (; round >= 0; round--) await sql`drop table ${table(round)}`.execute(db);
  return found;
}
