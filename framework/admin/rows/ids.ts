import type { Column } from '../database/schema.js';
import { Binary, integerOf, isInteger, type Value } from '../database/values.js';

/** A comma joins the parts of a key, and a form would not bring the last three back as they are. */
const ESCAPED = '~,\0\r\n';

/**
 * The values of a key as one text, for a URL or a picker: `7`, `kim@example.com` or `1,3402`. A `~` escapes a
 * character, or marks a value that would read back as another type, as SQLite allows.
 */
export const idOf = (columns: readonly Column[], values: readonly Value[]): string =>
  columns.map((column, at) => partOf(values[at] ?? null, column, columns.length > 1)).join(',');

/** Null for a text that is no such key. */
export function valuesIn(id: string, columns: readonly Column[]): Value[] | null {
  const parts = columns.length > 1 ? id.split(',') : [id];
  if (parts.length !== columns.length || !id.isWellFormed()) return null;
  const values = columns.map((column, at) => valueOf(parts[at] ?? '', column));
  return idOf(columns, values) === id ? values : null;
}

function partOf(value: Value, column: Column, isJoined: boolean): string {
  if (value instanceof Binary) return `${column.kind === 'binary' ? '' : '~x'}${value.toString()}`;
  const text = String(value);
  const isPlain = text !== '' && !/^~|[\0\r\n]/.test(text) && !(isJoined && text.includes(','));
  if (isPlain && valueOf(text, column) === value) return text;
  if (typeof value !== 'string') return `~n${text}`;
  return `~t${text.replace(/[~,\0\r\n]/g, (sign) => `~${ESCAPED.indexOf(sign)}`)}`;
}

function valueOf(part: string, { kind, type }: Column): Value {
  const [, mark, text = part] = /^~([tnx])(.*)$/s.exec(part) ?? [];
  if (mark === 't') return text.replace(/~([0-4])/g, (_, at: string) => ESCAPED.charAt(Number(at)));
  if (mark === 'x' || (!mark && kind === 'binary' && /^([\da-f]{2})+$/.test(text)))
    return new Binary(text.length >> 1, Buffer.from(text, 'hex'));
  if (kind === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
  if (!mark && kind !== 'integer' && kind !== 'real' && type !== '') return text;
  if (isInteger(text)) return integerOf(text);
  return String(Number(text)) === text && text !== 'NaN' ? Number(text) : text;
}
