import {
  CheckboxField,
  CompositeField,
  GridTool,
  ValidationError,
  type FormField,
} from '../../forms/index.js';
import { html, type Html } from '../../index.js';
import type { Row } from '../options.js';
import type { Writer } from '../writes/writer.js';
import { RowForm, type RowContext } from './row-form.js';

const boxName = ({ name }: FormField): string => `baton.set.${name}`;

/** Edit selected: sets the fields that the person chooses, on all of the rows or on none. */
export class EditTool extends GridTool<Row> {
  readonly #context: RowContext;
  readonly #writer: Writer;
  #form: RowForm | undefined;
  #fields: FormField[] = [];

  constructor(context: RowContext, writer: Writer) {
    super('edit', { fields: () => this.#choices(), run: (rows, data) => this.#save(rows, data) });
    [this.#context, this.#writer] = [context, writer];
  }

  override get label(): string {
    return this.grid.form.translate('Edit selected');
  }

  override isAvailable(): boolean {
    return super.isAvailable() && new RowForm(this.#context, null, 'many').hasFields;
  }

  async #choices(): Promise<FormField[]> {
    const { access, reader } = this.#context;
    await access.admin.formats.review(reader.table.schema);
    this.#form = new RowForm(this.#context, null, 'many');
    this.#fields = this.#form.fields();
    return this.#fields.map((field) => {
      const label = this.grid.form.translate('Change {label}', { label: field.label });
      // A field that is not chosen may stay empty.
      field.required &&= Boolean(access.request.postVar(boxName(field)));
      const box = new CheckboxField(boxName(field), { label });
      return new Choice(`baton.choice.${field.name}`, { fields: [box, field] });
    });
  }

  async #save(rows: Row[], data: Record<string, unknown>): Promise<string> {
    const { form } = this.grid;
    const chosen = this.#fields.filter((field) => data[boxName(field)] === true);
    if (this.#form === undefined || chosen.length === 0)
      throw new ValidationError(form.translate('Choose a field to change.'));
    const changes = await this.#form.changesIn(
      Object.fromEntries(chosen.map(({ name }) => [name, data[name]])),
    );
    await this.#writer.writeMany(rows.map((row) => ({ row, changes })));
    return form.translate(rows.length === 1 ? 'Saved 1 row.' : 'Saved {count} rows.', { count: rows.length });
  }
}

/** A box, and the field that the stylesheet shows once it is ticked. */
class Choice extends CompositeField {
  override renderHolder(control: Html): Html {
    return html`<div class="baton-chosen">${control}</div>\n`;
  }
}
