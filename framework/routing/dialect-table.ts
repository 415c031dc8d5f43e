import { andThen, attempt, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import type { Match, Values } from '../pattern/match.js';
import { explaining, whereaboutsOf, type LinkOptions, type Whereabouts } from './finish-link.js';
import type { Found } from './find.js';
import { RouteTable, type UrlRequest } from './route-table.js';
import type { Route } from './route.js';
import { isMap } from './rule-options.js';

/** Where a match leads. Both parts may come from the URL, so they are looked up and never trusted. */
export interface ActionTarget {
  /** The names that its handler may be registered under, best first. */
  controllers: readonly string[];
  action: string;
}

/** What a table may ask about the class that a match leads to. */
export interface ControllerFacts {
  /** Whether a URL may reach that action. */
  has(action: string): boolean;
  /** The value of a static field. */
  setting(name: string): unknown;
}

/** An action that the verb chooses, where a route leaves the choice to the controller. */
export interface VerbChoice {
  /** Null stands for every verb. */
  methods: readonly string[] | null;
  /** The action's name. Null makes it a bad request. */
  name: string | null;
  /** Params that the path did not give. */
  params?: Readonly<Values> | undefined;
}

/** Reads a value of the request's query. */
export type Query = (name: string) => string | null;

/** `this.link(action, params, options)` in a handler that `current` led to. */
export interface ActionLink {
  current: Found;
  /** Given where the link may leave the choice of the action to the verb. */
  controller: ControllerFacts | null;
  action: string;
  /** Whether a route means this action by its own spelling, such as `show-all` for `showAll`. */
  isAction(spelled: string): boolean;
  isCurrentAction: boolean;
  params: Readonly<Values>;
  options: LinkOptions;
  from: Whereabouts;
}

export interface DialectUrlRequest extends Omit<UrlRequest, 'from'> {
  /** The current URL, or the `HTTPRequest`, which also gives the mount prefix. */
  from?: string | URL | Whereabouts;
}

/** What a table reads of an `HTTPRequest`. */
type Served = Whereabouts & { readonly routing?: { readonly newest: Match | null } };

/**
 * A table in another router's syntax. It matches as any table does, in declared order. What differs is how
 * params name a controller, and how they are written as a URL.
 */
export abstract class DialectTable extends RouteTable {
  /** What was ignored in the routes, and the routes that can never match. A Director logs them at start-up. */
  declare readonly warnings: string[];
  /** @internal What was ignored, such as a misspelt option. */
  readonly ignored: string[] = [];
  #review: { routes: readonly Route[]; dead: ReadonlyMap<Route, string>; warnings: string[] } | null = null;

  /** @internal */
  constructor() {
    super([], { ruleOrder: 'declared' });
    // Worked out when read, since a table may be filled one route at a time.
    Object.defineProperty(this, 'warnings', { enumerable: true, get: () => this.#reviewed().warnings });
  }

  /** @internal A message for each route that can never match. */
  get dead(): ReadonlyMap<Route, string> {
    return this.#reviewed().dead;
  }

  #reviewed(): { dead: ReadonlyMap<Route, string>; warnings: string[] } {
    const { routes } = this;
    if (this.#review?.routes === routes) return this.#review;
    const dead = new Map<Route, string>();
    for (const [route, reason] of this.findDead()) {
      const subject = route.place.includes(`'${route.pattern.source}'`) ? 'it' : `'${route.pattern.source}'`;
      dead.set(route, `${route.place}: ${subject} can never match: ${reason}`);
    }
    this.#review = { routes, dead, warnings: [...this.ignored, ...dead.values()] };
    return this.#review;
  }

  /** @internal The routes that can never match, each with the reason. */
  protected abstract findDead(): ReadonlyMap<Route, string>;

  /** The URL that the dialect's own router would give. Throws a `BatonError` where it has none. */
  override url(call: DialectUrlRequest): MaybePromise<string> {
    if (!isMap(call) || !isMap(call.params ?? {}))
      throw new BatonError('url() takes { name, params }, in which "params" is a map.');
    const { from, ...request }: DialectUrlRequest = call;
    if (isMap(from) && 'basePath' in from)
      return this.link(request, from as Served, (from as Served).routing?.newest ?? null);
    const url = (from as string | URL | undefined)?.toString();
    const current = url !== undefined && this.remembers(request) ? this.findUrl({ url }) : null;
    return andThen(current, (match) => this.link(request, whereaboutsOf(url), match));
  }

  /** @internal */
  override link(request: UrlRequest, from: Whereabouts, newest: Match | null): MaybePromise<string> {
    let current = this.remembers(request) ? newest : null;
    while (current !== null && !this.routes.includes(current.route as Route)) current = current.previous;
    return attempt(
      () => this.write(request, from, current as Found | null),
      explaining(request.name === undefined ? 'these params' : describe(request.name)),
    );
  }

  /** @internal Names may repeat, and each dialect has its own rule for which one counts. */
  protected override nameRoutes(routes: readonly Route[]): Map<string, Route> {
    return new Map(routes.flatMap((route) => (route.name === null ? [] : [[route.name, route]])));
  }

  /** @internal Whether a link takes values from the current URL. */
  protected remembers(request: UrlRequest): boolean {
    return request.remember === true;
  }

  /** @internal */
  protected abstract write(
    request: UrlRequest,
    from: Whereabouts,
    current: Found | null,
  ): MaybePromise<string>;

  /** @internal */
  abstract linkToAction(link: ActionLink): MaybePromise<string>;

  /** @internal Null where the match names no controller. */
  abstract targetOf(match: Found): ActionTarget | null;

  /** @internal For a RESTful controller, its actions by verb. Null where the target's action takes every verb. */
  abstract choicesByVerb(match: Found, controller: ControllerFacts, query: Query): VerbChoice[] | null;

  /** @internal The controllers of a route that no URL can change, and its default action. Otherwise null. */
  abstract fixedTargetOf(route: Route): ActionTarget | null;
}
