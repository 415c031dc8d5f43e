import type Koa from 'koa';
import { isThenable } from '../async/maybe-promise.js';
import { Exchange } from '../http/exchange.js';
import { writeTo } from '../http/koa-bridge.js';
import { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import type { Application } from './host.js';

/** Leaves the response on the context, so that upstream middleware can still change it. */
export function koaMiddleware(application: Application): Koa.Middleware {
  return function baton(ctx, next) {
    const context = ctx as Koa.Context;
    const request = HTTPRequest.of(new Exchange(ctx.req, ctx.res, null, context), application.settings);
    const answer = application.handle(request, true);
    return isThenable(answer)
      ? answer.then((response) => finish(context, response, next))
      : finish(context, answer, next);
  };
}

function finish(ctx: Koa.Context, response: HTTPResponse | null, next: Koa.Next): unknown {
  if (response === null) return next();
  writeTo(ctx, response);
  return undefined;
}
