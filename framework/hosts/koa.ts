import type { ServerResponse } from 'node:http';
import type Koa from 'koa';
import { isStream } from '../http/content.js';
import type { Exchange } from '../http/exchange.js';
import { asError } from '../http/http-error.js';
import { passErrorsOn, writeTo } from '../http/koa-bridge.js';
import { NodeExchange } from '../http/node-exchange.js';
import { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import type { Responder } from './responder.js';
import { keepTickShape } from './tick-shape.js';
import { endWith, hasSocket } from './whole-body.js';

/** Leaves the response on the context, so that upstream middleware can still change it. */
export function koaMiddleware(responder: Responder): Koa.Middleware {
  keepTickShape();
  return function baton(ctx, next) {
    const exchange = new NodeExchange(ctx.req, ctx.res, null, ctx);
    const answer = responder.handle(HTTPRequest.of(exchange, responder.settings), true);
    return answer instanceof Promise
      ? answer.then((response) => finish(exchange, response, next))
      : finish(exchange, answer, next);
  };
}

function finish(exchange: Exchange, response: HTTPResponse | null, next: Koa.Next): unknown {
  if (response === null) return next();
  writeTo(exchange, response);
  if (isStream(response.body)) passErrorsOn(response.body, exchange.needContext());
  else if (hasSocket(exchange)) endAsListenerDoes(exchange.needContext());
  return undefined;
}

/** Koa sends the answer with `res.end(text)`, after all middleware has run. That one call takes the quicker way. */
function endAsListenerDoes(ctx: Koa.Context): void {
  const { res } = ctx;
  const end = Reflect.get(res, 'end') as (...given: unknown[]) => ServerResponse;
  const quickEnd = (res.end = (...given: unknown[]): ServerResponse => {
    const [text] = given;
    const isWhole = typeof text === 'string' && given.length === 1 && res.hasHeader('content-length');
    // Code that has wrapped `end` since then would see the body twice, if it has wrapped `write` too.
    if (!isWhole || res.end !== quickEnd) return end.apply(res, given);
    res.end = end;
    endWith(res, text, (error) => ctx.onerror(asError(error)));
    return res;
  });
}
