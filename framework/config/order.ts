import { describe } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import type { Fragment, Reference } from './fragments.js';
import { referenceFinder } from './references.js';
import { mistake, type Warn } from './yaml/nodes.js';

type Direction = 'before' | 'after';

/** A fragment, with the demands that put others before it and after it. */
interface Vertex {
  readonly fragment: Fragment;
  readonly before: Edge[];
  readonly after: Edge[];
}

interface Edge {
  readonly before: Vertex;
  readonly after: Vertex;
  readonly reference: Reference;
  holds: boolean;
}

/**
 * The `active` fragments in the order they merge: as written, except that each is preceded by those it must
 * follow. A reference to one of `all` that is not active is no mistake, and orders nothing.
 */
export function inOrder(active: readonly Fragment[], all: readonly Fragment[], warn: Warn): Fragment[] {
  const vertices = new Map<Fragment, Vertex>(
    active.map((fragment) => [fragment, { fragment, before: [], after: [] }]),
  );
  const find = referenceFinder(all);
  const looseGroups: { vertex: Vertex; direction: Direction; edges: Edge[] }[] = [];

  for (const [fragment, vertex] of vertices) {
    if (hasStar(fragment, 'before') && hasStar(fragment, 'after')) {
      throw mistake(fragment, "Before: '*' with After: '*' makes a cycle. Remove one of them.");
    }
    for (const direction of ['after', 'before'] as const) {
      const edges: Edge[] = [];
      for (const reference of fragment[direction].flatMap(splitAtCommas)) {
        const { firm, loose } = find(reference.text, fragment);
        if (firm.length + loose.length === 0) warn(reference, unresolved(reference, direction, all));
        const link = (others: readonly Fragment[], holds: boolean) =>
          others.flatMap((each) => {
            const other = vertices.get(each);
            if (!other || other === vertex) return [];
            const [before, after] = direction === 'after' ? [other, vertex] : [vertex, other];
            return connect({ before, after, reference, holds });
          });
        link(firm, true);
        const yielding = reference.text === '*' ? loose.filter((other) => !hasStar(other, direction)) : loose;
        for (const edge of link(yielding, false)) edges.push(edge);
      }
      if (edges.length > 0) looseGroups.push({ vertex, direction, edges });
    }
  }

  for (const { vertex, direction, edges } of looseGroups) {
    const opposite = direction === 'after' ? 'before' : 'after';
    const contrary = reachable(vertex, direction);
    for (const edge of edges) edge.holds = !contrary.has(edge[opposite]);
  }
  return sorted(vertices.values());
}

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

function connect(edge: Edge): Edge {
  edge.before.after.push(edge);
  edge.after.before.push(edge);
  return edge;
}

/** All that must come before `start`, or after it, directly or through others. */
function reachable(start: Vertex, direction: Direction): Set<Vertex> {
  const found = new Set([start]);
  for (const vertex of found) {
    for (const edge of vertex[direction]) if (edge.holds) found.add(edge[direction]);
  }
  return found;
}

/** Depth first, with a stack of its own since a chain of fragments may be of any length. */
function sorted(vertices: Iterable<Vertex>): Fragment[] {
  const placed = new Set<Vertex>();
  const entered = new Set<Vertex>();
  for (const start of vertices) {
    const trail = [{ vertex: start, next: 0 }];
    for (let step = trail.at(-1); step; step = trail.at(-1)) {
      entered.add(step.vertex);
      const edge = step.vertex.before[step.next++];
      if (!edge) {
        placed.add(step.vertex);
        trail.pop();
      } else if (edge.holds && !placed.has(edge.before)) {
        if (entered.has(edge.before))
          throw cycle(
            edge,
            trail.map(({ vertex }) => vertex),
          );
        trail.push({ vertex: edge.before, next: 0 });
      }
    }
  }
  return [...placed].map(({ fragment }) => fragment);
}

function cycle(closing: Edge, trail: readonly Vertex[]): Error {
  const hops = [...trail.slice(trail.indexOf(closing.before)), closing.before].map(
    ({ fragment: { name, source } }) => `${name === null ? 'a fragment' : `#${name}`} (${source})`,
  );
  return mistake(
    closing.reference,
    `Before and After make a cycle: ${hops.join(' comes after ')}. Remove one of them.`,
  );
}
