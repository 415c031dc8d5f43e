import type { MaybePromise } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import type { AllowedActions, Returns, UrlHandlers } from '../../handlers/request-handler.js';
import { html, type Html } from '../../http/html.js';
import type { HTTPRequest } from '../../http/request.js';
import { HTTPResponse } from '../../http/response.js';
import { assetLink } from '../assets.js';
import { checkCount, checkSource, type OptionKinds } from '../check-options.js';
import { VALUELESS, type FieldList } from '../fields/composite-field.js';
import { FormField, OPTIONS, type FieldOptions } from '../fields/form-field.js';
import type { FormOptions } from '../form-options.js';
import { stylesheet } from '../markup/form-markup.js';
import { pageMarkup } from '../markup/page-markup.js';
import { textOf } from '../markup/text.js';
import { columnsOf, type Column, type GridColumn } from './grid-columns.js';
import { GridFieldItemRequest } from './grid-item.js';
import { gridMarkup, type GridPage } from './grid-markup.js';
import { listSource, valueIn, type GridSource } from './grid-source.js';
import { stateIn } from './grid-state.js';

export interface GridOptions<Row, Data = Record<string, unknown>> extends Omit<
  FieldOptions,
  'value' | 'required' | 'validate'
> {
  /** A list is paged, sorted and searched in memory, and its rows cannot be changed. */
  source: GridSource<Row, Data> | readonly Row[];
  /** The first one names the row, and links to it. */
  columns: readonly (string | GridColumn<Row>)[];
  /** The fields of a row's own form, which may hold another grid. `row` is null for a new one. */
  fields?(row: Row | null): MaybePromise<FieldList>;
  /** Further options of that form, such as `validate`, `title` or more `actions`. */
  form?(row: Row | null): MaybePromise<Partial<Omit<FormOptions<Data>, 'fields'>>>;
  /** The member that identifies a row: `id` by default. */
  key?: string;
  /** 20 by default. */
  pageSize?: number;
  /** False leaves out the search box. */
  searchable?: boolean;
}

/**
 * A table with paging, sorting and search. `item/$ID` leads to a row's own form.
 *
 * @example
 * new GridField('Teams', {
 *   source: teams,
 *   columns: ['Name', 'City'],
 *   fields: (team) => [new TextField('Name'), team && playersGrid(team)],
 * });
 */
export class GridField<
  Row extends object = Record<string, unknown>,
  Data = Record<string, unknown>,
> extends FormField {
  static override url_handlers: UrlHandlers = {
    'GET /': 'index',
    'item/$ID!': 'handleItem',
    add: 'handleAdd',
  };
  static override allowed_actions: AllowedActions = ['handleItem', 'handleAdd'];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    handleItem: () => GridFieldItemRequest,
    handleAdd: () => GridFieldItemRequest,
  };
  /** @internal */
  static override [OPTIONS]: OptionKinds = {
    ...VALUELESS,
    source: 'object list function',
    columns: 'list',
    fields: 'function',
    form: 'function',
    key: 'string',
    pageSize: 'number',
    searchable: 'boolean',
  };

  /** @internal */
  readonly setup: Omit<GridOptions<object>, 'source' | 'columns'> & {
    source: GridSource<object>;
    columns: Column<object>[];
    key: string;
    pageSize: number;
  };

  constructor(name: string, options: GridOptions<Row, Data>) {
    super(name, options);
    const where = `GridField "${name}"`;
    const {
      key = 'id',
      pageSize = 20,
      ...given
    } = (options as unknown as GridOptions<object> | undefined) ?? ({} as GridOptions<object>);
    const columns = columnsOf(given.columns, where);
    const names = columns.map((column) => column.name);
    const source = Array.isArray(given.source)
      ? listSource<object>(given.source, names, key)
      : (given.source as GridSource<object>);
    checkSource(where, source, given.fields ? ['list', 'find'] : ['list']);
    this.setup = { ...given, source, columns, key, pageSize: checkCount(where, 'pageSize', pageSize) };
  }

  /** The grid alone: for its script, or as a page for a browser that runs none. */
  async index(request: HTTPRequest): Promise<HTTPResponse> {
    const grid = await this.renderControl();
    const markup = request.isAjax()
      ? grid
      : await pageMarkup(
          this.form,
          html`${stylesheet(this.form)}<div class="baton-form">${grid}</div>${this.renderSearchForm()}`,
          this.label,
        );
    return new HTTPResponse(markup).setHeader('vary', 'X-Requested-With');
  }

  async handleItem(request: HTTPRequest): Promise<GridFieldItemRequest> {
    const id = request.latestParam('ID');
    const row = id !== null && this.setup.fields ? await this.setup.source.find(id) : null;
    return new GridFieldItemRequest(this as GridField, row ?? this.httpError(404));
  }

  handleAdd(): GridFieldItemRequest {
    return this.canAdd ? new GridFieldItemRequest(this as GridField, null) : this.httpError(404);
  }

  /** @internal */
  get canAdd(): boolean {
    return this.isWritable && this.setup.fields !== undefined && this.setup.source.create !== undefined;
  }

  /** The URL of a row's own form. */
  itemLink(row: Row, query?: Readonly<Record<string, string>>): string {
    const id = textOf(valueIn(row, this.setup.key));
    if (id !== '') return this.link('handleItem', { ID: id }, { query });
    throw new BatonError(
      `a row of the grid "${this.name}" has no "${this.setup.key}". Name the member that identifies it in the option "key".`,
    );
  }

  override async renderControl(): Promise<Html> {
    return html`${gridMarkup(this as GridField, await this.#load())}
<script type="module" src="${assetLink(this.form, 'grid.js')}"></script>`;
  }

  /** The table has the name, since a `<label>` cannot label one. A form's only grid needs no second heading. */
  protected override renderLabel(): Html {
    return this.label === this.form.title ? html`` : html`<h2 class="baton-label">${this.label}</h2>`;
  }

  /** @internal Forms cannot nest, so the search box belongs to this one, which follows the grid's own. */
  renderSearchForm(): Html {
    return html`${this.setup.searchable !== false && html`<form id="${this.id}-search" action="${this.link()}" hidden></form>\n`}`;
  }

  /** A page beyond the end, as after a deletion, shows the last one. */
  async #load(): Promise<GridPage> {
    const { source, columns, pageSize, searchable } = this.setup;
    const sortable = columns.filter((column) => column.sortable).map((column) => column.name);
    const asked = {
      ...stateIn(this.getRequest(), this.name, sortable),
      ...(searchable === false && { search: '' }),
    };
    const load = async (page: number): Promise<GridPage> => {
      const { sort, direction, search } = asked;
      const offset = (page - 1) * pageSize;
      const found = (await source.list({ offset, limit: pageSize, sort, direction, search })) as
        Partial<GridPage> | undefined;
      // Database drivers give a count as a number, a bigint or text.
      const total = Number(found?.total);
      if (!Array.isArray(found?.items) || !Number.isInteger(total))
        throw new BatonError(`the source of the grid "${this.name}" must give { items, total } from list().`);
      return {
        state: { ...asked, page },
        items: found.items,
        total,
        offset,
        pages: Math.max(1, Math.ceil(total / pageSize)),
      };
    };
    const first = await load(asked.page);
    return asked.page > first.pages ? load(first.pages) : first;
  }
}
