import { sql } from 'kysely';
import type { Database, Sql } from './database.js';
import type { Column } from './schema.js';
import { readSqliteSchema } from './sqlite-schema.js';
import type { SqliteSession } from './sqlite-session.js';
import { binaryOf, bytesOf, HEAD_BYTES, integerOf } from './values.js';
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

export function sqlite({ textIn, ...session }: SqliteSession, writing: Writing): Database {
  return {
    ...session,
    readSchema: () => session.describing(readSqliteSchema),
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
    bind(value) {
      if (value === null || typeof value === 'string') return sql`${value}`;
      if (typeof value === 'object') return sql`${bytesOf(value)}`;
      if (typeof value === 'number' && !Number.isSafeInteger(value)) return sql`${value}`;
      // Drivers bind every number as a real. The sum has no affinity, so the column's index is still used.
      return sql`(cast(${String(BigInt(value))} as integer) + 0)`;
    },
    isStill: (column, cell) => sql`${read(column)} is ${cell}`,
    contains({ name }, groups) {
      const pattern = groups.map((group) =>
        /^[\]^]$/.test(group.join('')) ? group[0] : `[${group.join('')}]`,
      );
      return sql`${sql.id(name)} glob ${`*${pattern.join('')}*`}`;
    },
    order: ({ name, kind }) => (kind === 'text' ? sql`${sql.id(name)} collate nocase` : sql.id(name)),
    pack: (cells) => sql`json_array(${sql.join(cells)})`,
    ...writing,
    accepts: () => Promise.resolve(true),
  };
}
