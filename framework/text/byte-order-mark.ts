export type MarkedEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** In hex. The mark of UTF-32LE starts with that of UTF-16LE, so it comes first. */
const MARKS: readonly [string, MarkedEncoding][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** The encoding that a file's byte-order mark names, or null if it starts with none. */
export function markedEncoding(bytes: Buffer): MarkedEncoding | null {
  const start = bytes.toString('hex', 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1] ?? null;
}
