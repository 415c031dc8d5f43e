import {
  DecimalField,
  DropdownField,
  Form,
  NumericField,
  TextareaField,
  TextField,
  ValidationError,
  type FieldOptions,
} from '../../forms/index.js';
import type { Column } from '../database/schema.js';
import type { NewValue } from '../database/values.js';
import { labelIn } from './refusals.js';
import type { Table } from '../model/table.js';
import { controlFor, type FieldClass } from '../pages/column-field.js';
import type { Access } from '../rows/access.js';

/** The fields whose input is the value itself, as text. Any other may read it in a way of its own. */
const PLAIN = [TextField, TextareaField, DecimalField, NumericField, DropdownField];

/** Applies what the option `fields` says of a column, such as `type: EmailField` or `min`, to a value from a tool. */
export async function checkWithField(
  access: Access,
  table: Table,
  column: Column,
  value: NewValue,
): Promise<void> {
  const { name, own: { type, ...own } = {} } = table.fields.find((each) => each.column === column) ?? {};
  if (name === undefined || (type === undefined && Object.keys(own).length === 0)) return;
  const isPicked = table.references.some(({ columns }) => columns.includes(column));
  const control = type
    ? { type: type as FieldClass, options: {} }
    : isPicked
      ? null
      : controlFor(column, null, { timeZone: 'UTC' });
  const field = control && new control.type(name, { ...control.options, ...own } as never);
  const rules = own as FieldOptions;
  // It has no locale, since the value was not typed.
  const { translations } = table.language;
  const form = new Form(access.handler, 'index', { fields: field ? [field] : [], csrf: false, translations });
  const refuse = (message: string): never => {
    throw new ValidationError(message);
  };
  if (value === null || value === '') {
    if (rules.required) refuse(form.translate('{label} is required.', { label: labelIn(table, column) }));
    return;
  }
  if (typeof value === 'object' || !PLAIN.some((plain) => field instanceof plain)) return;
  const parsed: unknown = await field?.parse(String(value));
  const message = await rules.validate?.(parsed);
  if (typeof message === 'string' && message !== '') refuse(message);
}
