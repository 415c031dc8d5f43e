import { type HTTPRequest, HTTPResponse } from '../index.js';
import { FULL_URL } from './paths.js';
import { pairsIn } from './source.js';

/** A redirect to a full URL, or to an encoded path below the request's mount prefix. */
export function redirectTo(url: string, status: number, request: HTTPRequest): HTTPResponse {
  const location = FULL_URL.test(url) ? url : request.basePath + url;
  // A browser would otherwise keep a 301 for good, and go round in a circle when an entity moves back.
  return new HTTPResponse().redirect(location, status).setHeader('Cache-Control', 'no-cache');
}

/**
 * A 301 to the proper spelling of the request's path, with its query. Null where that would do harm:
 * it would drop the body of a POST, and after a forward it would show an internal path.
 */
export async function redirectToSpelling(
  request: HTTPRequest,
  properPath: () => Promise<string | null> | string,
): Promise<HTTPResponse | null> {
  const path = ['GET', 'HEAD'].includes(request.method) && !request.isForwarded ? await properPath() : null;
  const query = pairsIn(request.url).join('&');
  return path === null ? null : redirectTo(`${path}${query && '?'}${query}`, 301, request);
}
