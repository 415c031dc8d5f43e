import { describe } from '../../../errors/baton-error.js';
import { invalid, type InvalidRewriteError } from '../../errors.js';
import type { Ending } from '../../flags.js';
import { SPLAT } from '../../paths.js';

/** Part of a segment. Text is as a URL would have it, so it may hold escapes. */
export type Piece =
  { type: 'text'; text: string } | { type: 'variable'; name: string; constraint: string | null };

/** A list's wildcards or regular expression, as far as it works segment by segment. */
export interface Pattern {
  segments: Piece[][];
  /** Whether it also matches the paths below. */
  hasRest: boolean;
  /** Set where it takes only the URLs that end in this way. */
  ending?: Ending | undefined;
  /** The target, cut at each value that is filled in. The rest of the path has the name `REST`. */
  target: (string | { name: string })[];
}

/** A source and a target in the spelling of `store.set`, which is what a row can hold. */
export interface Plain {
  source: string;
  target: string;
  /** Set where it takes only the URLs that end in this way. A prefix with `slash` takes those below it too. */
  ending?: Ending | undefined;
}

export const REST = '*';

export const unsupported = (source: string, why: string): InvalidRewriteError =>
  invalid('unsupported', `${describe(source)} ${why}`);

/** The source and target of the row that says the same, or null if only a rule can. */
export function asRow({ segments, hasRest, target, ending }: Pattern): Plain | null {
  if (segments.flat().some((piece) => piece.type === 'variable')) return null;
  const texts = segments.map((pieces) =>
    pieces.map((piece) => (piece.type === 'text' ? piece.text : '')).join(''),
  );
  return {
    source: `/${[...texts.map((text) => text.replaceAll('*', '%2A')), ...(hasRest ? ['*'] : [])].join('/')}`,
    target: target.map((part) => (typeof part === 'string' ? part : SPLAT)).join(''),
    ending,
  };
}

/** Whether a path has `*` or `:name`. */
export const hasWildcards = (path: string): boolean => /\*|(^|\/):[a-z_]/i.test(path);

/** Reads `/blog/:year/*`. In the target, the rest is `:splat`, `$1` or a final `*`. */
export function readWildcards(path: string, target: string): Pattern {
  const fixed = path.replace(/(^|\/)\*\/?$/, '');
  const hasRest = fixed !== path;
  if (fixed.includes('*'))
    throw unsupported(
      path,
      'has a "*" that is not the whole of its last segment. Write %2A if it is part of a name.',
    );
  const names: string[] = [];
  const segments = fixed
    .split('/')
    .filter(Boolean)
    .map((segment): Piece[] => {
      const [, name, text = ''] = /^(?::([a-z_]\w*))?(.*)$/is.exec(segment) ?? [];
      if (name === undefined) return [{ type: 'text', text }];
      names.push(name);
      return [
        { type: 'variable', name, constraint: null },
        ...(text ? [{ type: 'text', text } as const] : []),
      ];
    });
  const marked = hasRest ? target.replace(/(?<=\/)\*$|\$1(?!\d)/, SPLAT) : target;
  const parts = marked.split(/(:[a-z_]\w*)/i).map((part, at) => {
    if (at % 2 === 0) return part;
    if (names.includes(part.slice(1))) return { name: part.slice(1) };
    return part === SPLAT && hasRest ? { name: REST } : part;
  });
  return { segments, hasRest, target: parts };
}
