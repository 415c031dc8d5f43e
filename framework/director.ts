import type { RequestListener } from 'node:http';
import type Koa from 'koa';
import { BatonError } from './errors/baton-error.js';
import { remarksOn } from './errors/remarks.js';
import type { AnyKey, LinkAction, LinkOwner } from './handlers/links/link-types.js';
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
import { DevMode, type DevPages } from './director/dev-mode.js';
import { Dispatcher } from './director/serve/dispatcher.js';
import type { DirectorOptions } from './director/options.js';
import { Setup } from './director/setup.js';

/**
 * Matches the start of a URL and passes the request to a handler. It keeps no state between requests.
 *
 * @example
 * const director = new Director({ ...(await loadConfig('config')), handlers: { TeamController } });
 * new Koa().use(director.middleware()).listen(3000);
 */
export class Director {
  readonly #setup: Setup;
  readonly #dispatcher: Dispatcher;
  readonly #devMode: DevMode | null;

  constructor(options: DirectorOptions = {}) {
    try {
      this.#setup = new Setup(options);
    } catch (error) {
      throw error instanceof BatonError ? error.withOptions(options) : error;
    }
    const [setup, dispatcher] = [this.#setup, (this.#dispatcher = new Dispatcher(this.#setup))];
    // Only a Director in `dev` loads the pages, or anything that they need.
    const loadPages = async (): Promise<DevPages> =>
      (await import('./inspect/dev/pages.js')).devPagesFor(setup, dispatcher);
    this.#devMode = setup.settings.environment === 'dev' ? new DevMode(dispatcher, loadPages) : null;
    for (const warning of [...setup.tables.flatMap(({ warnings }) => warnings), ...(options.warnings ?? [])])
      (options.logger ?? console).warn(warning);
    // An admin prints its warnings to the console itself, but cannot know the app's logger.
    if (!options.logger) return;
    const classes = setup.tables.flatMap((each) =>
      each.table.routes.flatMap((route) => each.sourceOf(route)?.class ?? []),
    );
    for (const warning of new Set(classes.flatMap((each) => remarksOn(each).warnings)))
      options.logger.warn(warning);
  }

  /** @internal For the `baton` command. */
  static setupOf(director: Director): Setup {
    return director.#setup;
  }

  /** The rules, for matching a URL without dispatching it. */
  get table(): RouteTable {
    return this.#setup.rules.table;
  }

  /** Koa middleware. It calls `next()` when nothing claims the URL. */
  middleware(): Koa.Middleware {
    return this.#devMode?.middleware() ?? koaMiddleware(this.#dispatcher);
  }

  /** A listener for `node:http`, with the same answers and less overhead. */
  listener(): RequestListener {
    return nodeListener(this.#devMode?.responder ?? this.#dispatcher);
  }

  /** A function from a Fetch `Request` to a `Response`, for Bun, Deno, Hono and Next.js. */
  fetchHandler(options: FetchOptions = {}): FetchHandler {
    return fetchHandler(this.#devMode?.responder ?? this.#dispatcher, options);
  }

  /** For a server that is stopping: ends each event stream that is open, and any that opens later. */
  endEventStreams(): void {
    this.#dispatcher.eventStreams.endAll();
  }

  /** Runs a request with no socket. */
  test(url: string, options: TestOptions = {}): Promise<HTTPResponse> {
    return testRequest(this.#devMode?.responder ?? this.#dispatcher, url, options);
  }

  /**
   * The shortest URL of a named rule, or of a class's action. Params with no place in the pattern go to the
   * query. Await it where a converter formats asynchronously.
   */
  url<Name extends RuleName>(name: Name, ...rest: NamedUrlRest<Name>): NamedUrl<Name>;
  url<Member, Keys extends AnyKey<Member>, Name extends string>(
    handler: HandlerClass & (abstract new (...settings: never[]) => LinkOwner<Member, Keys>),
    action?: LinkAction<Member, Keys, Name>,
    params?: Readonly<Values>,
    options?: UrlOptions,
  ): string;
  url(...call: unknown[]): unknown {
    return this.#dispatcher.url(...urlCall(call));
  }
}
