import { FULL_URL } from '../../paths.js';
import type { ListColumn } from '../../store.js';
import { startsWithHost } from '../address.js';
import { atLine } from '../report.js';

/** Beside those that a user can map: WordPress's kind of action, Drupal's language, and an export's kind of match. */
export type Column = ListColumn | 'action' | 'language' | 'match';

/** A record's cell in a column, or `''`. */
export type Cells = (column: Column) => string;

/** The header's name for each column that a user has mapped. */
export type Mapping = Readonly<Partial<Record<ListColumn, string>>>;

/** Where each column is in a record. */
export interface Layout {
  places: Partial<Record<Column, number>>;
  /** The header's cells. Empty when the file has none. */
  header: string[];
  width: number;
  ignored: string[];
  /** The tool that wrote the file, where that changes what a cell means. */
  writer: 'baton' | 'magento' | 'drupal' | 'government' | null;
  /** Whether a blank status is the same as a file with no statuses. */
  isStatusOptional?: boolean;
}

/** Headers as other tools and people write them, in lower case and with only their letters. */
const HEADERS: [ListColumn, RegExp][] = [
  ['path', /^(path|frombase|(request|source|old|(redirect)?from)(path|url|uri)?)$/],
  ['target', /^(target|dest(ination)?|new|(redirect)?to)(path|url|uri)?$/],
  ['redirect', /^(redirect(type|code|status)?|(http)?(status|code|statuscode))$/],
  ['scope', /^(scope|store(id)?)$/],
  ['type', /^(entity)?type$/],
  ['id', /^(entity)?id$/],
  ['query', /^fromquery(string)?$/],
  ['host', /^host$/],
  ['regex', /^(is)?regexp?$/],
  ['enabled', /^(is)?(enabled|active)$/],
  ['start', /^startdate(time)?$/],
  ['end', /^enddate(time)?$/],
];

export const COLUMNS = HEADERS.map(([column]) => column);

const WRITERS: [Layout['writer'], RegExp][] = [
  ['baton', /^path,target,redirect,scope,type,id(,match)?$/],
  ['magento', /(^|,)requestpath(,|$)/],
  ['drupal', /^from,to,redirect,language(,|$)/],
  ['government', /^oldurl,newurl(,status(,|$)|$)/],
];

const lettersOf = (cell: string): string => cell.toLowerCase().replace(/[^a-z]/g, '');

/** The layout that a record describes, or null if it is not a header. */
export function readHeader(cells: string[], line: number, mapping: Mapping = {}): Layout | null {
  const names = cells.map((cell) => (cell.includes('/') ? '' : lettersOf(cell)));
  const writer = WRITERS.find(([, header]) => header.test(names.filter(Boolean).join()))?.[0] ?? null;
  const columns = knownColumns(names, writer).map((column) =>
    column && column in mapping ? undefined : column,
  );
  for (const [column, name] of Object.entries(mapping) as [ListColumn, string][]) {
    const place = cells.findIndex(
      (cell) => cell.normalize().toLowerCase() === name.trim().normalize().toLowerCase(),
    );
    if (place < 0) return null;
    columns[place] = column;
  }
  if (!columns.includes('path') || !columns.includes('target')) return null;

  const layout: Layout = {
    places: {},
    header: cells,
    width: cells.findLastIndex(Boolean) + 1,
    ignored: [],
    writer,
  };
  for (const [place, cell] of cells.entries()) {
    const column = columns[place];
    const earlier = column && layout.places[column];
    if (earlier !== undefined) {
      throw atLine(
        line,
        `"${String(cells[earlier])}" and "${cell}" both name the ${String(column)}. Choose one with --column ${String(column)}=NAME.`,
      );
    }
    if (column) layout.places[column] = place;
    else if (cell !== '') layout.ignored.push(cell);
  }
  return layout;
}

function knownColumns(names: string[], writer: Layout['writer']): (Column | undefined)[] {
  const columns = names.map(
    (name): Column | undefined => HEADERS.find(([, spelling]) => spelling.test(name))?.[0],
  );
  const read = (name: string, column: Column | undefined): void => {
    if (names.includes(name)) columns[names.indexOf(name)] = column;
  };
  if (!columns.includes('path')) read('url', 'path');
  if (writer === 'baton') read('match', 'match');
  if (writer === 'drupal') read('language', 'language');
  // Beside a "code", WordPress has a "status" that says whether the row is switched on.
  if (columns.includes('regex') || names.includes('code')) {
    if (columns.filter((column) => column === 'redirect').length > 1) read('status', 'enabled');
    if (columns.includes('regex') && columns.includes('redirect')) read('type', 'action');
  }
  // In a plain list such as "ID, From, To, Type", the ID numbers the rows and the type is the kind of redirect.
  const [type, id] = [columns.indexOf('type'), columns.indexOf('id')];
  const hasStatus = columns.includes('redirect');
  if (names[type] === 'type' && (id < 0 || (id < type && !hasStatus)))
    read('type', hasStatus ? undefined : 'redirect');
  if (!columns.includes('type')) read('id', undefined);
  return columns;
}

/** A file needs no header if its rows are plainly a path, a target and perhaps a status, or are WordPress's. */
export function readHeadless(cells: string[]): Layout | null {
  const [from = '', to = '', third = '', fourth = ''] = cells;
  const isAddress = (cell: string): boolean =>
    cell.startsWith('/') || FULL_URL.test(cell) || startsWithHost(cell);
  const isWordPress = /^[01]$/.test(third) && /^\d{3}$/.test(fourth);
  const hasTarget = isAddress(to) || (to === '' && (isWordPress ? fourth : third) === '410');
  if (!hasTarget || !(isAddress(from) || (isWordPress && third === '1'))) return null;
  const layout = { header: [], ignored: [], writer: null };
  if (isWordPress)
    return {
      ...layout,
      places: { path: 0, target: 1, regex: 2, redirect: 3, action: 4, enabled: 7 },
      width: 8,
    };
  return { ...layout, places: { path: 0, target: 1, redirect: 2 }, width: 3, isStatusOptional: third === '' };
}
