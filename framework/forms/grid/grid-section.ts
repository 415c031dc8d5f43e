import {
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { FormAssets } from '../assets.js';
import { declares } from '../declarations.js';
import { IS_ATTACHED } from '../fields/form-field.js';
import type { PickerOptions } from '../fields/picker.js';
import { Form } from '../form.js';
import { ABOVE } from '../page/page-query.js';
import { showForm } from '../replies.js';
import { admitToField, leadsToForm, WAYS_TO_FORM, type WaysToForm } from '../security/admission.js';
import { GridField } from './grid-field.js';
import { GridFieldItemRequest } from './grid-item.js';
import type { GridOptions } from './grid-options.js';
import { GRID, type Grid } from './grid.js';
import { PAGE_OPTIONS, pickPageOptions, type PageOptions } from './inner-forms.js';
import { openItem, openNewItem } from './open-item.js';
import { fitsShortURL } from './row-keys.js';
import type { GridTool } from './tools/grid-tool.js';

/** Serves a grid with its rows directly below its own URL. */
export abstract class ShortGridHandler extends RequestHandler {
  static override url_handlers: UrlHandlers = { ...GridField.url_handlers, '$Row!': 'handleItem' };
  static override allowed_actions: AllowedActions = GridField.allowed_actions;
  static override returns: Readonly<Record<string, Returns>> = {
    ...GridField.returns,
    handleItem: () => SectionItemRequest,
    handleAdd: () => SectionItemRequest,
  };
  /** @internal */
  static [WAYS_TO_FORM] = GridField[WAYS_TO_FORM];

  /** @internal */
  protected abstract get [GRID](): Grid;

  index(request: HTTPRequest): Promise<HTTPResponse> {
    return this[GRID].field.index(request);
  }

  async handleItem(request: HTTPRequest): Promise<GridFieldItemRequest> {
    return openItem(await this.#admit('handleItem', request), request, SectionItemRequest);
  }

  async handleAdd(request: HTTPRequest): Promise<GridFieldItemRequest> {
    return openNewItem(await this.#admit('handleAdd', request), SectionItemRequest);
  }

  async handleGridTool(request: HTTPRequest): Promise<GridTool<object>> {
    return (await this.#admit('handleGridTool', request)).openTool(request);
  }

  handleGridFilter(request: HTTPRequest): Promise<PickerOptions> {
    return this[GRID].searchFilter(request);
  }

  /** These URLs do not pass through the grid's form, so its checks are made here. */
  async #admit(action: string, request: HTTPRequest): Promise<Grid> {
    await admitToField(this[GRID].field, request, leadsToForm(this, action));
    return this[GRID];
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

  constructor(name: string, options: GridSectionOptions<Row, Data>) {
    super();
    const given = Object.entries(Object(options) as object);
    const own = given.filter(([option]) => !PAGE_OPTIONS.some((each) => each === option));
    this.#grid = new GridField(name, Object.fromEntries(own) as GridOptions<Record<string, unknown>>);
    this.#grid[GRID].mount = this;
    this.#pageOptions = pickPageOptions(options);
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
  protected override get [GRID](): Grid {
    const grid = this.#grid;
    if (grid[IS_ATTACHED]) return grid[GRID];
    new Form(this, 'index', {
      ...this.#pageOptions,
      assets: this.#pageOptions.assets ?? this.link('handleAssets'),
      title: grid.label,
      fields: [grid],
    });
    return grid[GRID];
  }
}

/** A grid in the form of a section's row. */
class ChildGridHandler extends ShortGridHandler {
  constructor(readonly grid: GridField) {
    super();
  }

  protected override get [GRID](): Grid {
    return this.grid[GRID];
  }
}

/** What a section passes by when it serves a grid at a short URL. */
const ROUTING = [
  'url_handlers',
  'allowed_actions',
  'middleware',
  'init',
  'link',
  'index',
  ...(GridField.allowed_actions as string[]),
];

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
  static override [WAYS_TO_FORM]: WaysToForm = {
    actions: ['ItemEditForm', 'handleGrid'],
    allowsOverrides: true,
  };

  readonly #children = new Map<string, RequestHandler>();

  override async ItemEditForm(request: HTTPRequest): Promise<Form> {
    const form = await super.ItemEditForm(request);
    this.#children.clear();
    for (const field of form.allFields.values()) {
      if (!(field instanceof GridField) || !declares(field, 'allowsShortURLs', ROUTING)) continue;
      const { segment } = field[GRID].setup;
      if (!fitsShortURL(segment) || this.#children.has(segment)) continue;
      field[GRID].mount = this.nest(new ChildGridHandler(field as GridField), 'handleGrid', {
        Grid: segment,
      });
      this.#children.set(segment, field[GRID].mount);
    }
    return form;
  }

  async handleGrid(request: HTTPRequest): Promise<RequestHandler> {
    await this.ItemEditForm(request);
    return this.#children.get(request.latestParam('Grid') ?? '') ?? this.httpError(404);
  }
}
