import type { Entry, RowEntry } from '../../rewrites/lists/entries.js';
import { addressOf, destinationOf, sampleOf } from '../../rewrites/match.js';
import { SPLAT } from '../../rewrites/paths.js';
import { keyOf, type Source, sourceOf } from '../../rewrites/source.js';
import type { RedirectStatus } from '../../rewrites/store.js';

/** A request, and the answer that a line of a list means it to get. */
export interface Expectation {
  line: number;
  host: string;
  scope: string;
  /** A path and query. */
  url: string;
  status: RedirectStatus | null;
  /** Null where any page will do. */
  target: string | null;
  /** Whether the target holds values that were made up for a pattern, so that no page need be there. */
  isMadeUp: boolean;
  /** Set where a rule is meant to answer, and not a stored URL. */
  rule?: { fallback?: true };
}

/** One for each line, and two for a prefix: its own path, and one below it. */
export function expectationsOf(entries: readonly Entry[]): Expectation[] {
  const nameOf = ({ host, row }: RowEntry, key = row.path): string => `${host}\n${row.scope}\n${key}`;
  const firsts = new Map<string, RowEntry>();
  for (const entry of entries)
    if ('row' in entry && !firsts.has(nameOf(entry))) firsts.set(nameOf(entry), entry);

  return entries.flatMap((entry): Expectation[] => {
    const { host, directive } = entry;
    const { line, redirect: status } = directive;
    if ('rule' in entry)
      return [
        { line, host, scope: '', status, ...entry.rule.example, isMadeUp: true, rule: entry.rule.options },
      ];
    if (directive.isOrdered && firsts.get(nameOf(entry)) !== entry) return [];

    const { row, isSlashOnly } = entry;
    const source = sourceOf(row.path);
    const own = { ...source, isPrefix: false };
    const asked: Source[] =
      source.isPrefix && !firsts.has(nameOf(entry, keyOf(own))) ? [own, source] : [source];
    return asked.map((each) => {
      const url = sampleOf(each);
      const address = isSlashOnly || status === 410 ? null : addressOf(url);
      const target = address && destinationOf({ row, source, isOtherCase: false }, address);
      const isMadeUp = source.isPrefix && `${row.target}${row.suffix}`.includes(SPLAT);
      return { line, host, scope: row.scope, url, status: isSlashOnly ? null : status, target, isMadeUp };
    });
  });
}
