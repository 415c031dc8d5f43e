import { andThen, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { HTTPResponse } from '../../http/response.js';
import { encodeUrl } from '../../pattern/encode.js';
import { own, type Values } from '../../pattern/match.js';
import { originFor, type LinkOptions, type Whereabouts } from '../../routing/finish-link.js';
import {
  DialectTable,
  type ActionLink,
  type DialectUrlRequest,
  type ActionTarget,
} from '../../routing/dialect-table.js';
import type { Found } from '../../routing/find.js';
import type { MatchRequest } from '../../routing/plain-lookup.js';
import { RouteTable, type RouteMatch, type UrlRequest } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import { findShadowedRoutes } from '../../routing/precedence/dialect-shadows.js';
import { joinLink, safePath, withFormatAs } from '../php-url.js';
import { checkArgument, isAbsent, mapOf, stringOf } from '../settings.js';
import type { ConnectedRoute, MapperSettings } from './connection.js';
import {
  generate,
  hardcoded,
  hasParam,
  isSame,
  mayLeadTo,
  neededNames,
  type Candidate,
  type Generated,
} from './generate.js';
import { MAPPER_OPTIONS, runMapper } from './mapper.js';
import type { HordeOptions, Mapper } from './options.js';
import { originOf, splitReserved } from './reserved.js';

/**
 * Reads routes written for Horde_Routes.
 *
 * @example
 * const table = hordeRoutes({ controllers: ['blog'] }, (map) => map.connect(':controller/:action/:id'));
 * table.url({ params: { controller: 'blog', action: 'view', id: 7 } }); // '/blog/view/7'
 */
export function hordeRoutes(options: HordeOptions, define: (map: Mapper) => void): HordeTable {
  checkArgument('hordeRoutes()', options, MAPPER_OPTIONS);
  return new HordeTable({ ...options }, define);
}

/** The table that `hordeRoutes` gives. Its `url` is Horde's `urlFor`, with route memory from `from`. */
export class HordeTable extends DialectTable {
  readonly #settings: MapperSettings;
  /** Without the aliases. */
  readonly #connections: ReadonlyMap<Route, ConnectedRoute>;
  readonly #asInHorde: RouteTable;

  /** @internal */
  constructor(options: HordeOptions, define: unknown) {
    super();
    const { settings, connections, aliases } = runMapper(define, options, (message) =>
      this.ignored.push(message),
    );
    this.#settings = settings;
    this.#connections = new Map(
      connections.filter((each) => !aliases.has(each)).map((each) => [each.route, each]),
    );
    this.load(connections.map(({ route }) => route));
    this.#asInHorde = new MatchingTable([], { ruleOrder: 'declared' }).load([...this.#connections.keys()]);
  }

  /** What Horde's own `match` gives. A Director also serves the manual's `/messages/1;edit`, which that misses. */
  override match(request: MatchRequest): MaybePromise<RouteMatch | null> {
    return this.#asInHorde.match(request);
  }

  /** @internal A path or a URL stands for itself. */
  override has(name: string): boolean {
    return super.has(name) || (typeof name === 'string' && /^(\/|https?:\/\/)/i.test(name));
  }

  /** A redirect to what `url` gives, for an action to return. */
  redirectTo(request: DialectUrlRequest, status = 302): MaybePromise<HTTPResponse> {
    return andThen(this.url(request), (url) => new HTTPResponse().redirect(url, status));
  }

  /** @internal */
  protected override remembers({ name, remember }: UrlRequest): boolean {
    return remember ?? (name === undefined && !this.#settings.isExplicit);
  }

  /** @internal */
  protected write(request: UrlRequest, from: Whereabouts, current: Found | null): string {
    const { reserved, params } = splitReserved(withFormatAs('format', request.params, request));
    const options = { ...request, fragment: request.fragment ?? reserved.anchor };
    const absolute = request.absolute === true;
    const name = request.name === undefined ? null : stringOf('"name"', request.name);
    const named = name === null ? undefined : this.#connectionNamed(name, params);
    if (name !== null && (named === undefined || named.route.isExternal)) {
      const url = named?.route.pattern.source ?? name;
      const isLocal = /^\/(?![/\\])/.test(url);
      const [origin, prefix] = isLocal
        ? [originOf(reserved, absolute, from), from.basePath + this.#settings.prefix]
        : ['', ''];
      return joinLink({ origin, path: prefix + encodeUrl(url), query: params }, options);
    }

    const all = named ? namedParams(named, params, current) : this.#withMemory(params, current, from);
    const { subDomains } = this.#settings;
    const { subDomain, method, ...others } = all;
    const host = subDomains && subDomain !== STAY ? subDomains.hostFor(subDomain, from.host) : null;
    const offered = this.#offered(named, params, others);
    const candidates = offered.map((connection): Candidate => {
      // Either is an ordinary param where it has no other meaning.
      const plain = {
        ...(!subDomains && { subDomain }),
        ...(hasParam(connection, 'method') && { method }),
      };
      return [connection, { ...others, ...plain, ...this.#implicit(connection, others) }];
    });
    const isVerb = typeof method === 'string' && method !== '';
    const generated = generate(candidates, isVerb ? method.toUpperCase() : null);
    return this.#join(
      originOf({ ...reserved, host: host ?? reserved.host }, absolute, from),
      generated,
      options,
      from,
    );
  }

  /**
   * A name pins its route, unless the call overrides what that hardcodes. Another route may then stand in, if it too
   * has a place for the params that the call gives to the named one.
   */
  #offered(named: ConnectedRoute | undefined, given: Values, all: Values): ConnectedRoute[] {
    const keys = Object.keys(given).filter((key) => !isAbsent(given[key]) && given[key] !== '');
    if (named && keys.every((key) => isSame(hardcoded(named, key) ?? given[key], given[key]))) return [named];
    const placed = named ? keys.filter((key) => hasParam(named, key)) : [];
    return [...this.#connections.values()].filter(
      (each) => mayLeadTo(each, all) && placed.every((key) => hasParam(each, key)),
    );
  }

  /** A call that gives a `format` means the route's `formatted_` twin. */
  #connectionNamed(name: string, { format }: Values): ConnectedRoute | undefined {
    const names = isAbsent(format) ? [name] : [`formatted_${name}`, name];
    const known = names.find((each) => super.has(each));
    return known === undefined ? undefined : this.#connections.get(this.named(known));
  }

  #withMemory(params: Values, current: Found | null, from: Whereabouts): Values {
    const { controller } = params;
    if (typeof controller === 'string' && controller.startsWith('/'))
      return {
        subDomain: this.#settings.subDomains ? STAY : undefined,
        ...params,
        controller: controller.slice(1),
      };
    if (this.#settings.isExplicit && current === null) return params;
    const memory = {
      ...current?.params(),
      ...(this.#settings.subDomains && { subDomain: this.#settings.subDomains.of(from.host) }),
    };
    const all = { ...memory, ...(!isAbsent(controller) && { action: 'index' }), ...params };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => !isAbsent(value)));
  }

  /** `content` and `index`, for a route that has a use for them. */
  #implicit(connection: ConnectedRoute, params: Values): Values {
    const implicit = this.#settings.isExplicit
      ? []
      : Object.entries({ controller: 'content', action: 'index' });
    return Object.fromEntries(implicit.filter(([key]) => isAbsent(params[key]) && hasParam(connection, key)));
  }

  #join(
    origin: string,
    { connection, path, query }: Generated,
    options: LinkOptions,
    from: Whereabouts,
  ): string {
    const { prefix, appendsSlash } = this.#settings;
    const slash = appendsSlash && !path.endsWith('/') ? '/' : '';
    const base = connection.isAbsolute ? '' : from.basePath;
    return joinLink({ origin, path: base + safePath(prefix + safePath(path)) + slash, query }, options);
  }

  /** @internal No param has a reserved meaning here, and remembered ones never reach the query. */
  linkToAction(link: ActionLink): string {
    const { current, isCurrentAction, options, from } = link;
    const memory = current.params();
    const given = withFormatAs('format', link.params, options);
    const agrees = (connection: ConnectedRoute): boolean =>
      Object.keys(connection.defaults).every(
        (key) =>
          key === 'action' ||
          Object.hasOwn(given, key) ||
          isSame(hardcoded(connection, key) ?? memory[key], memory[key]),
      );
    const rank = (each: ConnectedRoute): number =>
      isCurrentAction && each.route === current.route ? 0 : agrees(each) ? 1 : 2;
    const candidates = [...this.#connections.values()]
      .filter((each) => mayLeadTo(each, { controller: memory.controller }))
      .filter((each) => hasParam(each, 'controller') && hasParam(each, 'action'))
      .sort((a, b) => rank(a) - rank(b))
      .map((connection): Candidate => {
        const { names, defaults, requirements } = connection;
        // A resource's `id` may be left off, but only by accident of its implicit default.
        const needed = [
          ...neededNames(connection),
          ...names.filter((key) => requirements.has(key) && isAbsent(defaults[key])),
        ];
        const kept = (isCurrentAction ? names : needed).map(
          (key) => [key, own(memory, key) ?? own(defaults, key)] as const,
        );
        const action =
          typeof defaults.action === 'string' && link.isAction(defaults.action)
            ? defaults.action
            : link.action;
        return [connection, { ...Object.fromEntries(kept), ...given, controller: memory.controller, action }];
      });
    const origin = originFor({ host: null, scheme: null }, options.absolute === true, from);
    return this.#join(origin, generate(candidates, null), options, from);
  }

  /** @internal */
  targetOf(match: Found): ActionTarget | null {
    return targetIn(match.params());
  }

  /** @internal */
  fixedTargetOf(route: Route): ActionTarget | null {
    return route.variables.some(({ name }) => name === 'controller') ? null : targetIn(route.defaults ?? {});
  }

  /** @internal Horde's routes name every action. */
  choicesByVerb(): null {
    return null;
  }

  /** @internal */
  protected findDead(): ReadonlyMap<Route, string> {
    return findShadowedRoutes(this.#asInHorde.index);
  }
}

/** For matching alone, so its names may repeat. */
class MatchingTable extends RouteTable {
  protected override nameRoutes(): Map<string, Route> {
    return new Map();
  }
}

/** In place of a sub-domain: keep the host as it is. */
const STAY = Symbol('stay');

function namedParams(
  { defaults, filter, names }: ConnectedRoute,
  params: Values,
  current: Found | null,
): Values {
  const memory = Object.entries(current?.params() ?? {}).filter(
    ([key]) => names.includes(key) || key === 'subDomain',
  );
  const all = { ...defaults, ...Object.fromEntries(memory), ...params };
  if (filter === null) return all;
  const filtered = filter(all);
  if (isAbsent(filtered)) throw new BatonError(`its filter must give the params, not ${describe(filtered)}.`);
  return mapOf('what its filter gives', filtered);
}

function targetIn({ controller, action }: Readonly<Values>): ActionTarget | null {
  const name = action ?? 'index';
  return typeof controller === 'string' && typeof name === 'string'
    ? { controllers: [controller], action: name }
    : null;
}
