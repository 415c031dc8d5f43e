import { describe } from '../errors/baton-error.js';
import { invalid, type RewriteErrorCode } from './errors.js';

/** With the longest scope, this fits a PostgreSQL index entry (2,704 bytes). */
export const MAX_PATH_BYTES = 2000;

export const FULL_URL = /^https?:\/\//i;

/** Paths that are their own key, as nearly all are. */
const PLAIN = /^[\w-][\w.-]*(?:\/[\w-][\w.-]*)*$/;
/** Control characters and halves of surrogate pairs, which the databases would refuse or change. */
export const UNPRINTABLE = /[\p{Cc}\p{Cs}]/u;

/** In an export, a spreadsheet that splits cells at semicolons would find a formula after this one. */
const FORMULA_START = /;(?="*[=+@-])/g;

/** The target of a row that answers 410. No key holds a bare `#`, so nothing leads on from it. */
export const GONE = '#gone';

/** In the target of a prefix, what stands for the rest of the path. */
export const SPLAT = ':splat';

/** Where a row leads. */
export interface Target {
  /** A path's key, or a full URL up to its query. */
  target: string;
  /** The trailing slash, query and fragment, kept apart so that a move can re-point `target` alone. */
  suffix: string;
}

/** One character in UTF-8, as escapes. An escape that is part of none is matched alone, and so is a bare `%`. */
const ESCAPE =
  /%[0-7][\da-f]|%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](?:%[89ab][\da-f]){2}|%f[0-4](?:%[89ab][\da-f]){3}|%[\da-f]{2}|%/gi;

/** Decodes what is UTF-8, in NFC. A percent sign comes out as `%25`, and any other byte stays escaped. */
export function decodeText(text: string): string {
  const decoded = text.replace(ESCAPE, (escapes) => {
    if (escapes === '%' || escapes === '%25') return '%25';
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes.toUpperCase();
    }
  });
  // An accent must not join the last digit of an escape.
  return decoded.replace(/(%[\dA-F]{2})|[^%]+/g, (run, escape?: string) => escape ?? run.normalize('NFC'));
}

/** Whether a key holds a byte that is not UTF-8. */
export const hasLegacyEscape = (key: string): boolean => /%[89A-F]/.test(decodeText(key));

/** One segment as a key spells it. */
export function segmentKey(written: string): string {
  return PLAIN.test(written) ? written : decodeText(written).replace(/[/?#\\]|^\s|\s$/g, encodeURIComponent);
}

/**
 * The one spelling under which a path is stored: decoded, NFC, with no outer or doubled slashes.
 * Only what would change its meaning stays escaped, so the key of a key is itself.
 */
export function pathKey(path: string, role = 'path'): string {
  const refuse = (
    problem: string,
    code: RewriteErrorCode = role === 'target' ? 'bad-target' : 'bad-path',
  ): never => {
    throw invalid(code, `the ${role} ${describe(path)} ${problem}`);
  };
  let key = path.trim();
  if (!PLAIN.test(key)) {
    if (/^[a-z][a-z\d+.-]*:\/\//i.test(key)) refuse('is a full URL. Give only the part after the host.');
    if (key.includes('?')) refuse('has a query. Leave it out, or write %3F if the "?" is part of a name.');
    if (key.includes('#')) refuse('has a fragment, which browsers never send. Leave it out.', 'fragment');
    if (UNPRINTABLE.test(decodeText(key))) refuse('has a line break or another control character.');
    const segments = key.split('/').filter(Boolean).map(segmentKey);
    const dots = segments.find(isDotSegment);
    if (dots !== undefined) refuse(`has the segment "${dots}". Write it in full.`);
    key = segments.join('/');
  }
  if (Buffer.byteLength(key) > MAX_PATH_BYTES) refuse(`is longer than ${MAX_PATH_BYTES} bytes.`);
  return key;
}

export const isDotSegment = (segment: string): boolean => segment === '.' || segment === '..';

/** Reads a target: a path on this site or an http(s) URL, either with any query and fragment. */
export function parseTarget(written: string): Target {
  const refuse = (problem: string): never => {
    throw invalid('bad-target', `the target ${describe(written)} ${problem}`);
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

/** The key of `rest` below `base`, which may be the root. */
export const below = (base: string, rest: string): string => (base === '' ? rest : `${base}/${rest}`);

/** A key as the public API spells it. */
export function showPath(key: string): string {
  return key === '' ? '/' : key;
}

/** A stored path as it goes into a link or a header. */
export function encodePath(path: string): string {
  return path === '/' ? path : `/${path.replace(/[^%]+/g, encodeURI)}`;
}

/** A row's `target` as it goes into a header. */
export const targetUrl = (target: string): string =>
  FULL_URL.test(target) ? target : encodePath(showPath(target));

/** A URL's host in the one spelling that hosts are compared in, and the rest of it. Null if it has no host. */
export function splitAtHost(url: string): { host: string; rest: string } | null {
  const [, host, rest = ''] = /^https?:\/\/([^/?#]*)\/?(.*)$/is.exec(url) ?? [];
  return host === undefined ? null : { host: hostKey(host), rest: `/${rest}` };
}

/** Lower case and ASCII, with no final dot and neither of the usual ports. */
export function hostKey(host: string): string {
  return (URL.parse(`http://${host}`)?.host ?? host.toLowerCase()).replace(/\.?(:443)?$|\.(?=:)/, '');
}
