// Whether an earlier rule, `rival`, takes the requests of `route` in all but their path.
// The other files of this folder compare the paths.
import { hasOwnConverter } from '../../pattern/converters.js';
import type { Token } from '../../pattern/tokens.js';
import type { Route } from '../route.js';

/** Whether the app's code runs before a route takes a request, and may refuse it. */
export const mayDecline = ({ when, variables }: Route): boolean =>
  when.length > 0 || variables.some(hasOwnConverter);

/** Whether a request that meets the conditions, scheme, ending and host of `route` also meets those of `rival`. */
export function asksNoMore(rival: Route, route: Route): boolean {
  return (
    rival.when.every((condition) => route.when.includes(condition)) &&
    coversScheme(rival, route) &&
    (rival.ending === null || rival.ending === route.ending) &&
    (rival.host === null || hostSignature(rival) === hostSignature(route))
  );
}

/** Whether `rival`, which fits the host and path of a link to `route`, takes every request for that link. */
export function alwaysTakesLink(rival: Route, route: Route): boolean {
  const coversVerbs = rival.methods === null || route.methods?.every((verb) => rival.methods?.includes(verb));
  return !mayDecline(rival) && coversVerbs === true && coversScheme(rival, route);
}

/** Whether `rival`, which fits the path of a link to `route`, could take a request for that link. */
export function mayTakeLink(rival: Route, route: Route): boolean {
  const sharesVerb = (route.methods ?? ['GET']).some((verb) => rival.methods?.includes(verb) ?? true);
  const sharesHost = rival.host === null || route.host === null || rival.host.source === route.host.source;
  return rival !== route && sharesVerb && sharesHost && !mayDecline(rival);
}

const coversScheme = (rival: Route, route: Route): boolean =>
  rival.scheme === null || rival.scheme === route.scheme;

/** Empty for a route that answers on every host. */
export const hostSignature = ({ host }: Route): string => (host === null ? '' : signature(host.tokens));

/** The same text for two lists of tokens that differ only in the names of their variables. */
export function signature(tokens: readonly Token[]): string {
  const withoutName = (token: Token): unknown => {
    if (token.type === 'optional') return token.tokens.map(withoutName);
    return token.type === 'variable' ? [token.kind, token.stops, token.extent] : token;
  };
  return JSON.stringify(tokens.map(withoutName));
}
