import type { Values } from '../../pattern/match.js';
import type { Converter } from '../../pattern/converters.js';
import { requiredVariables } from '../../pattern/shape.js';
import { variablesOf, type Variable } from '../../pattern/tokens.js';
import type { Route } from '../../routing/route.js';

/** A type as TypeScript writes it, or the converter that gives the value. */
export type ValueType = string | Converter;

export interface Param {
  types: ReadonlySet<ValueType>;
  /** Whether every request has a value for it. */
  isSure: boolean;
}

/** The params that a request can have at one point of its way. */
export type Scope = ReadonlyMap<string, Param>;

/** The key of all the names that a scope does not list, where a router or a forward chooses the names. */
export const ANY_NAME = '*';
/** The key of `$1`, `$2` and so on. */
export const NUMBERED = '$@';

export const param = (isSure: boolean, ...types: ValueType[]): Param => ({ types: new Set(types), isSure });

export const openScope = (type: string): Scope => new Map([[ANY_NAME, param(false, type)]]);

const lookUp = (scope: Scope, name: string): Param => scope.get(name) ?? scope.get(ANY_NAME) ?? param(false);

/** What holds for a request that came by either of two ways. */
export function either(a: Scope | undefined, b: Scope): Scope {
  if (a === undefined) return b;
  return new Map(
    Array.from(new Set([...a.keys(), ...b.keys()]), (name) => {
      const [first, second] = [lookUp(a, name), lookUp(b, name)];
      return [name, param(first.isSure && second.isSure, ...first.types, ...second.types)];
    }),
  );
}

/** As `request.param` reads them: the inner value, or else the outer one. */
export function within(outer: Scope, inner: Scope): Scope {
  const scope = new Map(outer);
  for (const [name, own] of inner) {
    const behind = lookUp(outer, name);
    scope.set(name, own.isSure ? own : param(behind.isSure, ...own.types, ...behind.types));
  }
  return scope;
}

/** Grows whenever `either` adds something, so an equal weight means that nothing has changed. */
export const weightOf = (scope: Scope): number =>
  [...scope.values()].reduce((sum, { types, isSure }) => sum + 1 + types.size + Number(!isSure), 0);

export function typeOfVariable({ converter, kind }: Variable): ValueType {
  if (converter === null) return 'string';
  return kind === 'int' ? 'number' : kind === 'date' ? 'Date' : converter;
}

/** Whether every URL of the route gives the param. Flow keeps `a.b` inside the param `a`. */
export function isRequired({ shapes, host, pattern }: Route, variable: Variable): boolean {
  if (host && variablesOf(host.tokens).includes(variable)) return host.tokens.includes(variable);
  return shapes.every((shape) =>
    shape.whole
      ? pattern.tokens.includes(variable) && variable.required && !variable.name.includes('.')
      : requiredVariables(shape).includes(variable),
  );
}

/** What a match of the route captures, over its defaults. */
export function scopeOf(route: Route): Scope {
  const captured = new Map(
    route.variables.map((each) => [each.name, param(isRequired(route, each), typeOfVariable(each))]),
  );
  if (route.shapes.some(({ rest }) => rest === 'numbered')) captured.set(NUMBERED, param(false, 'string'));
  return within(scopeOfDefaults(route.defaults ?? {}), captured);
}

/** No converter sees a default, so it has the type with which it was written. */
function scopeOfDefaults(defaults: Readonly<Values>): Scope {
  const typeOf = (value: unknown): string =>
    value instanceof Date ? 'Date' : /^(object|function)$/.test(typeof value) ? 'unknown' : typeof value;
  return new Map(
    Object.entries(defaults).map(([name, value]) => [
      name,
      value === null || value === undefined ? param(false) : param(true, typeOf(value)),
    ]),
  );
}
