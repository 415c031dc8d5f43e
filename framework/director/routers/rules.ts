import { andThen, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { refuse } from '../../handlers/dispatch/refusal.js';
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
import type { Linker } from '../../handlers/context.js';
import { Links } from '../links.js';
import type { Setup } from '../setup.js';
import type { MountedTable } from './router.js';

/** A table of native rules, with each target resolved at start-up. */
export class RuleRouter implements MountedTable {
  readonly links: Links;
  readonly warnings = [];
  readonly #results = new Map<Route, RouterResult>();

  constructor(
    readonly name: string,
    readonly table: RouteTable,
    readonly handlers: HandlerRegistry,
    private readonly setup: Setup,
  ) {
    this.links = new Links(setup, this);
    const namedMiddleware = setup.options.named?.middleware ?? {};
    // A handler's links stay within the table that led to it.
    const linker: Linker = ({ request, actions }, action, params, options) =>
      this.links.url({ handler: actions.handler, action }, params, {
        ...options,
        from: request,
        remember: true,
      });
    for (const route of table.routes) {
      if (route.isExternal) continue;
      locating(route.place, () => {
        const middleware = route.middleware.map((each) => middlewareOf(each, namedMiddleware));
        const source = route.redirect ? REDIRECT : handlers.resolve(route.handler ?? missingTarget());
        const fixed = route.action === null ? null : { action: route.action, linker };
        this.#results.set(route, new RouterResult(source, fixed, middleware));
      });
    }
    handlers.checkFactories();
  }

  /** Compiles the classes, so that their mistakes stop start-up, and drops resource routes that have no action. */
  prepare(): this {
    const kept = this.table.routes.filter((route) => {
      const handler = this.sourceOf(route)?.class;
      const actions = handler && this.setup.actionsOf(handler);
      if (!actions || route.action === null) return true;
      if (route.isImplied) return actions.offered(route.action) !== undefined;
      if (actions.find(route.action)) return true;
      const hint = didYouMean(route.action, actions.actions.keys());
      throw new BatonError(
        `${route.place}: "${route.action}" is not in ${handler.name}.allowed_actions.${hint}`,
        { code: 'not-allowed' },
      );
    });
    if (kept.length < this.table.routes.length) this.table.load(kept);
    return this;
  }

  /** Null for a redirect or an external URL. */
  sourceOf(route: Route): HandlerSource | null {
    const source = this.#results.get(route)?.source;
    return source === undefined || source === REDIRECT ? null : (source as HandlerSource);
  }

  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<RouterResult | null> {
    const found = this.table.find(request, deferFallbacks);
    if (found instanceof Promise || request.method === 'OPTIONS') return this.#takeLater(found, request);
    return this.#take(found, request);
  }

  #takeLater(found: MaybePromise<Found | null>, request: HTTPRequest): MaybePromise<RouterResult | null> {
    const isOptions = request.method === 'OPTIONS';
    return andThen(found, (match) =>
      isOptions ? this.#takeOptions(match, request) : this.#take(match, request),
    );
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
        handler && handler !== own?.source.class ? this.setup.actionsOf(handler).middleware : [];
      const middleware = [...new Set([...other.middleware, ...ofClass, ...(own?.middleware ?? [])])];
      if (middleware.length === 0) return own;
      if (own === null) request.routing.accept(missed);
      return new RouterResult(own?.source ?? { create: refuse }, own?.fixed, middleware);
    });
  }

  #take(match: Found | null, request: HTTPRequest): RouterResult | null {
    if (match === null) return null;
    request.routing.accept(match);
    return this.#results.get(match.route) ?? null;
  }
}

const REDIRECT = {
  create(request: HTTPRequest): HTTPResponse {
    const match = request.routing.newest as Found;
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
