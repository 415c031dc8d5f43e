import { andThen, firstOf, type MaybePromise } from '../../async/maybe-promise.js';
import type { HTTPRequest } from '../../http/request.js';
import { runConverters, type Found } from '../../routing/find.js';
import type { Route } from '../../routing/route.js';

/**
 * Of the rules that a CORS preflight fitted in all but its verb, the one for the verb that it announces.
 * With `orAny`, a rule for another verb will do. Null for any other request.
 */
export function announcedMatch(
  request: HTTPRequest,
  isOwn: (route: Route) => boolean,
  orAny: boolean,
): MaybePromise<Found | null> {
  const method = request.getHeader('access-control-request-method')?.toUpperCase();
  if (method === undefined) return null;
  const misses = ((request.routing.misses ?? []) as Found[]).filter(({ route }) => isOwn(route));
  const exact = misses.filter(({ route }) => route.methods?.includes(method));
  return firstOf(orAny ? [...new Set([...exact, ...misses])] : exact, (match) =>
    andThen(runConverters(match, request), (outcome) => (outcome === 'matched' ? match : null)),
  );
}
