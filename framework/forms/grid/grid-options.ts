import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError, describe } from '../../errors/baton-error.js';
import { checkOptionKinds, type OptionKinds } from '../../errors/options.js';
import { checkCount, checkSource } from '../check-options.js';
import type { FieldList } from '../fields/composite-field.js';
import type { FieldOptions } from '../fields/form-field.js';
import type { FormOptions } from '../form-options.js';
import { checkColumns, type Column, type GridColumn } from './grid-columns.js';
import { checkFilters, type Filter, type GridFilter } from './grid-filters.js';
import type { GridSource } from './grid-source.js';
import { listSource } from './list-source.js';
import type { RowKey } from './row-keys.js';
import { GridTool } from './tools/grid-tool.js';

export interface GridOptions<Row, Data = Record<string, unknown>> extends Omit<
  FieldOptions,
  'value' | 'required' | 'validate'
> {
  /** A list is paged, sorted, filtered and searched in memory, and its rows cannot be changed. */
  source: GridSource<Row, Data> | readonly Row[];
  /** The first one names the row, and links to it. */
  columns: readonly (string | GridColumn<Row>)[];
  /** The fields of a row's own form, which may hold another grid. `row` is null for a new one. */
  fields?(row: Row | null): MaybePromise<FieldList>;
  /** Further options of that form, such as `validate`, `title` or more `actions`. */
  form?(row: Row | null): MaybePromise<Partial<Omit<FormOptions<Data>, 'fields'>>>;
  /** What identifies a row: `id` by default. A list is a composite key. With null, rows have no pages. */
  key?: RowKey<Row>;
  /** What a row is called: the text of its first column by default. */
  title?(row: Row): string;
  /** The order until someone chooses another. */
  order?: { sort: string; direction?: 'asc' | 'desc' };
  filters?: readonly GridFilter[];
  /** False, null and undefined are skipped. */
  tools?: readonly (GridTool<Row> | false | null | undefined)[];
  /** Its segment of the URL below a row of a `GridSection`: its name by default. */
  segment?: string;
  /** 20 by default. */
  pageSize?: number;
  /** False leaves out the search box. */
  searchable?: boolean;
  /** Shows only the label, and loads the rows when the person opens it. */
  collapsed?: boolean;
}

export const GRID_OPTIONS: OptionKinds = {
  source: 'object list function',
  columns: 'list',
  fields: 'function',
  form: 'function',
  key: 'string list function null',
  title: 'function',
  order: 'object',
  filters: 'list',
  tools: 'list',
  segment: 'string',
  pageSize: 'number',
  searchable: 'boolean',
  collapsed: 'boolean',
};

/** A grid's options, checked and with their defaults. */
export interface GridSetup extends Pick<
  GridOptions<object>,
  'fields' | 'form' | 'title' | 'order' | 'collapsed'
> {
  source: GridSource<object>;
  columns: Column[];
  key: RowKey<object>;
  filters: Filter[];
  tools: GridTool<object>[];
  segment: string;
  pageSize: number;
  searchable: boolean;
}

export function makeSetup(name: string, options: Partial<GridOptions<object>> = {}): GridSetup {
  const where = `GridField "${name}"`;
  const {
    key = 'id',
    pageSize = 20,
    segment = name,
    searchable = true,
    fields,
    form,
    title,
    order,
  } = options;
  if (Array.isArray(key) && (key.length === 0 || key.some((part) => typeof part !== 'string')))
    throw new BatonError(`${where}: a composite "key" lists the names of members, as in ['Team', 'Shirt'].`);
  if (order !== undefined) checkOrder(order, where);
  const columns = checkColumns(options.columns, where);
  const filters = checkFilters(options.filters ?? [], where);
  const tools = checkTools(options.tools ?? [], where);
  const source = Array.isArray(options.source)
    ? listSource(options.source, { columns, filters, key })
    : (options.source as GridSource<object>);
  const needsRows = fields !== undefined || tools.some(({ place }) => place !== 'toolbar');
  checkSource(where, source, needsRows && key !== null ? ['list', 'find'] : ['list']);
  return {
    ...{ source, columns, key, filters, tools, segment, searchable, form, title, order },
    collapsed: options.collapsed,
    fields: key === null ? undefined : fields,
    pageSize: checkCount(where, 'pageSize', pageSize),
  };
}

function checkOrder(order: { sort?: string; direction?: string }, where: string): void {
  checkOptionKinds(`${where}: "order"`, order, { sort: 'string', direction: 'string' });
  if (!order.sort || !['asc', 'desc'].includes(order.direction ?? 'asc'))
    throw new BatonError(`${where}: write the "order" as in { sort: 'Name', direction: 'desc' }.`);
}

function checkTools(list: readonly unknown[], where: string): GridTool<object>[] {
  const names = new Set<string>();
  return list.flatMap((tool) => {
    if (tool === false || tool === null || tool === undefined) return [];
    if (!(tool instanceof GridTool))
      throw new BatonError(`${where}: ${describe(tool)} is not a tool. Make one as in new ExportTool().`);
    if (names.has(tool.name)) throw new BatonError(`${where} has two tools named "${tool.name}".`);
    names.add(tool.name);
    return tool as GridTool<object>;
  });
}
