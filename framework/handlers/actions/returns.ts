import { BatonError, describe } from '../../errors/baton-error.js';
import { isClass } from '../../errors/instantiate.js';
import { isMap } from '../../routing/rule-options.js';
import { RequestHandler, type HandlerClass, type NestedClass, type Returns } from '../request-handler.js';
import type { Match } from '../../pattern/match.js';

/** A class that an action declares that it returns. */
export interface Nested {
  /** As declared: a handler's class, or one that has a handler, such as a form. */
  declared: NestedClass;
  /** The class that takes the next segments. Null where a `getRequestHandler()` does not say what it gives. */
  class: HandlerClass | null;
  /** The params that choose it among the others. */
  params: Readonly<Record<string, string>>;
}

export interface Nesting {
  classes: Nested[];
  /** Why the classes are only guesses, if they are. */
  unknown: string | null;
}

/** After an action that declares a nested handler, the segments are that handler's. */
export const nestsHandler = ({ returns }: { returns: Returns | null }): boolean =>
  returns !== null && returns !== 'response';

export const isHandlerClass = (value: unknown): value is HandlerClass =>
  typeof value === 'function' && (value === RequestHandler || value.prototype instanceof RequestHandler);

const isNestable = (value: unknown): value is NestedClass =>
  isHandlerClass(value) ||
  (typeof value === 'function' && 'getRequestHandler' in ((value.prototype as object | undefined) ?? {}));

export function nestedOf(declared: NestedClass, params: Nested['params'] = {}): Nested {
  const handler: unknown = isHandlerClass(declared) ? declared : Reflect.get(declared, 'requestHandler');
  return { declared, class: isHandlerClass(handler) ? handler : null, params };
}

/** Whether the match that led to an action has the params that choose this class. */
export const isChosen = ({ params }: Nested, match: Match | null): boolean =>
  Object.entries(params).every(([name, text]) => match?.texts[match.shape.names.indexOf(name)] === text);

/** What an action may nest, or null if it declares nothing of the kind. `owner` may overrule its handler. */
export function nestingOf(
  action: { name: string; returns: Returns | null },
  owner: NestedClass,
): Nesting | null {
  const overruled = Reflect.get(owner, 'handlerReturns') as Partial<Record<string, Returns>> | undefined;
  const written: unknown = overruled?.[action.name] ?? action.returns;
  if (written === null || written === 'response') return null;
  const isThunk = typeof written === 'function' && !isNestable(written) && !isClass(written);
  const given: unknown = isThunk ? (written as () => unknown)() : written;
  const read = (each: unknown, params?: Nested['params']): Nested => {
    if (isNestable(each)) return nestedOf(each, params);
    throw new BatonError(
      `${owner.name}.returns.${action.name} must be 'response', a handler's class or a list of them, not ${describe(each)}. For a class that is defined later, write () => TheClass.`,
    );
  };
  const { param, classes, unknown, maybe = [] } = isMap(given) ? given : {};
  if (typeof param === 'string' && isMap(classes))
    return {
      classes: Object.entries(classes).map(([text, each]) => read(each, { [param]: text })),
      unknown: null,
    };
  const list = [typeof unknown === 'string' ? maybe : given].flat();
  return { classes: list.map((each) => read(each)), unknown: typeof unknown === 'string' ? unknown : null };
}
