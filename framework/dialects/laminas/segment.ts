import { BatonError, describe } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { encodeAllBut } from '../../pattern/encode.js';
import { compileText } from '../../pattern/match-text.js';
import { own, type Values } from '../../pattern/match.js';
import type { Token, Variable } from '../../pattern/tokens.js';
import { constrainedBy } from '../constraint.js';
import { asciiIn, phpRegex } from '../php-regex.js';
import { pathText } from '../php-url.js';
import { isAbsent, mapOf, MAX_DEPTH, stringOf } from '../settings.js';
import { checkLength, linkText, mistakeAt, optional, text, variable } from '../tokens.js';
import { readSlots, type Draft, type Piece, type PieceContext } from './piece.js';

/** A path and a host name share one syntax. The separator ends a param's name and, by default, its value. */
const SYNTAX = {
  '/': /:([^:/{[\]]+)(?:\{([^}]+)\})?:?|[^:{[\]]+|./gs,
  '.': /:([^:.{[\]]+)(?:\{([^}]+)\})?:?|[^:{[\]]+|./gs,
};

interface Template {
  source: string;
  tokens: readonly Token[];
  /** The name of each variable's param. */
  slots: ReadonlyMap<string, string>;
  /** What a link has for each text of a path. */
  linkTexts: ReadonlyMap<Token, string>;
}

/** `/:controller[/:action]` */
export function segment(options: Values, defaults: Values, context: PieceContext): Piece {
  const template = parse(options, '/', context);
  const encode = (name: string, value: unknown): string =>
    encodeAllBut("-_.~!$&'()*+,:;=@", pathText(name, value));
  return {
    ...common(template, defaults),
    source: template.source,
    tokens: template.tokens,
    write(draft, hasChild) {
      draft.path += fill(template, draft, { defaults, encode, isForced: hasChild });
    },
  };
}

/** `:subdomain.example.org` */
export function hostname(options: Values, defaults: Values, context: PieceContext): Piece {
  const template = parse(options, '.', context);
  const { source, tokens } = template;
  const encode = (name: string, value: unknown, { constraint }: Variable): string => {
    const labels = pathText(name, value).toLowerCase();
    // With a dot of its own, a value in `example.:tld` would name another site.
    const isFit = /^[\w-]+$/.test(labels) || (/^[\w.-]*$/.test(labels) && constraint?.test(labels) === true);
    if (isFit) return labels;
    throw new BatonError(`"${name}" is part of a host name, so it cannot be ${describe(value)}.`);
  };
  return {
    ...common(template, defaults),
    host: { source, tokens, program: compileText(tokens), hasPort: false },
    write(draft) {
      draft.host = fill(template, draft, { defaults, encode, isForced: false });
      if (!/^[\w-]+(\.[\w-]+)*$/.test(draft.host))
        throw new BatonError(`${describe(draft.host)} is no host name.`);
    },
  };
}

const common = ({ slots }: Template, defaults: Values): Piece => ({
  defaults,
  names: [...slots.values()],
  read: (captured) => readSlots(slots, captured),
});

function parse(options: Values, separator: '/' | '.', context: PieceContext): Template {
  const source = stringOf('"route"', options.route);
  checkLength(source);
  const constraints = mapOf('"constraints"', options.constraints);
  const slots = new Map<string, string>();
  const param = (name: string, delimiters: string | undefined): Variable => {
    const slot = context.slotFor(name);
    slots.set(slot, name);
    const constraint = own(constraints, name);
    if (!isAbsent(constraint)) return variable(slot, constrainedBy(name, constraint, context.warn));
    const stops = delimiters === undefined ? separator : asciiIn(phpRegex(`(?![^${delimiters}]).`).whole);
    return variable(slot, { stops, extent: { type: 'longest', mayBeEmpty: false } });
  };

  const linkTexts = new Map<Token, string>();
  const fixed = (written: string): Token => {
    const token = text(written);
    linkTexts.set(token, linkText(written));
    return token;
  };

  let tokens: Token[] = [];
  const outer: { tokens: Token[]; opening: number }[] = [];
  for (const { 0: written, 1: name, 2: delimiters, index } of source.matchAll(SYNTAX[separator])) {
    const fail = (cause: string): never => {
      throw mistakeAt(source, index, cause);
    };
    if (name !== undefined) tokens.push(param(name, delimiters));
    else if (written === ':') fail('a name must follow ":".');
    else if (written === '{') fail('translated text is not supported. Write a route for each language.');
    else if (written === '[') {
      if (outer.push({ tokens, opening: index }) > MAX_DEPTH)
        fail(`optional parts nest at most ${MAX_DEPTH} deep.`);
      tokens = [];
    } else if (written === ']')
      tokens = [...(outer.pop() ?? fail('this "]" closes nothing.')).tokens, optional(tokens)];
    else if (separator === '/') tokens.push(fixed(written));
    else if (/^[\w.-]+$/.test(written)) tokens.push(text(written.toLowerCase()));
    else fail('a host name has letters, digits, "-" and ".". Write accents as punycode (xn--).');
  }
  if (outer[0]) throw mistakeAt(source, outer[0].opening, 'this "[" is never closed.');

  const names = [...slots.values()];
  for (const name of Object.keys(constraints).filter((each) => !names.includes(each)))
    context.warn(
      `the constraint on "${name}" is ignored, as the route has no such param.${didYouMean(name, names)}`,
    );
  return { source, tokens, slots, linkTexts };
}

interface Filling {
  defaults: Values;
  encode(name: string, value: unknown, variable: Variable): string;
  /** Whether optional parts must be written, because a child follows. */
  isForced: boolean;
}

function fill({ tokens: all, slots, linkTexts }: Template, draft: Draft, filling: Filling): string {
  const { defaults, isForced } = filling;
  const used: string[] = [];
  const write = (tokens: readonly Token[], isOptional: boolean): string => {
    const mayDrop = isOptional && !isForced;
    const usedBefore = used.length;
    // Text alone is always written.
    let isShown = !isOptional || tokens.every(({ type }) => type === 'text');
    let written = '';
    for (const token of tokens) {
      if (token.type === 'text') written += linkTexts.get(token) ?? token.text;
      else if (token.type === 'optional') {
        const inner = write(token.tokens, true);
        isShown ||= inner !== '';
        written += inner;
      } else if (token.type === 'variable') {
        const name = slots.get(token.name) ?? '';
        const value = draft.valueOf(name, defaults);
        if (isAbsent(value) && !mayDrop && !(isOptional && draft.isLenient))
          throw new BatonError(`it needs a value for "${name}".`);
        if (isAbsent(value)) {
          used.length = usedBefore;
          return '';
        }
        isShown ||= !mayDrop || value !== own(defaults, name);
        written += mayDrop && value === '' ? '' : filling.encode(name, value, token);
        used.push(name);
      }
    }
    return isShown ? written : '';
  };
  const written = write(all, false);
  draft.use(used);
  return written;
}
