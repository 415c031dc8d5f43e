import type { Token } from '../../pattern/tokens.js';
import type { Route } from '../../routing/route.js';

/** Why no request fits a route, whatever the other routes are. Null if one may. */
export function flawOf({ pattern, isExternal }: Route): string | null {
  if (isExternal) return 'it asks for other verbs or another scheme than its parent.';
  const tokens = pattern.tokens.filter((token) => token.type !== 'text' || token.text !== '');
  if (!mayStartWithSlash(tokens)) return 'its path does not start with "/", as that of every request does.';
  const count = tokens.findIndex(({ type }) => type !== 'text');
  if (fixedText(tokens.slice(0, count < 0 ? undefined : count)).startsWith('//'))
    return 'its path starts with "//", which no link can. Below a parent "/", a child needs no slash.';
  if (/%23|%3F/.test(fixedText(tokens)) && !/%23|%3F/i.test(pattern.source))
    return 'a "#" or "?" is never part of a path. It still makes links.';
  return null;
}

const fixedText = (tokens: readonly Token[]): string =>
  tokens.map((token) => (token.type === 'text' ? token.text : ' ')).join('');

function mayStartWithSlash([first, ...rest]: readonly Token[]): boolean {
  if (first?.type === 'text') return first.text.startsWith('/');
  if (first?.type === 'optional')
    return mayStartWithSlash([...first.tokens, ...rest]) || mayStartWithSlash(rest);
  if (first?.type !== 'variable') return false;
  const mayBeEmpty = first.extent?.type === 'longest' && first.extent.mayBeEmpty;
  return !first.stops.includes('/') || (mayBeEmpty && mayStartWithSlash(rest));
}
