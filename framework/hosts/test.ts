import { buffer } from 'node:stream/consumers';
import { andThen } from '../async/maybe-promise.js';
import { isStream, type Body } from '../http/content.js';
import { offlineExchange } from '../http/offline-exchange.js';
import { HTTPRequest } from '../http/request.js';
import { HTTPResponse, type HeaderValue } from '../http/response.js';
import { packages } from '../lazy/packages.js';
import type { Responder } from './responder.js';
import { send } from './send.js';

export interface TestOptions {
  /** GET, or POST if there is a body. */
  method?: string;
  headers?: Readonly<Record<string, string>>;
  /** Text, bytes, `URLSearchParams` or `FormData` go as they are, and any other value as JSON. */
  body?: unknown;
}

/** Runs a request with no socket, and gives what a client would have received. */
export async function testRequest(
  responder: Responder,
  url: string,
  options: TestOptions,
): Promise<HTTPResponse> {
  const exchange = await exchangeFor(responder, url, options);
  const { outgoing } = exchange;
  const request = HTTPRequest.of(exchange, responder.settings);
  const closed = new Promise((resolve) => outgoing.once('close', resolve));
  const received = new Promise<Body>((receive, fail) => (outgoing.receiver = { receive, fail }));
  const [body] = await Promise.all([
    received.then<Body>((sent) => (isStream(sent) ? buffer(sent) : sent)),
    andThen(responder.handle(request, false), (response) =>
      send(exchange, response ?? new HTTPResponse(null, 404)),
    ),
    closed,
  ]);
  return new HTTPResponse(body, outgoing.statusCode, outgoing.getHeaders() as Record<string, HeaderValue>);
}

async function exchangeFor(
  responder: Responder,
  url: string,
  { method, headers = {}, body }: TestOptions,
): Promise<ReturnType<typeof offlineExchange>> {
  const given = Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const [, scheme, host, path = url] = /^(https?):\/\/([^/?#]*)(.*)$/is.exec(url) ?? [];
  const encoded = body === undefined || body === null ? null : encode(body, given['content-type']);
  const type = encoded?.headers.get('content-type');
  const bytes = encoded && Buffer.from(await encoded.arrayBuffer());
  const all = { ...(host && { host }), ...(type && { 'content-type': type }), ...given };
  const verb = method?.toUpperCase() ?? (bytes ? 'POST' : 'GET');
  const exchange = offlineExchange(verb, path.startsWith('/') ? path : `/${path}`, all, bytes, responder);
  Object.assign(exchange.incoming.socket, { encrypted: scheme?.toLowerCase() === 'https' });
  return exchange;
}

function encode(body: unknown, type = ''): Response {
  if (
    typeof body === 'string' ||
    body instanceof Uint8Array ||
    body instanceof URLSearchParams ||
    body instanceof FormData
  ) {
    return new Response(body);
  }
  return type.startsWith('application/x-www-form-urlencoded')
    ? new Response(packages.qs().stringify(body, { arrayFormat: 'repeat' }))
    : Response.json(body);
}
