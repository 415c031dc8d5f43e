import { isAscii, isUtf8, transcode } from 'node:buffer';

/** A text of more bytes than this travels as bytes, and is then kept outside the heap. */
export const LONG_BYTES = 16 * 1024;

/** UTF-8 as text. Node keeps a long string outside the JavaScript heap only if it is made from Latin-1 or UTF-16. */
export function offHeapText(bytes: Buffer): string {
  if (bytes.length <= LONG_BYTES || !isUtf8(bytes)) return bytes.toString();
  return isAscii(bytes) ? bytes.toString('latin1') : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}
