import type { RequestListener, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import { isThenable } from '../async/maybe-promise.js';
import { discard, isStream } from '../http/content.js';
import { Exchange } from '../http/exchange.js';
import { HTTPRequest } from '../http/request.js';
import { isBodiless, isListHeader, type HeaderValue, type HTTPResponse } from '../http/response.js';
import type { Application } from './host.js';

/** Writes straight to Node's response. */
export function nodeListener(application: Application): RequestListener {
  const finish = (request: HTTPRequest, response: HTTPResponse | null): void => {
    try {
      if (response !== null) send(request, response);
    } catch (error) {
      request.exchange.outgoing.destroy();
      application.report(error, request);
    }
  };
  return (incoming, outgoing) => {
    const request = HTTPRequest.of(
      new Exchange(incoming, outgoing, application.koa, null),
      application.settings,
    );
    const answer = application.handle(request, false);
    if (isThenable(answer)) void answer.then((response) => finish(request, response));
    else finish(request, answer);
  };
}

function send(request: HTTPRequest, response: HTTPResponse): void {
  const { outgoing, context } = request.exchange;
  const { status, body } = response;
  if (outgoing.headersSent || outgoing.destroyed || context?.respond === false) {
    discard(body);
    return;
  }
  // Koa leaves the name of an earlier status here.
  if (context !== null) outgoing.statusMessage = '';
  outgoing.writeHead(status, headersFor(response, outgoing));
  if (request.method === 'HEAD' || body === null || isBodiless(status)) {
    discard(body);
    outgoing.end();
  } else if (isStream(body)) {
    // The Director listens for the stream's errors, and `pipeline` closes both ends on one.
    pipeline(body, outgoing, () => undefined);
  } else outgoing.end(body);
}

/** The response's headers, joined with the lists that middleware has already put on `outgoing`. */
export function headersFor(
  { status, body, type, ownHeaders }: HTTPResponse,
  outgoing: ServerResponse,
): Record<string, HeaderValue> {
  const headers: Record<string, HeaderValue> = {};
  const hasBody = !isBodiless(status);
  if (type !== null && hasBody) headers['content-type'] = type;
  if (ownHeaders !== null) {
    for (const [name, value] of ownHeaders) {
      const earlier = isListHeader(name) ? outgoing.getHeader(name) : undefined;
      headers[name] = earlier === undefined ? value : [earlier, value].flat().map(String);
    }
  }
  if (hasBody && !isStream(body))
    headers['content-length'] = body === null ? '0' : String(Buffer.byteLength(body));
  return headers;
}
