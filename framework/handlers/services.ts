import type { MaybePromise } from '../async/maybe-promise.js';
import type { Forward } from '../http/forward.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import type { Values } from '../pattern/match.js';
import type { LinkOptions } from '../routing/finish-link.js';
import type { Action, ActionTable } from './actions/action-table.js';
import type { HandlerClass } from './request-handler.js';
import type { Middleware } from '../http/koa-bridge.js';
import type { HandlerContext } from './context.js';

export interface UrlOptions extends LinkOptions {
  /** The current request or URL. It gives the host, the mount prefix, and the params for `remember`. */
  from?: HTTPRequest | string | URL;
  /** Take params that are not given from the current URL. Null forgets one. */
  remember?: boolean;
}

/** What to link to: a rule by its name, or an action by its class. */
export type UrlTarget = { name: string } | { handler: HandlerClass; action: string };

/** How a router's choice is made: by its class or factory, or, with no `class`, by Baton's own code. */
export interface Creator {
  name?: string;
  class?: HandlerClass | null;
  create(request: HTTPRequest): unknown;
}

/** Each way in which serving a request runs the app's code. A dry run brings stubs in its place. */
export interface Runner {
  /** Whether error hooks, no-route handlers and the logger hear of the request. */
  readonly runsHooks: boolean;
  middleware(
    list: readonly Middleware[],
    request: HTTPRequest,
    inner: () => MaybeAnswer,
  ): Promise<HTTPResponse | null>;
  create(creator: Creator, request: HTTPRequest): unknown;
  /** `init()`, the guard, the action, and whatever that nests. */
  perform(context: HandlerContext, action: Action): MaybePromise<HTTPResponse>;
}

/** Null where nothing claims the request. */
export type MaybeAnswer = MaybePromise<HTTPResponse | null>;

/** What handlers need of their Director. */
export interface HandlerServices {
  readonly runner: Runner;
  actionsOf(handler: HandlerClass): ActionTable;
  permits(code: string, request: HTTPRequest): unknown;
  /** Logs a slip of the app's, once. Null is none. */
  warn(slip: string | null): void;
  follow(forward: Forward, request: HTTPRequest): MaybePromise<HTTPResponse>;
  url(target: UrlTarget, params: Readonly<Values>, options: UrlOptions): MaybePromise<string>;
  /** The segments of a rule under which the class gets the rest of the path. */
  mountOf(handler: HandlerClass): string[];
}
