import type Koa from 'koa';
import compose from 'koa-compose';
import type { MaybePromise } from '../async/maybe-promise.js';
import { discard, isFetchResponse } from './content.js';
import type { Exchange } from './exchange.js';
import type { HTTPRequest } from './request.js';
import { HTTPResponse, isBodiless, isListHeader } from './response.js';

/** Ordinary Koa middleware. Its context is whatever the app has made of it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each middleware package declares its own context type
export type Middleware = (ctx: Koa.ParameterizedContext<any, any>, next: Koa.Next) => unknown;

/** Puts a response on a Koa context, over the headers that middleware has set there. */
export function writeTo(ctx: Koa.Context, response: HTTPResponse): void {
  const { res } = ctx;
  if (ctx.respond === false || res.headersSent) {
    discard(response.body);
    return;
  }
  const { status, body, type, ownHeaders } = response;
  if (type !== null && !isBodiless(status)) res.setHeader('content-type', type);
  if (body === null || isBodiless(status)) {
    discard(body);
    // Koa sends the word "null" for an empty body that is typed as JSON.
    res.removeHeader('Content-Type');
    ctx.response.body = null;
  } else if (ctx.response.body !== body) ctx.response.body = body;
  if (res.statusCode !== status) ctx.response.status = status;
  if (ownHeaders === null) return;
  for (const [name, value] of ownHeaders) {
    if (isListHeader(name)) ctx.response.append(name, value);
    else if (name !== 'content-length' || typeof body !== 'string') res.setHeader(name, value);
  }
}

/** What stands on the context, as a response. Headers other than the type stay where they are. */
function readFrom(ctx: Koa.Context): HTTPResponse {
  const { status, body } = ctx as { status: number; body: unknown };
  if (ctx.respond === false || ctx.res.headersSent) return new HTTPResponse();
  // Koa answers a bare status with its name.
  if (body === undefined) return new HTTPResponse(isBodiless(status) ? null : ctx.message, status);
  const response = new HTTPResponse(isFetchResponse(body) ? body.body : body, status);
  const type = ctx.res.getHeader('content-type');
  return typeof type === 'string' ? response.setHeader('content-type', type) : response;
}

/** The answer that middleware or an action gave in Koa's way, or null if it gave none. */
export function answerOnContext({ context, baseline, outgoing }: Exchange): HTTPResponse | null {
  if (context === null || baseline === null) return null;
  const isTakenOver = context.respond === false || outgoing.headersSent;
  const isChanged = context.response.body !== baseline.body || outgoing.statusCode !== baseline.status;
  return isTakenOver || isChanged ? readFrom(context) : null;
}

/** Carries over a status or type that an action set on the context, unless the response has its own. */
export function withContextSettings(response: HTTPResponse, { baseline, outgoing }: Exchange): HTTPResponse {
  if (baseline === null) return response;
  const settings = new HTTPResponse();
  const type = outgoing.getHeader('content-type');
  if (outgoing.statusCode !== baseline.status) settings.setStatusCode(outgoing.statusCode);
  if (typeof type === 'string' && type !== baseline.type) settings.setHeader('content-type', type);
  return settings.absorb(response);
}

/** Runs Koa middleware around `inner`. Errors pass through it, and it sees and may change the response. */
export async function through(
  middleware: readonly Middleware[],
  request: HTTPRequest,
  inner: () => MaybePromise<HTTPResponse | null>,
): Promise<HTTPResponse | null> {
  if (request.tracer?.rehearsal) return inner();
  const { ctx } = request;
  if (request.newest !== null) ctx.params = request.params();
  let response = null as HTTPResponse | null;
  await compose(middleware as Koa.Middleware[])(ctx, async () => {
    response = await inner();
    if (response === null) return;
    writeTo(ctx, response);
    request.response = null;
  });
  return response === null ? answerOnContext(request.exchange) : readFrom(ctx);
}
