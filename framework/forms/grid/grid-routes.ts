import {
  HTTPError,
  type AllowedActions,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { pickerOptions, type PickerOptions } from '../fields/picker.js';
import { isSafe } from '../security/csrf.js';
import { goneItem } from './gone-item.js';
import type { GridField } from './grid-field.js';
import { GridFieldItemRequest, MovedItem } from './grid-item.js';
import { mountOf } from './grid-links.js';
import { findRow } from './grid-rows.js';
import { NOTICE, SAVED } from './page-query.js';
import { unpackID } from './row-keys.js';
import { GridTool } from './tools/grid-tool.js';

// The URLs below a grid, which are the same for a `GridField` and a `GridSection`.

export const GRID_PATTERNS: UrlHandlers = {
  'GET /': 'index',
  'item/$ID!': 'handleItem',
  '-/key/$Key!': 'handleItem',
  add: 'handleAdd',
  '-/tool/$Tool!': 'handleGridTool',
  'GET -/filter/$Filter!': 'handleGridFilter',
};

export const GRID_ACTIONS: AllowedActions = ['handleItem', 'handleAdd', 'handleGridTool', 'handleGridFilter'];

export const GRID_RETURNS: Readonly<Record<string, Returns>> = {
  index: 'response',
  handleItem: () => GridFieldItemRequest,
  handleAdd: () => GridFieldItemRequest,
  handleGridTool: () => ({ unknown: 'a grid gets its tools when it runs', maybe: [GridTool] }),
  handleGridFilter: 'response',
};

export async function itemAt(
  grid: GridField,
  request: HTTPRequest,
  Item = GridFieldItemRequest,
): Promise<GridFieldItemRequest> {
  const { ID, Row, Key } = request.latestParams();
  const row = grid.setup.fields ? await findRow(grid, ID ?? Row ?? unpackID(Key ?? '')) : null;
  if (row !== null) return new Item(grid, row);
  if (grid.setup.fields && !isSafe(request)) return goneItem(grid, request);
  const notice = request.getVar(SAVED) === null ? request.getVar(NOTICE) : 'saved';
  if (notice === null || !isSafe(request)) throw new HTTPError(404);
  return new MovedItem(grid, notice);
}

export function newItemOf(grid: GridField, Item = GridFieldItemRequest): GridFieldItemRequest {
  if (grid.canAdd) return new Item(grid, null);
  throw new HTTPError(404);
}

/** The tools that a person may use now, each mounted below the grid. */
export function toolsOf(grid: GridField): GridTool<object>[] {
  const mount = mountOf(grid);
  return grid.setup.tools
    .filter((tool) => tool.isAvailable())
    .map((tool) => mount.nest(tool, 'handleGridTool', { Tool: tool.name }));
}

export function toolAt(grid: GridField, request: HTTPRequest): GridTool<object> {
  const tool = toolsOf(grid).find(({ name }) => name === request.latestParam('Tool'));
  if (tool === undefined) throw new HTTPError(404);
  return tool;
}

/** Whether a POST to `run` is sure to reach the tool's form. A tool with patterns of its own might take it. */
export function hasOnlyItsForm(grid: GridField, name: string | null): boolean {
  const tool = grid.setup.tools.find((each) => each.name === name);
  return (
    tool?.toolForm === GridTool.prototype.toolForm &&
    (tool.constructor as typeof GridTool).url_handlers === GridTool.url_handlers
  );
}

/** A filter's name may be any text, so its URL has its position. */
export function filterOptionsAt(grid: GridField, request: HTTPRequest): Promise<PickerOptions> {
  const filter = grid.setup.filters.find((_, index) => String(index) === request.latestParam('Filter'));
  if (filter?.source === undefined) throw new HTTPError(404);
  return pickerOptions(filter.source, request, filter.name);
}
