import { andThen, isThenable } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { discard } from '../../http/content.js';
import { Forward } from '../../http/forward.js';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { Match } from '../../pattern/match.js';
import type { ActionOutcome } from '../../trace/tracer.js';
import { actionNamedBy, type Found } from '../../routing/find.js';
import type { Action } from '../actions/action-table.js';
import { linkByRules } from '../links/action-link.js';
import { hasRequestHandler, isAnswer, nests, responseFor, type Answer } from './answer.js';
import { admitByName } from '../actions/by-name.js';
import { checkGuard } from './guard.js';
import { HandlerContext, attach, type Linker } from '../context.js';
import { refuse } from './refusal.js';
import { wrongResult } from './wrong-result.js';
import { classOf, RequestHandler } from '../request-handler.js';
import type { HandlerServices } from '../services.js';

/** An action that a rule or a forward chose, in place of the handler's `url_handlers`. */
export interface FixedAction {
  action: string;
  /** Whether the router vouches for it, so that `allowed_actions` need not list it. */
  isAllowed?: boolean;
  /** Makes the handler's links. Without one, they are made from the Director's rules. */
  linker: Linker | null;
  /** Whether the URL gave its name, so that its own patterns still have their say. */
  isFromUrl?: boolean;
}

/**
 * Enter a handler, choose its action, perform that, and enter what it returns.
 * Each step calls the next directly, and waits only where the app's code gave a promise.
 */
export function dispatch(
  target: unknown,
  services: HandlerServices,
  request: HTTPRequest,
  fixed: FixedAction | null = null,
  from: HandlerContext | null = null,
): Answer {
  if (!(target instanceof RequestHandler)) {
    return andThen(unwrap(target), (handler) => dispatch(handler, services, request, fixed, from));
  }
  const context = new HandlerContext(target, services, request, services.actionsOf(classOf(target)), from);
  if (context.depth > request.settings.limits.nesting) throw tooDeep(context);
  attach(context);
  request.routing.tracer?.record({ type: 'handler', handler: target });

  const { middleware } = context.actions;
  if (middleware.length === 0) return choose(context, fixed);
  return services.runner
    .middleware(middleware, request, () => choose(context, fixed))
    .then((response) => response ?? refuse(request));
}

function choose(context: HandlerContext, fixed: FixedAction | null): Answer {
  if (fixed !== null) {
    context.linker = fixed.linker ?? linkByRules;
    return admit(context, fixed.action, fixed.isFromUrl ? context.arrival : null, fixed.isAllowed);
  }
  const found = context.actions.patterns.find(context.request);
  return isThenable(found) ? found.then((match) => take(context, match)) : take(context, found);
}

function take(context: HandlerContext, match: Found | null): Answer {
  if (match === null) return refuse(context.request);
  context.request.routing.accept(match);
  context.match = match;
  match.chooser = context;
  return admit(context, actionNamedBy(match), match.route.actionSlot === null ? null : match);
}

/** `naming` is the match that chose the action by its name, if one did. */
function admit(context: HandlerContext, name: string, naming: Match | null, isAllowed = false): Answer {
  const { handler, request } = context;
  const action = isAllowed ? context.actions.findOrAllow(name) : context.actions.find(name);
  if (action === undefined) return turnAway(context, name, 'unlisted');
  if (!context.actions.hasMethod(action.name, handler)) return turnAway(context, name, 'no method');
  if (naming === null || action.byName === 'open') return prepare(context, action, name);
  return andThen(admitByName(action, naming, request), (verdict) =>
    verdict === true
      ? prepare(context, action, name)
      : turnAway(context, name, verdict.length > 0 ? 'method' : 'by name', verdict),
  );
}

function turnAway(
  { request }: HandlerContext,
  name: string,
  outcome: ActionOutcome,
  verbs: readonly string[] = [],
): Answer {
  request.routing.tracer?.record({ type: 'action', name, outcome });
  return refuse(request, verbs);
}

function prepare(context: HandlerContext, action: Action, name: string): Answer {
  const { request } = context;
  if (action.methods?.includes(request.method) === false)
    return turnAway(context, name, 'method', action.methods);
  request.routing.tracer?.record({ type: 'action', name, outcome: 'found' });
  context.action = action;
  if (request.settings.strict && isTooLong(context)) throw leftover(request);
  request.routing.forgetMisses();
  return context.services.runner.perform(context, action);
}

export function perform(context: HandlerContext, action: Action): Answer {
  const started = context.handler['init']();
  return isThenable(started)
    ? Promise.resolve(started).then((result) => guard(context, action, result))
    : guard(context, action, started);
}

const isTooLong = (context: HandlerContext): boolean =>
  !context.request.allParsed() && context.returns === 'response';

function guard(context: HandlerContext, action: Action, fromInit: unknown): Answer {
  const { request } = context;
  if (fromInit !== undefined && isAnswer(fromInit)) return conclude(fromInit, context.services, request);
  if (request.routing.response?.isRedirect) return request.routing.response;
  if (action.guard === true) return run(context, action);
  return andThen(checkGuard(action.guard, context), () => run(context, action));
}

function run(context: HandlerContext, action: Action): Answer {
  const { handler, request } = context;
  if (isTooLong(context)) throw leftover(request);
  request.routing.tracer?.record({ type: 'run' });
  const method = (handler as unknown as Record<string, unknown>)[action.name] as (
    ...values: unknown[]
  ) => unknown;
  const returned =
    action.bind === null
      ? method.call(handler, request)
      : andThen(action.bind(context), (values) => method.apply(handler, values));
  const result = action.contract === null ? returned : action.contract.respond(returned, request);
  return isThenable(result)
    ? Promise.resolve(result).then((value) => proceed(context, value))
    : proceed(context, result);
}

/** Only the result tells whether an action nests, so a URL that is too long is noticed after it ran. */
export function proceed(context: HandlerContext, result: unknown): Answer {
  const { services, request } = context;
  if (request.settings.environment !== 'live') services.warn(wrongResult(context, result));
  if (request.routing.response?.isRedirect !== true && nests(result))
    return dispatch(result, services, request, null, context);
  if (request.allParsed() || result instanceof Forward) return conclude(result, services, request);
  const unsent = responseFor(result, request);
  if (unsent.status >= 400) return unsent;
  discard(unsent.body);
  throw leftover(request);
}

/** Turns a result that does not nest into the response. */
export function conclude(result: unknown, services: HandlerServices, request: HTTPRequest): Answer {
  return result instanceof Forward ? services.follow(result, request) : responseFor(result, request);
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
  request.routing.tracer?.record({
    type: 'leftover',
    remaining: request.routing.path.textFrom(request.routing.newest?.parsed ?? 0),
  });
  return new HTTPError(404);
}

function tooDeep(context: HandlerContext): BatonError {
  const names = context
    .lineage()
    .slice(-6)
    .map(({ handler, action }) => `${handler.constructor.name}${action ? `.${action.name}` : ''}`);
  return new BatonError(
    `more than ${context.depth - 1} nested handlers: … → ${names.join(' → ')}. Does one of them return a handler without consuming a segment?`,
  );
}
