import {
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { EDITS } from '../changes/edits.js';
import type { FormOptions } from '../form-options.js';
import { Form } from '../form.js';
import { showForm } from '../replies.js';
import { inputFields } from '../validation.js';
import type { GridField } from './grid-field.js';
import { rowLink } from './grid-links.js';
import { findRow, formOptionsOf, idOfRow, titleOf } from './grid-rows.js';
import { alsoDeleted, inheritedBy, stepForm } from './inner-forms.js';
import { withNotice } from './notices.js';
import { ABOVE, asParams, pageOf, pageQuery, SAVED, trailTo, withQuery } from './page-query.js';

type Data = Record<string, unknown>;

/**
 * One row of a grid, at `…/field/<grid>/item/$ID`, or a new one at `…/field/<grid>/add`.
 *
 * @example
 * // GET  /admin/teams/field/Teams/item/7               the row's page
 * // POST /admin/teams/field/Teams/item/7/ItemEditForm  its form
 */
export class GridFieldItemRequest extends RequestHandler {
  static override url_handlers: UrlHandlers = {
    'GET /': 'index',
    ItemEditForm: 'ItemEditForm',
    '-/delete': 'ItemDeleteForm',
  };
  static override allowed_actions: AllowedActions = ['ItemEditForm', 'ItemDeleteForm'];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    ItemEditForm: () => Form,
    ItemDeleteForm: () => ({ unknown: 'only a source with previewDelete() has this page', maybe: [Form] }),
  };

  constructor(
    readonly grid: GridField,
    /** Null for a new one. */
    readonly row: object | null,
  ) {
    super();
  }

  /** @internal */
  get [ABOVE](): Form {
    return this.grid.form;
  }

  async index(request: HTTPRequest): Promise<HTTPResponse> {
    return showForm(await this.ItemEditForm(request), request);
  }

  async ItemEditForm(request: HTTPRequest): Promise<Form> {
    const { grid, row } = this;
    const own = await formOptionsOf(grid, row);
    const form = new Form(this, 'ItemEditForm', {
      ...inheritedBy(grid),
      id: 'Form_ItemEditForm',
      title: row === null ? grid.form.translate('Add to {label}', { label: grid.label }) : titleOf(grid, row),
      data: row,
      message: request.getVar(SAVED) === null ? null : grid.form.translate('Saved.'),
      ...own,
      params: { ...asParams(pageQuery(request)), ...own.params },
      fields: (await grid.setup.fields?.(row)) ?? [],
      actions: { ...(row === null ? this.#actionsOfNew() : this.#actionsOf(row)), ...own.actions },
    });
    // With nothing to save them, the fields are only shown. A grid among them has a source of its own.
    if (form.buttons.every(({ validate }) => validate === false))
      for (const field of inputFields(form)) field.readonly = true;
    return form;
  }

  /** Asks again where a delete would take other records along. */
  async ItemDeleteForm(request: HTTPRequest): Promise<Form | HTTPResponse> {
    const { grid, row } = this;
    const { source } = grid.setup;
    if (row === null || !source.delete || !source.previewDelete) return this.httpError(404);
    // The row's own form decides, so that whatever locks it there also holds here.
    const editor = await this.ItemEditForm(request);
    const button = editor.buttons.find(({ name }) => name === 'action_delete');
    if (button?.run !== this.#delete) return this.httpError(404);
    return stepForm(this, 'ItemDeleteForm', grid, {
      title: button.confirm ?? button.label,
      cancel: withQuery(this.link(), pageQuery(request)),
      prepare: async () => ({
        details: await alsoDeleted(grid, [row]),
        button: { name: 'delete', label: button.label, isDangerous: true },
        run: () => this.#deleteNow(row, editor),
      }),
    });
  }

  #actionsOfNew(): FormOptions['actions'] {
    const { grid } = this;
    const run = async (data: Data, form: Form): Promise<HTTPResponse> => {
      const id = idOfResult(grid, await grid.setup.source.create?.(data));
      return id === null ? this.#leave(form, 'saved') : this.#showSaved(rowLink(grid, id));
    };
    return { save: { label: grid.form.translate('Create'), run } };
  }

  #actionsOf(row: object): FormOptions['actions'] {
    const { form, setup } = this.grid;
    return {
      save: setup.source.update && {
        label: form.translate('Save'),
        run: (data, own) => this.#save(row, data, own),
      },
      delete: setup.source.delete && {
        label: form.translate('Delete'),
        confirm: form.translate('Delete {title}?', { title: titleOf(this.grid, row) }),
        validate: false,
        run: this.#delete,
      },
    };
  }

  async #save(row: object, data: Data, form: Form): Promise<HTTPResponse> {
    const { grid } = this;
    // The app may have put something of its own in `form.changes`.
    const { changes } = form[EDITS];
    const before = idOfRow(grid, row);
    const result = await grid.setup.source.update?.(row, data, changes);
    // The save may have changed the key, or moved the row out of this grid. Only the source knows.
    const edited = { ...row, ...changes };
    const ids = new Set([idOfResult(grid, result), before, idOfRow(grid, row), idOfResult(grid, edited)]);
    for (const id of ids)
      if (id !== null && (await findRow(grid, id)) !== null) return this.#showSaved(rowLink(grid, id));
    return this.#leave(form, 'saved');
  }

  readonly #delete = async (_data: Data, form: Form, request: HTTPRequest): Promise<HTTPResponse> => {
    const row = this.row ?? this.httpError(404);
    const others = (await this.grid.setup.source.previewDelete?.([row])) ?? [];
    if (others.length === 0) return this.#deleteNow(row, form);
    return this.redirect(withQuery(this.link('ItemDeleteForm'), pageQuery(request)), 303);
  };

  async #deleteNow(row: object, form: Form): Promise<HTTPResponse> {
    await this.grid.setup.source.delete?.(row);
    return this.#leave(form, 'deleted');
  }

  #showSaved(link: string): HTTPResponse {
    return this.redirect(withQuery(link, pageQuery(this.getRequest()), { [SAVED]: '1' }), 303);
  }

  #leave(form: Form, notice: string): HTTPResponse {
    return this.redirect(withNotice(trailTo(form).at(-2)?.link ?? pageOf(this.grid), notice), 303);
  }
}

/** A source may give a row, or anything else, such as the number of rows that a statement changed. */
function idOfResult(grid: GridField, result: unknown): string | null {
  if (typeof result !== 'object' || result === null) return null;
  try {
    return idOfRow(grid, result);
  } catch {
    // The grid's own `key` function was not written for this, and the save itself has succeeded.
    return null;
  }
}

/**
 * Stands for a row that is not found while a notice is on its way to it. What was just done has moved the row out
 * of its grid, so the notice goes to the page above.
 */
export class MovedItem extends GridFieldItemRequest {
  static override url_handlers: UrlHandlers = { $Below: 'index' };

  constructor(
    grid: GridField,
    private readonly notice: string,
  ) {
    super(grid, null);
  }

  protected override init(): unknown {
    return this.redirect(withNotice(pageOf(this.grid), this.notice), 303);
  }
}
