import { andThen, attempt, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { kindsWith, type Converters } from '../pattern/converters.js';
import type { Match, Values } from '../pattern/match.js';
import { DEFAULT_EXTENSIONS, PathError } from '../pattern/path.js';
import {
  finishLink,
  checkFormat,
  explaining,
  NOWHERE,
  whereaboutsOf,
  type LinkOptions,
  type Whereabouts,
} from './finish-link.js';
import { buildPath, type BuiltPath, type PathRequest } from './build-path.js';
import { find, type Found, type Lookup } from './find.js';
import { PlainLookup, type MatchRequest, type RequestFacts } from './plain-lookup.js';
import { readRules } from './read-rules.js';
import { rankedEntries, RouteIndex, type RuleOrder } from './route-index.js';
import { Route } from './route.js';
import type { RulesOf, TargetOf, When } from './rule-types.js';
import { tellConverters } from './precedence/taken-texts.js';

export interface RouteTableOptions {
  ruleOrder?: RuleOrder;
  converters?: Converters;
  /** A variable keeps a known ending if it can take the whole segment, as in a strict Director. */
  strict?: boolean;
  /** The endings that count as formats. */
  extensions?: readonly string[];
  /** What a `when` that is a name refers to. */
  named?: { conditions?: Readonly<Record<string, When<never>>> };
}

export interface RouteMatch {
  name: string | null;
  params: Values;
}

export interface UrlRequest extends LinkOptions {
  name?: string;
  params?: Readonly<Values>;
  /** The current URL. It gives the host, and the params for `remember`. */
  from?: string | URL;
  /** Take params that are not given from the current URL. Null forgets one. */
  remember?: boolean;
}

/**
 * Rules that work in both directions. Both methods answer at once unless a converter or condition is async.
 *
 * @example
 * const table = new RouteTable({ 'teams/$ID<int>!': { name: 'team' } });
 * table.match({ method: 'GET', url: '/teams/7' }); // { name: 'team', params: { ID: 7 } }
 * table.url({ name: 'team', params: { ID: 7 } }); // '/teams/7'
 */
export class RouteTable {
  /** @internal */
  readonly extensions: readonly string[];
  /** @internal */
  readonly ruleOrder: RuleOrder;
  /** @internal */
  readonly strict: boolean;
  #routes: readonly Route[] = [];
  #index = new RouteIndex([]);
  #byName = new Map<string, Route>();

  constructor(rules: RulesOf<TargetOf<object, RequestFacts, never>> = [], options: RouteTableOptions = {}) {
    const { ruleOrder = 'specific', extensions = DEFAULT_EXTENSIONS } = options;
    if (!['specific', 'declared'].includes(ruleOrder)) {
      throw new BatonError(`ruleOrder is "specific" or "declared", not ${describe(ruleOrder)}.`);
    }
    this.ruleOrder = ruleOrder;
    this.extensions = extensions;
    this.strict = options.strict === true;
    this.load(
      readRules(rules, { kinds: kindsWith(options.converters), conditions: options.named?.conditions ?? {} }),
    );
  }

  /** The rule that takes a request, or null. A URL that cannot be read matches nothing. */
  match(request: MatchRequest): MaybePromise<RouteMatch | null> {
    const found = this.findUrl(request);
    return found instanceof Promise ? found.then(toRouteMatch) : toRouteMatch(found);
  }

  /** The shortest URL of a named rule. Throws a `BatonError` that names any missing or invalid value. */
  url(request: UrlRequest): MaybePromise<string> {
    const { from, remember } = request;
    const current = remember && from !== undefined ? this.findUrl({ url: String(from) }) : null;
    return andThen(current, (match) => this.link(request, whereaboutsOf(from), match));
  }

  /** @internal In declared order. */
  get routes(): readonly Route[] {
    return this.#routes;
  }

  /** @internal */
  get index(): RouteIndex {
    return this.#index;
  }

  /** @internal Replaces the routes. */
  load(routes: readonly Route[]): this {
    if (this.strict) for (const route of routes) route.keepEndings();
    this.#byName = this.nameRoutes(routes);
    this.#routes = routes;
    this.#index = new RouteIndex(rankedEntries(routes, this.ruleOrder));
    tellConverters(this);
    return this;
  }

  /** @internal The same rules for one Director, which may be strict, and may drop some. */
  copy(strict: boolean): RouteTable {
    const { ruleOrder, extensions } = this;
    const routes = this.#routes.map((route) => new Route(route));
    return new RouteTable([], { ruleOrder, extensions, strict: strict || this.strict }).load(routes);
  }

  /** @internal */
  protected nameRoutes(routes: readonly Route[]): Map<string, Route> {
    const byName = new Map<string, Route>();
    for (const route of routes) {
      if (route.name === null) continue;
      const first = byName.get(route.name);
      if (first)
        throw new BatonError(`${route.place}: the name "${route.name}" is already used by ${first.place}.`);
      byName.set(route.name, route);
    }
    return byName;
  }

  /** @internal */
  has(name: string): boolean {
    return this.#byName.has(name) || this.#byName.has(`${name}/index`);
  }

  /** @internal A resource's own name stands for its index. */
  named(name: unknown): Route {
    const route =
      typeof name === 'string' ? (this.#byName.get(name) ?? this.#byName.get(`${name}/index`)) : undefined;
    if (route) return route;
    const hint = typeof name === 'string' ? didYouMean(name, this.#byName.keys()) : '';
    throw new BatonError(`no rule is named ${describe(name)}.${hint}`);
  }

  /** @internal */
  find(lookup: Lookup, deferFallbacks = false): MaybePromise<Found | null> {
    return find(this.#index, lookup, deferFallbacks);
  }

  /** @internal */
  findUrl(request: MatchRequest): MaybePromise<Found | null> {
    if (typeof request.url !== 'string')
      throw new BatonError(`"url" must be a string, not ${describe(request.url)}.`);
    let lookup: Lookup;
    try {
      lookup = new PlainLookup(request, this.extensions);
    } catch (error) {
      if (error instanceof PathError) return null;
      throw error;
    }
    return this.find(lookup);
  }

  /** @internal */
  build(route: Route, request: PathRequest): MaybePromise<BuiltPath> {
    return buildPath(route, request, this);
  }

  /** @internal `url`, for a caller that knows where it stands. `current` is the newest match to remember. */
  link(request: UrlRequest, from: Whereabouts, current: Match | null): MaybePromise<string> {
    const route = this.named(request.name);
    const { format, lowerCase } = request;
    const make = (): MaybePromise<string> => {
      checkFormat(request, this.extensions);
      const remembered = request.remember ? textsOf(current) : undefined;
      const built = this.build(route, { params: request.params ?? {}, remembered, format, lowerCase });
      return andThen(built, (path) => {
        const endsInSlash = route.isExternal && route.pattern.source.endsWith('/') && format === undefined;
        if (endsInSlash && path.segments.length > 0) path.segments.push('');
        return finishLink(path, request, route.isExternal ? NOWHERE : from);
      });
    };
    return attempt(make, explaining(`"${route.name ?? ''}"`));
  }
}

const toRouteMatch = (match: Found | null): RouteMatch | null =>
  match && { name: match.route.name, params: match.params() };

/** The captured texts of a chain of matches. A deeper one beats an earlier one. */
export function textsOf(newest: Match | null): Map<string, string> {
  const texts = new Map<string, string>();
  for (let match = newest; match !== null; match = match.previous) {
    for (const [slot, name] of match.shape.names.entries()) {
      const text = match.texts[slot];
      if (typeof text === 'string' && !texts.has(name)) texts.set(name, text);
    }
  }
  return texts;
}
