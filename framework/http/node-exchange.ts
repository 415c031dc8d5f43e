import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2Stream } from 'node:http2';
import type { Readable } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type Koa from 'koa';
import { Exchange, headerOf, hungUp, type ContextSource } from './exchange.js';
import { cutPrefix } from './origin.js';
import type { HeaderValue } from './response.js';

/** What `node:http2`, Express, Connect and pino-http add to a request. */
interface Additions {
  stream?: Http2Stream;
  baseUrl?: unknown;
  originalUrl?: unknown;
  body?: unknown;
  log?: unknown;
}

/** A request from `node:http` or `node:http2`, with or without Koa or Express in between. */
export class NodeExchange extends Exchange {
  readonly method: string;
  readonly url: string;
  readonly incoming: IncomingMessage & Additions;
  readonly outgoing: ServerResponse;

  constructor(
    incoming: IncomingMessage,
    outgoing: ServerResponse,
    source: ContextSource | null,
    context: Koa.Context | null,
  ) {
    super(source, context);
    this.method = incoming.method ?? 'GET';
    this.url = incoming.url ?? '/';
    this.incoming = incoming;
    this.outgoing = outgoing;
  }

  header(name: string): string | undefined {
    return headerOf(this.incoming, name);
  }

  /** A target with a host of its own overrules the `Host` header (RFC 9112, 3.2.2). */
  get authority(): string | undefined {
    const inTarget = this.url.startsWith('/') ? undefined : /^https?:\/\/([^/?#]*)/i.exec(this.url)?.[1];
    return inTarget ?? this.header(':authority') ?? this.header('host');
  }

  get isEncrypted(): boolean {
    return (this.incoming.socket as Partial<TLSSocket> | null)?.encrypted === true;
  }

  get prefix(): string {
    const { baseUrl, originalUrl } = this.incoming;
    if (typeof baseUrl === 'string') return baseUrl;
    if (typeof originalUrl !== 'string') return '';
    return cutPrefix(originalUrl, this.context?.originalUrl ?? this.url) ?? '';
  }

  /** Null under HTTP/1. */
  get #stream(): Http2Stream | null {
    return this.incoming.httpVersionMajor < 2 ? null : (this.incoming.stream ?? null);
  }

  get hasUnreadBody(): boolean {
    const { headers, readableDidRead, readableEnded } = this.incoming;
    if (readableDidRead || readableEnded) return false;
    const length = headers['content-length'];
    if (length !== undefined) return length !== '0';
    return headers['transfer-encoding'] !== undefined || this.#stream?.endAfterHeaders === false;
  }

  override get foreignBody(): unknown {
    return this.incoming.body;
  }

  override get log(): unknown {
    return super.log ?? this.incoming.log;
  }

  readBody(limit: number): Promise<Buffer | null> {
    // A small body comes with its headers, and is in the stream a moment later. Its events cost a thirtieth of a POST.
    // A later moment than this tick would be too late where other code has set the stream flowing.
    return this.incoming.readableFlowing === null
      ? new Promise((resolve) => process.nextTick(() => resolve(takeBody(this.incoming, limit))))
      : readUpTo(this.incoming, limit);
  }

  responseHeader(name: string): HeaderValue | number | undefined {
    return this.outgoing.getHeader(name);
  }

  setResponseHeader(name: string, value: HeaderValue): void {
    if (!this.outgoing.headersSent) this.outgoing.setHeader(name, value);
  }

  get isClosed(): boolean {
    const stream = this.#stream;
    if (stream !== null) return stream.destroyed;
    return this.outgoing.destroyed || (this.outgoing.socket === null && this.incoming.socket.destroyed);
  }

  get isEnded(): boolean {
    // HTTP/2 calls the answer to a HEAD ended from the start, and one that was cut off ended too.
    return this.outgoing.writableEnded && this.outgoing.headersSent && this.#stream?.aborted !== true;
  }

  protected watchClient(): void {
    const { incoming, outgoing } = this;
    // A response that waits its turn behind another on the connection is not told when that closes.
    const queuedOn = outgoing.socket === null ? incoming.socket : null;
    const close = (): void => {
      queuedOn?.off('close', close);
      this.notifyClosed();
    };
    queuedOn?.once('close', close);
    outgoing.once('close', close);
  }
}

function takeBody(incoming: IncomingMessage, limit: number): Buffer | Promise<Buffer | null> {
  const { readableLength: length, readableEncoding, readableFlowing } = incoming;
  const isWhole = length > 0 && length <= limit && length === Number(incoming.headers['content-length']);
  if (!isWhole || readableEncoding !== null || readableFlowing !== null) return readUpTo(incoming, limit);
  const bytes = incoming.read() as Buffer;
  incoming.resume();
  return bytes;
}

/** Past the limit the rest is read and dropped, so that a client which is still sending hears the answer. */
export function readUpTo(stream: Readable & { aborted?: boolean }, limit: number): Promise<Buffer | null> {
  return new Promise((resolve, reject) => {
    if (stream.destroyed) throw hungUp();
    const chunks: Buffer[] = [];
    let length = 0;
    stream.on('data', (chunk: Buffer | string) => {
      const bytes = typeof chunk === 'string' ? Buffer.from(chunk, stream.readableEncoding ?? 'utf8') : chunk;
      length += bytes.length;
      if (length <= limit) chunks.push(bytes);
      else {
        chunks.length = 0;
        resolve(null);
      }
    });
    stream.on('end', () => {
      // HTTP/2 ends a body that was cut off as it ends a whole one.
      if (stream.aborted) reject(hungUp());
      else resolve(chunks.length === 1 ? (chunks[0] as Buffer) : Buffer.concat(chunks));
    });
    stream.on('close', () => {
      if (!stream.readableEnded) reject(hungUp());
    });
    stream.resume();
  });
}
