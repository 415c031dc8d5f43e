import { Path } from '../../pattern/path.js';
import type { Step } from '../../pattern/shape.js';
import type { Token } from '../../pattern/tokens.js';
import { RouteIndex, type Entry } from '../../routing/route-index.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Condition, Route } from '../../routing/route.js';
import { encodeSegment } from '../../pattern/encode.js';
import { hasOwnConverter } from '../../pattern/converters.js';
import { takes, variablesIn, type Segment } from '../../routing/segment.js';

/**
 * The entries of a table that come before `entry` and surely take every URL with these segments, given their
 * verbs. With `isOpen`, any further segments may follow. Where it cannot be proved, a rule is not counted.
 */
export function* shadowsOf(
  table: RouteTable,
  entry: Entry,
  segments: readonly Segment[],
  isOpen: boolean,
): Generator<Entry> {
  // A dialect's steps are only the start of its pattern.
  if (entry.shape.whole) return;
  const probe = new Path(`/${segments.map(([step]) => probeOf(step)).join('/')}`, table.extensions);
  const { host, when } = entry.route;
  const indexes = indexesOf(table.index);
  const earlier = (host === null ? [''] : ['', formOf(host.tokens)])
    .flatMap((form) => [undefined, ...new Set(when)].map((condition) => indexes.get(form)?.get(condition)))
    .flatMap((index) => index?.candidates(probe, 0).filter(({ order }) => order < entry.order) ?? [])
    .sort((a, b) => a.order - b.order);
  for (const rival of earlier)
    if (isUnconditional(rival.route, entry.route) && covers(rival, segments, isOpen, table.extensions))
      yield rival;
}

/** By the form of the host, and then by the last condition. */
type Split<Part> = Map<string, Map<Condition | undefined, Part>>;

const splits = new WeakMap<RouteIndex, Split<RouteIndex>>();

/** A rule for another host, or with a condition of its own, hides nothing, so such rules are indexed apart. */
function indexesOf(whole: RouteIndex): Split<RouteIndex> {
  const known = splits.get(whole);
  if (known) return known;
  const groups: Split<Entry[]> = new Map();
  for (const entry of whole.entries) {
    const { host, when } = entry.route;
    const form = host === null ? '' : formOf(host.tokens);
    const byCondition = groups.get(form) ?? new Map<Condition | undefined, Entry[]>();
    const group = byCondition.get(when.at(-1)) ?? [];
    group.push(entry);
    groups.set(form, byCondition.set(when.at(-1), group));
  }
  const split: Split<RouteIndex> = new Map();
  for (const [form, byCondition] of groups)
    split.set(form, new Map(Array.from(byCondition, ([key, group]) => [key, new RouteIndex(group)])));
  splits.set(whole, split);
  return split;
}

/** Enough of a segment for the index to offer every entry that could cover it. */
function probeOf(step: Step): string {
  if (step.type === 'literal') return encodeSegment(step.text);
  const first = step.type === 'parts' ? step.tokens[0] : undefined;
  return `${first?.type === 'text' ? encodeSegment(first.text) : ''}%01`;
}

function isUnconditional(rival: Route, route: Route): boolean {
  return (
    rival.when.every((condition) => route.when.includes(condition)) &&
    (rival.scheme === null || rival.scheme === route.scheme)
  );
}

function covers(
  { route, shape }: Entry,
  segments: readonly Segment[],
  isOpen: boolean,
  extensions: readonly string[],
): boolean {
  const { steps, required, isRoot, rest } = shape;
  const isBounded = isRoot || (route.isExact && rest === 'none');
  if (segments.length < required || (isBounded && (isOpen || segments.length > steps.length))) return false;
  return steps.every((step, at) => {
    const segment = segments[at];
    if (segment === undefined) return !isOpen || takesAll(step);
    const [shown] = segment;
    if (shown.type !== 'literal') return takesAll(step) || segment.some((each) => includes(step, each));
    const isLast = at === segments.length - 1 && !isOpen;
    return !variablesIn(step).some(hasOwnConverter) && takes(step, shown.text, isLast ? extensions : []);
  });
}

const takesAll = (step: Step): boolean => step.type === 'variable' && step.variable.kind === null;

function includes(wider: Step, step: Step): boolean {
  if (wider.type === 'parts') return step.type === 'parts' && formOf(wider.tokens) === formOf(step.tokens);
  if (wider.type !== 'variable' || step.type !== 'variable') return false;
  return wider.variable.kind === step.variable.kind && wider.piece === step.piece;
}

/** The same for two lists of tokens that differ only in the names of their variables. */
function formOf(tokens: readonly Token[]): string {
  const form = (token: Token): unknown => {
    if (token.type === 'optional') return token.tokens.map(form);
    return token.type === 'variable' ? { kind: token.kind, stops: token.stops } : token;
  };
  return JSON.stringify(tokens.map(form));
}
