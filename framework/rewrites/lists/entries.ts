// From what a line says to the rows and rules that say the same.
import { describe } from '../../errors/baton-error.js';
import { invalid, InvalidRewriteError } from '../errors.js';
import { FULL_URL, hostKey, parseTarget, splitAtHost, splitAtQuery } from '../paths.js';
import { entityKey, leadsToItself, loopError, type Row, toRow } from '../row.js';
import { sourceOf } from '../source.js';
import { checkAddress } from './address.js';
import type { Directive } from './directive.js';
import { joined, meaningOf, type Part } from './meaning.js';
import type { Order } from './order.js';
import type { Pattern, Plain } from './patterns/pattern.js';
import { type Rule, setHost, toRule } from './patterns/rule.js';
import { reachOf } from './reach.js';
import type { Report } from './report.js';

export interface Origin {
  directive: Directive;
  /** The host that the source names, or `''`. */
  host: string;
  scope: string;
}

export interface RowEntry extends Origin {
  part: Plain;
  row: Row;
  /** When both ends are full URLs of one site, the path that the target comes back to. */
  hop: string | null;
  /** A redirect from one spelling of a trailing slash to the other. It is needless if the path has another row. */
  isSlashOnly: boolean;
  /** Whether it is written with a final slash, so that it may stand beside a row for the path without. */
  hasSlash: boolean;
}

export type Entry = RowEntry | (Origin & { part: Pattern; rule: Rule });

export interface Scopes {
  scope: string;
  /** By host. */
  hosts: ReadonlyMap<string, string>;
}

interface Context {
  scopes: Scopes;
  report: Report;
  order: Order;
  /** Whether there is a place for rules. */
  hasRules: boolean;
}

/** Takes the lines in the order in which they win. Nothing comes of one that earlier ones leave nothing to match. */
export function entriesOf(directive: Directive, context: Context): Entry[] {
  const { line, syntax, redirect, query, isOrdered, flags } = directive;
  const { report, order, hasRules } = context;
  if (`${directive.source}${directive.target}`.includes('\ufffd'))
    throw invalid(
      'bad-syntax',
      'a character here is damaged, or is not in the encoding of the file. Type it again.',
    );
  const full = splitAtHost(syntax === 'regex' ? directive.source : checkAddress('path', directive.source));
  const source = full?.rest.replace(/^([^?]*)\?$/, '$1') ?? directive.source;
  const isFilled = syntax === 'regex' && directive.target.startsWith('$');
  const target =
    redirect === 410 ? '' : isFilled ? directive.target : checkAddress('target', directive.target);
  const { parts, extras = [] } = meaningOf(source, target, directive, report);
  const withQuery = (part: Part): Part =>
    query && 'source' in part ? { ...part, source: `${part.source}?${query}` } : part;

  const entries = originsOf(directive, full?.host, parts, context.scopes).flatMap((origin, at) => {
    const build = (some: Part[]): Entry[] =>
      joined(some)
        .map(withQuery)
        .map((part) => ('source' in part ? rowEntry(part, origin) : ruleEntry(part, origin, context)));
    // A rule with no host needs no copy for each host.
    const isCopy = at > 0 && !full && !directive.hosts?.length;
    const own = isCopy
      ? parts.filter((part) => 'source' in part)
      : [...parts, ...(hasRules && canBuild(() => build(extras)) ? extras : [])];
    const all = build(own);
    const isOpen = (part: Part): boolean =>
      (!isOrdered && 'source' in part) ||
      !order.isCovered(origin, reachOf(withQuery(part), flags?.includes('whole-query')));
    const open = own.filter(isOpen);
    return open.length === own.length ? all : build(open);
  });
  if (entries.length === 0) report.warn('never-reached', line);
  order.add(entries);
  return entries;
}

function canBuild(build: () => unknown): boolean {
  try {
    build();
    return true;
  } catch (error) {
    if (error instanceof InvalidRewriteError) return false;
    throw error;
  }
}

