import { Readable } from 'node:stream';
import type Koa from 'koa';
import type { MaybePromise } from '../async/maybe-promise.js';
import { packages } from '../lazy/packages.js';
import { discard, isFetchResponse, isStream, type Body } from './content.js';
import type { Exchange } from './exchange.js';
import { Html } from './html.js';
import { believeStatus } from './http-error.js';
import type { HTTPRequest } from './request.js';
import { CONNECTION_HEADERS, HTTPResponse, isBodiless, isListHeader, statesLength } from './response.js';

/** Ordinary Koa middleware. Its context is whatever the app has made of it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each middleware package declares its own context type
export type Middleware = (ctx: Koa.ParameterizedContext<any, any>, next: Koa.Next) => unknown;

/** Whether the app sends the answer itself, or already has. Sending only the headers is not that. */
export const isTakenOver = (exchange: Exchange): boolean =>
  exchange.context?.respond === false || exchange.isEnded;

/** Puts a response on the Koa context, over the headers that middleware has set there. */
export function writeTo(exchange: Exchange, response: HTTPResponse): void {
  const ctx = exchange.needContext();
  const { res } = ctx;
  const { status, body, type, ownHeaders } = response;
  if (isTakenOver(exchange)) {
    // The app may be piping it.
    if (!isStream(body) || body.readableFlowing === null) discard(body);
    return;
  }
  const isOpen = !res.headersSent;
  if (body === null || isBodiless(status)) {
    discard(body);
    // Koa sends the word "null" for an empty body that is typed as JSON.
    if (isOpen) res.removeHeader('Content-Type');
    ctx.response.body = null;
  } else if (!standsAsValue(exchange, body)) {
    if (isOpen && type !== null) res.setHeader('content-type', type);
    if (ctx.response.body !== body) ctx.response.body = body;
  }
  if (!isOpen) return;
  if (res.statusCode !== status || status === 404) ctx.response.status = status;
  if (ownHeaders === null) return;
  for (const [name, value] of ownHeaders) {
    if (isListHeader(name)) ctx.response.append(name, value);
    else if (name !== 'content-length' || statesLength(response, ctx.method)) res.setHeader(name, value);
  }
  if (res.hasHeader('transfer-encoding')) res.removeHeader('content-length');
  if (ctx.req.httpVersionMajor >= 2) for (const name of CONNECTION_HEADERS) res.removeHeader(name);
}

/** Whether `body` is only the text of what the app left on the context. Middleware further out sees that, as in Koa. */
export function standsAsValue({ context, serialized }: Exchange, body: Body): boolean {
  return serialized !== null && serialized.text === body && serialized.value === context?.response.body;
}

/** What stands on the context, as a response. Headers that do not describe the body stay where they are. */
function readFrom(exchange: Exchange): HTTPResponse {
  const ctx = exchange.needContext();
  const { status, body } = ctx as { status: number; body: unknown };
  if (isTakenOver(exchange)) return new HTTPResponse();
  if (body === undefined) {
    if (isBodiless(status)) return new HTTPResponse(null, status);
    // Koa answers a bare status with its name, which HTTP/2 does not have.
    const text = (ctx.req.httpVersionMajor < 2 && ctx.message) || String(status);
    exchange.serialized = { value: body, text };
    return new HTTPResponse(text, status);
  }
  const response = new HTTPResponse(isFetchResponse(body) ? body.body : body, status);
  const { 'content-type': type, 'content-length': length } = ctx.res.getHeaders();
  const isJson = typeof response.body === 'string' && typeof body !== 'string';
  // Koa takes `html` for an object, and types it as JSON.
  if (isJson && body instanceof Html) return response;
  if (isJson) exchange.serialized = { value: body, text: response.body };
  if (length !== undefined) response.setHeader('content-length', length);
  return type === undefined ? response : response.setHeader('content-type', type);
}

export function isAnsweredOnContext(exchange: Exchange): boolean {
  const { context, baseline } = exchange;
  if (context === null || baseline === null) return false;
  const isBegun = context.respond === false || context.res.headersSent;
  return isBegun || context.response.body !== baseline.body || exchange.hasNewStatus;
}

/** The answer that middleware or an action gave in Koa's way, or null if it gave none. */
export const answerOnContext = (exchange: Exchange): HTTPResponse | null =>
  isAnsweredOnContext(exchange) ? readFrom(exchange) : null;

/**
 * Whether a result is only what a Koa helper gave back after it had answered: the path from
 * `return send(ctx, file)`, the object from `return (ctx.body = …)`, the context, or
 * Node's response from `return stream.pipe(ctx.res)`.
 */
export function isByProduct(result: unknown, { context, baseline }: Exchange): boolean {
  if (context === null || baseline === null) return false;
  if (result === context.res) context.respond = false;
  if (result === context.res || result === context) return true;
  const { body } = context.response;
  if (body === baseline.body) return false;
  return typeof result === 'string' ? isStream(body) : result === body && typeof body === 'object';
}

/** Carries over a status or type that an action set on the context, unless the response has its own. */
export function withContextSettings(response: HTTPResponse, exchange: Exchange): HTTPResponse {
  const { baseline, context } = exchange;
  if (baseline === null || context === null) return response;
  const settings = new HTTPResponse();
  const type = context.res.getHeader('content-type');
  if (exchange.hasNewStatus) settings.setStatusCode(context.res.statusCode);
  if (typeof type === 'string' && type !== baseline.type) settings.setHeader('content-type', type);
  return settings.absorb(response);
}

/** Runs Koa middleware around `inner`. Errors pass through it, and it sees and may change the response. */
export async function runMiddleware(
  middleware: readonly Middleware[],
  request: HTTPRequest,
  inner: () => MaybePromise<HTTPResponse | null>,
): Promise<HTTPResponse | null> {
  const { ctx, exchange } = request;
  if (request.routing.newest !== null) ctx.params = request.params();
  let response = null as HTTPResponse | null;
  let failure = null as { error: unknown; status: unknown } | null;
  try {
    await packages.compose()(middleware as Koa.Middleware[])(ctx, async () => {
      if (exchange.baseline !== null && isStream(ctx.response.body))
        exchange.baseline.body = ctx.response.body;
      try {
        response = await inner();
      } catch (error) {
        failure = { error, status: statusAskedBy(error) };
        throw error;
      }
      if (response === null) return;
      writeTo(exchange, response);
      if (isStream(response.body)) passErrorsOn(response.body, ctx);
      request.routing.replaceResponse(null);
    });
  } catch (error) {
    const isPassing = failure !== null && failure.error === error && failure.status === statusAskedBy(error);
    if (!isPassing) believeStatus(error);
    throw error;
  }
  return response === null ? answerOnContext(exchange) : readFrom(exchange);
}

const statusAskedBy = (error: unknown): unknown => (error as { status?: unknown } | null)?.status;

/** Middleware such as koa-compress pipes the body into another stream, which would wait for ever if the first failed. */
export function passErrorsOn(stream: Readable, ctx: Koa.Context): void {
  stream.once('error', (error) => {
    const { body } = ctx.response;
    if (body !== stream && body instanceof Readable && stream.readableFlowing !== null) body.destroy(error);
  });
}
