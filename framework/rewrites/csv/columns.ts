import { FULL_URL } from '../paths.js';
import { atLine } from './line-error.js';

export type Column = 'path' | 'target' | 'redirect' | 'scope' | 'type' | 'id';

/** Where each column is in a record. */
export interface Layout {
  places: Partial<Record<Column, number>>;
  /** The header's cells. Empty when the file has none. */
  header: string[];
  width: number;
  ignored: string[];
}

/** Headers as other tools and people write them, in lower case and with only their letters. */
const HEADERS: [Column, RegExp][] = [
  ['path', /^(path|(request|source|old|(redirect)?from)(path|url|uri)?)$/],
  ['target', /^(target|destination|new|(redirect)?to)(path|url|uri)?$/],
  ['redirect', /^(redirect(type|code|status)?|(http)?(status|code|statuscode))$/],
  ['scope', /^(scope|store(id)?)$/],
  ['type', /^(entity)?type$/],
  ['id', /^(entity)?id$/],
];

const lettersOf = (cell: string): string => cell.toLowerCase().replace(/[^a-z]/g, '');

/** The layout that a record describes, or null if it is not a header. */
export function readHeader(cells: string[], line: number): Layout | null {
  const names = cells.map((cell) => (cell.includes('/') ? '' : lettersOf(cell)));
  const columns = names.map((name) => HEADERS.find(([, spelling]) => spelling.test(name))?.[0]);
  if (!columns.includes('path') && names.includes('url')) columns[names.indexOf('url')] = 'path';
  if (!columns.includes('path') || !columns.includes('target')) return null;

  // In a plain list such as "ID, From, To, Type", the ID numbers the rows and the type is the kind of redirect.
  const [type, id] = [columns.indexOf('type'), columns.indexOf('id')];
  const hasStatus = columns.includes('redirect');
  if (names[type] === 'type' && (id < 0 || (id < type && !hasStatus)))
    columns[type] = hasStatus ? undefined : 'redirect';
  if (names[id] === 'id' && !columns.includes('type')) columns[id] = undefined;

  const layout: Layout = { places: {}, header: cells, width: cells.findLastIndex(Boolean) + 1, ignored: [] };
  for (const [place, cell] of cells.entries()) {
    const column = columns[place];
    const earlier = column && layout.places[column];
    if (earlier !== undefined) {
      throw atLine(
        line,
        `"${String(cells[earlier])}" and "${cell}" both name the ${String(column)}. Rename one.`,
      );
    }
    if (column) layout.places[column] = place;
    else if (cell !== '') layout.ignored.push(cell);
  }
  return layout;
}

/** A file needs no header if its rows are plainly a path, a target and perhaps a status. */
export function readHeadless(cells: string[]): Layout | null {
  const isAddress = (cell = ''): boolean => cell.startsWith('/') || FULL_URL.test(cell);
  if (!isAddress(cells[0]) || !isAddress(cells[1])) return null;
  const places = { path: 0, target: 1, ...(cells[2] ? { redirect: 2 } : {}) };
  return { places, header: [], width: cells[2] ? 3 : 2, ignored: [] };
}
