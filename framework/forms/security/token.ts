import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { BatonError } from '../../errors/baton-error.js';
import type { HTTPRequest } from '../../http/request.js';

export const TOKEN_FIELD = 'SecurityID';

/** Fixed, so that an open form outlives a restart in `dev`. The token is still worthless without its cookie. */
const UNSECRET = ['baton has no secret outside live'];
/** Where `ctx.state` keeps a cookie that this response sets, so that all forms of a page share it. */
const ISSUED = Symbol('issued cookie');

/** The keys that are accepted. The first one signs. */
export function secretsOf({ settings }: HTTPRequest): readonly string[] {
  if (settings.secrets.length > 0) return settings.secrets;
  if (settings.environment !== 'live') return UNSECRET;
  throw new BatonError(
    'a form needs a secret to sign its CSRF token. Give the Director one: new Director({ secret: process.env.SECRET, … }).',
  );
}

/** A token for this browser. Each one is salted anew, so a compressed page does not give it away (BREACH). */
export function issueToken(request: HTTPRequest): string {
  const [secret = ''] = secretsOf(request);
  const { ctx } = request;
  const cookie =
    (Reflect.get(ctx.state, ISSUED) as string | undefined) ?? cookieOf(request) ?? renew(request);
  if (!ctx.res.hasHeader('cache-control')) ctx.set('Cache-Control', 'private, no-cache');
  const salt = randomBytes(9).toString('base64url');
  return `${salt}.${sign(secret, cookie, salt)}`;
}

export function isValidToken(request: HTTPRequest, token: unknown): boolean {
  const cookie = cookieOf(request);
  if (cookie === null || typeof token !== 'string' || !/^[\w-]{12}\.[\w-]{43}$/.test(token)) return false;
  const [salt = '', signature = ''] = token.split('.');
  return secretsOf(request).some((secret) =>
    timingSafeEqual(Buffer.from(signature), Buffer.from(sign(secret, cookie, salt))),
  );
}

export function cookieOf(request: HTTPRequest): string | null {
  const cookie = request.ctx.cookies.get(cookieName(request), { signed: false }) ?? '';
  return /^[\w-]{32}$/.test(cookie) ? cookie : null;
}

/** Sets a new cookie, which voids all earlier tokens of this browser. */
export function renew(request: HTTPRequest): string {
  const cookie = randomBytes(24).toString('base64url');
  Reflect.set(request.ctx.state, ISSUED, cookie);
  // Not `ctx.cookies.set`, which refuses `Secure` behind a proxy that the Director trusts but the Koa app does not.
  const secure = request.scheme === 'https' ? '; Secure' : '';
  request.ctx.append(
    'Set-Cookie',
    `${cookieName(request)}=${cookie}; Path=/; HttpOnly; SameSite=Lax${secure}`,
  );
  return cookie;
}

/** Browsers let no sibling subdomain and no plain HTTP response set a `__Host-` cookie. */
const cookieName = (request: HTTPRequest): string =>
  request.scheme === 'https' ? '__Host-baton-csrf' : 'baton-csrf';

const sign = (secret: string, cookie: string, salt: string): string =>
  createHmac('sha256', secret).update(`${TOKEN_FIELD} ${cookie} ${salt}`).digest('base64url');
