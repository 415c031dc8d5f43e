import { describe } from '../errors/baton-error.js';
import { InvalidRewriteError } from './errors.js';

/** With the longest scope, this fits a PostgreSQL index entry (2,704 bytes). */
export const MAX_PATH_BYTES = 2000;

export const FULL_URL = /^https?:\/\//i;

/** Paths that are their own key, as nearly all are. */
const PLAIN = /^[\w-][\w.-]*(?:\/[\w-][\w.-]*)*$/;
/** Control characters and halves of surrogate pairs, which the databases would refuse or change. */
export const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

/** In an export, a spreadsheet that splits cells at semicolons would find a formula after this one. */
const FORMULA_START = /;(?="*[=+@-])/g;

/** Where a row leads. */
export interface Target {
  /** A path's key, or a full URL up to its query. */
  target: string;
  /** The trailing slash, query and fragment, kept apart so that a move can re-point `target` alone. */
  suffix: string;
}

/**
 * The one spelling under which a path is stored: decoded, NFC, with no outer or doubled slashes.
 * Only what would change its meaning stays escaped, so the key of a key is itself.
 */
export function pathKey(path: string, role = 'path'): string {
  const refuse = (problem: string): never => {
    throw new InvalidRewriteError(`the ${role} ${describe(path)} ${problem}`);
  };
  const decode = (escapes: string): string => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return refuse(`has "${escapes}", which is not UTF-8. Write a percent sign as %25.`);
    }
  };
  let key = path.trim();
  if (!PLAIN.test(key)) {
    if (/^[a-z][a-z\d+.-]*:\/\//i.test(key)) refuse('is a full URL. Give only the part after the host.');
    if (key.includes('?')) refuse('has a query, which plays no part in a lookup. Leave it out.');
    if (key.includes('#')) refuse('has a fragment, which browsers never send. Leave it out.');
    const segments = key.split('/').filter((segment) => segment !== '');
    key = segments
      .map((written) => {
        const segment = written.replace(/(?:%[\da-f]{2})+/gi, decode).normalize('NFC');
        if (UNPRINTABLE.test(segment)) refuse('has a line break or another control character.');
        if (segment === '.' || segment === '..') refuse(`has the segment "${segment}". Write it in full.`);
        return segment.replace(/[%/?#\\]|^\s|\s$/g, encodeURIComponent);
      })
      .join('/');
  }
  if (Buffer.byteLength(key) > MAX_PATH_BYTES) refuse(`is longer than ${MAX_PATH_BYTES} bytes.`);
  return key;
}

/** The key to look a path up by, or null for a path that could never have been stored. */
export function lookupKey(path: string): string | null {
  try {
    return pathKey(path);
  } catch (error) {
    if (error instanceof InvalidRewriteError) return null;
    throw error;
  }
}

/** Reads a target: a path on this site or an http(s) URL, either with any query and fragment. */
export function parseTarget(written: string): Target {
  const refuse = (problem: string): never => {
    throw new InvalidRewriteError(`the target ${describe(written)} ${problem}`);
  };
  const text = written.trim();
  if (UNPRINTABLE.test(text)) refuse('has a line break or another control character.');
  if (FULL_URL.test(text)) {
    const [target, suffix] = splitAtQuery(
      URL.parse(text.replace(FORMULA_START, '%3B'))?.href ?? refuse('is not a valid URL.'),
    );
    if (target.length > MAX_PATH_BYTES) refuse(`is longer than ${MAX_PATH_BYTES} bytes.`);
    return { target, suffix };
  }
  if (/^(?:\/\/|[a-z][a-z\d+.-]*:\/\/|(?:javascript|data|mailto|tel|https?):)/i.test(text)) {
    refuse('is neither a path nor a URL that starts with http:// or https://.');
  }
  const [path, query] = splitAtQuery(text);
  if (path === '') refuse('has no path. Write "/" for the home page.');
  const target = pathKey(path, 'target');
  const suffix = query.replace(/[^!-~]+/g, encodeURIComponent).replace(FORMULA_START, '%3B');
  return { target, suffix: target !== '' && path.endsWith('/') ? `/${suffix}` : suffix };
}

/** A URL before and from its query, or its fragment if that comes first. */
export function splitAtQuery(url: string): [string, string] {
  const at = url.search(/[?#]/);
  return at < 0 ? [url, ''] : [url.slice(0, at), url.slice(at)];
}

/** A key as the public API spells it. */
export function showPath(key: string): string {
  return key === '' ? '/' : key;
}

/** A stored path as it goes into a link or a header. */
export function encodePath(path: string): string {
  return path === '/' ? path : `/${path.replace(/[^%]+/g, encodeURI)}`;
}
