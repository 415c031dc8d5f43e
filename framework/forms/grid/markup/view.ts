import { html, type Html } from '../../../index.js';
import { attributes, type Attributes } from '../../markup/attributes.js';
import type { GridField } from '../grid-field.js';
import { mountOf } from '../grid-links.js';
import type { GridPage } from '../grid-rows.js';
import { queryFor, type GridState } from '../grid-state.js';
import { prefixOf, withQuery } from '../page-query.js';
import type { GridTool } from '../tools/grid-tool.js';

/** What all parts of a grid's markup are made from. */
export interface View {
  grid: GridField;
  page: GridPage;
  tools: readonly GridTool<object>[];
  prefix: string;
  /** The page's query, with this grid as it is shown. */
  query: URLSearchParams;
  /** One token serves all buttons. Null for a form that needs none. */
  token(): string | null;
}

export function viewOf(grid: GridField, page: GridPage, tools: readonly GridTool<object>[]): View {
  const { form } = grid;
  let token: string | undefined;
  return {
    ...{ grid, page, tools, prefix: prefixOf(grid), query: queryFor(grid, page.state) },
    token: () => (form.options.csrf === false ? null : (token ??= form.securityToken())),
  };
}

export const controlsID = (grid: GridField): string => `${grid.id}-search`;

/** A link to the grid in another state. `data-control` lets the script put the focus back on it in the new markup. */
export function stateLink(
  { grid, page }: View,
  change: Partial<GridState>,
  control: string,
  text: string | number,
  own: Attributes = {},
): Html {
  const href = withQuery(mountOf(grid).link(), queryFor(grid, { ...page.state, page: 1, ...change }));
  return html`<a ${attributes({ href, 'data-control': control, 'data-keep': true, ...own })}>${text}</a>`;
}
