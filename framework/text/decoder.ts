import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { BatonError, describe } from '../errors/baton-error.js';
import { markedEncoding } from './byte-order-mark.js';

/** No row is this long. It bounds memory when a file has no line ends. */
export const MAX_ROW_BYTES = 1 << 20;

export type TextFault = 'not-text' | 'encoding' | 'endless' | 'open-quote' | 'stray-quote';

/** A fault that hides the rest of a file. */
export class TextFileError extends Error {
  constructor(
    readonly fault: TextFault,
    readonly line: number | null,
    message: string,
  ) {
    super(message);
  }
}

/** A file's first bytes in hex, where it has no byte-order mark: the zeros that Latin letters have in UTF-16. */
const UNMARKED: [RegExp, string][] = [
  [/^..00/, 'utf-16le'],
  [/^00/, 'utf-16be'],
];
/** Zip (xlsx, ods), the older Excel format, and gzip. */
const NOT_TEXT = /^(504b0304|d0cf11e0|1f8b)/;
/** What other code pages look like as Windows-1252: whole words of accents, or odd signs inside a word. */
const NOT_WESTERN =
  /[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]|[a-z][\x82-\x84\x86-\x8b\x8e\x9f][a-z]|[\xa2-\xaa\xac-\xbe][\xa1-\xff]|[a-z][\xa3\xb3\xb9][a-z]/;

/** Turns a file's bytes into text with `\n` line ends, and works out their encoding on the way. */
export class Decoder {
  /** Null while every byte has been ASCII. */
  #encoding: string | null;
  #line = 1;
  /** The first line that was taken for Windows-1252 with nothing to say so. */
  guessed: string | null = null;

  constructor(encoding: string | undefined) {
    if (encoding !== undefined && !iconv.encodingExists(encoding)) {
      throw new BatonError(
        `there is no encoding named ${describe(encoding)}. Try one such as "windows-1251".`,
      );
    }
    this.#encoding = encoding ?? null;
  }

  get encoding(): string {
    return this.#encoding ?? 'utf-8';
  }

  async *decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
    let held: Buffer = Buffer.alloc(0);
    let started = false;
    let known: ReturnType<typeof iconv.getDecoder> | null = null;
    let carriageReturn = false;

    const take = (end: number): string => {
      const bytes = held.subarray(0, end);
      held = held.subarray(end);
      const text = known ? known.write(bytes) : this.#guess(bytes);
      // A CRLF may be split between two chunks.
      const whole = carriageReturn && text.startsWith('\n') ? text.slice(1) : text;
      if (text !== '') carriageReturn = text.endsWith('\r');
      return this.#counted(whole.replace(/\r\r?\n|\r/g, '\n'));
    };

    for await (const chunk of chunks) {
      held = Buffer.concat([held, chunk]);
      if (!started) {
        if (held.length < 4) continue;
        known = this.#readMark(held);
        started = true;
      }
      // A guess is made from whole lines, so that no character is cut in two.
      yield take(known ? held.length : Math.max(held.lastIndexOf('\n'), held.lastIndexOf('\r', -2)) + 1);
      if (held.length > MAX_ROW_BYTES)
        throw new TextFileError('endless', this.#line, 'this line never ends. Is the file a list?');
    }
    yield take(held.length) + this.#counted(known?.end() ?? '');
  }

  #readMark(start: Buffer): ReturnType<typeof iconv.getDecoder> | null {
    const hex = start.toString('hex', 0, 4);
    if (NOT_TEXT.test(hex)) {
      throw new TextFileError(
        'not-text',
        null,
        'this is a workbook or an archive, not text. Save the sheet as CSV.',
      );
    }
    this.#encoding =
      markedEncoding(start) ?? UNMARKED.find(([mark]) => mark.test(hex))?.[1] ?? this.#encoding;
    return this.#encoding === null ? null : iconv.getDecoder(this.#encoding);
  }

  /** With no mark, the first line beyond ASCII decides between UTF-8 and Windows-1252, and the rest must agree. */
  #guess(bytes: Buffer): string {
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (this.#encoding !== 'windows-1252' && isUtf8(bytes)) {
      this.#encoding = 'utf-8';
      return bytes.toString();
    }
    for (const [offset, text] of bytes
      .toString('latin1')
      .split(/\r\n?|\n/)
      .entries()) {
      const line = Buffer.from(text, 'latin1');
      if (isAscii(line)) continue;
      const encoding = isUtf8(line) ? 'utf-8' : 'windows-1252';
      this.#encoding ??= encoding;
      if (encoding === 'windows-1252') this.guessed ??= iconv.decode(line, encoding);
      const advice = 'Save the file as "CSV UTF-8", or name its encoding.';
      if (encoding !== this.#encoding) {
        throw new TextFileError(
          'encoding',
          this.#line + offset,
          `this line is not in ${this.#encoding}, as earlier ones are. ${advice}`,
        );
      }
      if (encoding === 'windows-1252' && NOT_WESTERN.test(text)) {
        throw new TextFileError(
          'encoding',
          this.#line + offset,
          `this line looks like neither UTF-8 nor Windows-1252. ${advice}`,
        );
      }
    }
    return iconv.decode(bytes, this.encoding);
  }

  #counted(text: string): string {
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) this.#line++;
    return text;
  }
}
