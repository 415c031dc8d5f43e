import { CsvError, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { MAX_ROW_BYTES, TextFileError } from './decoder.js';

export interface CSVRecord {
  line: number;
  cells: string[];
  /** Whether a quote stands where CSV allows none, so that the cells may not be what was meant. */
  hasStrayQuote: boolean;
}

interface ParserOptions {
  /** Quotes are text like any other. */
  isPlain?: boolean;
  /** False keeps the spaces around a cell. */
  trim?: boolean;
  maxBytes?: number;
}

export const STRAY_QUOTE =
  'a quote (") in this row is out of place. Put the whole cell in quotes, and double those inside it.';

export const DELIMITERS = [',', ';', '\t', '|'];
/** How many lines with text may stand above the header. */
export const MAX_TITLE_LINES = 50;

export function cellsOf(text: string, delimiter: string): string[] {
  const options = { delimiter, trim: true, skip_records_with_error: true, relax_quotes: delimiter === '\t' };
  return (parseNow(text, options)[0] ?? []).map(tidy);
}

/** Without the spaces and invisible marks that come along when text is pasted. */
export function tidy(cell: string): string {
  return cell.replace(
    /^[\s\u200b\u200e\u200f\u2060]+|(?<![\s\u200b\u200e\u200f\u2060])[\s\u200b\u200e\u200f\u2060]+$/g,
    '',
  );
}

/** Gives a function that takes the next text, or null at the end, and answers with the records it completed. */
export function recordParser(
  delimiter: string,
  firstLine: number,
  { isPlain = false, trim = true, maxBytes = MAX_ROW_BYTES }: ParserOptions,
): (text: string | null) => Promise<CSVRecord[]> {
  const records: CSVRecord[] = [];
  let line = firstLine;
  const strict = { delimiter, record_delimiter: '\n', trim };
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
    max_record_size: maxBytes,
    on_record(found: unknown) {
      const { record: cells, raw } = found as { record: string[]; raw: string };
      const lines = cells.reduce(
        (sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0),
        1,
      );
      // Between tabs a quote inside a cell is text, unless it has swallowed the next line.
      const hasStrayQuote = (delimiter !== '\t' || lines > 1) && isStray(cells, raw);
      if (hasStrayQuote && lines > 1) throw new Error(STRAY_QUOTE);
      records.push({ line, cells: trim ? cells.map(tidy) : cells, hasStrayQuote });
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
    throw isOpen
      ? new TextFileError('open-quote', line, 'a quote (") opens in this row and never closes.')
      : new TextFileError('stray-quote', line, STRAY_QUOTE);
  };
}
