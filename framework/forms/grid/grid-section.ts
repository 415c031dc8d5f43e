import {
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { FormAssets } from '../assets.js';
import type { PickerOptions } from '../fields/picker.js';
import { admitToField } from '../form-request-handler.js';
import { Form } from '../form.js';
import { showForm } from '../replies.js';
import { GridField } from './grid-field.js';
import { GridFieldItemRequest } from './grid-item.js';
import type { GridOptions } from './grid-options.js';
import {
  filterOptionsAt,
  GRID_ACTIONS,
  GRID_PATTERNS,
  GRID_RETURNS,
  hasOnlyItsForm,
  itemAt,
  newItemOf,
  toolAt,
} from './grid-routes.js';
import { PAGE_OPTIONS, pageOptionsIn, type PageOptions } from './inner-forms.js';
import { ABOVE, gridsIn } from './page-query.js';
import { fitsShortURL } from './row-keys.js';
import type { GridTool } from './tools/grid-tool.js';

const GRID = Symbol('grid');

/** Serves a grid with its rows directly below its own URL. */
export abstract class ShortGridHandler extends RequestHandler {
  static override url_handlers: UrlHandlers = { ...GRID_PATTERNS, '$Row!': 'handleItem' };
  static override allowed_actions: AllowedActions = GRID_ACTIONS;
  static override returns: Readonly<Record<string, Returns>> = {
    ...GRID_RETURNS,
    handleItem: () => SectionItemRequest,
    handleAdd: () => SectionItemRequest,
  };

  /** @internal */
  protected abstract get [GRID](): GridField;

  index(request: HTTPRequest): Promise<HTTPResponse> {
    return this[GRID].index(request);
  }

  async handleItem(request: HTTPRequest): Promise<GridFieldItemRequest> {
    return itemAt(await this.#admitToRow(request), request, SectionItemRequest);
  }

  async handleAdd(request: HTTPRequest): Promise<GridFieldItemRequest> {
    return newItemOf(await this.#admitToRow(request), SectionItemRequest);
  }

  async handleGridTool(request: HTTPRequest): Promise<GridTool<object>> {
    const grid = this[GRID];
    const leadsToForm = request.remaining() === 'run' && hasOnlyItsForm(grid, request.latestParam('Tool'));
    return toolAt(await admitToField(grid, request, leadsToForm), request);
  }

  handleGridFilter(request: HTTPRequest): Promise<PickerOptions> {
    return filterOptionsAt(this[GRID], request);
  }

  /** A form below checks the token itself, since only it can show what was typed. So does each grid on the way. */
  #admitToRow(request: HTTPRequest): Promise<GridField> {
    const leadsToForm = /(^|\/)ItemEditForm(\/field\/|$)|\/-\/tool\/[^/]+\/run$/.test(request.remaining());
    return admitToField(this[GRID], request, leadsToForm);
  }
}

export type GridSectionOptions<Row, Data = Record<string, unknown>> = GridOptions<Row, Data> & PageOptions;

/**
 * A grid that is a whole page, with short URLs: a row is directly below it, and a row's grids are directly below
 * the row. Return one from an action.
 *
 * @example
 * artists() {
 *   return new GridSection('Artists', {
 *     source: artists,
 *     columns: ['Name'],
 *     fields: (artist) => [new TextField('Name'), artist && albumsGrid(artist)], // …/artists/1/Albums/4
 *   });
 * }
 */
export class GridSection<
  Row extends object = Record<string, unknown>,
  Data = Record<string, unknown>,
> extends ShortGridHandler {
  static override url_handlers: UrlHandlers = { '-/asset': 'handleAssets' };
  static override allowed_actions: AllowedActions = ['handleAssets'];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    handleAssets: () => FormAssets,
  };

  /** @internal */
  readonly [ABOVE] = null;
  readonly #grid: GridField;
  readonly #pageOptions: PageOptions;
  #form: Form | null = null;

  constructor(name: string, options: GridSectionOptions<Row, Data>) {
    super();
    const given = Object.entries(Object(options) as object);
    const own = given.filter(([option]) => !PAGE_OPTIONS.some((each) => each === option));
    this.#grid = new GridField(name, Object.fromEntries(own) as GridOptions<Record<string, unknown>>);
    this.#grid.setup.section = this;
    this.#pageOptions = pageOptionsIn(options);
  }

  override index(request: HTTPRequest): Promise<HTTPResponse> {
    return request.isAjax() ? super.index(request) : showForm(this[GRID].form, request);
  }

  handleAssets(): FormAssets {
    return new FormAssets();
  }

  /**
   * @internal The form around the grid can be made only once this handler is mounted. No URL leads to that form,
   * since its `field/…` would be a way around the guards of a subclass.
   */
  protected override get [GRID](): GridField {
    const grid = this.#grid;
    if (this.#form !== null) return grid;
    this.#form = new Form(this, 'index', {
      ...this.#pageOptions,
      assets: this.#pageOptions.assets ?? this.link('handleAssets'),
      title: grid.label,
      fields: [grid],
    });
    return grid;
  }
}

/** A grid in the form of a section's row. */
class ChildGridHandler extends ShortGridHandler {
  constructor(readonly grid: GridField) {
    super();
  }

  protected override get [GRID](): GridField {
    return this.grid;
  }
}

/** A row of a section, with its grids directly below it. */
class SectionItemRequest extends GridFieldItemRequest {
  static override url_handlers: UrlHandlers = {
    ...GridFieldItemRequest.url_handlers,
    '$Grid!': 'handleGrid',
  };
  static override allowed_actions: AllowedActions = ['handleGrid'];
  static override returns: Readonly<Record<string, Returns>> = {
    ItemEditForm: () => Form,
    handleGrid: { unknown: 'a row gets its grids when it runs', maybe: [ChildGridHandler] },
  };

  readonly #children = new Map<string, RequestHandler>();

  override async ItemEditForm(request: HTTPRequest): Promise<Form> {
    const form = await super.ItemEditForm(request);
    this.#children.clear();
    for (const grid of gridsIn(form)) {
      const { segment } = grid.setup;
      // A subclass keeps its long URL, since the walk must pass through its own guards and actions.
      if (grid.constructor !== GridField || !fitsShortURL(segment) || this.#children.has(segment)) continue;
      grid.setup.section = this.nest(new ChildGridHandler(grid), 'handleGrid', { Grid: segment });
      this.#children.set(segment, grid.setup.section);
    }
    return form;
  }

  async handleGrid(request: HTTPRequest): Promise<RequestHandler> {
    await this.ItemEditForm(request);
    return this.#children.get(request.latestParam('Grid') ?? '') ?? this.httpError(404);
  }
}
