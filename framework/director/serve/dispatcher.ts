import type Koa from 'koa';
import { andThen, attempt, firstOf, isThenable, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import { ActionTable, type ActionContext } from '../../handlers/actions/action-table.js';
import { isAnswer, nests, type Answer } from '../../handlers/dispatch/answer.js';
import { conclude, dispatch } from '../../handlers/dispatch/dispatch.js';
import { missedMethods, refuse } from '../../handlers/dispatch/refusal.js';
import { RequestHandler, type HandlerClass } from '../../handlers/request-handler.js';
import type { HandlerServices, UrlOptions, UrlTarget } from '../../handlers/services.js';
import type { Responder } from '../../hosts/responder.js';
import { BodyReader } from '../../http/body/reader.js';
import { isStream } from '../../http/content.js';
import type { Forward } from '../../http/forward.js';
import { asError, HTTPError, statusOf } from '../../http/http-error.js';
import { runMiddleware } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import type { Settings } from '../../http/settings.js';
import { packages } from '../../lazy/packages.js';
import { kindsWith } from '../../pattern/converters.js';
import type { Values } from '../../pattern/match.js';
import { EscapeError } from '../../pattern/path.js';
import { RouteTable } from '../../routing/route-table.js';
import type { Router } from '../routers/router.js';
import { ErrorHandler } from './errors.js';
import { HandlerRegistry } from '../handler-registry.js';
import { consume, RouterResult } from '../routers/router-result.js';
import { recordForward } from './forwards.js';
import { noRouteAnswer } from './no-route.js';
import { settingsFrom, type DirectorOptions } from '../options.js';
import { Routers } from '../routers/router-chain.js';
import { RuleRouter } from '../routers/rules.js';
import { watch } from './streams.js';

type MaybeAnswer = MaybePromise<HTTPResponse | null>;

const fronts = new WeakMap<Settings, Front>();

/** The Director that is serving a request. One router may serve several. */
export function frontOf(request: HTTPRequest): Front {
  const front = fronts.get(request.settings);
  if (front === undefined) throw new BatonError('this router works only in the "routers" of a Director.');
  return front;
}

/** The inside of a Director: it takes a request from a host, through the router chain, to the first handler. */
export class Front implements Responder, HandlerServices {
  readonly settings: Settings;
  readonly handlers: HandlerRegistry;
  readonly rules: RuleRouter;
  readonly routers: readonly Router[];
  readonly #actionContext: ActionContext;
  readonly #actionTables = new WeakMap<HandlerClass, ActionTable>();
  readonly #chain: Routers;
  readonly #bodies: BodyReader;
  readonly #errors: ErrorHandler;
  readonly #hasMiddleware: boolean;
  #koa: Koa | undefined;

  constructor(readonly options: DirectorOptions) {
    this.settings = settingsFrom(options);
    fronts.set(this.settings, this);
    const { extensions, limits, strict } = this.settings;
    const { ruleOrder, converters, named } = options;
    this.#actionContext = { ruleOrder, extensions, strict, kinds: kindsWith(converters) };
    this.handlers = new HandlerRegistry(options.handlers);
    const table = new RouteTable(options.rules as never, {
      ruleOrder,
      converters,
      extensions,
      strict,
      named,
    });
    this.rules = new RuleRouter(table, this.handlers, named?.middleware ?? {});
    this.rules.prepare(this);
    this.#chain = new Routers(this);
    this.routers = this.#chain.list;
    this.#bodies = new BodyReader(limits);
    this.#errors = new ErrorHandler(options);
    this.#hasMiddleware = (options.middleware?.length ?? 0) > 0;
  }

  get koa(): Koa {
    const { secrets, trustProxy } = this.settings;
    return (this.#koa ??= this.#errors.listenTo(
      this.options.koa ??
        new (packages.koa())({ proxy: trustProxy, keys: secrets.length > 0 ? [...secrets] : undefined }),
    ));
  }

  handle(request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    // With `asyncLocalStorage`, Koa's `currentContext` must be this request's from the start.
    const storage = this.options.koa?.ctxStorage;
    if (storage && request.exchange.context === null)
      return storage.run(request.exchange.needContext(), () => this.handle(request, mayDecline));
    if (!this.#hasMiddleware) return this.#answer(request, mayDecline);
    const inner = (): MaybeAnswer => {
      // Middleware may have rewritten either.
      request.restart(request.ctx.url, request.ctx.method);
      return this.#answer(request, mayDecline);
    };
    return runMiddleware(this.options.middleware ?? [], request, inner).then(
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
      if (!isThenable(routed)) return this.#finish(routed, request, mayDecline);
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

  /** Offers a URL that cannot be decoded to the routers that ask for such URLs. */
  #routeUndecoded(error: EscapeError, request: HTTPRequest): MaybeAnswer {
    const claimed = firstOf(this.routers, (router) =>
      router.takesAnyEscapes ? andThen(router.match(request), (claim) => claim || null) : null,
    );
    return andThen(claimed, (claim) => {
      if (claim === null) throw error;
      return andThen(this.#serve(claim, request), (response) => this.#finish(response, request, false));
    });
  }

  /** Offers the request to each router from `from` on. Null means that none claimed it. */
  #route(request: HTTPRequest, from: number): MaybeAnswer {
    const router = this.routers[from];
    if (router === undefined) return null;
    request.tracer?.record({ type: 'router', name: router.name });
    request.rewind();
    const claim = router.match(request);
    return isThenable(claim)
      ? Promise.resolve(claim).then((settled) => this.#take(settled, request, from))
      : this.#take(claim, request, from);
  }

  #take(claim: unknown, request: HTTPRequest, from: number): MaybeAnswer {
    return claim === null || claim === undefined || claim === false
      ? this.#route(request, from + 1)
      : this.#serve(claim, request);
  }

  /** Acts on what a router, a forward or a no-route handler gave. */
  #serve(claim: unknown, request: HTTPRequest): Answer {
    if (!(claim instanceof RouterResult) && !nests(claim)) return conclude(claim, this, request);
    const result = claim instanceof RouterResult ? claim : new RouterResult({ create: () => claim });
    return this.#bodies.read(request, () => this.#enter(result, request));
  }

  #enter(result: RouterResult, request: HTTPRequest): Answer {
    const { middleware } = result;
    if (middleware.length === 0) return this.#start(result, request);
    return runMiddleware(middleware, request, () => this.#start(result, request)).then(
      (response) => response ?? refuse(request),
    );
  }

  #start({ source, fixed }: RouterResult, request: HTTPRequest): Answer {
    const rehearsal = request.tracer?.rehearsal;
    const making = rehearsal ? rehearsal.make(source) : source.create(request);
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

  #unclaimed(request: HTTPRequest, mayDecline: boolean): MaybeAnswer {
    return andThen(missedMethods(request), (methods) => {
      if (methods.length > 0) return refuse(request);
      return mayDecline ? this.#noRoute(null, request) : this.#recover(new HTTPError(404), request);
    });
  }

  #watch(response: HTTPResponse, request: HTTPRequest): Answer {
    return watch(response, request, (error) => this.report(error, request));
  }

  #recover(error: unknown, request: HTTPRequest): Answer {
    if (this.options.noRoute === undefined || statusOf(error) !== 404)
      return this.#errors.respond(error, request);
    return attempt(
      () =>
        andThen(
          this.#noRoute(asError(error), request),
          (response) => response ?? this.#errors.respond(error, request),
        ),
      (failure) => this.#errors.respond(failure, request),
    );
  }

  #noRoute(error: Error | null, request: HTTPRequest): MaybeAnswer {
    const { noRoute } = this.options;
    if (noRoute === undefined) return null;
    return noRouteAnswer(noRoute, request, error ?? new HTTPError(404), (claim) =>
      andThen(this.#serve(claim, request), (response) => this.#watch(response, request)),
    );
  }

  follow(forward: Forward, request: HTTPRequest): Answer {
    recordForward(forward, request);
    const { to, action, params } = forward;
    if (action === null) {
      request.restart(forward.urlAfter(request.url));
      return andThen(this.#route(request, 0), (response) => response ?? refuse(request));
    }
    consume(request, Infinity, params);
    return this.#serve(new RouterResult(this.handlers.resolve(to), { action, linker: null }), request);
  }

  report(error: unknown, request: HTTPRequest): void {
    void this.#errors.report(error, request);
  }

  actionsOf(handler: HandlerClass): ActionTable {
    let actions = this.#actionTables.get(handler);
    if (actions === undefined)
      this.#actionTables.set(handler, (actions = new ActionTable(handler, this.#actionContext)));
    return actions;
  }

  permits(code: string, request: HTTPRequest): unknown {
    return this.options.permissions?.(code, request);
  }

  url(target: UrlTarget, params: Readonly<Values>, options: UrlOptions): MaybePromise<string> {
    return this.#chain.linksTo(target).url(target, params, options);
  }

  mountOf(handler: HandlerClass): string[] {
    return this.#chain.linksTo({ handler }).mountOf(handler);
  }
}
