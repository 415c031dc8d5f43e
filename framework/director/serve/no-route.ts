import { andThen, firstOf, type MaybePromise } from '../../async/maybe-promise.js';
import type { Answer } from '../../handlers/dispatch/answer.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { withoutContent } from './errors.js';
import type { NoRouteHandler } from '../options.js';

/**
 * The answer of the first no-route handler that has one, which is a 404 unless it redirects or fails.
 * A request gets one such turn, so a 404 page that is itself missing ends in Baton's own.
 */
export function noRouteAnswer(
  handlers: readonly NoRouteHandler[],
  request: HTTPRequest,
  error: Error,
  serve: (claim: unknown) => Answer,
): MaybePromise<HTTPResponse | null> {
  if (request.routing.noRouteTried) return null;
  request.routing.beginNoRoute();
  withoutContent(request);
  const claim = firstOf(handlers, (handler) => {
    request.routing.rewind();
    return andThen(handler(request, error), (result) => (result === false ? null : result));
  });
  return andThen(claim, (result) => {
    if (result === null) return null;
    // A 404 page answers the URL and verb as they are, however many segments there are.
    request.routing.restart(request.url, request.method === 'HEAD' ? 'HEAD' : 'GET');
    request.routing.consume(Infinity);
    return andThen(serve(result), (response) =>
      response.status < 300 ? new HTTPResponse().absorb(response).setStatusCode(404) : response,
    );
  });
}
