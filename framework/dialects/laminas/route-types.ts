import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { instantiate } from '../../errors/instantiate.js';
import { didYouMean } from '../../errors/suggest.js';
import { encodeAsSent } from '../../pattern/encode.js';
import type { Values } from '../../pattern/match.js';
import { readMethods } from '../../pattern/methods.js';
import type { Token } from '../../pattern/tokens.js';
import { decoded } from '../../pattern/whole-path.js';
import { sourceOf } from '../constraint.js';
import { literalSource, phpRegex } from '../php-regex.js';
import { pathText, rawurlencode } from '../php-url.js';
import { isAbsent, mapOf, registered, stringOf, warnOfUnknown } from '../settings.js';
import { anything, checkLength, linkText, text, variable } from '../tokens.js';
import type { CustomRoute, RouteType } from './options.js';
import { readSlots, type Piece, type PieceContext } from './piece.js';
import { hostname, segment } from './segment.js';

type Maker = (options: Values, defaults: Values, context: PieceContext) => Piece;

/** Each type, with the options that it has besides `defaults`. */
const TYPES = new Map<string, readonly [Maker, ...string[]]>([
  ['literal', [literal, 'route']],
  ['segment', [segment, 'route', 'constraints']],
  ['regex', [regex, 'regex', 'spec']],
  ['hostname', [hostname, 'route', 'constraints']],
  ['scheme', [scheme, 'scheme']],
  ['method', [method, 'verb']],
  ['placeholder', [(_, defaults) => ({ defaults })]],
  ['wildcard', [wildcard, 'key_value_delimiter', 'param_delimiter']],
  ['query', [query]],
]);

/** `Zend\Mvc\Router\Http\Segment` and `Segment` are both `segment`. */
export const builtInName = (type: string): string =>
  type.replace(/^\\?(Laminas|Zend)(\\Mvc)?\\Router\\Http\\/i, '').toLowerCase();

export function pieceOf(
  type: string,
  options: Values,
  types: Readonly<Record<string, RouteType>>,
  context: PieceContext,
): Piece {
  const defaults = { ...mapOf('"defaults"', options.defaults) };
  const factory: unknown = registered(types, type);
  if (factory !== undefined) return custom(type, factory, options, defaults, context);
  const [make, ...known] = TYPES.get(builtInName(type)) ?? [];
  if (make === undefined) {
    const hint = didYouMean(type.slice(type.lastIndexOf('\\') + 1), [...TYPES.keys(), ...Object.keys(types)]);
    throw new BatonError(`no route type is named ${describe(type)}.${hint || ' Add it to "types".'}`);
  }
  const misplaced = ['may_terminate', 'child_routes', 'priority'].filter((key) =>
    Object.hasOwn(options, key),
  );
  for (const key of misplaced) context.warn(`"${key}" is ignored inside "options". Put it beside "type".`);
  warnOfUnknown(options, [...known, 'defaults', ...misplaced], context.warn);
  return make(options, defaults, context);
}

function literal(options: Values, defaults: Values): Piece {
  const source = stringOf('"route"', options.route);
  checkLength(source);
  const written = linkText(source);
  return { defaults, source, tokens: [text(source)], write: (draft) => (draft.path += written) };
}

function scheme(options: Values, defaults: Values): Piece {
  const name = stringOf('"scheme"', options.scheme).toLowerCase();
  if (!/^[a-z][a-z\d+.-]*$/.test(name))
    throw new BatonError(`${describe(name)} is no scheme. Write "https" or "http".`);
  return { defaults, scheme: name, write: (draft) => (draft.scheme = name) };
}

function method({ verb }: Values, defaults: Values): Piece {
  return { defaults, methods: readMethods(Array.isArray(verb) ? verb : stringOf('"verb"', verb)) };
}

const expressionOf = (written: unknown): string =>
  written instanceof RegExp ? sourceOf(written) : stringOf('"regex"', written);

