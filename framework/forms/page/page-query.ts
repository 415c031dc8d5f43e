import type { HTTPRequest } from '../../index.js';
import { PANEL, type FormField } from '../fields/form-field.js';
import type { Form } from '../form.js';

// All that a page is showing lives in its query: its own values, and the state of each panel on it and above it.
// Every link carries that query along, so the server keeps nothing and every link works in a second tab.

/** Names in a query that concern one request only. */
export const SAVED = 'saved';
export const NOTICE = 'grid-notice';
export const SELECTED = 'grid-selected';
export const ALL = 'grid-all';
export const COPY = 'grid-copy';
const PASSING = [SAVED, NOTICE, SELECTED, ALL, COPY, 'ajax'];

/** A handler that is a page, such as that of a row, has under this key the form of the page above, or null at the top. */
export const ABOVE = Symbol('the form above');

export const formAbove = (handler: object): Form | null =>
  (Reflect.get(handler, ABOVE) as Form | null | undefined) ?? null;

/** From the outermost form down to this one. */
export function formChain(form: Form): Form[] {
  const above = formAbove(form.owner);
  return above ? [...formChain(above), form] : [form];
}

export const listPanels = (form: Form): FormField[] =>
  [...form.allFields.values()].filter((field) => field[PANEL]);

/** What the names of a panel's state start with: its name, numbered if a page above has a panel of that name too. */
export function statePrefix({ form, name }: FormField): string {
  const count = formChain(form).filter((each) => each.allFields.get(name)?.[PANEL]).length;
  return count > 1 ? `${name}~${count}.` : `${name}.`;
}

/** The request's query, without the state of the given panels. */
export function pageQuery(request: HTTPRequest, without: readonly FormField[] = []): URLSearchParams {
  if (request.query.size === 0) return new URLSearchParams();
  const panels = without.map((field) => ({ prefix: statePrefix(field), panel: field[PANEL] }));
  const isDropped = (name: string): boolean =>
    PASSING.includes(name) ||
    panels.some(
      ({ prefix, panel }) => name.startsWith(prefix) && panel?.isStateName(name.slice(prefix.length)),
    );
  return new URLSearchParams([...request.query].filter(([name]) => !isDropped(name)));
}

/** The link with each name of the queries that it does not have yet. */
export function withQuery(link: string, ...queries: (URLSearchParams | Record<string, string>)[]): string {
  if (!/[?#]/.test(link)) {
    const [first, ...others] = queries.filter(
      (query) => (query instanceof URLSearchParams ? query.size : Object.keys(query).length) > 0,
    );
    if (first === undefined) return link;
    if (others.length === 0) return `${link}?${new URLSearchParams(first).toString()}`;
  }
  const [, path = '', own = '', fragment = ''] = /^([^?#]*)\??([^#]*)(.*)$/s.exec(link) ?? [];
  const all = new URLSearchParams(own);
  for (const query of queries) {
    const taken = new Set(all.keys());
    for (const [name, value] of new URLSearchParams(query)) if (!taken.has(name)) all.append(name, value);
  }
  return `${path}${all.size > 0 ? '?' : ''}${all.toString()}${fragment}`;
}

/** A query as a form's `params`, which end up in its link. */
export const asParams = (query: URLSearchParams): Record<string, string[]> =>
  Object.fromEntries([...query.keys()].map((name) => [name, query.getAll(name)]));

/** Where a form posts. One with panels keeps the page's query, so that they look the same after an error. */
export const submitLink = (form: Form): string =>
  listPanels(form).length > 0 && form.method === 'POST'
    ? withQuery(form.link(), pageQuery(form.owner.getRequest()))
    : form.link();

/** The query without which a link below the form might not find the form again. */
export const formQuery = (form: Form): URLSearchParams => new URLSearchParams(submitLink(form).split('?')[1]);
