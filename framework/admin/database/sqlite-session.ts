import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { rowsOf, type Connection } from './database.js';
import { BATCH_ROWS, type Session } from './session.js';

export const sqliteSession = (db: Connection): Session => ({
  db,
  /** Through a temporary table: an open statement would keep writers out while a slow client reads. */
  async *batches(query) {
    const copy = sql.id('temp', `baton_${randomUUID()}`);
    await sql`create table ${copy} as ${query}`.execute(db);
    try {
      for (let done = 0; ; done += BATCH_ROWS) {
        const rows = await rowsOf(
          db,
          sql`select * from ${copy} where rowid > ${done} limit ${sql.lit(BATCH_ROWS)}`,
        );
        if (rows.length === 0) return;
        yield rows;
        await nextTurn();
      }
    } finally {
      await sql`drop table ${copy}`.execute(db);
    }
  },
  transaction: (work) =>
    db.connection().execute(async (connection) => {
      await sql`begin immediate`.execute(connection);
      try {
        const result = await work(connection);
        await sql`commit`.execute(connection);
        return result;
      } catch (error) {
        // It fails only where a trigger has rolled back already.
        await sql`rollback`.execute(connection).catch(() => undefined);
        throw error;
      }
    }),
  lock: sql``,
});
