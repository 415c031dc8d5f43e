import type { HTTPRequest } from '../../index.js';
import type { Form } from '../form.js';
import { COPY, pageQuery, withQuery } from '../page/page-query.js';
import { GridFieldItemRequest } from './grid-item.js';
import { GRID } from './grid.js';
import { packID, unpackID } from './row-keys.js';

/** From the form of a row to the page of a new one, which names that row. Null where no row can be added. */
export function copyLink({ owner }: Form): string | null {
  if (!(owner instanceof GridFieldItemRequest) || owner.row === null) return null;
  const grid = owner.grid[GRID];
  const id = grid.rowID(owner.row);
  if (id === null || !grid.canAdd) return null;
  return withQuery(grid.mount.link('handleAdd'), copyParams(id), pageQuery(owner.getRequest()));
}

export const copyParams = (id: string): Record<string, string> => ({ [COPY]: packID(id) });

/** The ID of the row that a new one starts from. */
export function copiedID(request: HTTPRequest): string | null {
  const text = request.getVar(COPY);
  return text === null ? null : unpackID(text);
}
