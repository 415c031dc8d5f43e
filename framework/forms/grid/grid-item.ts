import {
  RequestHandler,
  type AllowedActions,
  type Returns,
  type UrlHandlers,
} from '../../handlers/request-handler.js';
import type { HTTPRequest } from '../../http/request.js';
import type { HTTPResponse } from '../../http/response.js';
import type { FormOptions } from '../form-options.js';
import { Form } from '../form.js';
import { trailTo } from '../markup/page-markup.js';
import { showForm } from '../replies.js';
import { inputFields } from '../validation.js';
import type { GridField } from './grid-field.js';
import { cellText, valueIn } from './grid-source.js';

/**
 * One row of a grid, at `…/field/<grid>/item/$ID`, or a new one at `…/field/<grid>/add`.
 *
 * @example
 * // GET  /admin/teams/field/Teams/item/7               the row's page
 * // POST /admin/teams/field/Teams/item/7/ItemEditForm  its form
 */
export class GridFieldItemRequest extends RequestHandler {
  static override url_handlers: UrlHandlers = { 'GET /': 'index', ItemEditForm: 'ItemEditForm' };
  static override allowed_actions: AllowedActions = ['ItemEditForm'];
  static override returns: Readonly<Record<string, Returns>> = {
    index: 'response',
    ItemEditForm: () => Form,
  };

  constructor(
    readonly grid: GridField,
    /** Null for a new one. */
    readonly row: object | null,
  ) {
    super();
  }

  async index(request: HTTPRequest): Promise<HTTPResponse> {
    return showForm(await this.ItemEditForm(request), request);
  }

  async ItemEditForm(request: HTTPRequest): Promise<Form> {
    const { grid, row } = this;
    const { form: outer, setup } = grid;
    const { layout, stylesheet, translations, uploadFolder, csrf } = outer.options;
    const own = (await setup.form?.(row)) ?? {};
    const actions = { ...this.#actions(), ...own.actions };
    const form = new Form(this, 'ItemEditForm', {
      ...{ layout, stylesheet, translations, uploadFolder, csrf },
      title: this.#title(),
      data: row,
      message: request.getVar('saved') === null ? null : outer.translate('Saved.'),
      ...own,
      readonly: !grid.isWritable || own.readonly === true,
      fields: (await setup.fields?.(row)) ?? [],
      actions,
    });
    // With nothing to save them, the fields are only shown. A grid among them has a source of its own.
    if (form.buttons.every(({ validate }) => validate === false))
      for (const field of inputFields(form)) field.readonly = true;
    return form;
  }

  #title(): string {
    const { form, setup, label } = this.grid;
    if (this.row === null) return form.translate('Add to {label}', { label });
    return cellText(valueIn(this.row, setup.columns[0]?.name ?? '')).trim() || form.translate('Untitled');
  }

  #actions(): FormOptions['actions'] {
    const { grid, row } = this;
    const { form, setup } = grid;
    const { source } = setup;
    const toGrid = (): HTTPResponse => this.redirect(trailTo(form).at(-1)?.link ?? grid.link(), 303);
    const saved = { saved: '1' };
    if (row === null) {
      const run = async (data: Record<string, unknown>): Promise<HTTPResponse> => {
        const made = await source.create?.(data);
        const isRow = (valueIn(made, setup.key) ?? null) !== null;
        return isRow ? this.redirect(grid.itemLink(made as Record<string, unknown>, saved), 303) : toGrid();
      };
      return { save: { label: form.translate('Create'), run } };
    }
    return {
      save: source.update && {
        label: form.translate('Save'),
        run: async (data) => {
          await source.update?.(row, data);
          return this.redirect(this.link(null, saved), 303);
        },
      },
      delete: source.delete && {
        label: form.translate('Delete'),
        confirm: form.translate('Delete {title}?', { title: this.#title() }),
        validate: false,
        run: async () => {
          await source.delete?.(row);
          return toGrid();
        },
      },
    };
  }
}
