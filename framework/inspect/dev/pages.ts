import { attempt, type MaybePromise } from '../../async/maybe-promise.js';
import type { DevPages } from '../../director/dev-mode.js';
import { errorResponse, headersOf, prefersJson } from '../../http/error-page.js';
import type { Html } from '../../http/html.js';
import { asError, HTTPError, statusOf } from '../../http/http-error.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { isMethod } from '../../pattern/methods.js';
import { explanationOf, explainDryRun, withoutBase } from '../explain/explain.js';
import { Recorder } from '../explain/recorder.js';
import { Tree } from '../endpoints/tree.js';
import { errorPage } from './error-page.js';
import { TREE_PATH } from './layout.js';
import { treePage } from './tree-page.js';
import type { Responder } from '../../hosts/responder.js';
import type { Setup } from '../../director/setup.js';

const EXPLAINED = [403, 404, 405];

/** Traces every request, explains those that are refused, and serves the tree. */
export function devPagesFor(setup: Setup, dispatcher: Responder): DevPages {
  return {
    handle(request, mayDecline): MaybePromise<HTTPResponse | null> {
      const [path] = request.url.split('?', 1);
      const isReading = request.method === 'GET' || request.method === 'HEAD';
      if (isReading && (path === TREE_PATH || path === `${TREE_PATH}/`)) {
        return attempt(
          () => showTree(setup, request),
          (error) => errorResponse(asError(error), request),
        );
      }
      const recorder = new Recorder(request);
      recorder.errorPage = (error) =>
        EXPLAINED.includes(statusOf(error)) ? explained(setup, recorder, error) : null;
      return dispatcher.handle(request, mayDecline);
    },

    unclaimed: (request) => explained(setup, request.routing.tracer as Recorder, new HTTPError(404)),
  };
}

function explained(setup: Setup, recorder: Recorder, error: Error): HTTPResponse {
  const { request } = recorder;
  const status = statusOf(error);
  const explanation = explanationOf(
    setup,
    recorder,
    new HTTPResponse(null, status, Object.fromEntries(headersOf(error))),
  );
  const plain = errorResponse(error, request);
  if (!prefersJson(request)) return asPage(plain, errorPage(explanation, error.message, request.basePath));
  const hints = [explanation.outcome.text, ...explanation.hints.map(({ text }) => text)];
  return plain.setBody({ hints, ...(plain.json() as object) });
}

/** The box only ever does a dry run, so that no link or image can make it run an action. */
async function showTree(setup: Setup, request: HTTPRequest): Promise<HTTPResponse> {
  const { basePath, host, scheme } = request;
  const url = request.getVar('url')?.trim() ?? '';
  const asked = request.getVar('method') ?? 'GET';
  const method = isMethod(asked) ? asked.toUpperCase() : 'GET';
  const below = withoutBase(url, basePath);
  const full = /^https?:\/\//i.test(below)
    ? below
    : `${scheme}://${host || 'localhost'}/${below.replace(/^\//, '')}`;
  const explanation = url === '' ? null : await explainDryRun(setup, full, { method, basePath });

  const mistakes = new Set<string>();
  const { endpoints } = new Tree(setup, { onMistake: ({ message }) => mistakes.add(message) });
  return asPage(
    new HTTPResponse(),
    treePage({ endpoints, mistakes: [...mistakes], basePath, url, method, explanation }),
  );
}

function asPage(response: HTTPResponse, page: Html): HTTPResponse {
  return response
    .setBody(page)
    .setHeader(
      'content-security-policy',
      "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; base-uri 'none'",
    )
    .setHeader('cache-control', 'no-store');
}
