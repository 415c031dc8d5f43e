import type { Action } from '../../handlers/actions/action-table.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Shape } from '../../pattern/shape.js';
import type { Entry } from '../../routing/route-index.js';
import type { RouteTable } from '../../routing/route-table.js';
import { bound, joined, variablesIn, type Segment } from './segment.js';
import { ANY, isEmpty, narrowed, type Verbs } from './verbs.js';

/** One choice on the way to an endpoint: a rule chooses a handler, or a handler chooses an action. */
export interface Hop {
  /** The table and its winning entry. Null where the rule or router had already chosen the action. */
  row: { table: RouteTable; entry: Entry } | null;
  /** Where its pattern starts, and where the next one does, in segments. */
  start: number;
  end: number;
  /** The handler's name. Null for a redirect. */
  name: string | null;
  /** The class whose `getRequestHandler()` gives the handler, such as a form. */
  via?: string | undefined;
  class: HandlerClass | null;
  /** Null for a rule. */
  action: Action | null;
}

/** What the hops so far ask of a request. */
export interface Trail {
  router: string;
  hops: readonly Hop[];
  segments: readonly Segment[];
  /** The fewest and the most segments that the URL can have. */
  min: number;
  max: number;
  /** How many segments are consumed, and how many the last pattern accounts for. */
  position: number;
  parsed: number;
  verbs: Verbs;
}

export function trailFrom(router: string): Trail {
  return { router, hops: [], segments: [], min: 0, max: Infinity, position: 0, parsed: 0, verbs: ANY };
}

/** Variables that choose a class or an action: each has this text or, with null, is left out of the URL. */
export type Bindings = Readonly<Record<string, string | null>>;

/** The trail after one more pattern, or null if no request can follow both. */
export function extendPath(
  trail: Trail,
  { route, shape }: Entry,
  bindings: Bindings,
  keepsNames = false,
): Trail | null {
  const start = trail.position;
  const segments = [...trail.segments];
  const texts = Object.fromEntries(Object.entries(bindings).filter(([, text]) => text !== null));
  let min = Math.max(trail.min, shape.required > 0 ? start + shape.required : 0);
  let max = trail.max;
  for (const [name, text] of Object.entries(bindings)) {
    const at = stepOf(shape, name);
    if (at < 0 && text !== null) return null;
    if (text !== null) min = Math.max(min, start + at + 1);
    else if (shape.steps[at]?.type === 'variable') max = Math.min(max, start + at);
  }
  for (const [index, written] of shape.steps.entries()) {
    const step = bound(written, texts as Record<string, string>);
    const segment = step && joined(segments[start + index], step, keepsNames);
    if (segment === null) return null;
    segments[start + index] = segment;
  }
  const parsed = shape.rest === 'none' ? start + shape.steps.length : Infinity;
  if (shape.isRoot || route.isExact) max = Math.min(max, parsed);
  const verbs = narrowed(trail.verbs, route.methods);
  if (min > max || isEmpty(verbs)) return null;
  return { ...trail, segments, min, max, position: start + shape.shift, parsed, verbs };
}

/** The index of the step that holds a variable, or -1. */
export function stepOf({ steps }: Shape, name: string): number {
  return steps.findIndex((step) => variablesIn(step).some((variable) => variable.name === name));
}

export const withHop = (trail: Trail, hop: Hop): Trail => ({ ...trail, hops: [...trail.hops, hop] });
