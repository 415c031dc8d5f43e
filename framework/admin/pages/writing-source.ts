import { createHash } from 'node:crypto';
import { ConflictError, FormField, ValidationError, type GridSource } from '../../forms/index.js';
import { html, type Html } from '../../index.js';
import type { Row } from '../options.js';
import { idOfRow } from '../rows/row.js';
import { checkConsequences, type Confirm } from '../writes/cascade.js';
import { choose } from '../writes/chosen.js';

import type { Writer } from '../writes/writer.js';
import { findOriginal } from './duplicate.js';
import { canFillIn, RowForm, type RowContext } from './row-form.js';

const CONFIRMED = 'baton:confirmed';

/** Remembers in a row's form what the person has been asked, so that the next save counts as their answer. */
export class Question extends FormField {
  #digest: string | null = null;

  constructor() {
    super('baton.question', { readonly: true });
  }

  /** Rows that only follow a new key lose nothing, and the key's field has announced them. */
  readonly confirm: Confirm = (cascades) => {
    if (cascades.every(({ fate }) => fate === 'follow')) return;
    const question = cascades.map(({ text }) => text).join(' ');
    this.#digest = createHash('sha256').update(question).digest('base64url');
    if (this.getRequest().postVar(CONFIRMED) !== this.#digest)
      throw new ValidationError(
        this.form.translate('Nothing was saved yet. {effects} Save again if that is meant.', {
          effects: question,
        }),
      );
  };

  override render(): Promise<Html> {
    return Promise.resolve(
      html`${this.#digest !== null && html`<input type="hidden" name="${CONFIRMED}" value="${this.#digest}">`}`,
    );
  }
}

/** How a grid adds, saves and deletes. `confirm` is asked before a save changes other rows. */
export function writingSource(
  context: RowContext,
  writer: Writer,
  confirm: Confirm,
): Partial<GridSource<Row>> {
  const { access, reader } = context;
  const { table } = reader;
  const create = async (data: Record<string, unknown>): Promise<Row> =>
    writer.create(await new RowForm(context, null, await findOriginal(reader)).changesIn(data));

  // A grid asks for the preview, and compares it with what the person saw, in the same request as it deletes.
  let announced: readonly string[] = [];
  const previewDelete = async (rows: readonly Row[]): Promise<readonly string[]> => {
    const lookup = { access, db: access.database.db };
    const { cascades } = await checkConsequences(lookup, table, await choose(lookup, table, rows), null);
    return (announced = cascades.map(({ text }) => text));
  };
  const deleteMany = (rows: readonly Row[]): Promise<void> =>
    writer.delete(rows, (cascades) => {
      const more = cascades.map(({ text }) => text).filter((text) => !announced.includes(text));
      if (more.length > 0)
        throw new ValidationError(
          table.translate('Nothing was deleted, because other rows have changed meanwhile. {effects}', {
            effects: more.join(' '),
          }),
        );
    });
  const family = [...access.admin.tables.values()].filter(
    (each) => each === table || each.schema.parents.length > 0,
  );
  const hasCascades = family.some(({ dependents }) =>
    dependents.some(({ onDelete }) => onDelete !== 'refuse'),
  );

  return {
    ...(canFillIn(context) && { create }),
    async update(row, _data, changes) {
      try {
        return await writer.update(row, await new RowForm(context, row).changesIn(changes), confirm);
      } catch (error) {
        if (!(error instanceof ConflictError)) throw error;
        const current = await reader.find(idOfRow(row) ?? '');
        throw new ConflictError(current && new RowForm(context, current).data);
      }
    },
    delete: (row) => deleteMany([row]),
    deleteMany,
    ...(hasCascades && { previewDelete }),
  };
}
