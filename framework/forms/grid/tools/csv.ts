import { stringify } from 'csv-stringify/sync';
import { toText } from '../../markup/text.js';
import { DECIMAL, renderedText, type Column } from '../grid-columns.js';
import { memberValue } from '../grid-source.js';

/** Characters of text in one chunk. */
const CHUNK = 64 * 1024;

/** The file, piece by piece. The byte-order mark is what makes Excel read it as UTF-8. */
export async function* csvChunks(
  rows: AsyncIterable<object> | Iterable<object>,
  all: readonly Column[],
): AsyncGenerator<string, undefined> {
  const columns = all.filter((column) => column.export !== false);
  let bom = true;
  let [records, size] = [[columns.map(({ label }) => escapeFormula(label))], 0];
  const flush = (): string => {
    // A line with one empty cell would read as no line.
    const quoted_empty = columns.length === 1 || undefined;
    const text = stringify(records, {
      bom,
      record_delimiter: 'windows',
      quoted_match: /[;\t\r\n]/,
      quoted_empty,
    });
    [bom, records, size] = [false, [], 0];
    return text;
  };
  for await (const row of rows) {
    const record = columns.map((column) => escapeFormula(csvText(exportedValue(column, row))));
    records.push(record);
    size += record.reduce((sum, cell) => sum + cell.length + 1, 0);
    if (size >= CHUNK) yield flush();
  }
  yield flush();
}

/** What `render` gives counts, since it may hide a part of the value. */
function exportedValue(column: Column, row: object): unknown {
  if (typeof column.export === 'function') return column.export(row);
  return column.render ? renderedText(column, row) : memberValue(row, column.name);
}

function csvText(value: unknown): string {
  if (value instanceof Uint8Array) return `0x${Buffer.from(value).toString('hex')}`;
  const text = toText(value);
  if (text !== '' || typeof value !== 'object' || value === null || value instanceof Date) return text;
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
}

/** An apostrophe makes a spreadsheet read as text what it would run as a formula. A negative number is none. */
const escapeFormula = (text: string): string =>
  /^[\t\r]|^[\s\p{C}]*[=+\-@＝＋－＠]/u.test(text) && !(text.startsWith('-') && DECIMAL.test(text))
    ? `'${text}`
    : text;
