import { BatonError, describe } from '../../errors/baton-error.js';
import { instantiate, isClass } from '../../errors/instantiate.js';
import { didYouMean } from '../../errors/suggest.js';
import type { HTTPRequest } from '../../http/request.js';
import type { DirectorOptions } from '../options.js';

/**
 * One link of the chain. `match` answers with a handler, a response or a forward, or with nothing to let
 * the next router try. It may be async.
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
}

export const RULES = 'rules';
export const CATCH_ALL = 'catch-all';

/** The routers that are switched on, in the order in which they are asked. */
export function chainOf(
  builtIn: readonly Router[],
  { routers = [], chain = {}, named }: DirectorOptions,
): Router[] {
  const byName = new Map<string, Router>();
  for (const given of [...builtIn, ...routers]) {
    const router = checkRouter(instanceOf(given));
    if (byName.has(router.name))
      throw new BatonError(`two routers are named "${router.name}". Give one another "name".`);
    byName.set(router.name, router);
  }
  const available = new Map(Object.entries(named?.routers ?? {}));
  for (const [name, { router: wanted, sortOrder, disabled }] of Object.entries(chain)) {
    const router = wanted === undefined ? (byName.get(name) ?? available.get(name)) : available.get(wanted);
    if (router === undefined) {
      const hint = didYouMean(wanted ?? name, [...byName.keys(), ...available.keys()]);
      throw new BatonError(
        `no router is named "${wanted ?? name}".${hint || ' Add it to "routers" or "named.routers".'}`,
      );
    }
    if (disabled) byName.delete(name);
    else byName.set(name, checkRouter(renamed(instanceOf(router), name, sortOrder)));
  }
  if (!byName.has(RULES)) byName.delete(CATCH_ALL);
  return [...byName.values()].sort((a, b) => a.sortOrder - b.sortOrder);
}

/** Whether the table at `index` keeps its catch-all routes back, because other routers come before their turn. */
export const defersAt = (routers: readonly Router[], index: number): boolean =>
  index < routers.findIndex(({ name }) => name === CATCH_ALL) - 1;

/** The same router under other settings. The original may serve another Director, so it stays as it is. */
function renamed(given: unknown, name: string, sortOrder: number | undefined): unknown {
  const router = (given ?? {}) as Partial<Router>;
  if (typeof router.match !== 'function') return { name };
  const match = (request: HTTPRequest): unknown => router.match?.(request);
  return Object.create(router, {
    name: { value: name },
    sortOrder: { value: sortOrder ?? router.sortOrder },
    match: { value: match },
  });
}

/** A class is made once for each Director, unless it is a router itself, with a static `match`. */
const instanceOf = (given: unknown): unknown =>
  isClass(given) && !('match' in given) ? instantiate(given) : given;

function checkRouter(router: unknown): Router {
  const { name, sortOrder, match } = (router ?? {}) as Record<string, unknown>;
  if (typeof name !== 'string' || !Number.isFinite(sortOrder) || typeof match !== 'function') {
    throw new BatonError(
      `a router needs a name, a sortOrder and match(request), which ${describe(name ?? router)} lacks.`,
    );
  }
  return router as Router;
}
