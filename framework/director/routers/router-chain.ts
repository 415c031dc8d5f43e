import { firstOf } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { instantiate, isClass } from '../../errors/instantiate.js';
import { didYouMean } from '../../errors/suggest.js';
import type { HTTPRequest } from '../../http/request.js';
import type { DirectorOptions } from '../options.js';
import type { Setup } from '../setup.js';
import { MOUNT, type MountedTable, type Router } from './router.js';

export const RULES = 'rules';
export const CATCH_ALL = 'catch-all';

/** A router's turn in one Director. */
export interface ChainEntry {
  name: string;
  /** As the app gave it. It may serve other Directors under other names. */
  router: Router;
  /** The table that it matches by, or that describes it. */
  table: MountedTable | null;
  /** Whether the table keeps its catch-all routes back, because other routers come before their turn. */
  defers: boolean;
  /** For the catch-all turn, the tables that did so. */
  deferred: readonly MountedTable[];
  match(request: HTTPRequest): unknown;
}

/** Rules and tables are asked twice, so that stored URLs come after `admin` but before `$Page`. */
export function routerChain(setup: Setup): ChainEntry[] {
  const match = (): null => null;
  const catchAll = { name: CATCH_ALL, sortOrder: 90, match };
  const ordered = inOrder(
    [{ name: RULES, sortOrder: 10, match, [MOUNT]: () => setup.rules }, catchAll],
    setup.options,
  );
  const catchAllAt = ordered.findIndex(({ name }) => name === CATCH_ALL);
  const entries = ordered.map(({ name, router }, at): ChainEntry => {
    const table = router[MOUNT]?.(setup, name);
    if (table === undefined) {
      const described = router.describeRoutes ? setup.routerFor(name, router.describeRoutes()) : null;
      return {
        name,
        router,
        table: described,
        defers: false,
        deferred: [],
        match: (request) => router.match(request),
      };
    }
    // With no router between the two turns, asking once will do.
    const defers = at < catchAllAt - 1 || (catchAllAt < 0 && table === setup.rules);
    return { name, router, table, defers, deferred: [], match: (request) => table.match(request, defers) };
  });
  const waiting = entries.flatMap(({ table, defers }) => (defers && table ? [table] : []));
  const deferred = waiting.sort((a, b) => Number(a === setup.rules) - Number(b === setup.rules));
  const matchDeferred = (request: HTTPRequest): unknown =>
    firstOf(deferred, (table) => table.match(request, false));
  return entries.flatMap((entry) => {
    if (entry.router !== catchAll) return [entry];
    return deferred.length === 0 ? [] : [{ ...entry, deferred, match: matchDeferred }];
  });
}

type Placed = Pick<Router, 'name' | 'sortOrder'> & { router: Router };

/** The routers that are switched on, under the names and in the order that the `chain` option gives them. */
function inOrder(builtIn: readonly Router[], { routers = [], chain = {}, named }: DirectorOptions): Placed[] {
  const byName = new Map<string, Placed>();
  for (const given of [...builtIn, ...routers]) {
    const each = placed(given);
    if (byName.has(each.name))
      throw new BatonError(`two routers are named "${each.name}". Give one another "name".`);
    byName.set(each.name, each);
  }
  const available = new Map(Object.entries(named?.routers ?? {}));
  for (const [name, { router: wanted, sortOrder, disabled }] of Object.entries(chain)) {
    const router =
      wanted === undefined ? (byName.get(name)?.router ?? available.get(name)) : available.get(wanted);
    if (router === undefined) {
      const hint = didYouMean(wanted ?? name, [...byName.keys(), ...available.keys()]);
      throw new BatonError(
        `no router is named "${wanted ?? name}".${hint || ' Add it to "routers" or "named.routers".'}`,
      );
    }
    if (disabled) byName.delete(name);
    else byName.set(name, placed(router, name, sortOrder));
  }
  if (!byName.has(RULES)) byName.delete(CATCH_ALL);
  return [...byName.values()].sort((a, b) => a.sortOrder - b.sortOrder);
}

function placed(given: unknown, newName?: string, newOrder?: number): Placed {
  // A class is made once for each Director, unless it is a router itself, with a static `match`.
  const router = ((isClass(given) && !('match' in given) ? instantiate(given) : given) ??
    {}) as Partial<Router>;
  const [name, sortOrder = NaN] = [newName ?? router.name, newOrder ?? router.sortOrder];
  if (typeof name === 'string' && Number.isFinite(sortOrder) && typeof router.match === 'function')
    return { name, sortOrder, router: router as Router };
  throw new BatonError(
    `a router needs a name, a sortOrder and match(request), which ${describe(name ?? given)} lacks.`,
  );
}
