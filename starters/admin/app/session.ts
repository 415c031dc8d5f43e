import type { HTTPRequest } from 'koa-baton';
import { ValidationError } from 'koa-baton/forms';
import { auth } from './auth.js';

/** The permissions that each role has. */
export const ROLES: Record<string, string[]> = {
  clerk: ['STAFF'],
  manager: ['STAFF', 'MANAGER'],
};

export interface Person {
  name: string;
  email: string;
  role: string;
}

// One request asks for several permissions, and should look up its session once.
const people = new WeakMap<HTTPRequest, Promise<Person | null>>();

/** The person who is signed in, or null. */
export function currentPerson(request: HTTPRequest): Promise<Person | null> {
  const person = people.get(request) ?? readSession(request);
  people.set(request, person);
  return person;
}

export async function permissions(code: string, request: HTTPRequest): Promise<boolean> {
  const person = await currentPerson(request);
  return person !== null && ROLES[person.role]?.includes(code) === true;
}

async function readSession(request: HTTPRequest): Promise<Person | null> {
  const cookie = request.getHeader('cookie') ?? '';
  const { headers, response } = await auth.api.getSession({ headers: { cookie }, returnHeaders: true });
  if (response === null) return null;
  // Use prolongs a session, and its cookie with it.
  passCookies(headers, request);
  return response.user;
}

/**
 * Sends a form's data to better-auth, and shows a refusal in the form. It goes through `handler`, because
 * `auth.api` does not limit the rate of attempts.
 */
export async function callAuth(request: HTTPRequest, endpoint: string, data: object): Promise<void> {
  const { baseURL } = auth.options;
  const headers = {
    'content-type': 'application/json',
    cookie: request.getHeader('cookie') ?? '',
    // The form has checked that the request comes from this site.
    origin: baseURL,
    // A proxy adds the client's address at the end. The client can write what stands before it.
    'x-forwarded-for': request.ctx.ips.at(-1) ?? request.ctx.ip,
  };
  const response = await auth.handler(
    new Request(`${baseURL}/api/auth/${endpoint}`, { method: 'POST', headers, body: JSON.stringify(data) }),
  );
  passCookies(response.headers, request);
  if (response.ok) return;
  if (response.status >= 500) throw new Error(`better-auth answered ${endpoint} with ${response.status}.`);
  if (response.status === 429) throw new ValidationError('That was too many attempts. Wait for a minute.');
  const { code, message } = (await response.json()) as { code: string; message: string };
  throw new ValidationError(REFUSALS[code] ?? message);
}

const REFUSALS: Record<string, string | Record<string, string>> = {
  INVALID_EMAIL_OR_PASSWORD: 'The email address or the password is wrong.',
  INVALID_PASSWORD: { currentPassword: 'That is not your current password.' },
};

function passCookies(headers: Headers, request: HTTPRequest): void {
  for (const cookie of headers.getSetCookie()) request.addResponseHeader('Set-Cookie', cookie);
}
