import { html, HTTPError, HTTPResponse, type HTTPRequest, type UrlHandlers } from '../../index.js';
import { stylesheet } from '../markup/form-markup.js';
import { pageMarkup } from '../markup/page-markup.js';
import type { GridField } from './grid-field.js';
import { GridFieldItemRequest } from './grid-item.js';
import { typedText, type TypedText } from './typed-text.js';

const GONE = 'This row is no longer there, so nothing was changed. Someone may have deleted it.';

export const goneError = (grid: GridField): HTTPError => new HTTPError(404, grid.form.translate(GONE));

/** For a request that would change a row which is not found. With no text to give back, it is a plain error. */
export async function goneItem(grid: GridField, request: HTTPRequest): Promise<GoneItem> {
  const typed = await typedText(grid.form, request);
  if (typed.length === 0) throw goneError(grid);
  return new GoneItem(grid, typed);
}

/** Stands for that row, and answers whatever URL follows with what was typed. It knows nothing of the row. */
export class GoneItem extends GridFieldItemRequest {
  static override url_handlers: UrlHandlers = { $Below: 'index' };

  constructor(
    grid: GridField,
    private readonly typed: readonly TypedText[],
  ) {
    super(grid, null);
  }

  protected override async init(): Promise<HTTPResponse> {
    const { form } = this.grid;
    const items = this.typed.map(
      ({ label, text }) => html`<dt class="baton-label">${label}</dt><dd>${text}</dd>\n`,
    );
    const content = html`${stylesheet(form)}<div class="baton-form">
<div class="baton-errors" role="alert"><p>${form.translate(GONE)}</p></div>
<p>${form.translate('Copy what you want to keep before you leave this page.')}</p>
<dl class="baton-typed">\n${items}</dl></div>\n`;
    return new HTTPResponse(await pageMarkup(form, content, form.translate('Not saved')), 404);
  }
}
