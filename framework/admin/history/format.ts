import { createHash } from 'node:crypto';
import { Binary, type Value } from '../database/values.js';

/** The version of what this file writes. Each entry has its own, so an older one needs no migration to be read. */
export const VERSION = 1;

/** A value in JSON. `omitted` is the digest of one that is too large to keep. A `secret` has not even that. */
export type Recorded =
  | string
  | number
  | boolean
  | null
  | { integer: string }
  | { real: string }
  | { hex: string }
  | { omitted: string }
  | { secret: true };

/** Values by the names of their columns. */
export type Snapshot = ReadonlyMap<string, Recorded>;

export const LONGEST_RECORDED = 1_000_000;

export function toRecorded(value: Value, longest = LONGEST_RECORDED): Recorded {
  if (typeof value === 'bigint') return { integer: String(value) };
  if (typeof value === 'number' && !Number.isFinite(value)) return { real: String(value) };
  if (value instanceof Binary && value.size === value.head.length) return { hex: value.head.toString('hex') };
  // U+FFFD may stand for bytes that are no text, which writing it back would destroy.
  if (
    value instanceof Binary ||
    (typeof value === 'string' && (value.length > longest || value.includes('\uFFFD')))
  )
    return { omitted: createHash('sha256').update(String(value)).digest('base64url').slice(0, 22) };
  return value;
}

/** Undefined for a value that was not kept. */
export function fromRecorded(recorded: Recorded | undefined): Value | undefined {
  if (typeof recorded !== 'object' || recorded === null) return recorded;
  if ('integer' in recorded) return BigInt(recorded.integer);
  if ('real' in recorded) return Number(recorded.real);
  return 'hex' in recorded
    ? new Binary(recorded.hex.length / 2, Buffer.from(recorded.hex, 'hex'))
    : undefined;
}

/** In ASCII, which a database of any encoding can hold. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const encodeSnapshot = (snapshot: Snapshot | null): string | null =>
  snapshot && toJson(Object.fromEntries(snapshot));

export const decodeSnapshot = (json: string | null): Snapshot =>
  new Map(Object.entries(JSON.parse(json ?? '{}') as Record<string, Recorded>));

/** The values that were kept, by column. */
export const keptValues = (snapshot: Snapshot): Record<string, Value> =>
  Object.fromEntries(
    [...snapshot].flatMap(([name, recorded]) => {
      const value = fromRecorded(recorded);
      return value === undefined ? [] : [[name, value]];
    }),
  );
