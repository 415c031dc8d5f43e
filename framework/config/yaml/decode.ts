import { isUtf8 } from 'node:buffer';
import { BatonError } from '../../errors/baton-error.js';
import { markedEncoding, type MarkedEncoding } from '../../text/byte-order-mark.js';

const LINE_BREAK = /\r\n?|\n/g;
// eslint-disable-next-line no-control-regex -- these are the characters that YAML forbids
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f]/;
const LONE_SURROGATE = /\p{Surrogate}/u;
const DOS_END_OF_FILE = 0x1a;

/**
 * The text of a file saved as UTF-8 or UTF-16, with no byte-order mark and with `\n` between lines.
 * Any other encoding could only be guessed at, so it is an error that names the line.
 */
export function decode(bytes: Buffer, file: string): string {
  const encoding = markedEncoding(bytes) ?? unmarkedEncoding(bytes);
  if (encoding === 'utf-32le' || encoding === 'utf-32be')
    throw new BatonError(`${file}:1: this file is UTF-32. Save it as UTF-8.`);
  const decoded = encoding === 'utf-8' ? fromUtf8(bytes, file) : fromUtf16(bytes, encoding, file);
  // Files that were joined together have a mark at the start of each part.
  let text = decoded.replace(LINE_BREAK, '\n').replace(/^\uFEFF+/gm, '');
  if (text.charCodeAt(text.length - 1) === DOS_END_OF_FILE) text = text.slice(0, -1);

  const control = text.search(CONTROL);
  if (control < 0) return text;
  const code = text.charCodeAt(control).toString(16).toUpperCase().padStart(4, '0');
  throw new BatonError(
    `${file}:${lineAt(text, control)}: found the control character U+${code}. ` +
      'Remove it, and save the file as plain UTF-8 text.',
  );
}

/** With no mark, the zero bytes of spaces, colons and line breaks give away the byte order. */
function unmarkedEncoding(bytes: Buffer): MarkedEncoding {
  const sample = bytes.subarray(0, 1024);
  const zeros = (parity: number) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) * 10 <= sample.length) return 'utf-8';
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function fromUtf8(bytes: Buffer, file: string): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const lines = bytes.toString('latin1').split(LINE_BREAK);
  const line = lines.findIndex((text) => !isUtf8(Buffer.from(text, 'latin1'))) + 1;
  throw new BatonError(
    `${file}:${line}: this line is not UTF-8, and may be in a code page such as Windows-1252. ` +
      'Save the file as UTF-8.',
  );
}

function fromUtf16(bytes: Buffer, encoding: 'utf-16le' | 'utf-16be', file: string): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const text = (encoding === 'utf-16be' ? whole.swap16() : whole).toString('utf16le');
  const broken = text.search(LONE_SURROGATE);
  if (broken < 0 && whole.length === bytes.length) return text;
  throw new BatonError(
    `${file}:${lineAt(text, broken < 0 ? text.length : broken)}: this line is not valid UTF-16. ` +
      'Save the file as UTF-8.',
  );
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(LINE_BREAK).length;
}
