// The URLs that a line takes and where it sends them, in the parts that a row or a rule can hold.
import { describe } from '../../errors/baton-error.js';
import { invalid } from '../errors.js';
import type { Ending } from '../flags.js';
import { FULL_URL, SPLAT, splitAtQuery } from '../paths.js';
import type { Directive } from './directive.js';
import {
  asRow,
  hasWildcards,
  type Pattern,
  type Plain,
  readWildcards,
  unsupported,
} from './patterns/pattern.js';
import { readRegex } from './patterns/regex.js';
import type { Report } from './report.js';

export type Part = Plain | Pattern;

export interface Meaning {
  parts: Part[];
  /** Kept only if rules can hold them. */
  extras?: Pattern[];
}

/** `source` has no host. */
export function meaningOf(source: string, target: string, directive: Directive, report: Report): Meaning {
  const { syntax, line, flags } = directive;
  const ending = flags?.find((flag): flag is Ending => /slash|below/.test(flag));
  if (syntax === 'exported-prefix') return { parts: [{ source, target, ending }] };
  if (syntax === 'regex') return meaningOfRegex(source, target, directive, report);

  const [path, query] = splitAtQuery(settleQuestionMark(source, syntax, line, report));
  if (syntax === 'wildcards') return { parts: [meaningOfWildcards(path, query, target)] };
  if (/(^|\/)\*\/?$/.test(path)) report.warn('literal-star', line);
  const text = path.replaceAll('*', '%2A');
  if (syntax === 'prefix' && query === '') return { parts: withAllBelow(text, target) };
  const name =
    syntax === 'names' ? target.replace(/^\/[^#=]*(?=#|$)/, (each) => each.replaceAll('?', '%3F')) : target;
  return { parts: [{ source: text + query, target: name, ending }] };
}

function meaningOfRegex(
  source: string,
  target: string,
  { line, ignoresCase, flags }: Directive,
  report: Report,
): Meaning {
  if (flags && /^\^\w/.test(source))
    throw invalid(
      'bad-path',
      `${describe(source)} never matched, because a path starts with a slash. Start it with "^/".`,
    );
  const { patterns, extras, isPartial } = readRegex(source, target);
  if (ignoresCase || source.includes('(?i)')) report.warn('case-sensitive', line);
  if (isPartial) report.warn('partial-regex', line);
  const parts = patterns.map((pattern) => asRow(pattern) ?? pattern);
  // An open end after a query is the other pairs, which a row allows anyway.
  const queries = parts.filter(
    (part) => 'source' in part && part.source.includes('?') && part.ending === 'no-slash',
  );
  return queries.length > 0
    ? { parts: queries.map((part) => ({ ...(part as Plain), ending: undefined })) }
    : { parts, extras };
}

function meaningOfWildcards(path: string, query: string, target: string): Part {
  const source = path + query;
  if (/(^|[?&=])(\*|:[a-z_]\w*)(&|$)/i.test(query))
    throw unsupported(source, 'has a wildcard in its query. Write an action for it.');
  const pattern = hasWildcards(path) ? readWildcards(path, target) : null;
  if (!pattern?.hasRest && target.includes(SPLAT))
    throw invalid(
      'bad-target',
      `the target has ${SPLAT}, but the source ${describe(source)} does not end in "/*".`,
    );
  const row = pattern ? asRow(pattern) : { source: path, target };
  if (row) return { ...row, source: row.source + query };
  if (query !== '' || !pattern)
    throw unsupported(source, 'has both a pattern and a query. Write an action for it.');
  return pattern;
}

/** A `?` that no `name=value` follows may be part of a page's name. */
function settleQuestionMark(
  source: string,
  syntax: Directive['syntax'],
  line: number,
  report: Report,
): string {
  if (syntax === 'exported' || !/^[^?#]*\?[^=]*$/.test(source)) return source;
  const isText = syntax === 'names' || syntax === 'prefix' || /\?\/?$/.test(source);
  report.warn(isText ? 'literal-question-mark' : 'bare-query', line);
  return isText ? source.replaceAll('?', '%3F') : source;
}

/** Apache's `Redirect`, which adds the rest of the path to the very end of the target. */
function withAllBelow(path: string, target: string): Plain[] {
  const source = path.replace(/\/+$/, '');
  // The rest must never become part of a host.
  const slash = !path.endsWith('/') || (FULL_URL.test(target) && /^\w+:\/\/[^/?#]*$/.test(target)) ? '/' : '';
  const added = (rest: string): string => target && target + slash + rest;
  return [
    ...(path.endsWith('/') ? [] : [{ source, target, ending: 'no-slash' as const }]),
    { source: source || '/', target: added(''), ending: 'slash' },
    { source: `${source}/*`, target: added(SPLAT), ending: 'below' },
  ];
}

/** Joins the parts for the endings of one path wherever a single row or rule says the same. */
export function joined(parts: readonly Part[]): Part[] {
  if (parts.length === 1) return [...parts];
  const byPath = new Map<string, Part[]>();
  for (const part of parts) {
    const path = 'source' in part ? part.source.replace(/\/\*?$/, '') : JSON.stringify(part.segments);
    byPath.set(path, [...(byPath.get(path) ?? []), part]);
  }
  return [...byPath.values()].flatMap((all) => {
    const [bare, slash, below] = (['no-slash', 'slash', 'below'] as const).map((ending) =>
      all.find((part) => part.ending === ending),
    );
    if (below && 'source' in below && slash?.target === below.target.replaceAll(SPLAT, '')) {
      // This is what a prefix made by `set` does with its own path.
      const own = below.target.replace(new RegExp(`^([^?#]*[^/?#])/${SPLAT}$`), '$1');
      const isUsual = !own.includes(SPLAT) && (bare?.target === own || below.source === '/*');
      return isUsual
        ? [{ ...below, ending: undefined }]
        : [...(bare ? [bare] : []), { ...below, ending: 'slash' }];
    }
    const isEither = bare && JSON.stringify(bare.target) === JSON.stringify(slash?.target);
    return [...(isEither ? [{ ...bare, ending: undefined }] : [bare, slash]), below].filter(
      (part) => part !== undefined,
    );
  });
}
