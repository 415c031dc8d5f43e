import { inspect } from 'node:util';
import { packages } from '../lazy/packages.js';
import { html, type Html } from './html.js';
import { HTTPError, statusOf, titleOf } from './http-error.js';
import { jsonTextOf } from './json.js';
import type { HTTPRequest } from './request.js';
import { HTTPResponse } from './response.js';
import type { ErrorPage } from './routing-state.js';

const PROBLEM = 'application/problem+json';

const JSON_BODY = /^[^;]*[/+]json\s*(;|$)/i;

/**
 * Whether an error for this request is better sent as JSON. `Accept` decides if it names HTML or JSON.
 * Otherwise a JSON body does, or a URL that ends in `.json`, or `strict`.
 */
export function prefersJson(request: HTTPRequest): boolean {
  const accept = request.getHeader('accept') ?? '*/*';
  if (accept !== '*/*') {
    const offered = ['text/html', PROBLEM, 'application/json'];
    const best = new (packages.negotiator())({ headers: { accept } }).mediaType(offered);
    if (best === undefined ? accept.includes('json') : best !== 'text/html') return true;
    if (/html/i.test(accept)) return false;
  }
  return (
    request.settings.strict ||
    JSON_BODY.test(request.getHeader('content-type') ?? '') ||
    /^[^?]*\.json(\?|$)/.test(request.originalUrl)
  );
}

/**
 * From now on, `page` shows this request's `HTTPError`s to a browser, in place of Baton's page or that of `noRoute`.
 * The Director's `onError` still hears of them, and an answer from it wins.
 */
export function setErrorPage(request: HTTPRequest, page: ErrorPage): void {
  request.routing.showErrorsWith(page);
}

/** Renders what was given to `setErrorPage`. It is null unless there is such a page for this error and this client. */
export function ownErrorPage(error: unknown, request: HTTPRequest): (() => ReturnType<ErrorPage>) | null {
  const { errorPage } = request.routing;
  return errorPage && error instanceof HTTPError && !prefersJson(request) ? () => errorPage(error) : null;
}

/** An error as a page or an RFC 9457 problem. In `live` it shows only a message that was meant for the client. */
export function errorResponse(error: Error, request: HTTPRequest): HTTPResponse {
  const status = statusOf(error);
  const title = titleOf(status);
  const isLive = request.settings.environment === 'live';
  const isExposed =
    (error as { expose?: unknown }).expose === true && (status < 500 || error instanceof HTTPError);
  const isShown = !isLive || (isExposed && !showsPath(error));
  const detail = isShown && error.message !== title ? error.message : undefined;
  const stack = !isLive && status >= 500 ? inspect(error) : undefined;
  const details = !(error instanceof HTTPError) ? {} : isLive ? withoutPaths(error.details) : error.details;
  const type = typeof details.type === 'string' ? details.type : 'about:blank';
  // The title belongs to the type, and that of `about:blank` is the name of the status (RFC 9457, 4.2.1).
  const named = type !== 'about:blank' && typeof details.title === 'string' ? details.title : title;

  const response = prefersJson(request)
    ? new HTTPResponse({ ...details, type, title: named, status, detail, stack }, status, {
        'content-type': PROBLEM,
      })
    : new HTTPResponse(page(status, title, detail, stack), status);
  return response.setHeader('vary', 'Accept').setHeader('x-content-type-options', 'nosniff');
}

/** How Node, Bun and Deno word an error of the file system, and how such an error reads as JSON. */
const FILE_SYSTEM_ERROR =
  /\bE[A-Z\d]{2,}: [^,]{1,80}, \w+ ['"]|\breturned E[A-Z]+ \(|\(os error \d+\)|argument 'path' must|"syscall":/;

/** Whether an error's message holds a path from the file system, as after `ctx.throw(404, error)`. */
function showsPath(error: Error): boolean {
  const { path, code } = (error.cause ?? error) as { path?: unknown; code?: unknown };
  const quotesPath = typeof code === 'string' && typeof path === 'string' && error.message.includes(path);
  return quotesPath || FILE_SYSTEM_ERROR.test(error.message);
}

const withoutPaths = (details: HTTPError['details']): HTTPError['details'] =>
  Object.fromEntries(
    Object.entries(details).filter(([, value]) => !FILE_SYSTEM_ERROR.test(jsonTextOf(value) ?? '')),
  );

/** The headers that an error asks for, such as `Allow` or `Retry-After`. */
export function headersOf(error: Error): [string, string][] {
  const { headers, expose } = error as { headers?: Record<string, string> | null; expose?: unknown };
  if (typeof expose !== 'boolean') return [];
  return Object.entries(headers ?? {}).filter(([name]) => !/^content-(type|length)$/i.test(name));
}

// It has no styles, so that it keeps to any Content-Security-Policy that the app or its proxy sets.
// prettier-ignore
function page(status: number, title: string, detail?: string, stack?: string): Html {
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${status} ${title}</title>
<body>
<h1>${status} ${title}</h1>
${detail && html`<p>${detail}</p>`}${stack && html`<pre>${stack}</pre>`}
</html>
`;
}
