import { BatonError } from '../errors/baton-error.js';
import { didYouMean } from '../errors/suggest.js';
import { builtInKinds, wholeText, type Kind, type Kinds } from './converters.js';
import { isMethod, readMethods } from './methods.js';
import type { Pattern, Token, Variable } from './tokens.js';

const VERBS = /^\s*([a-z]+(?:[,|] ?[a-z]+)*) +/i;
const NAME = /\{(\w+)\}|(\w+)/y;
const PLAIN = /[^/$()\\]+/y;
const MAX_GROUPS = 8;
const MAX_LENGTH = 2048;

/** Reads the `$` syntax: `'GET teams/$ID<int>!//$Action(/page/$Page)'`. */
export function parsePattern(source: string, kinds: Kinds = builtInKinds): Pattern {
  if (source.length > MAX_LENGTH) throw new BatonError(`a pattern has at most ${MAX_LENGTH} characters.`);
  const [prefix = '', verbs] = VERBS.exec(source) ?? [];
  // "about us" is a literal with a space in it, and "GTE teams" is a slip.
  const hasVerbs =
    verbs !== undefined && (verbs === verbs.toUpperCase() || verbs.split(/\W+/).every(isMethod));
  const parser = new Parser(source, hasVerbs ? prefix.length : 0, kinds);
  return { source, methods: hasVerbs ? readMethods(verbs) : null, tokens: parser.sequence(null) };
}

class Parser {
  readonly #names: string[] = [];
  #groups = 0;
  #shifted = false;

  constructor(
    private readonly source: string,
    private at: number,
    private readonly kinds: Kinds,
  ) {}

  /** Reads up to the end of the pattern, or of the group that was opened at `opening`. */
  sequence(opening: number | null): Token[] {
    const tokens: Token[] = [];
    while (this.at < this.source.length) {
      const start = this.at;
      if (this.#skip(')')) {
        if (opening === null)
          this.#fail(start, 'this ")" closes nothing. Write \\) for the character itself');
        if (tokens.length === 0) this.#fail(opening, 'this optional part is empty');
        return tokens;
      }
      const token = this.#token(opening !== null);
      const previous = tokens.at(-1);
      if (token.type === 'rest') {
        if (opening !== null || (previous && previous.type !== 'slash' && previous.type !== 'shift')) {
          this.#fail(start, 'a wildcard is a whole segment, outside any optional part');
        }
        return [...tokens, token];
      }
      if (token.type === 'variable' && previous?.type === 'variable' && !previous.kind && !token.kind) {
        this.#fail(start, `nothing tells where $${previous.name} ends. Put text between, as in \${A}_\${B}`);
      }
      if (token.type === 'text' && previous?.type === 'text') previous.text += token.text;
      else tokens.push(token);
    }
    if (opening !== null) this.#fail(opening, 'this "(" is never closed. Write \\( for the character itself');
    return tokens;
  }

  #token(inGroup: boolean): Token {
    const start = this.at;
    if (this.#skip('/')) {
      while (this.#skip('/'));
      if (this.at === start + 1 || this.#shifted) return { type: 'slash' };
      if (inGroup) this.#fail(start, 'the shift point "//" cannot be optional');
      this.#shifted = true;
      return { type: 'shift' };
    }
    if (this.#skip('(')) {
      if (++this.#groups > MAX_GROUPS)
        this.#fail(start, `a pattern has at most ${MAX_GROUPS} optional parts`);
      return { type: 'optional', tokens: this.sequence(start) };
    }
    if (this.#skip('$@')) return { type: 'rest', numbered: true };
    if (this.#skip('$*')) return { type: 'rest', numbered: false };
    if (this.#skip('$')) return this.#variable(start, inGroup);
    if (this.#skip('\\')) {
      return {
        type: 'text',
        text: this.source[this.at++] ?? this.#fail(start, 'nothing follows this backslash'),
      };
    }
    return { type: 'text', text: this.#read(PLAIN)?.[0] ?? '' };
  }

  #variable(start: number, inGroup: boolean): Variable {
    const written = this.#read(NAME);
    const name = written?.[1] ?? written?.[2];
    if (!name) this.#fail(start, 'a name must follow "$". Write \\$ for the character itself');
    if (name === '__proto__') this.#fail(start, 'a variable cannot be named __proto__');
    if (this.#names.includes(name)) this.#fail(start, `$${name} is there twice`);
    this.#names.push(name);

    const markedEarly = this.#skip('!');
    const kindStart = this.at;
    const kind = this.#skip('<') ? this.#untilClosingBracket(kindStart) : null;
    const required = this.#skip('!') || markedEarly || inGroup;
    const { constraint = null, converter = null } = kind === null ? {} : this.#resolve(kind, kindStart);
    // What follows a dot is an ending, so in `$Slug.$Format` the earlier dots belong to the slug.
    const stops = this.source[start - 1] === '.' && kind === null ? '.' : '';
    return { type: 'variable', name, required, constraint, converter, kind, stops };
  }

  #untilClosingBracket(opening: number): string {
    let depth = 0;
    let inClass = false;
    while (this.at < this.source.length) {
      const character = this.source[this.at++];
      if (character === '\\') this.at++;
      else if (inClass) inClass = character !== ']';
      else if (character === '[') inClass = true;
      else if (character === '(') depth++;
      else if (character === ')') depth--;
      else if (character === '>' && depth <= 0) return this.source.slice(opening + 1, this.at - 1);
    }
    return this.#fail(opening, 'this "<" is never closed');
  }

  #resolve(kind: string, at: number): Kind {
    if (/^([a-z_]\w*)?$/i.test(kind)) {
      const known = this.kinds.get(kind);
      if (known) return known;
      const hint = didYouMean(kind, this.kinds.keys()) || ' Add it to the Director\'s "converters".';
      return this.#fail(at, `no converter named "${kind}".${hint}`);
    }
    // The `u` flag gives \p{L} and whole characters, but refuses loose escapes such as `\-` that PHP takes.
    for (const flags of ['u', '']) {
      try {
        return { constraint: wholeText(new RegExp(kind, flags).source, flags), converter: null };
      } catch (error) {
        if (flags === '') this.#fail(at, (error as SyntaxError).message);
      }
    }
    return this.#fail(at, 'this is no regular expression');
  }

  #skip(text: string): boolean {
    const isThere = this.source.startsWith(text, this.at);
    if (isThere) this.at += text.length;
    return isThere;
  }

  #read(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.at;
    const found = expression.exec(this.source);
    if (found) this.at = expression.lastIndex;
    return found;
  }

  #fail(at: number, cause: string): never {
    const sentence = /[.?]$/.test(cause) ? cause : `${cause}.`;
    throw new BatonError(`${sentence}\n  ${this.source}\n  ${' '.repeat(at)}^`, {
      code: 'bad-pattern',
      subject: this.source,
    });
  }
}
