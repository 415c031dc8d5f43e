import { STATUS_CODES } from 'node:http';
import Negotiator from 'negotiator';
import { HTTPResponse, type HTTPRequest } from '../index.js';
import { EDITS } from './changes/edits.js';
import type { Form } from './form.js';
import { isHtmx, markupForHtmx } from './htmx.js';

const PROBLEM = 'application/problem+json';

export const sendsJson = (request: HTTPRequest): boolean =>
  /^[^;]*[/+]json\s*(;|$)/i.test(request.getHeader('content-type') ?? '');

/** Whether a script sent the request, and did not ask for HTML. */
export function wantsJson(request: HTTPRequest): boolean {
  const isScript = !isHtmx(request) && (request.isAjax() || sendsJson(request));
  const types = [PROBLEM, 'application/json'];
  const accept = request.getHeader('accept') ?? '';
  if (/html|json/i.test(accept)) {
    const offered = isScript ? [...types, 'text/html'] : ['text/html', ...types];
    return new Negotiator({ headers: { accept } }).mediaType(offered) !== 'text/html';
  }
  return isScript || request.getExtension() === 'json';
}

/** The form's page, or for a script the form alone. */
export async function showForm(form: Form, request: HTTPRequest, status?: number): Promise<HTTPResponse> {
  // htmx 2 shows no answer that has an error's status, so the messages would never be seen.
  if (isHtmx(request))
    return new HTTPResponse(await markupForHtmx(form, request), status && 200, {
      vary: 'HX-Request, HX-Boosted, HX-Target, HX-Request-Type',
    });
  const markup = await (request.isAjax() ? form.render() : form.renderPage());
  return new HTTPResponse(markup, status, { vary: 'X-Requested-With' });
}

/** The form again with its messages, or those alone as a problem document. */
export async function showErrors(form: Form, request: HTTPRequest, status: number): Promise<HTTPResponse> {
  form[EDITS].isRefused = true;
  if (!wantsJson(request)) return showForm(form, request, status);
  const errors = [{ name: null, error: form.error }, ...form.allFields.values()].flatMap(({ name, error }) =>
    error === null ? [] : { field: name, message: error },
  );
  const detail = errors.map(({ message }) => message).join(' ');
  const problem = { type: 'about:blank', title: STATUS_CODES[status], status, detail, errors };
  return new HTTPResponse(problem, status, { 'content-type': PROBLEM });
}

/** For an action that gave no answer: a browser goes back, so that a reload does not submit again. */
export function afterAction(form: Form, request: HTTPRequest): unknown {
  const { owner } = form;
  const hasAnswered = owner.getResponse().status !== 204 || request.isAnswered;
  if (hasAnswered) return owner.getResponse().status === 204 ? undefined : owner.getResponse();
  if (form.method === 'GET') return showForm(form, request);
  return wantsJson(request)
    ? new HTTPResponse(null, 204)
    : owner.redirectBack(form.link()).setStatusCode(303);
}
