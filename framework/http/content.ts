import { Readable } from 'node:stream';
import { isAnyArrayBuffer } from 'node:util/types';
import { BatonError, describe } from '../errors/baton-error.js';
import { Html } from './html.js';
import { isError } from './http-error.js';
import { jsonTextOf } from './json.js';
import { byteStream, isStream } from './streams.js';

export { discard, isStream } from './streams.js';

export type Body = string | Buffer | Readable | null;

const TEXT = 'text/plain; charset=utf-8';
const HTML = 'text/html; charset=utf-8';
const JSON_TYPE = 'application/json; charset=utf-8';
const BYTES = 'application/octet-stream';

/** Reading the global `Response` loads all of `fetch`, so an app that never uses it is spared that. */
export const isFetchResponse = (value: unknown): value is Response =>
  typeof value === 'object' &&
  (value as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag] === 'Response';

/** How a value is sent. */
export function contentOf(value: unknown): { body: Body; type: string | null } {
  if (typeof value === 'string') return { body: value, type: TEXT };
  if (value === null || value === undefined) return { body: null, type: null };
  if (value.constructor === Object || Array.isArray(value)) return json(value);
  if (value instanceof Html) return { body: value.toString(), type: HTML };
  if (ArrayBuffer.isView(value))
    return { body: Buffer.from(value.buffer, value.byteOffset, value.byteLength), type: BYTES };
  if (isAnyArrayBuffer(value)) return { body: Buffer.from(value), type: BYTES };
  if (isStream(value)) return { body: byteStream(value), type: BYTES };
  if (value instanceof ReadableStream) return { body: byteStream(Readable.fromWeb(value)), type: BYTES };
  if (value instanceof Blob)
    return { body: byteStream(Readable.fromWeb(value.stream())), type: value.type || BYTES };
  if (isError(value)) throw value;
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
  return json(value);
}

function json(value: unknown): { body: Body; type: string } {
  // A `toJSON` that gives nothing leaves no text.
  return { body: jsonTextOf(value) ?? 'null', type: JSON_TYPE };
}