/** Where a line applies. A server runs a line with no host on each of its hosts, so it goes into each of their scopes. */
function originsOf(
  directive: Directive,
  ofSource: string | undefined,
  parts: Part[],
  scopes: Scopes,
): Origin[] {
  const takesAll = parts.some((part) => 'source' in part && part.source === '/*');
  const written = directive.hosts?.length
    ? directive.hosts
    : takesAll && FULL_URL.test(directive.target)
      ? directive.siteHosts
      : undefined;
  const named = ofSource === undefined ? (written ?? []).map(hostKey) : [ofSource];
  const at = (host: string): Origin => ({
    directive,
    host,
    scope: directive.scope || (scopes.hosts.get(host) ?? scopes.scope),
  });
  const onePerScope = (hosts: string[]): Origin[] =>
    hosts.map(at).filter(({ scope }, place, all) => all.findIndex((each) => each.scope === scope) === place);

  const [first] = named;
  if (first === undefined) return directive.isOrdered ? onePerScope(['', ...scopes.hosts.keys()]) : [at('')];
  const mapped = named.filter((host) => scopes.hosts.has(host));
  if (parts.every((part) => 'segments' in part)) return named.map(at);
  if (mapped.length > 0)
    return parts.some((part) => 'segments' in part) ? mapped.map(at) : onePerScope(mapped);
  if (directive.scope || !(directive.isForHosts || takesAll)) return [at(first)];
  throw invalid(
    'needs-host',
    `this line is only for ${first}. Give that host a scope with --host ${first}=SCOPE, or use --host ${first}= if it is this site's only host.`,
  );
}

function ruleEntry(part: Pattern, origin: Origin, { scopes, report, hasRules }: Context): Entry {
  const { directive, host, scope } = origin;
  const rule = toRule(directive, part);
  if (!hasRules) {
    const advice = 'Write such lines as rules with --rules FILE. If it is only a name, write its ":" as %3A.';
    throw invalid('needs-rule', `${describe(directive.source)} is a pattern. ${advice}`);
  }
  const isForHost =
    directive.isForHosts === true || scopes.hosts.has(host) || FULL_URL.test(directive.target);
  if (host !== '' && isForHost) setHost(rule, host);
  else if (scope !== '') report.warn('rule-has-no-scope', directive.line);
  return { ...origin, part, rule };
}

function rowEntry(part: Plain, origin: Origin): RowEntry {
  const { source, target, ending } = part;
  const { directive, host, scope } = origin;
  const { redirect, entity } = directive;
  const owner = entity ? entityKey({ ...entity, scope }) : null;
  const full = splitAtHost(target);
  const local = !full ? target : full.host === host ? full.rest : null;
  const bare = (text: string): string => text.replace(/^\/+|\/+$/g, '');
  const isSlashOnly =
    ending === undefined &&
    redirect !== null &&
    redirect !== 410 &&
    local !== null &&
    bare(local) === bare(source) &&
    local.endsWith('/') !== source.endsWith('/');
  const [path] = splitAtQuery(source);
  const isHome = bare(path) === '';
  const flags = [
    ...(ending && !isHome ? [ending] : []),
    ...(directive.flags ?? []).filter((flag) => flag.endsWith('query')),
  ];
  // Such a row is never stored, so it needs only its key.
  const row = toRow(
    isSlashOnly ? { scope, path: source, redirect: 410 } : { scope, path: source, target, redirect },
    owner,
    flags,
  );
  const back = full && local !== null && !isSlashOnly ? parseTarget(local.replace(/^\/+/, '/')) : null;
  if (back && leadsToItself(sourceOf(row.path), back, flags)) throw loopError([row.path, row.path]);
  const hasSlash =
    !owner &&
    !isHome &&
    !row.path.includes('#') &&
    (ending ? ending === 'slash' : directive.isOrdered === true && path.endsWith('/'));
  return { directive, host, scope, part, row, hop: back?.target ?? null, isSlashOnly, hasSlash };
}
