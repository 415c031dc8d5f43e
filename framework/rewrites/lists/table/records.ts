import { CsvError, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { describe } from '../../../errors/baton-error.js';
import { invalid, type InvalidRewriteError } from '../../errors.js';
import { MAX_ROW_BYTES } from '../decoder.js';
import { atLine } from '../report.js';
import { type Layout, type Mapping, readHeader, readHeadless } from './columns.js';

export interface CSVRecord {
  line: number;
  cells: string[];
  /** Whether a quote stands where CSV allows none, so that the cells may not be what was meant. */
  hasStrayQuote: boolean;
}

export interface TableOptions {
  mapping: Mapping;
  /** Tabs with no quoting at all. */
  isPlainTabs: boolean;
}

export const STRAY_QUOTE =
  'a quote (") in this row is out of place. Put the whole cell in quotes, and double those inside it.';

const DELIMITERS = [',', ';', '\t', '|'];
/** How many lines with text may stand above the header. */
const MAX_TITLE_LINES = 50;

/** Splits text that ends in a line end into records, from the header on. Each batch is one piece of the text. */
export async function* readRecords(
  texts: AsyncIterable<string>,
  { mapping, isPlainTabs }: TableOptions,
): AsyncGenerator<{ layout: Layout; records: CSVRecord[] }> {
  let table: { layout: Layout; feed: ReturnType<typeof recordParser> } | null = null;
  let [held, line, titles] = ['', 1, 0];
  /** The widest line so far that has cells. It may be an unknown header, or a row that would be lost. */
  let unknown: string[] = [];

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
      if (start) table = { layout: start.layout, feed: recordParser(start.delimiter, line, isPlainTabs) };
      else if (/^(?!#\s).*[\p{L}\d]/u.test(candidate) && ++titles > MAX_TITLE_LINES)
        throw noHeader(unknown, mapping);
      else [held, line] = [held.slice(end + 1), line + 1];
    }
    if (table) {
      yield { layout: table.layout, records: await table.feed(held) };
      held = '';
    } else if (held.length > MAX_ROW_BYTES) throw noHeader(unknown, mapping);
  }
  if (!table) throw titles === 0 ? invalid('bad-file', 'the file is empty.') : noHeader(unknown, mapping);
  yield { layout: table.layout, records: await table.feed(null) };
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

function cellsOf(text: string, delimiter: string): string[] {
  const options = { delimiter, trim: true, skip_records_with_error: true, relax_quotes: delimiter === '\t' };
  return (parseNow(text, options)[0] ?? []).map(tidy);
}

/** No URL starts with a quote, so these were put there by a spreadsheet. */
const unquote = (cell: string): string =>
  /^"(\/|http).*"$/is.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell;

/** Without the spaces and invisible marks that come along when text is pasted. */
export function tidy(cell: string): string {
  return cell.replace(
    /^[\s\u200b\u200e\u200f\u2060]+|(?<![\s\u200b\u200e\u200f\u2060])[\s\u200b\u200e\u200f\u2060]+$/g,
    '',
  );
}

/** Gives a function that takes the next text, or null at the end, and answers with the records it completed. */
function recordParser(
  delimiter: string,
  firstLine: number,
  isPlain: boolean,
): (text: string | null) => Promise<CSVRecord[]> {
  const records: CSVRecord[] = [];
  let line = firstLine;
  const strict = { delimiter, record_delimiter: '\n', trim: true };
  const isStray = (cells: string[], raw: string): boolean =>
    cells.some((cell) => cell.includes('"')) &&
    parseNow(raw, { ...strict, skip_records_with_error: true }).length === 0;
  const parser = parse({
    ...strict,
    quote: isPlain ? null : '"',
    relax_column_count: true,
    // A stray quote spoils only its own row, so the others can still be checked.
    relax_quotes: true,
    raw: true,
    max_record_size: MAX_ROW_BYTES,
    on_record(found: unknown) {
      const { record: cells, raw } = found as { record: string[]; raw: string };
      const lines = cells.reduce(
        (sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0),
        1,
      );
      // Between tabs a quote inside a cell is text, unless it has swallowed the next line.
      const hasStrayQuote = (delimiter !== '\t' || lines > 1) && isStray(cells, raw);
      if (hasStrayQuote && lines > 1) throw new Error(STRAY_QUOTE);
      records.push({ line, cells: (isPlain ? cells.map(unquote) : cells).map(tidy), hasStrayQuote });
      line += lines;
      return null;
    },
  });
  // The callbacks below are given the same error.
  parser.on('error', () => undefined);

  let failure: unknown;
  return async (text) => {
    failure ??= await new Promise((done) => (text === null ? parser.end(done) : parser.write(text, done)));
    // The records before a fault are handed over first, so that their own faults are named too.
    if (!failure || (records.length > 0 && text !== null)) return records.splice(0);
    const isOpen = failure instanceof CsvError && /NOT_CLOSED|MAX_RECORD/.test(failure.code);
    throw atLine(line, isOpen ? 'a quote (") opens in this row and never closes.' : STRAY_QUOTE);
  };
}
