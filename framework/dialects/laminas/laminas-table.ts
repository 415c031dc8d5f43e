import { BatonError, locating } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { matchShape, own, type Values } from '../../pattern/match.js';
import { Path } from '../../pattern/path.js';
import { originFor, type Whereabouts } from '../../routing/finish-link.js';
import {
  DialectTable,
  type ActionLink,
  type ControllerFacts,
  type Query,
  type ActionTarget,
  type VerbChoice,
} from '../../routing/dialect-table.js';
import { matchesHost, type Found } from '../../routing/find.js';
import { withoutPort } from '../../routing/host.js';
import type { UrlRequest } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import { findShadowedRoutes } from '../../routing/precedence/dialect-shadows.js';
import { joinLink, rawurlencode, safePath, withFormatAs } from '../php-url.js';
import { isGiven } from '../restful.js';
import { checkArgument, mapOf, stringOf } from '../settings.js';
import type { Chain } from './chain.js';
import { flawOf } from './dead-routes.js';
import { readRouterFile } from './json-file.js';
import type { LaminasOptions, LaminasRoute, LaminasRoutes, RouteType } from './options.js';
import { Draft, TARGET_KEYS } from './piece.js';
import { choicesAt } from './restful.js';
import { entriesOf, priorityOf, readBranch, stacked, type Branch, type TreeContext } from './tree.js';

/**
 * Reads the routes of Laminas or Zend Framework 2 and 3, as data or from a JSON file.
 *
 * @example
 * const table = laminasRoutes({ routes: { album: { type: 'segment', options: { route: '/album[/:id]' } } } });
 * table.url({ name: 'album', params: { id: 7 } }); // '/album/7'
 */
export function laminasRoutes(options: LaminasOptions | string = {}): LaminasTable {
  if (typeof options === 'string') return laminasRoutes({ routes: options });
  checkArgument('laminasRoutes()', options, ['routes', 'types', 'prototypes', 'default_params']);
  const given = { ...options };
  if (typeof given.routes !== 'string') return new LaminasTable(given);
  const file = readRouterFile(given.routes);
  return locating(
    given.routes,
    () => new LaminasTable({ ...file, ...given, routes: file.routes as LaminasRoutes }),
  );
}

/** The table that `laminasRoutes` gives: a `TreeRouteStack`. It can change while a Director serves it. */
export class LaminasTable extends DialectTable {
  readonly #context: TreeContext;
  readonly #defaultParams: Readonly<Values>;
  #branches = new Map<string, Branch>();
  #chains = new Map<Route, Chain>();

