import { createReadStream } from 'node:fs';
import {
  cellsOf,
  DELIMITERS,
  MAX_TITLE_LINES,
  recordParser,
  type CSVRecord,
} from '../../text/csv-records.js';
import { Decoder } from '../../text/decoder.js';

/** An export holds long texts whole. */
const MAX_ROW_BYTES = 8 << 20;
const HEAD_CHARACTERS = 1 << 16;
const BATCH_LINES = 100;
const PIECE_BYTES = 1 << 13;

/** A CSV file with a header, as a spreadsheet saves it. It can be read any number of times. */
export interface Sheet {
  header: string[];
  /** Whether text stands above the header. */
  hasTitle: boolean;
  headerLine: number;
  /** Whether the last reading took the file for Windows-1252, with nothing to say so. */
  isGuessed: boolean;
  /** The lines below the header that have something in them. */
  batches(): AsyncGenerator<CSVRecord[]>;
}

/** The header is the first of the lines at the top that have the most known names. Null if none has any. */
export async function openSheet(path: string, isKnown: (name: string) => boolean): Promise<Sheet | null> {
  let head = '';
  for await (const text of new Decoder(undefined).decode(createReadStream(path)))
    if ((head += text).length > HEAD_CHARACTERS) break;
  const lines = head.split('\n', MAX_TITLE_LINES + 1);
  const candidates = lines.flatMap((text, at) =>
    DELIMITERS.map((delimiter) => {
      const header = cellsOf(text, delimiter);
      return { at, text, delimiter, header, known: new Set(header.filter(isKnown)).size };
    }),
  );
  const { at, text, delimiter, header, known } = candidates.reduce((best, each) =>
    each.known > best.known ? each : best,
  );
  if (known === 0) return null;

  // Spaces around a cell are kept for the comparison with a stored text, unless the header is padded too.
  const trim = text.includes(`${delimiter} `) || text.includes(` ${delimiter}`);
  const isData = ({ cells }: CSVRecord): boolean =>
    cells.some((cell) => cell.trim() !== '' && cell !== '\x1a') &&
    // Files are joined with their headers left in.
    !(header.length > 1 && header.every((name, place) => cells[place]?.trim() === name));
  const sheet: Sheet = {
    header,
    hasTitle: lines.slice(0, at).some((each) => /^(?!"?sep=).*[\p{L}\d]/u.test(each)),
    headerLine: at + 1,
    isGuessed: false,
    async *batches() {
      const decoder = new Decoder(undefined);
      const feed = recordParser(delimiter, at + 2, { trim, maxBytes: MAX_ROW_BYTES });
      let skipped = lines.slice(0, at + 1).join('\n').length + 1;
      for await (const piece of decoder.decode(createReadStream(path, { highWaterMark: PIECE_BYTES }))) {
        const records = (await feed(piece.slice(skipped))).filter(isData);
        skipped = Math.max(0, skipped - piece.length);
        while (records.length > 0) yield records.splice(0, BATCH_LINES);
      }
      yield [...(await feed('\n')), ...(await feed(null))].filter(isData);
      sheet.isGuessed = decoder.guessed !== null;
    },
  };
  return sheet;
}
