import type { Path } from '../pattern/path.js';
import type { Shape } from '../pattern/shape.js';
import { groupBy } from './group-by.js';
import type { Route } from './route.js';

/** `'specific'`: the most specific pattern wins. `'declared'`: the first that matches does. */
export type RuleOrder = 'specific' | 'declared';

export interface Entry {
  route: Route;
  shape: Shape;
  /** The place among all entries: of two that match, the lower wins. */
  order: number;
}

/** Every shape of every route, in the order in which they are tried. */
export function rankedEntries(routes: readonly Route[], ruleOrder: RuleOrder): Entry[] {
  const entries = routes.flatMap((route) =>
    route.isExternal ? [] : route.shapes.map((shape) => ({ route, shape, order: 0 })),
  );
  entries.sort(
    (a, b) => b.route.priority - a.route.priority || (ruleOrder === 'declared' ? 0 : bySpecificity(a, b)),
  );
  entries.forEach((entry, order) => (entry.order = order));
  return entries;
}

function bySpecificity(a: Entry, b: Entry): number {
  if (a.shape.rank !== b.shape.rank) return a.shape.rank > b.shape.rank ? -1 : 1;
  return narrowness(b.route) - narrowness(a.route);
}

/** A rule for HEAD alone comes before one for GET, which would answer HEAD as well. */
function narrowness({ methods, host }: Route): number {
  const forVerbs = methods === null ? 0 : methods.length === 1 && methods[0] === 'HEAD' ? 3 : 2;
  return forVerbs + (host === null ? 0 : 2);
}

/** Trying this many entries costs less than telling them apart. Most `url_handlers` have no more. */
const FEW = 3;

class Node {
  readonly literals: Map<string, Node> | null = null;
  /** Segments such as `page-$N`, by the text that they start with. */
  readonly prefixes: Map<string, Node> | null = null;
  readonly prefixLengths: readonly number[] | null = null;
  readonly any: Node | null = null;
  readonly #parent: Node | null;
  readonly #own: readonly Entry[];
  #reached: readonly Entry[] | null = null;

  /** Takes entries that agree in their first `depth` steps, and sorts them by the next. */
  constructor(entries: readonly Entry[], depth: number, parent: Node | null) {
    this.#parent = parent;
    this.#own = entries;
    if (entries.length <= FEW) return;

    const [literals, prefixes] = [new Map<string, Entry[]>(), new Map<string, Entry[]>()];
    const lengths = new Set<number>();
    const own: Entry[] = [];
    const any: Entry[] = [];
    for (const entry of entries) {
      const step = depth < entry.shape.required ? entry.shape.steps[depth] : undefined;
      const first = step?.type === 'parts' ? step.tokens[0] : undefined;
      if (step === undefined) own.push(entry);
      else if (step.type === 'literal') add(literals, step.text, entry);
      else if (first?.type === 'text') {
        add(prefixes, first.text, entry);
        lengths.add(first.text.length);
      } else any.push(entry);
    }
    const branches = (groups: Map<string, Entry[]>): Map<string, Node> =>
      new Map(Array.from(groups, ([key, group]) => [key, new Node(group, depth + 1, this)]));
    this.#own = own;
    if (literals.size > 0) this.literals = branches(literals);
    if (prefixes.size > 0) [this.prefixes, this.prefixLengths] = [branches(prefixes), [...lengths]];
    if (any.length > 0) this.any = new Node(any, depth + 1, this);
  }

  /** A pattern matches a prefix of the path, so a path that gets here is also offered all entries above. */
  get reached(): readonly Entry[] {
    return (this.#reached ??= this.#parent ? merge(this.#parent.reached, this.#own) : this.#own);
  }
}

function add(groups: Map<string, Entry[]>, key: string, entry: Entry): void {
  const group = groups.get(key);
  if (group) group.push(entry);
  else groups.set(key, [entry]);
}

/** A tree of required segments. It narrows a table to the few entries that a path can match. */
export class RouteIndex {
  readonly #root: Node;

  constructor(readonly entries: readonly Entry[]) {
    this.#root = new Node(entries, 0, null);
  }

  /** The entries worth trying on the segments from `start` on, best first. */
  candidates(path: Path, start: number): readonly Entry[] {
    return below(this.#root, path, start);
  }
}

/** An index for each group of entries. */
export function indexBy<Key>(entries: readonly Entry[], keyOf: (entry: Entry) => Key): Map<Key, RouteIndex> {
  return new Map(Array.from(groupBy(entries, keyOf), ([key, group]) => [key, new RouteIndex(group)]));
}

function below(node: Node, path: Path, at: number): readonly Entry[] {
  const { segments, stem } = path;
  if (at >= segments.length) return node.reached;
  const segment = segments[at] as string;
  let found: readonly Entry[] | null = null;
  if (node.literals !== null) {
    found = follow(found, node.literals.get(segment), path, at);
    if (stem !== null && at === segments.length - 1) found = follow(found, node.literals.get(stem), path, at);
  }
  if (node.prefixLengths !== null) {
    for (const length of node.prefixLengths) {
      if (length <= segment.length)
        found = follow(found, node.prefixes?.get(segment.slice(0, length)), path, at);
    }
  }
  if (node.any !== null) found = follow(found, node.any, path, at);
  return found ?? node.reached;
}

function follow(
  found: readonly Entry[] | null,
  child: Node | undefined,
  path: Path,
  at: number,
): readonly Entry[] | null {
  if (child === undefined) return found;
  const more = below(child, path, at + 1);
  return found === null ? more : merge(found, more);
}

/** Two ordered lists as one, without repeats. */
function merge(left: readonly Entry[], right: readonly Entry[]): readonly Entry[] {
  if (left.length === 0 || left === right) return right;
  if (right.length === 0) return left;
  const merged: Entry[] = [];
  let next = 0;
  for (const entry of left) {
    for (; next < right.length && (right[next] as Entry).order <= entry.order; next++) {
      if (right[next] !== entry) merged.push(right[next] as Entry);
    }
    merged.push(entry);
  }
  for (; next < right.length; next++) merged.push(right[next] as Entry);
  return merged;
}
