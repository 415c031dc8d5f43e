import { html } from '../../../index.js';
import { checkOptionKinds } from '../../check-options.js';
import { ValidationError } from '../../validation-error.js';
import { formOptionsOf, titleOf } from '../grid-rows.js';
import { alsoDeleted, type Step } from '../inner-forms.js';
import { GridTool, SETTINGS, STEP, type GridToolOptions } from './grid-tool.js';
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
    const { source } = this.grid.setup;
    return super.isAvailable() && (source.delete !== undefined || source.deleteMany !== undefined);
  }

  /** @internal */
  override async [STEP](rows: Row[]): Promise<Step> {
    const { grid } = this;
    const step = await super[STEP](rows);
    // A row whose form has no Delete, or one of its own, is not this tool's to delete.
    for (const row of rows as object[])
      if (Object.hasOwn((await formOptionsOf(grid, row)).actions ?? {}, 'delete'))
        throw new ValidationError(
          grid.form.translate('{title} cannot be deleted here.', { title: titleOf(grid, row) }),
        );
    const question = grid.form.translate(
      rows.length === 1 ? 'Delete this row?' : 'Delete these {count} rows?',
      {
        count: rows.length,
      },
    );
    return {
      ...step,
      details: html`<p>${question}</p>\n${step.details}${await alsoDeleted(grid, rows as object[])}`,
      button: { name: 'delete', label: grid.form.translate('Delete'), isDangerous: true },
    };
  }

  async #delete(rows: object[]): Promise<string> {
    const { form, setup } = this.grid;
    if (setup.source.deleteMany) await setup.source.deleteMany(rows);
    else await oneByOne(this.grid, rows, (row) => setup.source.delete?.(row));
    return form.translate(rows.length === 1 ? 'Deleted 1 row.' : 'Deleted {count} rows.', {
      count: rows.length,
    });
  }
}
