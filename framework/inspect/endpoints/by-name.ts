import type { Action } from '../../handlers/actions/action-table.js';
import { foreignTo, neededBy } from '../../handlers/actions/by-name.js';
import type { Entry } from '../../routing/route-index.js';
import type { Route } from '../../routing/route.js';
import { joined, variablesIn } from '../../routing/segment.js';
import { stepOf, type Bindings } from '../../routing/full-path.js';
import { type Trail } from './trail.js';
import { narrowed } from './verbs.js';

/** What `admitByName` asks of the URLs that reach an action through `entry`: one trail for each way to satisfy it. */
export function waysByName(action: Action, trail: Trail, entry: Entry, bindings: Bindings): Trail[] {
  const isSpelled = Object.values(bindings).some((text) => text !== null);
  switch (action.byName) {
    case 'open':
      return [trail];
    case 'closed':
      return [];
    case 'nesting':
      return isSpelled
        ? [{ ...trail, min: Math.max(trail.min, trail.position + entry.shape.shift + 1) }]
        : [];
    case 'checked':
      return !isSpelled && hasOwnUrl(action, trail)
        ? [trail]
        : action.routes.flatMap((route) => satisfying(route, action, trail, entry) ?? []);
  }
}

function hasOwnUrl({ methods, routes }: Action, { segments }: Trail): boolean {
  const outer = segments.flat().flatMap(variablesIn);
  const isTaken = routes.flatMap(neededBy).some(({ name }) => outer.some((each) => each.name === name));
  return !isTaken && methods?.includes('GET') !== false;
}

function satisfying(route: Route, action: Action, trail: Trail, { shape }: Entry): Trail | null {
  const way = { ...trail, segments: [...trail.segments], verbs: narrowed(trail.verbs, route.methods) };
  for (const variable of route.variables) {
    const at = stepOf(shape, variable.name);
    const step = shape.steps[at];
    if (neededBy(route).includes(variable)) {
      if (step === undefined) return null;
      way.min = Math.max(way.min, trail.position + at + 1);
    }
    if (step?.type !== 'variable') continue;
    const segment = joined(way.segments[trail.position + at], { ...step, variable }, false);
    if (segment === null) return null;
    way.segments[trail.position + at] = segment;
  }
  for (const { name } of foreignTo(route, action)) {
    const at = stepOf(shape, name);
    if (at >= 0) way.max = Math.min(way.max, trail.position + at);
  }
  return way;
}
