import { describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Fragment, Reference } from './fragments.js';
import { referenceFinder } from './references.js';
import { mistake, type Warn } from './yaml/nodes.js';

type Direction = 'before' | 'after';

/** A fragment, with what it demands and the groups through which others name it. */
interface Vertex {
  readonly fragment: Fragment;
  readonly index: number;
  readonly demands: Demand[];
  readonly groups: Group[];
}

/**
 * The fragments that one reference means, and the demands to come before or after them all. An edge for each pair
 * would make a thousand `Before: '*'` among a thousand others a million edges.
 */
interface Group {
  readonly members: Set<Vertex>;
  /** The members that the sort has not come to yet. */
  readonly unentered: Set<Vertex>;
  readonly before: Set<Demand>;
  readonly after: Set<Demand>;
}

interface Demand {
  readonly vertex: Vertex;
  readonly direction: Direction;
  readonly group: Group;
  readonly reference: Reference;
  /** Where it is written, among all demands. */
  readonly index: number;
  /** The members to which a loose demand gives way. */
  spared: VertexSet | null;
}

/** A bit for each vertex. */
class VertexSet {
  readonly #bits: Uint8Array;

  constructor(size: number) {
    this.#bits = new Uint8Array(Math.ceil(size / 8));
  }

  has({ index }: Vertex): boolean {
    return ((this.#bits[index >> 3] ?? 0) & (1 << (index & 7))) !== 0;
  }

  add({ index }: Vertex): void {
    this.#bits[index >> 3] = (this.#bits[index >> 3] ?? 0) | (1 << (index & 7));
  }

  copy(): VertexSet {
    const copy = new VertexSet(this.#bits.length * 8);
    copy.#bits.set(this.#bits);
    return copy;
  }
}

const OPPOSITE = { before: 'after', after: 'before' } as const;
/** Each suggestion reads every name, and nobody reads more than a screen of them. */
const MAX_SUGGESTIONS = 50;

/**
 * The `active` fragments in the order they merge: as written, except that each is preceded by those it must
 * follow. A reference to one of `all` that is not active is no mistake, and orders nothing.
 */
export function inOrder(active: readonly Fragment[], all: readonly Fragment[], warn: Warn): Fragment[] {
  const vertices = new Map<Fragment, Vertex>(
    active.map((fragment, index) => [fragment, { fragment, index, demands: [], groups: [] }]),
  );
  const find = referenceFinder(all);
  const groupOf = grouping(vertices);
  const looseDemands: Demand[][] = [];
  let [count, unresolvedCount] = [0, 0];

  for (const [fragment, vertex] of vertices) {
    if (hasStar(fragment, 'before') && hasStar(fragment, 'after')) {
      throw mistake(fragment, "Before: '*' with After: '*' makes a cycle. Remove one of them.");
    }
    for (const direction of ['after', 'before'] as const) {
      const waiting: Demand[] = [];
      for (const reference of fragment[direction].flatMap(splitAtCommas)) {
        const { firm, loose } = find(reference.text, fragment);
        if (firm.size + loose.size === 0)
          warn(reference, unresolved(reference, direction, unresolvedCount++ < MAX_SUGGESTIONS ? all : []));
        const demand = (group: Group): Demand => ({
          vertex,
          direction,
          group,
          reference,
          index: count++,
          spared: null,
        });
        if (firm.size > 0) enforce(demand(groupOf(firm, null)));
        if (loose.size > 0) waiting.push(demand(groupOf(loose, reference.text === '*' ? direction : null)));
      }
      looseDemands.push(waiting);
    }
  }

  enforceLoose(looseDemands, active.length);
  return sorted(vertices.values());
}

/** Each list has the demands of one vertex in one direction. They spare whatever would make a cycle. */
function enforceLoose(lists: readonly Demand[][], size: number): void {
  let previous: readonly Demand[] = [];
  let search: Search | undefined;
  for (const demands of lists) {
    if (!demands[0]) continue;
    const { vertex, direction } = demands[0];
    // A vertex that the previous one has just bound reaches all that it did, so its search need not start again.
    const goesOn = previous.some(
      (each) => each.direction === direction && each.group.members.has(vertex) && binds(each, vertex),
    );
    if (!search || !goesOn) search = searcher(direction, size);
    const spared = search(vertex);
    for (const demand of demands) enforce(Object.assign(demand, { spared }));
    previous = demands;
  }
}

/** Gives a function that makes one group for each set of fragments, less those that have a star in a direction. */
function grouping(
  vertices: ReadonlyMap<Fragment, Vertex>,
): (fragments: ReadonlySet<Fragment>, star: Direction | null) => Group {
  const made = new Map([null, 'before', 'after'].map((star) => [star, new Map<unknown, Group>()]));
  return (fragments, star) => {
    const known = made.get(star)?.get(fragments);
    if (known) return known;
    const members = [...fragments].flatMap((each) =>
      star !== null && hasStar(each, star) ? [] : (vertices.get(each) ?? []),
    );
    const group: Group = {
      members: new Set(members),
      unentered: new Set(members),
      before: new Set(),
      after: new Set(),
    };
    for (const member of members) member.groups.push(group);
    made.get(star)?.set(fragments, group);
    return group;
  };
}

function enforce(demand: Demand): void {
  demand.vertex.demands.push(demand);
  demand.group[demand.direction].add(demand);
}

const binds = ({ vertex, spared }: Demand, member: Vertex): boolean =>
  member !== vertex && spared?.has(member) !== true;

function hasStar(fragment: Fragment, direction: Direction): boolean {
  return fragment[direction].some(({ text }) => text === '*');
}

function splitAtCommas({ text, source }: Reference): Reference[] {
  return text
    .split(',')
    .map((part) => ({ text: part.trim().replace(/^(['"])(.*)\1$/, '$2'), source }))
    .filter((part) => part.text !== '');
}

function unresolved({ text }: Reference, direction: Direction, all: readonly Fragment[]): string {
  const names = all.flatMap(({ name }) => name ?? []);
  const suggestion = didYouMean(text.slice(text.indexOf('#') + 1), names);
  const key = direction === 'after' ? 'After' : 'Before';
  return `${key} ${describe(text)} matches no fragment, so it is ignored.${suggestion}`;
}

/** Gives all that must come before `start` or an earlier start, or after it, directly or through others. */
type Search = (start: Vertex) => VertexSet;

function searcher(direction: Direction, size: number): Search {
  const found = new VertexSet(size);
  const queue: Vertex[] = [];
  const reach = (vertex: Vertex): void => {
    if (!found.has(vertex)) queue.push(vertex);
    found.add(vertex);
  };
  // What is left of each set, so that nothing which was reached is looked at again.
  const members = new Map<Group, Iterable<Vertex>>();
  const demands = new Map<Group, Iterable<Demand>>();
  return (start) => {
    reach(start);
    for (const vertex of queue) {
      for (const demand of vertex.demands) {
        if (demand.direction !== OPPOSITE[direction]) continue;
        const left: Vertex[] = [];
        for (const member of members.get(demand.group) ?? demand.group.members) {
          if (binds(demand, member)) reach(member);
          else if (!found.has(member)) left.push(member);
        }
        members.set(demand.group, left);
      }
      for (const group of vertex.groups) {
        const left: Demand[] = [];
        for (const demand of demands.get(group) ?? group[direction]) {
          if (binds(demand, vertex)) reach(demand.vertex);
          else if (!found.has(demand.vertex)) left.push(demand);
        }
        demands.set(group, left);
      }
    }
    queue.length = 0;
    return found.copy();
  };
}

/** What must come directly before a vertex and is not placed yet, in the order in which that is written. */
function* predecessors(vertex: Vertex): Generator<[Vertex, Reference], undefined> {
  const demands = [
    ...vertex.demands.filter(({ direction }) => direction === 'after'),
    ...vertex.groups.flatMap(({ before }) => [...before]),
  ];
  for (const demand of demands.sort((a, b) => a.index - b.index)) {
    if (demand.direction === 'after') {
      // A loose demand is in no cycle, so it spares every member that is waiting for this vertex.
      const members = demand.spared ? demand.group.unentered : demand.group.members;
      for (const member of members) if (binds(demand, member)) yield [member, demand.reference];
    } else if (binds(demand, vertex)) yield [demand.vertex, demand.reference];
  }
}

/** Depth first, with a stack of its own since a chain of fragments may be of any length. It empties the groups. */
function sorted(vertices: Iterable<Vertex>): Fragment[] {
  const placed = new Set<Vertex>();
  const entered = new Set<Vertex>();
  const enter = (vertex: Vertex) => {
    entered.add(vertex);
    for (const group of vertex.groups) group.unentered.delete(vertex);
    return { vertex, earlier: predecessors(vertex) };
  };
  for (const start of vertices) {
    const trail = placed.has(start) ? [] : [enter(start)];
    for (let step = trail.at(-1); step; step = trail.at(-1)) {
      const { vertex, earlier } = step;
      const { done, value } = earlier.next();
      if (done) {
        placed.add(vertex);
        for (const group of vertex.groups) group.members.delete(vertex);
        for (const demand of vertex.demands) demand.group.before.delete(demand);
        trail.pop();
      } else if (!placed.has(value[0])) {
        const [next, reference] = value;
        if (entered.has(next)) {
          const hops = trail.map((each) => each.vertex);
          throw cycle(reference, [...hops.slice(hops.indexOf(next)), next]);
        }
        trail.push(enter(next));
      }
    }
  }
  return [...placed].map(({ fragment }) => fragment);
}

function cycle(closing: Reference, vertices: readonly Vertex[]): Error {
  const hops = vertices.map(
    ({ fragment: { name, source } }) => `${name === null ? 'a fragment' : `#${name}`} (${source})`,
  );
  return mistake(
    closing,
    `Before and After make a cycle: ${hops.join(' comes after ')}. Remove one of them.`,
  );
}
