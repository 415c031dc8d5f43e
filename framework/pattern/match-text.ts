import type { Text, Token, Variable } from './tokens.js';

/** Tokens as a chain in which each link knows what follows it. Null is the end of the text. */
export type Program = Link | null;

type Link = { id: number; next: Program } & (
  | { type: 'text'; token: Text }
  | { type: 'variable'; token: Variable }
  | { type: 'optional'; inside: Program }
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
          return { id, next, type: 'optional', inside: chain(token.tokens, next) };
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
 * Matches a whole text, or gives null. A variable takes as little as it can, and an optional part is tried
 * before it is skipped. No text token starts at a `hidden` place.
 *
 * Each pair of link and position is worked out once, so the time is linear in the text.
 */
export function matchText(program: Program, text: string, hidden?: ReadonlySet<number>): Captures | null {
  const known: (Captures | null)[][] = [];
  const triedEnds: Uint8Array[] = [];

  function from(link: Program, at: number): Captures | null {
    if (link === null) return at === text.length ? undefined : null;
    if (link.type === 'text') {
      const isThere = text.startsWith(link.token.text, at) && !hidden?.has(at);
      return isThere ? from(link.next, at + link.token.text.length) : null;
    }
    const results = (known[link.id] ??= []);
    if (at in results) return results[at];
    if (link.type === 'variable') return (results[at] = variable(link.id, link.token, link.next, at));
    const taken = from(link.inside, at);
    return (results[at] = taken === null ? from(link.next, at) : taken);
  }

  function variable(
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
      const rest = splitsCharacter(text, end) ? null : from(next, end);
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
