import { buffer } from 'node:stream/consumers';
import qs from 'qs';
import { discard, isStream } from '../http/content.js';
import { Exchange } from '../http/exchange.js';
import { HTTPRequest } from '../http/request.js';
import { HTTPResponse, isBodiless, type HeaderValue } from '../http/response.js';
import type { Tracer } from '../trace/tracer.js';
import type { Application } from './host.js';
import { headersFor } from './listener.js';

export interface TestOptions {
  /** GET, or POST if there is a body. */
  method?: string;
  headers?: Readonly<Record<string, string>>;
  /** Text, bytes, `URLSearchParams` or `FormData` go as they are, and any other value as JSON. */
  body?: unknown;
}

/** Runs a request with no socket, and gives what a client would have received. */
export async function testRequest(
  application: Application,
  url: string,
  options: TestOptions,
  tracer: Tracer | null = null,
): Promise<HTTPResponse> {
  const exchange = await exchangeFor(application, url, options);
  const request = HTTPRequest.of(exchange, application.settings);
  request.tracer = tracer;
  try {
    const response = (await application.handle(request, false)) ?? new HTTPResponse(null, 404);
    const headers = { ...exchange.outgoing.getHeaders(), ...headersFor(response, exchange.outgoing) };
    const isEmpty = request.method === 'HEAD' || isBodiless(response.status);
    if (isEmpty) discard(response.body);
    const body = isEmpty ? null : isStream(response.body) ? await buffer(response.body) : response.body;
    return new HTTPResponse(body, response.status, headers as Record<string, HeaderValue>);
  } finally {
    // Whatever cleans up after a response listens for these.
    exchange.outgoing.emit('finish');
    exchange.outgoing.emit('close');
  }
}

async function exchangeFor(
  { koa }: Application,
  url: string,
  { method, headers = {}, body }: TestOptions,
): Promise<Exchange> {
  const given = Object.fromEntries(
    Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
  );
  const [, scheme, host, path = url] = /^(https?):\/\/([^/?#]*)(.*)$/is.exec(url) ?? [];
  const encoded = body === undefined || body === null ? null : encode(body, given['content-type']);
  const type = encoded?.headers.get('content-type');
  const bytes = encoded && Buffer.from(await encoded.arrayBuffer());
  const all = { ...(host && { host }), ...(type && { 'content-type': type }), ...given };
  const verb = method?.toUpperCase() ?? (bytes ? 'POST' : 'GET');
  const exchange = Exchange.offline(verb, path.startsWith('/') ? path : `/${path}`, all, bytes, koa);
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
    ? new Response(qs.stringify(body, { arrayFormat: 'repeat' }))
    : Response.json(body);
}
