import type { MaybePromise } from '../async/maybe-promise.js';
import { BatonError } from '../errors/baton-error.js';
import { HTTPError, type HTTPErrorOptions } from '../http/http-error.js';
import type { Middleware } from '../http/koa-bridge.js';
import { localPath } from '../http/origin.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import { encodeUrl } from '../pattern/encode.js';
import type { Values } from '../pattern/match.js';
import type { LinkOptions } from '../routing/finish-link.js';
import { blamingUrl, linkFrom } from './links/action-link.js';
import type { AnyKey, LinkAction, LinkOwner, LinkParams } from './links/link-types.js';
import { CONTEXT, HandlerContext, attach } from './context.js';
import type { UrlOptions } from './services.js';
import { urlCall, type NamedUrl, type NamedUrlRest, type RuleName } from './links/url-call.js';

/** Any subclass of `RequestHandler`, whatever its constructor takes. */
export type HandlerClass = abstract new (...settings: never[]) => RequestHandler;

/** The type of `Handler.create(…)`, which is `new Handler(…)`. Write `declare static create: Create` to use it. */
export type Create = <Made, Settings extends unknown[]>(
  this: new (...settings: Settings) => Made,
  ...settings: Settings
) => Made;

/** An object that is not a handler, but has one, as a form does. */
export interface HasRequestHandler {
  getRequestHandler(): MaybePromise<RequestHandler>;
}

/** A flag, a permission code, `'->method'` or a function. It passes on `true` alone. */
export type Guard = boolean | string | ((request: HTTPRequest, handler: never) => MaybePromise<boolean>);

export type AllowedActions =
  readonly (string | Readonly<Record<string, Guard>>)[] | Readonly<Record<string, Guard>>;

export type UrlHandlers = Readonly<Record<string, string>>;

/**
 * What an action gives: a nested handler's class, a list of them, or a function that gives either (for a class
 * that is defined later). `'response'` says that it never nests, so it does not run for a longer URL.
 */
export type Returns = 'response' | NestedClasses | (() => NestedClasses);

/** Classes, or classes by the value of the param that chooses one, or why only running the action would tell. */
type NestedClasses =
  | NestedClass
  | readonly NestedClass[]
  | { param: string; classes: Readonly<Record<string, NestedClass>> }
  | { unknown: string; maybe?: readonly NestedClass[] };

export type NestedClass = abstract new (...settings: never[]) => RequestHandler | HasRequestHandler;

/**
 * Consumes some segments of a URL, and either answers or returns another handler for the rest.
 * One is made for each request.
 *
 * @example
 * class TeamHandler extends RequestHandler {
 *   static url_handlers = { 'players/$Number!': 'player' };
 *   static allowed_actions = ['player'];
 *
 *   player(request: RequestFor<TeamHandler, 'player'>) {
 *     return new PlayerHandler(request.param('Number'));
 *   }
 * }
 */
export class RequestHandler {
  /** Pattern to action. A subclass's patterns are tried before its parent's. */
  static url_handlers: UrlHandlers = { $Action: '$Action' };
  /** The only methods that a URL can reach, besides `index`. It adds to the parent's. */
  static allowed_actions: AllowedActions = [];
  /** Koa middleware around this handler and all that it nests. The parent's runs first. */
  static middleware: readonly Middleware[] = [];
  /** False leaves every body unread in `bodyStream`, even JSON or text. It counts on the class that a rule names. */
  static parse_body = true;
  // The compiler widens 'response' in a subclass to `string`. `baton check` refuses any other text.
  /** What each action gives, for tools that list the tree without running it. */
  static returns: Readonly<Record<string, Exclude<Returns, 'response'> | string>> = {};

  // Not declared, since TypeScript would hold a subclass's own static `create` against it. See `Create`.
  static {
    Object.defineProperty(this, 'create', { value: create, writable: true, configurable: true });
  }

  /** The handler that returned this one. */
  parent: RequestHandler | null = null;
  /** @internal */
  [CONTEXT]: HandlerContext | null = null;

  /** Runs once an action was found, before its guard. A redirect or a returned response ends the request. */
  protected init(): unknown {
    return undefined;
  }

  getRequest(): HTTPRequest {
    return contextOf(this).request;
  }

  /** The response in the making, for a status or headers. What the action returns becomes its body. */
  getResponse(): HTTPResponse {
    return contextOf(this).request.routing.needResponse();
  }

