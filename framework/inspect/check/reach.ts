import type { MountedTable } from '../../director/routers/router.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Shape } from '../../pattern/shape.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Locator } from '../locate.js';
import type { Endpoint } from '../endpoints/endpoint.js';
import { chainOf, endpointPath, hopText } from '../format/listing.js';
import type { Tree } from '../endpoints/tree.js';
import { cited, finding, quoted, type Finding, type Subject } from './finding.js';

/** Actions whose URL another pattern takes, in their own class or further up, and that have no other. */
export function* checkReach(
  tree: Tree,
  subjects: ReadonlyMap<RouteTable, Subject>,
  dead: ReadonlySet<Route>,
  locator: Locator,
): Generator<Finding> {
  const keyOf = (endpoint: Endpoint, length = Infinity): string =>
    chainOf(endpoint).slice(0, length).map(hopText).join(' ');
  const reached = new Set(
    tree.endpoints.flatMap((endpoint) => chainOf(endpoint).map((_, index) => keyOf(endpoint, index + 1))),
  );
  const reported = new Set<string>();

  for (const { endpoint, hop, rival } of tree.lost) {
    const last = endpoint.hops.at(-1);
    const subject = hop.row && subjects.get(hop.row.table);
    const isExplained = endpoint.hops.some(({ row }) => row !== null && dead.has(row.entry.route));
    if (!subject || !hop.row || !last?.action || !last.class || isExplained || reached.has(keyOf(endpoint)))
      continue;
    const { route } = hop.row.entry;
    // A subclass that hides its parent's pattern, or the built-in way to `index`, means to.
    const isOverride =
      subject.actions !== null &&
      rival.route.priority > route.priority &&
      (!route.isBuiltIn || hop.action?.name === 'index');
    const source = subject.sourceOf(rival.route);
    const key = [
      source,
      quoted(rival.route),
      hopText(hop),
      hop === last || !reached.has(keyOf(endpoint, endpoint.hops.indexOf(hop))) ? '' : hopText(last),
    ].join(' ');
    if (isOverride || reported.has(key)) continue;
    reported.add(key);

    const url = endpointPath(endpoint);
    if (hop === last) {
      const message = `${hopText(last)} cannot be reached: ${cited(rival.route, subject)} takes ${url}. Give the action a pattern of its own.`;
      yield finding('unreachable-action', locator.method(last.class, last.action.name), message);
    } else {
      const message = `${quoted(rival.route)} takes ${url} before it gets to ${hopText(last)}, so links to that action lead elsewhere. Rename one of them.`;
      yield finding('taken-by-parent', source, message);
    }
  }
}

/** Rules that match more segments after `//` than any pattern of their handler takes. */
export function* checkUnconsumed(tree: Tree, router: MountedTable, subject: Subject): Generator<Finding> {
  const shapesOf = (handler: HandlerClass | null | undefined, isBuiltIn: boolean): Shape[] => {
    const routes = (handler && tree.classes.get(handler)?.patterns.routes) ?? [];
    return !isBuiltIn || routes.every((route) => route.isBuiltIn)
      ? routes.flatMap(({ shapes }) => shapes)
      : [];
  };
  const reachOf = (start: number, shapes: Shape[]): number =>
    Math.max(start, ...shapes.map(({ steps, rest }) => (rest === 'none' ? start + steps.length : Infinity)));
  const longest = new Map<Route | undefined, number>();
  for (const { hops, segments, isOpen, ending } of tree.endpoints) {
    const [route, last] = [hops[0]?.row?.entry.route, hops.at(-1)];
    // The list leaves out `index/1/2`, which the built-in pattern takes.
    const own = Math.max(segments.length, reachOf(last?.start ?? 0, shapesOf(last?.class, true)));
    const goesOn = isOpen || ending.type === 'unknown' || ending.type === 'recursion';
    longest.set(route, Math.max(goesOn ? Infinity : own, longest.get(route) ?? 0));
  }
  for (const route of router.table.routes) {
    const handler = route.action === null ? router.sourceOf(route)?.class : null;
    if (!handler || !tree.classes.has(handler)) continue;
    // A rule that requires too much has no endpoint at all.
    const [extra] = route.shapes.flatMap(({ steps, shift }) =>
      steps.slice(Math.max(shift, longest.get(route) ?? reachOf(shift, shapesOf(handler, false)))),
    );
    if (extra === undefined) continue;
    const part = extra.type === 'variable' ? `$${extra.variable.name}` : 'its last part';
    const message = `${quoted(route)} has more after "//" than ${handler.name} can consume. For a URL with ${part}, an action may run, and then the answer is 404. Add a longer pattern to its url_handlers, or shorten the rule.`;
    yield finding('unconsumed-variable', subject.sourceOf(route), message);
  }
}
