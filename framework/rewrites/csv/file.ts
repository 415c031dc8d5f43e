import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { BatonError, describe } from '../../errors/baton-error.js';
import { InvalidRewriteError, reasonOf } from '../errors.js';
import { nameOf, statusOf } from '../row.js';
import type { CSVSource, ImportOptions, ImportProgress } from '../store.js';
import { type Defaults, type FileRow, readRow } from './cells.js';
import { Decoder } from './decoder.js';
import { atLine } from './line-error.js';
import { readRecords } from './records.js';

/** Everything downstream holds about this much of a file at a time. */
const PIECE_BYTES = 1 << 16;

/** A file that is being imported: bytes to text, to records, to checked rows. */
export class CSVFile {
  ignoredColumns: string[] = [];

  readonly #source: string | Iterable<Uint8Array> | AsyncIterable<unknown>;
  readonly #decoder: Decoder;
  readonly #defaults: Defaults;
  readonly #onProgress: ImportOptions['onProgress'];
  readonly #progress: Omit<ImportProgress, 'phase'> = { rows: 0, bytes: 0, totalBytes: null };

  constructor(source: CSVSource, { scope, redirect = 301, encoding, onProgress }: ImportOptions) {
    if (source instanceof Uint8Array) [this.#source, this.#progress.totalBytes] = [[source], source.length];
    else if (source instanceof URL && source.protocol === 'file:') this.#source = fileURLToPath(source);
    else if (isStream(source) || (typeof source === 'string' && !source.includes('\n')))
      this.#source = source;
    else {
      throw new BatonError(
        `importCSV() takes a file's name, a Buffer or a stream, not ${describe(source)}. Pass text as Buffer.from(text).`,
      );
    }
    this.#decoder = new Decoder(encoding);
    this.#defaults = { scope: nameOf('scope', scope), redirect: statusOf(redirect) };
    this.#onProgress = onProgress;
    // A stream that fails before it is read would end the process. Reading it reports the failure.
    if (source instanceof Readable) source.on('error', () => undefined);
  }

  get encoding(): string {
    return this.#decoder.encoding;
  }

  async *rows(): AsyncGenerator<FileRow[]> {
    for await (const { layout, records } of readRecords(this.#decoder.decode(this.#pieces()))) {
      this.ignoredColumns = layout.ignored;
      const rows = records.flatMap((record) => {
        try {
          return readRow(record, layout, this.#defaults) ?? [];
        } catch (error) {
          throw error instanceof InvalidRewriteError ? atLine(record.line, error) : error;
        }
      });
      if (rows.length === 0) continue;
      yield rows;
      this.#progress.rows += rows.length;
      this.report('reading');
    }
  }

  report(phase: ImportProgress['phase']): void {
    this.#onProgress?.({ phase, ...this.#progress });
  }

  /** Puts the file's name on an error about its contents. */
  locate(error: unknown): unknown {
    if (error instanceof InvalidRewriteError && typeof this.#source === 'string') {
      error.message = `${this.#source}${error.line === null ? ':' : ','} ${error.message}`;
    }
    return error;
  }

  async *#pieces(): AsyncGenerator<Buffer> {
    const source = this.#source;
    try {
      if (typeof source === 'string') this.#progress.totalBytes = (await stat(source)).size || null;
      for await (const chunk of typeof source === 'string' ? createReadStream(source) : source) {
        const bytes = chunk instanceof Uint8Array ? chunk : Buffer.from(chunk as string);
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
          const piece = Buffer.from(bytes.subarray(at, at + PIECE_BYTES));
          this.#progress.bytes += piece.length;
          yield piece;
          // SQLite answers at once, so with a source in memory no request would be served until the end.
          await setImmediate();
        }
      }
    } catch (cause) {
      const name = typeof source === 'string' ? source : 'the CSV stream';
      throw new BatonError(`Cannot read ${name}: ${reasonOf(cause)}`, { cause });
    }
  }
}

function isStream(source: unknown): source is AsyncIterable<unknown> {
  return typeof source === 'object' && source !== null && Symbol.asyncIterator in source;
}
