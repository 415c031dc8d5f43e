import { html, HTTPResponse, type Html, type HTTPRequest } from '../index.js';
import type { Form } from './form.js';

export const isHtmx = (request: HTTPRequest): boolean => request.getHeader('hx-request') === 'true';

/** Whether htmx will put the answer into a part of the page. A step back replaces all of it. */
export function wantsFragment(request: HTTPRequest): boolean {
  if (!isHtmx(request) || request.getHeader('hx-history-restore-request') === 'true') return false;
  if (request.getHeader('hx-boosted') !== 'true') return true;
  // htmx 4 says which it is. htmx 2 names only a target that has an ID.
  const type = request.getHeader('hx-request-type');
  return type === null ? request.getHeader('hx-target') !== null : type === 'partial';
}

/** The form alone or in its page. A boosted target that the layout has too is one that `hx-select` picks from the page. */
export async function markupForHtmx(form: Form, request: HTTPRequest): Promise<Html> {
  if (!wantsFragment(request)) return form.renderPage();
  const target = request.getHeader('hx-boosted') === 'true' ? request.getHeader('hx-target') : null;
  if (target === null || target === form.id) return form.render();
  const page = await form.renderPage();
  return String(page).includes(` id="${target}"`) ? page : form.render();
}

/** The attributes with which htmx sends a form. A second click while it waits would otherwise be sent afterwards. */
export const htmxAttributes = ({ options, method }: Form, link: string): Record<string, string> =>
  options.htmx
    ? {
        [`hx-${method.toLowerCase()}`]: link,
        'hx-target': 'closest .baton-htmx',
        'hx-swap': 'outerHTML',
        'hx-sync': 'this:drop',
      }
    : {};

/** A form comes with elements beside it, and all of them must be replaced together. */
export const wrapForHtmx = ({ options }: Form, markup: Html): Html =>
  options.htmx ? html`<div class="baton-htmx">${markup}</div>\n` : markup;

/** The browser would follow a redirect unseen by htmx, which would then put the next page in the form's place. */
export function redirectForHtmx({ owner }: Form, request: HTTPRequest, result: unknown): unknown {
  const shared = owner.getResponse();
  if (result instanceof Response) {
    if (!isRedirect(result.status) || !result.headers.has('location')) return result;
    for (const [name, value] of result.headers) shared.addHeader(name, value);
  } else if (result instanceof HTTPResponse && result !== shared) {
    if (!isRedirect(result.status) || result.getHeader('location') === null) return result;
    for (const [name, value] of Object.entries(result.headers)) shared.addHeader(name, value);
  } else if (request.isAnswered && isRedirect(request.ctx.status)) {
    shared.setHeader('location', request.ctx.response.get('location'));
    request.ctx.remove('location');
  } else if (!isRedirect(shared.status)) return result;
  const location = shared.getHeader('location');
  if (location === null) return result;
  return shared.setStatusCode(204).setBody(null).removeHeader('location').setHeader('hx-redirect', location);
}

const isRedirect = (status: number): boolean => status >= 300 && status < 400;
