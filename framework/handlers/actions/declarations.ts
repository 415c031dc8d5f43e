import { BatonError, describe } from '../../errors/baton-error.js';
import type { Middleware } from '../../http/koa-bridge.js';
import type { Route } from '../../routing/route.js';
import { isMap } from '../../routing/rule-options.js';
import type { Action } from './action-table.js';
import type { Contract } from './contract.js';
import { isGuard } from '../dispatch/guard.js';
import type { Guard, HandlerClass, Returns } from '../request-handler.js';

/** What one class declares itself, without what it inherits. */
export interface Declarations {
  owner: HandlerClass;
  patterns: [pattern: string, target: unknown][];
  /** A null guard is a bare name in a list. */
  allowed: [name: string, guard: Guard | null][];
  middleware: Middleware[];
  returns: Map<string, Returns>;
  /** Each is given the routes that name its action. */
  binders: Map<string, (routes: readonly Route[]) => Pick<Action, 'bind' | 'around' | 'inputs'>>;
  contracts: Map<string, Contract>;
}

/** How decorators add to a class's declarations. The key is its prototype, or one of its methods. */
export const declarers = new WeakMap<object, (declarations: Declarations) => void>();

/** The declarations of a class and of its parents, `RequestHandler` first. */
export function declarationsOf(handler: HandlerClass): Declarations[] {
  const parent: unknown = Object.getPrototypeOf(handler);
  const inherited = parent === Function.prototype ? [] : declarationsOf(parent as HandlerClass);
  const own = ownDeclarations(handler);
  const members = Object.values(Object.getOwnPropertyDescriptors(handler.prototype as object));
  const keys = [handler.prototype, ...members.map(({ value }): unknown => value)] as object[];
  for (const declare of new Set(keys.map((key) => declarers.get(key)))) declare?.(own);
  return [...inherited, own];
}

function ownDeclarations(owner: HandlerClass): Declarations {
  const own = (field: string): unknown =>
    Object.hasOwn(owner, field) ? Reflect.get(owner, field) : undefined;
  const refuse = (field: string, wanted: string, value: unknown): never => {
    throw new BatonError(`${owner.name}.${field} must be ${wanted}, not ${describe(value)}.`);
  };
  const mapIn = (field: string): [string, unknown][] => {
    const value = own(field) ?? {};
    return isMap(value) ? Object.entries(value) : refuse(field, 'a map', value);
  };
  for (const [slip, field] of Object.entries({
    allowedActions: 'allowed_actions',
    urlHandlers: 'url_handlers',
  })) {
    if (own(slip) !== undefined)
      throw new BatonError(`${owner.name}.${slip} has no effect. Did you mean "${field}"?`);
  }

  const listed = own('allowed_actions') ?? [];
  if (typeof listed !== 'object') refuse('allowed_actions', 'a list or a map', listed);
  const allowed = [listed].flat().flatMap((item: unknown): Declarations['allowed'] => {
    if (typeof item === 'string') return [[item, null]];
    if (!isMap(item)) return refuse('allowed_actions', 'a list of names', item);
    return Object.entries(item).map(([name, guard]) => [
      name,
      isGuard(guard)
        ? guard
        : refuse(
            `allowed_actions.${name}`,
            "true, false, a permission code, '->method' or a function",
            guard,
          ),
    ]);
  });
  const middleware = [own('middleware') ?? []]
    .flat()
    .map((each: unknown) =>
      typeof each === 'function'
        ? (each as Middleware)
        : refuse('middleware', 'a list of Koa middleware', each),
    );
  const returns = new Map(mapIn('returns') as [string, Returns][]);
  const patterns = mapIn('url_handlers');
  return { owner, patterns, allowed, middleware, returns, binders: new Map(), contracts: new Map() };
}
