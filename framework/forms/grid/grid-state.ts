import { pageQuery, statePrefix } from '../page/page-query.js';
import { filterState, type FilterState } from './grid-filters.js';
import type { GridCriteria } from './grid-source.js';
import type { Grid } from './grid.js';

/** What a grid is showing. It lives in the query, under the grid's name, so that any number can share a page. */
export interface GridState {
  page: number;
  /** The rows on a page. */
  size: number;
  /** The column that the person chose, or null for the default order. */
  sort: string | null;
  direction: 'asc' | 'desc';
  search: string;
  filters: readonly FilterState[];
  /** What the source is asked for. */
  criteria: GridCriteria;
  /** Names a filter that makes no sense. To drop that filter would give all rows to an export or a tool. */
  problem: string | null;
}

/** Whether a name in the query, after the grid's prefix, is one that `readState` reads. */
export const isStateName = (name: string): boolean =>
  /^(page|size|sort|dir|search|add)$|^(filter|min|max|match)\./.test(name);

/** The page sizes that a person may choose. No other is taken from a URL, which could ask for a whole table. */
export const pageSizes = ({ pageSize }: Grid['setup']): number[] =>
  [...new Set([pageSize, 10, 25, 50, 100, 200])].sort((a, b) => a - b);

/** A link may be old or mistyped, so a page or an order that makes no sense is dropped, not refused. */
export async function readState({ field, form, setup }: Grid): Promise<GridState> {
  const [request, prefix] = [field.getRequest(), statePrefix(field)];
  const read = (name: string): string => (request.getVar(prefix + name) ?? '').replaceAll('\0', '');
  const page = /^[1-9]\d{0,8}$/.test(read('page')) ? Number(read('page')) : 1;
  const size = pageSizes(setup).find((each) => String(each) === read('size')) ?? setup.pageSize;
  const sort = setup.columns.find(({ name, sortable }) => sortable && name === read('sort'))?.name ?? null;
  const direction = sort !== null && read('dir') === 'desc' ? 'desc' : 'asc';
  const search = setup.searchable ? read('search').trim() : '';
  const filters = await Promise.all(
    setup.filters.map((filter) => {
      const readPart = (part: string): string =>
        part === 'match' && read('add') === filter.name ? 'is' : read(`${part}.${filter.name}`);
      return filterState(filter, readPart, form);
    }),
  );
  const order = sort === null ? setup.order : undefined;
  const set = filters.filter(({ value }) => value !== undefined);
  const criteria: GridCriteria = {
    sort: order?.sort ?? sort,
    direction: order?.direction ?? direction,
    search,
  };
  if (filters.length > 0)
    criteria.filters = Object.fromEntries(set.map(({ filter, value }) => [filter.name, value]));
  const label = filters.find(({ isInvalid }) => isInvalid)?.filter.label;
  const problem = label === undefined ? null : form.translate('Check the filter {label}.', { label });
  return { page, size, sort, direction, search, filters, criteria, problem };
}

/** The page's query, with the grid in the given state. */
export function stateQuery({ field, setup }: Grid, state: GridState): URLSearchParams {
  const { page, size, sort, direction, search, filters } = state;
  const query = pageQuery(field.getRequest(), [field]);
  const prefix = statePrefix(field);
  const set = (name: string, value: string | null | false): void => {
    if (value) query.set(prefix + name, value);
  };
  set('search', search);
  set('sort', sort);
  set('dir', direction === 'desc' && direction);
  set('page', page > 1 && String(page));
  set('size', size !== setup.pageSize && String(size));
  for (const { filter, sent } of filters)
    for (const [part, text] of Object.entries(sent)) if (text) set(`${part}.${filter.name}`, text);
  return query;
}
