import { andThen, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Linker } from '../../handlers/context.js';
import type { HTTPRequest } from '../../http/request.js';
import { DialectTable } from '../../routing/dialect-table.js';
import { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Router } from './router.js';
import { ControllerNames } from './controller-names.js';
import { DialectRouter } from './dialect.js';
import { frontOf, type Front } from '../serve/dispatcher.js';
import { HandlerRegistry, type Handlers, type HandlerSource } from '../handler-registry.js';
import { RouterResult } from './router-result.js';
import { Links } from '../links.js';
import { RuleRouter } from './rules.js';

export interface TableRouterOptions {
  /** The classes or factories that the table's names refer to. It reaches no others. */
  handlers?: Handlers;
  /** `table` by default. */
  name?: string;
  /** 20 by default. */
  sortOrder?: number;
}

/** @internal What the Director and tools can read of the router. */
export interface TableRouter extends Router {
  table: RouteTable;
  handlers: HandlerRegistry;
  /** The handler of a route. Null where the URL chooses it, or there is none. */
  sourceOf(route: Route): HandlerSource | null;
  /** Checks the table against a Director that is starting. With `defers`, its catch-all routes wait their turn. */
  mount(front: Front, defers: boolean): MountedTable;
}

/** @internal A table in one Director. */
export interface MountedTable {
  links: Links;
  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<RouterResult | null>;
}

const OPTIONS = ['handlers', 'name', 'sortOrder'];

/**
 * Puts a `RouteTable` into the router chain, with its own list of handlers.
 *
 * @example
 * new Director({ routers: [tableRouter(flowRoutes({ root: 'legacy' }), { handlers: { ProductController } })] });
 */
export function tableRouter(table: RouteTable, options: TableRouterOptions = {}): Router {
  if (!(table instanceof RouteTable))
    throw new BatonError(`tableRouter() takes a RouteTable, not ${describe(table)}.`);
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) {
    const hint =
      typeof Reflect.get(options, unknown) === 'function'
        ? ' Classes go under "handlers".'
        : didYouMean(unknown, OPTIONS);
    throw new BatonError(`tableRouter() has no option "${unknown}".${hint}`);
  }
  const { name = 'table', sortOrder = 20 } = options;
  const handlers = new HandlerRegistry(options.handlers);
  const names = table instanceof DialectTable ? new ControllerNames(handlers) : null;
  const matchers = new WeakMap<Front, (request: HTTPRequest) => unknown>();

  const router: TableRouter = {
    name,
    sortOrder,
    table,
    handlers,
    sourceOf(route) {
      if (table instanceof DialectTable)
        return names?.find(table.fixedTargetOf(route)?.controllers ?? []) ?? null;
      return route.handler === null ? null : handlers.resolve(route.handler);
    },
    mount(front, defers) {
      const mounted =
        table instanceof DialectTable && names
          ? mountDialect(table, names, front)
          : mountRules(table, handlers, front);
      matchers.set(front, (request) => mounted.match(request, defers));
      return mounted;
    },
    match(request) {
      const front = frontOf(request);
      // A router that wraps this one hides it from the Director at start-up.
      if (!matchers.has(front)) router.mount(front, false);
      return matchers.get(front)?.(request);
    },
  };
  return router;
}

function mountDialect(table: DialectTable, names: ControllerNames, front: Front): MountedTable {
  const router = new DialectRouter(table, names, front);
  for (const warning of [...table.warnings, ...router.deadEnds()])
    (front.options.logger ?? console).warn(warning);
  return {
    links: new Links(front, { table, sourceOf: () => null }, front.settings),
    match: (request, defers) => router.match(request, defers),
  };
}

function mountRules(table: RouteTable, handlers: HandlerRegistry, front: Front): MountedTable {
  const rules = new RuleRouter(
    front.settings.strict ? table.copy(true) : table,
    handlers,
    front.options.named?.middleware ?? {},
  );
  rules.prepare(front);
  const links = new Links(front, rules, front.settings);
  const linker: Linker = ({ request, actions }, action, params, options) =>
    links.url({ handler: actions.handler, action }, params, { ...options, from: request, remember: true });
  const withLinker = (result: RouterResult | null): RouterResult | null =>
    result?.fixed ? new RouterResult(result.source, { ...result.fixed, linker }, result.middleware) : result;
  return { links, match: (request, defers) => andThen(rules.match(request, defers), withLinker) };
}
