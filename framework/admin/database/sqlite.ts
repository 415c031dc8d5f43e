import { sql } from 'kysely';
import type { Database, Sql } from './database.js';
import { isUnit, SAMPLED_LENGTH, UNITS } from './format.js';
import type { Column } from './schema.js';
import { triggerFaults } from './sqlite-faults.js';
import { readSqliteSchema } from './sqlite-schema.js';
import { sqliteSearch } from './sqlite-search.js';
import type { SqliteSession } from './sqlite-session.js';
import { binaryOf, bytesOf, HEAD_BYTES, integerOf, isInteger, type NewValue } from './values.js';
import type { Writing } from './writing.js';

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

function bind(value: NewValue): Sql {
  if (value === null || typeof value === 'string') return sql`${value}`;
  if (typeof value === 'object') return sql`${bytesOf(value)}`;
  if (typeof value === 'number' && !Number.isSafeInteger(value)) return sql`${value}`;
  // Drivers bind every number as a real. The sum has no affinity, so the column's index is still used.
  return sql`(cast(${String(BigInt(value))} as integer) + 0)`;
}

/** Any row may hold text among numbers, or numbers among text. SQLite reads no zone such as `+00` or ` UTC`. */
function seconds({ name, format }: Column): Sql {
  const column = sql.id(name);
  const storage = format?.type === 'moment' ? format.storage : null;
  const bySize = Object.values(UNITS).map(
    (digits) =>
      sql`when abs(${column} * 1.0) between ${sql.raw(`1e${8 + digits} and 1e${10 + digits} then`)} ${column} / ${sql.raw(`1e${digits}`)}`,
  );
  const counted = isUnit(storage)
    ? sql`${column} / ${sql.raw(`1e${UNITS[storage]}`)}`
    : sql`case ${sql.join(bySize, sql` `)} end`;
  const days = sql`coalesce(julianday(${column}), julianday(substr(${column}, 1, 19)))`;
  return sql`case when typeof(${column}) in ('integer', 'real') then ${counted}
    when ${column} glob '????-*' then round((${days} - 2440587.5) * 86400, 3) end`;
}

export async function sqlite({ textIn, ...session }: SqliteSession, writing: Writing): Promise<Database> {
  const contains = await sqliteSearch(session.db);
  return {
    ...session,
    localZone: new Intl.DateTimeFormat().resolvedOptions().timeZone,
    async readSchema(_, warn) {
      const tables = await session.describing((db) => readSqliteSchema(db, warn));
      for (const fault of await triggerFaults({ ...session, textIn }, tables)) warn(fault);
      return tables;
    },
    readSchemaNames: () => Promise.resolve([]),
    read,
    // By bytes, since SQLite counts characters only up to a NUL.
    readStart: (column, most) =>
      sql`iif(typeof(${sql.id(column.name)}) = 'text',
        't' || hex(substr(cast(${sql.id(column.name)} as blob), 1, ${sql.lit(most * 3)})), ${read(column)})`,
    decode(cell, { kind }) {
      if (typeof cell !== 'string') return cell;
      const text = cell.slice(1);
      if (cell[0] === 't') return textIn(Buffer.from(text, 'hex'));
      if (cell[0] === 'b') return binaryOf(text);
      return kind === 'boolean' && (text === '0' || text === '1') ? text === '1' : integerOf(text);
    },
    bind,
    isStill: (column, cell) => sql`${read(column)} is ${cell}`,
    sampling: (work) => session.describing(work),
    brief: ({ name }) =>
      sql`case typeof(${sql.id(name)}) when 'text' then substr(${sql.id(name)}, 1, ${sql.lit(SAMPLED_LENGTH)})
        when 'blob' then x'00' else ${sql.id(name)} end`,
    contains,
    // Text sorts after every number, but is not more than one.
    compare: ({ name }, operator, decimal) =>
      sql`${sql.id(name)} ${sql.raw(operator)} ${bind(isInteger(decimal) ? integerOf(decimal) : Number(decimal))} and ${sql.id(name)} < ''`,
    seconds,
    clock: (count) => sql`datetime(${count}, 'unixepoch')`,
    order(column) {
      const { name, kind, format } = column;
      if (format?.type === 'moment') return format.isUniform ? sql.id(name) : seconds(column);
      return kind === 'text' ? sql`${sql.id(name)} collate nocase` : sql.id(name);
    },
    pack: (cells) => sql`json_array(${sql.join(cells)})`,
    ...writing,
    accepts: () => Promise.resolve(true),
  };
}
