import { Readable } from 'node:stream';
import { checkOptionKinds } from '../../../errors/options.js';
import { HTTPResponse, type HTTPRequest } from '../../../index.js';
import { checkColumns, type Column, type GridColumn } from '../grid-columns.js';
import { GRID } from '../grid.js';
import { csvChunks } from './csv.js';
import { GridTool, SETTINGS } from './grid-tool.js';
import { readSelectAll } from './selection.js';

export interface ExportToolOptions<Row> {
  label?: string;
  /** By default the grid's label, with `.csv`. */
  filename?: string;
  /** By default those of the grid. */
  columns?: readonly (string | GridColumn<Row>)[];
  /** `toolbar`, the default, exports all rows that match. `selection` exports the ticked ones. */
  place?: 'toolbar' | 'selection';
}

/**
 * Downloads the rows as CSV, searched, filtered and sorted as they are shown. The file is streamed.
 *
 * @example
 * new GridField('Invoices', { source, columns, tools: [new ExportTool()] });
 */
export class ExportTool<Row = never> extends GridTool<Row> {
  readonly #filename: string | undefined;
  readonly #columns: Column[] | undefined;

  constructor(options: ExportToolOptions<Row> = {}) {
    checkOptionKinds('ExportTool', options, {
      label: 'string',
      filename: 'string',
      columns: 'list',
      place: 'string',
    });
    const { label, place = 'toolbar', filename, columns } = options;
    super(place === 'toolbar' ? 'export' : 'export-selected', { label, place });
    this.#filename = filename;
    this.#columns = columns && (checkColumns(columns, 'ExportTool') as Column[]);
  }

  override get label(): string {
    const own = this.place === 'toolbar' ? 'Export CSV' : 'Export selected';
    return this[SETTINGS].label ?? this.grid.form.translate(own);
  }

  override async index(request: HTTPRequest): Promise<HTTPResponse> {
    const { label } = this.grid;
    const isAll = this.place === 'toolbar' || readSelectAll(request) !== null;
    const rows = isAll ? this.rows() : await this.selection();
    const chunks = csvChunks(rows as AsyncIterable<object>, this.#columns ?? this[GRID].setup.columns);
    // A source that fails at once gives an error page. After that, all that can be done is to break off the download.
    const first = await chunks.next();
    const body = Readable.from(chunks, { objectMode: false });
    body.unshift(first.value);
    // A stream that was never read would not close its generator, and with it the source's cursor.
    body.once('close', () => void chunks.return(undefined).catch(() => undefined));
    if (request.method === 'HEAD') body.destroy();
    return new HTTPResponse(request.method === 'HEAD' ? null : body, 200, {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': attachment(this.#filename ?? `${label}.csv`),
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
    });
  }
}

/** The name in ASCII for old clients, and whole for the others (RFC 6266). */
function attachment(name: string): string {
  const safe = name.toWellFormed().replace(/[\p{Cc}/\\]/gu, '_');
  const encoded = encodeURIComponent(safe).replace(/['()*]/g, (one) => `%${one.charCodeAt(0).toString(16)}`);
  return `attachment; filename="${safe.replace(/[^\w .()-]/g, '_')}"; filename*=UTF-8''${encoded}`;
}
