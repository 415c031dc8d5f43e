import { sql } from 'kysely';
import type { Database, Sql } from './database.js';
import { readPostgresSchema } from './postgres-schema.js';
import type { Column } from './schema.js';
import type { Session } from './session.js';
import { binaryOf, bytesOf, HEAD_BYTES, integerOf, type NewValue } from './values.js';
import type { Writing } from './writing.js';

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

export const postgres = (session: Session, writing: Writing, home: string | null): Database => ({
  ...session,
  readSchema: (named) => session.describing((db) => readPostgresSchema(db, named, home)),
  read,
  readStart: (column, most) => sql`substr(${read(column)}, 1, ${sql.lit(most)})`,
  decode(cell, { kind }) {
    if (typeof cell !== 'string') return cell;
    if (kind === 'integer') return integerOf(cell);
    if (kind === 'real') return Number(cell);
    if (kind === 'boolean') return cell === 'true';
    return kind === 'binary' ? binaryOf(cell) : cell;
  },
  bind,
  isStill: (column, cell) => sql`${read(column)} collate "C" is not distinct from ${cell}`,
  contains({ name }, groups) {
    const pattern = groups.map((group) => `[${group.join('').replace(/[\\\][^-]/g, '\\$&')}]`);
    return sql`${sql.id(name)}::text collate "C" ~ ${pattern.join('')}`;
  },
  order: ({ name, kind, type, choices }) =>
    kind === 'json' || (kind === 'other' && choices === null && !ORDERED.test(type))
      ? sql`${sql.id(name)}::text`
      : sql.id(name),
  pack: (cells) => sql`to_json(array[${sql.join(cells)}]::text[])::text`,
  ...writing,
  accepts: (column, value, db = session.db) =>
    sql`select ${bind(value)}::${sql.raw(column.type)}`.execute(db).then(
      () => true,
      () => false,
    ),
});
