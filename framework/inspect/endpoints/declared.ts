import type { HandlerSource } from '../../director/handler-registry.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import type { Action } from '../../handlers/actions/action-table.js';
import { RequestHandler, type Guard, type HandlerClass } from '../../handlers/request-handler.js';

/** A class that an action declares that it returns. */
export interface Nested {
  /** As declared: a handler's class, or one that has a handler, such as a form. */
  declared: abstract new (...settings: never[]) => unknown;
  /** The class that takes the next segments. Null where a `getRequestHandler()` does not say what it gives. */
  class: HandlerClass | null;
  /** The value of `$FieldName` that leads to it, where a form names its fields. */
  fieldName: string | null;
}

const isHandlerClass = (value: unknown): value is HandlerClass =>
  typeof value === 'function' && (value === RequestHandler || value.prototype instanceof RequestHandler);

const isNestable = (value: unknown): value is Nested['declared'] =>
  isHandlerClass(value) ||
  (typeof value === 'function' && 'getRequestHandler' in ((value.prototype as object | undefined) ?? {}));

/** The name of a handler's class or, where that is hidden or has none, the one that it was registered under. */
export const nameOf = (source: HandlerSource): string => source.class?.name || source.name;

/** The name of the declared class, where that is not the handler itself. */
export const viaOf = ({ declared, class: handler }: Nested): string | undefined =>
  declared === handler ? undefined : declared.name;

export function nestedOf(declared: Nested['declared'], fieldName: string | null = null): Nested {
  const handler: unknown = isHandlerClass(declared) ? declared : Reflect.get(declared, 'requestHandler');
  return { declared, class: isHandlerClass(handler) ? handler : null, fieldName };
}

/** Whether an action may return classes besides the declared ones, as a form does that has not listed its fields. */
export const isOpenEnded = (owner: Nested, { name }: Action): boolean =>
  name === 'handleField' &&
  owner.declared !== owner.class &&
  Reflect.get(owner.declared, 'fields') === undefined;

/** What an action of `owner` may return: `'response'`, classes, or null if it does not say. */
export function returnsOf(owner: Nested, { name, returns }: Action): Nested[] | 'response' | null {
  const fields: unknown = name === 'handleField' ? Reflect.get(owner.declared, 'fields') : undefined;
  const written: unknown = fields ?? returns;
  if (written === null || written === 'response') return written;
  const place = `${owner.declared.name}.${fields ? 'fields' : `returns.${name}`}`;
  const classes = called(written);
  const isRecord = fields && typeof classes === 'object' && classes !== null && !Array.isArray(classes);
  const entries = isRecord ? Object.entries(classes) : [classes].flat().map((each) => [null, each] as const);
  return entries.map(([fieldName, each]: readonly [string | null, unknown]) => {
    if (isNestable(each)) return nestedOf(each, fieldName);
    throw new BatonError(
      `${place} must be 'response', a handler's class or a list of them, not ${describe(each)}. For a class that is defined later, write () => TheClass.`,
    );
  });
}

function called(written: unknown): unknown {
  const isThunk =
    typeof written === 'function' && !isNestable(written) && !/^class\b/.test(sourceOf(written));
  return isThunk ? (written as () => unknown)() : written;
}

const sourceOf = (code: unknown): string => Function.prototype.toString.call(code);

/** Whether instances have a method. One in a field is on no prototype, so it is looked for in the class's text. */
export function hasMethod(handler: HandlerClass, name: string): boolean {
  if (typeof Reflect.get(handler.prototype as object, name) === 'function') return true;
  if (!/^[\w$]+$/.test(name)) return false;
  const word = name.replaceAll('$', '\\$');
  const field = new RegExp(`(?:(?:[{};]|^)\\s*|this\\.)${word}\\s*=(?![=>])|\\(this, ?["']${word}["'],`, 'm');
  for (let each = handler; each !== RequestHandler; each = Object.getPrototypeOf(each) as HandlerClass) {
    if (field.test(sourceOf(each))) return true;
  }
  return false;
}

/** A guard as it was written, or null for `true`. */
export function guardText(guard: Guard, action: string): string | null {
  if (guard === true) return null;
  if (typeof guard !== 'function') return String(guard);
  // A function that is written in the map takes its key for a name.
  return ['', action, 'guard'].includes(guard.name) ? 'a function' : `${guard.name}()`;
}
