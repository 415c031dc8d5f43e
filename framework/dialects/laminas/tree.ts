import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import type { Values } from '../../pattern/match.js';
import { flagOf, isAbsent, mapOf, MAX_DEPTH, stringOf, warnOfUnknown, type Warn } from '../settings.js';
import { Chain } from './chain.js';
import type { RouteType } from './options.js';
import type { Piece } from './piece.js';
import { builtInName, pieceOf } from './route-types.js';

/** A route with all that is below it. */
export interface Branch {
  priority: number;
  /** In the order in which they are tried. */
  chains: Chain[];
}

export interface TreeContext {
  types: Readonly<Record<string, RouteType>>;
  prototypes: Readonly<Values>;
  warn: Warn;
}

interface Above {
  pieces: readonly Piece[];
  slots: readonly string[];
}

const ROUTE_KEYS = ['type', 'options', 'may_terminate', 'child_routes', 'chain_routes', 'priority'];

/** `json_encode` makes a list of routes that have no names. PHP knows them as 0, 1 and so on. */
export const entriesOf = (name: string, routes: unknown): [string, unknown][] =>
  routes instanceof Map || Array.isArray(routes)
    ? Array.from((routes as Map<unknown, unknown>).entries(), ([key, route]) => [
        stringOf("a route's name", key),
        route,
      ])
    : Object.entries(mapOf(name, routes));

/** The highest priority first, and then the last declared. */
export const stacked = (branches: readonly Branch[]): Chain[] =>
  branches
    .toReversed()
    .sort((a, b) => b.priority - a.priority)
    .flatMap(({ chains }) => chains);

export function priorityOf(written: unknown): number {
  const priority = typeof written === 'string' && written.trim() !== '' ? Number(written) : (written ?? 0);
  if (typeof priority === 'number' && Number.isFinite(priority)) return priority;
  throw new BatonError(`"priority" must be a number, not ${describe(written)}.`);
}

export function readBranch(
  name: string,
  written: unknown,
  context: TreeContext,
  above: Above = { pieces: [], slots: [] },
): Branch {
  const place = `route "${name}"`;
  const warn = (message: string): void => context.warn(`${place}: ${message}`);
  const slots = [...above.slots];
  const slotFor = (param: string): string => {
    const slot = slots.includes(param) ? `${param}:${slots.length}` : param;
    slots.push(slot);
    return slot;
  };
  const { pieces, priority, own, children } = locating(place, () => {
    if (above.pieces.length >= MAX_DEPTH)
      throw new BatonError(`routes nest more than ${MAX_DEPTH} deep. Is one its own child?`);
    const spec = specOf(written, context, warn);
    if (isAbsent(spec.type) && !isAbsent(spec.child_routes))
      throw new BatonError(
        '"type" is missing. If another module defines this route, export the merged routes.',
      );
    const chained = spec.chain_routes ?? [];
    if (!Array.isArray(chained))
      throw new BatonError(`"chain_routes" must be a list, not ${describe(chained)}.`);
    const all = [...above.pieces];
    for (const { type, options } of [spec, ...Array.from(chained, (each) => specOf(each, context, warn))])
      all.push(
        pieceOf(stringOf('"type"', type), mapOf('"options"', options), context.types, { slotFor, warn }),
      );
    const isLeaf = isAbsent(spec.child_routes);
    const mayEnd = flagOf('"may_terminate"', spec.may_terminate) === true || isLeaf;
    return {
      pieces: all,
      priority: priorityOf(spec.priority),
      own: mayEnd ? [new Chain(name, all, isLeaf && all.length === 1)] : [],
      children: entriesOf('"child_routes"', spec.child_routes),
    };
  });
  const below = children.map(([key, child]) =>
    readBranch(`${name}/${key}`, child, context, { pieces, slots }),
  );
  return { priority, chains: [...own, ...stacked(below)] };
}

/** A route, or the name of a prototype. */
function specOf(written: unknown, { prototypes }: TreeContext, warn: Warn): Values {
  if (typeof written === 'string' && !Object.hasOwn(prototypes, written)) {
    const hint = didYouMean(written, Object.keys(prototypes));
    throw new BatonError(`a route is a map or the name of a prototype, not ${describe(written)}.${hint}`);
  }
  const spec = withoutPart(mapOf('a route', typeof written === 'string' ? prototypes[written] : written));
  warnOfUnknown(spec, ROUTE_KEYS, warn);
  return spec;
}

/** A `Part` is the route in its options, with the children that stand beside it. */
function withoutPart(spec: Values): Values {
  if (typeof spec.type !== 'string' || builtInName(spec.type) !== 'part') return spec;
  const { route, may_terminate, child_routes = {} } = mapOf('"options"', spec.options);
  const { type, options } = mapOf('the "route" of a Part', route);
  return { may_terminate, child_routes, ...spec, type, options };
}
