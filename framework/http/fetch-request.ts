import { packages } from '../lazy/packages.js';
import { chunksOf, isConsumed, keptBytesOf } from './body/bytes.js';
import { formatOf } from './body/parse.js';
import { headerOf } from './exchange.js';
import { HTTPError } from './http-error.js';
import type { HTTPRequest } from './request.js';

/** Fetch has no `Request` for these. */
const FORBIDDEN_METHODS = ['CONNECT', 'TRACE', 'TRACK'];

export function fetchRequestOf(request: HTTPRequest): Request {
  const { method, exchange, signal } = request;
  if (FORBIDDEN_METHODS.includes(method)) throw new HTTPError(405);
  const headers = new Headers();
  for (const name of Object.keys(exchange.incoming.headers))
    if (!name.startsWith(':')) headers.set(name, headerOf(exchange.incoming, name) ?? '');
  if (!headers.has('host')) headers.set('host', request.host);
  const body = method === 'GET' || method === 'HEAD' ? null : bodyOf(request, headers);
  return new Request(publicUrlOf(request), { method, headers, body, signal, duplex: 'half' });
}

function publicUrlOf({ origin, basePath, url }: HTTPRequest): string {
  if (!URL.canParse(origin)) throw new HTTPError(400, 'The request has no valid Host header.');
  // Fetch reads a backslash as a slash, so `auth/..\admin` would become a path that was never routed.
  const path = url
    .replace(/^https?:\/\/[^/?#]*/i, '')
    .replace(/^[^?]*/, (text) => text.replaceAll('\\', '%5C'));
  return origin + basePath + path.replace(/^\/?/, '/');
}

function bodyOf(request: HTTPRequest, headers: Headers): Buffer | ReadableStream<Uint8Array> | null {
  const { exchange } = request;
  const kept = keptBytesOf(exchange);
  if (kept !== null) return kept;
  if (!exchange.hasUnreadBody && !exchange.incoming.readableDidRead) return null;
  const rewritten = isConsumed(exchange) ? rewrittenBody(request, headers) : null;
  if (rewritten !== null) return rewritten;
  const chunks = chunksOf(request.bodyStream, exchange);
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const next = await chunks.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      cancel: () => void chunks.return(),
    },
    // Nothing is read until the handler asks, so a request that is made only for its headers leaves the body alone.
    { highWaterMark: 0 },
  );
}

/** A parser such as `express.json()` keeps only the value. This writes it out again, and corrects the headers. */
function rewrittenBody(request: HTTPRequest, headers: Headers): Buffer | null {
  const type = headers.get('content-type') ?? '';
  const kind = type === '' ? undefined : formatOf(type)?.kind;
  const body = request.body ?? request.exchange.foreignBody;
  if (kind === undefined || body === undefined) return null;
  const write = { json: JSON.stringify, form: packages.qs().stringify, text: String }[kind];
  const bytes = Buffer.from((write as (value: unknown) => string)(body));
  headers.delete('content-encoding');
  headers.delete('transfer-encoding');
  headers.set('content-type', type.replace(/;\s*charset=[^;]*/i, '; charset=utf-8'));
  headers.set('content-length', String(bytes.length));
  return bytes;
}
