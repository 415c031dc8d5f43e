import { BatonError, describe } from '../errors/baton-error.js';
import { encodeAllBut } from '../pattern/encode.js';
import type { Values } from '../pattern/match.js';
import { isDotSegment } from '../pattern/path.js';
import type { LinkOptions } from '../routing/finish-link.js';
import { isAbsent, mapOf, MAX_DEPTH } from './settings.js';

export const rawurlencode = (text: string): string => encodeAllBut('-_.~', text);
export const urlencode = (text: string): string => encodeAllBut('-_. ', text).replaceAll(' ', '+');

export const isScalar = (value: unknown): value is string | number | bigint | boolean =>
  ['string', 'bigint', 'boolean'].includes(typeof value) || Number.isFinite(value);

/** A value as PHP casts it to a string. */
export function phpText(name: string, value: unknown): string {
  if (!isScalar(value))
    throw new BatonError(`"${name}" must be a string or a number, not ${describe(value)}.`);
  return typeof value === 'boolean' ? (value ? '1' : '') : String(value);
}

/** The same, for a value that a path must bring back. */
export function pathText(name: string, value: unknown): string {
  const text = phpText(name, value);
  if (text.includes('\0') || !text.isWellFormed() || text.split('/').some(isDotSegment))
    throw new BatonError(`"${name}" cannot be ${describe(text)}: no URL would bring that value back.`);
  return text;
}

/** A URL in its parts. The path is encoded, and may end in a query or a fragment of its own. */
export interface Link {
  origin: string;
  path: string;
  /** The params that the path has no place for. */
  query: Readonly<Values>;
}

/** Refuses a path that a browser would read as another host, or as a step up. */
export function safePath(path: string): string {
  const rooted = (path.startsWith('/') ? path : `/${path}`).replaceAll('\\', '%5C');
  const segments = rooted.replace(/[?#].*/s, '').split('/');
  if (rooted.startsWith('//') || segments.some((each) => isDotSegment(each.replace(/%2e/gi, '.'))))
    throw new BatonError(`its values give the path ${describe(rooted)}, which leads somewhere else.`);
  return rooted;
}

/** Puts a link together, with PHP's bracket notation in the query. */
export function joinLink({ origin, path, query }: Link, options: LinkOptions, encode = urlencode): string {
  if (options.lowerCase !== undefined) throw new BatonError('"lowerCase" is for native rules.');
  const given = options.query;
  const entries =
    given instanceof URLSearchParams
      ? [...Object.entries(query), ...given]
      : Object.entries({ ...query, ...mapOf('"query"', given) });
  const pairs = entries.flatMap(([name, value]) => pairsOf(name, value, 0));
  const search = pairs.map((pair) => pair.map(encode).join('=')).join('&');
  const fragment = phpText('fragment', options.fragment ?? '');
  const [, start = '', own = ''] = /^([^#]*)(.*)$/s.exec(path) ?? [];
  const hash = fragment ? `#${encodeAllBut('-_.~!$()*+,;=:@/?', fragment)}` : own;
  return `${origin}${start}${search && (start.includes('?') ? '&' : '?')}${search}${hash}`;
}

function pairsOf(name: string, value: unknown, depth: number): [string, string][] {
  if (isAbsent(value)) return [];
  if (value instanceof Date) return pairsOf(name, value.toJSON(), depth);
  if (typeof value !== 'object') return [[name, value === false ? '0' : phpText(name, value)]];
  if (depth >= MAX_DEPTH)
    throw new BatonError(`${describe(name)} nests too deep for a query. Does it hold itself?`);
  return Object.entries(value).flatMap(([key, each]) => pairsOf(`${name}[${key}]`, each, depth + 1));
}

/** The params of a link, with its `format` option under the name that the dialect has for it. */
export const withFormatAs = (
  name: string,
  params: Readonly<Values> | undefined,
  { format }: LinkOptions,
): Values => (format === undefined ? { ...params } : { ...params, [name]: format });
