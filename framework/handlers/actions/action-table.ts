import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe, locating } from '../../errors/baton-error.js';
import type { Middleware } from '../../http/koa-bridge.js';
import type { Kinds } from '../../pattern/converters.js';
import { parsePattern } from '../../pattern/parse.js';
import { RouteTable, type RouteTableOptions } from '../../routing/route-table.js';
import { Route } from '../../routing/route.js';
import { isMap } from '../../routing/rule-options.js';
import type { Contract, ShareSchema } from './contract.js';
import { nameAccessOf, type NameAccess } from './by-name.js';
import { declarationsOf, type Declarations } from './declarations.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HandlerContext } from '../context.js';
import type { Answer } from '../dispatch/answer.js';
import type { Guard, HandlerClass, Returns } from '../request-handler.js';
import { Controller } from '../controller.js';

export interface Action {
  /** The name of the method. */
  name: string;
  guard: Guard;
  /** The verbs that it is bound to, where `url_handlers` names it only with verbs. */
  methods: readonly string[] | null;
  /** The patterns that name it. */
  routes: readonly Route[];
  /** What it takes for a URL to reach it by its name, as through the built-in `$Action`. */
  byName: NameAccess;
  returns: Returns | null;
  /** Makes the method's arguments, where it takes others than the request. */
  bind: ((context: HandlerContext) => MaybePromise<unknown[]>) | null;
  /** @internal Runs around the action and all that it nests, where a typed body may have uploads to read and clear. */
  around: ((request: HTTPRequest, run: () => Answer) => Answer) | null;
  /** @internal What its typed parameters read from a request, for OpenAPI. */
  inputs: (share?: ShareSchema) => ActionInput[];
  /** What it declares of its response. An override keeps its parent's unless it has its own. */
  contract: Contract | null;
}

export interface ActionInput {
  in: 'path' | 'query' | 'body';
  /** Null for the whole of the source. */
  name: string | null;
  required: boolean;
  /** JSON Schema 2020-12. Only a body's has references, and only where `share` was given. */
  schema: Record<string, unknown>;
  /** The name of the class, where the value must come from a converter. */
  instanceOf?: string;
}

export interface ActionContext extends Pick<RouteTableOptions, 'ruleOrder' | 'extensions' | 'strict'> {
  kinds: Kinds;
}

/** A class's `url_handlers`, `allowed_actions` and `middleware`, merged down its chain and compiled once. */
export class ActionTable {
  /** Each route's `action` is a name, or `$Name` for the variable that holds it. */
  readonly patterns: RouteTable;
  readonly middleware: readonly Middleware[];
  /** By the name of the method. */
  readonly actions = new Map<string, Action>();
  readonly #byLowerCase = new Map<string, Action>();
  #fields: ReadonlySet<string> | undefined;
  readonly #returns: ReadonlyMap<string, Returns>;

