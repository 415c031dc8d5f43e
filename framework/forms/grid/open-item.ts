import { html, HTTPError, HTTPResponse, type HTTPRequest, type UrlHandlers } from '../../index.js';
import { stylesheet } from '../markup/form-markup.js';
import { pageMarkup } from '../markup/page-markup.js';
import { withNotice } from '../page/notices.js';
import { NOTICE, SAVED } from '../page/page-query.js';
import { typedMarkup, typedText, type TypedText } from '../page/typed-text.js';
import { WAYS_TO_FORM, type WaysToForm } from '../security/admission.js';
import { isSafe } from '../security/csrf.js';
import type { GridField } from './grid-field.js';
import { GridFieldItemRequest } from './grid-item.js';
import { GRID, type Grid } from './grid.js';
import { unpackID } from './row-keys.js';

const GONE = 'This row is no longer there, so nothing was changed. Someone may have deleted it.';

export const goneError = ({ form }: Grid): HTTPError => new HTTPError(404, form.translate(GONE));

/** The item of the row that the URL names, or one that stands in for a row that is not found. */
export async function openItem(
  grid: Grid,
  request: HTTPRequest,
  Item = GridFieldItemRequest,
): Promise<GridFieldItemRequest> {
  const { ID, Row, Key } = request.latestParams();
  const row = grid.setup.fields ? await grid.findRow(ID ?? Row ?? unpackID(Key ?? '')) : null;
  if (row !== null) return new Item(grid.field, row);
  if (grid.setup.fields && !isSafe(request)) {
    const typed = await typedText(grid.form, request);
    if (typed.length === 0) throw goneError(grid);
    return new GoneItem(grid.field, typed);
  }
  const notice = request.getVar(SAVED) === null ? request.getVar(NOTICE) : 'saved';
  if (notice === null || !isSafe(request)) throw new HTTPError(404);
  return new MovedItem(grid.field, notice);
}

export function openNewItem(grid: Grid, Item = GridFieldItemRequest): GridFieldItemRequest {
  if (grid.canAdd) return new Item(grid.field, null);
  throw new HTTPError(404);
}

/** Stands for a row that was deleted while its form was open, and answers any URL below it with what was typed. */
export class GoneItem extends GridFieldItemRequest {
  static override url_handlers: UrlHandlers = { $Below: 'index' };
  /** `typedText` has checked the sender, and a draft has no token. */
  static override [WAYS_TO_FORM]: WaysToForm = { actions: ['index'], allowsOverrides: false };

  constructor(
    grid: GridField,
    private readonly typed: readonly TypedText[],
  ) {
    super(grid, null);
  }

  protected override async init(): Promise<HTTPResponse> {
    const { form } = this.grid;
    const content = html`${stylesheet(form)}<div class="baton-form">
<div class="baton-errors" role="alert"><p>${form.translate(GONE)}</p></div>
<p>${form.translate('Copy what you want to keep before you leave this page.')}</p>
${typedMarkup(this.typed)}</div>\n`;
    return new HTTPResponse(await pageMarkup(form, content, form.translate('Not saved')), 404);
  }
}

/**
 * Stands for a row that is not found while a notice is on its way to it. What was just done has moved the row out
 * of its grid, so the notice goes to the page above.
 */
class MovedItem extends GridFieldItemRequest {
  static override url_handlers: UrlHandlers = { $Below: 'index' };

  constructor(
    grid: GridField,
    private readonly notice: string,
  ) {
    super(grid, null);
  }

  protected override init(): unknown {
    return this.redirect(withNotice(this.grid[GRID].pageLink(), this.notice), 303);
  }
}
