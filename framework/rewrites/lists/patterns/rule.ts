// A pattern that no row can hold, as one of Baton's redirect rules.
import { BatonError } from '../../../errors/baton-error.js';
import { RouteTable } from '../../../index.js';
import { invalid } from '../../errors.js';
import type { Ending } from '../../flags.js';
import { FULL_URL, parseTarget } from '../../paths.js';
import type { RedirectStatus } from '../../store.js';
import type { Directive } from '../directive.js';
import { exampleOf } from './expression.js';
import { type Pattern, type Piece, REST, unsupported } from './pattern.js';

export interface Rule {
  line: number;
  pattern: string;
  options: {
    redirect: string;
    status: RedirectStatus;
    exact: true | Ending;
    keepQuery?: false;
    host?: string;
    fallback?: boolean;
    priority?: number;
  };
  /** A URL that it matches. */
  example: string;
  /** Its specificity, as the Director ranks it. */
  rank: string;
}

export function toRule(
  { source: written, redirect: status, line, flags, query }: Directive,
  pattern: Pattern,
): Rule {
  if (status === null || status === 410)
    throw unsupported(
      written,
      `is a pattern, and a rule can only redirect. Write an action for ${status ? 'the 410' : 'the rewrite'}.`,
    );
  const { segments, hasRest, target, ending } = pattern;
  if (
    query !== undefined ||
    segments.flat().some((piece) => piece.type === 'text' && /[?#]/.test(piece.text))
  )
    throw unsupported(written, 'has both a pattern and a query. Write an action for it.');

  const fill = (value: (name: string) => string, text: (part: string) => string): string => {
    const url = target.map((part) => (typeof part === 'string' ? text(part) : value(part.name))).join('');
    return FULL_URL.test(url) || url.startsWith('/') ? url : `/${url}`;
  };
  parseTarget(target.map((part) => (typeof part === 'string' ? part : 'x')).join(''));
  const redirect = fill(
    (name) => (name === REST ? '$*' : `\${${name}}`),
    (text) => text.replaceAll('$', '\\$'),
  );
  const options = {
    redirect,
    status,
    exact: ending ?? true,
    ...(flags?.includes('drop-query') && { keepQuery: false as const }),
  } as const;
  const source = [...segments.map((pieces) => pieces.map(spell).join('')), ...(hasRest ? ['$*'] : [])].join(
    '/',
  );
  const table = compile(written, source, options);
  const takes = (url: string): boolean => table.match({ method: 'GET', url }) !== null;

  const values = new Map([[REST, 'any-page']]);
  const sample = (piece: Piece): string => {
    if (piece.type === 'text') return piece.text;
    values.set(
      piece.name,
      encodeURIComponent(piece.constraint === null ? `any${values.size}` : exampleOf(piece.constraint)),
    );
    return values.get(piece.name) ?? '';
  };
  const url = `/${[...segments.map((pieces) => pieces.map(sample).join('')), ...(hasRest ? ['any-page'] : [])].join('/')}`;
  const next = fill((name) => values.get(name) ?? '', String);
  if (!FULL_URL.test(next) && takes(next))
    throw invalid('loop', `the pattern matches its own target, so ${next} would redirect again. Narrow it.`);
  return {
    line,
    pattern: source,
    options,
    example: ending === 'slash' ? `${url}/` : url,
    rank: table.routes[0]?.shapes[0]?.rank ?? '',
  };
}

export function setHost(rule: Rule, host: string): void {
  // A server's name may have a wildcard, which would keep the app from starting.
  compile(host, rule.pattern, { ...rule.options, host });
  rule.options.host = host;
}

function spell(piece: Piece, _: number, all: Piece[]): string {
  if (piece.type === 'variable') {
    // A bare word between the brackets would name a converter.
    const constraint = piece.constraint === null ? '' : `<${piece.constraint.replace(/^\w*$/, '(?:$&)')}>`;
    return all.length === 1 ? `$${piece.name}${constraint}!` : `\${${piece.name}}${constraint}`;
  }
  return decoded(piece.text).replace(/[$()\\/!<\s]/g, '\\$&');
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The Director's own reading of the rule decides whether it can be one. */
function compile(written: string, source: string, options: Rule['options']): RouteTable {
  try {
    return new RouteTable([[source, options]]);
  } catch (error) {
    if (!(error instanceof BatonError)) throw error;
    throw unsupported(written, `makes no valid rule: ${error.message.split('\n', 1).join('')}`);
  }
}
