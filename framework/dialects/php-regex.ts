import type { Expression } from '../pattern/tokens.js';
import { rawurlencode } from './php-url.js';
import { checkLength, mistakeAt } from './tokens.js';

const POSIX: Readonly<Record<string, string>> = {
  alnum: 'a-zA-Z\\d',
  alpha: 'a-zA-Z',
  ascii: '\\0-\\x7f',
  blank: ' \\t',
  cntrl: '\\0-\\x1f\\x7f',
  digit: '\\d',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@[-`{-~',
  space: '\\s',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '\\da-fA-F',
};

const QUANTIFIER = /([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y;
const BACK_REFERENCE = /\\([1-9]\d*)|\\g(?:\{(\d+)\}|(\d+))|\\(?:k[<{']|g\{)(\w+)[>}']|\(\?P=(\w+)\)/y;
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** The ASCII characters that an expression matches. An encoded path holds no others. */
export const asciiIn = (expression: RegExp): string => ASCII.filter((each) => expression.test(each)).join('');

/** An expression for exactly this encoded text, with its escapes in either case. */
export const literalSource = (encoded: string): string =>
  encoded.replace(/%[\dA-F]{2}|\W/g, (each) =>
    each.length === 1 ? escaped(each) : each.replace(/[A-F]/g, (digit) => `[${digit}${digit.toLowerCase()}]`),
  );

export interface PhpRegex extends Expression {
  whole: RegExp;
  /** The names of its named groups. */
  names: readonly string[];
}

/** Translates a PCRE expression without delimiters, and refuses what JavaScript has no way to say. */
export function phpRegex(written: string): PhpRegex {
  checkLength(written);
  const translator = new Translator(written);
  try {
    const source = translator.alternatives(null);
    const [sticky, whole] = [new RegExp(source, 'sy'), new RegExp(`^(?:${source})$`, 's')];
    return {
      type: 'expression',
      sticky,
      whole,
      names: translator.groups.filter((name) => !name.startsWith('$')),
    };
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw mistakeAt(
      written,
      0,
      `this is no regular expression: ${error.message.replace(/.*: /s, '').toLowerCase()}.`,
    );
  }
}

class Translator {
  /** By number. Every group gets a name, since those that stand for possessive parts would shift the numbers. */
  readonly groups: string[] = [];
  #at = 0;
  #helpers = 0;
  #ignoresCase = false;

  constructor(private readonly source: string) {}

  /** Reads up to the end, or to the end of the group that was opened at `opening`. */
  alternatives(opening: number | null): string {
    let result = '';
    while (this.#at < this.source.length) {
      if (this.#read(/\)/y))
        return opening === null ? this.#fail(this.#at - 1, 'this ")" closes nothing.') : result;
      const atom = this.#atom();
      const [, count = '', manner = ''] = this.#read(QUANTIFIER) ?? [];
      result += manner === '+' ? this.#atomic(atom + count) : atom + count + manner;
    }
    return opening === null ? result : this.#fail(opening, 'this "(" is never closed.');
  }

  #atomic(source: string): string {
    const name = `$a${this.#helpers++}`;
    return `(?:(?=(?<${name}>${source}))\\k<${name}>)`;
  }

  #atom(): string {
    const start = this.#at;
    const reference = this.#read(BACK_REFERENCE);
    if (reference) {
      const number = reference[1] ?? reference[2] ?? reference[3];
      const name = number === undefined ? (reference[4] ?? reference[5]) : this.groups[Number(number) - 1];
      if (name === undefined || !this.groups.includes(name))
        this.#fail(start, 'this refers to no earlier group.');
      return `\\k<${name}>`;
    }
    if (this.#read(/\(/y)) return this.#group(start);
    if (this.#read(/\[/y)) return this.#class(start);
    if (this.#read(/\\A/y)) return '^';
    if (this.#read(/\\[zZ]/y)) return '$';
    const quoted = this.#read(/\\Q(.*?)(?:\\E|$)/sy)?.[1];
    if (quoted !== undefined) return Array.from(quoted, (each) => this.#literal(each)).join('');
    const operator = this.#read(/[.^$|*+?]|\\[bB]/y);
    if (operator) return operator[0];
    if (this.source[start] === '\\') return this.#set('', this.#member());
    return this.#literal(this.#read(/./suy)?.[0] ?? '');
  }

  #literal(character: string): string {
    const isSentEncoded = character > '~' || character === ' ';
    if (isSentEncoded) return `(?:${character}|${literalSource(rawurlencode(character))})`;
    if (this.#ignoresCase && /[a-z]/i.test(character)) return this.#set('', character);
    return /\w/.test(character) ? character : escaped(character);
  }

  #group(start: number): string {
    if (this.#read(/\?#[^)]*\)/y)) return '';
    const outer = this.#ignoresCase;
    const [flags, on = '', off = '', ending] = this.#read(/\?([ism]*)(?:-([ism]*))?([:)])/y) ?? [];
    this.#ignoresCase = (outer || on.includes('i')) && !off.includes('i');
    if (ending === ')') return '';
    const kind = flags === undefined ? (this.#read(/\?(?:<?[=!]|>)/y)?.[0] ?? this.#capture(start)) : '?:';
    const inside = this.alternatives(start);
    this.#ignoresCase = outer;
    return kind === '?>' ? this.#atomic(inside) : `(${kind}${inside})`;
  }

  #capture(start: number): string {
    const name = this.#read(/\?(?:P?<|')([a-zA-Z_]\w*)[>']/y)?.[1] ?? `$${this.groups.length}`;
    if (name.startsWith('$') && this.#read(/[?*]/y))
      this.#fail(start, 'JavaScript has no group like this. Of the flags, only i, s and m are known.');
    if (name === '__proto__' || this.groups.includes(name))
      this.#fail(start, `this group needs another name than "${name}".`);
    this.groups.push(name);
    return `?<${name}>`;
  }

  #class(start: number): string {
    const negation = this.#read(/\^/y)?.[0] ?? '';
    let members = this.#read(/\]/y) ? '\\]' : '';
    while (!this.#read(/\]/y)) {
      if (this.#at >= this.source.length) this.#fail(start, 'this "[" is never closed.');
      members += this.#member();
    }
    return this.#set(negation, members);
  }

  #set(negation: string, members: string): string {
    const letters = this.#ignoresCase ? asciiIn(new RegExp(`[${members}]`, 'i')).replace(/[^a-z]/gi, '') : '';
    // The group keeps a "-" at the end of the members from starting a range.
    if (letters === '') return `[${negation}${members}]`;
    return negation ? `(?:(?![${letters}])[^${members}])` : `(?:[${members}]|[${letters}])`;
  }

  /** A character or a set of them, as it is written inside a class. */
  #member(): string {
    const start = this.#at;
    const listed = (expression: RegExp): string => Array.from(asciiIn(expression), escaped).join('');
    const [, negation = '', posix] = this.#read(/\[:(\^?)(\w+):\]/y) ?? [];
    if (posix !== undefined) {
      if (!Object.hasOwn(POSIX, posix)) this.#fail(start, `there is no class "${posix}".`);
      return listed(new RegExp(`[${negation}${POSIX[posix] ?? ''}]`));
    }
    const [, letter, braced, bare] = this.#read(/\\([pP])(?:\{(\w+)\}|(\w))/y) ?? [];
    if (letter !== undefined) return listed(new RegExp(`\\${letter}{${braced ?? bare ?? ''}}`, 'u'));
    const code = this.#read(/\\x(?:\{([\da-fA-F]{1,4})\}|([\da-fA-F]{1,2}))/y);
    if (code) return escaped(String.fromCharCode(parseInt(code[1] ?? code[2] ?? '', 16)));
    if (this.#read(/\\h/y)) return ' \\t';
    const known = this.#read(/\\(?:[dDwWsSnrtfb]|0[0-7]{0,2}|c[A-Za-z]|[^a-zA-Z\d])|[^\\]/sy);
    return known?.[0] ?? this.#fail(start, 'JavaScript has nothing like this escape.');
  }

  #read(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.#at;
    const found = expression.exec(this.source);
    if (found) this.#at = expression.lastIndex;
    return found;
  }

  #fail(at: number, cause: string): never {
    throw mistakeAt(this.source, at, cause);
  }
}
