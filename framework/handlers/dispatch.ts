import { andThen, isThenable } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { discard } from '../http/content.js';
import { Forward } from '../http/forward.js';
import { HTTPError } from '../http/http-error.js';
import { through } from '../http/koa-bridge.js';
import type { HTTPRequest } from '../http/request.js';
import type { Match } from '../pattern/match.js';
import type { ActionOutcome } from '../trace/tracer.js';
import { actionNamedBy, type Found } from '../routing/find.js';
import type { Action } from './action-table.js';
import { linkByRules } from './action-link.js';
import { hasRequestHandler, isAnswer, nests, responseFor, type Answer } from './answer.js';
import { admitByName } from './by-name.js';
import { checkGuard } from './guard.js';
import { Place, settle, type Linker } from './place.js';
import { refuse } from './refusal.js';
import { classOf, RequestHandler } from './request-handler.js';
import type { Site } from './site.js';

/** An action that a rule or a forward chose, in place of the handler's `url_handlers`. */
export interface Pinned {
  action: string;
  /** Whether the router vouches for it, so that `allowed_actions` need not list it. */
  isAllowed?: boolean;
  /** Makes the handler's links. Without one, they are made from the Director's rules. */
  linker: Linker | null;
  /** Whether the URL gave its name, so that its own patterns still have their say. */
  isFromUrl?: boolean;
}

/**
 * The walk: enter a handler, choose its action, prepare it, run it, and enter what it returns.
 * Each step calls the next directly, and waits only where the app's code gave a promise.
 */
export function dispatch(
  target: unknown,
  site: Site,
  request: HTTPRequest,
  pinned: Pinned | null = null,
  from: Place | null = null,
): Answer {
  if (!(target instanceof RequestHandler)) {
    return andThen(unwrap(target), (handler) => dispatch(handler, site, request, pinned, from));
  }
  const place = new Place(target, site, request, site.actionsOf(classOf(target)), from);
  if (place.depth > request.settings.limits.nesting) throw tooDeep(place);
  settle(place);
  request.tracer?.record({ type: 'handler', handler: target });

  const { middleware } = place.actions;
  if (middleware.length === 0) return choose(place, pinned);
  return through(middleware, request, () => choose(place, pinned)).then(
    (response) => response ?? refuse(request),
  );
}

function choose(place: Place, pinned: Pinned | null): Answer {
  if (pinned !== null) {
    place.linker = pinned.linker ?? linkByRules;
    return admit(place, pinned.action, pinned.isFromUrl ? place.arrival : null, pinned.isAllowed);
  }
  const found = place.actions.patterns.find(place.request);
  return isThenable(found) ? found.then((match) => take(place, match)) : take(place, found);
}

function take(place: Place, match: Found | null): Answer {
  if (match === null) return refuse(place.request);
  place.request.accept(match);
  place.match = match;
  return admit(place, actionNamedBy(match), match.route.actionSlot === null ? null : match);
}

/** `naming` is the match that chose the action by its name, if one did. */
function admit(place: Place, name: string, naming: Match | null, isAllowed = false): Answer {
  const { handler, request } = place;
  const action = isAllowed ? place.actions.findOrAllow(name) : place.actions.find(name);
  if (action === undefined) return turnAway(place, name, 'unlisted');
  if (typeof memberOf(handler, action) !== 'function') return turnAway(place, name, 'no method');
  if (naming === null || action.byName === 'open') return prepare(place, action, name);
  return andThen(admitByName(action, naming, request), (verdict) =>
    verdict === true
      ? prepare(place, action, name)
      : turnAway(place, name, verdict.length > 0 ? 'method' : 'by name', verdict),
  );
}

function turnAway(
  { request }: Place,
  name: string,
  outcome: ActionOutcome,
  verbs: readonly string[] = [],
): Answer {
  request.tracer?.record({ type: 'action', name, outcome });
  return refuse(request, verbs);
}

function prepare(place: Place, action: Action, name: string): Answer {
  const { handler, request } = place;
  if (action.methods?.includes(request.method) === false)
    return turnAway(place, name, 'method', action.methods);
  request.tracer?.record({ type: 'action', name, outcome: 'found' });
  place.action = action;
  if (request.settings.strict && isTooLong(place)) throw leftover(request);
  request.misses = null;
  if (request.tracer?.rehearsal) return proceed(place, request.tracer.rehearsal.perform(place));
  const started = handler['init']();
  return isThenable(started)
    ? Promise.resolve(started).then((result) => guard(place, action, result))
    : guard(place, action, started);
}

const isTooLong = (place: Place): boolean => !place.request.allParsed() && place.returns === 'response';

const memberOf = (handler: object, { name }: Action): unknown => (handler as Record<string, unknown>)[name];

function guard(place: Place, action: Action, fromInit: unknown): Answer {
  const { request } = place;
  if (fromInit !== undefined && isAnswer(fromInit)) return conclude(fromInit, place.site, request);
  if (request.response?.isRedirect) return request.response;
  if (action.guard === true) return run(place, action);
  return andThen(checkGuard(action.guard, place), () => run(place, action));
}

function run(place: Place, action: Action): Answer {
  const { handler, request } = place;
  if (isTooLong(place)) throw leftover(request);
  request.tracer?.record({ type: 'run' });
  const method = memberOf(handler, action) as (...values: unknown[]) => unknown;
  const returned =
    action.bind === null
      ? method.call(handler, request)
      : andThen(action.bind(place), (values) => method.apply(handler, values));
  const result = action.contract === null ? returned : action.contract.respond(returned, request);
  return isThenable(result)
    ? Promise.resolve(result).then((value) => proceed(place, value))
    : proceed(place, result);
}

/** Only the result tells whether an action nests, so a URL that is too long is noticed after it ran. */
function proceed(place: Place, result: unknown): Answer {
  const { site, request } = place;
  if (request.response?.isRedirect !== true && nests(result))
    return dispatch(result, site, request, null, place);
  if (request.allParsed() || result instanceof Forward) return conclude(result, site, request);
  const unsent = responseFor(result, request);
  if (unsent.status >= 400) return unsent;
  discard(unsent.body);
  throw leftover(request);
}

/** Turns a result that does not nest into the response. */
export function conclude(result: unknown, site: Site, request: HTTPRequest): Answer {
  return result instanceof Forward ? site.follow(result, request) : responseFor(result, request);
}

function unwrap(target: unknown): RequestHandler | Promise<RequestHandler> {
  const check = (handler: unknown): RequestHandler => {
    if (handler instanceof RequestHandler) return handler;
    throw new BatonError(
      `a factory or getRequestHandler() must give a RequestHandler, not ${describe(handler)}.`,
    );
  };
  return hasRequestHandler(target) ? andThen(target.getRequestHandler(), check) : check(target);
}

function leftover(request: HTTPRequest): HTTPError {
  request.tracer?.record({ type: 'leftover', remaining: request.path.textFrom(request.newest?.parsed ?? 0) });
  return new HTTPError(404);
}

function tooDeep(place: Place): BatonError {
  const names = place
    .lineage()
    .slice(-6)
    .map(({ handler, action }) => `${handler.constructor.name}${action ? `.${action.name}` : ''}`);
  return new BatonError(
    `more than ${place.depth - 1} nested handlers: … → ${names.join(' → ')}. Does one of them return a handler without consuming a segment?`,
  );
}
