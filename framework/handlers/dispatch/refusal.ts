import { andThen, mapAll, type MaybePromise } from '../../async/maybe-promise.js';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { runConverters, type Found } from '../../routing/find.js';

/** The verbs of the rules that matched in all but their verb. Their converters and conditions run only now. */
export function missedMethods(request: HTTPRequest): MaybePromise<string[]> {
  const misses = request.routing.misses as Found[] | null;
  if (misses === null) return [];
  return andThen(
    mapAll(misses, (match) => runConverters(match, request)),
    (outcomes) => {
      const fitting = misses.filter((_, index) => outcomes[index] === 'matched');
      // Of a handler's patterns, one that accounts for the whole URL says more than one that might nest.
      const whole = fitting.filter((match) => match.parsed >= match.path.segments.length);
      const telling =
        whole.length === 0
          ? fitting
          : fitting.filter((match) => whole.includes(match) || match.route.handler !== null);
      return telling.flatMap((match) => match.route.methods ?? []);
    },
  );
}

/** The answer when no action can run: 405, or 204 to OPTIONS, if another verb would have done; otherwise 404. */
export function refuse(request: HTTPRequest, bound: readonly string[] = []): MaybePromise<HTTPResponse> {
  return andThen(missedMethods(request), (missed) => {
    if (missed.length + bound.length === 0) throw new HTTPError(404);
    const allow = [...new Set([...missed, ...bound, 'OPTIONS'])].sort().join(', ');
    if (request.method === 'OPTIONS') return new HTTPResponse(null, 204, { allow });
    throw new HTTPError(405, undefined, { headers: { allow } });
  });
}
