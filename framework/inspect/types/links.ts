import type { Action } from '../../handlers/actions/action-table.js';
import type { Variable } from '../../pattern/tokens.js';
import type { Route } from '../../routing/route.js';
import { literally } from '../locate.js';
import type { Reached } from './flow.js';
import { classCodeOf, codeOf } from './mentions.js';
import { isRequired } from './scope.js';

/** A param of a link, in all the routes by which the link may be made. */
export interface LinkParam {
  /** Empty for a rule's default that no pattern has. */
  variables: Variable[];
  /** Whether some route can do without it. */
  takesNull: boolean;
  /** Whether a call must give it. */
  isNeeded: boolean;
}

/** Whether every URL of the route has the variable, and no default stands in for it. */
export const isNeededBy = (route: Route, variable: Variable): boolean =>
  (route.defaults?.[variable.name] ?? '') === '' && isRequired(route, variable);

/**
 * The params of `this.link(action)`, by name. Without `withBuiltIn`, those of the built-in patterns are left out,
 * since a query's `id` is no slip for their `$ID`.
 */
export function linkParamsOf(handler: Reached, action: Action, withBuiltIn: boolean): Map<string, LinkParam> {
  const { actions, linker, rules } = handler;
  const leadsThere = (route: Route): boolean => actions.find(route.action ?? '') === action;
  const naming = actions.patterns.routes.filter(leadsThere);
  const own = naming.length > 0 ? naming : actions.patterns.routes.filter((each) => each.actionSlot !== null);
  const outer =
    linker === 'patterns' ? [] : [...rules].filter((each) => each.action === null || leadsThere(each));
  const routes = [...own.filter((each) => withBuiltIn || !each.isBuiltIn), ...outer];

  const variables = routes.flatMap((route) => route.variables.filter((_, slot) => slot !== route.actionSlot));
  const names = [
    ...variables.map(({ name }) => name),
    ...outer.flatMap(({ defaults }) => Object.keys(defaults ?? {})),
  ];
  return new Map(
    names.map((name) => {
      const named = variables.filter((each) => each.name === name);
      const takesNull = !routes.every((route) => named.some((each) => isNeededBy(route, each)));
      const isNeeded = !takesNull && linker === 'patterns' && isOnlyForgotten(handler, action, name);
      return [name, { variables: named, takesNull, isNeeded }];
    }),
  );
}

/**
 * A link takes a param from the pattern of the running action, but a type cannot tell which method makes the call.
 * So a param is optional, unless the class leaves it out only in actions that cannot supply it.
 */
function isOnlyForgotten({ actions }: Reached, target: Action, name: string): boolean {
  const call = new RegExp(
    `this\\.link\\(\\s*(['"\`])${literally(target.name)}\\1\\s*(?:\\)|,\\s*\\{([^{}]*)\\})`,
    'g',
  );
  const gives = new RegExp(`(?<![\\w$.])${literally(name)}(?![\\w$])|\\.\\.\\.|\\]\\s*:`);
  const countOmissions = (code: string): number =>
    [...code.matchAll(call)].filter(([, , given = '']) => !gives.test(given)).length;
  const whole = classCodeOf(actions.handler);
  const omissions = countOmissions(whole);
  if (omissions === 0) return false;

  const lacks = (action: Action): boolean =>
    !new RegExp(`(this|super)\\.${literally(action.name)}(?![\\w$])`).test(whole) &&
    actions.patterns.routes
      .filter((route) =>
        route.actionSlot === null ? actions.find(route.action ?? '') === action : action.byName !== 'closed',
      )
      .every(({ variables }) => variables.every((each) => each.name !== name));
  const methods = [...actions.actions.values()]
    .filter(lacks)
    .map((each): unknown => Reflect.get(actions.handler.prototype as object, each.name));
  return countOmissions(methods.map(codeOf).join('\n')) === omissions;
}
