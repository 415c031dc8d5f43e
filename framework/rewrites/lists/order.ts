// In some formats the first line that matches wins. In Baton the most specific row does, and then the rules.
import { describe } from '../../errors/baton-error.js';
import { invalid } from '../errors.js';
import { SPLAT } from '../paths.js';
import type { Entry, Origin } from './entries.js';
import { REST } from './patterns/pattern.js';
import { type Rule, setHost, toRule } from './patterns/rule.js';
import { covers, overlaps, type Reach, reachOf } from './reach.js';
import type { Report } from './report.js';

interface Placed {
  entry: Entry;
  reach: Reach;
  /** A row has rules too if it must win over a rule that is tried before the stored URLs. */
  rules: Rule[];
  /** Whether its rules are tried before the stored URLs. */
  isAhead: boolean;
}

const isRule = ({ entry }: Placed): boolean => 'rule' in entry;
const isPrefix = ({ reach }: Placed): boolean => reach.endings.includes('below');

/** Whether a request may fit both. A rule with no host is in every scope. */
const meet = (a: Placed, b: Placed): boolean =>
  overlaps(a.reach, b.reach) &&
  (a.entry.scope === b.entry.scope ||
    [a, b].some(({ entry, rules }) => rules.length > 0 && entry.host === ''));

/** Keeps a list's meaning where it depends on the order of the lines. */
export class Order {
  readonly #report: Report;
  readonly #hasRules: boolean;
  readonly #all: Placed[] = [];
  /** The rows, by scope, path and first pair. */
  readonly #rows = new Map<string, Placed[]>();
  /** What a later row could wrongly win over: rules, and prefixes with a query. */
  readonly #patterns: Placed[] = [];

  constructor(report: Report, hasRules: boolean) {
    this.#report = report;
    this.#hasRules = hasRules;
  }

