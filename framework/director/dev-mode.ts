import type Koa from 'koa';
import type { MaybePromise } from '../async/maybe-promise.js';
import type { Responder } from '../hosts/responder.js';
import { koaMiddleware } from '../hosts/koa.js';
import { writeTo } from '../http/koa-bridge.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';

/** What stands in front of a Director in `dev`. */
export interface DevPages extends Pick<Responder, 'handle'> {
  /** The page for a request that `handle` declined. */
  unclaimed(request: HTTPRequest): HTTPResponse;
}

/** A Director as a host sees it, with something else to handle its requests. */
export function withHandle(dispatcher: Responder, handle: Responder['handle']): Responder {
  return {
    settings: dispatcher.settings,
    batchWrites: dispatcher.batchWrites,
    get koa() {
      return dispatcher.koa;
    },
    report: (error, request) => dispatcher.report(error, request),
    handle,
  };
}

/** Puts the dev pages in front of a Director. They are loaded by the first request. */
export class DevMode {
  readonly responder: Responder;
  #pages: DevPages | null = null;
  #loading: Promise<unknown> | undefined;

  constructor(
    private readonly dispatcher: Responder,
    private readonly load: () => Promise<DevPages>,
  ) {
    this.responder = withHandle(dispatcher, (request, mayDecline) => this.#handle(request, mayDecline));
  }

  #handle(request: HTTPRequest, mayDecline: boolean): MaybePromise<HTTPResponse | null> {
    if (this.#pages !== null) return this.#pages.handle(request, mayDecline);
    // A bundle may have left the pages out, and the site must work without them.
    this.#loading ??= this.load().then(
      (pages) => (this.#pages = pages),
      (error: unknown) => this.dispatcher.report(error, request),
    );
    return this.#loading.then(() => (this.#pages ?? this.dispatcher).handle(request, mayDecline));
  }

  /** An unclaimed URL goes on down the Koa stack as ever, and is explained only if nothing there answers. */
  middleware(): Koa.Middleware {
    const baton: Koa.Middleware = (ctx, next) => {
      let handled: HTTPRequest;
      const responder = withHandle(this.dispatcher, (request, mayDecline) =>
        this.#handle((handled = request), mayDecline),
      );
      return koaMiddleware(responder)(ctx, async () => {
        await next();
        if (this.#pages !== null && isUnanswered(ctx))
          writeTo(handled.exchange, this.#pages.unclaimed(handled));
      }) as unknown;
    };
    return baton;
  }
}

/** Koa starts at 404, and only this flag tells that from a 404 that someone set. */
function isUnanswered({ response, respond, headerSent }: Koa.Context): boolean {
  const isUntouched = response.body === undefined && !Reflect.get(response, '_explicitStatus');
  return response.status === 404 && isUntouched && respond !== false && !headerSent;
}
