import type { HTTPRequest } from '../../index.js';
import type { Form } from '../form.js';
import type { GridField } from './grid-field.js';

// All that a page is showing lives in its query: its own values, and the state of each grid on it and above it.
// Every link carries that query along, so the server keeps nothing and every link works in a second tab.

/** Names in a query that concern one request only. */
export const SAVED = 'saved';
export const NOTICE = 'grid-notice';
export const SELECTED = 'grid-selected';
const PASSING = [SAVED, NOTICE, SELECTED, 'ajax'];

/** A handler whose forms are pages of a grid has under this key the form of the page above, or null at the top. */
export const ABOVE = Symbol('the form above');

/** From the outermost form down to this one. */
function formsDownTo(form: Form): Form[] {
  const above = Reflect.get(form.owner, ABOVE) as Form | null | undefined;
  return above ? [...formsDownTo(above), form] : [form];
}

/** Marks a `GridField`, whose module cannot be imported here because it needs this one to load. */
export const IS_GRID = Symbol('is a grid');

export const isGrid = (field: object | undefined): field is GridField => IS_GRID in Object(field);

export const gridsIn = (form: Form): GridField[] => [...form.allFields.values()].filter(isGrid);

/** What the names of a grid's state start with: its name, numbered if a page above has a grid of that name too. */
export function prefixOf({ form, name }: GridField): string {
  const count = formsDownTo(form).filter((each) => isGrid(each.allFields.get(name))).length;
  return count > 1 ? `${name}~${count}.` : `${name}.`;
}

const STATE = /^(page|sort|dir|search)$|^(filter|min|max)\./;

/** The request's query, without the state of the given grids. */
export function pageQuery(request: HTTPRequest, without: readonly GridField[] = []): URLSearchParams {
  const prefixes = without.map(prefixOf);
  const isDropped = (name: string): boolean =>
    PASSING.includes(name) ||
    prefixes.some((prefix) => name.startsWith(prefix) && STATE.test(name.slice(prefix.length)));
  return new URLSearchParams([...request.query].filter(([name]) => !isDropped(name)));
}

/** The link with each name of the queries that it does not have yet. */
export function withQuery(link: string, ...queries: (URLSearchParams | Record<string, string>)[]): string {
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

export interface Crumb {
  title: string;
  link: string;
}

/** The pages from the outermost down to this form's, each as it was when the person left it. */
export function trailTo(form: Form): Crumb[] {
  const forms = formsDownTo(form);
  return forms.map((each, depth) => {
    const { owner, title } = each;
    const query = pageQuery(owner.getRequest(), forms.slice(depth + 1).flatMap(gridsIn));
    return { title, link: withQuery(ABOVE in owner ? owner.link() : each.link(), query) };
  });
}

/** The page that holds a grid. */
export const pageOf = (grid: GridField): string => trailTo(grid.form).at(-1)?.link ?? '';

/** Where a form posts. One with grids keeps the page's query, so that they look the same after an error. */
export const actionOf = (form: Form): string =>
  gridsIn(form).length > 0 && form.method === 'POST'
    ? withQuery(form.link(), pageQuery(form.owner.getRequest()))
    : form.link();

/** The query without which a link below the form might not find the form again. */
export const queryOfForm = (form: Form): URLSearchParams => new URLSearchParams(actionOf(form).split('?')[1]);
