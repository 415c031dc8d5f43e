import { andThen, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { discard } from '../../http/content.js';
import { FileResponse } from '../../http/files/send-file.js';
import { Forward } from '../../http/forward.js';
import { HTTPError } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import type { Match } from '../../pattern/match.js';
import type { ActionOutcome } from '../../trace/tracer.js';
import { actionNamedBy, type Found } from '../../routing/find.js';
import type { Action } from '../actions/action-table.js';
import { linkByRules } from '../links/action-link.js';
import { hasRequestHandler, isAnswer, nests, responseFor, type Answer } from './answer.js';
import { admitByName } from '../actions/by-name.js';
import { findChoices } from './choices.js';
import { checkGuard } from './guard.js';
import { HandlerContext, attach, type Linker } from '../context.js';
import { refuse } from './refusal.js';
import { unrenderedJsx, wrongResult } from './wrong-result.js';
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
  if (!(target instanceof RequestHandler)) return dispatchOwner(target, services, request, fixed, from);
  const context = new HandlerContext(target, services, request, services.actionsOf(classOf(target)), from);
  if (context.depth > request.settings.limits.nesting) throw tooDeep(context);
  attach(context);
  request.routing.tracer?.record({ type: 'handler', handler: target });

  const check = request.routing.nestedCheck;
  return check === null || from === null
    ? enter(context, fixed)
    : check(context).then(() => enter(context, fixed));
}

const enter = (context: HandlerContext, fixed: FixedAction | null): Answer =>
  context.actions.middleware.length === 0 ? choose(context, fixed) : chooseInMiddleware(context, fixed);

/** An object that has a handler, such as a form. */
function dispatchOwner(
  owner: unknown,
  ...rest: [HandlerServices, HTTPRequest, FixedAction | null, HandlerContext | null]
): Answer {
  return andThen(hasRequestHandler(owner) ? owner.getRequestHandler() : owner, (handler: unknown) => {
    if (handler instanceof RequestHandler) return dispatch(handler, ...rest);
    throw new BatonError(
      `a factory or getRequestHandler() must give a RequestHandler, not ${describe(handler)}.`,
    );
  });
}

async function chooseInMiddleware(context: HandlerContext, fixed: FixedAction | null): Promise<HTTPResponse> {
  const { services, actions, request } = context;
  return (
    (await services.runner.middleware(actions.middleware, request, () => choose(context, fixed))) ??
    refuse(request)
  );
}

function choose(context: HandlerContext, fixed: FixedAction | null): Answer {
  if (fixed !== null) {
    context.linker = fixed.linker ?? linkByRules;
    return admit(context, fixed.action, fixed.isFromUrl ? context.arrival : null, fixed.isAllowed);
  }
  return andThen(context.actions.patterns.find(context.request), (found) => take(found, context));
}

function take(match: Found | null, context: HandlerContext): Answer {
  if (match === null) return refuse(context.request);
  context.request.routing.accept(match);
  context.match = match;
  match.chooser = { choices: () => findChoices(context) };
  return admit(context, actionNamedBy(match), match.route.actionSlot === null ? null : match);
}

/** `naming` is the match that chose the action by its name, if one did. */
function admit(context: HandlerContext, name: string, naming: Match | null, isAllowed = false): Answer {
  const { handler, request } = context;
  const action = isAllowed ? context.actions.findOrAllow(name) : context.actions.find(name);
  if (action === undefined) return turnAway(context, name, 'unlisted');
  if (!context.actions.hasMethod(action.name, handler)) return turnAway(context, name, 'no method');
  const verdict = naming === null || admitByName(action, naming, request);
  return andThen(verdict, (settled) => prepare(settled, context, action, name));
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

function prepare(verdict: true | string[], context: HandlerContext, action: Action, name: string): Answer {
  const { request } = context;
  if (verdict !== true) return turnAway(context, name, verdict.length > 0 ? 'method' : 'by name', verdict);
  if (action.methods?.includes(request.method) === false)
    return turnAway(context, name, 'method', action.methods);
  request.routing.tracer?.record({ type: 'action', name, outcome: 'found' });
  context.action = action;
  if (request.settings.strict && isTooLong(context)) throw leftover(request);
  request.routing.forgetMisses();
  if (request.settings.strict && request.settings.environment !== 'live') watchParams(context, action);
  return context.services.runner.perform(context, action);
}

function watchParams({ request, actions, services }: HandlerContext, { name, routes }: Action): void {
  const title = `${actions.handler.name}.${name}`;
  request.routing.watchParams({ title, routes, warn: (message) => services.warn(message) });
}

export function perform(context: HandlerContext, action: Action): Answer {
  return andThen(context.handler['init'](), (fromInit) => guard(fromInit, context, action));
}

const isTooLong = (context: HandlerContext): boolean =>
  !context.request.allParsed() && context.returns === 'response';

function guard(fromInit: unknown, context: HandlerContext, action: Action): Answer {
  const { request } = context;
  if (fromInit !== undefined && isAnswer(fromInit)) return conclude(fromInit, context.services, request);
  if (request.routing.response?.isRedirect) return request.routing.response;
  return action.guard === true ? run(context, action) : runGuarded(context, action);
}

const runGuarded = (context: HandlerContext, action: Action): Answer =>
  andThen(checkGuard(action.guard, context), () => run(context, action));

function run(context: HandlerContext, action: Action): Answer {
  const { request } = context;
  if (isTooLong(context)) throw leftover(request);
  request.routing.tracer?.record({ type: 'run' });
  return action.around === null ? call(context, action) : action.around(request, () => call(context, action));
}

function call(context: HandlerContext, action: Action): Answer {
  const { handler, request } = context;
  const method = (handler as unknown as Record<string, Method>)[action.name] as Method;
  const returned =
    action.bind === null ? method.call(handler, request) : callWith(action.bind(context), method, handler);
  const result = action.contract === null ? returned : action.contract.respond(returned, request);
  return andThen(result, (settled) => proceed(settled, context));
}

type Method = (...values: unknown[]) => unknown;

const callWith = (bound: MaybePromise<unknown[]>, method: Method, handler: object): unknown =>
  andThen(bound, (values) => method.apply(handler, values));

/** Only the result tells whether an action nests, so a URL that is too long is noticed after it ran. */
export function proceed(result: unknown, context: HandlerContext): Answer {
  const { services, request } = context;
  if (request.settings.environment !== 'live')
    services.warn(unrenderedJsx(context, result) ?? wrongResult(context, result));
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
  if (result instanceof Forward) return services.follow(result, request);
  return result instanceof FileResponse ? result.load(request) : responseFor(result, request);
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
