import { andThen, firstOf, mapAll, type MaybePromise } from '../async/maybe-promise.js';
import { matchText } from '../pattern/match-text.js';
import { matchShape, type Match } from '../pattern/match.js';
import type { Path } from '../pattern/path.js';
import type { RuleOutcome, Tracer } from '../trace/tracer.js';
import { withoutPort } from './host.js';
import { endingOf } from './redirect.js';
import type { Entry, RouteIndex } from './route-index.js';
import type { Route } from './route.js';

export type Found = Match<Route>;

/** The action that a match of `url_handlers` names: its route's own, or the text of the variable that it points to. */
export function actionNamedBy({ route, texts }: Found): string {
  return (route.actionSlot === null ? route.action : texts[route.actionSlot]) ?? 'index';
}

/** What a table needs to know of a request. */
export interface Lookup {
  readonly method: string;
  readonly host: string;
  readonly scheme: string;
  readonly routing: {
    readonly path: Path;
    /** How many segments are already consumed. */
    readonly position: number;
    readonly tracer: Tracer | null;
    /** Hears of each rule that fits in all but its verb. Its converters and conditions have not run yet. */
    missed(match: Found): void;
  };
}

/** The best entry that takes the request. With `deferFallbacks`, a catch-all that would win gives null. */
export function find(index: RouteIndex, lookup: Lookup, deferFallbacks = false): MaybePromise<Found | null> {
  const { path, position } = lookup.routing;
  return firstFit(index.candidates(path, position), lookup, deferFallbacks);
}

function firstFit(entries: readonly Entry[], lookup: Lookup, defer: boolean): MaybePromise<Found | null> {
  const { path, position, tracer } = lookup.routing;
  for (let index = 0; index < entries.length; index++) {
    const { route, shape } = entries[index] as Entry;
    const match = matchShape(route, shape, path, position);
    const outcome = match === null ? 'path' : outcomeOf(match, lookup, defer);
    if (typeof outcome !== 'string')
      return fitLater(outcome, match as Found, entries.slice(index + 1), lookup, defer);
    tracer?.record({ type: 'rule', route, outcome, match });
    if (outcome === 'matched') return match;
    if (outcome === 'deferred') return null;
  }
  return null;
}

function outcomeOf(match: Found, lookup: Lookup, defer: boolean): MaybePromise<RuleOutcome> {
  const outcome = checkRoute(match, lookup);
  if (outcome === 'matched') return defer && isFallback(match) ? 'deferred' : runConverters(match, lookup);
  if (outcome === 'method') lookup.routing.missed(match);
  return outcome;
}

async function fitLater(
  waiting: Promise<RuleOutcome>,
  match: Found,
  rest: readonly Entry[],
  lookup: Lookup,
  defer: boolean,
): Promise<Found | null> {
  const outcome = await waiting;
  lookup.routing.tracer?.record({ type: 'rule', route: match.route, outcome, match });
  return outcome === 'matched' ? match : firstFit(rest, lookup, defer);
}

/** All the checks on a match that was made elsewhere, such as on the start of the request's path. */
export function checkAll(match: Found, lookup: Lookup): MaybePromise<RuleOutcome> {
  const outcome = checkRoute(match, lookup);
  return outcome === 'matched' ? runConverters(match, lookup) : outcome;
}

/** The checks that run none of the user's code. */
export function checkRoute(match: Found, lookup: Omit<Lookup, 'routing'>): RuleOutcome {
  const { route } = match;
  if (route.isExact && match.parsed < match.path.segments.length) return 'path';
  if (route.ending !== null && route.ending !== endingOf(match)) return 'path';
  if (route.scheme !== null && route.scheme !== lookup.scheme) return 'scheme';
  if (route.host !== null && !matchesHost(match, lookup.host)) return 'host';
  match.defaults = route.defaults;
  return route.methods === null || route.methods.includes(lookup.method) ? 'matched' : 'method';
}

export function matchesHost(match: Found, host: string): boolean {
  const pattern = match.route.host;
  return (
    pattern === null || match.absorb(matchText(pattern.program, pattern.hasPort ? host : withoutPort(host)))
  );
}

export function isFallback({ route, shape }: Pick<Entry, 'route' | 'shape'>): boolean {
  return route.fallback ?? (!shape.isRoot && shape.steps.every((step) => step.type === 'variable'));
}

/** Runs the converters of a match, then the conditions of its route. */
export function runConverters(match: Found, lookup: Lookup): MaybePromise<RuleOutcome> {
  if (match.route.hasConverters) return convert(match, lookup);
  return match.route.when.length === 0 ? 'matched' : checkConditions(match, lookup);
}

function convert(match: Found, lookup: Lookup): MaybePromise<RuleOutcome> {
  const { route, texts } = match;
  const converted = mapAll(route.variables, ({ converter }, slot) => {
    const text = texts[slot] ?? null;
    return converter === null || text === null ? text : converter.parse(text);
  });
  return andThen(converted, (values) => {
    if (values.some((value, slot) => (value ?? null) === null && typeof texts[slot] === 'string'))
      return match.keptEnding ? retryWithoutEnding(match, lookup) : 'converter';
    match.values = values;
    return checkConditions(match, lookup);
  });
}

/** A converter that refuses the whole segment gets it again without its ending, which is then a format. */
function retryWithoutEnding(match: Found, lookup: Lookup): MaybePromise<RuleOutcome> {
  const again = matchShape(match.route, match.shape, match.path, match.start, false);
  if (again === null) return 'converter';
  again.texts.forEach((text, slot) => (match.texts[slot] = text));
  [match.keptEnding, match.tookStem] = [false, true];
  return runConverters(match, lookup);
}

function checkConditions(match: Found, lookup: Lookup): MaybePromise<RuleOutcome> {
  const refusal = firstOf(match.route.when, (condition) =>
    andThen(condition(lookup as never, match.params()), (verdict) => (verdict === true ? null : 'when')),
  );
  return andThen(refusal, (refused) => (refused === null ? 'matched' : 'when'));
}
