import { isThenable, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe, locating } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Site } from '../handlers/site.js';
import type { Middleware } from '../http/koa-bridge.js';
import type { HTTPRequest } from '../http/request.js';
import { HTTPResponse } from '../http/response.js';
import type { Found } from '../routing/find.js';
import { locationOf } from '../routing/redirect.js';
import type { RouteTable } from '../routing/route-table.js';
import type { Route } from '../routing/route.js';
import type { HandlerRegistry, HandlerSource } from './handler-registry.js';
import { Handover } from './handover.js';

/** A table of native rules, with each target resolved at start-up. */
export class RuleRouter {
  readonly #handovers = new Map<Route, Handover>();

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
        this.#handovers.set(
          route,
          new Handover(
            source,
            route.action === null ? null : { action: route.action, linker: null },
            middleware,
          ),
        );
      });
    }
  }

  /** Compiles the classes, so that their mistakes stop start-up, and drops resource routes that have no action. */
  prepare(site: Site): void {
    const kept = this.table.routes.filter((route) => {
      const handler = this.sourceOf(route)?.class;
      const actions = handler && site.actionsOf(handler);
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
    const source = this.#handovers.get(route)?.source;
    return source === undefined || source === REDIRECT ? null : (source as HandlerSource);
  }

  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<Handover | null> {
    const found = this.table.find(request, deferFallbacks);
    return isThenable(found) ? found.then((match) => this.#take(match, request)) : this.#take(found, request);
  }

  #take(match: Found | null, request: HTTPRequest): Handover | null {
    if (match === null) return null;
    request.accept(match);
    return this.#handovers.get(match.route) ?? null;
  }
}

const REDIRECT = {
  create(request: HTTPRequest): HTTPResponse {
    const match = request.newest as Found;
    const { redirect } = match.route;
    if (redirect === null) throw new BatonError('this rule is no redirect.');
    return new HTTPResponse().redirect(locationOf(redirect, match, request.basePath), redirect.status);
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
