import type { MaybePromise } from '../../async/maybe-promise.js';
import type { HTTPRequest } from '../../http/request.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { HandlerRegistry, HandlerSource } from '../handler-registry.js';
import type { Links } from '../links.js';
import type { Rules } from '../options.js';
import type { Setup } from '../setup.js';
import type { RouterResult } from './router-result.js';

/** The key under which a router that is only a table gives that table. */
export const MOUNT = Symbol('mount');

/**
 * One link of the chain. `match` answers with a handler, `handOver(…)`, a response or a forward, or with nothing
 * to let the next router try. It may be async.
 */
export interface Router {
  name: string;
  /** Lower goes first. Rules are at 10, and catch-all rules at 90. */
  sortOrder: number;
  match(request: HTTPRequest): unknown;
  /**
   * Also offers it URLs whose escapes are not UTF-8, such as `/caf%E9`. It can read them only as `request.url`.
   * If it declines one, the answer is 400.
   */
  takesAnyEscapes?: boolean;
  /** The URLs that `match` takes, written as rules. They match nothing: links and the `baton` command use them. */
  describeRoutes?(): Rules;
  /** @internal */
  [MOUNT]?(setup: Setup, name: string): MountedTable;
}

/** A table of routes in one Director. */
export interface MountedTable {
  /** The name of its router. */
  readonly name: string;
  readonly table: RouteTable;
  readonly handlers: HandlerRegistry;
  readonly links: Links;
  readonly warnings: readonly string[];
  /** The handler of a route. Null where the URL chooses it, or there is none. */
  sourceOf(route: Route): HandlerSource | null;
  /** With `deferFallbacks`, a catch-all route that would win gives null. */
  match(request: HTTPRequest, deferFallbacks: boolean): MaybePromise<RouterResult | null>;
}
