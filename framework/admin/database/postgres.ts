import { sql } from 'kysely';
import { borrow } from '../../sql/borrow.js';
import {
  BATCH_ROWS,
  detailOf,
  rowsOf,
  type Connection,
  type Database,
  type Violation,
  type Sql,
} from './database.js';
import { readPostgresSchema } from './postgres-schema.js';
import type { Column, TableSchema } from './schema.js';
import { binaryOf, bytesOf, HEAD_BYTES, integerOf, type NewValue } from './values.js';

/** Types other than text and numbers that have an order of their own. The rest are sorted as text. */
const ORDERED = /^(uuid|time|interval|inet|cidr|macaddr|money|tid|oid)\b/;

/** Dates go through JSON, which spells them in one way whatever the session's `DateStyle` and zone. */
function read({ name, kind }: Column): Sql {
  const column = sql.id(name);
  if (kind === 'binary')
    return sql`(length(${column}) || ':' || encode(substr(${column}, 1, ${sql.lit(HEAD_BYTES)}), 'hex'))`;
  if (kind === 'date' || kind === 'datetime') return sql`replace(to_json(${column}) #>> '{}', 'T', ' ')`;
  if (kind === 'instant')
    return sql`regexp_replace(to_json(${column} at time zone 'UTC') #>> '{}', '(T[0-9:.]+)', '\\1Z')`;
  return sql`${column}::text`;
}

/** The parameter has no type, so the server reads it as the column's. */
const bind = (value: NewValue): Sql =>
  sql`${value === null ? null : typeof value === 'object' ? bytesOf(value) : String(value)}`;

export const postgres = (db: Connection): Database => ({
  db,
  readSchema: (named) => readPostgresSchema(db, named),
  read,
  decode(cell, { kind }) {
    if (typeof cell !== 'string') return cell;
    if (kind === 'integer') return integerOf(cell);
    if (kind === 'real') return Number(cell);
    if (kind === 'boolean') return cell === 'true';
    return kind === 'binary' ? binaryOf(cell) : cell;
  },
  bind,
  isStill: (column, cell) => sql`${read(column)} collate "C" is not distinct from ${cell}`,
  hex: ({ name }) => sql`encode(${sql.id(name)}, 'hex')`,
  contains({ name }, groups) {
    const pattern = groups.map((group) => `[${group.join('').replace(/[\\\][^-]/g, '\\$&')}]`);
    return sql`${sql.id(name)}::text collate "C" ~ ${pattern.join('')}`;
  },
  order: ({ name, kind, type, choices }) =>
    kind === 'json' || (kind === 'other' && choices === null && !ORDERED.test(type))
      ? sql`${sql.id(name)}::text`
      : sql.id(name),
  pack: (cells) => sql`to_json(array[${sql.join(cells)}]::text[])::text`,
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
  refusalIn,
  accepts: (column, value) =>
    sql`select ${bind(value)}::${sql.raw(column.type)}`.execute(db).then(
      () => true,
      () => false,
    ),
});

function refusalIn(error: unknown, table: TableSchema): Violation | null {
  const [code, message] = [detailOf(error, 'code'), detailOf(error, 'message')];
  const named = (type: 'unique' | 'check'): Violation => {
    const found = table.constraints.find(({ name }) => name === detailOf(error, 'constraint'));
    return { type, columns: found?.columns ?? [], condition: found?.condition };
  };
  // A domain's constraint belongs to the type, and so to no column.
  if (code.startsWith('22') || detailOf(error, 'dataType') !== '') return { type: 'value', message };
  if (code === '23505' || code === '23P01') return named('unique');
  if (code === '23514') return named('check');
  if (code === '23502') return { type: 'required', columns: [detailOf(error, 'column')] };
  if (code === '23503' || code === '23001') return { type: 'reference' };
  if (code.startsWith('P0') || code.startsWith('23')) return { type: 'trigger', message };
  if (code === '42501' || code === '25006') return { type: 'denied' };
  if (code === '54000' || detailOf(error, 'routine').endsWith('yyerror')) return { type: 'value', message };
  return ['40001', '40P01', '55P03'].includes(code) ? { type: 'busy' } : null;
}
