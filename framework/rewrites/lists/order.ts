// In some formats the first line that matches wins. In Baton the most specific row does, and rules come first.
import { addressOf, isWithin, sampleOf, stemsOf } from '../match.js';
import { pathKey } from '../paths.js';
import { sourceOf } from '../source.js';
import type { Entry } from './entries.js';
import type { Rule } from './patterns/rule.js';
import type { Report } from './report.js';

/** Keeps a list's meaning where it depends on the order of the lines. */
export class Order {
  readonly rules: Rule[] = [];
  readonly #report: Report;
  /** The line of each earlier row of an ordered format, by its host and key. */
  readonly #earlier = new Map<string, number>();
  readonly #prefixes = new Set<string>();
  readonly #orderedRules = new Set<Rule>();

  constructor(report: Report) {
    this.#report = report;
  }

  /** Takes the entries in the order of the file. False for one that an earlier line leaves nothing to match. */
  admit(entry: Entry): boolean {
    const { line, isOrdered } = entry.directive;
    const isRepeat = 'rule' in entry && this.rules.some(({ pattern }) => pattern === entry.rule.pattern);
    if (isRepeat || (isOrdered && this.#isCovered(entry))) {
      this.#report.warn('never-reached', line);
      return false;
    }
    if ('rule' in entry) {
      // A rule gives way to stored URLs, unless a prefix would then take all that it matches.
      if (!keysFor(entry.rule.example.url).some((key) => this.#prefixes.has(key)))
        entry.rule.options.fallback = true;
      this.rules.push(entry.rule);
      if (isOrdered) this.#orderedRules.add(entry.rule);
      return true;
    }
    if (entry.directive.mayBeOrdered && this.#overtakes(entry.row.path))
      this.#report.warn('order-ignored', line);
    if (isOrdered) this.#earlier.set(`${entry.host} ${entry.row.path}`, line);
    if (entry.row.path.endsWith('#')) {
      this.#prefixes.add(entry.row.path);
      this.#putRulesBefore(sourceOf(entry.row.path).base);
    }
    return true;
  }

  #isCovered(entry: Entry): boolean {
    const source = 'row' in entry ? sourceOf(entry.row.path) : null;
    const url = 'row' in entry ? sampleOf(sourceOf(entry.row.path)) : entry.rule.example.url;
    // A row with the same key is left to the check for repeats, which can tell whether the two agree.
    const keys = keysFor(url).filter((key) => !('row' in entry) || key !== entry.row.path);
    if (keys.some((key) => this.#earlier.has(` ${key}`) || this.#earlier.has(`${entry.host} ${key}`)))
      return true;
    const isOpen = source?.isPrefix ?? ('rule' in entry && entry.rule.pattern.endsWith('$*'));
    return (
      !isOpen &&
      [...this.#orderedRules].some(
        (rule) => (rule.options.host ?? entry.host) === entry.host && rule.takes(url),
      )
    );
  }

  /** Whether a row takes URLs away from an earlier prefix or rule. */
  #overtakes(path: string): boolean {
    if (this.#prefixes.size === 0 && this.rules.length === 0) return false;
    const url = sampleOf(sourceOf(path));
    return (
      keysFor(url).some((key) => key !== path && this.#prefixes.has(key)) ||
      this.rules.some((rule) => rule.options.fallback && rule.takes(url))
    );
  }

  #putRulesBefore(prefix: string): void {
    for (const rule of this.rules) {
      if (!rule.options.fallback || !isWithin(pathKey(rule.example.url), prefix)) continue;
      delete rule.options.fallback;
      for (const [key, line] of this.#earlier) {
        if (line < rule.line && rule.takes(sampleOf(sourceOf(key.slice(key.indexOf(' ') + 1)))))
          this.#report.warn('rule-wins', line);
      }
    }
  }
}

/** The keys of the rows with no query that would match a URL. */
function keysFor(url: string): string[] {
  const address = addressOf(url);
  return address ? stemsOf(address) : [];
}
