import { GridSection, GridTool } from '../../forms/index.js';
import {
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import type { Row } from '../options.js';
import type { AdminPage } from '../pages/admin-page.js';
import { extentOf, LINE } from '../rows/extent.js';
import { Reader } from '../rows/reader.js';
import { historyGrid, type HistoryContext, type Subject } from './history-grid.js';
import { historyID } from './recorder.js';

/** The end of the URL of a history, below that of `HistoryPages`. A row's ID may hold any character. */
export function historyPath(subject: Subject): string {
  if (subject === null) return 'all';
  return 'row' in subject
    ? `row/${Buffer.from(subject.row).toString('base64url')}`
    : `batch/${encodeURIComponent(subject.batch)}`;
}

/** The histories of one table, which the request may read. */
export class HistoryPages extends RequestHandler {
  static override url_handlers: UrlHandlers = {
    all: 'all',
    'row/$HistoryRow!': 'row',
    'batch/$HistoryBatch!': 'batch',
  };
  static override allowed_actions: AllowedActions = ['all', 'row', 'batch'];
  static override returns: Readonly<Record<string, Returns>> = {
    all: GridSection,
    row: GridSection,
    batch: GridSection,
  };

  constructor(
    private readonly history: HistoryContext,
    private readonly page: AdminPage,
  ) {
    super();
  }

  all(): Promise<RequestHandler> {
    return this.#section(null, this.history.table.label);
  }

  async row(request: HTTPRequest): Promise<RequestHandler> {
    const { access, table } = this.history;
    const id = Buffer.from(request.latestParam('HistoryRow') ?? '', 'base64url').toString();
    const row =
      (await (await Reader.open(access, table)).find(id, extentOf(table, [], LINE))) ?? this.httpError(404);
    return this.#section({ row: historyID(table, row) ?? this.httpError(404) }, table.titleOf(row));
  }

  batch(request: HTTPRequest): Promise<RequestHandler> {
    return this.#section({ batch: request.latestParam('HistoryBatch') ?? '' }, this.history.table.label);
  }

  async #section(subject: Subject, name: string): Promise<RequestHandler> {
    const grid = await historyGrid(
      this.history,
      subject,
      this.history.table.translate('History of {name}', { name }),
    );
    return new GridSection('History', { ...grid, ...this.page.formOptions });
  }
}

/** The button above a table's list. */
export class HistoryTool extends GridTool<Row> {
  constructor(private readonly target: string) {
    super('history', { place: 'toolbar' });
  }

  override get label(): string {
    return this.grid.form.translate('History');
  }

  override index(): Promise<unknown> {
    return Promise.resolve(this.redirect(this.target, 303));
  }
}
