import type Koa from 'koa';
import { andThen, attempt, type MaybePromise } from '../../async/maybe-promise.js';
import { isAnswer, nests, responseFor } from '../../handlers/dispatch/answer.js';
import { discard } from '../../http/content.js';
import { errorResponse, headersOf, ownErrorPage } from '../../http/error-page.js';
import { logOf, type Exchange } from '../../http/exchange.js';
import { FileResponse } from '../../http/files/send-file.js';
import { Forward } from '../../http/forward.js';
import { Html } from '../../http/html.js';
import { asError, statusOf } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { emitError, listenInPlaceOfKoa } from './koa-errors.js';
import { logError, type Failed } from './log.js';
import type { DirectorOptions, Logger } from '../options.js';

/** Whether a header describes the answer that failed. Others, such as cookies, CORS and `no-store`, still hold. */
const isOfTheContent = (name: string, value: unknown): boolean =>
  name === 'cache-control'
    ? !String(value).includes('no-store')
    : /^(content-(?!security)|etag$|last-modified$|location$|expires$)/.test(name);

const IGNORED_RESULT =
  'onError returned a value that is ignored. To answer, return new HTTPResponse(value, status) or html`…`. To only listen, return nothing.';

/** Not the count or the logger on which a short arrow function may happen to end. */
const looksLikeAnswer = (value: unknown): boolean =>
  typeof value === 'string' ||
  value?.constructor === Object ||
  Array.isArray(value) ||
  value instanceof Forward ||
  nests(value);

/** The one place where errors end: it logs them, tells the hook, and makes the response. It never throws. */
export class ErrorHandler {
  readonly #hook: DirectorOptions['onError'];
  readonly #logger: Logger | undefined;
  readonly #koa: Koa | undefined;
  readonly #warned = new Set<string>();

  constructor({ onError, logger, koa }: DirectorOptions) {
    this.#hook = onError;
    this.#logger = logger;
    this.#koa = koa;
  }

  /** Logs what `ctx.onerror` and middleware emit on an app that makes contexts, but does not itself serve. */
  listenTo(app: Koa): Koa {
    return listenInPlaceOfKoa(app, (error, ctx) => {
      if (statusOf(error) < 500) return;
      const { method = 'Koa', originalUrl = 'app' } = ctx ?? {};
      const route = (ctx?._matchedRoute ?? null) as string | null;
      this.#write(error, { method, originalUrl, route, log: ctx && logOf(ctx) });
    });
  }

  respond(thrown: unknown, request: HTTPRequest): MaybePromise<HTTPResponse> {
    const error = asError(thrown);
    request.routing.tracer?.record({ type: 'error', error });
    reclaim(request.exchange, error);
    const make = (custom: unknown): MaybePromise<HTTPResponse> => {
      const shared = withoutContent(request).setStatusCode(statusOf(error));
      // @koa/cors repeats on an error the headers that it has already set.
      for (const [name, value] of headersOf(error))
        if (request.exchange.responseHeader(name.toLowerCase()) !== value) shared.setHeader(name, value);
      if (custom instanceof FileResponse) return custom.load(request);
      const isCustom = isAnswer(custom) && !(custom instanceof Forward);
      if (isCustom) return custom instanceof Html ? shared.setBody(custom) : responseFor(custom, request);
      if (request.settings.environment !== 'live' && looksLikeAnswer(custom)) this.warn(IGNORED_RESULT);
      return andThen(ownErrorPage(error, request)?.(), (page) => {
        if (page) return shared.setBody(page).setHeader('vary', 'Accept');
        const traced = request.routing.tracer?.errorPage?.(error);
        return shared.absorb(traced instanceof HTTPResponse ? traced : errorResponse(error, request));
      });
    };
    return attempt(
      () => andThen(this.report(error, request), make),
      (failure) => {
        this.#log(failure, request);
        return new HTTPResponse('Internal Server Error', 500);
      },
    );
  }

  /** Gives what the hook returned. A hook that fails is logged, and counts as having returned nothing. */
  report(thrown: unknown, request: HTTPRequest): MaybePromise<unknown> {
    const error = asError(thrown);
    const isHeard = emitError(error, request.exchange, this.#koa, (failure) => this.#log(failure, request));
    // A listener on the app takes the place of the console, as it does in Koa.
    if (statusOf(error) >= 500 && (!isHeard || this.#logger !== undefined)) this.#log(error, request);
    const hook = this.#hook;
    if (hook === undefined) return undefined;
    return attempt<unknown>(
      () => hook(error, request),
      (failure) => this.#log(new Error('The error hook failed.', { cause: failure }), request),
    );
  }

  /** Logs a slip the first time that it is met. */
  warn(slip: string): void {
    if (this.#warned.has(slip)) return;
    this.#warned.add(slip);
    (this.#logger ?? console).warn(slip);
  }

  #log(error: unknown, { method, originalUrl, route, exchange }: HTTPRequest): void {
    this.#write(asError(error), { method, originalUrl, route, log: exchange.log });
  }

  #write(error: Error, failed: Failed): void {
    try {
      logError(this.#logger, error, failed);
    } catch {
      // A logger that fails has nowhere to be reported.
    }
  }
}

/** An error ends an answer that the app had taken over. Once headers are out, only a broken connection can tell of it. */
function reclaim({ context, isEnded }: Exchange, error: Error): void {
  if (context === null || isEnded) return;
  context.respond = !context.res.headersSent;
  if (!context.respond) context.res.destroy(context.req.httpVersionMajor < 2 ? undefined : error);
}

/** Starts the request's response afresh, but for the headers that hold whatever the body is. */
export function withoutContent(request: HTTPRequest): HTTPResponse {
  const failed = request.routing.response;
  request.routing.replaceResponse(null);
  const fresh = request.routing.needResponse();
  discard(failed?.body);
  for (const [name, value] of failed?.ownHeaders ?? [])
    if (!isOfTheContent(name, value)) fresh.setHeader(name, value);
  const outgoing = request.exchange.context?.res;
  if (outgoing?.headersSent === false) {
    for (const [name, value] of Object.entries(outgoing.getHeaders()))
      if (isOfTheContent(name, value)) outgoing.removeHeader(name);
  }
  return fresh;
}
