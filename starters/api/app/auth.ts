import { createHash, randomBytes } from 'node:crypto';
import { HTTPError, type HTTPRequest } from 'koa-baton';
import type { Store } from './store.js';

const hashOf = (token: string) => createHash('sha256').update(token).digest('hex');

/** Only the hash is stored, so a copy of the data signs nobody in. */
export function newToken() {
  const token = randomBytes(32).toString('base64url');
  return { token, tokenHash: hashOf(token) };
}

/** The user whose token the request bears, or null. */
export async function userOf(request: HTTPRequest, store: Store) {
  const token = /^Bearer +(\S+)$/i.exec(request.getHeader('authorization') ?? '')?.[1];
  return token === undefined ? null : store.userByTokenHash(hashOf(token));
}

export const unauthorized = () =>
  new HTTPError(401, 'Send a valid token as "Authorization: Bearer <token>".', {
    headers: { 'WWW-Authenticate': 'Bearer' },
  });
