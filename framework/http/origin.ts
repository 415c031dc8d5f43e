import type { TLSSocket } from 'node:tls';
import { encodeUrl } from '../pattern/encode.js';
import { queryOf } from '../pattern/path.js';
import type { Exchange } from './exchange.js';
import type { Settings } from './settings.js';

const HOST = /^([a-z\d_.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/;

/** The first value of a proxy's header, if the Director or the Koa app declared the proxy trusted. */
function forwarded(
  { incoming, context }: Exchange,
  { trustProxy }: Settings,
  name: string,
): string | undefined {
  if (!trustProxy && context?.app.proxy !== true) return undefined;
  return incoming.headers[name]?.toString().split(',', 1)[0]?.trim().toLowerCase() || undefined;
}

/** The host and port that the client asked for, or the empty string if that is not a host name. */
export function hostOf(exchange: Exchange, settings: Settings): string {
  const { headers } = exchange.incoming;
  const sent = forwarded(exchange, settings, 'x-forwarded-host') ?? headers.host ?? headers[':authority'];
  const host = sent?.toString().toLowerCase() ?? '';
  return HOST.test(host) ? host : '';
}

export function schemeOf(exchange: Exchange, settings: Settings): 'http' | 'https' {
  const isEncrypted = (exchange.incoming.socket as Partial<TLSSocket> | null)?.encrypted === true;
  return isEncrypted || forwarded(exchange, settings, 'x-forwarded-proto') === 'https' ? 'https' : 'http';
}

/** What upstream middleware such as `koa-mount` cut off the front of the path. */
export function mountPrefixOf({ context }: Exchange, url: string): string {
  if (context === null || context.originalUrl === url) return '';
  const [whole, left] = [context.originalUrl, url].map((each) =>
    each
      .replace(/^https?:\/\/[^/]*|[?#].*/gis, '')
      .split('/')
      .filter(Boolean),
  ) as [string[], string[]];
  const cut = whole.length - left.length;
  const isSuffix = cut >= 0 && left.every((segment, index) => segment === whole[cut + index]);
  const prefix = isSuffix
    ? whole.slice(0, cut)
    : String(context.mountPath ?? '')
        .split('/')
        .filter(Boolean);
  return prefix.map((segment) => `/${encodeUrl(segment)}`).join('');
}

/** A URL from a client as a path on this site, or null if it leads anywhere else. */
export function localPath(url: string, hosts: readonly string[], current: string): string | null {
  const base = `http://${hosts.find((host) => URL.canParse(`http://${host}`)) ?? 'unknown.invalid'}`;
  if (url.trim() === '' || !URL.canParse(url, base + current)) return null;
  const { protocol, host, pathname, search, hash, username } = new URL(url, base + current);
  const isHere = host === new URL(base).host || hosts.includes(host);
  return isHere && /^https?:$/.test(protocol) && username === '' && !pathname.startsWith('//')
    ? pathname + search + hash
    : null;
}

/** The URL after a forward: the query stays, under the target's own. */
export function forwardedUrl(from: string, to: string): string {
  const own = new URLSearchParams(queryOf(to));
  const kept = queryOf(from)
    .split('&')
    .filter((pair) => pair !== '' && !own.has([...new URLSearchParams(pair).keys()][0] ?? ''));
  const query = [...kept, queryOf(to)].filter(Boolean).join('&');
  return `/${to.replace(/^\/+|[?#].*/gs, '')}${query && '?'}${query}`;
}
