import { Buffer } from 'node:buffer';
import { pipeline } from 'node:stream';
import { discard, isStream } from '../http/content.js';
import type { Exchange } from '../http/exchange.js';
import { isTakenOver, standsAsValue, writeTo } from '../http/koa-bridge.js';
import type { HTTPRequest } from '../http/request.js';
import {
  CONNECTION_HEADERS,
  isBodiless,
  isListHeader,
  statesLength,
  type HeaderValue,
  type HTTPResponse,
} from '../http/response.js';
import type { Responder } from './responder.js';
import { batchNextWrite } from './socket-writes.js';

/** As `send`, where nobody is left to catch an error. */
export function sendOrReport(
  responder: Responder,
  request: HTTPRequest,
  response: HTTPResponse | null,
): void {
  try {
    if (response !== null) send(request.exchange, response, responder.batchWrites);
  } catch (error) {
    giveUp(request.exchange);
    responder.report(error, request);
  }
}

/** Node has refused the status line or a header, so none of them is tried again. */
function giveUp({ incoming, outgoing }: Exchange): void {
  try {
    for (const name of outgoing.getHeaderNames()) outgoing.removeHeader(name);
    if (incoming.httpVersionMajor < 2) outgoing.statusMessage = '';
    outgoing.writeHead(500, { 'content-length': '0' }).end();
  } catch {
    outgoing.destroy();
  }
}

/** Writes a response to Node's. */
export function send(exchange: Exchange, response: HTTPResponse, mayBatch = false): void {
  const { outgoing, context, method } = exchange;
  const { status, body } = response;
  if (context !== null) {
    writeTo(exchange, response);
    if (isTakenOver(exchange)) return;
  }
  if (exchange.isClosed || (context === null && outgoing.headersSent)) {
    discard(body);
    return;
  }
  if (context === null) outgoing.writeHead(status, headersFor(response, exchange));
  else if (!outgoing.headersSent) describeBody(response, exchange);
  if (mayBatch && !isStream(body)) batchNextWrite(exchange);
  if (method === 'HEAD' || body === null || isBodiless(status)) {
    discard(body);
    outgoing.end();
  } else if (!isStream(body)) outgoing.end(body);
  // The Director listens for the stream's errors, and `pipeline` closes both ends on one.
  else pipeline(body, outgoing, () => undefined);
}

/** The headers of a response that no Koa context has a part in. */
function headersFor(response: HTTPResponse, exchange: Exchange): Record<string, HeaderValue> {
  const { status, body, type, ownHeaders } = response;
  const headers: Record<string, HeaderValue> = {};
  const hasBody = !isBodiless(status);
  if (type !== null && hasBody) headers['content-type'] = type;
  if (hasBody && !isStream(body))
    headers['content-length'] = body === null ? '0' : String(Buffer.byteLength(body));
  return ownHeaders === null ? headers : withOwnHeaders(headers, response, exchange);
}

function withOwnHeaders(
  headers: Record<string, HeaderValue>,
  response: HTTPResponse,
  exchange: Exchange,
): Record<string, HeaderValue> {
  const isHttp1 = exchange.incoming.httpVersionMajor < 2;
  for (const [name, value] of response.ownHeaders ?? []) {
    if (name === 'content-length' && !statesLength(response, exchange.method)) continue;
    if (!isHttp1 && CONNECTION_HEADERS.includes(name)) continue;
    const earlier = isListHeader(name) ? exchange.responseHeader(name) : undefined;
    headers[name] = earlier === undefined ? value : [earlier, value].flat().map(String);
  }
  if ('transfer-encoding' in headers) delete headers['content-length'];
  return headers;
}

/** Sets the headers that Koa sets only as it sends. */
function describeBody({ status, body, type }: HTTPResponse, exchange: Exchange): void {
  const { response } = exchange.needContext();
  if (isBodiless(status) || isStream(body)) return;
  const isHead = exchange.method === 'HEAD';
  const isBareStatus = response.body === undefined && standsAsValue(exchange, body);
  if (isHead && (isBareStatus || exchange.outgoing.hasHeader('content-length'))) return;
  if (isBareStatus && type !== null) response.set('content-type', type);
  response.length = body === null ? 0 : Buffer.byteLength(body);
}
