// The set of URLs that a part of a line takes, and how two such sets lie to each other.
import { type Ending, endingsOf } from '../flags.js';
import { segmentKey } from '../paths.js';
import { parseSource } from '../source.js';
import type { Part } from './meaning.js';
import { escapeText } from './patterns/expression.js';
import type { Piece } from './patterns/pattern.js';
import { decoded } from './patterns/rule.js';

export interface Reach {
  /** A fixed segment's key, or what a segment with variables matches. */
  segments: (string | RegExp)[];
  endings: Ending[];
  /** What the query must have, and whether it may have no more. */
  pairs: readonly string[];
  isWholeQuery: boolean;
}

const ANY = '^(?:.+)$';

export function reachOf(part: Part, isWholeQuery = false): Reach {
  const flags = part.ending ? [part.ending] : [];
  if ('segments' in part)
    return {
      segments: part.segments.map(matcherOf),
      endings: endingsOf(part.hasRest, flags),
      pairs: [],
      isWholeQuery,
    };
  const { base, isPrefix, pairs } = parseSource(part.source);
  const endings = endingsOf(isPrefix, flags).filter((ending) => base !== '' || ending !== 'no-slash');
  return { segments: base.split('/').filter(Boolean), endings, pairs, isWholeQuery };
}

function matcherOf(pieces: Piece[]): string | RegExp {
  if (pieces.every((piece) => piece.type === 'text'))
    return segmentKey(pieces.map(({ text }) => text).join(''));
  const sources = pieces.map((piece) =>
    piece.type === 'text' ? escapeText(decoded(piece.text)) : `(?:${piece.constraint ?? '.+'})`,
  );
  return new RegExp(`^${sources.join('')}$`);
}

function takes(wider: string | RegExp, segment: string | RegExp | undefined): boolean {
  if (typeof wider === 'string' || segment === undefined) return wider === segment;
  return typeof segment === 'string'
    ? wider.test(decoded(segment))
    : [ANY, segment.source].includes(wider.source);
}

const hasAll = ({ pairs }: Reach, other: Reach): boolean => other.pairs.every((pair) => pairs.includes(pair));

/** Whether `wider` surely takes every URL of `reach`. */
export function covers(wider: Reach, reach: Reach): boolean {
  const isDeeper = reach.segments.length > wider.segments.length;
  return (
    wider.segments.every((segment, at) => takes(segment, reach.segments[at])) &&
    (isDeeper ? ['below' as const] : reach.endings).every((ending) => wider.endings.includes(ending)) &&
    hasAll(reach, wider) &&
    (!wider.isWholeQuery || (reach.isWholeQuery && hasAll(wider, reach)))
  );
}

/** Whether a URL may be in both. No URL is taken to have the pairs of two queries that have nothing to do with each other. */
export function overlaps(a: Reach, b: Reach): boolean {
  const [short, long] = a.segments.length <= b.segments.length ? [a, b] : [b, a];
  const mayMeet = (one: string | RegExp, other: string | RegExp = ''): boolean =>
    (typeof one !== 'string' && typeof other !== 'string') || takes(one, other) || takes(other, one);
  const isDeeper = long.segments.length > short.segments.length;
  return (
    short.segments.every((segment, at) => mayMeet(segment, long.segments[at])) &&
    (isDeeper ? ['below' as const] : long.endings).some((ending) => short.endings.includes(ending)) &&
    ((hasAll(a, b) && (!b.isWholeQuery || hasAll(b, a))) || (hasAll(b, a) && !a.isWholeQuery))
  );
}
