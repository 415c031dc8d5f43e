import { HTTPError, type HTTPRequest } from '../../index.js';
import { hasUnreadMultipart } from '../../uploads/multipart.js';
import { peekAtToken } from './peek.js';
import { hasCookie, isValidToken, requireSecrets, TOKEN_FIELD } from './token.js';

export const isSafe = ({ method }: HTTPRequest): boolean =>
  method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

/** All that the headers can tell, so that a forged request is refused before its body is read. */
export function checkSender(request: HTTPRequest): void {
  requireSecrets(request);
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

/** Requests whose token has been found valid. An upload's token cannot be read a second time. */
const accepted = new WeakSet<HTTPRequest>();

export function acceptToken(request: HTTPRequest, token: unknown): boolean {
  if (isValidToken(request, token)) accepted.add(request);
  return accepted.has(request);
}

/** The whole check, for a request whose body belongs to a field: a multipart body stays there to be read. */
export async function checkFieldRequest(request: HTTPRequest): Promise<void> {
  if (accepted.has(request)) return;
  checkSender(request);
  const canPeek = hasCookie(request) && hasUnreadMultipart(request);
  const token = sentToken(request) ?? (canPeek ? await peekAtToken(request) : null);
  if (!acceptToken(request, token)) throw tokenRefusal(request);
}

function isOwn(origin: string, { host, scheme, settings }: HTTPRequest): boolean {
  if (origin !== '' && origin === settings.origin) return true;
  // An https page counts for an http request, since a proxy that ends TLS may not have been declared.
  const schemes = scheme === 'https' ? ['https'] : ['http', 'https'];
  return schemes.some((each) => URL.parse(`${each}://${host}`)?.origin === origin);
}
