import { Readable } from 'node:stream';
import { BatonError, describe } from '../errors/baton-error.js';
import { Html } from './html.js';

export type Body = string | Buffer | Readable | null;

const TEXT = 'text/plain; charset=utf-8';
const HTML = 'text/html; charset=utf-8';
const JSON_TYPE = 'application/json; charset=utf-8';
const BYTES = 'application/octet-stream';

/** Asks for the methods, not the class, since some packages bring their own copy of Node's streams. */
export function isStream(value: unknown): value is Readable {
  const stream = value as Partial<Readable> | null;
  return (
    typeof value === 'object' && typeof stream?.pipe === 'function' && typeof stream.destroy === 'function'
  );
}

/** Reading the global `Response` loads all of `fetch`, so an app that never uses it is spared that. */
export const isFetchResponse = (value: unknown): value is Response =>
  typeof value === 'object' &&
  (value as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag] === 'Response';

/** How a value is sent. */
export function contentOf(value: unknown): { body: Body; type: string | null } {
  if (typeof value === 'string') return { body: value, type: TEXT };
  if (value === null || value === undefined) return { body: null, type: null };
  if (value.constructor === Object || Array.isArray(value))
    return { body: JSON.stringify(value), type: JSON_TYPE };
  if (value instanceof Html) return { body: value.toString(), type: HTML };
  if (ArrayBuffer.isView(value))
    return { body: Buffer.from(value.buffer, value.byteOffset, value.byteLength), type: BYTES };
  if (value instanceof ArrayBuffer) return { body: Buffer.from(value), type: BYTES };
  if (isStream(value)) return streamed(value, BYTES);
  if (value instanceof ReadableStream) return streamed(Readable.fromWeb(value), BYTES);
  if (value instanceof Blob) return streamed(Readable.fromWeb(value.stream()), value.type || BYTES);
  if (value instanceof Error) throw value;
  // JSON would turn each of these into `{}` or nothing, without a word.
  const isLossy =
    typeof value === 'object'
      ? Symbol.iterator in value || Symbol.asyncIterator in value || value instanceof Promise
      : typeof value !== 'number' && typeof value !== 'boolean';
  if (isLossy && !(typeof value === 'object' && 'toJSON' in value)) {
    const hint =
      typeof value === 'function'
        ? 'To nest, return an instance: new Handler().'
        : 'Give an array, a plain object or a stream.';
    throw new BatonError(`${describe(value)} of the type ${value.constructor.name} cannot be sent. ${hint}`);
  }
  return { body: JSON.stringify(value), type: JSON_TYPE };
}

/** A stream may fail while middleware still runs, and an error with no listener ends the process. */
function streamed(stream: Readable, type: string): { body: Body; type: string } {
  return { body: stream.on('error', () => undefined), type };
}

/** Frees a body that will not be sent. */
export function discard(body: unknown): void {
  if (isStream(body)) body.destroy();
}
