import { HTTPError, type HTTPRequest } from '../../index.js';
import type { Form } from '../form.js';
import { hasUnreadMultipart } from '../uploads/multipart.js';
import { peekAtToken } from './peek.js';
import { hasCookie, isValidToken, secretsOf, TOKEN_FIELD } from './token.js';

export const isSafe = ({ method }: HTTPRequest): boolean =>
  method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

/** All that the headers can tell, so that a forged request is refused before its body is read. */
export function checkSender(request: HTTPRequest): void {
  secretsOf(request);
  checkSite(request);
}

/** Refuses what a browser marks as coming from another site. It needs no secret. */
export function checkSite(request: HTTPRequest): void {
  const site = request.getHeader('sec-fetch-site')?.toLowerCase() ?? null;
  if (site !== null && site !== 'same-origin' && site !== 'none')
    throw new HTTPError(403, 'The request came from another site.');
  const origin = request.getHeader('origin');
  // Under `Referrer-Policy: no-referrer`, a browser sends "null" even to the page's own site.
  const isWithheld = origin === 'null' && site === 'same-origin';
  if (origin !== null && !isWithheld && !isOwn(origin, request))
    throw new HTTPError(403, 'The request came from another site: its Origin is not this host.');
}

/** The token of the header or the parsed body. Never that of the query, which ends up in logs. */
export const sentToken = (request: HTTPRequest): unknown =>
  request.getHeader(`x-${TOKEN_FIELD}`) ?? request.postVar(TOKEN_FIELD);

export const tokenRefusal = (request: HTTPRequest): HTTPError =>
  new HTTPError(
    403,
    hasCookie(request)
      ? `The ${TOKEN_FIELD} token is missing or out of date. Reload the page and try again.`
      : "The form's cookie is missing. Allow cookies, reload the page and try again.",
  );

/** The whole check, for a request whose body belongs to a field: a multipart body stays there to be read. */
export async function checkFieldRequest(request: HTTPRequest): Promise<void> {
  checkSender(request);
  const canPeek = hasCookie(request) && hasUnreadMultipart(request);
  const token = sentToken(request) ?? (canPeek ? await peekAtToken(request) : null);
  if (!isValidToken(request, token)) throw tokenRefusal(request);
}

/** Requests whose token an outer form has left for an inner one to check. */
const deferred = new WeakSet<HTTPRequest>();

export function deferToken(request: HTTPRequest): void {
  checkSender(request);
  deferred.add(request);
}

/** An inner form cannot switch off the check of the form around it. */
export const needsToken = (form: Form, request: HTTPRequest): boolean =>
  form.options.csrf !== false || deferred.has(request);

function isOwn(origin: string, { host, scheme, settings }: HTTPRequest): boolean {
  if (origin !== '' && origin === settings.origin) return true;
  // An https page counts for an http request, since a proxy that ends TLS may not have been declared.
  const schemes = scheme === 'https' ? ['https'] : ['http', 'https'];
  return schemes.some((each) => URL.parse(`${each}://${host}`)?.origin === origin);
}