  /** In the order of the list. One gets a priority where a later one could otherwise win by being as specific. */
  get rules(): Rule[] {
    const placed = this.#all.filter(
      ({ rules, entry }) => rules.length > 0 && !this.#report.isRefused(entry.directive.line),
    );
    for (const [at, first] of [...placed.entries()].reverse()) {
      const { isOrdered, line } = first.entry.directive;
      const later = placed
        .slice(at + 1)
        .filter((each) => isOrdered && each.entry.directive.line !== line && meet(first, each));
      for (const { rank, options } of first.rules) {
        const needed = later.flatMap(({ rules }) =>
          rules.map((rule) => (rule.options.priority ?? 0) + Number(rule.rank >= rank)),
        );
        options.fallback = !first.isAhead;
        if (needed.some(Boolean)) options.priority = Math.max(...needed);
      }
    }
    return placed.flatMap(({ rules }) => rules);
  }

  /** Whether an earlier line takes all these URLs. In a table, only the same pattern does. */
  isCovered({ host, scope, directive }: Origin, reach: Reach): boolean {
    const rules = this.#patterns.filter(
      (each) => isRule(each) && [host, ''].includes(each.entry.host) && covers(each.reach, reach),
    );
    if (!directive.isOrdered)
      return rules.some((each) => each.entry.host === host && covers(reach, each.reach));
    // Where both spellings of a path are one row, the check for repeats can tell whether the two lines agree.
    const isRepeat = (row: Placed): boolean => !directive.flags && covers(reach, row.reach);
    return (
      rules.length > 0 ||
      this.#rowsAbove(scope, reach).some((row) => covers(row.reach, reach) && !isRepeat(row))
    );
  }

  /** Takes the entries of a line that no earlier one covers. Refuses it if the earlier ones cannot be kept ahead of it. */
  add(entries: readonly Entry[]): void {
    const placed = entries.flatMap((entry): Placed[] => {
      const { isOrdered, mayBeOrdered, flags } = entry.directive;
      if ('row' in entry && !isOrdered && !mayBeOrdered && !entry.row.path.endsWith('#')) return [];
      const reach = reachOf(entry.part, flags?.includes('whole-query'));
      return [{ entry, reach, rules: 'rule' in entry ? [entry.rule] : [], isAhead: false }];
    });
    const ahead = new Map<Placed, Rule[]>();
    for (const row of placed)
      if (!isRule(row)) for (const each of this.#overtakenBy(row)) this.#putAhead(each, ahead);
    for (const [each, rules] of ahead) Object.assign(each, { rules, isAhead: true });
    for (const each of placed) this.#place(each);
  }

  #place(placed: Placed): void {
    const { entry, reach } = placed;
    const { isOrdered, mayBeOrdered, line } = entry.directive;
    const isBelowPrefix = (): boolean =>
      this.#rowsAbove(entry.scope, reach).some(
        (row) => covers(row.reach, reach) && !covers(reach, row.reach),
      );
    // A rule gives way to stored URLs, unless in a table a prefix would then take all that it matches.
    if (isRule(placed)) placed.isAhead = !isOrdered && isBelowPrefix();
    else if (mayBeOrdered) {
      const isBelowRule = this.#patterns.some(
        (each) => isRule(each) && !each.isAhead && overlaps(each.reach, reach),
      );
      if (isBelowRule || isBelowPrefix()) this.#report.warn('order-ignored', line);
    }
    this.#all.push(placed);
    if (isRule(placed) || (isPrefix(placed) && reach.pairs.length > 0)) this.#patterns.push(placed);
    if (isRule(placed)) return;
    const key = [entry.scope, reach.segments.join('/'), reach.pairs[0] ?? ''].join('\n');
    this.#rows.set(key, [...(this.#rows.get(key) ?? []), placed]);
  }

  /** The rows for the fixed start of a path, and for each path above it, whose first pair it has. */
  #rowsAbove(scope: string, { segments, pairs }: Reach): Placed[] {
    const fixed = segments.findIndex((segment) => typeof segment !== 'string');
    const paths = Array.from({ length: (fixed < 0 ? segments.length : fixed) + 1 }, (_, depth) =>
      segments.slice(0, depth).join('/'),
    );
    return paths.flatMap((path) =>
      ['', ...pairs].flatMap((pair) => this.#rows.get([scope, path, pair].join('\n')) ?? []),
    );
  }

  /** The earlier entries from which a new row would take URLs that are theirs. */
  #overtakenBy(row: Placed): Placed[] {
    const { entry, reach } = row;
    const { isOrdered, line } = entry.directive;
    const behind = this.#patterns.filter((each) => !each.isAhead && each.entry.directive.line !== line);
    if (!isOrdered)
      return behind.filter((each) => isRule(each) && isPrefix(row) && covers(reach, each.reach));
    const isNarrower = (each: Placed): boolean =>
      reach.segments.length > each.reach.segments.length || !isPrefix(row);
    const isRival = (each: Placed): boolean =>
      each.reach.isWholeQuery && each.reach.pairs.length === reach.pairs.length;
    return [
      ...behind.filter((each) => isRule(each) || isNarrower(each)),
      ...this.#rowsAbove(entry.scope, reach).filter(isRival),
    ].filter((each) => meet(each, row));
  }

  /** Collects the rules that put an entry before the stored URLs, with those of all that must win over it. */
  #putAhead(placed: Placed, ahead: Map<Placed, Rule[]>): void {
    if (placed.isAhead || ahead.has(placed)) return;
    ahead.set(placed, this.#rulesFor(placed));
    if (!placed.entry.directive.isOrdered) return;
    for (const earlier of this.#all) {
      if (earlier === placed) return;
      if (meet(earlier, placed)) this.#putAhead(earlier, ahead);
    }
  }

  #rulesFor({ entry, reach }: Placed): Rule[] {
    if ('rule' in entry) return [entry.rule];
    const { directive, host, part, row } = entry;
    const isRedirect = row.redirect !== null && row.redirect !== 410;
    if (!this.#hasRules || !isRedirect || reach.pairs.length > 0 || reach.isWholeQuery) {
      throw invalid(
        'unsupported',
        `line ${directive.line}, for ${describe(directive.source)}, cannot be kept ahead of this line. Narrow one of them, or put this one first.`,
      );
    }
    const segments = reach.segments.map((text) => [{ type: 'text' as const, text: String(text) }]);
    return reach.endings.map((ending) => {
      const target =
        ending === 'below'
          ? part.target.split(SPLAT).flatMap((text, at) => (at === 0 ? [text] : [{ name: REST }, text]))
          : [part.target.replaceAll(ending === 'slash' ? SPLAT : new RegExp(`/?${SPLAT}`, 'g'), '') || '/'];
      const rule = toRule(directive, { segments, hasRest: ending === 'below', ending, target });
      if (host !== '') setHost(rule, host);
      return rule;
    });
  }
}
