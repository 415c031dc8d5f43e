import type { Readable } from 'node:stream';
import type { MaybePromise } from '../../async/maybe-promise.js';
import { isStream } from '../../http/content.js';
import type { Exchange } from '../../http/exchange.js';
import { isTakenOver } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import { isBodiless, type HTTPResponse } from '../../http/response.js';

/** How long a HEAD, or a stream of events, waits for a first chunk that may never come. */
const PATIENCE_MS = 250;

/**
 * Ties a streamed body to its client. It rejects if the stream fails before its first chunk, so that a missing
 * file gets an error page and not a broken connection. A later failure, which no client can be told of, is reported.
 */
export function watch(
  response: HTTPResponse,
  { exchange, method }: HTTPRequest,
  report: (error: unknown) => void,
): MaybePromise<HTTPResponse> {
  const { body } = response;
  if (!isStream(body) || exchange.watched === body) return response;
  exchange.watched = body;
  exchange.onClose(() => body.destroy());
  const reportLater = (): HTTPResponse => {
    if (body.errored) throw body.errored;
    body.once('error', (error) => {
      if (!isHangUp(error)) report(error);
    });
    keepFromKoa(body, exchange);
    return response;
  };
  if (exchange.context?.res.headersSent || isTakenOver(exchange) || isBodiless(response.status))
    return reportLater();
  const mayBeSilent = method === 'HEAD' || isEventStream(response);
  return firstSign(body, mayBeSilent ? PATIENCE_MS : null).then(reportLater);
}

const isEventStream = (response: HTTPResponse): boolean =>
  response.getHeader('content-type')?.startsWith('text/event-stream') === true;

/** The event streams that are open. They never end by themselves, so a server that stops would wait for them. */
export class OpenEventStreams {
  /** Null once they have been ended. */
  #open: Set<Readable> | null = new Set();

  add(response: HTTPResponse): void {
    const { body } = response;
    if (!isStream(body) || body.destroyed || !isEventStream(response)) return;
    if (this.#open === null) end(body);
    else this.#open.add(body.once('close', () => this.#open?.delete(body)));
  }

  endAll(): void {
    for (const stream of this.#open ?? []) end(stream);
    this.#open = null;
  }
}

/** What is buffered is still sent. The source goes on until the response closes, and an event after the end would be an error. */
function end(stream: Readable): void {
  stream.once('end', () => stream.destroy()).push(null);
  stream.push = () => false;
}

/** Waits until a stream has a chunk, has ended or has failed. */
function firstSign(stream: Readable, patience: number | null): Promise<void> {
  if (stream.destroyed || stream.readableEnded) return Promise.resolve();
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      stream.off('readable', settle).off('close', settle).off('error', settle);
      resolve();
    };
    const timer = patience === null ? undefined : setTimeout(settle, patience);
    stream.on('readable', settle).on('close', settle).on('error', settle);
  });
}

/** Koa would emit the stream's error again, once for the stream and once for the connection that it breaks. */
function keepFromKoa(stream: Readable, { context }: Exchange): void {
  if (context === null) return;
  const onerror = context.onerror.bind(context);
  context.onerror = (error) => {
    if (error !== stream.errored && !isHangUp(error)) onerror(error);
  };
}

/** A client that hangs up is no fault of the app's. */
const isHangUp = (error: unknown): boolean =>
  (error as { code?: unknown } | null)?.code === 'ERR_STREAM_PREMATURE_CLOSE';
