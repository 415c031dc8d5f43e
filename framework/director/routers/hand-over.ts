import { checkOptionNames } from '../../errors/options.js';
import type { Linker } from '../../handlers/context.js';
import { linkByRules, linkFrom } from '../../handlers/links/action-link.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Middleware } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import type { Values } from '../../pattern/match.js';
import { setupOf } from '../setup.js';
import { RouterResult } from './router-result.js';

export interface HandOverOptions {
  /** Runs this action, as a rule's `action` does. Without one, the handler's `url_handlers` choose. */
  action?: string;
  params?: Readonly<Values>;
  middleware?: readonly Middleware[];
}

/**
 * A router's answer that passes the rest of the URL to a class, or to a name in the Director's `handlers`.
 * It is null if the class has no such action, so that the next router gets its turn.
 */
export function handOver(
  request: HTTPRequest,
  handler: HandlerClass | string,
  options: HandOverOptions = {},
): RouterResult | null {
  checkOptionNames('handOver()', options, ['action', 'params', 'middleware']);
  const { action, params, middleware } = options;
  const setup = setupOf(request);
  const source = setup.handlers.resolve(handler);
  if (action !== undefined && source.class && !setup.actionsOf(source.class).offered(action)) return null;
  if (params !== undefined) request.routing.consume(0, params);
  return new RouterResult(source, action === undefined ? null : { action, linker }, middleware);
}

/** The URL that led to the action is sure to do so again. */
const linker: Linker = (context, action, params, options) =>
  context.actions.find(action) === context.action && Object.keys(params).length === 0
    ? linkFrom(context, null, params, options)
    : linkByRules(context, action, params, options);
