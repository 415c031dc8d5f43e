import type Koa from 'koa';
import { andThen, attempt, firstOf, isThenable, type MaybePromise } from '../../async/maybe-promise.js';
import type { ActionTable } from '../../handlers/actions/action-table.js';
import { isAnswer, nests, type Answer } from '../../handlers/dispatch/answer.js';
import { conclude, dispatch, perform } from '../../handlers/dispatch/dispatch.js';
import { missedMethods, refuse } from '../../handlers/dispatch/refusal.js';
import { RequestHandler, type HandlerClass } from '../../handlers/request-handler.js';
import type { HandlerServices, MaybeAnswer, Runner, UrlOptions, UrlTarget } from '../../handlers/services.js';
import type { Responder } from '../../hosts/responder.js';
import { BodyReader } from '../../http/body/reader.js';
import { discard, isStream } from '../../http/content.js';
import { ownErrorPage } from '../../http/error-page.js';
import type { Forward } from '../../http/forward.js';
import { asError, HTTPError, statusOf } from '../../http/http-error.js';
import { runMiddleware, type Middleware } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import type { Settings } from '../../http/settings.js';
import { packages } from '../../lazy/packages.js';
import type { Values } from '../../pattern/match.js';
import { EscapeError } from '../../pattern/path.js';
import type { DirectorOptions } from '../options.js';
import { RouterResult } from '../routers/router-result.js';
import type { Setup } from '../setup.js';
import { ErrorHandler } from './errors.js';
import { recordForward } from './forwards.js';
import { noRouteAnswer } from './no-route.js';
import { OpenEventStreams, watch } from './streams.js';

const FOR_REAL: Runner = {
  runsHooks: true,
  middleware: runMiddleware,
  create: (creator, request) => creator.create(request),
  perform,
};

/** Takes a request from a host, through the router chain, to the first handler. Its methods stand in that order. */
export class Dispatcher implements Responder, HandlerServices {
  readonly settings: Settings;
  readonly batchWrites: boolean;
  readonly eventStreams = new OpenEventStreams();
  readonly #hooks: DirectorOptions;
  readonly #bodies: BodyReader;
  readonly #errors: ErrorHandler;
  #koa: Koa | undefined;

  constructor(
    private readonly setup: Setup,
    readonly runner = FOR_REAL,
  ) {
    this.settings = setup.settings;
    this.batchWrites = setup.options.batchWrites ?? true;
    this.#hooks = runner.runsHooks
      ? setup.options
      : { logger: { error: () => undefined, warn: () => undefined } };
    this.#bodies = new BodyReader(this.settings.limits);
    this.#errors = new ErrorHandler(this.#hooks);
  }

  handle(request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    const { koa, middleware } = this.#hooks;
    // With `asyncLocalStorage`, Koa's `currentContext` must be this request's from the start.
    if (koa?.ctxStorage && request.exchange.context === null)
      return koa.ctxStorage.run(request.exchange.needContext(), this.handle.bind(this), request, mayDecline);
    request.routing.servedBy(this.setup);
    return middleware?.length
      ? this.#answerInside(middleware, request, mayDecline)
      : this.#answer(request, mayDecline);
  }

