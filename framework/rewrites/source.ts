// What a row matches, and the key that spells it: `about`, `v1/#` for a prefix, `view.asp?cat=2&id=9&`.
// A path's own `?` and `#` are escaped in a key, so the three kinds cannot be confused.
// Where `about` and `about/` lead to different places, the second has a key of its own: `about/`.
import { describe } from '../errors/baton-error.js';
import { invalid } from './errors.js';
import { below, decodeText, MAX_PATH_BYTES, pathKey, showPath, splitAtQuery } from './paths.js';

export interface Source {
  /** A path's key. */
  base: string;
  /** Whether it also matches all paths below `base`. */
  isPrefix: boolean;
  /** The keys of the pairs that a request's query must have, sorted. */
  pairs: readonly string[];
}

/** Reads `about`, `v1/*` or `view.asp?cat=2`. An escaped `%2A` or `%3F` is text. */
export function parseSource(written: string): Source {
  const [path, rest] = splitAtQuery(written.trim());
  const refuse = (problem: string, code: 'bad-path' | 'fragment' = 'bad-path'): never => {
    throw invalid(code, `the path ${describe(written)} ${problem}`);
  };
  if (rest.includes('#')) refuse('has a fragment, which browsers never send. Leave it out.', 'fragment');
  const fixed = path.replace(/(^|\/)\*\/*$/, '$1');
  const source = {
    base: pathKey(fixed),
    isPrefix: fixed !== path,
    pairs: sorted(pairsIn(rest).map(pairKey)),
  };
  if (rest !== '' && source.pairs.length === 0)
    refuse('has an empty query. Leave it out, or write %3F if the "?" is part of a name.');
  if (Buffer.byteLength(keyOf(source)) > MAX_PATH_BYTES) refuse(`is longer than ${MAX_PATH_BYTES} bytes.`);
  return source;
}

/** The pairs of a URL's query, as they are written. */
export function pairsIn(url: string): string[] {
  return /^[^?#]*\?([^#]*)/.exec(url)?.[1]?.split('&').filter(Boolean) ?? [];
}

/** The one spelling of a pair: `q=a+b` is `q=a%20b`, and `print=` is `print`. */
export function pairKey(written: string): string {
  const at = written.includes('=') ? written.indexOf('=') : written.length;
  const [name = '', value] = [written.slice(0, at), written.slice(at + 1)].map((text) =>
    decodeText(text.toWellFormed().replaceAll('+', ' ')).replace(/[&=+#\s\p{Cc}]/gu, encodeURIComponent),
  );
  return value || name === '' ? `${name}=${value ?? ''}` : name;
}

export const sorted = (pairs: readonly string[]): string[] => [...new Set(pairs)].sort();

export const prefixKey = (base: string): string => below(base, '#');

export const isPrefixKey = (key: string): boolean => key.includes('#');

/** Each pair ends in `&`, so the key of a query's first pairs is the start of the key of all of them. */
export function keyOf({ base, isPrefix, pairs }: Source): string {
  const stem = isPrefix ? prefixKey(base) : base;
  return pairs.length === 0 ? stem : `${stem}?${pairs.join('&')}&`;
}

/** The key under which a path's spelling with a final slash stands beside the path's own row. */
export const slashKey = (key: string): string => key.replace(/\?|$/, '/$&');

export function sourceOf(key: string): Source {
  const [stem = ''] = key.split('?', 1);
  return {
    base: stem.replace(/\/?#$|\/$/, ''),
    isPrefix: isPrefixKey(stem),
    pairs: key
      .slice(stem.length + 1)
      .split('&')
      .filter(Boolean),
  };
}

/** A key as the public API spells it. */
export function showSource(key: string): string {
  return showPath(
    key
      .replace('#', '*')
      .replace(/^\?/, '/?')
      .replace(/(?<=\?.*)&$/s, ''),
  );
}

/** Lower case, but for three letters that would grow longer, and with one form of sigma. */
export const fold = (text: string): string =>
  text.replace(/[^İȺȾ]+/g, (run) => run.toLowerCase()).replaceAll('ς', 'σ');

export const foldSource = ({ base, isPrefix, pairs }: Source): Source => ({
  base: fold(base),
  isPrefix,
  pairs: sorted(pairs.map(fold)),
});

/** The key in lower case, or null if that is the key itself. */
export function foldedKey(key: string): string | null {
  if (fold(key) === key) return null;
  const folded = keyOf(foldSource(sourceOf(key)));
  return /^[^?]*\/(\?|$)/.test(key) ? slashKey(folded) : folded;
}
