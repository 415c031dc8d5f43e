import type { HTTPRequest } from '../../http/request.js';
import type { GridQuery } from './grid-source.js';

/** What a grid is showing. It lives in the query, under the grid's name, so that any number can share a page. */
export interface GridState extends Pick<GridQuery, 'sort' | 'direction' | 'search'> {
  page: number;
}

/** A link may be old or mistyped, so what makes no sense is dropped, not refused. */
export function stateIn(request: HTTPRequest, grid: string, sortable: readonly string[]): GridState {
  const read = (name: string): string => request.getVar(`${grid}.${name}`) ?? '';
  const sort = sortable.find((name) => name === read('sort')) ?? null;
  return {
    page: /^[1-9]\d{0,8}$/.test(read('page')) ? Number(read('page')) : 1,
    sort,
    direction: sort !== null && read('dir') === 'desc' ? 'desc' : 'asc',
    search: read('search').replaceAll('\0', '').trim(),
  };
}

export function queryFor(grid: string, { page, sort, direction, search }: GridState): Record<string, string> {
  const all = { search, sort, dir: direction === 'desc' && direction, page: page > 1 && String(page) };
  return Object.fromEntries(
    Object.entries(all).flatMap(([name, value]) => (value ? [[`${grid}.${name}`, value]] : [])),
  );
}
