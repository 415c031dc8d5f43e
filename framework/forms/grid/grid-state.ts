import type { GridField } from './grid-field.js';
import { filterState, type FilterState } from './grid-filters.js';
import type { GridCriteria } from './grid-source.js';
import { pageQuery, prefixOf } from './page-query.js';

/** What a grid is showing. It lives in the query, under the grid's name, so that any number can share a page. */
export interface GridState {
  page: number;
  /** The column that the person chose, or null for the default order. */
  sort: string | null;
  direction: 'asc' | 'desc';
  search: string;
  filters: readonly FilterState[];
}

/** A link may be old or mistyped, so a page or an order that makes no sense is dropped, not refused. */
export async function stateOf(grid: GridField): Promise<GridState> {
  const { columns, filters, searchable } = grid.setup;
  const [request, prefix] = [grid.getRequest(), prefixOf(grid)];
  const read = (name: string): string => (request.getVar(prefix + name) ?? '').replaceAll('\0', '');
  const sort = columns.find(({ name, sortable }) => sortable && name === read('sort'))?.name ?? null;
  return {
    page: /^[1-9]\d{0,8}$/.test(read('page')) ? Number(read('page')) : 1,
    sort,
    direction: sort !== null && read('dir') === 'desc' ? 'desc' : 'asc',
    search: searchable ? read('search').trim() : '',
    filters: await Promise.all(
      filters.map((filter) => filterState(filter, (part) => read(`${part}.${filter.name}`), grid.form)),
    ),
  };
}

/** The page's query, with the grid in the given state. */
export function queryFor(grid: GridField, state: GridState): URLSearchParams {
  const { page, sort, direction, search, filters } = state;
  const own = [
    ...Object.entries({
      search,
      sort,
      dir: direction === 'desc' && direction,
      page: page > 1 && String(page),
    }),
    ...filters.flatMap(({ filter, sent }) =>
      Object.entries(sent).map(([part, text]) => [`${part}.${filter.name}`, text] as const),
    ),
  ];
  const query = pageQuery(grid.getRequest(), [grid]);
  const prefix = prefixOf(grid);
  for (const [name, value] of own) if (value) query.set(prefix + name, value);
  return query;
}

export function criteriaOf({ setup }: GridField, state: GridState): GridCriteria {
  const { sort, direction = 'asc' } = state.sort === null ? (setup.order ?? state) : state;
  const set = state.filters.filter(({ value }) => value !== undefined);
  const filters = Object.fromEntries(set.map(({ filter, value }) => [filter.name, value]));
  return { sort, direction, search: state.search, ...(setup.filters.length > 0 && { filters }) };
}

/** A filter that makes no sense is never dropped, since that would give all rows to an export or a tool. */
export function filterProblem({ form }: GridField, { filters }: GridState): string | null {
  const label = filters.find(({ isInvalid }) => isInvalid)?.filter.label;
  return label === undefined ? null : form.translate('Check the filter {label}.', { label });
}
