import { BatonError } from '../../errors/baton-error.js';
import type { OptionKinds } from '../../errors/options.js';
import {
  html,
  HTTPResponse,
  type AllowedActions,
  type Html,
  type HTTPRequest,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { assetLink } from '../assets.js';
import { declares } from '../declarations.js';
import { VALUELESS } from '../fields/composite-field.js';
import { FIELDS_WITH_URLS, FormField, HAS_VALUE, PANEL, type Panel } from '../fields/form-field.js';
import type { PickerOptions } from '../fields/picker.js';
import { noticeMarkup, stylesheet } from '../markup/form-markup.js';
import { pageMarkup } from '../markup/page-markup.js';
import { pageQuery, withQuery } from '../page/page-query.js';
import { WAYS_TO_FORM, type WaysToForm } from '../security/admission.js';
import { GridFieldItemRequest } from './grid-item.js';
import { GRID_OPTIONS, makeSetup, type GridOptions } from './grid-options.js';
import { loadPage } from './grid-page.js';
import { isStateName } from './grid-state.js';
import { Grid, GRID } from './grid.js';
import { collapsedMarkup, isCollapsed } from './markup/collapsed-markup.js';
import { controlsForm, gridMarkup } from './markup/grid-markup.js';
import { goneError, GoneItem, openItem, openNewItem } from './open-item.js';
import { BIND, GridTool } from './tools/grid-tool.js';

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
  static override url_handlers: UrlHandlers = {
    'GET /': 'index',
    'item/$ID!': 'handleItem',
    '-/key/$Key!': 'handleItem',
    add: 'handleAdd',
    '-/tool/$Tool!': 'handleGridTool',
    'GET -/filter/$Filter!': 'handleGridFilter',
  };
  static override allowed_actions: AllowedActions = [
    'handleItem',
    'handleAdd',
    'handleGridTool',
    'handleGridFilter',
  ];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    handleItem: () => GridFieldItemRequest,
    handleAdd: () => GridFieldItemRequest,
    handleGridTool: () => ({ unknown: 'a grid gets its tools when it runs', maybe: [GridTool] }),
    handleGridFilter: 'response',
  };
  static override optionKinds: OptionKinds = { ...VALUELESS, ...GRID_OPTIONS };
  /** A section may serve the grid directly below a row, where none of this class's guards or actions run. */
  static allowsShortURLs = true;
  /** `handleItem` may give an item whose `row` is null, which lists what was typed into a row that is gone. */
  static allowsGoneRows = true;
  /** @internal */
  static [WAYS_TO_FORM]: WaysToForm = {
    actions: ['handleItem', 'handleAdd', 'handleGridTool'],
    allowsOverrides: true,
  };

  /** @internal */
  readonly [GRID]: Grid;
  /** @internal */
  override readonly [HAS_VALUE]: boolean = false;
  /** @internal */
  override readonly [PANEL]: Panel = { isStateName, renderAfterForm: () => controlsForm(this[GRID]) };

  constructor(name: string, options: GridOptions<Row, Data>) {
    super(name, options);
    const setup = makeSetup(name, options as unknown as GridOptions<object> | undefined);
    this[GRID] = new Grid(this as unknown as GridField, setup);
    for (const tool of setup.tools) tool[BIND](this[GRID]);
  }

  /** The grid alone: for its script, or as a page for a browser that runs none. */
  async index(request: HTTPRequest): Promise<HTTPResponse> {
    const { form } = this;
    const grid = await this.renderControl();
    const markup = request.isAjax()
      ? grid
      : await pageMarkup(
          form,
          html`${stylesheet(form)}<div class="baton-form">${noticeMarkup(form)}${grid}</div>${controlsForm(this[GRID])}
<script type="module" src="${assetLink(form, 'form.js')}"></script>`,
          this.label,
        );
    return new HTTPResponse(markup).setHeader('vary', 'X-Requested-With');
  }

  async handleItem(request: HTTPRequest): Promise<GridFieldItemRequest> {
    const item = await openItem(this[GRID], request);
    if (item instanceof GoneItem && !declares(this, 'allowsGoneRows', ['handleItem']))
      throw goneError(this[GRID]);
    return item;
  }

  handleAdd(): GridFieldItemRequest {
    return openNewItem(this[GRID]);
  }

  handleGridTool(request: HTTPRequest): GridTool<object> {
    return this[GRID].openTool(request);
  }

  handleGridFilter(request: HTTPRequest): Promise<PickerOptions> {
    return this[GRID].searchFilter(request);
  }

  /** The URL of a row's own form. It keeps the query of the page. */
  itemLink(row: Row, query?: Readonly<Record<string, string>>): string {
    const id = this[GRID].rowID(row);
    if (id !== null) return withQuery(this[GRID].rowLink(id), query ?? {}, pageQuery(this.getRequest()));
    throw new BatonError(
      `a row of the grid "${this.name}" has no key. Name the member that identifies it in the option "key".`,
    );
  }

  override async render(): Promise<Html> {
    return isCollapsed(this[GRID]) ? collapsedMarkup(this[GRID]) : super.render();
  }

  override async renderControl(): Promise<Html> {
    return gridMarkup(this[GRID], await loadPage(this[GRID]));
  }

  /** A `<label>` cannot label a table, so this is a heading. It is left out where it would repeat the page's. */
  protected override renderLabel(): Html {
    return this.label === this.form.title && this.form.allFields.size === 1
      ? html``
      : html`<h2 class="baton-label">${this.label}</h2>`;
  }
}

FIELDS_WITH_URLS.push(GridField);
