import type { Action } from '../../handlers/actions/action-table.js';
import { RequestHandler, type HandlerClass } from '../../handlers/request-handler.js';
import type { HandlerServices } from '../../handlers/services.js';
import { matchShape } from '../../pattern/match.js';
import type { Path } from '../../pattern/path.js';
import { actionNamedBy } from '../../routing/find.js';

/** After an action that declares a nested handler, the segments are that handler's. */
export const nestsHandler = ({ returns }: Action): boolean => returns !== null && returns !== 'response';

/** Whether a handler that the action declares has an action for the segments from `start` on. */
export function takesRest(
  { returns }: Action,
  path: Path,
  start: number,
  services: HandlerServices,
): boolean {
  if (returns === null || returns === 'response') return false;
  const isClass = typeof returns === 'function' && returns.prototype !== undefined;
  const declared = typeof returns === 'function' && !isClass ? (returns as () => unknown)() : returns;
  return [declared].flat().some((nested) => {
    const handler = handlerClassOf(nested);
    if (handler === null) return true;
    const actions = services.actionsOf(handler);
    return actions.patterns.index.candidates(path, start).some(({ route, shape }) => {
      const match = matchShape(route, shape, path, start);
      return match !== null && actions.find(actionNamedBy(match)) !== undefined;
    });
  });
}

/** A class that has a handler, such as a form, names it in `static requestHandler`. */
function handlerClassOf(nested: unknown): HandlerClass | null {
  if (typeof nested !== 'function') return null;
  const isHandler = (each: unknown): each is HandlerClass =>
    typeof each === 'function' && each.prototype instanceof RequestHandler;
  return [nested, Reflect.get(nested, 'requestHandler') as unknown].find(isHandler) ?? null;
}
