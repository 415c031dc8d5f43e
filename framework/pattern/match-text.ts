import { upperEscapes } from './encode.js';
import type { Expression, Text, Token, Variable } from './tokens.js';

/** Tokens as a chain in which each link knows what follows it. Null is the end of the text. */
export type Program = Link | null;

type Link = { id: number; next: Program } & (
  | { type: 'text'; token: Text }
  | { type: 'variable'; token: Variable }
  | { type: 'optional'; inside: Program; isCommitted: boolean }
);

/** The text of each variable that took part, as a list that alternatives can share. */
export type Captures = { name: string; text: string; next: Captures } | undefined;

export function compileText(tokens: readonly Token[]): Program {
  let count = 0;
  const chain = (list: readonly Token[], after: Program): Program =>
    list.reduceRight<Program>((next, token) => {
      const id = count++;
      switch (token.type) {
        case 'text':
          return { id, next, type: 'text', token };
        case 'variable':
          return { id, next, type: 'variable', token };
        case 'optional':
          return {
            id,
            next,
            type: 'optional',
            inside: chain(token.tokens, next),
            isCommitted: token.isCommitted === true,
          };
        case 'slash':
        case 'shift':
          return { id, next, type: 'text', token: { type: 'text', text: '/' } };
        case 'rest':
          return next;
      }
    }, after);
  return chain(tokens, null);
}

/**
 * Matches a whole text, or gives null. A variable takes as little as it can unless it has an extent, and an
 * optional part is tried before it is skipped. No text token starts at a `hidden` place. In a text that
 * `isEncoded`, no value ends inside a character's escapes, and their case means nothing.
 *
 * Each pair of link and position is worked out once, so the time is linear in the text.
 */
export function matchText(
  program: Program,
  text: string,
  hidden?: ReadonlySet<number>,
  isEncoded = false,
): Captures | null {
  const known: (Captures | null)[][] = [];
  const triedEnds: Uint8Array[] = [];
  const lastEnds: Int32Array[] = [];
  const folded = isEncoded ? upperEscapes(text) : text;
  const splits = isEncoded ? splitsEscapes : splitsCharacter;

  function from(link: Program, at: number): Captures | null {
    if (link === null) return at === text.length ? undefined : null;
    if (link.type === 'text') {
      const isThere = folded.startsWith(link.token.text, at) && !hidden?.has(at);
      return isThere ? from(link.next, at + link.token.text.length) : null;
    }
    const results = (known[link.id] ??= []);
    if (at in results) return results[at];
    if (link.type === 'variable') return (results[at] = variable(link.id, link.token, link.next, at));
    const taken = from(link.inside, at);
    const isFinal = taken !== null || (link.isCommitted && opens(link.inside, at));
    return (results[at] = isFinal ? taken : from(link.next, at));
  }

  function opens(link: Program, at: number): boolean {
    if (link?.type === 'text') return folded.startsWith(link.token.text, at);
    const extent = link?.type === 'variable' ? link.token.extent : undefined;
    return extent?.type === 'expression' && findAt(extent.sticky, text, at) !== null;
  }

  function variable(id: number, token: Variable, next: Program, at: number): Captures | null {
    const { extent } = token;
    if (extent === undefined) return shortest(id, token, next, at);
    if (extent.type === 'expression') return expressed(token.name, extent, next, at);
    return longest(id, token, next, at, extent.mayBeEmpty ? at : at + 1);
  }

  function longest(
    id: number,
    { name, stops }: Variable,
    next: Program,
    at: number,
    least: number,
  ): Captures | null {
    const ends = (lastEnds[id] ??= nextStops(text, stops));
    // All starts before one stop share its slot, which counts down past the ends that have failed.
    const slot = text.length + 1 + (ends[at] as number);
    for (let end = ends[slot] as number; end >= least; ends[slot] = --end) {
      const rest = splits(text, end) ? null : from(next, end);
      if (rest !== null) return { name, text: text.slice(at, end), next: rest };
    }
    return null;
  }

  /** The expression's own choice first, then shorter values, then longer ones, as backtracking would go. */
  function expressed(
    name: string,
    { sticky, whole, groups, maxLength = Infinity }: Expression,
    next: Program,
    at: number,
  ): Captures | null {
    const first = findAt(sticky, text, at);
    if (first === null) return null;
    const chosen = at + first[0].length;
    const count = whole === null ? 1 : Math.min(text.length - at, maxLength) + 1;
    for (let index = 0; index < count; index++) {
      const end = chosen - index >= at ? chosen - index : at + index;
      let rest = splits(text, end) ? null : from(next, end);
      const found = rest === null ? null : index === 0 ? first : whole?.exec(text.slice(at, end));
      if (!found || rest === null) continue;
      for (const [group, slot] of groups ?? []) {
        const value = found.groups?.[group];
        if (value !== undefined) rest = { name: slot, text: value, next: rest };
      }
      return { name, text: found[0], next: rest };
    }
    return null;
  }

  function shortest(
    id: number,
    { name, constraint, stops }: Variable,
    next: Program,
    at: number,
  ): Captures | null {
    const tried = (triedEnds[id] ??= new Uint8Array(text.length + 1));
    const limit = constraint?.reach ? reachOf(constraint.reach, text, at) : text.length;
    let end = at + 1;
    for (; end <= limit; end++) {
      if (stops.includes(text.charAt(end - 1)) && !hidden?.has(end - 1)) break;
      // Without a constraint the start does not matter: an end that failed once fails again, as do all after it.
      if (!constraint && tried[end]) break;
      const rest = splits(text, end) ? null : from(next, end);
      if (rest === null) continue;
      const value = text.slice(at, end);
      if (!constraint || constraint.test(value)) return { name, text: value, next: rest };
    }
    tried.fill(1, at + 1, end);
    return null;
  }

  return from(program, 0);
}

function reachOf(reach: RegExp, text: string, at: number): number {
  reach.lastIndex = at;
  return reach.test(text) ? reach.lastIndex : at;
}

const splitsCharacter = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

const splitsEscapes = (text: string, at: number): boolean =>
  text[at - 1] === '%' || text[at - 2] === '%' || (text[at] === '%' && /[89ab]/i.test(text.charAt(at + 1)));

function findAt(sticky: RegExp, text: string, at: number): RegExpExecArray | null {
  sticky.lastIndex = at;
  return sticky.exec(text);
}

/** Two halves. For each position: where the next stop is, and then the position itself. */
function nextStops(text: string, stops: string): Int32Array {
  const size = text.length + 1;
  const table = new Int32Array(2 * size);
  for (let at = text.length, stop = at; at >= 0; at--) {
    if (stops.includes(text.charAt(at))) stop = at;
    table[at] = stop;
    table[size + at] = at;
  }
  return table;
}