  /** @internal */
  constructor({ routes = {}, types, prototypes, default_params }: LaminasOptions) {
    super();
    this.#context = {
      types: mapOf('"types"', types) as Record<string, RouteType>,
      prototypes: mapOf('"prototypes"', prototypes),
      warn: (message) => this.ignored.push(message),
    };
    this.#defaultParams = { ...mapOf('"default_params"', default_params) };
    this.setRoutes(routes as LaminasRoutes);
  }

  /** Adds a route, which is then tried first among those of its priority. It replaces one of the same name. */
  addRoute(name: string, route: LaminasRoute, priority?: number): this {
    const branch = readBranch(stringOf("a route's name", name), route, this.#context);
    return this.#stack(this.#branches, [
      [name, { ...branch, priority: priorityOf(priority ?? branch.priority) }],
    ]);
  }

  addRoutes(routes: LaminasRoutes): this {
    return this.#stack(this.#branches, this.#readAll(routes));
  }

  /** Replaces all routes. */
  setRoutes(routes: LaminasRoutes): this {
    return this.#stack(new Map(), this.#readAll(routes));
  }

  /** Takes out a root route and its children, if there is one of that name. */
  removeRoute(name: string): this {
    this.#branches.delete(name);
    return this.#stack(this.#branches, []);
  }

  #readAll(routes: unknown): [string, Branch][] {
    return entriesOf('"routes"', routes).map(([name, route]) => [
      name,
      readBranch(name, route, this.#context),
    ]);
  }

  #stack(branches: Map<string, Branch>, added: readonly [string, Branch][]): this {
    for (const [name, branch] of added) {
      branches.delete(name);
      branches.set(name, branch);
    }
    this.#branches = branches;
    this.#chains = new Map(stacked([...branches.values()]).map((chain) => [chain.route, chain]));
    return this.load([...this.#chains.keys()]);
  }

  /** @internal Laminas has no name that stands for its child `index`. */
  override has(name: string): boolean {
    return super.has(name) && this.named(name).name === name;
  }

  /** @internal */
  protected write(request: UrlRequest, from: Whereabouts, current: Found | null): string {
    const chain = this.#chainNamed(request.name ?? current?.route.name);
    const remembered = current?.params() ?? {};
    const params = {
      ...without(this.#defaultParams, Object.keys(remembered)),
      ...withFormatAs('format', request.params, request),
    };
    const draft = assemble(chain, new Draft(params, remembered, current ? this.#pairsOf(current) : {}));
    const origin = originOf(draft, request.absolute === true, from);
    return joinLink({ origin, path: from.basePath + draft.path, query: draft.query }, request, rawurlencode);
  }

  #chainNamed(name: unknown): Chain {
    if (typeof name !== 'string') throw new BatonError('a link needs the "name" of a route.');
    const chain = this.has(name) ? this.#chains.get(this.named(name)) : undefined;
    if (chain) return chain;
    const names = this.routes.map((route) => route.name ?? '');
    const child = names.find((each) => each.startsWith(`${name}/`));
    if (child !== undefined)
      throw new BatonError(`it may not terminate. Link to a child, such as "${child}".`);
    throw new BatonError(`no route has that name.${didYouMean(name, names)}`);
  }

  /** What a wildcard captured. */
  #pairsOf(match: Found): Values {
    const params = match.params();
    const closed = this.#chains.get(match.route)?.closedParams(params) ?? params;
    const pairs = Object.entries(without(params, TARGET_KEYS));
    return Object.fromEntries(pairs.filter(([name, value]) => value !== own(closed, name)));
  }

  /** @internal Of the routes whose URL leads back to the action, the one that leaves least for the query. */
  linkToAction(link: ActionLink): string {
    const { current, action, isCurrentAction, options, from } = link;
    const home = this.#chains.get(current.route);
    const known = home?.closedParams(current.params()) ?? current.params();
    const dropped = isCurrentAction
      ? []
      : (home?.trailingNames ?? []).filter((name) => !TARGET_KEYS.includes(name));
    const remembered = {
      ...without(this.#defaultParams, Object.keys(known)),
      ...without(known, dropped),
    };
    const pairs = isCurrentAction ? this.#pairsOf(current) : {};
    const params = without(withFormatAs('format', link.params, options), TARGET_KEYS);
    const controller = controllerKey(targetIn(known));

    const leadsThere = (chain: Chain, found: Readonly<Values>, { left }: Draft): boolean => {
      const target = targetIn(found);
      if (target === null || controllerKey(target) !== controller) return false;
      const query: Query = (name) => (isGiven(own(left, name)) ? name : null);
      const choices = link.controller && choicesAt(chain, found, link.controller, query);
      return (choices ?? [{ name: target.action }]).some(({ name }) => name !== null && link.isAction(name));
    };
    let failure: BatonError | undefined;
    const drafts = [...new Set([...(home ? [home] : []), ...this.#chains.values()])].flatMap((chain) => {
      const fixed = this.fixedTargetOf(chain.route);
      if (fixed && controllerKey(fixed) !== controller) return [];
      // With no action in the URL, the verb may choose it.
      const mayGoByVerb = link.controller !== null && !isGiven(chain.defaults.action);
      if (fixed && !mayGoByVerb && !chain.captures('action') && !link.isAction(fixed.action)) return [];
      return (mayGoByVerb ? [undefined, action] : [action]).flatMap((spelled) => {
        try {
          const blank = new Draft(params, { ...remembered, action: spelled }, pairs);
          const draft = assemble(chain, Object.assign(blank, { isLenient: true }));
          const isJudged = chain === home && isCurrentAction && chain.route.when.length > 0;
          const found = isJudged ? known : paramsAt(chain, draft);
          return found && leadsThere(chain, found, draft) ? [draft] : [];
        } catch (error) {
          if (!(error instanceof BatonError)) throw error;
          if (fixed) failure ??= new BatonError(`${chain.route.place}: ${error.message}`);
          return [];
        }
      });
    });
    const leftOver = ({ left }: Draft): number =>
      Object.values(left).filter((value) => value !== null).length;
    const [best] = drafts.sort((a, b) => leftOver(a) - leftOver(b));
    if (best === undefined) throw failure ?? new BatonError('no route leads there with these params.');
    const origin = originFor(best, options.absolute === true, from);
    return joinLink(
      { origin, path: from.basePath + best.path, query: { ...best.query, ...best.left } },
      options,
      rawurlencode,
    );
  }

  /** @internal */
  targetOf(match: Found): ActionTarget | null {
    const params = match.params();
    return targetIn(this.#chains.get(match.route)?.closedParams(params) ?? params);
  }

  /** @internal */
  choicesByVerb(match: Found, controller: ControllerFacts, query: Query): VerbChoice[] | null {
    const chain = this.#chains.get(match.route);
    if (chain === undefined) return null;
    const params = match.params();
    return choicesAt(chain, { ...params, action: chain.closedParams(params).action }, controller, query);
  }

  /** @internal */
  protected findDead(): ReadonlyMap<Route, string> {
    const hidden = findShadowedRoutes(this.index);
    return new Map(
      this.routes.flatMap((route) => {
        const reason = flawOf(route) ?? hidden.get(route);
        return reason === undefined ? [] : [[route, reason] as const];
      }),
    );
  }

  /** @internal */
  fixedTargetOf(route: Route): ActionTarget | null {
    const chain = this.#chains.get(route);
    const isChosen = !chain || chain.pieces.some((piece) => 'judge' in piece) || chain.captures('controller');
    return isChosen || chain.captures('__NAMESPACE__') ? null : targetIn(chain.defaults);
  }
}

const without = (values: Readonly<Values>, names: readonly string[]): Values =>
  Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name)));

function assemble({ pieces }: Chain, draft: Draft): Draft {
  pieces.forEach((piece, index) => piece.write?.(draft, index < pieces.length - 1));
  draft.path = safePath(draft.path);
  return draft;
}

/** A hostname or scheme route always gives an absolute URL. The port stays only where one was asked for. */
function originOf({ host, scheme }: Draft, absolute: boolean, from: Whereabouts): string {
  if (!absolute && host === null && scheme === null) return '';
  const [baseScheme = '', base = ''] = from.origin.split('://');
  if (base === '' && (host === null || scheme === null))
    throw new BatonError(
      'an absolute link needs a scheme and a host: pass "from", or give the Director a "baseURL".',
    );
  const port = absolute ? (/:\d+$/.exec(base)?.[0] ?? '') : '';
  return `${scheme ?? baseScheme}://${host ?? withoutPort(base)}${port}`;
}

/** The params that the chain would read from its own URL, as far as that can be told without the app's code. */
function paramsAt(chain: Chain, { path, host }: Draft): Values | null {
  const { route } = chain;
  const match = route.shapes[0] && matchShape(route, route.shapes[0], new Path(path), 0);
  return match && matchesHost(match, host ?? '')
    ? { ...match.params(), ...targetParams(chain.closedParams(match.params())) }
    : null;
}

const targetParams = (params: Readonly<Values>): Values =>
  Object.fromEntries(TARGET_KEYS.map((key) => [key, params[key]]));

const controllerKey = (target: ActionTarget | null): string | undefined =>
  target?.controllers[0]?.toLowerCase().replace(/[-_]|controller$/g, '');

/** The controller below its `__NAMESPACE__`, as `ModuleRouteListener` has it, and then its last part. */
function targetIn({
  controller,
  action: given,
  __NAMESPACE__: space,
}: Readonly<Values>): ActionTarget | null {
  const action = isGiven(given) ? given : 'index';
  if (typeof controller !== 'string' || typeof action !== 'string') return null;
  const whole =
    typeof space === 'string' && !controller.startsWith(space) ? `${space}\\${controller}` : controller;
  const last = whole.slice(whole.lastIndexOf('\\') + 1);
  return { controllers: /^[\w-]+$/.test(last) ? [whole.replace(/^\\/, ''), last] : [whole], action };
}
