import { encodeUrl } from '../pattern/encode.js';
import { queryOf } from '../pattern/path.js';
import type { Exchange } from './exchange.js';
import type { Settings } from './settings.js';

const HOST = /^([a-z\d_.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/;

/** The first value of a proxy's header, if the Director or the Koa app declared the proxy trusted. */
function forwarded(exchange: Exchange, { trustProxy }: Settings, name: string): string | undefined {
  if (!trustProxy && exchange.context?.app.proxy !== true) return undefined;
  return exchange.header(name)?.split(',', 1)[0]?.trim().toLowerCase() || undefined;
}

/** The host and port that the client asked for, or the empty string if that is not a host name. */
export function hostOf(exchange: Exchange, settings: Settings): string {
  const host = forwarded(exchange, settings, 'x-forwarded-host') ?? exchange.authority?.toLowerCase() ?? '';
  return HOST.test(host) ? host : '';
}

export function schemeOf(exchange: Exchange, settings: Settings): 'http' | 'https' {
  return exchange.isEncrypted || forwarded(exchange, settings, 'x-forwarded-proto') === 'https'
    ? 'https'
    : 'http';
}

/** What Express, `koa-mount` and their like cut off the front of the path. */
export function mountPrefixOf({ context, prefix, url }: Exchange): string {
  const isMounted = context !== null && context.originalUrl !== url;
  const inKoa = isMounted ? (cutPrefix(context.originalUrl, url) ?? String(context.mountPath ?? '')) : '';
  if (prefix === '' && inKoa === '') return '';
  return segmentsOf(`${prefix}/${inKoa}`)
    .map((segment) => `/${encodeUrl(segment)}`)
    .join('');
}

/** What the path of `whole` has in front of that of `left`, or null if it does not end in it. */
export function cutPrefix(whole: string, left: string): string | null {
  const [all, last] = [segmentsOf(whole), segmentsOf(left)];
  const cut = all.length - last.length;
  const isSuffix = cut >= 0 && last.every((segment, index) => segment === all[cut + index]);
  return isSuffix ? all.slice(0, cut).join('/') : null;
}

const segmentsOf = (url: string): string[] =>
  url
    .replace(/^https?:\/\/[^/]*|[?#].*/gis, '')
    .split('/')
    .filter(Boolean);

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
