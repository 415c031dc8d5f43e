import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { Path } from '../../pattern/path.js';
import type { Entry } from '../../routing/route-index.js';
import type { Route } from '../../routing/route.js';
import { matchesHost } from '../../routing/find.js';
import { exampleFor, exampleText } from '../endpoints/examples.js';
import type { Segment } from '../../routing/segment.js';
import { findShadowingEntries } from '../../routing/precedence/shadows.js';
import { ANY, isEmpty, narrowed, without } from '../endpoints/verbs.js';
import { cited, finding, quoted, type Finding, type Subject } from './finding.js';
import { cannotOverlap, makeOverlapFinder } from '../../routing/precedence/overlaps.js';

/** Routes whose every request another takes. A subclass that hides its parent's pattern means to. */
export function deadRoutes({ table, actions }: Subject): Map<Route, Route[]> {
  const dead = new Map<Route, Route[]>();
  const alive = new Set<Route>();
  for (const entry of table.index.entries) {
    const { route, shape } = entry;
    const isBounded = shape.isRoot || (route.isExact && shape.rest === 'none');
    if (route.isImplied || route.isBuiltIn) continue;
    for (let length = shape.required; length <= shape.steps.length; length++) {
      const segments = shape.steps.slice(0, length).map((step): Segment => [step]);
      let verbs = narrowed(ANY, route.methods);
      for (const { route: rival } of findShadowingEntries(
        table,
        entry,
        segments,
        !isBounded && length === shape.steps.length,
      )) {
        if (isEmpty(narrowed(verbs, rival.methods)) || (actions && rival.priority !== route.priority))
          continue;
        verbs = without(verbs, rival.methods);
        if (rival !== route) dead.set(route, [...new Set([...(dead.get(route) ?? []), rival])]);
        if (isEmpty(verbs)) break;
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

/** How many of the rules that one rule overtakes are named. */
const MAX_CITED = 3;

/** Each rule that `ruleOrder: 'declared'` would put behind others, with a URL that shows it. */
export function* checkDeclaredOrder(subject: Subject, dead: ReadonlyMap<Route, unknown>): Generator<Finding> {
  const { table, actions } = subject;
  const places = new Map(table.routes.map((route, place) => [route, place]));
  const placeOf = ({ route }: Entry): number => places.get(route) ?? 0;
  const entries = table.index.entries.filter(({ route }) => !dead.has(route));
  const rivalsOf = makeOverlapFinder(entries.toSorted((a, b) => placeOf(a) - placeOf(b)));
  const isWithinResource = resourceTest(table.routes);

  /** The first few of `rivals` that are declared before the winner, and lose a request to it. */
  const overtaken = (winner: Entry, rivals: readonly Entry[]): { first: Entry; request: string }[] => {
    const found = new Map<Route, { first: Entry; request: string }>();
    for (const first of rivals) {
      if (placeOf(first) >= placeOf(winner) || found.size > MAX_CITED) break;
      if (first.order < winner.order || first.route.priority !== winner.route.priority) continue;
      if (found.has(first.route)) continue;
      if (cannotOverlap(winner, first, table.extensions) || isWithinResource(winner, first)) continue;
      // In a class, `$ID!` before `$ID!/edit` is the usual way to write it.
      const request = sharedRequest(winner, first, table.extensions, actions !== null);
      if (request !== null) found.set(first.route, { first, request });
    }
    return [...found.values()];
  };

  const reported = new Set<Route>();
  for (const winner of entries) {
    if (reported.has(winner.route)) continue;
    const found = rivalsOf(winner).flatMap((rivals) => overtaken(winner, rivals));
    const [shown] = found.sort((a, b) => placeOf(a.first) - placeOf(b.first));
    if (shown === undefined) continue;
    reported.add(winner.route);
    const [first = '', ...others] = [...new Set(found.map((each) => each.first.route))].map((route) =>
      cited(route, subject),
    );
    const listed = others.length < MAX_CITED ? others : [...others.slice(0, MAX_CITED - 1), 'more'];
    const also = listed.length > 0 ? ` It also overtakes ${listed.join(' and ')}.` : '';
    const message = `${shown.request} goes to ${quoted(winner.route)}, which is more specific. In declared order it would go to ${first}.${also} Declare the more specific one first.`;
    yield finding('declared-order', subject.sourceOf(winner.route), message);
  }
}

/** Baton itself puts the routes and the children of a resource in order, so nobody could declare them otherwise. */
function resourceTest(routes: readonly Route[]): (winner: Entry, first: Entry) => boolean {
  const resources = new Map<unknown, Set<string | null>>();
  for (const { isImplied, handler, source } of routes)
    if (isImplied) resources.set(handler, (resources.get(handler) ?? new Set<string | null>()).add(source));
  return ({ route, shape }, first) => {
    if (route.action === null) return false;
    if (route.isImplied && first.route.isImplied) return true;
    const base = route.pattern.source.replace(/[^/]*$/, '');
    const isBelow =
      first.shape.required > shape.required && first.route.pattern.source.startsWith(`${base}$`);
    return isBelow && resources.get(route.handler)?.has(route.source) === true;
  };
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
