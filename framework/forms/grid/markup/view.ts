import { html, type Html } from '../../../index.js';
import { attributes, type Attributes } from '../../markup/attributes.js';
import { statePrefix, withQuery } from '../../page/page-query.js';
import type { GridPage } from '../grid-page.js';
import { stateQuery, type GridState } from '../grid-state.js';
import type { Grid } from '../grid.js';
import type { GridTool } from '../tools/grid-tool.js';

/** What all parts of a grid's markup are made from. */
export interface View {
  grid: Grid;
  page: GridPage;
  tools: readonly GridTool<object>[];
  prefix: string;
  /** The grid's own URL. */
  link: string;
  /** The page's query, with this grid as it is shown. */
  query: URLSearchParams;
  /** One token serves all buttons. Null for a form that needs none. */
  token(): string | null;
}

export function makeView(grid: Grid, page: GridPage, tools: readonly GridTool<object>[]): View {
  const { form } = grid;
  let token: string | undefined;
  return {
    grid,
    page,
    tools,
    prefix: statePrefix(grid.field),
    link: grid.mount.link(),
    query: stateQuery(grid, page.state),
    token: () => (form.options.csrf === false ? null : (token ??= form.securityToken())),
  };
}

export const controlsID = (grid: Grid): string => `${grid.field.id}-search`;

/** A link to the grid in another state. `data-control` lets the script put the focus back on it in the new markup. */
export function stateLink(
  { grid, page, link }: View,
  change: Partial<GridState>,
  control: string,
  text: string | number,
  own: Attributes = {},
): Html {
  const href = withQuery(link, stateQuery(grid, { ...page.state, page: 1, ...change }));
  return html`<a ${attributes({ href, 'data-control': control, 'data-keep': true, ...own })}>${text}</a>`;
}
