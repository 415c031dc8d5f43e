import type Koa from 'koa';
import compose from 'koa-compose';
import type { MaybePromise } from '../async/maybe-promise.js';
import { discard } from './content.js';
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
  if (type !== null && !isBodiless(status)) res.setHeader('Content-Type', type);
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

/** What middleware or an action left on a context, or null if it left no answer. Its other headers stay there. */
export function readFrom(ctx: Koa.Context): HTTPResponse | null {
  const { status, body } = ctx as { status: number; body: unknown };
  if (ctx.respond === false || ctx.res.headersSent) return new HTTPResponse();
  if (body === undefined && status === 404) return null;
  if (body instanceof Response) return new HTTPResponse(body.body, status);
  // Koa answers a bare status with its name.
  const isBare = body === undefined && !isBodiless(status);
  const response = new HTTPResponse(isBare ? ctx.message : body, status);
  const type = ctx.res.getHeader('Content-Type');
  return typeof type === 'string' && !isBare ? response.setHeader('content-type', type) : response;
}

/** Runs Koa middleware around `inner`. Errors pass through it, and it sees and may change the response. */
export async function through(
  middleware: readonly Middleware[],
  request: HTTPRequest,
  inner: () => MaybePromise<HTTPResponse | null>,
): Promise<HTTPResponse | null> {
  const { ctx } = request;
  if (request.newest !== null) ctx.params = request.params();
  await compose(middleware as Koa.Middleware[])(ctx, async () => {
    const response = await inner();
    if (response === null) return;
    writeTo(ctx, response);
    request.response = null;
  });
  return readFrom(ctx);
}
