import {
  html,
  RequestHandler,
  type AllowedActions,
  type HTTPRequest,
  type HTTPResponse,
  type Returns,
  type UrlHandlers,
} from '../../index.js';
import { EDITS } from '../changes/edits.js';
import { inputFields } from '../fields/form-field.js';
import type { FormOptions } from '../form-options.js';
import { Form } from '../form.js';
import { breadcrumbs } from '../page/breadcrumbs.js';
import { withNotice } from '../page/notices.js';
import { ABOVE, asParams, pageQuery, SAVED, withQuery } from '../page/page-query.js';
import { showForm } from '../replies.js';
import { WAYS_TO_FORM, type WaysToForm } from '../security/admission.js';
import type { GridField } from './grid-field.js';
import { GRID, type Grid } from './grid.js';
import { confirmationForm, inheritedOptions } from './inner-forms.js';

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
  /** @internal */
  static [WAYS_TO_FORM]: WaysToForm = { actions: ['ItemEditForm'], allowsOverrides: true };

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
    const { row } = this;
    const grid = this.grid[GRID];
    const own = await grid.rowFormOptions(row);
    const form = new Form(this, 'ItemEditForm', {
      ...inheritedOptions(grid),
      id: 'Form_ItemEditForm',
      title:
        row === null ? grid.form.translate('Add to {label}', { label: this.grid.label }) : grid.rowTitle(row),
      data: row,
      message: request.getVar(SAVED) === null ? null : grid.form.translate('Saved.'),
      ...own,
      params: { ...asParams(pageQuery(request)), ...own.params },
      fields: (await grid.setup.fields?.(row)) ?? [],
      actions: { ...(row === null ? this.#newRowActions() : this.#rowActions(row)), ...own.actions },
    });
    // Without a button that saves, the fields are read-only. A grid among them stays writable: it saves to its own source.
    if (form.buttons.every(({ validate }) => validate === false))
      for (const field of inputFields(form)) field.readonly = true;
    return form;
  }

  /** Asks again where a delete would take other records along. */
  async ItemDeleteForm(request: HTTPRequest): Promise<Form | HTTPResponse> {
    const { row } = this;
    const grid = this.grid[GRID];
    const { source } = grid.setup;
    if (row === null || !source.delete || !source.previewDelete) return this.httpError(404);
    // This page exists only if the row's form has the built-in Delete button, so a locked row cannot be deleted here.
    const editor = await this.ItemEditForm(request);
    const button = editor.buttons.find(({ name }) => name === 'action_delete');
    if (button?.run !== this.#delete) return this.httpError(404);
    return confirmationForm(this, 'ItemDeleteForm', grid, {
      title: button.confirm ?? button.label,
      cancel: withQuery(this.link(), pageQuery(request)),
      prepare: async () => ({
        details: html``,
        alsoDeleted: await source.previewDelete?.([row]),
        button: { name: 'delete', label: button.label, isDangerous: true },
        run: () => this.#deleteNow(row, editor),
      }),
    });
  }

  #newRowActions(): FormOptions['actions'] {
    const grid = this.grid[GRID];
    const run = async (data: Data, form: Form): Promise<HTTPResponse> => {
      const id = resultID(grid, await grid.setup.source.create?.(data));
      return id === null ? this.#leave(form, 'saved') : this.#showSaved(grid.rowLink(id));
    };
    return { save: { label: grid.form.translate('Create'), run } };
  }

  #rowActions(row: object): FormOptions['actions'] {
    const { form, setup } = this.grid[GRID];
    return {
      save: setup.source.update && {
        label: form.translate('Save'),
        run: (data, own) => this.#save(row, data, own),
      },
      delete: setup.source.delete && {
        label: form.translate('Delete'),
        confirm: form.translate('Delete {title}?', { title: this.grid[GRID].rowTitle(row) }),
        validate: false,
        run: this.#delete,
      },
    };
  }

  async #save(row: object, data: Data, form: Form): Promise<HTTPResponse> {
    const grid = this.grid[GRID];
    // The app may have put something of its own in `form.changes`.
    const { changes } = form[EDITS];
    const before = grid.rowID(row);
    const result = await grid.setup.source.update?.(row, data, changes);
    // The save may have changed the key, or moved the row out of this grid. Only the source knows.
    const edited = { ...row, ...changes };
    const ids = new Set([resultID(grid, result), before, grid.rowID(row), resultID(grid, edited)]);
    for (const id of ids)
      if (id !== null && (await grid.findRow(id)) !== null) return this.#showSaved(grid.rowLink(id));
    return this.#leave(form, 'saved');
  }

  readonly #delete = async (_data: Data, form: Form, request: HTTPRequest): Promise<HTTPResponse> => {
    const row = this.row ?? this.httpError(404);
    const others = (await this.grid[GRID].setup.source.previewDelete?.([row])) ?? [];
    if (others.length === 0) return this.#deleteNow(row, form);
    return this.redirect(withQuery(this.link('ItemDeleteForm'), pageQuery(request)), 303);
  };

  async #deleteNow(row: object, form: Form): Promise<HTTPResponse> {
    await this.grid[GRID].setup.source.delete?.(row);
    return this.#leave(form, 'deleted');
  }

  #showSaved(link: string): HTTPResponse {
    return this.redirect(withQuery(link, pageQuery(this.getRequest()), { [SAVED]: '1' }), 303);
  }

  #leave(form: Form, notice: string): HTTPResponse {
    return this.redirect(
      withNotice(breadcrumbs(form).at(-2)?.link ?? this.grid[GRID].pageLink(), notice),
      303,
    );
  }
}

/** A source may give a row, or anything else, such as the number of rows that a statement changed. */
function resultID(grid: Grid, result: unknown): string | null {
  if (typeof result !== 'object' || result === null) return null;
  try {
    return grid.rowID(result);
  } catch {
    // A `key` function may throw for an object that is no row. That must not fail a save which has succeeded.
    return null;
  }
}
