import { describe } from '../../../errors/baton-error.js';
import { type CSVRecord, STRAY_QUOTE } from '../../../text/csv-records.js';
import { invalid, InvalidRewriteError } from '../../errors.js';
import { FLAGS } from '../../flags.js';
import { FULL_URL } from '../../paths.js';
import { entityKey } from '../../row.js';
import type { RedirectStatus, RowFlag } from '../../store.js';
import type { Directive, Reading } from '../directive.js';
import { readStatus } from '../formats/status.js';
import { type Cells, type Layout, readHeader } from './columns.js';
import { isLive, readFlag } from './liveness.js';
import type { TableOptions } from './records.js';

export interface TableReading extends Reading, TableOptions {
  /** What a blank cell in the column of statuses is, if the user said. */
  blankStatus: RedirectStatus | null | undefined;
}

/** Turns a table's records into directives. */
export class TableReader {
  /** The values of a column of languages, which are not told apart unless it is mapped to the scope. */
  readonly languages = new Set<string>();
  readonly #reading: TableReading;
  #layout: Layout;

  constructor(layout: Layout, reading: TableReading) {
    this.#layout = layout;
    this.#reading = reading;
  }

  /** Nothing for a record that is empty, a comment, a header or switched off. */
  read({ line, cells, hasStrayQuote }: CSVRecord): Directive[] {
    const { places, width, writer } = this.#layout;
    const cell: Cells = (column) => cells[places[column] ?? -1] ?? '';
    if (cells.every((text) => text === '' || text === '\x1a')) return [];
    if (/^#(\s|$)/.test(cells[0] ?? '') && (places.path === 0 || cell('target') === '')) return [];
    if (this.#readsAsHeader(cells, line)) return [];
    if (hasStrayQuote) throw invalid('bad-syntax', STRAY_QUOTE);
    const extra = cells.find((text, place) => place >= width && text !== '');
    if (extra !== undefined) {
      throw invalid(
        'bad-syntax',
        `${describe(extra)} is in no column. Give it a header, or quote the cell that holds a delimiter.`,
      );
    }
    if (!isLive(cell, line, this.#reading.report)) return [];

    if (!/^(und|zxx|)$/.test(cell('language'))) this.languages.add(cell('language'));
    const entity = this.#entity(cell, line);
    const query = cell('query').replace(/^\?/, '');
    const isDrupal = writer === 'drupal';
    return [
      {
        line,
        source: query === '' ? cell('path') : `${cell('path')}?${query}`,
        syntax: this.#syntax(cell),
        target: isDrupal
          ? cell('target')
              .replace(/^(internal|entity|base):/, '')
              .replace(/^\/?<front>/, '/')
          : cell('target'),
        redirect: this.#status(cell, entity !== null, line),
        mayBeOrdered: places.regex !== undefined,
        hosts: cell('host') === '' ? [] : [cell('host')],
        ...(writer === 'baton' && { flags: readFlags(cell('match')) }),
        scope: isDrupal && cell('scope') === 'und' ? '' : unguard(cell('scope')),
        entity,
        mayShareEntity: writer === 'magento',
      },
    ];
  }

  /** Files are joined with their headers left in, and the next one's columns may be in another order. */
  #readsAsHeader(cells: string[], line: number): boolean {
    const { places, header } = this.#layout;
    const names = cells.map((cell) => cell.toLowerCase());
    const isThere = (place = -1): boolean => names.includes(header[place]?.toLowerCase() ?? '\n');
    const layout =
      isThere(places.path) && isThere(places.target) ? readHeader(cells, line, this.#reading.mapping) : null;
    if (layout) this.#layout = { ...layout, writer: layout.writer ?? this.#layout.writer };
    return layout !== null;
  }

  #syntax(cell: Cells): Directive['syntax'] {
    const { writer } = this.#layout;
    if (writer === 'baton')
      return cell('match').split(' ').includes('prefix') ? 'exported-prefix' : 'exported';
    if (cell('regex') !== '') return readFlag('regex', cell('regex')) ? 'regex' : 'text';
    if (this.#reading.isPlainTabs) return 'names';
    if (writer === 'magento') return 'text';
    return /^\^|\(\.[*+]\??\)|\(\[\^|\(\\[dw]|\\\.|\/\.\*|\/\?\$$/.test(cell('path')) ? 'regex' : 'wildcards';
  }

  #status(cell: Cells, isOwned: boolean, line: number): RedirectStatus | null {
    const { places, writer, isStatusOptional } = this.#layout;
    const { redirect, blankStatus, report } = this.#reading;
    const action = cell('action').toLowerCase();
    if (action === 'pass') return null;
    if (action === 'random' || action === 'nothing')
      throw invalid('unsupported', `WordPress's action "${action}" leads to no one URL. Leave the row out.`);
    // A line such as a total has no target either.
    if (writer === 'government' && cell('target') === '' && cell('path').includes('/')) return 410;

    // A lone column named "status" may say only that the row is on.
    const written = cell('redirect');
    if (/^(active|enabled)$/i.test(written)) return redirect;
    if (written !== '') return readStatus(written);
    if (isOwned) return null;
    if (places.redirect === undefined) return redirect;
    if (blankStatus !== undefined) return blankStatus;
    if (isStatusOptional) return redirect;
    if (writer !== null) return writer === 'baton' || writer === 'magento' ? null : 301;
    const canBeRewrite = !FULL_URL.test(cell('target')) && !cell('target').includes('#');
    report.warn(canBeRewrite ? 'blank-status' : 'guessed-status', line);
    return canBeRewrite ? null : 301;
  }

  #entity(cell: Cells, line: number): Exclude<Directive['entity'], undefined> {
    const [type, id] = [cell('type'), cell('id')];
    // Magento marks a row that belongs to no entity as "custom", with the ID 0.
    if ((type === '' || type === 'custom') && (id === '' || id === '0')) return null;
    if (type === '' && this.#layout.writer === 'magento') {
      this.#reading.report.warn('no-entity-type', line);
      return null;
    }
    if (/^(\d([.,]\d+)?E\+\d+|\d{1,3}([.,]\d{3})+)$/.test(id)) {
      throw new InvalidRewriteError(
        `the id ${id} looks rounded or grouped by a spreadsheet. Format that column as text, or write '${id} if it is right.`,
      );
    }
    // A tool that reads a column with gaps as decimals writes 7 back as 7.0.
    return entityKey({ type: unguard(type), id: unguard(id.replace(/^(\d+)[.,]00?$/, '$1')) });
  }
}

/** The words of an export's column `match`, but for `prefix`. */
function readFlags(match: string): RowFlag[] {
  const words = match.split(' ').filter((word) => word !== '' && word !== 'prefix');
  const flags = FLAGS.filter((flag) => words.includes(flag));
  if (flags.length === words.length) return flags;
  throw new InvalidRewriteError(
    `the match is "prefix" or empty, with any of ${FLAGS.join(', ')}, not ${describe(match)}.`,
  );
}

/** Takes off the apostrophe that an export puts before text that a spreadsheet would run or reformat. */
function unguard(text: string): string {
  return text.startsWith("'") ? text.slice(1) : text;
}
