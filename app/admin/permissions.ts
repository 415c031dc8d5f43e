import type { HTTPRequest } from 'koa-baton';
import type { Account } from '../club/account.js';
import { isSignedIn } from './session.js';

/** Decides on the codes that actions name as their guards. */
export async function isPermitted(account: Account, code: string, request: HTTPRequest): Promise<boolean> {
  switch (code) {
    case 'ADMIN':
      return isSignedIn(account, request);
    case 'API': {
      // Not the cookie: the API has no CSRF token, and a browser sends cookies unasked.
      const password = /^Bearer (.+)/i.exec(request.getHeader('authorization') ?? '')?.[1];
      return password !== undefined && account.accepts(password);
    }
    default:
      return false;
  }
}
