import { text } from 'node:stream/consumers';
import { andThen, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import { nests, responseFor } from '../../handlers/dispatch/answer.js';
import type { Contract } from '../../handlers/actions/contract.js';
import { isFetchResponse, isStream } from '../../http/content.js';
import { FileResponse } from '../../http/files/send-file.js';
import { Forward } from '../../http/forward.js';
import { answerOnContext, isByProduct } from '../../http/koa-bridge.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { Mismatch, type Filter } from './filter.js';

const JSON_TYPE = /^[^;]*[/+]json\s*(;|$)/i;
const EVENTS_TYPE = /^text\/event-stream\s*(;|$)/i;

/** How to send an action's result with a declared type and status. `where` is such as `Comments.create`. */
export function responderOf(
  filter: Filter | null,
  status: number | null,
  where: string,
): Contract['respond'] {
  const explain = (error: unknown): never => {
    if (!(error instanceof Mismatch)) throw error;
    const subject = error.path.map(String).join('.') || 'it';
    throw new BatonError(
      `${where} returned a value that does not fit its response: ${subject} ${error.message}.`,
    );
  };
  const filtered = (value: unknown): unknown => {
    if (filter === null) return value;
    try {
      const data = filter.apply(value);
      return data instanceof Promise ? data.then(asJson, explain) : asJson(data);
    } catch (error) {
      return explain(error);
    }
  };
  const withDeclaredStatus = (data: unknown, request: HTTPRequest): HTTPResponse =>
    withStatus(responseFor(data, request), request);

  const withStatus = (response: HTTPResponse, request: HTTPRequest): HTTPResponse => {
    request.routing.replaceResponse(response);
    return status === null || response.hasStatus ? response : response.setStatusCode(status);
  };

  /** An answer that the action built itself is filtered too, if it is successful JSON. */
  const finish = (result: unknown, request: HTTPRequest): MaybePromise<HTTPResponse> => {
    // The action's own response is copied into this one, since it may be sent again.
    const { hasStatus } = request.routing.needResponse();
    const response = withStatus(responseFor(result, request), request);
    // Setting `ctx.body` sets 200 too, though the action chose no status.
    const isOwn = hasStatus || result instanceof HTTPResponse || isFetchResponse(result);
    if (status !== null && !isOwn && response.status === 200) response.setStatusCode(status);
    const type = response.getHeader('content-type') ?? '';
    if (filter !== null && EVENTS_TYPE.test(type))
      throw new BatonError(
        `${where} returned an event stream, whose events its "response" cannot filter. Remove that option, and give each event only the members that it should send.`,
      );
    const isJson = JSON_TYPE.test(type);
    if (filter === null || response.status >= 300 || response.body === null || !isJson) return response;
    return andThen(andThen(dataOf(response), filtered), (data) =>
      response.setBody(data).removeHeader('content-length'),
    );
  };

  const respond = (result: unknown, request: HTTPRequest): unknown => {
    if (result instanceof Forward || nests(result)) return result;
    if (result instanceof FileResponse) return result.load(request).then((file) => finish(file, request));
    if (isBuilt(result, request)) return finish(result, request);
    const data = filtered(result);
    if (status === null) return data;
    return andThen(data, (settled) => withDeclaredStatus(settled, request));
  };
  return (returned, request) => andThen(returned, (result) => respond(result, request));
}

/** Whether the action answered with a response, through `getResponse()` or on Koa's context, and not with data. */
function isBuilt(result: unknown, request: HTTPRequest): boolean {
  const shared = request.routing.response;
  if (result instanceof HTTPResponse || isFetchResponse(result) || shared?.isRedirect) return true;
  if (result !== undefined && result !== null) return isByProduct(result, request.exchange);
  const isBodiless = shared?.hasStatus === true && (shared.status === 204 || shared.status >= 300);
  return isBodiless || (shared?.body ?? null) !== null || answerOnContext(request.exchange) !== null;
}

function dataOf({ source, body }: HTTPResponse): unknown {
  if (isStream(body)) return text(body).then((whole): unknown => JSON.parse(whole));
  return typeof source === 'string' || Buffer.isBuffer(body) ? JSON.parse(String(body)) : source;
}

/** On their own, a string would be sent as plain text, and null as no body. */
const asJson = (data: unknown): unknown =>
  typeof data === 'string' || data === null ? { toJSON: () => data } : data;