  /** Ends the request. The message is shown to the client. */
  httpError(status: number, message?: string, options?: HTTPErrorOptions): never {
    throw new HTTPError(status, message, options);
  }

  /** Takes a link, a full URL, or a path without a leading slash, which starts at the mount point. */
  redirect(url: string, status = 302): HTTPResponse {
    const isRelative = typeof url === 'string' && !/^([/?#]|[a-z][a-z\d+.-]*:)/i.test(url);
    return this.getResponse().redirect(
      isRelative ? `${contextOf(this).request.basePath}/${url}` : url,
      status,
    );
  }

  /** To `BackURL` or the referring page, if that is on this site; otherwise to `fallback` or the home page. */
  redirectBack(fallback = ''): HTTPResponse {
    const { request } = contextOf(this);
    const hosts = [request.host, request.settings.origin.replace(/^\w+:\/\//, '')];
    const offered = [
      request.requestVar('BackURL'),
      request.getHeader('x-backurl'),
      request.getHeader('referer'),
    ];
    const paths = offered.map((url) =>
      typeof url === 'string' ? localPath(url, hosts, encodeUrl(`${request.basePath}/`)) : null,
    );
    return this.redirect(paths.find((path) => path !== null) ?? fallback);
  }

  /**
   * This handler's own URL or, by reversing its `url_handlers`, that of an action. Params with no place in the
   * pattern go to the query. Await it where a converter formats asynchronously. After `baton types`, the compiler
   * checks the action and the params.
   */
  link(action: string | null = null, params: Readonly<Values> = {}, options: LinkOptions = {}): string {
    return linkFrom(contextOf(this), action, params, options) as string;
  }

  /** `director.url`, from this request: it knows the mount prefix and the host. */
  urlFor<Name extends RuleName>(name: Name, ...rest: NamedUrlRest<Name>): NamedUrl<Name>;
  urlFor<Member, Keys extends AnyKey<Member>, Name extends string>(
    handler: HandlerClass & (abstract new (...settings: never[]) => LinkOwner<Member, Keys>),
    action?: LinkAction<Member, Keys, Name>,
    params?: Readonly<Values>,
    options?: UrlOptions,
  ): string;
  urlFor(...call: unknown[]): unknown {
    const context = contextOf(this);
    const [target, params, options] = urlCall(call);
    return blamingUrl(context, false, () =>
      context.services.url(target, params, { from: context.request, ...options }),
    );
  }

  /**
   * Mounts a handler as if `action` had returned it, so that its links work while this one renders it.
   *
   * @example
   * const comments = this.nest(new CommentList(post), 'comments');
   * html`<a href="${comments.link('add')}">Add a comment</a>`;
   */
  nest<
    Nested extends RequestHandler,
    Member = unknown,
    Keys extends AnyKey<Member> = never,
    Name extends string = string,
    const Given = unknown,
  >(
    this: LinkOwner<Member, Keys>,
    handler: Nested,
    action: LinkAction<Member, Keys, Name>,
    params?: LinkParams<Member, Keys, Name, Given>,
  ): Nested;
  nest<Nested extends RequestHandler>(
    handler: Nested,
    action: string,
    params: Readonly<Values> = {},
  ): Nested {
    const context = contextOf(this);
    const link = (): string => {
      const made = linkFrom(context, action, params, {}, true);
      if (typeof made === 'string') return made;
      made.catch(() => undefined);
      throw new BatonError(
        `nest() cannot wait for the async converter on the way to "${action}". Leave out the param that the URL already has.`,
      );
    };
    attach(
      new HandlerContext(
        handler,
        context.services,
        context.request,
        context.services.actionsOf(classOf(handler)),
        context,
        link,
      ),
    );
    return handler;
  }
}

function create(this: unknown, ...settings: unknown[]): unknown {
  if (typeof this === 'function') return Reflect.construct(this, settings);
  throw new BatonError(
    'create() must be called on its class. Pass the class itself, or () => Handler.create().',
  );
}

export const classOf = (handler: RequestHandler): HandlerClass => handler.constructor as HandlerClass;

export function contextOf(handler: RequestHandler): HandlerContext {
  const context = handler[CONTEXT];
  if (context !== null) return context;
  throw new BatonError(
    `${handler.constructor.name} is not mounted yet. Use its request and links from init() on, or mount it with this.nest().`,
  );
}
