import type { MaybePromise } from '../async/maybe-promise.js';
import { Match, type Values } from '../pattern/match.js';
import { Path, PathError } from '../pattern/path.js';
import type { Tracer } from '../trace/tracer.js';
import type { Html } from './html.js';
import type { HTTPError } from './http-error.js';
import { HTTPResponse } from './response.js';
import type { Settings } from './settings.js';
import type { ParamWatch } from './undeclared-param.js';

/** Gives the page for an error, or null for the usual one. */
export type ErrorPage = (error: HTTPError) => MaybePromise<Html | null>;

/** How far one request has been routed. Other code sees it as `Readonly`, and changes it by these methods alone. */
export class RoutingState {
  /** How many segments are consumed. */
  position = 0;
  /** The newest of the chain of matches. */
  newest: Match | null = null;
  /** Rules that fitted in all but their verb since an action last ran. */
  misses: Match[] | null = null;
  /** What `getResponse()` gives, once it has been asked for. */
  response: HTTPResponse | null = null;
  /** Where the request has been forwarded to. */
  forwards: string[] | null = null;
  noRouteTried = false;
  tracer: Tracer | null = null;
  /** The set-up of the Director that serves the request. Its type belongs to a later layer. */
  setup: object | null = null;
  /** What `beforeNested` runs. It takes a handler's context, whose type belongs to a later layer. */
  nestedCheck: ((context: object) => Promise<void>) | null = null;
  paramWatch: ParamWatch | null = null;
  /** What `setErrorPage` was given. */
  errorPage: ErrorPage | null = null;
  #path: Path | null = null;

  constructor(
    public method: string,
    public url: string,
    public settings: Settings,
  ) {}

  /** Throws the 400 or 414 of a URL that cannot be routed. */
  get path(): Path {
    if (this.#path !== null) return this.#path;
    const { limits, extensions } = this.settings;
    if (this.url.length > limits.url) throw new PathError(414, `The URL is longer than ${limits.url} bytes.`);
    return (this.#path = new Path(this.url, extensions, limits.segments));
  }

  /** Starts again, at another URL. */
  restart(url: string, method = this.method): void {
    this.method = method.toUpperCase();
    this.url = url;
    this.#path = this.newest = this.misses = null;
    this.position = 0;
  }

  /** Gives the next router the whole path, whatever the last one consumed before it declined. */
  rewind(): Path {
    this.newest = null;
    this.position = 0;
    return this.path;
  }

  /** Makes a match the newest, and consumes its segments. */
  accept(match: Match): void {
    match.previous = this.newest;
    this.newest = match;
    this.position = match.end;
  }

  /** Consumes `count` segments, and gives the request params that no pattern captured. */
  consume(count: number, params: Readonly<Values> | null = null): Match {
    const match = Match.ofSkipped(this.path, this.position, count, this.newest?.parsed ?? 0);
    match.defaults = params;
    this.accept(match);
    return match;
  }

  missed(match: Match): void {
    (this.misses ??= []).push(match);
  }

  forgetMisses(): void {
    this.misses = null;
  }

  /** Notes a forward from `origin`, and gives all the places so far. */
  forward(origin: string, to: string): readonly string[] {
    return (this.forwards = [...(this.forwards ?? [origin]), to]);
  }

  /** Gives the no-route handlers their one turn. The 404 page may be a place where the request has been before. */
  beginNoRoute(): void {
    this.noRouteTried = true;
    this.forwards = [];
  }

  needResponse(): HTTPResponse {
    return (this.response ??= new HTTPResponse());
  }

  replaceResponse(response: HTTPResponse | null): void {
    this.response = response;
  }

  servedBy(setup: object): void {
    this.setup = setup;
  }

  checkNestedWith(check: (context: object) => Promise<void>): void {
    this.nestedCheck = check;
  }

  watchParams(watch: ParamWatch): void {
    this.paramWatch = { ...watch, routes: [...(this.paramWatch?.routes ?? []), ...watch.routes] };
  }

  showErrorsWith(page: ErrorPage): void {
    this.errorPage = page;
  }

  traceWith(tracer: Tracer): void {
    this.tracer = tracer;
  }
}
