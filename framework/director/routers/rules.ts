import { andThen, isThenable, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { refuse } from '../../handlers/dispatch/refusal.js';
import type { HandlerServices } from '../../handlers/services.js';
import type { Middleware } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import type { Found } from '../../routing/find.js';
import { locationOf } from '../../routing/redirect.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { HandlerRegistry, HandlerSource } from '../handler-registry.js';
import { RouterResult } from './router-result.js';
import { announcedMatch } from './preflight.js';

/** A table of native rules, with each target resolved at start-up. */
export class RuleRouter {
  readonly #results = new Map<Route, RouterResult>();
  #services: HandlerServices | undefined;

  constructor(
    readonly table: RouteTable,
    handlers: HandlerRegistry,
    namedMiddleware: Readonly<Record<string, Middleware>>,
  ) {
    for (const route of table.routes) {
      if (route.isExternal) continue;
      locating(route.place, () => {
        const middleware = route.middleware.map((each) => middlewareOf(each, namedMiddleware));
        const source = route.redirect ? REDIRECT : handlers.resolve(route.handler ?? missingTarget());
        this.#results.set(
          route,
          new RouterResult(
            source,
            route.action === null ? null : { action: route.action, linker: null },
            middleware,
          ),
        );
      });
    }
    handlers.checkFactories();
  }

  /** Compiles the classes, so that their mistakes stop start-up, and drops resource routes that have no action. */
  prepare(services: HandlerServices): void {
    this.#services = services;
    const kept = this.table.routes.filter((route) => {
      const handler = this.sourceOf(route)?.class;
      const actions = handler && services.actionsOf(handler);
      if (!actions || route.action === null) return true;
      const action = actions.find(route.action);
      if (route.isImplied)
        return action !== undefined && (action.name !== 'index' || 'index' in handler.prototype);
      if (action) return true;
      const hint = didYouMean(route.action, actions.actions.keys());
      throw new BatonError(
        `${route.place}: "${route.action}" is not in ${handler.name}.allowed_actions.${hint}`,
      );
    });
    if (kept.length < this.table.routes.length) this.table.load(kept);
  }

  /** Null for a redirect or an external URL. */
  sourceOf(route: Route): HandlerSource | null {
    const source = this.#results.get(route)?.source;
    return source === undefined || source === REDIRECT ? null : (source as HandlerSource);
  }

  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<RouterResult | null> {
    const found = this.table.find(request, deferFallbacks);
    if (request.method === 'OPTIONS') return andThen(found, (match) => this.#takeOptions(match, request));
    return isThenable(found) ? found.then((match) => this.#take(match, request)) : this.#take(found, request);
  }

  /** A CORS preflight meets the middleware of the request that it announces, unless a rule names OPTIONS itself. */
  #takeOptions(match: Found | null, request: HTTPRequest): MaybePromise<RouterResult | null> {
    if (match?.route.methods) return this.#take(match, request);
    const announced = announcedMatch(request, (route) => this.#results.has(route), match === null);
    return andThen(announced, (missed) => {
      const own = this.#take(match, request);
      const other = missed && this.#results.get(missed.route);
      if (!other) return own;
      const handler = other.source.class;
      const ofClass =
        handler && handler !== own?.source.class ? this.#services?.actionsOf(handler).middleware : [];
      const middleware = [...new Set([...other.middleware, ...(ofClass ?? []), ...(own?.middleware ?? [])])];
      if (middleware.length === 0) return own;
      if (own === null) request.accept(missed);
      return new RouterResult(own?.source ?? { create: refuse }, own?.fixed, middleware);
    });
  }

  #take(match: Found | null, request: HTTPRequest): RouterResult | null {
    if (match === null) return null;
    request.accept(match);
    return this.#results.get(match.route) ?? null;
  }
}

const REDIRECT = {
  create(request: HTTPRequest): HTTPResponse {
    const match = request.newest as Found;
    const { redirect } = match.route;
    if (redirect === null) throw new BatonError('this rule is no redirect.');
    return new HTTPResponse(null, redirect.status, {
      location: locationOf(redirect, match, request.basePath),
    });
  },
};

function missingTarget(): never {
  throw new BatonError('this rule leads nowhere. Give it a "Controller", a "redirect" or "children".');
}

function middlewareOf(written: unknown, named: Readonly<Record<string, Middleware>>): Middleware {
  const middleware = typeof written === 'string' && Object.hasOwn(named, written) ? named[written] : written;
  if (typeof middleware === 'function') return middleware as Middleware;
  const hint = typeof written === 'string' ? didYouMean(written, Object.keys(named)) : '';
  throw new BatonError(
    `middleware must be a function, or a name in "named.middleware", not ${describe(written)}.${hint}`,
  );
}
