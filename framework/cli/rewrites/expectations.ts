// What a list says of its own sources. It works from the lines as they are written, and never from the rows or
// rules that an import makes of them, so that it can find an import's mistakes too.
import type { Directive } from '../../rewrites/lists/directive.js';
import { FULL_URL } from '../../rewrites/paths.js';
import type { RedirectStatus } from '../../rewrites/store.js';
import { type Line, readLine, trimmed } from './written-line.js';

/** A request, and the answer that a list means it to get. */
export interface Expectation {
  /** The line that gives the answer. */
  directive: Directive;
  /** Any of which it may be sent to. */
  hosts: readonly string[];
  /** A path and query. */
  url: string;
  status: RedirectStatus | null;
  /** Null for a page that is gone. */
  target: string | null;
  /** Whether the target holds values that were made up for a pattern, so that no page need be there. */
  isMadeUp: boolean;
  /** Whether the list leaves it open if the target ends in a slash. */
  isSlashFree: boolean;
}

/** `directives` are in the order in which they win. */
export function expectationsOf(directives: readonly Directive[]): Expectation[] {
  const lines = directives.map(readLine);
  const byBase = new Map<string, Line[]>();
  for (const line of lines) {
    if (!byBase.has(line.base)) byBase.set(line.base, []);
    byBase.get(line.base)?.push(line);
  }
  const linesFor = (path: string): Line[] =>
    trimmed(path)
      .split('/')
      .flatMap((_, at, all) => byBase.get(all.slice(0, at + 1).join('/')) ?? []);

  return lines.flatMap((line) => {
    const { hosts, pairs, directive } = line;
    const applies = (other: Line): boolean =>
      other.pairs.every((pair) => pairs.includes(pair)) &&
      !(other.directive.flags?.includes('whole-query') && pairs.length > other.pairs.length) &&
      other.directive.scope === directive.scope &&
      (other.hosts.length === 0 || other.hosts.some((host) => hosts.includes(host)));

    return line.paths.flatMap((path, at): Expectation[] => {
      const others = directive.isOrdered || line.isPattern ? linesFor(path).filter(applies) : [];
      const takers = others.filter((other) => other.targetFor(path) !== null).sort((a, b) => a.at - b.at);
      // In a table a more specific line wins, and that one is asked for anyway.
      if (
        !directive.isOrdered &&
        takers.some((other) => other !== line && (!other.isPattern || other.base.length >= line.base.length))
      )
        return [];
      const winner = (directive.isOrdered ? takers[0] : null) ?? line;
      const { redirect: status, flags, syntax, target: template } = winner.directive;
      const query = pairs.join('&');
      const passed = flags?.includes('drop-query')
        ? []
        : pairs.filter((pair) => flags?.includes('keep-query') || !winner.pairs.includes(pair));
      const target = winner.targetFor(path) ?? '';
      const hasOtherSpelling = (): boolean =>
        (byBase.get(line.base) ?? []).some((other) => other.paths[0] !== path && !other.isPattern);
      return [
        {
          directive: winner.directive,
          hosts,
          url: `${path.replace(/[?\\]/g, encodeURIComponent)}${query && '?'}${query}`,
          status,
          target:
            status === 410
              ? null
              : withPairs(FULL_URL.test(target) ? target : target.replace(/^\/*/, '/'), passed),
          isMadeUp: at >= line.written && target !== template,
          isSlashFree:
            /wildcards|exported-prefix/.test(syntax) && winner.isPattern
              ? true
              : !flags && path.endsWith('/') && hasOtherSpelling(),
        },
      ];
    });
  });
}

const withPairs = (url: string, pairs: string[]): string =>
  pairs.length === 0
    ? url
    : url.replace(/^[^#]*/, (address) => `${address}${address.includes('?') ? '&' : '?'}${pairs.join('&')}`);
