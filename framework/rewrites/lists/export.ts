import { stringify } from 'csv-stringify/sync';
import { splitSuffix } from '../flags.js';
import { FULL_URL, GONE } from '../paths.js';
import type { Row } from '../row.js';
import { isPrefixKey, showSource } from '../source.js';

/**
 * Under this header a star is text, as it is in the exports of schema 1. So a prefix is marked in a column
 * of its own, with any flags. The byte-order mark is what makes Excel read the file as UTF-8.
 */
export const headerLine = (hasMatch: boolean): string =>
  `\ufeffpath,target,redirect,scope,type,id${hasMatch ? ',match' : ''}\r\n`;

/** Rows as CSV. Paths get a leading slash, so that a spreadsheet sees no formula, date or number in them. */
export function toLines(rows: Row[], hasMatch: boolean): string {
  const records = rows.map(({ path, target, suffix: stored, redirect, scope, type, id }) => {
    const { suffix, flags } = splitSuffix(stored);
    return [
      address(showSource(path.replace(/(?<=^|\/)\*(?=$|\?)/, '%2A')).replace(/^\//, '')),
      target === GONE ? '' : (FULL_URL.test(target) ? target : address(target)) + suffix,
      redirect,
      ...[scope, type, id].map((name) => guard(name ?? '')),
      ...(hasMatch ? [[...(isPrefixKey(path) ? ['prefix'] : []), ...flags].join(' ')] : []),
    ];
  });
  return stringify(records, { record_delimiter: 'windows', quoted_match: /;/ });
}

/**
 * Escapes what an import would trim or take for damage, and the semicolon: where that is the list
 * separator, a spreadsheet starts a new cell at it, and the cell could be a formula.
 */
function address(key: string): string {
  return `/${key.replace(/[;\ufffd\u200b\u200e\u200f\u2060]/g, encodeURIComponent)}`;
}

/** An apostrophe marks as text whatever does not start with a letter or digit, or is a number to be reformatted. */
function guard(name: string): string {
  const reformatted = /^\d[\d.,:/e+-]*$/i.test(name) && !/^(0|[1-9]\d{0,10})$/.test(name);
  return reformatted || /^[^\p{L}\d]/u.test(name) ? `'${name}` : name;
}
