import { sql } from 'kysely';
import { borrow } from '../../sql/borrow.js';
import { LONG_BYTES, offHeapText } from '../../sql/off-heap.js';
import type { Pool } from '../../sql/pool.js';
import { spooled } from '../../sql/spool.js';
import { beginPostgres, inTransaction, rollBack } from '../../sql/transaction.js';
import { any, rowsOf, type Cells, type Connection, type Sql } from './database.js';
import {
  BATCH_ROWS,
  connectionsOf,
  lockWaitOf,
  withTexts,
  type Download,
  type RawCells,
  type Selection,
  type Session,
} from './session.js';
import { TookTooLongError } from './took-too-long.js';

const PIECE = sql.lit(LONG_BYTES);
/** How often an export asks whether it is in someone's way. */
const LOOK_AROUND_MS = 1000;

export function postgresSession(pool: Pool, timeout: number, home: string | null): Session {
  const { db, schema, writing, reading, downloading } = connectionsOf(pool, {
    timeout,
    mostWrites: pool.given ? 2 : 4,
    home,
  });
  const lockWait = lockWaitOf(timeout);

  async function* fetched(kind: Download, query: Sql, signal: AbortSignal): AsyncIterable<RawCells[]> {
    const loan = await borrow(downloading(kind, signal));
    try {
      await beginPostgres(loan.db, 'read only', { lock_timeout: lockWait, jit: 'off' });
      await sql`declare batches no scroll cursor for ${query}`.execute(loan.db);
      const giveWay = givingWay(loan.db, lockWait);
      for (;;) {
        const rows = await rowsOf<RawCells>(loan.db, sql`fetch ${sql.lit(BATCH_ROWS)} from batches`);
        if (rows.length > 0) yield rows;
        if (rows.length < BATCH_ROWS) return;
        await giveWay();
      }
    } finally {
      await rollBack(loan.db);
      await loan.giveBack();
    }
  }

  return {
    db,
    reading,
    // The planner overrates the schema's query, and compiling it took 3 s where running it takes 50 ms.
    describing: (work) =>
      pool.given?.isTransaction ? work(schema) : transact(schema, 'read only', { jit: 'off' }, work),
    transaction: (work) =>
      transact(writing, '', { lock_timeout: lockWait, statement_timeout: timeout }, work),
    lock: sql`for update`,
    wholeRows: async (connection, selection) =>
      joiner(selection)(await rowsOf<RawCells>(connection, inPieces(selection))),
    async *batches(selection, signal) {
      const join = joiner(selection);
      for await (const rows of spooled((stop) => fetched('export', inPieces(selection), stop), signal))
        yield join(rows);
    },
    async *pieces(column, from, signal) {
      // Joining it to nothing unpacks the value once, and not for each piece.
      const query = sql`select substr(bytes, generate_series(1, greatest(length(bytes), 1), ${PIECE}), ${PIECE}) as piece
        from (select ${column} || ''::bytea as bytes from ${from} offset 0) as whole`;
      for await (const rows of spooled((stop) => fetched('blob', query, stop), signal))
        yield Buffer.concat(rows.flatMap(({ piece }) => (piece ?? []) as Buffer));
    },
  };
}

function transact<T>(
  pool: Connection,
  mode: '' | 'read only',
  settings: Parameters<typeof beginPostgres>[2],
  work: (db: Connection) => Promise<T>,
): Promise<T> {
  return pool.connection().execute((db) =>
    inTransaction(
      db,
      () => beginPostgres(db, mode, settings),
      () => work(db),
    ),
  );
}

/** Gives a check that fails once this connection has kept another waiting for long: a migration, and all behind it. */
function givingWay(db: Connection, milliseconds: number): () => Promise<void> {
  let [asked, clear] = [Date.now(), Date.now()];
  return async () => {
    if (Date.now() - asked < LOOK_AROUND_MS) return;
    const blocked = await rowsOf(
      db,
      sql`select 1 from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid)) limit 1`,
    );
    asked = Date.now();
    if (blocked.length === 0) clear = asked;
    else if (asked - clear >= milliseconds) throw new TookTooLongError('read', 'busy');
  };
}

/**
 * A driver makes a string on the heap of each value. So a row's long cells are left empty, `sizes` tells their
 * lengths, and their bytes follow in further rows. That also bounds the size of a batch.
 */
function inPieces({ query, cells, long }: Selection): Sql {
  if (long.length === 0) return query;
  const isLong = (name: string): Sql => sql`octet_length(${sql.id(name)}) > ${PIECE}`;
  const bytes = long.map(
    (name) => sql`case when ${isLong(name)} then convert_to(${sql.id(name)}, 'UTF8') else '' end`,
  );
  const own = cells.map(
    (name) =>
      sql`case when start < 0 ${long.includes(name) ? sql`and not ${isLong(name)}` : sql``} then ${sql.id(name)} end as ${sql.id(name)}`,
  );
  // Each "offset 0" keeps the planner from computing a value again for each mention of it.
  return sql`select ${sql.join(own)}, case when start < 0 then sizes end as sizes,
      case when start > 0 then substr(rest, start, ${PIECE}) end as piece
    from (select *, generate_series(1 - ${PIECE}, coalesce(length(rest), 0), ${PIECE}) as start
      from (select ${sql.join(cells.map((name) => sql.id(name)))},
          case when parts is not null then (select string_agg(part, '') from unnest(parts) as part) end as rest,
          case when parts is not null then (select string_agg(length(part)::text, ' ') from unnest(parts) as part) end as sizes
        from (select *, case when ${any(long.map(isLong))} then array[${sql.join(bytes)}] end as parts
          from (select * from (${query}) as given offset 0) as selected offset 0) as parted offset 0) as joined offset 0) as cut`;
}

/** Gives a function that takes batch after batch of `inPieces`, and gives the rows that are whole so far. */
function joiner({ long }: Selection): (batch: readonly RawCells[]) => Cells[] {
  let open: { row: RawCells; bytes: Buffer; filled: number } | null = null;
  return (batch) => {
    const rows: Cells[] = [];
    for (const row of batch) {
      if (open) open.filled += Buffer.from(row.piece as Buffer).copy(open.bytes, open.filled);
      else if (typeof row.sizes !== 'string') rows.push(row as Cells);
      else {
        const sizes = row.sizes.split(' ').map(Number);
        const bytes = Buffer.allocUnsafe(sizes.reduce((sum, size) => sum + size));
        let end = 0;
        for (const [at, size] of sizes.entries())
          if (size > 0) row[long[at] ?? ''] = bytes.subarray(end, (end += size));
        open = { row, bytes, filled: 0 };
      }
      if (open && open.filled === open.bytes.length) {
        rows.push(withTexts(open.row, long, offHeapText));
        open = null;
      }
    }
    return rows;
  };
}
