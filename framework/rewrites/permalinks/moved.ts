import { BatonError, describe } from '../../errors/baton-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import { redirectTo } from '../location.js';

/** A 301 to the request's own URL with the current slug in `param`'s place. Null if it is there already. */
export async function redirectIfMoved(
  request: HTTPRequest,
  param: string,
  currentSlug: (object: object) => Promise<string>,
): Promise<HTTPResponse | null> {
  if (!Object.hasOwn(request.params(), param))
    throw new BatonError(`redirectIfMoved(): no pattern has a variable named ${describe(param)}.`);
  const object = request.param<unknown>(param);
  // A 301 would drop the body of a POST, and after a forward it would show an internal path.
  if (object === null || !['GET', 'HEAD'].includes(request.method) || request.isForwarded) return null;
  const path = request.pathWith(param, await currentSlug(object as object));
  return path === null ? null : redirectTo(path, 301, request);
}
