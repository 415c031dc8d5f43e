import { toText } from '../markup/text.js';
import { memberValue } from './grid-source.js';

/** What identifies a row: a member, several, a function that gives the ID, or null for nothing. */
export type RowKey<Row> = string | readonly string[] | ((row: Row) => string | null) | null;

/**
 * The ID of the row whose key has these values. Those of a composite key are joined by commas.
 *
 * @example
 * rowID([1, 3402]); // '1,3402'
 */
export function rowID(values: readonly unknown[]): string {
  if (values.length === 1) return toText(values[0]);
  return values.map((value) => toText(value).replaceAll('~', '~0').replaceAll(',', '~1')).join(',');
}

/** Null for a row that has no key, or has null in it. */
export function readRowID<Row>(key: RowKey<Row>, row: Row): string | null {
  if (key === null) return null;
  const values =
    typeof key === 'function'
      ? [key(row)]
      : (typeof key === 'string' ? [key] : key).map((name) => memberValue(row, name));
  return values.some((value) => value !== '' && toText(value) === '') ? null : rowID(values);
}

/** The values in an ID by the names of the key, or null if `rowID` could not have made it. */
export function splitRowID(names: readonly string[], id: string): Record<string, string> | null {
  const parts =
    names.length === 1 ? [id] : id.split(',').map((part) => part.replaceAll('~1', ',').replaceAll('~0', '~'));
  if (parts.length !== names.length || rowID(parts) !== id) return null;
  return Object.fromEntries(names.map((name, index) => [name, parts[index] ?? '']));
}

/** Whether a segment of a URL can hold the text. */
export const fitsSegment = (text: string): boolean =>
  !/^\.{0,2}$/.test(text) && !text.includes('\0') && text.isWellFormed();

/** An ID as text that survives a segment of a URL and a control of a form. Most IDs stay as they are. */
export const packID = (id: string): string =>
  fitsSegment(id) && !/^_|[\r\n]/.test(id) ? id : `_${Buffer.from(id, 'utf16le').toString('base64url')}`;

/** Null for text that `packID` could not have made. */
export function unpackID(text: string): string | null {
  const id = text.startsWith('_') ? Buffer.from(text.slice(1), 'base64url').toString('utf16le') : text;
  return packID(id) === text ? id : null;
}

/** The first segments that a section and its rows use for themselves. */
const RESERVED = ['add', 'item', 'itemeditform', '-'];

/** Whether the text can be a segment directly below a section or its row. An ending may be read as a format. */
export const fitsShortURL = (text: string, alsoReserved: readonly string[] = []): boolean =>
  fitsSegment(text) &&
  ![text, text.replace(/\.\w+$/, '')].some((word) =>
    [...RESERVED, ...alsoReserved].includes(word.toLowerCase()),
  );

/**
 * What follows the URL of a `GridSection` to reach the row with this ID.
 *
 * @example
 * `/office/Artist/${rowPath('7')}`;
 */
export function rowPath(id: string): string {
  if (!fitsSegment(id)) return `-/key/${packID(id)}`;
  const segment = encodeURIComponent(id)
    .replaceAll('%2C', ',')
    .replaceAll("'", '%27')
    .replace(/\.(?=[a-z]\w*$)/i, '%2E');
  return fitsShortURL(id) ? segment : `item/${segment}`;
}
