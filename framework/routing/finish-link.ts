import { BatonError, describe } from '../errors/baton-error.js';
import { formatValue } from '../pattern/converters.js';
import { withFormat } from '../pattern/fill.js';
import type { Values } from '../pattern/match.js';
import type { BuiltPath } from './build-path.js';
import { withoutPort } from './host.js';

/** What any link can be given besides its params. */
export interface LinkOptions {
  /** Added to the query. A list repeats its key, and null is left out. */
  query?: Readonly<Values> | URLSearchParams;
  fragment?: string;
  /** Start with the scheme and host. A link to another host or scheme always does. */
  absolute?: boolean;
  /** A known extension to end with, such as `json`. */
  format?: string;
  /** Write the values of the path in lower case. */
  lowerCase?: boolean;
}

/** Where a link is made from. An unknown host is the empty string. */
export interface Whereabouts {
  readonly scheme: string;
  readonly host: string;
  readonly basePath: string;
  /** The scheme and host that absolute links use, unless their rule says otherwise. */
  readonly origin: string;
}

export const NOWHERE: Whereabouts = { scheme: '', host: '', basePath: '', origin: '' };

export function whereaboutsOf(url: string | URL | undefined, base: Whereabouts = NOWHERE): Whereabouts {
  if (url === undefined || !/^https?:\/\//i.test(String(url))) return base;
  if (!URL.canParse(String(url))) throw new BatonError(`${describe(String(url))} is not a URL.`);
  const { protocol, host, origin } = new URL(url);
  return { scheme: protocol.slice(0, -1), host, basePath: base.basePath, origin: base.origin || origin };
}

export function checkFormat({ format }: LinkOptions, extensions: readonly string[]): void {
  if (format !== undefined && !extensions.includes(format)) {
    throw new BatonError(
      `the format ${describe(format)} is not one of the extensions (${extensions.join(', ')}).`,
    );
  }
}

/** Puts origin, mount prefix, path, format, query and fragment together. */
export function finishLink(built: BuiltPath, options: LinkOptions, from: Whereabouts): string {
  const path = [from.basePath, ...withFormat(built.segments, options.format, built.last)].join('/') || '/';
  const query = queryString(built.extra, options.query);
  const fragment = options.fragment
    ? `#${encodeURIComponent(formatValue(options.fragment).toWellFormed())}`
    : '';
  return `${originFor(built, options.absolute === true, from)}${path}${query && '?'}${query}${fragment}`;
}

/** What a link starts with: nothing, unless it is asked to be absolute or leads elsewhere. */
export function originFor(
  { host, scheme }: Pick<BuiltPath, 'host' | 'scheme'>,
  absolute: boolean,
  from: Whereabouts,
): string {
  const isOtherHost = host !== null && host !== from.host && host !== withoutPort(from.host);
  const isOtherScheme = scheme !== null && from.scheme !== '' && scheme !== from.scheme;
  if (!absolute && !isOtherHost && !isOtherScheme) return '';
  if (host === null && from.origin === '') {
    throw new BatonError('an absolute link needs a host: pass "from", or give the Director a "baseURL".');
  }
  const [baseScheme = '', baseHost = ''] = from.origin.split('://');
  const finalScheme = scheme ?? (baseScheme || 'https');
  const name = host ?? withoutPort(baseHost);
  // A port belongs to its scheme, and one in the rule's host comes first.
  const port =
    finalScheme === baseScheme && name === withoutPort(name) ? (/:\d+$/.exec(baseHost)?.[0] ?? '') : '';
  return `${finalScheme}://${name}${port}`;
}

function queryString(extra: Values, query: LinkOptions['query']): string {
  if (query === undefined && Object.keys(extra).length === 0) return '';
  const pairs =
    query instanceof URLSearchParams
      ? [...Object.entries(extra), ...query]
      : Object.entries({ ...extra, ...query });
  const encoded: string[] = [];
  const encode = (text: string): string => encodeURIComponent(text.toWellFormed()).replaceAll("'", '%27');
  for (const [name, given] of pairs) {
    for (const value of Array.isArray(given) ? (given as unknown[]) : [given]) {
      if (value === null || value === undefined) continue;
      const plain: unknown = value instanceof Date ? value.toJSON() : value;
      if (typeof plain === 'object' || typeof plain === 'function' || Number.isNaN(plain)) {
        throw new BatonError(`"${name}" goes to the query, so it cannot be ${describe(value)}.`);
      }
      encoded.push(`${encode(name)}=${encode(formatValue(plain))}`);
    }
  }
  return encoded.join('&');
}

/** Runs `work`, and says in front of any mistake which link was being made. */
export function explaining(subject: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof BatonError && !('status' in error)) {
      const { message, cause, code } = error;
      throw new BatonError(`cannot link to ${subject}: ${message}`, { cause, code, subject: error.subject });
    }
    throw error;
  };
}
