import type { IncomingMessage } from 'node:http';
import { CapturedResponse } from '../http/captured-response.js';
import { Exchange, headerOf, hungUp, type ContextSource } from '../http/exchange.js';
import { readUpTo } from '../http/node-exchange.js';
import type { HeaderValue } from '../http/response.js';
import { incomingOf, type ServerInfo } from './fetch-incoming.js';
import { receivedFrom } from './fetch-response.js';
import { IS_DENO, IS_NODE } from './runtime.js';

const LOCAL = /^(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1?\])(:\d+)?$/;

/** A Fetch request. Its headers, body and signal are read only when needed, since runtimes make them on demand. */
export class FetchExchange extends Exchange {
  readonly method: string;
  readonly url: string;
  readonly prefix: string;
  readonly isBelowPrefix: boolean;
  /** Headers for the answer, until there is an `outgoing` to hold them. */
  pendingHeaders: Map<string, HeaderValue> | null = null;
  /** Gets the response as soon as the app begins one on `outgoing`. */
  onCapture: ((response: Response) => void) | null = null;
  /** Whether a stream has given its stated length. Deno then closes the request without waiting for the stream's end. */
  isDelivered = false;
  readonly #request: Request;
  readonly #connection: unknown;
  readonly #href: string;
  readonly #pathStart: number;
  #incoming: IncomingMessage | null = null;
  #outgoing: CapturedResponse | null = null;
  #captured: Promise<Response> | null = null;
  #length: string | null | undefined;
  #isRead = false;
  #state: 'open' | 'ended' | 'cut off' = 'open';
  #unwatch: (() => void) | null = null;

  constructor(request: Request, connection: unknown, prefix: string, source: ContextSource) {
    super(source, null);
    this.#request = request;
    this.#connection = connection;
    const href = (this.#href = request.url);
    // The URL is already in normal form, and cutting it is several times quicker than parsing it.
    const start = (this.#pathStart = Math.max(href.indexOf('/', 8), 0));
    const hash = href.indexOf('#', start);
    const url = href.slice(href.startsWith('/') ? 0 : start, hash === -1 ? href.length : hash);
    this.method = request.method;
    this.prefix = prefix;
    this.isBelowPrefix =
      prefix === '' || (url.startsWith(prefix) && '/?'.includes(url.charAt(prefix.length)));
    this.url = prefix !== '' && this.isBelowPrefix ? url.slice(prefix.length).replace(/^\/?/, '/') : url;
  }

  header(name: string): string | undefined {
    // Middleware may have changed them there.
    if (this.#incoming !== null) return headerOf(this.#incoming, name);
    if (name === 'content-length') return this.#statedLength ?? undefined;
    try {
      return this.#request.headers.get(name) ?? undefined;
    } catch {
      // `Headers` throws on a name that no header can have.
      return undefined;
    }
  }

  /** Bun and Deno drop the headers once they have the answer, unless those have been asked for. */
  keepHeaders(): Headers | null {
    return IS_NODE ? null : this.#request.headers;
  }

  /** Reading a body asks for it three times, and on Bun each lookup is a call into native code. */
  get #statedLength(): string | null {
    return this.#length === undefined
      ? (this.#length = this.#request.headers.get('content-length'))
      : this.#length;
  }

  /** A server such as that of Next.js puts its own local address in the URL, and then the header knows better. */
  get authority(): string {
    const inUrl = this.#href.slice(this.#href.indexOf('//') + 2, this.#pathStart);
    return LOCAL.test(inUrl) ? (this.header('host') ?? inUrl) : inUrl;
  }

  /** Whether `Bun.serve` has passed itself along with the request. */
  get isOnBunServer(): boolean {
    return (this.#connection as ServerInfo | null | undefined)?.requestIP !== undefined;
  }

  get isEncrypted(): boolean {
    return this.#href.startsWith('https:');
  }

  get hasUnreadBody(): boolean {
    if (this.#isRead || this.#incoming?.readableDidRead || this.#incoming?.readableEnded) return false;
    // Deno throws if the body is asked for after the answer.
    if (this.#state !== 'open') return false;
    // The header is asked first, since on Bun reading `body` gives up the quick way to gather it.
    return this.#statedLength === null ? this.#request.body !== null : this.#statedLength !== '0';
  }

  readBody(limit: number): Promise<Buffer | null> {
    // Only a stated length makes it safe to let the runtime gather the body, which is its quickest way.
    if (this.#incoming !== null || !(Number(this.header('content-length')) <= limit))
      return readUpTo(this.incoming, limit);
    this.#isRead = true;
    return this.#request.arrayBuffer().then(
      (bytes) => (bytes.byteLength > limit ? null : Buffer.from(bytes)),
      () => Promise.reject(hungUp()),
    );
  }

  get incoming(): IncomingMessage {
    if (this.#incoming !== null) return this.#incoming;
    const incoming = (this.#incoming = incomingOf(this.#request, this.#connection, this));
    if (this.isClosed) incoming.destroy();
    else this.onClose(() => incoming.destroy());
    return incoming;
  }

  get hasOutgoing(): boolean {
    return this.#outgoing !== null;
  }

  get outgoing(): CapturedResponse {
    if (this.#outgoing !== null) return this.#outgoing;
    const outgoing = (this.#outgoing = new CapturedResponse(this.incoming));
    for (const [name, value] of this.pendingHeaders ?? []) outgoing.setHeader(name, value);
    this.#captured = receivedFrom(outgoing, this).then((response) => {
      this.onCapture?.(response);
      return response;
    });
    outgoing.once('close', () => this.close(outgoing.writableFinished));
    this.onClose(() => outgoing.destroy());
    return outgoing;
  }

  /** What is written to `outgoing`, as a response. */
  get captured(): Promise<Response> {
    return this.#captured as Promise<Response>;
  }

  responseHeader(name: string): HeaderValue | number | undefined {
    return this.#outgoing === null ? this.pendingHeaders?.get(name) : this.#outgoing.getHeader(name);
  }

  setResponseHeader(name: string, value: HeaderValue): void {
    if (this.#outgoing === null) (this.pendingHeaders ??= new Map()).set(name, value);
    else if (!this.#outgoing.headersSent) this.#outgoing.setHeader(name, value);
  }

  get isClosed(): boolean {
    return this.#state !== 'open' || this.#request.signal.aborted;
  }

  get isEnded(): boolean {
    if (this.#state === 'ended') return IS_DENO || !this.#request.signal.aborted;
    return this.isDelivered || this.#outgoing?.writableEnded === true;
  }

  /** Deno aborts the signal after every answer, so only before the answer does it tell that the client has left. */
  watchWhileWaiting(): void {
    if (IS_DENO) this.onClose(() => undefined);
  }

  protected watchClient(): void {
    const { signal } = this.#request;
    const leave = (): void => this.close(false);
    signal.addEventListener('abort', leave);
    this.#unwatch = () => signal.removeEventListener('abort', leave);
  }

  /** The runtime has the whole answer, or wants no more of it. */
  close(isComplete: boolean): void {
    if (this.#state !== 'open') return;
    this.#state = isComplete ? 'ended' : 'cut off';
    this.#unwatch?.();
    this.notifyClosed();
  }
}
