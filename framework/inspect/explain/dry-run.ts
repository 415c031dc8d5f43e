import type { RouterResult } from '../../director/routers/router-result.js';
import type { Action } from '../../handlers/actions/action-table.js';
import { checkGuard } from '../../handlers/dispatch/guard.js';
import { CONTEXT, type HandlerContext } from '../../handlers/context.js';
import { RequestHandler } from '../../handlers/request-handler.js';
import type { HTTPRequest } from '../../http/request.js';
import type { Rehearsal } from '../../trace/tracer.js';
import {
  guardText,
  hasMethod,
  isOpenEnded,
  nestedOf,
  returnsOf,
  viaOf,
  type Nested,
} from '../endpoints/declared.js';
import type { App } from '../endpoints/mounts.js';

/** Ends a rehearsal where only the app's code could say how it goes on. */
export class CannotKnow extends Error {}

/** Plays the app's part in a rehearsal, from what its classes declare. */
export class DryRunStubs implements Rehearsal {
  readonly assumptions = new Set<string>();
  /** At each action that declares several classes, how many. */
  readonly forks: number[] = [];
  /** Whether the last action ended the walk, and if so whether it had declared that. */
  ending: 'response' | 'undeclared' | null = null;
  readonly #roles = new WeakMap<RequestHandler, Nested>();

  constructor(
    private readonly app: App,
    private readonly request: HTTPRequest,
    /** The class to take at each fork. Past its end, the first. */
    private readonly choices: readonly number[],
  ) {
    if (app.options.middleware?.length)
      this.assumptions.add("the Director's middleware lets the request through unchanged");
  }

  make(source: RouterResult['source']): unknown {
    // A redirect, or a handler that a router has already made.
    if (source.class === undefined) return source.create(this.request);
    if (source.class === null) {
      throw new CannotKnow(
        `${source.name || 'The handler'} is made by a factory, so only running it tells the class. Register it as { class, create }.`,
      );
    }
    return this.#standIn(nestedOf(source.class));
  }

  perform(context: HandlerContext): unknown {
    const { handler, actions, request } = context;
    const action = context.action as Action;
    const owner = this.#roles.get(handler) ?? nestedOf(actions.handler);
    const subject = `${actions.handler.name}.${action.name}`;
    if (actions.middleware.length > 0)
      this.assumptions.add(`the middleware of ${actions.handler.name} lets the request through`);
    if (hasOwnInit(handler)) this.assumptions.add(`${actions.handler.name}.init() does not end the request`);
    this.#guard(context, action, subject);

    const returns = returnsOf(owner, { ...action, returns: context.returns });
    if (returns === null && !request.allParsed()) {
      const rest = request.path.textFrom(request.newest?.parsed ?? 0);
      throw new CannotKnow(
        `${subject} would run, but does not declare what it returns. If that is a handler, it goes on; if not, "${rest}" is left over, which is 404.`,
      );
    }
    if (Array.isArray(returns))
      return this.#choose(returns, subject, isOpenEnded(owner, action) ? owner : null);
    this.ending = returns ?? 'undeclared';
    return undefined;
  }

  /** A guard whose verdict needs none of the app's code goes through the real check. */
  #guard(context: HandlerContext, { guard, name }: Action, subject: string): void {
    if (guard === true) return;
    const isCertain =
      typeof guard === 'string'
        ? guard.startsWith('->')
          ? !hasMethod(context.actions.handler, guard.slice(2))
          : this.app.options.permissions === undefined
        : guard === false;
    if (isCertain) return void checkGuard(guard, context);
    this.request.tracer?.record({ type: 'guard', guard, passed: null });
    this.assumptions.add(`the guard of ${subject} (${guardText(guard, name) ?? ''}) passes`);
  }

  /** `openForm` may have fields of any class, so its last choice is one that nobody declared. */
  #choose(declared: readonly Nested[], subject: string, openForm: Nested | null): RequestHandler | undefined {
    const fieldName = this.request.param('FieldName');
    const possible = declared.filter((each) => each.fieldName === null || each.fieldName === fieldName);
    const count = possible.length + (openForm ? 1 : 0);
    const chosen = possible[count > 1 ? (this.choices[this.forks.push(count) - 1] ?? 0) : 0];
    if (chosen === undefined && openForm) {
      throw new CannotKnow(
        `${openForm.declared.name} does not list its fields, and no built-in field takes this URL. Give a subclass of Form "static fields".`,
      );
    }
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
    for (const name of this.app.actionsOf(made).actions.keys()) {
      if (!(name in handler) && hasMethod(made, name)) Reflect.set(handler, name, () => undefined);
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
