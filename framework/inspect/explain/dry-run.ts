import type { Setup } from '../../director/setup.js';
import type { Action } from '../../handlers/actions/action-table.js';
import { isChosen, nestedOf, nestingOf, type Nested, type Nesting } from '../../handlers/actions/returns.js';
import { CONTEXT, type HandlerContext } from '../../handlers/context.js';
import type { Answer } from '../../handlers/dispatch/answer.js';
import { proceed } from '../../handlers/dispatch/dispatch.js';
import { checkGuard } from '../../handlers/dispatch/guard.js';
import { RequestHandler } from '../../handlers/request-handler.js';
import type { Creator, MaybeAnswer, Runner } from '../../handlers/services.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import { guardText, viaOf } from '../endpoints/declared.js';

/** Ends a dry run where only the app's code could say how it goes on. */
export class CannotKnow extends Error {}

/** Plays the app's part in a dry run, from what its classes declare. */
export class DryRunStubs implements Runner {
  readonly runsHooks = false;
  readonly assumptions = new Set<string>();
  /** At each action that declares several classes, how many. */
  readonly forks: number[] = [];
  /** Whether the last action answered, and if so whether it had declared that. */
  ending: 'response' | 'undeclared' | null = null;
  readonly #roles = new WeakMap<RequestHandler, Nested>();

  constructor(
    private readonly setup: Setup,
    /** The class to take at each fork. Past its end, the first. */
    private readonly choices: readonly number[],
  ) {
    if (setup.options.middleware?.length)
      this.assumptions.add("the Director's middleware lets the request through unchanged");
  }

  async middleware(
    _list: unknown,
    _request: HTTPRequest,
    inner: () => MaybeAnswer,
  ): Promise<HTTPResponse | null> {
    return inner();
  }

  create(source: Creator, request: HTTPRequest): unknown {
    // A redirect, or a handler that a router has already made.
    if (source.class === undefined) return source.create(request);
    if (source.class === null) {
      throw new CannotKnow(
        `${source.name || 'The handler'} is made by a factory, so only running it tells the class. Register it as { class, create }.`,
      );
    }
    return this.#standIn(nestedOf(source.class));
  }

  perform(context: HandlerContext, action: Action): Answer {
    const { handler, actions, request } = context;
    const owner = this.#roles.get(handler) ?? nestedOf(actions.handler);
    const subject = `${actions.handler.name}.${action.name}`;
    if (actions.middleware.length > 0)
      this.assumptions.add(`the middleware of ${actions.handler.name} lets the request through`);
    if (hasOwnInit(handler)) this.assumptions.add(`${actions.handler.name}.init() does not end the request`);
    this.#guard(context, action, subject);

    const nesting = nestingOf(action, owner.declared);
    if (nesting !== null) return proceed(this.#choose(nesting, subject, context), context);
    const { returns } = context;
    if (returns === null && !request.allParsed()) {
      const rest = request.routing.path.textFrom(request.routing.newest?.parsed ?? 0);
      throw new CannotKnow(
        `${subject} would run, but does not declare what it returns. If that is a handler, it goes on; if not, "${rest}" is left over, which is 404.`,
      );
    }
    this.ending = returns === null ? 'undeclared' : 'response';
    return proceed(undefined, context);
  }

  /** A guard whose verdict needs none of the app's code goes through the real check. */
  #guard(context: HandlerContext, { guard, name }: Action, subject: string): void {
    if (guard === true) return;
    const isCertain =
      typeof guard === 'string'
        ? guard.startsWith('->')
          ? !context.actions.hasMethod(guard.slice(2))
          : this.setup.options.permissions === undefined
        : guard === false;
    if (isCertain) return void checkGuard(guard, context);
    context.request.routing.tracer?.record({ type: 'guard', guard, passed: null });
    this.assumptions.add(`the guard of ${subject} (${guardText(guard, name) ?? ''}) passes`);
  }

  /** Where the classes are only guesses, the last choice is one that nobody declared. */
  #choose({ classes, unknown }: Nesting, subject: string, { match }: HandlerContext): RequestHandler {
    const possible = classes.filter((each) => isChosen(each, match));
    const count = possible.length + (unknown === null ? 0 : 1);
    const chosen = possible[count > 1 ? (this.choices[this.forks.push(count) - 1] ?? 0) : 0];
    if (chosen === undefined && unknown !== null) throw new CannotKnow(`${unknown}.`);
    if (chosen === undefined)
      throw new CannotKnow(`${subject} would run, but declares no class for this URL.`);
    if (possible.length > 1) {
      const names = possible.map((each) => each.declared.name).join(', ');
      this.assumptions.add(
        `of the classes that ${subject} declares (${names}), it returns ${chosen.declared.name}`,
      );
    }
    return this.#standIn(chosen);
  }

  /** An instance on which no constructor has run. */
  #standIn(role: Nested): RequestHandler {
    const made = role.class;
    if (made === null) {
      throw new CannotKnow(
        `${role.declared.name} does not say which handler it has. Give it a static requestHandler.`,
      );
    }
    const handler = Object.create(made.prototype as object) as RequestHandler;
    handler[CONTEXT] = null;
    const actions = this.setup.actionsOf(made);
    for (const name of actions.actions.keys()) {
      if (!(name in handler) && actions.hasMethod(name)) Reflect.set(handler, name, () => undefined);
    }
    this.#roles.set(handler, role);
    return handler;
  }

  /** The declared class, such as a form, behind which a stand-in stands. */
  viaOf(handler: RequestHandler): string | undefined {
    const role = this.#roles.get(handler);
    return role && viaOf(role);
  }
}

const hasOwnInit = (handler: RequestHandler): boolean => handler['init'] !== RequestHandler.prototype['init'];
