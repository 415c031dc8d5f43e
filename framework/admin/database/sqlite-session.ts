import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import { borrow } from '../../sql/borrow.js';
import { LONG_BYTES, offHeapText } from '../../sql/off-heap.js';
import type { Pool } from '../../sql/pool.js';
import { spooled } from '../../sql/spool.js';
import { inTransaction } from '../../sql/transaction.js';
import { any, rowsOf, type Sql } from './database.js';
import {
  BATCH_ROWS,
  connectionsOf,
  withTexts,
  type Download,
  type RawCells,
  type Selection,
  type Session,
} from './session.js';

const PIECE_BYTES = 256 * 1024;
/** SQLite copies the whole of a blob for each piece that it cuts from it. */
const MOST_PIECES = 24;

const isLong = (name: string): Sql => sql`length(cast(${sql.id(name)} as blob)) > ${sql.lit(LONG_BYTES)}`;

const cellsOf = ({ cells, long }: Selection): Sql =>
  sql.join(
    cells.map((name) => {
      const cell = sql.id(name);
      return long.includes(name)
        ? sql`iif(${isLong(name)}, cast(${cell} as blob), ${cell}) as ${cell}`
        : cell;
    }),
  );

/** A driver gives a blob as an `ArrayBuffer` or as a view of one. */
const bufferOf = (blob: ArrayBuffer | Uint8Array): Buffer =>
  ArrayBuffer.isView(blob) ? Buffer.from(blob.buffer, blob.byteOffset, blob.byteLength) : Buffer.from(blob);

export interface SqliteSession extends Session {
  /** Reads bytes in the database's encoding. */
  textIn: (bytes: Buffer) => string;
}

export async function sqliteSession(pool: Pool, timeout: number): Promise<SqliteSession> {
  const { db, schema, writing, reading, downloading } = connectionsOf(pool, { timeout, mostWrites: 1 });
  const [settings] = await rowsOf<{ encoding: string }>(schema, sql`select encoding from pragma_encoding`);
  const decoder = new TextDecoder(settings?.encoding, { ignoreBOM: true });
  const textIn = (bytes: Buffer): string =>
    decoder.encoding === 'utf-8' ? offHeapText(bufferOf(bytes)) : decoder.decode(bytes);

  /** Through a temporary table: an open statement would keep writers out. A batch ends with its first long row. */
  async function* copied(
    kind: Download,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncIterable<RawCells[]> {
    const copy = sql.id('temp', `baton_${randomUUID()}`);
    // The app has only one connection, and needs it between batches.
    const loan = pool.given ? null : await borrow(downloading(kind, signal));
    const connection = loan?.db ?? db;
    try {
      await sql`create table ${copy} as ${selection.query}`.execute(connection);
      for (let done = 0; !signal.aborted;) {
        const next = sql`from ${copy} where rowid > ${done} and rowid <=`;
        const end = done + BATCH_ROWS;
        const rows = await rowsOf<RawCells>(
          connection,
          sql`select ${cellsOf(selection)} ${next}
            coalesce((select rowid ${next} ${end} and ${any(selection.long.map(isLong))} limit 1), ${end})`,
        );
        if (rows.length === 0) return;
        done += rows.length;
        yield rows;
        await nextTurn();
      }
      signal.throwIfAborted();
    } finally {
      // It fails only where the table was never made, or has gone with its process.
      await sql`drop table ${copy}`.execute(connection).catch(() => undefined);
      await loan?.giveBack();
    }
  }

  return {
    db,
    textIn,
    reading,
    describing: (work) => work(schema),
    transaction: (work) =>
      writing.connection().execute((connection) =>
        inTransaction(
          connection,
          () => sql`begin immediate`.execute(connection),
          () => work(connection),
        ),
      ),
    lock: sql``,
    async wholeRows(connection, selection) {
      // The offset keeps SQLite from computing each cell of the query again for each mention of it.
      const query = sql`select ${cellsOf(selection)} from (select * from (${selection.query}) limit -1 offset 0)`;
      return (await rowsOf<RawCells>(connection, query)).map((row) => withTexts(row, selection.long, textIn));
    },
    async *batches(selection, signal) {
      for await (const rows of spooled((stop) => copied('export', selection, stop), signal))
        yield rows.map((row) => withTexts(row, selection.long, textIn));
    },
    async *pieces(column, from, signal) {
      const query = sql`with recursive baton_piece(baton_start, baton_size, baton_length) as (
          select 1, max(${sql.lit(PIECE_BYTES)}, baton_length / ${sql.lit(MOST_PIECES)} + 1), baton_length
          from (select length(${column}) as baton_length from ${from})
          union all select baton_start + baton_size, baton_size, baton_length
          from baton_piece where baton_start + baton_size <= baton_length)
        select substr(baton_value, baton_start, baton_size) as piece
        from (select ${column} as baton_value from ${from}) cross join baton_piece`;
      const selection = { query, cells: ['piece'], long: ['piece'] };
      for await (const rows of spooled((stop) => copied('blob', selection, stop), signal))
        for (const { piece } of rows) yield bufferOf((piece ?? Buffer.of()) as Buffer);
    },
  };
}
