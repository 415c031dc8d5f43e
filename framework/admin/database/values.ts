/** How many bytes of a binary value are read with its row: enough for a key, or to tell an image. */
export const HEAD_BYTES = 128;

/** A binary value, of which a row holds only the start. */
export class Binary {
  constructor(
    readonly size: number,
    /** The first 128 bytes. */
    readonly head: Buffer,
  ) {}

  toString(): string {
    return `${this.head.toString('hex')}${this.size > this.head.length ? `… (${this.size} bytes)` : ''}`;
  }
}

/** An integer is a bigint beyond 2^53. Dates, and PostgreSQL's decimals, are text, so that nothing is rounded. */
export type Value = string | number | bigint | boolean | Binary | null;

/** What can be written to a column. */
export type NewValue = Value | Uint8Array;

/** A value as it comes from the driver. It is text wherever a driver could round it or choose a class for it. */
export type Cell = string | number | null;

export const integerOf = (digits: string): number | bigint =>
  Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);

export const isInteger = (text: string): boolean =>
  /^(0|-?[1-9]\d{0,18})$/.test(text) &&
  (text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text));

/** Reads `size:hex`. */
export function binaryOf(cell: string): Binary {
  const [size, hex = ''] = cell.split(':');
  return new Binary(Number(size), Buffer.from(hex, 'hex'));
}

export const bytesOf = (value: Binary | Uint8Array): Buffer =>
  value instanceof Binary ? value.head : Buffer.from(value.buffer, value.byteOffset, value.byteLength);

export const textOf = (value: Value | undefined): string => String(value ?? '');
