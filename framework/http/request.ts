import type { Readable } from 'node:stream';
import type Koa from 'koa';
import { BatonError } from '../errors/baton-error.js';
import { matchShape, type Match, type Values } from '../pattern/match.js';
import { DEFAULT_EXTENSIONS, queryOf } from '../pattern/path.js';
import { replaceText } from '../pattern/replace.js';
import { keepingEndings } from '../pattern/shape.js';
import { compiled } from './ad-hoc-patterns.js';
import { bodyStreamOf, limitedStream } from './body/bytes.js';
import { cookieIn } from './cookies.js';
import { eventIdIn } from './event-stream.js';
import type { Exchange } from './exchange.js';
import { fetchRequestOf } from './fetch-request.js';
import { isAnsweredOnContext } from './koa-bridge.js';
import { offlineExchange } from './offline-exchange.js';
import { hostOf, mountPrefixOf, schemeOf } from './origin.js';
import { HTTPResponse } from './response.js';
import { RoutingState } from './routing-state.js';
import { DEFAULT_LIMITS, type Settings } from './settings.js';
import { warnIfUndeclared } from './undeclared-param.js';
import { routeNameOf, routeOf } from '../routing/matched-route.js';

const STANDALONE: Settings = {
  environment: 'live',
  secrets: [],
  limits: DEFAULT_LIMITS,
  extensions: DEFAULT_EXTENSIONS,
  strict: false,
  trustProxy: false,
  origin: '',
  basePath: '',
};

/**
 * A request, and a cursor over the segments of its path. An absent value is null.
 *
 * @example
 * const request = new HTTPRequest('GET', '/teams/7/players');
 * request.match('teams/$ID!', true); // { ID: '7' }
 * request.remaining(); // 'players'
 */
export class HTTPRequest {
  readonly #routing: RoutingState;
  #query: { url: string; params: URLSearchParams } | null = null;
  #exchange: Exchange | null = null;
  #bodyStream: Readable | null = null;
  /** The URL as it reached the Director, below any mount prefix. A forward leaves it as it is. */
  readonly originalUrl: string;

  constructor(method: string, url: string) {
    this.originalUrl = url;
    this.#routing = new RoutingState(method === 'GET' ? method : method.toUpperCase(), url, STANDALONE);
  }

  /** @internal */
  static of(exchange: Exchange, settings: Settings): HTTPRequest {
    const request = new HTTPRequest(exchange.method, exchange.url);
    request.#exchange = exchange;
    exchange.serve(request);
    request.#routing.settings = settings;
    return request;
  }

  /** @internal */
  get routing(): Readonly<RoutingState> {
    return this.#routing;
  }

