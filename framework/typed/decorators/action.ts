import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { HTTPRequest } from '../../http/request.js';
import { builtInKinds, textOf, type Kind } from '../../pattern/converters.js';
import { parsePattern } from '../../pattern/parse.js';
import { variablesOf, type Variable } from '../../pattern/tokens.js';
import { declarers } from '../../handlers/actions/declarations.js';
import { isGuard } from '../../handlers/dispatch/guard.js';
import type { Guard, Returns } from '../../handlers/request-handler.js';
import { untyped } from '../binding/arguments.js';
import { checkOptions, methodAt, misplaced, type DecoratedMethod } from './method.js';
import { declare, methodRecords, standardRecords } from './declare.js';
import type { ActionRecord } from './records.js';

export interface ActionOptions {
  /** As in `allowed_actions`. Without one, the action keeps its parent's guard, or is open to all. */
  guard?: Guard;
  /** As in `returns`. */
  returns?: Returns;
}

/** Works with `experimentalDecorators`, and as a standard decorator. */
export interface ActionDecorator {
  (prototype: object, name: string, descriptor: PropertyDescriptor): void;
  (method: (...values: never[]) => unknown, context: ClassMethodDecoratorContext): void;
}

/**
 * Lists a method as an action, as `allowed_actions` does, and leads a pattern to it, as `url_handlers` does.
 *
 * @example
 * class Items extends RequestHandler {
 *   @Action('PUT $ID<int>!', { guard: 'ADMIN', returns: 'response' })
 *   replace(@Param('ID') id: number, @Body(Item) item: Item) {
 *     return items.replace(id, item);
 *   }
 * }
 */
export function Action(pattern: string, options?: ActionOptions): ActionDecorator;
export function Action(options?: ActionOptions): ActionDecorator;
export function Action(...given: unknown[]): ActionDecorator {
  const pattern = typeof given[0] === 'string' ? (given.shift() as string) : null;
  if (given.length > 1)
    throw new BatonError("write @Action(), @Action('pattern') or @Action('pattern', options).");

  const recordFor = (title: string): ActionRecord =>
    locating(`${title}, @Action`, () => {
      const { guard, returns } = checkOptions(given[0] ?? {}, ['guard', 'returns']);
      if (guard !== undefined && !isGuard(guard))
        throw new BatonError(
          `a guard is true, false, a permission code, '->method' or a function, not ${describe(guard)}.`,
        );
      return { pattern, guard, returns: returns as Returns | undefined };
    });

  return (target: object, key: string | DecoratorContext): void => {
    if (typeof key === 'object') {
      decorateStandard(target, key, recordFor(String(key.name)));
      return;
    }
    const method = methodAt(target, key, '@Action');
    // Decorators are applied from the bottom up, and declared order breaks ties between patterns.
    method.record.actions.unshift(recordFor(method.title));
    if (method.record.parameters.length > 0 || !inheritsParameters(target, key)) checkUndecorated(method);
    checkParams(method, pattern);
  };
}

function decorateStandard(method: object, context: DecoratorContext, record: ActionRecord): void {
  const { name } = context;
  if (context.kind !== 'method' || context.static || context.private || typeof name !== 'string')
    throw misplaced(String(name), '@Action');
  standardRecords.set(method, [record, ...(standardRecords.get(method) ?? [])]);
  declarers.set(method, declare);
  // A decorator that replaces the method hides its record, and its guard with it.
  context.addInitializer(function () {
    let holder = this as object | null;
    while (holder && Object.getOwnPropertyDescriptor(holder, name)?.value !== method)
      holder = Object.getPrototypeOf(holder) as object | null;
    if (holder === null)
      throw new BatonError(`${name}: put @Action above the decorator that replaces the method.`);
  });
}

function inheritsParameters(prototype: object, name: string): boolean {
  const parent = Object.getPrototypeOf(prototype) as object | null;
  if (parent === null) return false;
  return Boolean(methodRecords.get(parent)?.get(name)?.parameters.length) || inheritsParameters(parent, name);
}

/** A parameter with no decorator gets the request, so one that wants something else has lost its decorator. */
function checkUndecorated({ record: { parameters, defaults }, types, title }: DecoratedMethod): void {
  const bare = [...defaults.keys()].filter((index) => !parameters[index] && !defaults[index]);
  const wrong =
    bare.find((index) => ![undefined, Object, Function, HTTPRequest].includes(types?.[index] as never)) ??
    bare[1];
  if (wrong !== undefined) {
    throw new BatonError(
      `${title}: parameter ${wrong + 1} needs @Param, @Query or @Body. Only the request goes without.`,
    );
  }
}

/** The Director's converters are not known yet, so any name stands for one. */
class AnyKinds extends Map<string, Kind> {
  override get(name: string): Kind {
    return builtInKinds.get(name) ?? { constraint: null, converter: { parse: String, format: textOf } };
  }
}

function checkParams({ record: { parameters }, title }: DecoratedMethod, pattern: string | null): void {
  const variables: Variable[] =
    pattern === null ? [] : locating(title, () => variablesOf(parsePattern(pattern, new AnyKinds()).tokens));
  const params = parameters.flatMap((each) => (each?.source === 'path' ? [each] : []));
  const unread = variables.filter(({ name }) => !params.some((param) => param.name === name));
  for (const param of params) {
    const own = variables.find(({ name }) => name === param.name);
    const meant = unread.find(({ name }) => name.toLowerCase() === param.name?.toLowerCase());
    locating(param.where, () => {
      if (!own && meant)
        throw new BatonError(`the pattern has no such variable. Did you mean "${meant.name}"?`);
      if (param.type === undefined && !own?.converter) throw untyped(param);
    });
  }
}
