import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { BatonError, describe } from '../../errors/baton-error.js';
import { Decoder } from '../../text/decoder.js';
import { reasonOf } from '../errors.js';
import type { CSVSource } from '../store.js';

/** Everything downstream holds about this much of a file at a time. */
const PIECE_BYTES = 1 << 16;

const END_OF_FILE = '\x1a';

/** A file, its bytes or a stream of them, as pieces of text. */
export class TextFile {
  /** How much has been read. */
  bytes = 0;
  totalBytes: number | null = null;
  readonly decoder: Decoder;
  readonly #source: string | Iterable<Uint8Array> | AsyncIterable<unknown>;

  constructor(source: CSVSource, encoding: string | undefined) {
    if (source instanceof Uint8Array) [this.#source, this.totalBytes] = [[source], source.length];
    else if (source instanceof URL && source.protocol === 'file:') this.#source = fileURLToPath(source);
    else if (isStream(source) || (typeof source === 'string' && !source.includes('\n')))
      this.#source = source;
    else {
      throw new BatonError(
        `importCSV() takes a file's name, a Buffer or a stream, not ${describe(source)}. Pass text as Buffer.from(text).`,
      );
    }
    this.decoder = new Decoder(encoding);
    // A stream that fails before it is read would end the process. Reading it reports the failure.
    if (source instanceof Readable) source.on('error', () => undefined);
  }

  get name(): string | null {
    return typeof this.#source === 'string' ? this.#source : null;
  }

  /** Every line ends in `\n`, the last one too. */
  async *texts(): AsyncGenerator<string> {
    // DOS editors end a file with Ctrl-Z. It is held back until more text shows that it was not the end.
    let held = '';
    for await (const piece of this.decoder.decode(this.#pieces())) {
      const text = held + piece;
      const at = text.trimEnd().endsWith(END_OF_FILE) ? text.lastIndexOf(END_OF_FILE) : text.length;
      held = text.slice(at);
      yield text.slice(0, at);
    }
    yield '\n';
  }

  async *#pieces(): AsyncGenerator<Buffer> {
    const source = this.#source;
    try {
      if (typeof source === 'string') this.totalBytes = (await stat(source)).size || null;
      for await (const chunk of typeof source === 'string' ? createReadStream(source) : source) {
        const bytes = chunk instanceof Uint8Array ? chunk : Buffer.from(chunk as string);
        for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
          const piece = Buffer.from(bytes.subarray(at, at + PIECE_BYTES));
          this.bytes += piece.length;
          yield piece;
          // SQLite answers at once, so with a source in memory no request would be served until the end.
          await setImmediate();
        }
      }
    } catch (cause) {
      const name = typeof source === 'string' ? source : 'the stream';
      throw new BatonError(`Cannot read ${name}: ${reasonOf(cause)}`, { cause });
    }
  }
}

function isStream(source: unknown): source is AsyncIterable<unknown> {
  return typeof source === 'object' && source !== null && Symbol.asyncIterator in source;
}
