import { BatonError, describe, locating } from '../../errors/baton-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { HTTPRequest } from '../../http/request.js';
import { builtInKinds, formatValue, type Kind } from '../../pattern/converters.js';
import { parsePattern } from '../../pattern/parse.js';
import { variablesOf, type Variable } from '../../pattern/tokens.js';
import { declarers } from '../../handlers/actions/declarations.js';
import { isGuard } from '../../handlers/dispatch/guard.js';
import type { Guard, Returns } from '../../handlers/request-handler.js';
import { untyped } from '../binding/arguments.js';
import { definedOptions, methodAt, misplaced, type DecoratedMethod } from './method.js';
import { declare, methodRecords, standardRecords } from './declare.js';
import { isInputDecorator } from './parameters.js';
import type { ActionRecord } from './records.js';
import { checkContract, CONTRACT_OPTIONS, type ContractOptions } from '../response/contract.js';
import type { Answering, ResponseType } from '../response/types.js';

export interface ActionOptions<Type extends ResponseType = ResponseType> extends ContractOptions<Type> {
  /** As in `allowed_actions`. Without one, the action keeps its parent's guard, or is open to all. */
  guard?: Guard;
  /** As in `returns`. An action with a `response` or a `status` needs none. */
  returns?: Returns;
}

/** Works with `experimentalDecorators`, and as a standard decorator. */
export interface ActionDecorator<Method = (...values: never[]) => unknown> {
  (prototype: object, name: string, descriptor: { value?: Method }): void;
  (method: Method, context: ClassMethodDecoratorContext): void;
}

/**
 * Lists a method as an action, as `allowed_actions` does, and leads a pattern to it, as `url_handlers` does.
 *
 * @example
 * class Items extends RequestHandler {
 *   @Action('PUT $ID<int>!', { guard: 'ADMIN', response: Item })
 *   replace(@Param('ID') id: number, @Body(Item) item: Item) {
 *     return items.replace(id, item);
 *   }
 * }
 */
export function Action<const Type extends ResponseType = ObjectConstructor>(
  pattern: string,
  options?: ActionOptions<Type>,
): ActionDecorator<Answering<Type>>;
export function Action<const Type extends ResponseType = ObjectConstructor>(
  options?: ActionOptions<Type>,
): ActionDecorator<Answering<Type>>;
export function Action(...given: unknown[]): ActionDecorator {
  const pattern = typeof given[0] === 'string' ? (given.shift() as string) : null;
  if (given.length > 1)
    throw new BatonError("write @Action(), @Action('pattern') or @Action('pattern', options).");

  return (target: object, key: string | DecoratorContext): void => {
    const recordFor = (title: string): ActionRecord =>
      locating(`${title}, @Action`, () => recordOf(pattern, definedOptions(given[0] ?? {}, OPTIONS)));
    if (typeof key === 'object') {
      decorateStandard(target, key, recordFor(String(key.name)));
      return;
    }
    const method = methodAt(target, key, '@Action');
    // Decorators are applied from the bottom up, and declared order breaks ties between patterns.
    method.record.actions.unshift(recordFor(method.title));
    checkMethod(method, target, key, pattern);
  };
}

/** The options of `@Action`, and what `@Param`, `@Query` and `@Body` would say. */
export interface DefinedActionOptions<Type extends ResponseType = ResponseType> extends ActionOptions<Type> {
  /** One for each parameter of the method, such as `Body(Item)`. Null stands for the request. */
  parameters?: readonly (ParameterDecorator | null)[];
}

/**
 * Does what `@Action` and the decorators of parameters do, in plain JavaScript and under any compiler.
 *
 * @example
 * defineAction(Items, 'create', 'POST /', { parameters: [Body(NewItem)], response: Item, status: 201 });
 */
export function defineAction<Name extends string, const Type extends ResponseType = ObjectConstructor>(
  handler: { prototype: NoInfer<Record<Name, Answering<Type>>> },
  name: Name,
  ...rest: [pattern: string, options?: DefinedActionOptions<Type>] | [options?: DefinedActionOptions<Type>]
): void;
export function defineAction(handler: { prototype: object }, name: string, ...given: unknown[]): void {
  if (typeof handler !== 'function')
    throw new BatonError(`defineAction() takes a handler's class first, not ${describe(handler)}.`);
  const { prototype } = handler as { prototype: object };
  if (!Object.hasOwn(prototype, name)) {
    const hint = didYouMean(name, Object.getOwnPropertyNames(prototype));
    throw new BatonError(`${prototype.constructor.name} has no method ${describe(name)} of its own.${hint}`);
  }
  const pattern = typeof given[0] === 'string' ? (given.shift() as string) : null;
  const method = methodAt(prototype, name, 'defineAction()');
  const parameters = locating(method.title, () => {
    const { parameters: listed = [], ...options } = definedOptions(given[0] ?? {}, [
      ...OPTIONS,
      'parameters',
    ]);
    if (!Array.isArray(listed) || listed.some((each) => each !== null && !isInputDecorator(each)))
      throw new BatonError('"parameters" is a list such as [Param(\'ID\', Number), Body(Item)].');
    method.record.actions.push(recordOf(pattern, options));
    return listed as (ParameterDecorator | null)[];
  });
  parameters.forEach((decorate, index) => decorate?.(prototype, name, index));
  checkMethod(method, prototype, name, pattern);
}

const OPTIONS = ['guard', 'returns', ...CONTRACT_OPTIONS];

function recordOf(
  pattern: string | null,
  { guard, returns, ...contract }: Record<string, unknown>,
): ActionRecord {
  if (guard !== undefined && !isGuard(guard))
    throw new BatonError(
      `a guard is true, false, a permission code, '->method' or a function, not ${describe(guard)}.`,
    );
  return { pattern, guard, returns: returns as Returns | undefined, contract: checkContract(contract) };
}

function checkMethod(method: DecoratedMethod, prototype: object, name: string, pattern: string | null): void {
  if (method.record.parameters.length > 0 || !inheritsParameters(prototype, name)) checkUndecorated(method);
  checkParams(method, pattern);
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
    return builtInKinds.get(name) ?? { constraint: null, converter: { parse: String, format: formatValue } };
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
