import { describe } from '../../../errors/baton-error.js';
import {
  cellsOf,
  DELIMITERS,
  MAX_TITLE_LINES,
  recordParser,
  tidy,
  type CSVRecord,
} from '../../../text/csv-records.js';
import { MAX_ROW_BYTES } from '../../../text/decoder.js';
import { invalid, type InvalidRewriteError } from '../../errors.js';
import { atLine } from '../report.js';
import { type Layout, type Mapping, readHeader, readHeadless } from './columns.js';

export interface TableOptions {
  mapping: Mapping;
  /** Tabs with no quoting at all. */
  isPlainTabs: boolean;
}

/** Splits text that ends in a line end into records, from the header on. Each batch is one piece of the text. */
export async function* readRecords(
  texts: AsyncIterable<string>,
  { mapping, isPlainTabs }: TableOptions,
): AsyncGenerator<{ layout: Layout; records: CSVRecord[] }> {
  let table: { layout: Layout; feed: ReturnType<typeof recordParser> } | null = null;
  let [held, line, titles] = ['', 1, 0];
  /** The widest line so far that has cells. It may be an unknown header, or a row that would be lost. */
  let unknown: string[] = [];
  const unquoted = (records: CSVRecord[]): CSVRecord[] =>
    isPlainTabs
      ? records.map((record) => ({ ...record, cells: record.cells.map(unquote).map(tidy) }))
      : records;

  for await (const text of texts) {
    held += text;
    for (let end = held.indexOf('\n'); table === null && end >= 0; end = held.indexOf('\n')) {
      const candidate = held.slice(0, end);
      const start = findStart(candidate, line, mapping, isPlainTabs ? ['\t'] : DELIMITERS);
      if (start?.layout.header.length === 0 && (unknown.length > 0 || Object.keys(mapping).length > 0))
        throw noHeader(unknown, mapping);
      // Skipping it as a title would lose a row.
      if (!start && /^"?(\/|https?:\/\/)[^,;\t|]*[,;\t|]\s*[^,;\t|\s]/i.test(candidate))
        throw atLine(line, noHeader(unknown, mapping));
      if (!/^#(\s|$)/.test(candidate))
        unknown = widest([unknown, ...DELIMITERS.map((each) => cellsOf(candidate, each))]);
      if (start)
        table = { layout: start.layout, feed: recordParser(start.delimiter, line, { isPlain: isPlainTabs }) };
      else if (/^(?!#\s).*[\p{L}\d]/u.test(candidate) && ++titles > MAX_TITLE_LINES)
        throw noHeader(unknown, mapping);
      else [held, line] = [held.slice(end + 1), line + 1];
    }
    if (table) {
      yield { layout: table.layout, records: unquoted(await table.feed(held)) };
      held = '';
    } else if (held.length > MAX_ROW_BYTES) throw noHeader(unknown, mapping);
  }
  if (!table) throw titles === 0 ? invalid('bad-file', 'the file is empty.') : noHeader(unknown, mapping);
  yield { layout: table.layout, records: unquoted(await table.feed(null)) };
}

/** The first of the records with the most cells, if that is two or more. */
function widest(records: string[][]): string[] {
  const filled = records.map((cells) => cells.filter(Boolean));
  return filled.reduce((best, cells) => (cells.length > Math.max(best.length, 1) ? cells : best), []);
}

function noHeader(unknown: string[], mapping: Mapping): InvalidRewriteError {
  const wanted = Object.values(mapping).map(describe).join(', ');
  const problem = `the file has no header that names ${wanted && `${wanted} and so `}a source and a target.`;
  const advice = 'Put a row such as "from,to,status" above the URLs';
  if (unknown.length === 0) return invalid('bad-file', `${problem} ${advice}, or name another --format.`);
  const names = unknown.slice(0, 20).map(describe).join(', ');
  return invalid(
    'bad-file',
    `${problem} It has ${names}. ${advice}, or use --column path=NAME --column target=NAME.`,
  );
}

/** Whether a line is a known header, or the first row of a table that needs none. */
export function startsTable(text: string): boolean {
  try {
    return findStart(text, 1, {}, DELIMITERS) !== null;
  } catch {
    // Only a header is refused here, and reading the table will say why.
    return true;
  }
}

/** The delimiter is the one that makes this line a header, or the first row of a file that has none. */
function findStart(
  text: string,
  line: number,
  mapping: Mapping,
  delimiters: string[],
): { delimiter: string; layout: Layout } | null {
  for (const delimiter of delimiters) {
    const cells = cellsOf(text, delimiter);
    const layout = readHeader(cells, line, mapping) ?? readHeadless(cells);
    if (layout) return { delimiter, layout };
  }
  return null;
}

/** No URL starts with a quote, so these were put there by a spreadsheet. */
const unquote = (cell: string): string =>
  /^"(\/|http).*"$/is.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;
