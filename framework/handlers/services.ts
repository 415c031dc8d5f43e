import type { MaybePromise } from '../async/maybe-promise.js';
import type { Forward } from '../http/forward.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import type { Values } from '../pattern/match.js';
import type { LinkOptions } from '../routing/finish-link.js';
import type { ActionTable } from './actions/action-table.js';
import type { HandlerClass } from './request-handler.js';

export interface UrlOptions extends LinkOptions {
  /** The current request or URL. It gives the host, the mount prefix, and the params for `remember`. */
  from?: HTTPRequest | string | URL;
  /** Take params that are not given from the current URL. Null forgets one. */
  remember?: boolean;
}

/** What to link to: a rule by its name, or an action by its class. */
export type UrlTarget = { name: string } | { handler: HandlerClass; action: string };

/** What handlers need of their Director. */
export interface HandlerServices {
  actionsOf(handler: HandlerClass): ActionTable;
  permits(code: string, request: HTTPRequest): unknown;
  follow(forward: Forward, request: HTTPRequest): MaybePromise<HTTPResponse>;
  url(target: UrlTarget, params: Readonly<Values>, options: UrlOptions): MaybePromise<string>;
  /** The segments of a rule under which the class gets the rest of the path. */
  mountOf(handler: HandlerClass): string[];
}
