import { describe } from '../../errors/baton-error.js';
import { packages } from '../../lazy/packages.js';
import { markedEncoding } from '../../text/byte-order-mark.js';
import { decoderFor, decodeUtf8, withoutMark, type Decode } from '../../text/charset.js';
import { nestFields, readPairs, type Pair } from '../../text/form-fields.js';
import { HTTPError } from '../http-error.js';
import type { Limits } from '../settings.js';

/** What a `Content-Type` says of how to read a body. */
export interface BodyFormat {
  kind: 'json' | 'form' | 'text';
  decode: Decode;
}

const PLAIN_JSON: BodyFormat = { kind: 'json', decode: decodeUtf8 };
const PLAIN_FORM: BodyFormat = { kind: 'form', decode: decodeUtf8 };

/** Null for a type that is left unread. */
export function formatOf(contentType: string): BodyFormat | null {
  if (contentType === 'application/json') return PLAIN_JSON;
  if (contentType === 'application/x-www-form-urlencoded') return PLAIN_FORM;
  const { type, parameters } = packages.contentType().parse(contentType);
  const kind = kindOf(type);
  if (kind === null) return null;
  const { charset = 'utf-8' } = parameters;
  const decode = decoderFor(charset);
  if (decode === null) throw new HTTPError(415, `The charset ${describe(charset)} is not supported.`);
  return { kind, decode };
}

function kindOf(type: string): BodyFormat['kind'] | null {
  if (type === 'application/json' || type.endsWith('+json') || type === 'application/csp-report')
    return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  return type === 'text/plain' || type === 'text/xml' || type === 'application/xml' ? 'text' : null;
}

/** Undefined for JSON that is empty. */
export function parseJson(text: string, limits: Readonly<Limits>): unknown {
  if (text === '') return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw malformed(cause as Error);
  }
  // A short text cannot nest too deep, and `__proto__` is spelled out or has an escape.
  const isHarmless = text.length <= limits.depth * 2 && !text.includes('__') && !text.includes('\\u');
  return isHarmless ? value : checkedJson(value, limits);
}

/** Code that walks a body recursively would overflow its stack on a deep one, and could copy `__proto__`. */
export function checkedJson(value: unknown, { depth }: Readonly<Limits>): unknown {
  let level = typeof value === 'object' && value !== null ? [value] : [];
  for (let reached = 1; level.length > 0; reached++) {
    if (reached > depth) throw tooDeep(depth);
    const next: object[] = [];
    for (const each of level) {
      const isList = Array.isArray(each);
      if (!isList && Object.hasOwn(each, '__proto__'))
        throw malformed(new SyntaxError('Object contains forbidden prototype property'));
      for (const member of (isList ? each : Object.values(each)) as unknown[])
        if (typeof member === 'object' && member !== null) next.push(member);
    }
    level = next;
  }
  return value;
}

/** `text` is the whole of `bytes`, decoded. */
export function parseForm(bytes: Buffer, text: string, decode: Decode, limits: Readonly<Limits>): object {
  // In UTF-16 not even `&` is one byte. Browsers send such a page's form in UTF-8, so its escapes are read as that.
  const isWide = decode !== decodeUtf8 && decode(Buffer.from('a&')) !== 'a&';
  const pairs =
    isWide || markedEncoding(bytes) === 'utf-8'
      ? readPairs(Buffer.from(text), decodeUtf8, limits.fields)
      : readPairs(bytes, decode, limits.fields);
  if (pairs === null) throw new HTTPError(413, `The form has more than ${limits.fields} fields.`);
  return nested(pairs, limits, 'body');
}

export const decodeBody = (bytes: Buffer, { decode }: BodyFormat): string => withoutMark(decode(bytes));

/** The fields of a form or a query, nested by their brackets. */
export function nested(
  pairs: Iterable<Pair<unknown>>,
  { depth }: Readonly<Limits>,
  what: 'body' | 'query',
): object {
  const fields = nestFields(pairs, depth);
  if (fields === null) throw tooDeep(depth, what);
  return fields;
}

export const malformed = (cause: Error): HTTPError =>
  new HTTPError(400, `The body is malformed: ${cause.message}`, { cause });

const tooDeep = (depth: number, what = 'body'): HTTPError =>
  new HTTPError(400, `The ${what} nests more than ${depth} levels deep.`);
