import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { CapturedResponse } from '../http/captured-response.js';
import { discard, isStream, type Body } from '../http/content.js';
import {
  CONNECTION_HEADERS,
  isBodiless,
  isListHeader,
  statesLength,
  type HeaderValue,
  type HTTPResponse,
} from '../http/response.js';
import type { FetchExchange } from './fetch-exchange.js';

/** A response that no Koa context has a part in. The runtime states the length of text and bytes. */
export function fetchResponseOf(response: HTTPResponse, exchange: FetchExchange): Response {
  const { status, body, type, ownHeaders } = response;
  const isEmpty = exchange.method === 'HEAD' || isBodiless(status);
  const isPlain = ownHeaders === null && exchange.pendingHeaders === null && type !== null && !isEmpty;
  const init = { status, headers: isPlain ? { 'content-type': type } : headersFor(response, exchange) };
  if (!isEmpty && isStream(body)) {
    const length = response.getHeader('content-length');
    return new Response(
      webStreamOf(body, length, exchange, (isComplete) => exchange.close(isComplete)),
      init,
    );
  }
  if (isEmpty) discard(body);
  exchange.close(true);
  return new Response(isEmpty ? null : (body as string | Buffer | null), init);
}

function headersFor(response: HTTPResponse, { method, pendingHeaders }: FetchExchange): Headers {
  const { status, body, type, ownHeaders } = response;
  const headers = new Headers();
  for (const [name, value] of pendingHeaders ?? []) add(headers, name, value);
  if (type !== null && !isBodiless(status)) headers.set('content-type', type);
  if (method === 'HEAD' && !isBodiless(status) && !isStream(body))
    headers.set('content-length', String(Buffer.byteLength(body ?? '')));
  for (const [name, value] of ownHeaders ?? []) {
    if (name === 'content-length' && !statesLength(response, method)) continue;
    if (!isListHeader(name)) headers.delete(name);
    add(headers, name, value);
  }
  return headers;
}

function add(headers: Headers, name: string, value: HeaderValue | number | undefined): void {
  if (CONNECTION_HEADERS.includes(name)) return;
  for (const each of [value ?? []].flat()) headers.append(name, String(each));
}

/** The response that is written to `outgoing`. One that is destroyed first has no client left, or has been reported. */
export function receivedFrom(outgoing: CapturedResponse, exchange: FetchExchange): Promise<Response> {
  return new Promise((resolve) => {
    const fail = (): void => resolve(new Response(null, { status: 500 }));
    const receive = (body: Body): void => {
      try {
        resolve(responseFrom(outgoing, body, exchange));
      } catch (error) {
        fail();
        throw error;
      }
    };
    outgoing.receiver = { receive, fail };
  });
}

function responseFrom(outgoing: ServerResponse, body: Body, exchange: FetchExchange): Response {
  const headers = new Headers();
  for (const [name, value] of Object.entries(outgoing.getHeaders())) add(headers, name, value);
  // Text would get a type from the runtime.
  const whole = typeof body === 'string' && !headers.has('content-type') ? Buffer.from(body) : body;
  const sent = isStream(whole) ? webStreamOf(whole, headers.get('content-length'), exchange) : whole;
  return new Response(sent, { status: outgoing.statusCode, headers });
}

/** Reads a chunk only when the runtime asks for one, so a slow client slows the source. */
function webStreamOf(
  stream: Readable,
  statedLength: string | null,
  exchange: FetchExchange,
  onClose?: (isComplete: boolean) => void,
): ReadableStream<Uint8Array> {
  const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer | string, undefined>;
  let isCancelled = false;
  let owed = Number(statedLength ?? Infinity);
  return new ReadableStream(
    {
      async pull(controller) {
        try {
          const { done, value } = await chunks.next();
          if (isCancelled) return;
          if (done) {
            controller.close();
            onClose?.(true);
            return;
          }
          const bytes =
            typeof value === 'string' ? Buffer.from(value, stream.readableEncoding ?? 'utf8') : value;
          owed -= bytes.length;
          exchange.isDelivered = owed <= 0;
          controller.enqueue(bytes);
        } catch (error) {
          controller.error(error);
          onClose?.(false);
        }
      },
      cancel() {
        isCancelled = true;
        stream.destroy();
        onClose?.(false);
      },
    },
    { highWaterMark: 0 },
  );
}