/** The fixed text that an expression starts with, by which the table can index it. */
function fixedStart(source: string): string {
  const outside = source.replace(/\\.|\[(?:\\.|[^\]])*\]/gs, '');
  let depth = 0;
  for (const character of outside) {
    depth += character === '(' ? 1 : character === ')' ? -1 : 0;
    if (character === '|' && depth === 0) return '';
  }
  return /\\[Qb]|\(\?(<[=!]|#)|\[\^?\]/.test(source) ? '' : (/^[\w/-]*(?![*+?{])/.exec(source)?.[0] ?? '');
}

function regex(options: Values, defaults: Values, context: PieceContext): Piece {
  const source = expressionOf(options.regex);
  const spec = stringOf('"spec"', options.spec);
  const { names } = phpRegex(source);
  const start = fixedStart(source);
  const groups = new Map(names.map((name) => [name, context.slotFor(name)]));
  const slots = new Map([...groups].map(([name, slot]) => [slot, name]));
  const kind = source.slice(start.length);
  const rest = variable(context.slotFor('*'), { kind, extent: { ...phpRegex(kind), groups } });
  return {
    defaults,
    source,
    tokens: [text(start), rest],
    hidesText: true,
    names,
    read: (captured) => readSlots(slots, captured),
    write(draft) {
      const used: string[] = [];
      draft.path += spec.replace(/%([\w-]+)%|[^%]+/g, (written, name?: string) => {
        if (name === undefined) return written.replace(/[^?#]+/g, encodeAsSent);
        const value = draft.valueOf(name, defaults);
        // In `%C3%BC`, the first escape only looks like a param.
        if (isAbsent(value) && /^[\dA-F]{2}/.test(name) && !names.includes(name)) return written;
        if (isAbsent(value)) throw new BatonError(`it needs a value for "${name}".`);
        used.push(name);
        return rawurlencode(pathText(name, value));
      });
      draft.use(used);
    },
  };
}

/** `/key/value/key/value` */
function wildcard(options: Values, defaults: Values, context: PieceContext): Piece {
  const [inPair = '', between = ''] = ['key_value_delimiter', 'param_delimiter'].map((key) => {
    const delimiter = stringOf(`"${key}"`, options[key] ?? '/');
    if (delimiter === '') throw new BatonError(`"${key}" cannot be empty.`);
    return text(delimiter).text;
  });
  const slot = context.slotFor('*');
  const separator = literalSource(between);
  // The path `/` has no pairs, and any other must not end in a separator.
  const sticky = new RegExp(`(?:${separator}.*(?<!${separator}))?$`, 'y');
  const pairsIn = (sent: string): string[][] => {
    const items = sent.split(between).slice(1);
    if (inPair === between)
      return items.flatMap((key, index) => (index % 2 ? [] : [items.slice(index, index + 2)]));
    return items.map((item) =>
      item.includes(inPair) ? item.split(new RegExp(`${literalSource(inPair)}(.*)`), 2) : [],
    );
  };
  return {
    defaults,
    source: `${between}*`,
    tokens: [variable(slot, { extent: { type: 'expression', sticky, whole: null } })],
    isOpen: true,
    read: (captured) =>
      Object.fromEntries(
        pairsIn(captured.sent(slot) ?? '')
          .map((pair) => pair.map((each) => decoded(each) ?? each))
          .filter((pair) => pair.length === 2 && pair[0] !== '__proto__'),
      ) as Values,
    write(draft) {
      const pairs = Object.entries({ ...defaults, ...draft.rememberedPairs, ...draft.left });
      for (const [key, value] of pairs.filter((pair) => !isAbsent(pair[1])))
        draft.path += between + [key, value].map((each) => rawurlencode(pathText(key, each))).join(inPair);
      draft.use(pairs.map(([key]) => key));
    },
  };
}

/** It matches any query, and writes the params that are left into one. */
function query(_: Values, defaults: Values): Piece {
  return {
    defaults,
    write(draft) {
      draft.query = { ...defaults, ...draft.left };
      draft.use(Object.keys(draft.query));
    },
  };
}

function custom(
  type: string,
  factory: unknown,
  options: Values,
  defaults: Values,
  context: PieceContext,
): Piece {
  const made =
    typeof factory === 'function' ? (instantiate(factory, options) as Partial<CustomRoute> | null) : null;
  if (typeof made?.match !== 'function' || !['function', 'undefined'].includes(typeof made.assemble))
    throw new BatonError(
      `the type "${type}" must be a class, or a function that gives an object, with match(text, request) and assemble(params).`,
    );
  const route = made as CustomRoute;
  const slot = context.slotFor('*');
  const tokensOf = (written: unknown): Token[] => {
    if (written === undefined) return [anything(slot)];
    const kind = expressionOf(written);
    return [variable(slot, { kind, extent: phpRegex(kind) })];
  };
  return {
    defaults,
    ...(route.regex !== null && { source: `<${type}>`, tokens: locating(type, () => tokensOf(route.regex)) }),
    hidesText: true,
    judge: (captured, request) => route.match(captured.sent(slot) ?? '', request),
    write(draft) {
      if (route.regex === null && !route.assemble) return;
      if (!route.assemble) throw new BatonError(`the type "${type}" has no assemble(params).`);
      const used: string[] = [];
      const params = new Proxy<Values>(
        { ...defaults, ...draft.remembered, ...draft.left },
        {
          get(values, name: string) {
            used.push(name);
            return values[name];
          },
        },
      );
      draft.path += encodeAsSent(stringOf(`what "${type}" assembles`, route.assemble(params)));
      draft.use(used);
    },
  };
}