  constructor(
    readonly handler: HandlerClass,
    context: ActionContext,
  ) {
    const chain = declarationsOf(handler);
    const methods = methodNames(chain);
    this.#returns = new Map(chain.flatMap(({ returns }) => [...returns]));
    this.actions.set('index', plainAction('index', true));
    for (const each of chain)
      locating(`${each.owner.name}.allowed_actions`, () => this.#allow(each, methods));
    for (const action of this.actions.values()) this.#byLowerCase.set(action.name.toLowerCase(), action);

    // A subclass's patterns come before its parent's, whatever their specificity.
    const routes = chain.flatMap((each, depth) => routesOf(each, depth, context.kinds));
    // Parents come first, so each pattern is left with the depth of the last class that has it.
    const deepest = new Map(routes.map(({ pattern, priority }) => [pattern.source, priority]));
    const isOverridden = ({ pattern, priority }: Route): boolean => deepest.get(pattern.source) !== priority;
    this.patterns = new RouteTable([], context).load(routes.filter((route) => !isOverridden(route)));
    this.middleware = chain.flatMap((each) => each.middleware);

    const byAction = new Map(Array.from(this.actions.values(), (action) => [action, [] as Route[]]));
    for (const route of routes) {
      const action = this.find(route.action ?? '');
      if (action) byAction.get(action)?.push(route);
    }
    for (const [action, naming] of byAction) {
      // An overridden pattern still binds the action that it named, unless the subclass names that action anew.
      const current = naming.filter((route) => !isOverridden(route));
      const binding = current.length > 0 ? current : naming;
      if (binding.length > 0 && binding.every((route) => route.methods !== null)) {
        action.methods = [...new Set(binding.flatMap((route) => route.methods ?? []))];
      }
      for (const { owner, returns } of chain) {
        const isRedefined = Object.hasOwn(owner.prototype as object, action.name);
        action.returns = returns.get(action.name) ?? (isRedefined ? null : action.returns);
      }
      for (const { contracts } of chain) action.contract = contracts.get(action.name) ?? action.contract;
      action.routes = binding;
      if (this.patterns.strict && action.methods !== null) action.returns ??= 'response';
      action.byName = nameAccessOf(action, this.patterns.strict);
      const binder = chain.findLast(({ binders }) => binders.has(action.name))?.binders.get(action.name);
      Object.assign(action, binder?.(binding));
    }
  }

  /** The listed action that a name from a URL means. Case is ignored, and `my-action` finds `my_action` or `myAction`. */
  find(name: string): Action | undefined {
    return this.actions.get(name) ?? findBySpelling(this.#byLowerCase, name);
  }

  /** The same, for a router that is choosing among classes. Every class lists `index`, whether or not it has one. */
  offered(name: string): Action | undefined {
    const action = this.find(name);
    return action?.name !== 'index' || this.hasMethod('index') ? action : undefined;
  }

  /** Whether a handler has a method. With none at hand, one that is a field is looked for in the class's text. */
  hasMethod(name: string, instance?: object): boolean {
    const holder = (instance ?? this.handler.prototype) as Record<string, unknown>;
    if (typeof holder[name] === 'function') return true;
    return instance === undefined && (this.#fields ??= fieldsOf(this.handler)).has(name);
  }

  /** What an action gives where `rule` chose it. Under `strict`, a verb there counts as one in `url_handlers` does. */
  returnsOf(action: Action, rule: unknown): Returns | null {
    if (action.returns !== null || !this.patterns.strict) return action.returns;
    return rule instanceof Route && rule.action !== null && rule.methods !== null ? 'response' : null;
  }

  /** The action of a method that a router was told to run. It keeps its guard if it is listed, and need not be. */
  findOrAllow(name: string): Action {
    return this.actions.get(name) ?? { ...plainAction(name, true), returns: this.#returns.get(name) ?? null };
  }

  #allow({ allowed }: Declarations, methods: ReadonlyMap<string, Method>): void {
    for (const [written, guard] of allowed) {
      const method = methods.get(written) ?? findBySpelling(methods, written);
      const name = method?.name ?? written;
      if (method?.isInternal)
        throw new BatonError(`"${written}" belongs to Baton or to every object, so it cannot be an action.`);
      const inherited = this.actions.get(name)?.guard;
      // A bare name in a list says nothing of guards, so it cannot lift the parent's.
      this.actions.set(name, plainAction(name, guard ?? inherited ?? true));
    }
  }
}

function plainAction(name: string, guard: Guard): Action {
  return {
    name,
    guard,
    methods: null,
    routes: [],
    byName: 'open',
    returns: null,
    bind: null,
    around: null,
    inputs: () => [],
    contract: null,
  };
}

function findBySpelling<T>(byLowerCase: ReadonlyMap<string, T>, name: string): T | undefined {
  const lower = name.toLowerCase();
  if (!lower.includes('-')) return byLowerCase.get(lower);
  return (
    byLowerCase.get(lower) ??
    byLowerCase.get(lower.replaceAll('-', '_')) ??
    byLowerCase.get(lower.replace(/(?<=[^-])-(?=[^-])/g, ''))
  );
}

interface Method {
  name: string;
  isInternal: boolean;
}

/** The members of a class's instances, by their names and by their names in lower case. */
function methodNames(chain: readonly Declarations[]): Map<string, Method> {
  const prototypes = [Object.prototype, ...chain.map(({ owner }) => owner.prototype as object)];
  const methods = new Map<string, Method>();
  prototypes.forEach((prototype, depth) => {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      // The first two prototypes are Object's and RequestHandler's.
      const isInternal = depth < 2 || name === 'constructor' || name === 'init';
      if (!isInternal && typeof value !== 'function') continue;
      methods.set(name, { name, isInternal });
      const lower = name.toLowerCase();
      if (methods.get(lower)?.name !== lower) methods.set(lower, { name, isInternal });
    }
  });
  return methods;
}

/** `name = …`, `this.name = …`, and `define(this, "name", …)` as compilers write it. */
const FIELD = /(?:(?:[{};]|^)\s*|this\.)([\w$]+)\s*=(?![=>])|\(this, ?["']([\w$]+)["'],/gm;

function fieldsOf(handler: HandlerClass): Set<string> {
  const texts = declarationsOf(handler).map(({ owner }) => Function.prototype.toString.call(owner));
  return new Set(Array.from(texts.slice(1).join(';').matchAll(FIELD), (found) => found[1] ?? found[2] ?? ''));
}

function routesOf({ owner, patterns }: Declarations, depth: number, kinds: Kinds): Route[] {
  const source = `${owner.name}.url_handlers`;
  const isBuiltIn = depth === 0 || owner === Controller;
  return patterns.map(([written, target]) =>
    locating(source, () => {
      if (typeof target !== 'string' || target === '') {
        throw new BatonError(
          `'${written}' must lead to the name of an action, not to ${describe(target)}.${isMap(target) ? ' Options belong in a rule.' : ''}`,
        );
      }
      const action = target === 'handleAction' ? '$Action' : target;
      return new Route({ pattern: parsePattern(written, kinds), source, priority: depth, action, isBuiltIn });
    }),
  );
}
