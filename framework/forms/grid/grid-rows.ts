import { BatonError, describe } from '../../errors/baton-error.js';
import { textOf } from '../markup/text.js';
import type { FormOptions } from '../form-options.js';
import { formatted, readable, renderedText } from './grid-columns.js';
import type { GridField } from './grid-field.js';
import type { GridSetup } from './grid-options.js';
import type { GridCriteria, GridList, GridQuery } from './grid-source.js';
import { criteriaOf, filterProblem, stateOf, type GridState } from './grid-state.js';
import { idOf, partsOf } from './row-keys.js';

export interface GridPage extends Required<GridList<object>> {
  state: GridState;
  offset: number;
  /** The last page that is known or thought to exist. */
  pages: number;
}

/** The page that the request asks for. One beyond the end, as after a deletion, gives the last. */
export async function loadPage(grid: GridField): Promise<GridPage> {
  const asked = await stateOf(grid);
  if (filterProblem(grid, asked) !== null)
    return { state: { ...asked, page: 1 }, items: [], total: 0, totalIs: 'exact', offset: 0, pages: 1 };
  const first = await pageAt(grid, asked);
  const page = asked.page > first.pages ? await pageAt(grid, { ...asked, page: first.pages }) : first;
  checkKey(grid, page.items);
  // Where the next page has just turned out empty, this one is the last.
  const isLast = page !== first && page.items.length > 0 && page.state.page === asked.page - 1;
  return isLast
    ? { ...page, pages: first.pages, total: page.offset + page.items.length, totalIs: 'exact' }
    : page;
}

async function pageAt(grid: GridField, state: GridState): Promise<GridPage> {
  const limit = grid.setup.pageSize;
  const offset = (state.page - 1) * limit;
  const list = await listed(grid, { offset, limit, ...criteriaOf(grid, state) });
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

async function listed(grid: GridField, query: GridQuery): Promise<Required<GridList<object>>> {
  const found = (await grid.setup.source.list(query)) as Partial<GridList<object>> | undefined;
  // Database drivers give a count as a number, a bigint or text.
  const total = Number(found?.total);
  const { items, totalIs = 'exact' } = found ?? {};
  const where = `the source of the grid "${grid.name}"`;
  if (!Array.isArray(items) || !Number.isInteger(total))
    throw new BatonError(`${where} must give { items, total } from list().`);
  if (!['exact', 'estimate', 'minimum'].includes(totalIs))
    throw new BatonError(`${where}: "totalIs" is exact, estimate or minimum, not ${describe(totalIs)}.`);
  return { items, total, totalIs };
}

/** One row without a key only lacks its link. Where no row has the member, the option is wrong. */
function checkKey({ name, setup }: GridField, rows: readonly object[]): void {
  const { key, fields, tools } = setup;
  const isNeeded = fields !== undefined || tools.some(({ place }) => place !== 'toolbar');
  if (!isNeeded || key === null || typeof key === 'function' || rows.length === 0) return;
  const missing = [key].flat().find((member) => !rows.some((row) => member in Object(row)));
  if (missing === undefined) return;
  throw new BatonError(
    `a row of the grid "${name}" has no "${missing}". Name the member that identifies it in the option "key".`,
  );
}

const BATCH = 500;

/** Every row that matches, without holding them all. */
export async function* allRows(grid: GridField, criteria: GridCriteria): AsyncGenerator<object> {
  const { source } = grid.setup;
  if (source.stream) {
    yield* source.stream(criteria);
    return;
  }
  // A source may give fewer rows than it was asked for, so only its count or an empty batch ends this.
  for (let offset = 0; ;) {
    const { items, total, totalIs } = await listed(grid, { offset, limit: BATCH, ...criteria });
    yield* items;
    offset += items.length;
    if (items.length === 0 || (totalIs === 'exact' && offset >= total)) return;
  }
}

export async function findRow({ setup }: GridField, id: string | null): Promise<object | null> {
  const { key, source } = setup;
  if (id === null || key === null) return null;
  if (typeof key !== 'object') return (await source.find(id)) ?? null;
  const parts = partsOf(key, id);
  return (parts && (await source.find(id, parts))) ?? null;
}

export const idOfRow = ({ setup }: GridField, row: object): string | null => idOf(setup.key, row);

export function titleOf({ setup, form }: GridField, row: object): string {
  const title = readable(() => (setup.title ? textOf(setup.title(row)) : firstText(setup, row)));
  return shortened(title.trim(), 300) || form.translate('Untitled');
}

/** Without a page to show it, a value that `render` replaces stays unseen. */
function firstText({ columns: [first], fields }: GridSetup, row: object): string {
  if (first === undefined) return '';
  return (first.render && !fields ? '' : formatted(first, row)) || renderedText(first, row);
}

export const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most).replace(/[\ud800-\udbff]$/, '')}…` : text;

/** What the option `form` gives for a row. Any true value of `readonly` locks, such as the 1 that SQLite gives. */
export async function formOptionsOf(grid: GridField, row: object | null): Promise<Partial<FormOptions>> {
  const own: unknown = (await grid.setup.form?.(row)) || {};
  if (typeof own !== 'object' || Array.isArray(own))
    throw new BatonError(`"form" of the grid "${grid.name}" must give options, not ${describe(own)}.`);
  const options = own as Partial<FormOptions>;
  return { ...options, readonly: !grid.isWritable || Boolean(options.readonly) };
}
