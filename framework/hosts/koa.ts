import type Koa from 'koa';
import { isStream } from '../http/content.js';
import type { Exchange } from '../http/exchange.js';
import { passErrorsOn, writeTo } from '../http/koa-bridge.js';
import { NodeExchange } from '../http/node-exchange.js';
import { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import type { Responder } from './responder.js';
import { batchNextWrite } from './socket-writes.js';
import { keepTickShape } from './tick-shape.js';

/** Leaves the response on the context, so that upstream middleware can still change it. */
export function koaMiddleware(responder: Responder): Koa.Middleware {
  keepTickShape();
  return function baton(ctx, next) {
    const exchange = new NodeExchange(ctx.req, ctx.res, null, ctx);
    const answer = responder.handle(HTTPRequest.of(exchange, responder.settings), true);
    return answer instanceof Promise
      ? answer.then((response) => finish(responder, exchange, response, next))
      : finish(responder, exchange, answer, next);
  };
}

function finish(
  responder: Responder,
  exchange: Exchange,
  response: HTTPResponse | null,
  next: Koa.Next,
): unknown {
  if (response === null) return next();
  writeTo(exchange, response);
  if (isStream(response.body)) passErrorsOn(response.body, exchange.needContext());
  else if (responder.batchWrites) batchNextWrite(exchange);
  return undefined;
}
