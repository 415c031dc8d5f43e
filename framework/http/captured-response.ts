import { ServerResponse, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { PassThrough } from 'node:stream';
import type { Body } from './content.js';
import { isBodiless } from './response.js';

type Chunk = string | Uint8Array;
type Callback = (error?: Error | null) => void;

/** Where a captured response goes. Exactly one of the two is called, once. */
export interface Receiver {
  /** The status and headers are final. A body that was written in parts is a stream. */
  receive(body: Body): void;
  /** The response was destroyed before it began. */
  fail(error: Error): void;
}

/** Node's response with no connection behind it, for `test()` and for a Koa context under the Fetch host. */
export class CapturedResponse extends ServerResponse {
  receiver: Receiver | null = null;
  readonly #incoming: IncomingMessage;
  #hasBegun = false;
  #parts: PassThrough | null = null;

  constructor(incoming: IncomingMessage) {
    super(incoming);
    this.#incoming = incoming;
    this.#become({ socket: incoming.socket, headersSent: false, writableEnded: false, destroyed: false });
  }

  override writeHead(status: number, ...rest: unknown[]): this {
    const headers = rest.find((each) => typeof each === 'object' && each !== null);
    this.statusCode = status;
    if (typeof rest[0] === 'string') this.statusMessage = rest[0];
    if (Array.isArray(headers)) {
      const list = (Array.isArray(headers[0]) ? headers.flat() : headers) as string[];
      for (let at = 0; at < list.length; at += 2) this.appendHeader(list[at] ?? '', list[at + 1] ?? '');
    } else {
      for (const [name, value] of Object.entries((headers ?? {}) as OutgoingHttpHeaders))
        if (value !== undefined) this.setHeader(name, value);
    }
    this.#become({ headersSent: true });
    return this;
  }

  override flushHeaders(): void {
    if (this.#hasBegun) return;
    this.#begin(() => {
      const parts = (this.#parts = new PassThrough());
      parts.on('drain', () => this.emit('drain')).on('error', () => undefined);
      return parts.on('end', () => this.#finish()).on('close', () => this.destroy());
    });
  }

  override write(chunk: Chunk, encoding?: BufferEncoding | Callback, callback?: Callback): boolean {
    if (this.destroyed || this.writableEnded) return false;
    this.flushHeaders();
    if (this.#parts !== null) return this.#parts.write(chunk, encoding as BufferEncoding, callback);
    const done = typeof encoding === 'function' ? encoding : callback;
    if (done) queueMicrotask(done);
    return true;
  }

  override end(...values: unknown[]): this {
    const done = typeof values.at(-1) === 'function' ? (values.pop() as Callback) : undefined;
    const [chunk, encoding] = values as [Chunk | null | undefined, BufferEncoding | undefined];
    if (this.destroyed || this.writableEnded) return this;
    const last = typeof chunk === 'string' && encoding ? Buffer.from(chunk, encoding) : chunk;
    if (done) this.once('finish', done);
    if (!this.#hasBegun) this.#begin(() => (last instanceof Uint8Array ? asBuffer(last) : (last ?? null)));
    this.#become({ finished: true, writableEnded: true });
    if (this.#parts === null) queueMicrotask(() => this.#finish());
    else this.#parts.end(last);
    return this;
  }

  override destroy(error?: Error): this {
    if (this.destroyed) return this;
    this.#become({ destroyed: true });
    if (!this.writableFinished) {
      const cause = error ?? new Error('The response was cut off.');
      if (!this.#hasBegun) this.receiver?.fail(cause);
      this.#hasBegun = true;
      this.#parts?.destroy(cause);
    }
    this.#incoming.socket.destroy();
    queueMicrotask(() => {
      this.#become({ closed: true });
      this.emit('close');
    });
    return this;
  }

  #begin(body: () => Body): void {
    this.#hasBegun = true;
    if (!this.headersSent) this.writeHead(this.statusCode);
    const isEmpty = this.#incoming.method === 'HEAD' || isBodiless(this.statusCode);
    const sent = isEmpty ? null : body();
    this.receiver?.receive(sent);
  }

  #finish(): void {
    if (this.destroyed) return;
    this.#become({ writableFinished: true });
    this.emit('finish');
    this.destroy();
  }

  /** Each runtime derives these from its connection in a way of its own, so they are stated outright. */
  #become(state: Record<string, unknown>): void {
    for (const [name, value] of Object.entries(state))
      Object.defineProperty(this, name, { value, writable: true, configurable: true });
  }
}

const asBuffer = ({ buffer, byteOffset, byteLength }: Uint8Array): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
