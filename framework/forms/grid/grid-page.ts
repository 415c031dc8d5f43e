import { BatonError } from '../../errors/baton-error.js';
import type { GridList } from './grid-source.js';
import { readState, type GridState } from './grid-state.js';
import type { Grid } from './grid.js';

export interface GridPage extends Required<Omit<GridList<object>, 'problem'>> {
  state: GridState;
  offset: number;
  /** The last page that is known or thought to exist. */
  pages: number;
}

/** The page that the request asks for. One beyond the end, as after a deletion, gives the last. */
export async function loadPage(grid: Grid): Promise<GridPage> {
  const asked = await readState(grid);
  if (asked.problem !== null) return emptyPage(asked);
  const first = await fetchPage(grid, asked);
  if (first.state.problem !== null) return first;
  const page = asked.page > first.pages ? await fetchPage(grid, { ...asked, page: first.pages }) : first;
  checkKey(grid, page.items);
  // Where the next page has just turned out empty, this one is the last.
  const isLast = page !== first && page.items.length > 0 && page.state.page === asked.page - 1;
  return isLast
    ? { ...page, pages: first.pages, total: page.offset + page.items.length, totalIs: 'exact' }
    : page;
}

const emptyPage = (state: GridState): GridPage => ({
  state: { ...state, page: 1 },
  items: [],
  total: 0,
  totalIs: 'exact',
  offset: 0,
  pages: 1,
});

async function fetchPage(grid: Grid, state: GridState): Promise<GridPage> {
  const limit = state.size;
  const offset = (state.page - 1) * limit;
  const list = await grid.list({ offset, limit, ...state.criteria });
  if (list.problem !== null) return emptyPage({ ...state, problem: list.problem });
  const { length } = list.items;
  const pageAround = (total: number, totalIs: GridPage['totalIs'], least = 1): GridPage => ({
    ...{ state, offset, items: list.items, total, totalIs },
    pages: Math.max(least, Math.ceil(total / limit)),
  });
  if (list.totalIs === 'exact') return pageAround(list.total, 'exact');
  if (length >= limit) return pageAround(Math.max(list.total, offset + length), list.totalIs, state.page + 1);
  // A page that is not full is the last, which settles the count.
  if (length > 0 || offset === 0) return pageAround(offset + length, 'exact');
  return { ...pageAround(list.total, list.totalIs), pages: state.page - 1 };
}

/** One row without a key only lacks its link. Where no row has the member, the option is wrong. */
function checkKey({ field: { name }, setup }: Grid, rows: readonly object[]): void {
  const { key, fields, tools } = setup;
  const isNeeded = fields !== undefined || tools.some(({ place }) => place !== 'toolbar');
  if (!isNeeded || key === null || typeof key === 'function' || rows.length === 0) return;
  const missing = [key].flat().find((member) => !rows.some((row) => member in Object(row)));
  if (missing === undefined) return;
  throw new BatonError(
    `a row of the grid "${name}" has no "${missing}". Name the member that identifies it in the option "key".`,
  );
}
