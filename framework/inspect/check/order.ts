import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { Path } from '../../pattern/path.js';
import type { Entry } from '../../routing/route-index.js';
import type { Route } from '../../routing/route.js';
import { matchesHost } from '../../routing/find.js';
import { exampleFor, exampleText } from '../tree/examples.js';
import type { Segment } from '../tree/segment.js';
import { shadowsOf } from '../tree/shadows.js';
import { isBuiltIn } from '../tree/tree.js';
import { ANY, isEmpty, narrowed, without } from '../tree/verbs.js';
import { cited, finding, quoted, type Finding, type Subject } from './finding.js';

/** Routes whose every request another takes. A subclass that hides its parent's pattern means to. */
export function deadRoutes({ table, actions }: Subject): Map<Route, Route[]> {
  const dead = new Map<Route, Route[]>();
  const alive = new Set<Route>();
  for (const entry of table.index.entries) {
    const { route, shape } = entry;
    const isBounded = shape.isRoot || (route.isExact && shape.rest === 'none');
    if (route.isImplied || isBuiltIn(route)) continue;
    for (let length = shape.required; length <= shape.steps.length; length++) {
      const segments = shape.steps.slice(0, length).map((step): Segment => [step]);
      let verbs = narrowed(ANY, route.methods);
      for (const { route: rival } of shadowsOf(
        table,
        entry,
        segments,
        !isBounded && length === shape.steps.length,
      )) {
        if (isEmpty(narrowed(verbs, rival.methods)) || (actions && rival.priority !== route.priority))
          continue;
        verbs = without(verbs, rival.methods);
        if (rival !== route) dead.set(route, [...new Set([...(dead.get(route) ?? []), rival])]);
      }
      if (!isEmpty(verbs)) alive.add(route);
    }
  }
  for (const route of alive) dead.delete(route);
  return dead;
}

export function* checkDead(subject: Subject, dead: ReadonlyMap<Route, Route[]>): Generator<Finding> {
  for (const [route, rivals] of dead) {
    const winners = rivals.map((rival) => cited(rival, subject)).join(' and ');
    const verb = rivals.length > 1 ? 'come first, and take' : 'comes first, and takes';
    yield finding(
      'never-matches',
      subject.sourceOf(route),
      `${quoted(route)} can never match: ${winners} ${verb} all of its requests.`,
    );
  }
}

/** The pairs that `ruleOrder: 'declared'` would turn round, each with a URL that shows it. */
export function* checkDeclaredOrder(subject: Subject, dead: ReadonlyMap<Route, unknown>): Generator<Finding> {
  const { table, actions } = subject;
  const places = new Map(table.routes.map((route, place) => [route, place]));
  const entries = table.index.entries.filter(({ route }) => !dead.has(route));
  const declared = entries.map(({ route }) => places.get(route) ?? 0);
  const reported = new Set<string>();
  for (const [at, winner] of entries.entries()) {
    for (let later = at + 1; later < entries.length; later++) {
      const first = entries[later] as Entry;
      if (first.route.priority !== winner.route.priority) break;
      if ((declared[later] ?? 0) >= (declared[at] ?? 0) || clash(winner, first)) continue;
      if (isWithinResource(winner, first, table.routes)) continue;
      const pair = `${declared[at] ?? 0} ${declared[later] ?? 0}`;
      // In a class, `$ID!` before `$ID!/edit` is the usual way to write it.
      const request = reported.has(pair)
        ? null
        : sharedRequest(winner, first, table.extensions, actions !== null);
      if (request === null) continue;
      reported.add(pair);
      const message = `${request} goes to ${quoted(winner.route)}, which is more specific. In declared order it would go to ${cited(first.route, subject)}. Declare the more specific one first.`;
      yield finding('declared-order', subject.sourceOf(winner.route), message);
    }
  }
}

/** Baton itself puts the routes and the children of a resource in order, so nobody could declare them otherwise. */
function isWithinResource({ route, shape }: Entry, first: Entry, routes: readonly Route[]): boolean {
  if (route.action === null) return false;
  if (route.isImplied && first.route.isImplied) return true;
  const base = route.pattern.source.replace(/[^/]*$/, '');
  const isBelow = first.shape.required > shape.required && first.route.pattern.source.startsWith(`${base}$`);
  return (
    isBelow &&
    routes.some((each) => each.isImplied && each.handler === route.handler && each.source === route.source)
  );
}

/** The quick test that settles nearly every pair. */
function clash({ shape: a }: Entry, { shape: b }: Entry): boolean {
  for (let at = Math.min(a.steps.length, b.steps.length) - 1; at >= 0; at--) {
    const [left, right] = [a.steps[at], b.steps[at]];
    if (
      left?.type === 'literal' &&
      right?.type === 'literal' &&
      left.text !== right.text &&
      !left.text.includes('.')
    )
      return true;
  }
  return false;
}

/** A request that both entries match, or null if none was found. */
function sharedRequest(
  winner: Entry,
  first: Entry,
  extensions: readonly string[],
  mustParseAll: boolean,
): string | null {
  const both = [winner, first];
  const verbs = narrowed(narrowed(ANY, winner.route.methods), first.route.methods);
  const schemes = new Set(both.flatMap(({ route }) => route.scheme ?? []));
  if (isEmpty(verbs) || schemes.size > 1) return null;
  const texts = Array.from({ length: Math.max(winner.shape.required, first.shape.required) }, (_, at) => {
    const step = winner.shape.steps[at];
    return step?.type === 'literal'
      ? step.text
      : exampleFor(both.flatMap(({ shape }) => shape.steps[at] ?? []));
  });
  if (!texts.every((text) => text !== null)) return null;
  const path = new Path(`/${texts.map(encodeSegment).join('/')}`, extensions);
  const hosts = both.flatMap(({ route }) => (route.host ? [exampleText(route.host.tokens)] : []));
  const host = (hosts.length > 0 ? hosts : ['']).find((each) =>
    both.every(({ route, shape }) => {
      const match = matchShape(route, shape, path, 0);
      return (
        match !== null &&
        (!(route.isExact || mustParseAll) || match.parsed >= texts.length) &&
        matchesHost(match, each)
      );
    }),
  );
  return host === undefined
    ? null
    : `${verbs.only?.[0] ?? 'GET'} ${host && `//${host}`}${mustParseAll ? '…' : ''}${path.url}`;
}
