import { BatonError } from '../../errors/baton-error.js';
import {
  html,
  HTTPResponse,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import type { OptionKinds } from '../check-options.js';
import { assetLink } from '../assets.js';
import { VALUELESS } from '../fields/composite-field.js';
import { FormField, OPTIONS } from '../fields/form-field.js';
import type { PickerOptions } from '../fields/picker.js';
import { noticeMarkup, stylesheet } from '../markup/form-markup.js';
import { pageMarkup } from '../markup/page-markup.js';
import { goneError, GoneItem } from './gone-item.js';
import type { GridFieldItemRequest } from './grid-item.js';
import { rowLink } from './grid-links.js';
import { GRID_OPTIONS, setupOf, type GridOptions, type GridSetup } from './grid-options.js';
import {
  filterOptionsAt,
  GRID_ACTIONS,
  GRID_PATTERNS,
  GRID_RETURNS,
  itemAt,
  newItemOf,
  toolAt,
} from './grid-routes.js';
import { idOfRow, loadPage } from './grid-rows.js';
import { controlsForm, gridMarkup } from './markup/grid-markup.js';
import { IS_GRID, pageQuery, withQuery } from './page-query.js';
import { BIND, type GridTool } from './tools/grid-tool.js';

/**
 * A table with paging, sorting, search, filters and tools. `item/$ID` leads to a row's own form.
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
  static override url_handlers: UrlHandlers = GRID_PATTERNS;
  static override allowed_actions: AllowedActions = GRID_ACTIONS;
  static override returns: Readonly<Record<string, Returns>> = GRID_RETURNS;
  /** @internal */
  static override [OPTIONS]: OptionKinds = { ...VALUELESS, ...GRID_OPTIONS };

  /** @internal */
  readonly [IS_GRID] = true;
  /** @internal */
  readonly setup: GridSetup;

  constructor(name: string, options: GridOptions<Row, Data>) {
    super(name, options);
    this.setup = setupOf(name, options as unknown as GridOptions<object> | undefined);
    for (const tool of this.setup.tools) tool[BIND](this.#plain);
  }

  /** The grid alone: for its script, or as a page for a browser that runs none. */
  async index(request: HTTPRequest): Promise<HTTPResponse> {
    const { form } = this;
    const grid = await this.renderControl();
    const markup = request.isAjax()
      ? grid
      : await pageMarkup(
          form,
          html`${stylesheet(form)}<div class="baton-form">${noticeMarkup(form)}${grid}</div>${this.renderSearchForm()}
<script type="module" src="${assetLink(form, 'form.js')}"></script>`,
          this.label,
        );
    return new HTTPResponse(markup).setHeader('vary', 'X-Requested-With');
  }

  async handleItem(request: HTTPRequest): Promise<GridFieldItemRequest> {
    const item = await itemAt(this.#plain, request);
    // An override may count on the item's having a row.
    if (item instanceof GoneItem && this.handleItem !== GridField.prototype.handleItem)
      throw goneError(this.#plain);
    return item;
  }

  handleAdd(): GridFieldItemRequest {
    return newItemOf(this.#plain);
  }

  handleGridTool(request: HTTPRequest): GridTool<object> {
    return toolAt(this.#plain, request);
  }

  handleGridFilter(request: HTTPRequest): Promise<PickerOptions> {
    return filterOptionsAt(this.#plain, request);
  }

  /** @internal */
  get canAdd(): boolean {
    return this.isWritable && this.setup.fields !== undefined && this.setup.source.create !== undefined;
  }

  /** The URL of a row's own form. It keeps the query of the page. */
  itemLink(row: Row, query?: Readonly<Record<string, string>>): string {
    const id = idOfRow(this.#plain, row);
    if (id !== null) return withQuery(rowLink(this.#plain, id), query ?? {}, pageQuery(this.getRequest()));
    throw new BatonError(
      `a row of the grid "${this.name}" has no key. Name the member that identifies it in the option "key".`,
    );
  }

  override async renderControl(): Promise<Html> {
    return gridMarkup(this.#plain, await loadPage(this.#plain));
  }

  /** The table has the name, since a `<label>` cannot label one. A form's only grid needs no second heading. */
  protected override renderLabel(): Html {
    return this.label === this.form.title && this.form.allFields.size === 1
      ? html``
      : html`<h2 class="baton-label">${this.label}</h2>`;
  }

  /** @internal */
  renderSearchForm(): Html {
    return controlsForm(this.#plain);
  }

  /** This grid without the types of its rows. */
  get #plain(): GridField {
    return this as unknown as GridField;
  }
}
