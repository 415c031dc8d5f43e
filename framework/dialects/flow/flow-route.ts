import { BatonError, describe } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { own, type Values } from '../../pattern/match.js';
import { readMethods } from '../../pattern/methods.js';
import type { Text, Token, Variable } from '../../pattern/tokens.js';
import { WholePath, type Captured } from '../../pattern/whole-path.js';
import { Route } from '../../routing/route.js';
import { literalSource } from '../php-regex.js';
import { flagOf, isAbsent, mapOf, stringOf, warnOfUnknown, type Warn } from '../settings.js';
import { isCatchAll, optional, text, variable } from '../tokens.js';
import type { Written } from './configuration.js';
import { mapDeep, valueAt, withValueAt } from './nested-values.js';
import type { PartConverters } from './part-converters.js';
import { patternOf } from './sub-routes.js';
import { parseUriPattern, type UriPart } from './uri-pattern.js';

export interface DynamicPart extends Variable {
  /** The name, split at its dots. */
  path: readonly string[];
  isLowerCase: boolean;
  fallback: unknown;
  /** A part handler is asked about the empty text too, which is how a CMS finds its home page. */
  mayBeEmpty: boolean;
}

/** A route as the table matches it, with what it takes to write its URL. */
export interface Translated {
  route: Route;
  sections: readonly { isOptional: boolean; parts: readonly (Text | DynamicPart)[] }[];
  parts: readonly DynamicPart[];
  /** The defaults that the pattern has no place for. */
  fixed: Readonly<Values>;
  isLowerCase: boolean;
  appendsExceeding: boolean;
}

const ROUTE_KEYS = [
  'name',
  'uriPattern',
  'defaults',
  'routeParts',
  'toLowerCase',
  'appendExceedingArguments',
  'httpMethods',
  'subRoutes',
  'cache',
];
const PART_KEYS = ['handler', 'options', 'objectType', 'uriPattern', 'toLowerCase'];

/** The params that choose a controller. */
export const CONTROLLER_KEYS = ['@package', '@subpackage', '@controller'];
const PREDEFINED = [...CONTROLLER_KEYS, '@action', '@format'];

export function translate({ data, source }: Written, converters: PartConverters, warn: Warn): Translated {
  warnOfUnknown(data, ROUTE_KEYS, warn);
  const pattern = patternOf(data);
  const defaults = mapOf('"defaults"', data.defaults);
  const routeParts = mapOf('"routeParts"', data.routeParts);
  const isLowerCase = flagOf('"toLowerCase"', data.toLowerCase) ?? true;
  const written = parseUriPattern(pattern, warn);
  const pieces = written.flatMap((section) => section.pieces);
  const parts: DynamicPart[] = [];

  const dynamicPart = (piece: UriPart, isOptional: boolean): DynamicPart => {
    const name = piece.text;
    const path = name.split('.');
    const settings = mapOf(`the route part "${name}"`, own(routeParts, name));
    warnOfUnknown(settings, PART_KEYS, warn);
    const fallback = valueAt(defaults, path) ?? null;
    if (isOptional && fallback === null)
      throw new BatonError(`{${name}} is optional, so it needs a default.`);
    if (path.includes('__proto__')) throw new BatonError(`a dynamic part cannot be named ${describe(name)}.`);
    if (parts.some((part) => part.name === name)) throw new BatonError(`{${name}} is there twice.`);
    const converter = converters.of(name, settings);
    const segments = converter?.segments ?? 1;
    // The first part of an optional section decides whether the section is there, so it must be something.
    const decides = isOptional && written.some((section) => section.pieces[0] === piece);
    const mayBeEmpty = !isAbsent(settings.handler) && !decides;
    const sticky = upTo(pieces[pieces.indexOf(piece) + 1], segments, mayBeEmpty);
    const stops = segments === 1 ? '/' : '';
    const part = {
      ...variable(name, { converter, stops, extent: { type: 'expression', sticky, whole: null } }),
      path,
      fallback,
      mayBeEmpty,
      isLowerCase:
        PREDEFINED.includes(name) ||
        (flagOf('"toLowerCase"', settings.toLowerCase) ?? (isLowerCase && !converter)),
    };
    parts.push(part);
    return part;
  };
  const sections = written.map(({ isOptional, pieces: own }) => ({
    isOptional,
    parts: own.map((piece) => (piece.isDynamic ? dynamicPart(piece, isOptional) : text(piece.text))),
  }));
  warnOfSlips(pattern, [...Object.keys(defaults), ...parts.map(({ name }) => name)], warn);

  const tokens = sections.flatMap(({ isOptional, parts: own }): Token[] =>
    isOptional ? [{ ...optional(own), isCommitted: true }] : own,
  );
  const gather = (captured: Captured): Values =>
    parts.reduce(
      (params, { name, path }) => {
        const value = captured.value(name);
        return value === undefined ? params : withValueAt(params, path, value);
      },
      mapDeep(defaults) as Values,
    );
  const { httpMethods, name } = data;
  const hasMethods = !isAbsent(httpMethods) && !(Array.isArray(httpMethods) && httpMethods.length === 0);
  const route = new Route({
    pattern: { source: pattern, methods: hasMethods ? readMethods(httpMethods) : null, tokens },
    whole: new WholePath({ stages: [tokens], ignores: 'outer', gather }),
    source,
    name: isAbsent(name) ? null : stringOf('"name"', name).normalize(),
    defaults,
    fallback: isCatchAll(tokens, CONTROLLER_KEYS),
  });
  const fixed = parts.reduce((others, { path }) => withValueAt(others, path, undefined), defaults);
  const appendsExceeding = flagOf('"appendExceedingArguments"', data.appendExceedingArguments) ?? false;
  return { route, sections, parts, fixed, isLowerCase, appendsExceeding };
}

/** A value ends where the next static text first occurs, or with the path, and spans a known number of segments. */
function upTo(next: UriPart | undefined, segments: number, mayBeEmpty: boolean): RegExp {
  const ending = next ? literalSource(text(next.text).text) : '$';
  const last = `(?:(?!${ending})(?:%..|${segments === Infinity ? '[^%]' : '[^%/]'}))+(?=${ending}|$)`;
  const value = segments === Infinity ? `(?!/)${last}` : `(?:[^/]+/){${segments - 1}}${last}`;
  return new RegExp(mayBeEmpty ? `${value}|(?=${ending}|$)` : value, 'y');
}

function warnOfSlips(pattern: string, names: readonly string[], warn: Warn): void {
  const [placeholder] = /<[^<>]+>/.exec(pattern) ?? [];
  if (placeholder !== undefined)
    warn(`no subroutes or variable fill in ${placeholder}, so it is plain text.`);
  for (const name of names.filter((each) => each.startsWith('@') && !PREDEFINED.includes(each))) {
    const hint = didYouMean(name, PREDEFINED);
    if (hint !== '') warn(`"${name}" is a param like any other.${hint}`);
  }
}
