import type { RequestListener } from 'node:http';
import type Koa from 'koa';
import { BatonError } from './errors/baton-error.js';
import type { HandlerClass } from './handlers/request-handler.js';
import type { UrlOptions } from './handlers/services.js';
import { urlCall, type NamedUrl, type NamedUrlRest, type RuleName } from './handlers/links/url-call.js';
import { fetchHandler, type FetchHandler, type FetchOptions } from './hosts/fetch.js';
import { koaMiddleware } from './hosts/koa.js';
import { nodeListener } from './hosts/listener.js';
import { testRequest, type TestOptions } from './hosts/test.js';
import type { HTTPResponse } from './http/response.js';
import type { Values } from './pattern/match.js';
import type { RouteTable } from './routing/route-table.js';
import { DevMode } from './director/dev-mode.js';
import { Front } from './director/serve/dispatcher.js';
import type { DirectorOptions } from './director/options.js';

/** @internal The options with which a Director refused to start, from which `baton check` finds the other faults. */
export const refusedOptions = new WeakMap<Error, DirectorOptions>();

/**
 * Matches the start of a URL and passes the request to a handler. It keeps no state between requests.
 *
 * @example
 * const director = new Director({ ...(await loadConfig('config')), handlers: { TeamController } });
 * new Koa().use(director.middleware()).listen(3000);
 */
export class Director {
  /** @internal */
  readonly front: Front;
  readonly #development: DevMode | null;

  constructor(options: DirectorOptions = {}) {
    try {
      this.front = new Front(options);
    } catch (error) {
      if (error instanceof BatonError) refusedOptions.set(error, options);
      throw error;
    }
    this.#development = this.front.settings.environment === 'dev' ? new DevMode(this.front) : null;
    for (const warning of options.warnings ?? []) (options.logger ?? console).warn(warning);
  }

  /** The rules, for matching a URL without dispatching it. */
  get table(): RouteTable {
    return this.front.rules.table;
  }

  /** Koa middleware. It calls `next()` when nothing claims the URL. */
  middleware(): Koa.Middleware {
    return this.#development?.middleware() ?? koaMiddleware(this.front);
  }

  /** A listener for `node:http`, with the same answers and less overhead. */
  listener(): RequestListener {
    return nodeListener(this.#development?.responder ?? this.front);
  }

  /** A function from a Fetch `Request` to a `Response`, for Bun, Deno, Hono and Next.js. */
  fetchHandler(options: FetchOptions = {}): FetchHandler {
    return fetchHandler(this.#development?.responder ?? this.front, options);
  }

  /** Runs a request with no socket. */
  test(url: string, options: TestOptions = {}): Promise<HTTPResponse> {
    return testRequest(this.#development?.responder ?? this.front, url, options);
  }

  /**
   * The shortest URL of a named rule, or of a class's action. Params with no place in the pattern go to the
   * query. Await it where a converter formats asynchronously.
   */
  url<Name extends RuleName>(name: Name, ...rest: NamedUrlRest<Name>): NamedUrl<Name>;
  url(handler: HandlerClass, action?: string, params?: Readonly<Values>, options?: UrlOptions): string;
  url(...call: unknown[]): unknown {
    return this.front.url(...urlCall(call));
  }
}
