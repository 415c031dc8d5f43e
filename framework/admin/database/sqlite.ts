import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { sql } from 'kysely';
import {
  BATCH_ROWS,
  detailOf,
  rowsOf,
  type Connection,
  type Database,
  type Violation,
  type Sql,
} from './database.js';
import type { Column, TableSchema } from './schema.js';
import { readSqliteSchema } from './sqlite-schema.js';
import { binaryOf, bytesOf, HEAD_BYTES, integerOf } from './values.js';

/**
 * A column of SQLite may hold a value of any type, so a cell starts with a letter for the type. Text is read as
 * hexadecimal, because libsql cuts it at a NUL and ends the process on a byte that is not UTF-8.
 */
function read({ name }: Column): Sql {
  const column = sql.id(name);
  return sql`case typeof(${column})
    when 'integer' then 'i' || ${column}
    when 'text' then 't' || hex(${column})
    when 'blob' then 'b' || length(${column}) || ':' || hex(substr(${column}, 1, ${sql.lit(HEAD_BYTES)}))
    else ${column} end`;
}

export async function sqlite(db: Connection): Promise<Database> {
  const [settings] = await rowsOf<{ encoding: string }>(db, sql`select encoding from pragma_encoding`);
  const decoder = new TextDecoder(settings?.encoding, { ignoreBOM: true });
  const isUtf8 = decoder.encoding === 'utf-8';
  const textIn = (bytes: Buffer): string => (isUtf8 ? bytes.toString() : decoder.decode(bytes));
  return {
    db,
    readSchema: () => readSqliteSchema(db),
    read,
    decode(cell, { kind }) {
      if (typeof cell !== 'string') return cell;
      const text = cell.slice(1);
      if (cell[0] === 't') return textIn(Buffer.from(text, 'hex'));
      if (cell[0] === 'b') return binaryOf(text);
      return kind === 'boolean' && (text === '0' || text === '1') ? text === '1' : integerOf(text);
    },
    bind(value) {
      if (value === null || typeof value === 'string') return sql`${value}`;
      if (typeof value === 'object') return sql`${bytesOf(value)}`;
      if (typeof value === 'number' && !Number.isSafeInteger(value)) return sql`${value}`;
      // Drivers bind every number as a real. The sum has no affinity, so the column's index is still used.
      return sql`(cast(${String(BigInt(value))} as integer) + 0)`;
    },
    isStill: (column, cell) => sql`${read(column)} is ${cell}`,
    hex: ({ name }) => sql`hex(${sql.id(name)})`,
    contains({ name }, groups) {
      const pattern = groups.map((group) =>
        /^[\]^]$/.test(group.join('')) ? group[0] : `[${group.join('')}]`,
      );
      return sql`${sql.id(name)} glob ${`*${pattern.join('')}*`}`;
    },
    order: ({ name, kind }) => (kind === 'text' ? sql`${sql.id(name)} collate nocase` : sql.id(name)),
    pack: (cells) => sql`json_array(${sql.join(cells)})`,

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
    refusalIn,
    accepts: () => Promise.resolve(true),
  };
}

/** The code gives the kind. SQLite names the constraint nowhere but at the end of its message. */
function refusalIn(error: unknown, table: TableSchema): Violation | null {
  const [code, message] = [detailOf(error, 'code'), detailOf(error, 'message')];
  const isNamed = (name: string): boolean => message.endsWith(`: ${name}`);
  const named = (type: 'unique' | 'check'): Violation => {
    const found = table.constraints.find((each) => each.type === type && isNamed(each.name));
    return { type, columns: found?.columns ?? [], condition: found?.condition };
  };
  switch (code.replace(/^SQLITE_(CONSTRAINT_)?/, '')) {
    case 'UNIQUE':
    case 'PRIMARYKEY':
      return named('unique');
    case 'CHECK':
      return named('check');
    case 'NOTNULL':
      return {
        type: 'required',
        columns: table.columns.map(({ name }) => name).filter((name) => isNamed(`${table.name}.${name}`)),
      };
    case 'FOREIGNKEY':
      return { type: 'reference' };
    case 'TRIGGER':
      // `on delete restrict` is carried out by a trigger of SQLite's own.
      return message.startsWith('FOREIGN KEY') ? { type: 'reference' } : { type: 'trigger', message };
    default:
      if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return { type: 'busy' };
      if (code.startsWith('SQLITE_READONLY')) return { type: 'denied' };
      return /^SQLITE_(CONSTRAINT|MISMATCH|TOOBIG)|_3091$/.test(code) ? { type: 'value', message } : null;
  }
}
