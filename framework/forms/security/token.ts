import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { BatonError } from '../../errors/baton-error.js';
import type { HTTPRequest } from '../../index.js';

export const TOKEN_FIELD = 'SecurityID';

/** Fixed, so that an open form outlives a restart in `dev`. The token is still worthless without its cookie. */
const UNSECRET = ['baton has no secret outside live'];
/** The cookie that a response sets, so that all forms of a page share it. */
const issued = new WeakMap<HTTPRequest, string>();

/** The keys that are accepted. The first one signs. */
export function requireSecrets({ settings }: HTTPRequest): readonly string[] {
  if (settings.secrets.length > 0) return settings.secrets;
  if (settings.environment !== 'live') return UNSECRET;
  throw new BatonError(
    'a form needs a secret to sign its CSRF token. Give the Director one: new Director({ secret: process.env.SECRET, … }).',
  );
}

/** A token for this browser. Each one is salted anew, so a compressed page does not give it away (BREACH). */
export function issueToken(request: HTTPRequest): string {
  const [secret = ''] = requireSecrets(request);
  const [known] = readCookies(request).values();
  const cookie = issued.get(request) ?? known ?? setCookie(request, firstName(request));
  if (request.getResponseHeader('cache-control') === null)
    request.addResponseHeader('Cache-Control', 'private, no-cache');
  const salt = randomBytes(9).toString('base64url');
  return `${salt}.${sign(secret, cookie, salt)}`;
}

export function isValidToken(request: HTTPRequest, token: unknown): boolean {
  if (typeof token !== 'string' || !/^[\w-]{12}\.[\w-]{43}$/.test(token)) return false;
  const [salt = '', signature = ''] = token.split('.');
  return [...readCookies(request).values()].some((cookie) =>
    requireSecrets(request).some((secret) =>
      timingSafeEqual(Buffer.from(signature), Buffer.from(sign(secret, cookie, salt))),
    ),
  );
}

export const hasCookie = (request: HTTPRequest): boolean => readCookies(request).size > 0;

/** Sets a new cookie in the place of all that the browser has, which voids its earlier tokens. */
export function renew(request: HTTPRequest): void {
  const name = cookieName(request);
  setCookie(request, name);
  for (const other of readCookies(request).keys())
    if (other !== name) sendCookie(request, `${other}=; Max-Age=0`);
}

/** The well-formed cookies by name. Of two with one name, the first counts. */
function readCookies(request: HTTPRequest): Map<string, string> {
  const cookies = new Map<string, string>();
  for (const pair of request.getHeader('cookie')?.split(';') ?? []) {
    const [, name = '', stem, value = ''] =
      /^(([\w-]+)(?:\.[\da-f]{6})?)=([\w-]{32})$/.exec(pair.trim()) ?? [];
    if (stem === cookieName(request) && !cookies.has(name)) cookies.set(name, value);
  }
  return cookies;
}

/**
 * Tabs that a browser opens together each get a first cookie. Under one name, the last would replace the others
 * and void their tokens. Any other client gets the plain name, by which a script may look for it.
 */
function firstName(request: HTTPRequest): string {
  const isBrowser =
    request.getHeader('sec-fetch-site') !== null || /text\/html/i.test(request.getHeader('accept') ?? '');
  return isBrowser ? `${cookieName(request)}.${randomBytes(3).toString('hex')}` : cookieName(request);
}

function setCookie(request: HTTPRequest, name: string): string {
  const cookie = randomBytes(24).toString('base64url');
  issued.set(request, cookie);
  sendCookie(request, `${name}=${cookie}`);
  return cookie;
}

function sendCookie(request: HTTPRequest, start: string): void {
  const secure = request.scheme === 'https' ? '; Secure' : '';
  request.addResponseHeader('Set-Cookie', `${start}; Path=/; HttpOnly; SameSite=Lax${secure}`);
}

/** Browsers let no sibling subdomain and no plain HTTP response set a `__Host-` cookie. */
const cookieName = (request: HTTPRequest): string =>
  request.scheme === 'https' ? '__Host-baton-csrf' : 'baton-csrf';

const sign = (secret: string, cookie: string, salt: string): string =>
  createHmac('sha256', secret).update(`${TOKEN_FIELD} ${cookie} ${salt}`).digest('base64url');
