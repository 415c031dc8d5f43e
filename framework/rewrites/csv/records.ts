import { CsvError, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { InvalidRewriteError } from '../errors.js';
import { type Layout, readHeader, readHeadless } from './columns.js';
import { MAX_ROW_BYTES } from './decoder.js';
import { atLine } from './line-error.js';

export interface CSVRecord {
  line: number;
  cells: string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** How many lines with text may stand above the header. */
const MAX_TITLE_LINES = 50;

/** Splits text into records, from the header on. Each batch is one piece of the text. */
export async function* readRecords(
  texts: AsyncIterable<string>,
): AsyncGenerator<{ layout: Layout; records: CSVRecord[] }> {
  let table: { layout: Layout; feed: ReturnType<typeof recordParser> } | null = null;
  let [held, line, titles] = ['', 1, 0];
  let sawCells = false;

  for await (const text of withLastLineEnd(texts)) {
    held += text;
    for (let end = held.indexOf('\n'); table === null && end >= 0; end = held.indexOf('\n')) {
      const candidate = held.slice(0, end);
      const start = findStart(candidate, line);
      // What stood above may be an unknown header, in any order, or rows that would be lost.
      if (start?.layout.header.length === 0 && sawCells) throw noHeader();
      sawCells ||= /[^\s,;|]\s?[,;\t|]\s?[^\s,;|]/.test(candidate);
      if (start) table = { layout: start.layout, feed: recordParser(start.delimiter, line) };
      else if (/[\p{L}\d]/u.test(candidate) && ++titles > MAX_TITLE_LINES) throw noHeader();
      else [held, line] = [held.slice(end + 1), line + 1];
    }
    if (table) {
      yield { layout: table.layout, records: await table.feed(held) };
      held = '';
    } else if (held.length > MAX_ROW_BYTES) throw noHeader();
  }
  if (!table) throw titles === 0 ? new InvalidRewriteError('the file is empty.') : noHeader();
  yield { layout: table.layout, records: await table.feed(null) };
}

async function* withLastLineEnd(texts: AsyncIterable<string>): AsyncGenerator<string> {
  yield* texts;
  yield '\n';
}

function noHeader(): InvalidRewriteError {
  return new InvalidRewriteError(
    'the file has no header. Put a row such as "path,target,redirect" above the URLs.',
  );
}

/** The delimiter is the one that makes this line a header, or the first row of a file that has none. */
function findStart(text: string, line: number): { delimiter: string; layout: Layout } | null {
  for (const delimiter of DELIMITERS) {
    const [record = []] = parseNow(text, { delimiter, trim: true, skip_records_with_error: true });
    const cells = record.map(tidy);
    const layout = readHeader(cells, line) ?? readHeadless(cells);
    if (layout) return { delimiter, layout };
  }
  // Skipping it as a title would lose a row.
  if (/^"?(\/|https?:\/\/)[^,;\t|]*[,;\t|]\s*[^,;\t|\s]/i.test(text)) throw atLine(line, noHeader());
  return null;
}

/** Without the spaces and invisible marks that come along when text is pasted. */
function tidy(cell: string): string {
  return cell.replace(
    /^[\s\u200b\u200e\u200f\u2060]+|(?<![\s\u200b\u200e\u200f\u2060])[\s\u200b\u200e\u200f\u2060]+$/g,
    '',
  );
}

/** Gives a function that takes the next text, or null at the end, and answers with the records it completed. */
function recordParser(delimiter: string, firstLine: number): (text: string | null) => Promise<CSVRecord[]> {
  const records: CSVRecord[] = [];
  let line = firstLine;
  const parser = parse({
    delimiter,
    record_delimiter: '\n',
    trim: true,
    relax_column_count: true,
    max_record_size: MAX_ROW_BYTES,
    on_record(cells: string[]) {
      records.push({ line, cells: cells.map(tidy) });
      line++;
      for (const cell of cells) if (cell.includes('\n')) line += cell.split('\n').length - 1;
      return null;
    },
  });
  // The callbacks below are given the same error.
  parser.on('error', () => undefined);

  return async (text) => {
    const error = await new Promise((done) => (text === null ? parser.end(done) : parser.write(text, done)));
    if (!error) return records.splice(0);
    throw atLine(
      line,
      error instanceof CsvError && /NOT_CLOSED|MAX_RECORD/.test(error.code)
        ? 'a quote (") opens in this row and never closes.'
        : 'a quote (") in this row is out of place. Put the whole cell in quotes, and double those inside it.',
    );
  };
}
