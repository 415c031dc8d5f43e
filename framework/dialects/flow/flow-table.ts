import { andThen, firstOf, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, locating } from '../../errors/baton-error.js';
import type { Values } from '../../pattern/match.js';
import { originFor, type LinkOptions, type Whereabouts } from '../../routing/finish-link.js';
import {
  DialectTable,
  type ActionLink,
  type ControllerFacts,
  type Query,
  type ActionTarget,
  type VerbChoice,
} from '../../routing/dialect-table.js';
import type { Found } from '../../routing/find.js';
import type { UrlRequest } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import { findShadowedRoutes } from '../../routing/precedence/dialect-shadows.js';
import { joinLink, safePath, withFormatAs } from '../php-url.js';
import { checkArgument, isAbsent } from '../settings.js';
import { CONTROLLER_KEYS, translate, type Translated } from './flow-route.js';
import { loadRoutes } from './load.js';
import { valueAt, withValueAt } from './nested-values.js';
import type { FlowOptions } from './options.js';
import { PartConverters } from './part-converters.js';
import { mayLeadTo, Unresolved, resolve, type Resolved, type Wish } from './resolve.js';
import { choicesAt, resourceNameOf } from './restful.js';

const OPTIONS = ['root', 'routes', 'packages', 'settings', 'context', 'partHandlers', 'objectTypes'];

/**
 * Reads the routes of Neos Flow, from disk or as data.
 *
 * @example
 * const table = flowRoutes({ routes: [{ uriPattern: 'shop/{@action}', defaults: { '@controller': 'Shop' } }] });
 * table.url({ params: { '@controller': 'Shop', '@action': 'list' } }); // '/shop/list'
 */
export function flowRoutes(options: FlowOptions): FlowTable {
  checkArgument('flowRoutes()', options, OPTIONS);
  return new FlowTable({ ...options });
}

/** The table that `flowRoutes` gives. Its `url` takes the first route that fits the params. */
export class FlowTable extends DialectTable {
  readonly #translated: readonly Translated[];
  readonly #byRoute: ReadonlyMap<Route, Translated>;

  /** @internal */
  constructor(options: FlowOptions) {
    super();
    // A file that several routes include would otherwise repeat its warnings.
    const warnings = new Set<string>();
    const converters = new PartConverters(options);
    this.#translated = loadRoutes(options, (message) => warnings.add(message)).map((written) => {
      const { source } = written;
      return locating(source, () =>
        translate(written, converters, (message) => warnings.add(`${source}: ${message}`)),
      );
    });
    this.#byRoute = new Map(this.#translated.map((each) => [each.route, each]));
    this.load(checkVerbs(this.#translated.map(({ route }) => route)));
    this.ignored.push(...warnings);
  }

  /** @internal */
  protected write(request: UrlRequest, from: Whereabouts, current: Found | null): MaybePromise<string> {
    const name = request.name === undefined ? null : this.named(request.name).name;
    const routes =
      name === null ? this.#translated : this.#translated.filter(({ route }) => route.name === name);
    const given = withFormatAs('@format', request.params, request);
    const params = name === null && current ? { ...controllerOf(current), ...given } : given;
    const wish = {
      params,
      current,
      keepsAll: true,
      isPinned: name !== null,
      forcesQuery: false,
      keepsCase: false,
    };
    return firstLink(
      routes.filter((route) => mayLeadTo(route, params)).map((route) => [route, wish]),
      request,
      from,
    );
  }

  /** @internal Routes that take every param come first. The others put the rest into the query. */
  linkToAction(link: ActionLink): MaybePromise<string> {
    const { current, isCurrentAction, params, options, from } = link;
    const isCurrent = ({ route }: Translated): number => Number(isCurrentAction && route === current.route);
    const given: Values = { ...withFormatAs('@format', params, options), ...controllerOf(current) };
    const routes = this.#translated
      .filter((route) => mayLeadTo(route, given) && mayName(route.route, given['@controller']))
      .sort((a, b) => isCurrent(b) - isCurrent(a));
    const has = ({ parts, fixed }: Translated, key: string): boolean =>
      Object.hasOwn(fixed, key) || parts.some(({ name }) => name === key);
    const attempts = [false, true].flatMap((forcesQuery) =>
      routes.flatMap((route) =>
        waysTo(link, route, given).flatMap(({ '@action': action, ...others }): Attempt[] => {
          // The query cannot choose a controller or an action.
          const all: Values =
            action === 'index' && !has(route, '@action') ? others : { ...others, '@action': action };
          if ([...CONTROLLER_KEYS, '@action'].some((key) => Boolean(all[key]) && !has(route, key))) return [];
          const wish = {
            params: all,
            current,
            keepsAll: isCurrentAction,
            isPinned: false,
            forcesQuery,
            keepsCase: true,
          };
          return [[route, wish]];
        }),
      ),
    );
    return firstLink(attempts, options, from);
  }

  /** @internal */
  targetOf(match: Found): ActionTarget | null {
    const params = match.params();
    return mayName(match.route, params['@controller']) ? targetIn(params) : null;
  }

  /** @internal */
  choicesByVerb(match: Found, controller: ControllerFacts, query: Query): VerbChoice[] | null {
    const route = this.#byRoute.get(match.route);
    return route ? choicesAt(route, match.params(), controller, query) : null;
  }

  /** @internal The same pattern in another file is how a context or a package replaces a route. */
  protected findDead(): ReadonlyMap<Route, string> {
    const fileOf = ({ place }: Route): string => place.replace(/(:\d+|\[\d+\])$/, '');
    return findShadowedRoutes(
      this.index,
      (rival, route) => rival.pattern.source === route.pattern.source && fileOf(rival) !== fileOf(route),
    );
  }

  /** @internal */
  fixedTargetOf({ variables, defaults }: Route): ActionTarget | null {
    return variables.some(({ name }) => CONTROLLER_KEYS.includes(name)) ? null : targetIn(defaults ?? {});
  }
}

