import type { Converter } from './converters.js';

/** A pattern as plain data. Matching and filling in are two functions over these tokens. */
export type Token = Part | { type: 'slash' } | { type: 'shift' } | Rest;

/** The tokens that can stand inside one stretch of text, such as a segment or a host name. */
export type Part = Text | Variable | Optional;

export interface Text {
  type: 'text';
  text: string;
}

export interface Variable {
  type: 'variable';
  name: string;
  required: boolean;
  constraint: Constraint | null;
  converter: Converter | null;
  /** What stood between `<` and `>`. */
  kind: string | null;
  /** Characters that the value cannot hold where it shares its text with other parts. */
  stops: string;
  /** How much of a shared text it takes. Without one, as little as it can, and never nothing. */
  extent?: Extent;
}

export type Extent = { type: 'longest'; mayBeEmpty: boolean } | Expression;

/** A variable that takes what a regular expression finds. */
export interface Expression {
  type: 'expression';
  sticky: RegExp;
  /** Judges other lengths when what follows does not fit. Null means that the first find is final. */
  whole: RegExp | null;
  /** The length of the longest value, where that is known. The bound keeps matching linear. */
  maxLength?: number;
  /** The named groups that are captured too, each with the name of its slot. */
  groups?: ReadonlyMap<string, string>;
}

/** All of its tokens, or none. */
export interface Optional {
  type: 'optional';
  tokens: readonly Token[];
  /** Once its first token is there, the part cannot be skipped any more. */
  isCommitted?: boolean;
}

/** `$*`, or `$@` when the segments are numbered. */
export interface Rest {
  type: 'rest';
  numbered: boolean;
}

export interface Constraint {
  /** Judges a whole value. */
  test(text: string): boolean;
  /** A sticky expression for the longest value from a position. Its bound keeps matching linear. */
  reach?: RegExp;
}

export interface Pattern {
  source: string;
  methods: readonly string[] | null;
  tokens: readonly Token[];
}

/** The tokens with each optional part in or out, starting with all out. At most `most` lists. */
export function spellingsOf(tokens: readonly Token[], most: number): Token[][] {
  return tokens.reduce<Token[][]>(
    (forms, token) => {
      const endings = token.type === 'optional' ? [[], ...spellingsOf(token.tokens, most)] : [[token]];
      return forms.flatMap((form) => endings.map((ending) => [...form, ...ending])).slice(0, most);
    },
    [[]],
  );
}

export function variablesOf(tokens: readonly Token[]): Variable[] {
  const variables: Variable[] = [];
  for (const token of tokens) {
    if (token.type === 'variable') variables.push(token);
    else if (token.type === 'optional') variables.push(...variablesOf(token.tokens));
  }
  return variables;
}
