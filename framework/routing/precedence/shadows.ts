import { Path } from '../../pattern/path.js';
import type { Step } from '../../pattern/shape.js';
import { indexBy, type Entry, type RouteIndex } from '../route-index.js';
import type { RouteTable } from '../route-table.js';
import type { Condition } from '../route.js';
import { encodeSegment } from '../../pattern/encode.js';
import { hasOwnConverter } from '../../pattern/converters.js';
import { takes, variablesIn, type Segment } from '../segment.js';
import { groupBy } from '../group-by.js';
import { asksNoMore, hostSignature, signature } from './conditions.js';

/**
 * The entries of a table that come before `entry` and surely take every URL with these segments, given their
 * verbs. With `isOpen`, any further segments may follow. Where it cannot be proved, a rule is not counted.
 */
export function* findShadowingEntries(
  table: RouteTable,
  entry: Entry,
  segments: readonly Segment[],
  isOpen: boolean,
): Generator<Entry> {
  // A dialect's steps are only the start of its pattern.
  if (entry.shape.whole) return;
  const probe = new Path(`/${segments.map(([step]) => probeOf(step)).join('/')}`, table.extensions);
  const indexes = splitIndex(table.index);
  const conditions = [undefined, ...new Set(entry.route.when)];
  const earlier = [...new Set(['', hostSignature(entry.route)])]
    .flatMap((host) => conditions.map((condition) => indexes.get(host)?.get(condition)))
    .flatMap((index) => index?.candidates(probe, 0).filter(({ order }) => order < entry.order) ?? [])
    .sort((a, b) => a.order - b.order);
  for (const rival of earlier)
    if (asksNoMore(rival.route, entry.route) && covers(rival, segments, isOpen, table.extensions))
      yield rival;
}

/** By the signature of the host, and then by the last condition. */
type SplitIndex = Map<string, Map<Condition | undefined, RouteIndex>>;

const splits = new WeakMap<RouteIndex, SplitIndex>();

/** A rule for another host, or with a condition of its own, hides nothing, so such rules are indexed apart. */
function splitIndex(whole: RouteIndex): SplitIndex {
  const known = splits.get(whole);
  if (known) return known;
  const split: SplitIndex = new Map();
  splits.set(whole, split);
  for (const [host, entries] of groupBy(whole.entries, ({ route }) => hostSignature(route)))
    split.set(
      host,
      indexBy(entries, ({ route }) => route.when.at(-1)),
    );
  return split;
}

/** Enough of a segment for the index to offer every entry that could cover it. */
function probeOf(step: Step): string {
  if (step.type === 'literal') return encodeSegment(step.text);
  const first = step.type === 'parts' ? step.tokens[0] : undefined;
  return `${first?.type === 'text' ? encodeSegment(first.text) : ''}%01`;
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
  if (wider.type === 'parts')
    return step.type === 'parts' && signature(wider.tokens) === signature(step.tokens);
  if (wider.type !== 'variable' || step.type !== 'variable') return false;
  return wider.variable.kind === step.variable.kind && wider.piece === step.piece;
}
