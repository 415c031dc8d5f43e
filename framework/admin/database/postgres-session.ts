import { sql } from 'kysely';
import { borrow } from '../../sql/borrow.js';
import { rowsOf, type Connection } from './database.js';
import { BATCH_ROWS, type Session } from './session.js';

export const postgresSession = (db: Connection): Session => ({
  db,
  async *batches(query) {
    const loan = await borrow(db);
    try {
      await sql`begin read only`.execute(loan.db);
      await sql`declare batches no scroll cursor for ${query}`.execute(loan.db);
      for (;;) {
        const rows = await rowsOf(loan.db, sql`fetch ${sql.lit(BATCH_ROWS)} from batches`);
        if (rows.length === 0) return;
        yield rows;
      }
    } finally {
      await sql`rollback`.execute(loan.db).finally(loan.giveBack);
    }
  },
  transaction: (work) => db.transaction().execute(work),
  lock: sql`for update`,
});
