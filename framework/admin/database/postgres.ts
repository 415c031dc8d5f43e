import { sql } from 'kysely';
import { rowsOf, type Database, type Sql } from './database.js';
import { isUnit, SAMPLED_LENGTH, UNITS } from './format.js';
import { readPostgresSchema, readSchemaNames } from './postgres-schema.js';
import { postgresContains } from './postgres-search.js';
import type { Column } from './schema.js';
import type { Session } from './session.js';
import { binaryOf, bytesOf, HEAD_BYTES, integerOf, isInteger, type NewValue } from './values.js';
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

/** The parameter has no type, so the server reads it as the column's. It would read `money` by its locale. */
function bind(value: NewValue, { base }: Column): Sql {
  const given = value === null ? null : typeof value === 'object' ? bytesOf(value) : String(value);
  return base === 'money' && /^-?\d+(\.\d+)?$/.test(String(given))
    ? sql`${given}::numeric::money`
    : sql`${given}`;
}

/** Only ASCII, since in SQL_ASCII the cut could fall inside a letter. */
function brief({ name, kind }: Column): Sql {
  const column = sql.id(name);
  if (kind === 'integer' || kind === 'real') return column;
  return kind === 'text'
    ? sql`regexp_replace(left(${column}::text, ${sql.lit(SAMPLED_LENGTH)}) collate "C", '[^ -~]', '?', 'g')`
    : sql`case when ${column} is not null then '?' end`;
}

function seconds({ name, format }: Column): Sql {
  const column = sql.id(name);
  const storage = format?.type === 'moment' ? format.storage : null;
  if (storage === 'native') return sql`date_part('epoch', ${column})`;
  if (isUnit(storage)) return sql`(${column}::float8 / ${sql.raw(`1e${UNITS[storage]}`)})`;
  const text = sql`(${column}::text collate "C")`;
  const day = '^[1-9]\\d{3}-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])';
  const time = `${day}[T ]([01]\\d|2[0-3])(:[0-5]\\d){1,2}(\\.\\d+)?`;
  return sql`case when ${text} ~ ${`${time} ?(Z|[+-](0\\d|1[0-4])(:?[0-5]\\d)?)$`} then date_part('epoch', ${text}::timestamptz)
    when ${text} ~ ${`(${day}|${time}( UTC)?)$`} then date_part('epoch', ${text}::timestamp) end`;
}

/** Its name in JavaScript, where `Etc/UTC` is `UTC`. */
function zoneNamed(timeZone: string): string | null {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return null;
  }
}

export async function postgres(session: Session, writing: Writing, home: string | null): Promise<Database> {
  const [{ encoding, zone } = { encoding: 'UTF8', zone: 'UTC' }] = await rowsOf<{
    encoding: string;
    zone: string;
  }>(
    session.db,
    sql`select current_setting('server_encoding') as encoding, current_setting('TimeZone') as zone`,
  );
  return {
    ...session,
    localZone: zoneNamed(zone),
    readSchema: (wanted) => session.describing((db) => readPostgresSchema(db, wanted, home)),
    readSchemaNames: () => session.describing(readSchemaNames),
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
    sampling: (work) =>
      session.describing((db) => sql`set local lock_timeout = 500`.execute(db).then(() => work(db))),
    brief,
    contains: (text, word) => postgresContains(text, word, encoding),
    compare({ name, kind, base }, operator, decimal) {
      // By way of its text, a real is the number that is shown, and not the nearest that its bits can hold.
      const cast = kind === 'real' ? '::text::numeric' : base === 'money' ? '::numeric' : '';
      const type = kind === 'integer' && isInteger(decimal) ? 'bigint' : 'numeric';
      return sql`${sql.id(name)}${sql.raw(`${cast} ${operator}`)} ${decimal}::${sql.raw(type)}`;
    },
    seconds,
    clock: (count) =>
      sql`case when abs(${count}) < 2e11 then to_char(to_timestamp(${count}) at time zone 'UTC', 'YYYY-MM-DD HH24:MI:SS') end`,
    order(column) {
      const { name, kind, base, choices, format } = column;
      if (format?.type === 'moment' && kind === 'text' && !format.isUniform) return seconds(column);
      return kind === 'json' || (kind === 'other' && choices === null && !ORDERED.test(base ?? column.type))
        ? sql`${sql.id(name)}::text`
        : sql.id(name);
    },
    pack: (cells) => sql`to_json(array[${sql.join(cells)}]::text[])::text`,
    ...writing,
    accepts: (column, value, db = session.db) =>
      sql`select ${bind(value, column)}::${sql.raw(column.type)}`.execute(db).then(
        () => true,
        () => false,
      ),
  };
}
