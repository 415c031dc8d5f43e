import type { IncomingMessage, ServerResponse } from 'node:http';
import type Koa from 'koa';
import { HTTPError } from './http-error.js';
import type { HeaderValue } from './response.js';
import { labelContext, labelSpan, type Routed } from './route-labels.js';

/** Has the Koa app that makes contexts. It is read only when a context is needed. */
export interface ContextSource {
  readonly koa: Koa;
}

/** How the answer stood on a Koa context at some point. */
export interface Baseline {
  status: number;
  body: unknown;
  type: unknown;
}

/**
 * One request and its client, whatever the host. `incoming`, `outgoing` and the Koa context are made only
 * when something asks for them, so code on the usual way of a request keeps to the other members.
 */
export abstract class Exchange {
  /** Null until it is needed, unless Koa is the host. */
  context: Koa.Context | null;
  /** How the answer stood when the app first got the context. What differs later is the app's doing. */
  baseline: Baseline | null = null;
  /** A value that the app put in `ctx.body`, and the text that it is sent as. */
  serialized: { value: unknown; text: unknown } | null = null;
  /** The streamed body whose errors are being reported. */
  watched: unknown = null;
  /** The body as it was sent, if Baton has read it in order to parse it. */
  sentBytes: Buffer | null = null;
  readonly #source: ContextSource | null;
  #routed: Routed | null = null;
  #body: unknown;
  #rawBody: string | undefined;
  #closeListeners: (() => void)[] | null = null;
  #signal: AbortSignal | null = null;

  constructor(source: ContextSource | null, context: Koa.Context | null) {
    this.#source = source;
    this.context = context;
  }

  abstract readonly method: string;
  /** The path and query, as the host passed them on. */
  abstract readonly url: string;
  /** The host and port that the client asked for, unchecked. */
  abstract readonly authority: string | undefined;
  abstract readonly isEncrypted: boolean;
  /** What was cut off the front of the path before Koa or Baton saw it. */
  abstract readonly prefix: string;
  abstract readonly incoming: IncomingMessage;
  abstract readonly outgoing: ServerResponse;
  /** Whether the request has a body that nobody has begun to read. */
  abstract readonly hasUnreadBody: boolean;
  /** Whether the answer is complete or the client has gone. */
  abstract readonly isClosed: boolean;
  /** Whether the app has handed over the last byte of the answer. */
  abstract readonly isEnded: boolean;

  /** A header of the request, by its lower-case name. */
  abstract header(name: string): string | undefined;
  /** The bytes of the body as they were sent, or null if there are more than `limit`. */
  abstract readBody(limit: number): Promise<Buffer | null>;
  /** A header that is sent whatever the answer turns out to be, by its lower-case name. */
  abstract responseHeader(name: string): HeaderValue | number | undefined;
  abstract setResponseHeader(name: string, value: HeaderValue): void;
  /** Arranges for `notifyClosed` to be called. */
  protected abstract watchClient(): void;

  /** The parsed body. A context shares it with Koa's middleware. */
  get body(): unknown {
    return this.context === null ? this.#body : this.context.request.body;
  }

  set body(value: unknown) {
    if (this.context === null) this.#body = value;
    else this.context.request.body = value;
  }

  get rawBody(): string | undefined {
    return this.context === null ? this.#rawBody : this.context.request.rawBody;
  }

  set rawBody(text: string | undefined) {
    if (this.context === null) this.#rawBody = text;
    else this.context.request.rawBody = text as string;
  }

  /** What the body parser of a framework around this host, such as Express, made of the body. */
  get foreignBody(): unknown {
    return undefined;
  }

  /** The request's own logger, where middleware has left one in `ctx.log` or `req.log`. */
  get log(): unknown {
    return this.context === null ? undefined : logOf(this.context);
  }

  /** Calls `listener` once, when the answer is complete or the client has gone. */
  onClose(listener: () => void): void {
    if (this.isClosed) queueMicrotask(listener);
    else if (this.#closeListeners !== null) this.#closeListeners.push(listener);
    else {
      this.#closeListeners = [listener];
      this.watchClient();
    }
  }

  protected notifyClosed(): void {
    if (this.#closeListeners === null) return;
    for (const listener of this.#closeListeners.splice(0)) queueMicrotask(listener);
  }

  /** Aborts if the client leaves before the answer has ended. */
  get signal(): AbortSignal {
    if (this.#signal !== null) return this.#signal;
    const controller = new AbortController();
    const check = (): void => {
      if (!this.isEnded) controller.abort(hungUp());
    };
    if (this.isClosed) check();
    else this.onClose(check);
    return (this.#signal = controller.signal);
  }

  /** Tells tracing and metrics where to find the route of the request that this carries. */
  serve(request: Routed): void {
    this.#routed = request;
    if (this.context !== null) labelContext(this.context, request);
    labelSpan(request);
  }

  needContext(): Koa.Context {
    if (this.context !== null) return this.context;
    const { incoming, outgoing } = this;
    // Koa starts each request at 404, and middleware reads that as "not answered yet".
    outgoing.statusCode = 404;
    const context = (this.#source as ContextSource).koa.createContext(incoming, outgoing) as Koa.Context;
    if (this.#body !== undefined) context.request.body = this.#body;
    if (this.#rawBody !== undefined) context.request.rawBody = this.#rawBody;
    if (this.#routed !== null) labelContext(context, this.#routed);
    return (this.context = context);
  }

  /** The context, for code that may put an answer on it. */
  lendContext(): Koa.Context {
    const context = this.needContext();
    if (this.baseline !== null) return context;
    const { response, res } = context;
    this.baseline = { status: res.statusCode, body: response.body, type: res.getHeader('content-type') };
    // Koa only asks whether this flag is truthy, and sets it to `true` with each status.
    if (this.hasNewStatus) Reflect.set(response, '_explicitStatus', 1);
    return context;
  }

  /** Whether the app has set a status on the context, even the one that stood there, such as Koa's first 404. */
  get hasNewStatus(): boolean {
    const { context, baseline } = this;
    if (context === null || baseline === null) return false;
    return (
      context.res.statusCode !== baseline.status || Reflect.get(context.response, '_explicitStatus') === true
    );
  }
}

export const logOf = (ctx: Koa.Context): unknown => ctx.log ?? Reflect.get(ctx.req, 'log');

export const hungUp = (): HTTPError => new HTTPError(400, 'The client closed the connection.');

/** A header of a Node request as one text. */
export function headerOf({ headers }: IncomingMessage, name: string): string | undefined {
  const value: unknown = headers[name];
  return typeof value === 'string' ? value : Array.isArray(value) ? value.join(', ') : undefined;
}