/** A route may fix a controller in a subfolder, such as `Stock\Shelf`. A URL must not reach into one. */
const mayName = ({ defaults }: Route, controller: unknown): boolean =>
  typeof controller !== 'string' || !/\W/.test(controller) || controller === defaults?.['@controller'];

/** The params that could make a route lead to an action: by way of `index` and the verb, or by its name. */
function waysTo(link: ActionLink, route: Translated, given: Readonly<Values>): Values[] {
  const { controller } = link;
  const byName = { ...given, '@action': link.action };
  if (controller === null) return [byName];
  const path = resourceNameOf(route, controller).split('.');
  const resource = valueAt(given, path);
  const byVerb = (resource === undefined ? [null, valueAt(link.current.params(), path)] : [resource])
    .map((value) => withValueAt({ ...given, '@action': 'index' }, path, value))
    .find((params) =>
      choicesAt(route, params, controller, () => null)?.some(
        (choice) => choice.name !== null && choice.name !== 'index' && link.isAction(choice.name),
      ),
    );
  return byVerb ? [byVerb, byName] : [byName];
}

/** Flow refuses a pattern that comes both with and without `httpMethods`. */
function checkVerbs(routes: readonly Route[]): readonly Route[] {
  const byPattern = new Map<string, Route>();
  for (const route of routes) {
    const other = byPattern.get(route.pattern.source) ?? route;
    byPattern.set(route.pattern.source, other);
    if ((other.methods === null) !== (route.methods === null)) {
      throw new BatonError(
        `${route.place}: '${route.pattern.source}' is also at ${other.place}. Give "httpMethods" to both, or to neither.`,
      );
    }
  }
  return routes;
}

type Attempt = readonly [Translated, Wish];

function firstLink(
  attempts: readonly Attempt[],
  options: LinkOptions,
  from: Whereabouts,
): MaybePromise<string> {
  let closest = new Unresolved(-1, 'no route leads to that controller and action');
  const first = firstOf(attempts, ([translated, wish]) =>
    andThen(resolve(translated, wish), (result): Resolved | null => {
      if (!(result instanceof Unresolved)) return result;
      const reason = `the closest route, '${translated.route.pattern.source}', ${result.reason}`;
      if (result.progress > closest.progress) closest = new Unresolved(result.progress, reason);
      return null;
    }),
  );
  return andThen(first, (resolved) => {
    if (resolved === null) throw new BatonError(`${closest.reason}.`);
    const origin = originFor({ host: null, scheme: null }, options.absolute === true, from);
    return joinLink(
      { origin, path: from.basePath + safePath(resolved.path), query: resolved.query },
      options,
    );
  });
}

const controllerOf = (match: Found): Values =>
  Object.fromEntries(
    CONTROLLER_KEYS.map((key) => [key, match.get(key)]).filter(([, value]) => !isAbsent(value)),
  ) as Values;

/** The PHP name of the class, then its name below the package. */
function targetIn(params: Readonly<Values>): ActionTarget | null {
  const [key, subpackage, controller, action] = [...CONTROLLER_KEYS, '@action'].map(
    (name) => params[name] ?? '',
  );
  if (typeof key !== 'string' || typeof subpackage !== 'string' || typeof action !== 'string') return null;
  if (typeof controller !== 'string') return null;
  const name = controller || 'Standard';
  const joined = (...names: string[]): string => names.filter(Boolean).join('\\');
  const short = joined(subpackage, name);
  const controllers = key
    ? [joined(key.replaceAll('.', '\\'), subpackage, 'Controller', name), short]
    : [short];
  return { controllers, action: action || 'index' };
}
