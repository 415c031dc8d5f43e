import type { HTTPRequest } from '../../http/request.js';
import { actionNamedBy } from '../../routing/find.js';
import type { HandlerContext } from '../context.js';
import type { RequestHandler } from '../request-handler.js';

/**
 * From now on, `check` runs before each handler that an action returns in this request, ahead of its middleware.
 * It gets the action that the URL chooses there, or null if there is none. It throws to refuse.
 */
export function beforeNested(
  request: HTTPRequest,
  check: (handler: RequestHandler, action: string | null) => unknown,
): void {
  const earlier = request.routing.nestedCheck;
  request.routing.checkNestedWith(async (context) => {
    await earlier?.(context);
    const { handler, actions } = context as HandlerContext;
    const match = await actions.patterns.find(request);
    await check(handler, (match && actions.find(actionNamedBy(match))?.name) ?? null);
  });
}
