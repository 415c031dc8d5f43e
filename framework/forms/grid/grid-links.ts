import type { RequestHandler } from '../../index.js';
import type { GridField } from './grid-field.js';
import { fitsSegment, fitsShortURL, packID } from './row-keys.js';

/** The handler at whose URL a grid's rows and tools are. */
export const mountOf = (grid: GridField): RequestHandler => grid.setup.section ?? grid;

/** The shortest URL that leads to the row with this ID, and to nothing else. */
export function rowLink(grid: GridField, id: string): string {
  const { section } = grid.setup;
  if (!fitsSegment(id)) return mountOf(grid).link('handleItem', { Key: packID(id) });
  const isShort = section !== null && fitsShortURL(id, firstSegmentsOf(section.constructor));
  return mountOf(grid).link('handleItem', isShort ? { Row: id } : { ID: id });
}

/** The words with which the patterns of a class and of its parents start. */
function firstSegmentsOf(handler: unknown): string[] {
  const { url_handlers: patterns } = handler as Partial<typeof RequestHandler>;
  if (patterns === undefined) return [];
  const own = Object.keys(patterns).map((pattern) => /^(?:\S+ +)?\/*([^/]*)/.exec(pattern)?.[1] ?? '');
  return [...own.map((word) => word.toLowerCase()), ...firstSegmentsOf(Object.getPrototypeOf(handler))];
}
