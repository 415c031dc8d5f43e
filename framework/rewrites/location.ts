import type { HTTPRequest } from '../http/request.js';
import { HTTPResponse } from '../http/response.js';
import { queryOf } from '../pattern/path.js';
import { FULL_URL, splitAtQuery } from './paths.js';

/** A redirect to an encoded path or a full URL. The request's mount prefix and query are kept. */
export function redirectTo(url: string, status: number, request: HTTPRequest): HTTPResponse {
  const [address, rest] = splitAtQuery(url);
  const query = [queryOf(rest), queryOf(request.url)].filter(Boolean).join('&');
  const fragment = /#.*/.exec(rest)?.[0] ?? '';
  const location = `${FULL_URL.test(address) ? '' : request.basePath}${address}${query && '?'}${query}${fragment}`;
  // A browser would otherwise keep a 301 for good, and go round in a circle when an entity moves back.
  return new HTTPResponse().redirect(location, status).setHeader('Cache-Control', 'no-cache');
}
