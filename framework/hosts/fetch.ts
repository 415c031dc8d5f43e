import { isThenable, type MaybePromise } from '../async/maybe-promise.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { asError, HTTPError } from '../http/http-error.js';
import { errorResponse } from '../http/error-page.js';
import { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import { isBatching, joinBatch } from './batch.js';
import { FetchExchange } from './fetch-exchange.js';
import { fetchResponseOf } from './fetch-response.js';
import type { Responder } from './responder.js';
import { sendOrReport } from './send.js';

export interface FetchOptions {
  /** The path under which the handler is mounted, such as `/api`, where requests still have it in their URL. */
  prefix?: string;
}

/** What `Bun.serve` and `Deno.serve` pass as `connection` gives the client's address to `ctx.ip`. */
export type FetchHandler = (request: Request, connection?: unknown) => Response | Promise<Response>;

/** Answers a Fetch `Request` with a `Response`: at once, unless the app's code or a body made it wait. */
export function fetchHandler(responder: Responder, options: FetchOptions): FetchHandler {
  const prefix = prefixFrom(options);

  const finish = (
    request: HTTPRequest,
    exchange: FetchExchange,
    response: HTTPResponse,
  ): MaybePromise<Response> => {
    if (!exchange.hasOutgoing) {
      const made = fetchResponseOf(response, exchange);
      // Bun keeps the headers by itself for an answer that waits.
      if (exchange.isOnBunServer && responder.batchWrites && isBatching()) return inBatch(made);
      exchange.keepHeaders();
      return made;
    }
    sendOrReport(responder, request, response);
    return exchange.captured;
  };

  return (fetched, connection) => {
    const exchange = new FetchExchange(fetched, connection, prefix, responder);
    const request = HTTPRequest.of(exchange, responder.settings);
    if (!exchange.isBelowPrefix) return finish(request, exchange, errorResponse(new HTTPError(404), request));
    if (exchange.method !== 'GET' && fetched.bodyUsed) {
      const error = new BatonError(
        "the request's body has already been read. Let what reads it take request.clone().",
      );
      responder.report(error, request);
      return finish(request, exchange, errorResponse(error, request));
    }
    // It gives null only to a host that lets it decline.
    const answer = responder.handle(request, false) as MaybePromise<HTTPResponse>;
    if (!isThenable(answer)) return finish(request, exchange, answer);
    exchange.watchWhileWaiting();
    // The app may begin to answer through `ctx` long before its action returns.
    return new Promise((resolve, reject) => {
      exchange.onCapture = resolve;
      void answer.then((response) => {
        try {
          resolve(finish(request, exchange, response));
        } catch (error) {
          reject(asError(error));
        }
      });
    });
  };
}

const inBatch = (response: Response): Promise<Response> =>
  new Promise((resolve) => joinBatch(() => resolve(response)));

function prefixFrom(options: FetchOptions): string {
  if (Reflect.has(Object(options) as object, 'url'))
    throw new BatonError(
      'fetchHandler() makes the handler. Pass director.fetchHandler() to the server, with the brackets.',
    );
  checkOptionNames('fetchHandler()', options, ['prefix']);
  const { prefix = '/' } = options;
  if (typeof prefix !== 'string' || !/^\/(?!\/)[^?#\\]*$/.test(prefix))
    throw new BatonError(`the prefix must be a path such as "/api", not ${describe(prefix)}.`);
  return new URL(prefix, 'http://localhost').pathname.replace(/\/+$/, '');
}
