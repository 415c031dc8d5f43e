import type { MaybePromise } from '../../async/maybe-promise.js';
import { discard, isFetchResponse } from '../../http/content.js';
import { Forward } from '../../http/forward.js';
import { Html } from '../../http/html.js';
import { answerOnContext, isByProduct, withContextSettings } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { RequestHandler, type HasRequestHandler } from '../request-handler.js';

export const hasRequestHandler = (value: unknown): value is HasRequestHandler =>
  typeof value === 'object' &&
  typeof (value as Partial<HasRequestHandler> | null)?.getRequestHandler === 'function';

export const nests = (value: unknown): value is RequestHandler | HasRequestHandler =>
  value instanceof RequestHandler || hasRequestHandler(value);

/** Whether a hook meant its result as the answer, and did not just end on an expression. */
export const isAnswer = (value: unknown): boolean =>
  value instanceof HTTPResponse ||
  value instanceof Html ||
  value instanceof Forward ||
  isFetchResponse(value);

/** What an action returned as a response, on top of what was set through `getResponse()`. */
export function responseFor(result: unknown, request: HTTPRequest): HTTPResponse {
  const shared = request.routing.response;
  const own =
    result instanceof HTTPResponse ? result : isFetchResponse(result) ? HTTPResponse.fromFetch(result) : null;
  if (shared?.isRedirect && own === null) {
    discard(result);
    return shared;
  }
  if (own !== null) return shared === null || shared === own ? own : shared.absorb(own);
  if (result !== undefined && result !== null && !isByProduct(result, request.exchange)) {
    return withContextSettings(
      shared === null ? new HTTPResponse(result) : shared.setBody(result),
      request.exchange,
    );
  }
  const onContext = answerOnContext(request.exchange);
  return onContext ? responseFor(onContext, request) : (shared ?? new HTTPResponse());
}

export type Answer = MaybePromise<HTTPResponse>;
