import { stringify } from 'csv-stringify/sync';
import { toText } from '../../markup/text.js';
import { DECIMAL, renderedText, type Column, type GridColumn } from '../grid-columns.js';
import { memberValue } from '../grid-source.js';

/** Characters of text in one chunk. */
const CHUNK = 64 * 1024;
const LONG_LINE = 16 * CHUNK;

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
    const texts = columns.map((column) => exportedText(column, row));
    const length = texts.reduce((sum, text) => sum + text.length + 1, 0);
    if (length > LONG_LINE) {
      if (records.length > 0) yield flush();
      yield* longLine(texts);
      continue;
    }
    records.push(texts.map(escapeFormula));
    size += length;
    if (size >= CHUNK) yield flush();
  }
  if (records.length > 0) yield flush();
}

/** A slice at a time, since quoting a whole line copies it several times. */
function* longLine(texts: readonly string[]): Generator<string> {
  for (const [index, text] of texts.entries()) {
    yield `${index > 0 ? ',' : ''}"${isFormula(text) ? "'" : ''}`;
    for (let start = 0, end; start < text.length; start = end) {
      // Each chunk is encoded by itself, so none may end in half a character.
      end = start + CHUNK + Number((text.codePointAt(start + CHUNK - 1) ?? 0) > 0xffff);
      yield text.slice(start, end).replaceAll('"', '""');
    }
    yield '"';
  }
  yield '\r\n';
}

/** A cell of the file, but for the guard against formulas. */
export const exportedText = <Row extends object>(column: GridColumn<Row>, row: Row): string =>
  csvText(exportedValue(column as Column, row));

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

/** What a spreadsheet would run. A negative number is no formula. */
export const isFormula = (text: string): boolean =>
  /^[\t\r]|^[\s\p{C}]*[=+\-@＝＋－＠]/u.test(text) && !(text.startsWith('-') && DECIMAL.test(text));

/** An apostrophe makes a spreadsheet read it as text. */
export const escapeFormula = (text: string): string => (isFormula(text) ? `'${text}` : text);
