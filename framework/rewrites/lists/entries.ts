// From what a line says to the rows, or the rule, that say the same.
import { describe } from '../../errors/baton-error.js';
import { invalid } from '../errors.js';
import { FULL_URL, hostKey, parseTarget, SPLAT, splitAtHost, splitAtQuery } from '../paths.js';
import { entityKey, leadsToItself, loopError, type Row, toRow } from '../row.js';
import { sourceOf } from '../source.js';
import type { Directive } from './directive.js';
import { asRow, hasWildcards, type Pattern, readWildcards, unsupported } from './patterns/pattern.js';
import { readRegex } from './patterns/regex.js';
import { type Rule, toRule } from './patterns/rule.js';
import type { Report } from './report.js';

interface Origin {
  directive: Directive;
  /** The host that the source names, or `''`. */
  host: string;
}

export interface RowEntry extends Origin {
  row: Row;
  /** When both ends are full URLs of one site, the path that the target comes back to. */
  hop: string | null;
  /** A redirect from one spelling of a trailing slash to the other. It is needless if the path has another row. */
  isSlashOnly: boolean;
}

export type Entry = RowEntry | (Origin & { rule: Rule });

export interface Scopes {
  scope: string;
  /** By host. */
  hosts: ReadonlyMap<string, string>;
}

type Ends = Record<'source' | 'target', string>;

export function entriesOf(directive: Directive, scopes: Scopes, report: Report): Entry[] {
  const { line, syntax, redirect } = directive;
  if (`${directive.source}${directive.target}`.includes('\ufffd'))
    throw invalid(
      'bad-syntax',
      'a character here is damaged, or is not in the encoding of the file. Type it again.',
    );
  const full = splitAtHost(syntax === 'regex' ? directive.source : checkAddress('path', directive.source));
  const host = full?.host ?? (directive.host ? hostKey(directive.host) : '');
  const scope = directive.scope || (scopes.hosts.get(host) ?? scopes.scope);
  const source = full?.rest.replace(/^([^?]*)\?$/, '$1') ?? directive.source;
  const target = redirect === 410 ? '' : checkAddress('target', directive.target);

  const meaning = interpret({ source, target }, directive, report);
  if (Array.isArray(meaning)) return meaning.map((ends) => rowEntry(ends, { directive, host }, scope));
  const rule = toRule(directive.source, meaning, redirect, line);
  if (host !== '' && (scopes.hosts.has(host) || FULL_URL.test(target))) rule.options.host = host;
  else if (scope !== '') report.warn('rule-has-no-scope', line);
  return [{ directive, host, rule }];
}

/** Rows in the spelling of `store.set`, or a pattern that no row can hold. */
function interpret(
  { source, target }: Ends,
  { syntax, line, ignoresCase }: Directive,
  report: Report,
): Ends[] | Pattern {
  if (syntax === 'exported-prefix') return [{ source, target }];
  if (syntax === 'regex') {
    const { pattern, isPartial } = readRegex(source.replace(/^(\^?)\(\?i\)/, '$1'), target);
    if (ignoresCase || source.includes('(?i)')) report.warn('case-sensitive', line);
    if (isPartial) report.warn('partial-regex', line);
    const row = asRow(pattern);
    // An open end after a query is the other pairs, which a row allows anyway.
    return row ? [{ ...row, source: row.source.replace(/(\?.*)\/\*$/, '$1') }] : pattern;
  }

  const [path, query] = splitAtQuery(settleQuestionMark(source, syntax, line, report));
  if (syntax === 'wildcards') {
    if (/(^|[?&=])(\*|:[a-z_]\w*)(&|$)/i.test(query))
      throw unsupported(source, 'has a wildcard in its query. Write an action for it.');
    const pattern = hasWildcards(path) ? readWildcards(path, target) : null;
    if (!pattern?.hasRest && target.includes(SPLAT))
      throw invalid(
        'bad-target',
        `the target has ${SPLAT}, but the source ${describe(source)} does not end in "/*".`,
      );
    const row = pattern ? asRow(pattern) : { source: path, target };
    if (row) return [{ ...row, source: row.source + query }];
    if (query !== '' || !pattern)
      throw unsupported(source, 'has both a pattern and a query. Write an action for it.');
    return pattern;
  }

  if (/(^|\/)\*\/?$/.test(path)) report.warn('literal-star', line);
  const text = path.replaceAll('*', '%2A');
  if (syntax === 'prefix' && query === '') return withAllBelow(text, target);
  return [
    {
      source: text + query,
      target:
        syntax === 'names'
          ? target.replace(/^\/[^#=]*(?=#|$)/, (name) => name.replaceAll('?', '%3F'))
          : target,
    },
  ];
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

/** Apache's `Redirect`, which adds the rest of the path to the target. */
function withAllBelow(path: string, target: string): Ends[] {
  const source = `${path.replace(/\/+$/, '')}/*`;
  if (target === '') return [{ source, target }];
  const [address, query] = splitAtQuery(target);
  const prefix = { source, target: `${address.replace(/\/+$/, '')}/${SPLAT}${query}` };
  // With no rest, a prefix ends as the request does. Here the target has a slash that the source lacks.
  const addsSlash = !path.endsWith('/') && /[^/]\/$/.test(splitAtHost(address)?.rest ?? address);
  return addsSlash ? [{ source: path, target }, prefix] : [prefix];
}

function rowEntry({ source, target }: Ends, { directive, host }: Origin, scope: string): RowEntry {
  const { redirect, entity } = directive;
  const owner = entity ? entityKey({ ...entity, scope }) : null;
  const full = splitAtHost(target);
  const local = !full ? target : full.host === host ? full.rest : null;
  const bare = (text: string): string => text.replace(/^\/+|\/+$/g, '');
  const isSlashOnly =
    redirect !== null &&
    redirect !== 410 &&
    local !== null &&
    bare(local) === bare(source) &&
    local.endsWith('/') !== source.endsWith('/');
  // Such a row is never stored, so it needs only its key.
  const row = toRow(
    isSlashOnly ? { scope, path: source, redirect: 410 } : { scope, path: source, target, redirect },
    owner,
  );
  const back = full && local !== null && !isSlashOnly ? parseTarget(local.replace(/^\/+/, '/')) : null;
  if (back && leadsToItself(sourceOf(row.path), back)) throw loopError([row.path, row.path]);
  return { directive, host, row, hop: back?.target ?? null, isSlashOnly };
}

/** Refuses cells that would be stored without complaint but cannot be what was meant. */
function checkAddress(role: 'path' | 'target', text: string): string {
  const refuse = (problem: string): never => {
    throw invalid(role === 'path' ? 'bad-path' : 'bad-target', `the ${role} ${problem}`);
  };
  if (text === '')
    refuse(
      `is empty. Write "/" for the home page${role === 'path' ? '' : ', or the status 410 if the page is gone'}.`,
    );
  if (text.startsWith('/') || FULL_URL.test(text)) return text;
  if (/^www\.[^/]+\./i.test(text) || /^[a-z\d.-]+\.(com|org|net)\//i.test(text))
    refuse(`${describe(text)} may start with a host. Put "https://" before a URL, or "/" before a path.`);
  if (/^[=#]/.test(text)) refuse(`${describe(text)} is a formula or its error. Save its value.`);
  return text;
}
