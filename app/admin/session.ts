import type { HTTPRequest } from 'koa-baton';
import { SESSION_MS, type Account } from '../club/account.js';

const COOKIE = 'club-admin';

// Koa signs the cookie with the Director's `secret`.
const OPTIONS = { signed: true, httpOnly: true, sameSite: 'lax' } as const;

const tokenOf = ({ ctx }: HTTPRequest): string | undefined => ctx.cookies.get(COOKIE, OPTIONS);

export async function signIn(account: Account, { ctx }: HTTPRequest): Promise<void> {
  ctx.cookies.set(COOKIE, await account.startSession(), { ...OPTIONS, maxAge: SESSION_MS });
}

export async function signOut(account: Account, request: HTTPRequest): Promise<void> {
  await account.endSession(tokenOf(request) ?? '');
  request.ctx.cookies.set(COOKIE, null, OPTIONS);
}

export async function isSignedIn(account: Account, request: HTTPRequest): Promise<boolean> {
  const token = tokenOf(request);
  return token !== undefined && account.hasSession(token);
}
