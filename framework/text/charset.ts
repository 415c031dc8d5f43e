import { packages } from '../lazy/packages.js';

export type Decode = (bytes: Buffer) => string;

export const decodeUtf8: Decode = (bytes) => bytes.toString();

/** Reads bytes as a browser would for this label, keeping any byte-order mark. Null if the label is unknown. */
export function decoderFor(label: string): Decode | null {
  if (label === 'utf-8') return decodeUtf8;
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(label, { ignoreBOM: true });
  } catch {
    return null;
  }
  const { encoding } = decoder;
  if (encoding === 'utf-8') return decodeUtf8;
  // Some versions of Node decode Windows-1252 as Latin-1, which has no euro sign.
  const iconv = packages.iconv();
  return iconv.encodingExists(encoding)
    ? (bytes) => iconv.decode(bytes, encoding, { stripBOM: false })
    : (bytes) => decoder.decode(bytes);
}

export const withoutMark = (text: string): string => (text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);

/** The bytes that a percent-encoded text stands for. A `%` that starts no escape stands for itself. */
export function percentDecoded(latin1: string): Buffer {
  const bytes = Buffer.from(latin1, 'latin1');
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const digits = latin1[at] === '%' ? latin1.slice(at + 1, at + 3) : '';
    const isEscape = digits !== '' && /^[\da-f]{2}$/i.test(digits);
    bytes[length++] = isEscape ? parseInt(digits, 16) : (bytes[at] as number);
    if (isEscape) at += 2;
  }
  return bytes.subarray(0, length);
}
