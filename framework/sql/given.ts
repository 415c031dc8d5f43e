import { randomBytes } from 'node:crypto';
import { CompiledQuery, sql, type Kysely } from 'kysely';
import { BatonError } from '../errors/baton-error.js';
import { borrow } from './borrow.js';
import type { Client, Pool } from './pool.js';

/** The connections of the app's own Kysely. No setting of theirs is changed, and they are never closed. */
export function givenPool<Tables>(given: Kysely<Tables>): Pool {
  // A plugin such as CamelCasePlugin would rename what the schema says.
  const db = given.withoutPlugins() as unknown as Kysely<Record<string, Record<string, unknown>>>;
  const dialect = dialectOf(db);
  const { isTransaction } = db;
  return {
    dialect,
    given: { isTransaction },
    async connect() {
      const loan = isTransaction ? { db, giveBack: () => Promise.resolve() } : await borrow(db);
      return clientOf(db, loan, dialect === 'postgres');
    },
    end: () => Promise.resolve(),
  };
}

/** Tells the dialect by the SQL that it writes, which holds for any driver and any copy of Kysely. */
function dialectOf(db: Kysely<Record<string, Record<string, unknown>>>): Pool['dialect'] {
  const { sql: text } = db.selectFrom('t').selectAll().where('c', '=', 1).compile();
  if (text.endsWith('"c" = $1')) return 'postgres';
  if (text.endsWith('"c" = ?')) return 'sqlite';
  throw new BatonError('its dialect is neither SQLite nor PostgreSQL.');
}

/** Kysely cannot cancel. So each statement carries a comment, by which another connection finds it on the server. */
function clientOf<Tables>(
  pool: Kysely<Tables>,
  { db, giveBack }: { db: Kysely<Tables>; giveBack: () => Promise<void> },
  canCancel: boolean,
): Client {
  const mark = canCancel ? ` /* baton ${randomBytes(8).toString('hex')} */` : '';
  let running: Promise<unknown> = Promise.resolve();
  let hasBegun = false;
  const ignore = (): void => undefined;
  return {
    query(query) {
      if (/^begin\b/.test(query.sql)) {
        if (db.isTransaction) throw new BatonError('the database that was given is a transaction already.');
        hasBegun = true;
      }
      const text = query.sql.replace(/^\s*(?!begin|commit|rollback)[a-z]+\b/i, `$&${mark}`);
      const result = db.executeQuery({ ...query, sql: text });
      running = result.catch(ignore);
      return result;
    },
    async cancel() {
      if (canCancel)
        sql`select pg_cancel_backend(pid) from pg_stat_activity
          where state = 'active' and pid != pg_backend_pid() and strpos(query, ${mark}) > 0`
          .execute(pool)
          .catch(ignore);
      await running;
    },
    release(isSpoiled) {
      const cleaning = isSpoiled && hasBegun ? db.executeQuery(CompiledQuery.raw('rollback')) : running;
      cleaning.finally(giveBack).catch(ignore);
    },
  };
}
