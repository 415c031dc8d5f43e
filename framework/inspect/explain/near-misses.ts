import { nearest } from '../../errors/suggest.js';
import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { Path } from '../../pattern/path.js';
import type { Step } from '../../pattern/shape.js';
import type { Entry } from '../../routing/route-index.js';
import type { RouteTable } from '../../routing/route-table.js';
import { endingOf } from '../../routing/redirect.js';
import type { Route } from '../../routing/route.js';
import type { RuleOutcome } from '../../trace/tracer.js';
import { hasOwnConverter } from '../../pattern/converters.js';
import { takes, tokensOf, tokensText, variablesIn } from '../../routing/segment.js';
import { verbsText } from '../endpoints/verbs.js';

/** One look into a table. */
export interface Visit {
  table: RouteTable;
  path: Path;
  start: number;
  method: string;
  /** What the real dispatcher said of the routes that it tried. */
  tried: Map<Route, RuleOutcome>;
}

export interface Miss {
  route: Route;
  reason: string;
  /** The path with its slip mended. */
  mended: string | null;
}

const MOST = 6;

/** The routes that nearly took a request, and why each did not. The index offers only some, so all are looked at. */
export function nearMisses(visit: Visit): Miss[] {
  const { entries } = visit.table.index;
  const winner = entries.find(
    ({ route, shape }) =>
      visit.tried.get(route) === 'matched' && matchShape(route, shape, visit.path, visit.start),
  );
  const misses = new Map<Route, Miss>();
  for (const entry of entries) {
    const { route } = entry;
    if (route === winner?.route || misses.has(route) || route.isBuiltIn) continue;
    const outcome = visit.tried.get(route) ?? 'path';
    const reason = outcome === 'path' ? null : refusal(outcome, route, visit);
    const miss = reason === null ? missOf(entry, winner, visit) : { route, reason, mended: null };
    if (miss) misses.set(route, miss);
  }
  const nearness = ({ route, mended }: Miss): number =>
    (visit.tried.get(route) ?? 'path') !== 'path' ? 2 : Number(mended !== null);
  return [...misses.values()].sort((a, b) => nearness(b) - nearness(a)).slice(0, MOST);
}

function refusal(outcome: Exclude<RuleOutcome, 'path'>, route: Route, { method }: Visit): string | null {
  switch (outcome) {
    case 'matched':
      return null;
    case 'method':
      return `takes ${verbsText({ only: route.methods, except: [] })}, not ${method}`;
    case 'host':
      return `is for the host ${route.host?.source ?? ''}`;
    case 'scheme':
      return `is for ${route.scheme ?? ''} alone`;
    case 'converter':
      return `fits, but ${route.variables
        .filter(hasOwnConverter)
        .map(({ kind }) => `<${kind ?? ''}>`)
        .join(' or ')} found nothing`;
    case 'when':
      return 'fits, but its "when" did not give true';
    case 'deferred':
      return 'fits, but a catch-all waits for the other routers';
  }
}

function missOf(entry: Entry, winner: Entry | undefined, visit: Visit): Miss | null {
  const { route, shape } = entry;
  const { path, start, method } = visit;
  const miss = (reason: string, mended: string | null = null): Miss => ({ route, reason, mended });
  const match = matchShape(route, shape, path, start);
  if (match !== null) {
    if (route.isExact && match.parsed < path.segments.length)
      return route.isImplied ? null : miss(`ends before "${path.textFrom(match.parsed)}"`);
    if (route.ending !== null && route.ending !== endingOf(match))
      return miss(`has "exact: ${route.ending}"`);
    const couldWin = winner !== undefined && (route.methods?.includes(method) ?? true);
    return couldWin ? miss(`fits too, but ${advantage(winner, entry, visit.table)}`) : null;
  }

  if (shape.whole && !winner) {
    // Slashes can count in a dialect's table.
    const sent = /^(?:https?:\/\/[^/?#]*)?([^?#]*)/i.exec(path.url)?.[1] ?? '';
    const bare = `/${path.raw.join('/')}`;
    const mended = [bare, `${bare}/`].find((each) => matchShape(route, shape, new Path(each), 0));
    if (mended !== undefined) {
      const change =
        mended.endsWith('/') === sent.endsWith('/')
          ? 'without the doubled'
          : mended === bare
            ? 'without the trailing'
            : 'with a trailing';
      return miss(`would fit ${change} slash`, mended);
    }
  }

  const left = path.segments.slice(start);
  // A dialect's steps are only the fixed start of its pattern.
  const steps = shape.steps.slice(0, left.length).filter(({ type }) => !shape.whole || type === 'literal');
  const fits = (step: Step, at: number): boolean =>
    takes(step, left[at] ?? '', at === left.length - 1 ? path.extensions : []);
  const [at, ...others] = steps.flatMap((step, index) => (fits(step, index) ? [] : [index]));
  if (others.length > 0) return null;
  if (at === undefined && shape.whole)
    return steps.length > 0 && !winner ? miss('starts as the URL does, but the rest does not fit') : null;
  if (at === undefined) {
    const next = shape.steps[left.length];
    const isNear =
      left.length === shape.required - 1 && (start > 0 || steps.some(({ type }) => type === 'literal'));
    return next && isNear && !winner?.shape.isRoot
      ? miss(`needs one more segment: ${tokensText(tokensOf(next))}`)
      : null;
  }
  const [step, text = ''] = [steps[at] as Step, left[at]];
  if (left.length < shape.required) return null;
  if (step.type !== 'literal') {
    const kinds = variablesIn(step).flatMap(({ name, kind }) => (kind === null ? [] : [`$${name}<${kind}>`]));
    return miss(
      `"${text}" does not fit ${step.type === 'variable' ? kinds.join('') : [tokensText(step.tokens), ...kinds].join(', ')}`,
    );
  }
  const mended = respelled(path, start + at, step.text);
  return mended === null ? null : miss(`has "${step.text}" where the URL has "${text}"`, mended);
}

/** The path with `word` in place of one segment, if that segment looks like a slip for it. */
export function respelled(path: Path, at: number, word: string): string | null {
  const hasFormat = at === path.segments.length - 1 && path.stem !== null && !word.includes('.');
  const written = (hasFormat ? path.stem : path.segments[at]) ?? '';
  const isSlip =
    nearest(written, [word]) !== null && (written.length > 2 || written.toLowerCase() === word.toLowerCase());
  if (!isSlip && written.replace(/\.\w+$/, '') !== word) return null;
  const ending = hasFormat ? `.${path.extension ?? ''}` : '';
  return `/${path.segments
    .map(encodeSegment)
    .with(at, encodeSegment(word) + ending)
    .join('/')}`;
}

function advantage(winner: Entry, loser: Entry, { ruleOrder }: RouteTable): string {
  const rival = `'${winner.route.pattern.source}'`;
  if (winner.route.priority !== loser.route.priority)
    return winner.route.source?.endsWith('.url_handlers')
      ? `${rival} is the subclass's`
      : `${rival} has a higher priority`;
  if (ruleOrder === 'declared') return `${rival} is declared first`;
  if (winner.shape.rank !== loser.shape.rank) return `${rival} is more specific`;
  const isNarrower =
    (winner.route.methods && !loser.route.methods) || (winner.route.host && !loser.route.host);
  return isNarrower ? `${rival} names a verb or host` : `${rival} is declared first`;
}
