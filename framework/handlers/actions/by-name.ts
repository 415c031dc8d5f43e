import { andThen, firstOf, mapAll, type MaybePromise } from '../../async/maybe-promise.js';
import type { HTTPRequest } from '../../http/request.js';
import { own, type Match } from '../../pattern/match.js';
import { requiredVariables } from '../../pattern/shape.js';
import type { Variable } from '../../pattern/tokens.js';
import { Route } from '../../routing/route.js';
import type { Action } from './action-table.js';
import { nestsHandler } from './returns.js';

/**
 * Whether an action's name is a second URL for it, beside its own patterns.
 * - `open`: it is.
 * - `checked`: only with the variables that one of those patterns requires.
 * - `nesting`: only on the way to a handler that it returns, since nothing can follow its root pattern.
 * - `closed`: it is not.
 */
export type NameAccess = 'open' | 'checked' | 'nesting' | 'closed';

const isConstrained = ({ kind }: Variable): boolean => kind !== null;

export function nameAccessOf({ routes, returns }: Action, strict: boolean): NameAccess {
  if (routes.length === 0) return 'open';
  if (strict) {
    const hasRoot = routes.some(({ shapes }) => shapes.some(({ isRoot }) => isRoot));
    return hasRoot && returns !== 'response' ? 'nesting' : 'closed';
  }
  const asksMore = ({ methods, variables }: Route): boolean =>
    methods !== null || variables.some(isConstrained);
  return routes.every(asksMore) ? 'checked' : 'open';
}

/** The variables without which a pattern does not match. */
export const neededBy = ({ shapes }: Route): Variable[] => shapes.slice(-1).flatMap(requiredVariables);

/** The variables that an action's other patterns constrain and `route` lacks. A URL that has one must fit those. */
export const foreignTo = (route: Route, action: Action): Variable[] =>
  nestsHandler(action)
    ? []
    : action.routes
        .flatMap(({ variables }) => variables.filter(isConstrained))
        .filter(({ name }) => !route.variables.some((each) => each.name === name));

/**
 * Decides on a match that chose an action by its name, and converts its values as the action's own pattern would.
 * It gives true, or else the verbs with which the URL would have done: none for a 404.
 */
export function admitByName(
  action: Action,
  match: Match,
  request: HTTPRequest,
): MaybePromise<true | string[]> {
  switch (action.byName) {
    case 'open':
      return true;
    case 'closed':
      return [];
    case 'nesting':
      // What follows the name is the nested handler's, so it is left over if there is none.
      match.parsed = match.end;
      return match.end < match.path.segments.length || [];
    case 'checked':
      return isOwnUrl(action, match) || checkVariables(action, match, request.method);
  }
}

/** `index` goes on answering a URL that names no action, unless it would take an outer handler's value for its own. */
function isOwnUrl({ methods, routes }: Action, match: Match): boolean {
  const isUnnamed =
    match.route instanceof Route && typeof match.texts[match.route.actionSlot ?? -1] !== 'string';
  if (!isUnnamed || methods?.includes('GET') === false) return false;
  const needed = routes.flatMap(neededBy);
  for (let outer: Match | null = match; outer !== null; outer = outer.previous)
    for (const { name: variable } of needed) if (outer.get(variable) !== null) return false;
  return true;
}

function checkVariables(action: Action, match: Match, method: string): MaybePromise<true | string[]> {
  const capturedText = ({ name }: Variable): string | null => {
    const text = match.texts[match.shape.names.indexOf(name)] ?? own(match.defaults, name);
    return typeof text === 'string' && text !== '' ? text : null;
  };
  const fits = (variable: Variable): boolean => {
    const text = capturedText(variable);
    return text === null || (variable.constraint?.test(text) ?? true);
  };
  const candidates = action.routes.filter(
    (route) =>
      neededBy(route).every((variable) => capturedText(variable) !== null) &&
      foreignTo(route, action).every((variable) => capturedText(variable) === null) &&
      route.variables.every(fits),
  );
  const convert = ({ variables }: Route): MaybePromise<[string, unknown][] | null> => {
    const given = variables.filter((variable) => capturedText(variable) !== null);
    const values = mapAll(given, (each) =>
      (each.converter ?? { parse: String }).parse(capturedText(each) ?? ''),
    );
    return andThen(values, (all) =>
      all.some((value) => value === null || value === undefined)
        ? null
        : given.map(({ name }, at) => [name, all[at]]),
    );
  };
  const forVerb = candidates.filter(({ methods }) => methods?.includes(method) ?? true);
  return andThen(firstOf(forVerb, convert), (converted) => {
    if (converted === null)
      return forVerb.length > 0 ? [] : candidates.flatMap(({ methods }) => methods ?? []);
    for (const [name, value] of converted) {
      const slot = match.shape.names.indexOf(name);
      if (slot < 0) match.defaults = { ...match.defaults, [name]: value };
      else match.values = match.values.with(slot, value);
    }
    return true;
  });
}
