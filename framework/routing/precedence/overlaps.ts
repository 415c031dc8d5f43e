import type { Step } from '../../pattern/shape.js';
import type { Entry } from '../route-index.js';
import { takes } from '../segment.js';
import { groupBy } from '../group-by.js';

/** The fixed text that an entry asks for in each place: its host, then its segments. Null stands for any text. */
function keysOf({ route: { host }, shape }: Entry): (string | null)[] {
  const isFixed = host !== null && host.tokens.every(({ type }) => type === 'text');
  return [isFixed ? host.source.toLowerCase().replace(/:\d+$/, '') : null, ...shape.steps.map(keyOf)];
}

/** `feed` also matches `feed.xml`, so a key stops at the first dot. */
const keyOf = (step: Step): string | null =>
  step.type === 'literal' ? step.text.replace(/\..*/s, '') : null;

/**
 * Gives a function that finds the entries which may share a request with one of `entries`. They come as two lists,
 * each in the order given. It looks only where the entry's fixed text is rarest, so a table is not compared in pairs.
 */
export function makeOverlapFinder(entries: readonly Entry[]): (entry: Entry) => (readonly Entry[])[] {
  const keys = entries.map(keysOf);
  const places: Map<string | null, Entry[]>[] = [];
  const groupsAt = (place: number): Map<string | null, Entry[]> =>
    groupBy(entries, (_, at) => keys[at]?.[place] ?? null);
  const size = (lists: (readonly Entry[])[]): number => lists.reduce((sum, { length }) => sum + length, 0);
  return (entry) => {
    let fewest = [entries];
    for (const [place, key] of keysOf(entry).entries()) {
      if (key === null) continue;
      const groups = (places[place] ??= groupsAt(place));
      const lists = [groups.get(key) ?? [], groups.get(null) ?? []];
      if (size(lists) < size(fewest)) fewest = lists;
    }
    return fewest;
  };
}

/** The quick test that settles nearly every pair: fixed text in one that the other cannot take. */
export function cannotOverlap(a: Entry, b: Entry, extensions: readonly string[]): boolean {
  const [domain, other] = [domainOf(a), domainOf(b)];
  if (!domain.endsWith(other) && !other.endsWith(domain)) return true;
  for (let at = Math.min(a.shape.steps.length, b.shape.steps.length) - 1; at >= 0; at--) {
    const [left, right] = [a.shape.steps[at] as Step, b.shape.steps[at] as Step];
    if (left.type === 'literal' && refuses(right, left.text, extensions)) return true;
    if (left.type !== 'literal' && right.type === 'literal' && refuses(left, right.text, extensions))
      return true;
  }
  return false;
}

function refuses(step: Step, text: string, extensions: readonly string[]): boolean {
  if (text.includes('.') || step.type === 'parts') return !takes(step, text, extensions);
  if (step.type === 'literal') return step.text !== text;
  return step.pieces === 1 && step.variable.constraint?.test(text) === false;
}

/** The fixed text that a rule's host ends with. */
export function domainOf({ route: { host } }: Entry): string {
  const last = host?.tokens.at(-1);
  return last?.type === 'text' && !host?.hasPort ? last.text : '';
}
