import { checkOptionKinds } from '../../../errors/options.js';
import { html } from '../../../index.js';
import { ValidationError } from '../../validation-error.js';
import { GRID } from '../grid.js';
import type { Confirmation } from '../inner-forms.js';
import { CONFIRMATION, GridTool, SETTINGS, type GridToolOptions } from './grid-tool.js';
import { oneByOne } from './one-by-one.js';

export type DeleteToolOptions<Row> = Pick<GridToolOptions<Row>, 'label' | 'when'>;

/**
 * Deletes the ticked rows, after a page that lists them and what goes with them.
 *
 * @example
 * new GridField('Invoices', { source, columns, tools: [new DeleteTool()] });
 */
export class DeleteTool<Row = never> extends GridTool<Row> {
  constructor(options: DeleteToolOptions<Row> = {}) {
    checkOptionKinds('DeleteTool', options, { label: 'string', when: 'function' });
    super('delete', { ...options, confirm: '', run: (rows) => this.#delete(rows as object[]) });
  }

  override get label(): string {
    return this[SETTINGS].label ?? this.grid.form.translate('Delete selected');
  }

  override isAvailable(): boolean {
    const { source } = this[GRID].setup;
    return super.isAvailable() && (source.delete !== undefined || source.deleteMany !== undefined);
  }

  /** @internal */
  override async [CONFIRMATION](rows: Row[]): Promise<Confirmation> {
    const grid = this[GRID];
    const step = await super[CONFIRMATION](rows);
    // Where the app has removed or replaced a row's Delete button, this tool must not be a way round that.
    for (const row of rows as object[])
      if (Object.hasOwn((await grid.rowFormOptions(row)).actions ?? {}, 'delete'))
        throw new ValidationError(
          grid.form.translate('{title} cannot be deleted here.', { title: grid.rowTitle(row) }),
        );
    const question = grid.form.translate(
      rows.length === 1 ? 'Delete this row?' : 'Delete these {count} rows?',
      {
        count: grid.formatCount(rows.length),
      },
    );
    return {
      ...step,
      details: html`<p>${question}</p>\n${step.details}`,
      alsoDeleted: await grid.setup.source.previewDelete?.(rows as object[]),
      button: { name: 'delete', label: grid.form.translate('Delete'), isDangerous: true },
    };
  }

  async #delete(rows: object[]): Promise<string> {
    const { form, setup } = this[GRID];
    if (setup.source.deleteMany) await setup.source.deleteMany(rows);
    else await oneByOne(this[GRID], rows, (row) => setup.source.delete?.(row));
    return form.translate(rows.length === 1 ? 'Deleted 1 row.' : 'Deleted {count} rows.', {
      count: this[GRID].formatCount(rows.length),
    });
  }
}