  #answerInside(middleware: readonly Middleware[], request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    const inner = (): MaybeAnswer => {
      // Middleware may have rewritten either.
      request.routing.restart(request.ctx.url, request.ctx.method);
      return this.#answer(request, mayDecline);
    };
    return this.runner.middleware(middleware, request, inner).then(
      (response) => {
        if (response !== null) return this.#finish(response, request, mayDecline);
        return mayDecline ? null : this.#recover(new HTTPError(404), request);
      },
      (error: unknown) => this.#errors.respond(error, request),
    );
  }

  #answer(request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    try {
      const routed = this.#route(request, 0);
      if (!(routed instanceof Promise)) return this.#finish(routed, request, mayDecline);
      return routed.then(
        (response) => this.#finish(response, request, mayDecline),
        (error: unknown) => this.#recover(error, request),
      );
    } catch (error) {
      if (!(error instanceof EscapeError)) return this.#recover(error, request);
      return attempt(
        () => this.#routeUndecoded(error, request),
        (failure) => this.#recover(failure, request),
      );
    }
  }

  /** Offers the request to each router from `from` on. */
  #route(request: HTTPRequest, from: number): MaybeAnswer {
    const router = this.setup.routers[from];
    if (router === undefined) return null;
    request.routing.tracer?.record({ type: 'router', name: router.name });
    request.routing.rewind();
    const claim = router.match(request);
    if (claim instanceof RouterResult) return this.#serve(claim, request);
    if (!isThenable(claim))
      return isClaim(claim) ? this.#serve(claim, request) : this.#route(request, from + 1);
    return Promise.resolve(claim).then((settled) =>
      isClaim(settled) ? this.#serve(settled, request) : this.#route(request, from + 1),
    );
  }

  /** Acts on what a router, a forward or a no-route handler gave: reads the body, and runs the rule's middleware. */
  #serve(claim: unknown, request: HTTPRequest): Answer {
    if (!(claim instanceof RouterResult) && !nests(claim)) return conclude(claim, this, request);
    const result = claim instanceof RouterResult ? claim : new RouterResult({ create: () => claim });
    const next = (): Answer =>
      result.middleware.length === 0
        ? this.#dispatch(result, request)
        : this.runner
            .middleware(result.middleware, request, () => this.#dispatch(result, request))
            .then((response) => response ?? refuse(request));
    const leavesBody =
      request.method === 'GET' || (result.source.class as typeof RequestHandler | null)?.parse_body === false;
    return leavesBody ? next() : this.#bodies.read(request, next);
  }

  #dispatch({ source, fixed }: RouterResult, request: HTTPRequest): Answer {
    const making = this.runner.create(source, request);
    // The usual case comes first: ruling out the others took half a percent of a server's time.
    if (making instanceof RequestHandler) return dispatch(making, this, request, fixed);
    return andThen(making, (made) =>
      isAnswer(made) ? conclude(made, this, request) : dispatch(made, this, request, fixed),
    );
  }

  #finish(response: HTTPResponse | null, request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    if (response !== null && !isStream(response.body)) return response;
    return attempt(
      () => (response === null ? this.#unclaimed(request, mayDecline) : this.#watch(response, request)),
      (error) => this.#recover(error, request),
    );
  }

  #watch(response: HTTPResponse, request: HTTPRequest): Answer {
    this.eventStreams.add(response);
    return watch(response, request, (error) => this.report(error, request));
  }

  // The ways of a request that goes wrong.

  /** Offers a URL that cannot be decoded to the routers that ask for such URLs. */
  #routeUndecoded(error: EscapeError, request: HTTPRequest): MaybeAnswer {
    const claimed = firstOf(this.setup.routers, ({ name, router }) => {
      if (!router.takesAnyEscapes) return null;
      request.routing.tracer?.record({ type: 'router', name });
      return andThen(router.match(request), (claim) => claim || null);
    });
    return andThen(claimed, (claim) => {
      if (claim === null) throw error;
      return andThen(this.#serve(claim, request), (response) => this.#finish(response, request, false));
    });
  }

  #unclaimed(request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    return andThen(missedMethods(request), (methods) => {
      if (methods.length > 0) return refuse(request);
      return mayDecline ? this.#noRoute(null, request) : this.#recover(new HTTPError(404), request);
    });
  }

  #recover(error: unknown, request: HTTPRequest): Answer {
    const respond = (cause: unknown): Answer => this.#errors.respond(cause, request);
    if (statusOf(error) !== 404) return respond(error);
    const page = (): MaybeAnswer => this.#noRoute(asError(error), request);
    const choose = (response: HTTPResponse | null): Answer => {
      // A redirect from a no-route handler still holds where a handler has its own page.
      if (response !== null && (response.status !== 404 || !ownErrorPage(error, request))) return response;
      discard(response?.body);
      return respond(error);
    };
    return attempt(() => andThen(page(), choose), respond);
  }

  #noRoute(error: Error | null, request: HTTPRequest): MaybeAnswer {
    const { noRoute } = this.#hooks;
    if (noRoute === undefined) return null;
    return noRouteAnswer(noRoute, request, error ?? new HTTPError(404), (claim) =>
      andThen(this.#serve(claim, request), (response) => this.#watch(response, request)),
    );
  }

  // What hosts and handlers ask for along the way.

  get koa(): Koa {
    const { secrets, trustProxy } = this.settings;
    const keys = secrets.length > 0 ? [...secrets] : undefined;
    return (this.#koa ??= this.#errors.listenTo(
      this.#hooks.koa ?? new (packages.koa())({ proxy: trustProxy, keys }),
    ));
  }

  report(error: unknown, request: HTTPRequest): void {
    void this.#errors.report(error, request);
  }

  follow(forward: Forward, request: HTTPRequest): Answer {
    recordForward(forward, request);
    const { to, action, params } = forward;
    if (action === null) {
      request.routing.restart(forward.urlAfter(request.url));
      return andThen(this.#route(request, 0), (response) => response ?? refuse(request));
    }
    request.routing.consume(Infinity, params);
    return this.#serve(new RouterResult(this.setup.handlers.resolve(to), { action, linker: null }), request);
  }

  actionsOf(handler: HandlerClass): ActionTable {
    return this.setup.actionsOf(handler);
  }

  warn(slip: string | null): void {
    if (slip !== null) this.#errors.warn(slip);
  }

  permits(code: string, request: HTTPRequest): unknown {
    return this.setup.options.permissions?.(code, request);
  }

  url(target: UrlTarget, params: Readonly<Values>, options: UrlOptions): MaybePromise<string> {
    return this.setup.linksTo(target).url(target, params, options);
  }

  mountOf(handler: HandlerClass): string[] {
    return this.setup.linksTo({ handler }).mountOf(handler);
  }
}

const isClaim = (answer: unknown): boolean => answer !== null && answer !== undefined && answer !== false;
