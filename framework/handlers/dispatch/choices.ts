import type { Route } from '../../routing/route.js';
import { isChosen, nestingOf, type Nested } from '../actions/returns.js';
import type { HandlerContext } from '../context.js';

/**
 * The variables of a handler's match that chose its action or its nested class, each with its text.
 * `request.route` shows these as fixed text: `/teams/edit`, not `/teams/$Action`.
 */
export function findChoices(context: HandlerContext): Record<string, string | null> {
  const { match, action } = context;
  if (match === null || action === null) return {};
  const slot = (match.route as Route).actionSlot ?? -1;
  const variable = match.shape.names[slot];
  const named = variable === undefined ? {} : { [variable]: match.texts[slot] ? action.name : null };
  return { ...named, ...findNestedClasses(context)[0]?.params };
}

/** The classes that the action declares, and that the URL does not rule out. */
function findNestedClasses({ action, actions, parent, match }: HandlerContext): Nested[] {
  const owner = parent && findNestedClasses(parent).find((each) => each.class === actions.handler);
  const nesting = action && nestingOf(action, owner?.declared ?? actions.handler);
  return nesting?.classes.filter((each) => isChosen(each, match)) ?? [];
}