  /** @internal */
  get exchange(): Exchange {
    return (this.#exchange ??= offlineExchange(this.#routing.method, this.#routing.url));
  }

  /** Matches a pattern against what is left, and records its params. With `shift` it consumes segments too. */
  match(pattern: string, shift = false): Record<string, string | null> | null {
    const { methods, shapes, variables } = compiled(pattern);
    const { strict } = this.#routing.settings;
    if (methods !== null && !methods.includes(this.#routing.method)) return null;
    for (const shape of shapes) {
      const match = matchShape(
        null,
        strict ? keepingEndings(shape, 'Action') : shape,
        this.#routing.path,
        this.#routing.position,
      );
      if (match === null) continue;
      match.values = Array.from(variables, ({ converter }, slot) => {
        const text = match.texts[slot] ?? null;
        return text !== null && converter ? converter.parse(text) : text;
      });
      if (!shift)
        [match.end, match.parsed] = [
          this.#routing.position,
          Math.max(this.#routing.position, this.#routing.newest?.parsed ?? 0),
        ];
      this.#routing.accept(match);
      return match.captured() as Record<string, string | null>;
    }
    return null;
  }

  /** Consumes the next segment, or up to `count` of them. A known extension is left off the last. */
  shift(): string | null;
  shift(count: number): string[];
  shift(count?: number): string | string[] | null {
    if (count !== undefined && !(count >= 0)) throw new BatonError('shift() takes a count of zero or more.');
    const { path, position } = this.#routing;
    const match = this.#routing.consume(count ?? 1);
    const taken = path.segments.slice(position, match.end);
    if (match.tookStem) taken[taken.length - 1] = path.stem ?? '';
    return count === undefined ? (taken[0] ?? null) : taken;
  }

  /** A param of any match so far; the deepest value wins. Name the type where a converter made it no string. */
  param<Value = string>(name: string): NoInfer<Value> | null {
    for (let match = this.#routing.newest; match !== null; match = match.previous) {
      const { defaults } = match;
      const value =
        match.get(name) ?? (defaults !== null && Object.hasOwn(defaults, name) ? defaults[name] : null);
      if (value !== null && value !== undefined) return value as Value;
    }
    const { paramWatch, newest } = this.#routing;
    if (paramWatch !== null) warnIfUndeclared(name, newest, paramWatch);
    return null;
  }

  /** The params of all matches so far, with the rule's defaults. */
  params<All = Record<string, string | null>>(): NoInfer<All> {
    return paramsUpTo(this.#routing.newest) as All;
  }

  latestParam<Value = string>(name: string): NoInfer<Value> | null {
    return (this.#latest()?.get(name) ?? null) as Value | null;
  }

  /** The params of the last pattern that matched. A root pattern does not count. */
  latestParams<All = Record<string, string | null>>(): NoInfer<All> {
    return (this.#latest()?.captured() ?? {}) as All;
  }

  #latest(): Match | null {
    let match = this.#routing.newest;
    while (match?.shape.isRoot) match = match.previous;
    return match;
  }

  /** The segments that are not consumed yet, decoded. A slash inside one stays `%2F`. */
  remaining(): string {
    return this.#routing.path.textFrom(this.#routing.position);
  }

  /** Whether the last pattern accounted for every segment, consumed or not. */
  allParsed(): boolean {
    return (this.#routing.newest?.parsed ?? 0) >= this.#routing.path.segments.length;
  }

  /** The whole path, decoded, without outer slashes or query. */
  getURL(): string {
    return this.#routing.path.textFrom(0);
  }

  /**
   * The path, as a link below `basePath`, with other text in the place of a param that the URL gave.
   * Null if the URL did not give that param, or already has that text there.
   */
  pathWith(name: string, text: string): string | null {
    let match = this.#routing.newest;
    while (match !== null && !match.shape.names.includes(name)) match = match.previous;
    return match && replaceText(match, this.#routing.path, name, text);
  }

  /** Whether a forward has changed where the request goes, so that its path may be an internal one. */
  get isForwarded(): boolean {
    return this.#routing.forwards !== null;
  }

  /** The whole pattern that has matched so far, through all nested handlers: `/articles/$Slug/comments/$ID`. */
  get route(): string | null {
    return this.#routing.noRouteTried ? null : routeOf(this.#routing.newest);
  }

  /** The name of the rule that matched, or of a dialect's route. */
  get routeName(): string | null {
    return this.#routing.noRouteTried ? null : routeNameOf(this.#routing.newest);
  }

  /** The known format that the path ends with, such as `json`. */
  getExtension(): string | null {
    let match = this.#routing.newest;
    while (match !== null && !match.tookStem && !match.keptEnding) match = match.previous;
    return match?.keptEnding ? null : this.#routing.path.extension;
  }

  httpMethod(): string {
    return this.#routing.method;
  }

  get method(): string {
    return this.#routing.method;
  }

  /** The path and query that are being routed, as they were sent. */
  get url(): string {
    return this.#routing.url;
  }

  /** In lower case, with any port. Empty if the client sent no valid host. */
  get host(): string {
    return hostOf(this.exchange, this.#routing.settings);
  }

  get scheme(): 'http' | 'https' {
    return schemeOf(this.exchange, this.#routing.settings);
  }

  /** What absolute links start with: the origin of `baseURL`, or else of this request. */
  get origin(): string {
    return this.#routing.settings.origin || (this.host && `${this.scheme}://${this.host}`);
  }

  /** The prefix under which the Director is mounted, such as `/club`, or the empty string. */
  get basePath(): string {
    return this.#routing.settings.basePath || mountPrefixOf(this.exchange);
  }

  get settings(): Settings {
    return this.#routing.settings;
  }

  /** The Koa context. Unless Koa is the host, it is made on first use. */
  get ctx(): Koa.Context {
    return this.exchange.lendContext();
  }

  getHeader(name: string): string | null {
    const key = name.toLowerCase();
    const value = this.exchange.header(key) ?? null;
    return key === 'last-event-id' && value !== null ? eventIdIn(value) : value;
  }

  /** The value of a cookie as it was sent. `ctx.cookies` has signed ones. */
  getCookie(name: string): string | null {
    return cookieIn(this.getHeader('cookie'), name);
  }

  /** A header that middleware or `addResponseHeader` has set for the answer. */
  getResponseHeader(name: string): string | null {
    const value = this.exchange.responseHeader(name.toLowerCase());
    return value === undefined ? null : [value].flat().join(', ');
  }

  /** Sets a header for whatever the answer turns out to be. A further `Set-Cookie`, `Vary` or `Link` joins the others. */
  addResponseHeader(name: string, value: string): void {
    const key = name.toLowerCase();
    const earlier = this.exchange.responseHeader(key);
    const { headers } = new HTTPResponse(null, 200, { [key]: earlier ?? [] }).addHeader(name, value);
    this.exchange.setResponseHeader(key, headers[key] ?? value);
  }

  /** Whether the app has put an answer on `ctx`, or has begun to send one itself. */
  get isAnswered(): boolean {
    return isAnsweredOnContext(this.exchange);
  }

  /** Aborts if the client leaves before the answer has ended. */
  get signal(): AbortSignal {
    return this.exchange.signal;
  }

  /** Calls `listener` once, when the answer has been sent or the client has gone. */
  onClose(listener: () => void): void {
    this.exchange.onClose(listener);
  }

  /** Whether there is a body that nobody has begun to read, such as an upload. */
  get hasUnreadBody(): boolean {
    return this.exchange.hasUnreadBody;
  }

  /** The bytes that were sent, whatever their type. Unless Baton parsed them, only `limitBody` limits them. */
  get bodyStream(): Readable {
    return (this.#bodyStream ??= bodyStreamOf(this.exchange));
  }

  /**
   * Refuses a body of more than `bytes` with 413: now if its length is known, or else while it is read.
   *
   * @example
   * await pipeline(request.limitBody(50_000_000).bodyStream, createWriteStream(target));
   */
  limitBody(bytes: number): this {
    this.#bodyStream = limitedStream(this.bodyStream, bytes, this.exchange);
    return this;
  }

  /**
   * This request as a Fetch `Request`, with its public URL, its headers, its body and its signal.
   *
   * @example
   * const rules = { 'api/auth': (request) => auth.handler(request.toFetchRequest()) };
   */
  toFetchRequest(): Request {
    return fetchRequestOf(this);
  }

  /** Sets what `body` and `postVar` give, for code that has read `bodyStream`. */
  setBody(value: unknown): void {
    this.exchange.body = value;
  }

  isAjax(): boolean {
    return (
      this.getHeader('x-requested-with')?.toLowerCase() === 'xmlhttprequest' || this.getVar('ajax') !== null
    );
  }

  get query(): URLSearchParams {
    const { url } = this.#routing;
    if (this.#query?.url !== url) this.#query = { url, params: new URLSearchParams(queryOf(url)) };
    return this.#query.params;
  }

  /** A value of the query. Of a repeated name, the last: `query.getAll` has them all. */
  getVar(name: string): string | null {
    return this.query.getAll(name).at(-1) ?? null;
  }

  /** The parsed JSON, form or text body. Other types stay unread. `bodyStream` has the bytes of any. */
  get body(): unknown {
    return this.#exchange?.body ?? null;
  }

  /** The text from which `body` was parsed, for checking a webhook's signature. */
  get rawBody(): string | null {
    const raw: unknown = this.#exchange?.rawBody;
    return typeof raw === 'string' ? raw : null;
  }

  /** A member of a JSON or form body. A client can send any type, so check it. */
  postVar(name: string): unknown {
    const { body } = this;
    return typeof body === 'object' && body !== null && Object.hasOwn(body, name)
      ? (body as Values)[name]
      : null;
  }

  /** `postVar`, or else `getVar`. */
  requestVar(name: string): unknown {
    return this.postVar(name) ?? this.getVar(name);
  }
}

function paramsUpTo(match: Match | null): Values {
  if (match === null) return {};
  const params = paramsUpTo(match.previous);
  for (const [name, value] of Object.entries(match.params())) {
    if (value !== null || !Object.hasOwn(params, name)) params[name] = value;
  }
  return params;
}
