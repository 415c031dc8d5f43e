import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import { all, rowsOf, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { TookTooLongError } from '../database/took-too-long.js';
import type { NewValue } from '../database/values.js';
import type { Violation } from '../database/writing.js';
import { labelOf, referenceLabel } from '../model/names.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import { parentKeys } from '../rows/parents.js';
import { nameOf, valuesOf } from '../rows/row.js';
import type { Lookup } from './chosen.js';

export type Values = ReadonlyMap<Column, NewValue>;

/** A write that was tried: the row as it was, unless it is new, and the values for it. */
export interface Attempt {
  table: Table;
  row: Row | null;
  values: Values;
  /** The columns that the admin has filled in by itself. */
  automatic?: ReadonlySet<Column>;
}

/** A lookup that can try a statement without harm to its transaction. */
interface Inquiry extends Lookup {
  rehearse(look: () => Promise<boolean>): Promise<boolean>;
}

/** What the column's field is called. */
export function labelIn(table: Table, column: Column): string {
  const own = table.fields.find((field) => field.column === column)?.own.label;
  const isReference = table.references.some((each) => each.columns.includes(column));
  return typeof own === 'string' ? own : (isReference ? referenceLabel : labelOf)(column.name);
}

/** A message for the field of each column, or for the whole form where none of them has a field. */
export function refuse(
  { table, values }: Pick<Attempt, 'table' | 'values'>,
  columns: readonly Column[],
  message: string,
): ValidationError {
  const shown = table.fields.filter(({ column }) => columns.includes(column));
  const written = shown.filter(({ column }) => values.has(column));
  const fields = written.length > 0 ? written : shown;
  return new ValidationError(
    fields.length > 0
      ? Object.fromEntries(fields.map(({ name }) => [name, message]))
      : columns.length === 1 && columns[0]
        ? table.translate('{label}: {message}', { label: labelIn(table, columns[0]), message })
        : message,
  );
}

/** The database knows nothing of row filters, so it would let a foreign key lead out of one. */
export async function checkReferences(lookup: Lookup, attempt: Attempt): Promise<void> {
  const filtered = attempt.table.references.filter(({ target }) => target.isFiltered);
  const refusal = await brokenReference(lookup, attempt, filtered);
  if (refusal) throw refusal;
}

/** The first foreign key that was written, and leads to no row that the request may see. */
async function brokenReference(
  lookup: Lookup,
  attempt: Attempt,
  references: readonly Reference[],
): Promise<ValidationError | null> {
  const { access } = lookup;
  const { row, values } = attempt;
  for (const { columns, target, targetColumns } of references) {
    const key = columns.map(
      (column) => (values.has(column) ? values.get(column) : row?.[column.name]) ?? null,
    );
    if (!columns.some((column) => values.has(column)) || key.includes(null)) continue;
    const { condition } = await access.scopeOf(target);
    if (await exists(lookup, target, all([condition, access.equal(targetColumns, key)]))) continue;
    const place = (await access.canRead(target)) ? target.label : target.translate('the other table');
    return refuse(attempt, columns, target.translate('No row of {table} has this value.', { table: place }));
  }
  return null;
}

export const exists = async ({ db }: Lookup, table: Table, condition: Sql): Promise<boolean> =>
  (await rowsOf(db, sql`select 1 from ${nameOf(table)} where ${condition} limit 1`)).length > 0;

/**
 * Turns what the database refused into a `ValidationError`, at the field where it can. Any other error stays as it is.
 * Call it once the write is taken back: it may look things up.
 */
export async function explain(inquiry: Inquiry, attempt: Attempt, error: unknown): Promise<unknown> {
  if (error instanceof TookTooLongError) return new ValidationError(attempt.table.translate(error.message));
  const refusal = inquiry.access.database.refusalIn(error, attempt.table.schema);
  return refusal ? await describeRefusal(inquiry, attempt, refusal) : error;
}

async function describeRefusal(
  inquiry: Inquiry,
  attempt: Attempt,
  refusal: Violation,
): Promise<ValidationError> {
  const { access, db } = inquiry;
  const { table, values } = attempt;
  const { translate } = table;
  const columns =
    'columns' in refusal ? table.schema.columns.filter(({ name }) => refusal.columns.includes(name)) : [];
  const labels = columns.map((column) => labelIn(table, column));
  switch (refusal.type) {
    case 'unique':
      return refuse(
        attempt,
        columns,
        labels.length > 0
          ? translate('Another row has the same {labels}.', {
              labels: labels.reduce((first, second) => translate('{first} and {second}', { first, second })),
            })
          : translate('Another row has the same values.'),
      );
    case 'required':
      return refuse(
        attempt,
        columns,
        translate('{label} is required.', { label: labels[0] ?? translate('A value') }),
      );
    case 'check':
      return refuse(
        attempt,
        columns,
        refusal.condition
          ? translate('This breaks the rule {condition}.', { condition: refusal.condition })
          : translate('This breaks a rule of the database.'),
      );
    case 'reference':
      return (
        (await brokenReference(inquiry, attempt, table.references)) ??
        (await usedKey(inquiry, attempt)) ??
        new ValidationError(translate('Nothing was changed, because other rows depend on it.'))
      );
    case 'value':
      for (const [column, value] of values)
        if (!(await inquiry.rehearse(() => access.database.accepts(column, value, db))))
          return refuse(
            attempt,
            [column],
            translate('This is not a valid value of the type {type}.', { type: column.type }),
          );
      return refuse(
        attempt,
        values.size === 1 ? [...values.keys()] : [],
        translate('The database refused this: {message}', { message: refusal.message }),
      );
    case 'trigger':
      return new ValidationError(
        translate('The database refused this: {message}', { message: refusal.message }),
      );
    case 'busy':
      return new ValidationError(translate('Nothing was changed, because the database is busy. Try again.'));
    case 'denied':
      return new ValidationError(translate('Nothing was changed, because the admin may not write there.'));
  }
}

/** A changed value that other rows still refer to. */
async function usedKey({ access, db }: Lookup, attempt: Attempt): Promise<ValidationError | null> {
  const { table, row, values } = attempt;
  for (const reference of table.dependents) {
    const { table: child, targetColumns, onUpdate } = reference;
    if (
      row === null ||
      onUpdate === 'cascade' ||
      onUpdate === 'clear' ||
      !targetColumns.some((column) => values.has(column))
    )
      continue;
    const { keys, matches } = parentKeys(
      reference,
      access.equal(targetColumns, valuesOf(row, targetColumns)),
      'children',
    );
    if (
      (await rowsOf(db, sql`select 1 from ${keys} join ${nameOf(child)} on ${matches} limit 1`)).length === 0
    )
      continue;
    const place = (await access.canRead(child)) ? child.label : table.translate('another table');
    return refuse(
      attempt,
      targetColumns,
      table.translate('This cannot be changed while rows of {table} use it.', { table: place }),
    );
  }
  return null;
}
