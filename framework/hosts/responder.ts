import type Koa from 'koa';
import type { MaybePromise } from '../async/maybe-promise.js';
import type { HTTPRequest } from '../http/request.js';
import type { HTTPResponse } from '../http/response.js';
import type { Settings } from '../http/settings.js';

/** What a host needs of a Director. Neither method throws or rejects: an error comes out as a response. */
export interface Responder {
  readonly settings: Settings;
  /** Whether a busy server's answers may be written together. */
  readonly batchWrites: boolean;
  /** Makes the contexts of a host that is not Koa itself. */
  readonly koa: Koa;
  /** With `mayDecline`, a URL that nothing claims gives null rather than 404. */
  handle(request: HTTPRequest, mayDecline: boolean): MaybePromise<HTTPResponse | null>;
  /** Tells of an error that comes too late to be answered. */
  report(error: unknown, request: HTTPRequest): void;
}
