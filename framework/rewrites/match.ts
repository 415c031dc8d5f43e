// Which row answers a URL, and where it sends that URL. No I/O.
import { type Ending, endingsOf, splitSuffix } from './flags.js';
import {
  below,
  encodePath,
  isDotSegment,
  MAX_PATH_BYTES,
  segmentKey,
  showPath,
  SPLAT,
  splitAtQuery,
  targetUrl,
} from './paths.js';
import type { Row } from './row.js';
import {
  fold,
  foldSource,
  pairKey,
  pairsIn,
  prefixKey,
  slashKey,
  sorted,
  type Source,
  sourceOf,
} from './source.js';

/** A path and query that was asked for. */
export interface Address {
  /** The segments and pairs as they were sent. */
  sent: { segments: string[]; pairs: string[]; endsInSlash: boolean };
  /** The key of each of those. */
  segments: string[];
  pairs: string[];
}

/** The row that answers an address. */
export interface Hit {
  row: Row;
  source: Source;
  isOtherCase: boolean;
  /** Whether the lookup showed that no row can match the target, whatever the rest of the path is. */
  isLast: boolean;
}

/** Null for a URL that no row may answer, because it has a dot segment or a NUL. */
export function addressOf(url: string): Address | null {
  const [path] = splitAtQuery(url.toWellFormed().replace(/^https?:\/\/[^/?#]*/i, ''));
  const sent = {
    segments: path.split('/').filter(Boolean),
    pairs: pairsIn(url),
    endsInSlash: path.endsWith('/'),
  };
  const segments = sent.segments.map(segmentKey);
  if (segments.some((segment) => isDotSegment(segment) || segment.includes('\0'))) return null;
  return { sent, segments, pairs: sent.pairs.map(pairKey) };
}

/** The address's own source, with all its pairs. */
export const asSource = ({ segments, pairs }: Address): Source => ({
  base: segments.join('/'),
  isPrefix: false,
  pairs: sorted(pairs),
});

/** A URL that a source matches. Below a prefix it has a segment that no site is likely to have. */
export function sampleOf({ base, isPrefix, pairs }: Source): string {
  const path = encodePath(showPath(isPrefix ? below(base, 'any-page') : base));
  return pairs.length === 0 ? path : `${path}?${pairs.join('&').replace(/[^%]+/g, encodeURI)}`;
}

/** The keys, up to their query, of all rows that could match: the path, and each prefix of it. */
export function stemsOf({ segments, sent }: Address): string[] {
  const stems = [prefixKey('')];
  let base = '';
  for (const segment of segments) {
    base = below(base, segment);
    if (base.length > MAX_PATH_BYTES) return stems;
    stems.push(prefixKey(base));
  }
  return sent.endsInSlash && base !== '' ? [...stems, base, slashKey(base)] : [...stems, base];
}

export function matches(source: Source, asked: Source): boolean {
  const { base, isPrefix, pairs } = source;
  return (
    (isPrefix ? isWithin(asked.base, base) : asked.base === base) &&
    pairs.every((pair) => asked.pairs.includes(pair))
  );
}

/** Whether a path is `base` or below it. */
export const isWithin = (path: string, base: string): boolean =>
  base === '' || path === base || path.startsWith(`${base}/`);

const depthOf = ({ base }: Source): number => (base === '' ? 0 : base.split('/').length);

/** Whether a row's flags let it take an address that its key matches. */
function flagsAllow({ row, source }: Hit, { segments, pairs, sent }: Address): boolean {
  const { flags } = splitSuffix(row.suffix);
  const hasSlash = sent.endsInSlash || segments.length === 0;
  const ending: Ending = segments.length > depthOf(source) ? 'below' : hasSlash ? 'slash' : 'no-slash';
  return (
    endingsOf(source.isPrefix, flags).includes(ending) &&
    !(flags.includes('whole-query') && pairs.length > source.pairs.length)
  );
}

const needsSlash = ({ row }: Hit): number => Number(splitSuffix(row.suffix).flags.includes('slash'));

/**
 * Of rows whose keys all match: an exact path, then the longest prefix, the most pairs, the same letter case,
 * and the same final slash.
 */
export function bestOf(candidates: { row: Row; isLast: boolean }[], address: Address): Hit | null {
  if (candidates.length === 0) return null;
  const asked = asSource(address);
  const hits = candidates
    .map(({ row, isLast }) => {
      const source = sourceOf(row.path);
      return { row, source, isLast, isOtherCase: !matches(source, asked) };
    })
    .filter((hit) => flagsAllow(hit, address));
  hits.sort(
    (a, b) =>
      Number(a.source.isPrefix) - Number(b.source.isPrefix) ||
      depthOf(b.source) - depthOf(a.source) ||
      b.source.pairs.length - a.source.pairs.length ||
      Number(a.isOtherCase) - Number(b.isOtherCase) ||
      needsSlash(b) - needsSlash(a) ||
      (a.row.path < b.row.path ? -1 : 1),
  );
  return hits[0] ?? null;
}

/** Where a row sends an address: an encoded path or a full URL, with the pairs that the row did not match. */
export function destinationOf({ row, source, isOtherCase }: Omit<Hit, 'isLast'>, address: Address): string {
  const spell = isOtherCase ? fold : String;
  const { suffix, flags } = splitSuffix(row.suffix);
  const matched = flags.includes('keep-query') ? [] : (isOtherCase ? foldSource(source) : source).pairs;
  const others = flags.includes('drop-query')
    ? []
    : address.sent.pairs.filter((_, at) => !matched.includes(spell(address.pairs[at] ?? '')));

  const written = targetUrl(row.target) + suffix;
  const ownsSlash = flags.includes('slash') || flags.includes('below');
  const url = source.isPrefix ? fillSplat(written, address, depthOf(source), ownsSlash) : written;
  const own = pairsIn(url);
  // To a handler, a rewrite's own pairs are part of the target, so the client cannot replace them.
  const ownNames = own.map(nameOfPair);
  const pairs =
    row.redirect === null
      ? [...others.filter((pair) => !ownNames.includes(nameOfPair(pair))), ...own]
      : [...own, ...others];
  return `${splitAtQuery(url)[0]}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}${/#.*/s.exec(url)?.[0] ?? ''}`;
}

const nameOfPair = (pair: string): string => pairKey(pair.replace(/=.*/s, ''));

/**
 * The rest is always data: it adds no host, query or pair. Where the prefix `ownsSlash`, the rest is all that
 * follows that slash, wherever it is placed. Otherwise a final slash is kept only at the end of the path.
 */
function fillSplat(url: string, { sent }: Address, depth: number, ownsSlash: boolean): string {
  const deeper = sent.segments.slice(depth);
  const rest = (ownsSlash && sent.endsInSlash && deeper.length > 0 ? [...deeper, ''] : deeper)
    .map((segment) => segment.replace(/%(?![\da-f]{2})|[^\w!$%&'()*+,.:;=@~-]/giu, encodeURIComponent))
    .join('/');
  const origin = /^https?:\/\/[^/]*/i.exec(url)?.[0] ?? '';
  const [path, query] = splitAtQuery(url.slice(origin.length));
  const placed = path.replaceAll(SPLAT, () => rest);
  const hasSlash = ownsSlash
    ? placed.endsWith('/')
    : path.endsWith('/') || (path.endsWith(SPLAT) && sent.endsInSlash);
  const segments = placed.split('/').filter(Boolean);
  const filled = `/${[...segments, ...(hasSlash ? [''] : [])].join('/')}`;
  return origin + filled + query.replaceAll(SPLAT, () => rest.replace(/[&=+;]/g, encodeURIComponent));
}
