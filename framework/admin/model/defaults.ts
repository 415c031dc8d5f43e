import { randomInt, randomUUID } from 'node:crypto';
import { ValidationError } from '../../forms/index.js';
import type { HTTPRequest } from '../../index.js';
import type { Format } from '../database/format.js';
import { literalIn, type Column } from '../database/schema.js';
import type { NewValue, Value } from '../database/values.js';
import { convert } from './convert.js';
import { messageOf } from './language.js';
import { labelOf, wordsOf } from './names.js';
import type { Table } from './table.js';

type Values = ReadonlyMap<Column, NewValue>;

/** A default that is the current date and time as text, or as a timestamp of PostgreSQL. */
export const NOW =
  /^\(?(current_timestamp|localtimestamp|now\(\)|datetime\('now'(, ?'localtime')?\))(\(\d\))?\)?$/i;

const STAMPS = {
  created: /^((created|inserted|creation|create) ?(at|on|date|time)|date ?created)$/,
  updated: /^((last ?)?(updated|modified|update) ?(at|on|date|time)|date ?(updated|modified))$/,
};

/** Whether a column is named as ORMs name the time of a row's creation or last change. */
export function stampOf({ name, nullable }: Column): keyof typeof STAMPS | null {
  const words = wordsOf(name);
  if (STAMPS.created.test(words) || (words === 'created' && !nullable)) return 'created';
  return STAMPS.updated.test(words) || (/^(updated|modified)$/.test(words) && !nullable) ? 'updated' : null;
}

/** A count whose unit is not known yet is left for a person to type, as any other number is. */
function isStamped({ options }: Table, column: Column): boolean {
  const { format, kind, generated } = column;
  const isTime =
    format?.type === 'date' || (format?.type === 'moment' && (format.storage !== null || kind !== 'integer'));
  return options.timestamps !== false && isTime && generated === null && stampOf(column) !== null;
}

function isNewKey({ options, schema }: Table, column: Column): boolean {
  const { name, format, nullable } = column;
  const isAlone = (names: readonly string[]): boolean => names.length === 1 && names[0] === name;
  const isSecondKey =
    /^(uuid|guid|uid|cuid|public id)$/.test(wordsOf(name)) &&
    schema.constraints.some(({ type, columns }) => type === 'unique' && isAlone(columns));
  return (
    options.newKeys !== false &&
    (format?.type === 'uuid' || format?.type === 'cuid') &&
    (isAlone(schema.key) || (isSecondKey && !nullable)) &&
    column.default === null &&
    !column.isSetByTrigger &&
    !schema.foreignKeys.some(({ columns }) => columns.includes(name))
  );
}

/** Where a new row's value comes from if none is given. Null if from nowhere. */
export function fillerOf(
  table: Table,
  column: Column,
): 'option' | 'key' | 'stamp' | 'database' | 'empty' | null {
  if (Object.hasOwn(table.options.defaults ?? {}, column.name)) return 'option';
  if (isNewKey(table, column)) return 'key';
  if (isStamped(table, column)) return 'stamp';
  if (column.default !== null || column.generated !== null || column.isSetByTrigger) return 'database';
  // Until rows show that it may be empty, a row needs its name.
  const isName = column.filled === null && table.titleColumns.includes(column);
  return column.mayBeEmpty && !column.nullable && !isName && !table.key.includes(column) ? 'empty' : null;
}

/** The default that a new row's form can show: one that is not computed, and that the column can hold. */
export function fixedDefault(table: Table, column: Column): Value {
  const filler = fillerOf(table, column);
  const literal = filler === 'database' && column.kind !== 'binary' ? literalIn(column.default ?? '') : null;
  const given = filler === 'option' ? table.options.defaults?.[column.name] : literal;
  try {
    if (given === undefined || typeof given === 'function') return null;
    const value = convert(column, given, null, table.timeZone);
    return value instanceof Uint8Array ? null : value;
  } catch (error) {
    // PostgreSQL writes the default of a date in the session's `DateStyle`, which only the server can read.
    if (error instanceof ValidationError) return null;
    throw error;
  }
}

/** What the owning app would add to a new row: the option `defaults`, a new key, and the current time. */
export async function defaultsFor(table: Table, given: Values, request: HTTPRequest): Promise<Values> {
  const now = new Date();
  const values = new Map<Column, NewValue>();
  for (const column of table.schema.columns) {
    if (given.has(column) && (given.get(column) !== null || column.nullable)) continue;
    const filler = fillerOf(table, column);
    const set = (value: unknown): unknown => values.set(column, convertFor(column, value, table));
    if (filler === 'option') {
      const option = table.options.defaults?.[column.name];
      set(typeof option === 'function' ? await option(request) : option);
    } else if (filler === 'key') set(newKey(column.format));
    else if (filler === 'stamp') set(now);
    else if (filler === 'empty') values.set(column, '');
    else if (filler === 'database' && column.base === null && column.format?.type === 'moment') {
      // Prisma declares such defaults, and never uses them. SQLite would put text among the numbers.
      const value = NOW.test(column.default ?? '') ? now : fixedDefault(table, column);
      if (value !== null) set(value);
    }
  }
  return values;
}

/** The time of this change, for the columns that keep it and that the change does not set itself. */
export function stampsFor(table: Table, changes: Values): Values {
  const now = new Date();
  const stamped = table.schema.columns.filter(
    (column) =>
      isStamped(table, column) &&
      stampOf(column) === 'updated' &&
      !changes.has(column) &&
      !table.schema.key.includes(column.name),
  );
  return new Map(stamped.map((column) => [column, convertFor(column, now, table)]));
}

/** Nobody typed the value, so a refusal names the column. */
function convertFor(column: Column, value: unknown, { timeZone, translate }: Table): NewValue {
  try {
    return convert(column, value, null, timeZone);
  } catch (error) {
    throw error instanceof ValidationError
      ? new ValidationError(
          translate('{label}: {message}', {
            label: labelOf(column.name),
            message: messageOf(error, translate),
          }),
        )
      : error;
  }
}

const randomText = (length: number): string =>
  Array.from({ length }, () => randomInt(36).toString(36)).join('');

/** `convert` gives a UUID the column's spelling. */
function newKey(format: Format | null): string {
  if (format?.type === 'cuid')
    return format.version === 1
      ? `c${Date.now().toString(36)}${randomText(16)}`
      : `${randomInt(10, 36).toString(36)}${randomText(23)}`;
  const uuid = randomUUID().replaceAll('-', '');
  const isSorted = format?.type === 'uuid' && format.version === 7;
  return isSorted ? `${Date.now().toString(16).padStart(12, '0')}7${uuid.slice(13)}` : uuid;
}
