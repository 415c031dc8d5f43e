import { describe } from '../../errors/baton-error.js';
import { InvalidRewriteError } from '../errors.js';
import { FULL_URL, lookupKey } from '../paths.js';
import { entityKey, loopError, type Row, statusOf, toRow } from '../row.js';
import type { RedirectStatus } from '../store.js';
import type { Column, Layout } from './columns.js';
import type { CSVRecord } from './records.js';

export interface FileRow {
  line: number;
  row: Row;
  /** When both ends are full URLs of one site, the path that the target comes back to. */
  hop: string | null;
}

export interface Defaults {
  scope: string;
  redirect: RedirectStatus | null;
}

const STATUS_WORDS = new Map<string, RedirectStatus | null>([
  ...['', '0', '200', 'no', 'none', 'null', 'rewrite', 'internal'].map((word) => [word, null] as const),
  ['permanent', 301],
  ['temporary', 302],
]);

/** Reads a record as a row. Null for one that is empty, a comment, or the header again. */
export function readRow({ line, cells }: CSVRecord, layout: Layout, defaults: Defaults): FileRow | null {
  const { places, header, width } = layout;
  const cell = (column: Column): string => cells[places[column] ?? -1] ?? '';
  const [from, to] = [cell('path'), cell('target')];
  if (cells.every((text) => text === '' || text === '\x1a')) return null;
  if (/^#(\s|$)/.test(cells[0] ?? '') && (places.path === 0 || to === '')) return null;
  if (from === header[places.path ?? -1] && to === header[places.target ?? -1]) return null;

  const extra = cells.find((text, place) => place >= width && text !== '');
  if (extra !== undefined) {
    throw new InvalidRewriteError(
      `${describe(extra)} is in no column. Give it a header, or quote the cell that holds a delimiter.`,
    );
  }
  const scope = unguard(cell('scope')) || defaults.scope;
  const owner = readOwner(cell('type'), cell('id'), scope);
  const redirect =
    places.redirect !== undefined ? readStatus(cell('redirect')) : owner ? null : defaults.redirect;
  const source = splitURL(checkAddress('path', from));
  const row = toRow(
    { scope, path: source?.path ?? from, target: checkAddress('target', to), redirect },
    owner,
  );

  const destination = source && splitURL(row.target);
  const hop = destination && destination.host === source.host ? lookupKey(destination.path) : null;
  if (hop === row.path) throw loopError([hop, hop]);
  return { line, row, hop };
}

function splitURL(text: string): { host: string; path: string } | null {
  const [, host, rest = ''] = /^https?:\/\/([^/?#]*)(.*)$/is.exec(text) ?? [];
  return host === undefined ? null : { host: host.toLowerCase(), path: `/${rest}` };
}

/** Refuses cells that would be stored without complaint but cannot be what was meant. */
function checkAddress(role: string, text: string): string {
  if (text === '') throw new InvalidRewriteError(`the ${role} is empty. Write "/" for the home page.`);
  if (text.startsWith('/') || FULL_URL.test(text)) return text;
  if (/^www\.[^/]+\./i.test(text) || /^[a-z\d.-]+\.(com|org|net)\//i.test(text)) {
    throw new InvalidRewriteError(
      `the ${role} ${describe(text)} may start with a host. Put "https://" before a URL, or "/" before a path.`,
    );
  }
  if (/^[=#]/.test(text)) {
    throw new InvalidRewriteError(`the ${role} ${describe(text)} is a formula or its error. Save its value.`);
  }
  return text;
}

/** Takes `301`, `301.0`, `301 Moved Permanently` and the like. */
function readStatus(text: string): RedirectStatus | null {
  const word = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^'|[.,]0+$/g, '');
  const named = STATUS_WORDS.get(word);
  if (named !== undefined) return named;
  return statusOf(/^(\d{3}(\s+[a-z(-].*)?|\d\.\d+e\+\d+)$/.test(word) ? Number.parseFloat(word) : text);
}

function readOwner(type: string, id: string, scope: string): ReturnType<typeof entityKey> | null {
  // Magento marks a row that belongs to no entity as "custom", with the ID 0.
  if ((type === '' && id === '') || (type === 'custom' && (id === '' || id === '0'))) return null;
  if (/^(\d([.,]\d+)?E\+\d+|\d{1,3}([.,]\d{3})+)$/.test(id)) {
    throw new InvalidRewriteError(
      `the id ${id} looks rounded or grouped by a spreadsheet. Format that column as text, or write '${id} if it is right.`,
    );
  }
  // A tool that reads a column with gaps as decimals writes 7 back as 7.0.
  return entityKey({ scope, type: unguard(type), id: unguard(id.replace(/^(\d+)[.,]00?$/, '$1')) });
}

/** Takes off the apostrophe that an export puts before text that a spreadsheet would run or reformat. */
function unguard(text: string): string {
  return text.startsWith("'") ? text.slice(1) : text;
}
