import { formatValue } from '../pattern/converters.js';
import { own, type Match } from '../pattern/match.js';
import { variablesOf, type Token, type Variable } from '../pattern/tokens.js';
import { decoded } from '../pattern/whole-path.js';
import { EMPTY_PATH, extendPath, type FullPath } from './full-path.js';
import { Route } from './route.js';
import { literal, pathText, tokensText, type Segment } from './segment.js';

/** The variables by which a dialect's URL chooses its class and action. */
export const CHOOSER = /^@?(package|subpackage|controller|action)$/;

const chainOf = (newest: Match | null): Match[] =>
  newest === null ? [] : [...chainOf(newest.previous), newest];

/** The name of the rule, or of a dialect's route, that a chain of matches starts with. */
export function routeNameOf(newest: Match | null): string | null {
  const route = chainOf(newest).find((match) => match.route instanceof Route)?.route as Route | undefined;
  return route?.name ?? null;
}

/** The whole pattern of a chain of matches, as `baton routes` prints it. It holds no text that a client can choose. */
export function routeOf(newest: Match | null): string | null {
  const matches = chainOf(newest);
  if (matches.length === 0) return null;
  let [prefix, path, previous]: [string, FullPath, Route | null] = ['', EMPTY_PATH, null];
  for (const match of matches) {
    const route = match.route instanceof Route ? match.route : null;
    const choices = match.chooser?.choices() ?? {};
    if (route !== null && match.shape.whole) prefix = dialectText(match, route, match !== newest);
    else if (route !== null || (match.shape.steps.length > 0 && match.end > match.start)) {
      const keepsNames = route?.isBuiltIn === true && previous?.isBuiltIn === false;
      path = extendPath(path, { route, shape: match.shape }, choices, keepsNames) ?? path;
    } else if (match.end > match.start || match.chooser !== null)
      path = skipping(path, match, Object.values(choices));
    previous = route;
  }
  const isOpen = path.max === Infinity && path.parsed === Infinity;
  const length = Math.min(path.max, path.parsed);
  const text = prefix + pathText(path.segments.slice(0, length), path.min) + (isOpen ? '/$*' : '');
  return text.replace(/^\(\//, '/(') || '/';
}

/** Segments that code consumed with no pattern are `…`, unless their router names them, as the convention's does. */
function skipping(path: FullPath, match: Match, words: readonly (string | null)[]): FullPath {
  const texts = words.length > 0 ? words.map(String) : ['…'];
  const segments = [
    ...path.segments.slice(0, path.position),
    ...texts.map((text): Segment => [literal(text)]),
  ];
  const min = path.position + Math.max(1, 1 + texts.findLastIndex((text) => text !== 'index'));
  const parsed = words.length > 0 && match.defaults !== null ? Infinity : segments.length;
  return { segments, min, max: Infinity, position: segments.length, parsed };
}

/** A dialect's pattern, with the controller and action that the URL named. Below it, only the parts that were there. */
function dialectText(match: Match, route: Route, isNesting: boolean): string {
  const sent = (name: string): string | null => match.texts[match.shape.names.indexOf(name)] ?? null;
  const fallback = (name: string): string => formatValue(own(route.defaults, name) ?? '').toLowerCase();
  const chosen = (name: string): string => sent(name)?.toLowerCase() ?? fallback(name);
  const isNeeded = ({ name }: Variable): boolean =>
    isNesting ? sent(name) !== null : CHOOSER.test(name) && chosen(name) !== fallback(name);
  const spell = (token: Token): Token[] => {
    if (token.type === 'text') return [{ type: 'text', text: decoded(token.text) ?? token.text }];
    if (token.type === 'variable' && CHOOSER.test(token.name))
      return [{ type: 'text', text: chosen(token.name) }];
    if (token.type !== 'optional') return [token];
    // Horde's slash is optional apart from the variable after it, and is listed with that.
    const inner = token.tokens.find((each) => each.type !== 'text' && each.type !== 'slash');
    if (inner?.type === 'optional')
      return spell({
        ...token,
        tokens: token.tokens.flatMap((each) => (each === inner ? inner.tokens : [each])),
      });
    const [variables, tokens] = [variablesOf(token.tokens), token.tokens.flatMap(spell)];
    if (variables.some(isNeeded)) return tokens;
    if (isNesting || variables.length === 0) return [];
    const isOptional = ({ type }: Token): boolean => type === 'optional';
    return [{ ...token, tokens: tokens.filter((each) => !isOptional(each)) }, ...tokens.filter(isOptional)];
  };
  return `/${tokensText(route.pattern.tokens.flatMap(spell))}`.replace(/^\/+(?=[/(])|\/$/g, '');
}
