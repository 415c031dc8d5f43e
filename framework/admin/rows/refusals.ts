import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import { all, rowsOf, type Violation } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { NewValue } from '../database/values.js';
import { labelOf, referenceLabel } from '../model/names.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from './access.js';
import { nameOf, valuesOf } from './row.js';

export type Values = ReadonlyMap<Column, NewValue>;

/** A write that was tried: the row as it was, unless it is new, and the values for it. */
export interface Attempt {
  access: Access;
  table: Table;
  row: Row | null;
  values: Values;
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
    fields.length > 0 ? Object.fromEntries(fields.map(({ name }) => [name, message])) : message,
  );
}

/** The first foreign key that was written, and leads to no row that the request may see. */
export async function brokenReference(
  attempt: Attempt,
  references: readonly Reference[],
): Promise<ValidationError | null> {
  const { access, row, values } = attempt;
  for (const { columns, target, targetColumns } of references) {
    const key = columns.map(
      (column) => (values.has(column) ? values.get(column) : row?.[column.name]) ?? null,
    );
    if (!columns.some((column) => values.has(column)) || key.includes(null)) continue;
    const { condition } = await access.scopeOf(target);
    if (await exists(access, target, all([condition, access.equal(targetColumns, key)]))) continue;
    const place = (await access.canRead(target)) ? target.label : 'the other table';
    return refuse(attempt, columns, `No row of ${place} has this value.`);
  }
  return null;
}

async function exists(
  { database }: Access,
  table: Table,
  condition: ReturnType<typeof all>,
): Promise<boolean> {
  return (
    (await rowsOf(database.db, sql`select 1 from ${nameOf(table)} where ${condition} limit 1`)).length > 0
  );
}

/** Says what the database refused, at the field where it can. Call it after the rollback: it may look things up. */
export async function explain(attempt: Attempt, refusal: Violation): Promise<ValidationError> {
  const { access, table, values } = attempt;
  const columns =
    'columns' in refusal ? table.schema.columns.filter(({ name }) => refusal.columns.includes(name)) : [];
  const labels = columns.map((column) => {
    const own = table.fields.find((field) => field.column === column)?.own.label;
    const isReference = table.references.some((each) => each.columns.includes(column));
    return typeof own === 'string' ? own : (isReference ? referenceLabel : labelOf)(column.name);
  });
  switch (refusal.type) {
    case 'unique':
      return refuse(attempt, columns, `Another row has the same ${labels.join(' and ') || 'values'}.`);
    case 'required':
      return refuse(attempt, columns, `${labels[0] ?? 'A value'} is required.`);
    case 'check':
      return refuse(
        attempt,
        columns,
        refusal.condition
          ? `This breaks the rule ${refusal.condition}.`
          : 'This breaks a rule of the database.',
      );
    case 'reference':
      return (
        (await brokenReference(attempt, table.references)) ??
        (await usedKey(attempt)) ??
        new ValidationError('Nothing was changed, because other rows depend on it.')
      );
    case 'value':
      for (const [column, value] of values)
        if (!(await access.database.accepts(column, value)))
          return refuse(attempt, [column], `This is not a valid value of the type ${column.type}.`);
      return refuse(
        attempt,
        values.size === 1 ? [...values.keys()] : [],
        `The database refused this: ${refusal.message}`,
      );
    case 'trigger':
      return new ValidationError(`The database refused this: ${refusal.message}`);
    case 'busy':
      return new ValidationError('Nothing was changed, because the database is busy. Try again.');
    case 'denied':
      return new ValidationError('Nothing was changed, because the admin may not write there.');
  }
}

/** A changed value that other rows still refer to. */
async function usedKey(attempt: Attempt): Promise<ValidationError | null> {
  const { access, table, row, values } = attempt;
  for (const { table: child, columns, targetColumns } of table.incoming) {
    if (row === null || !targetColumns.some((column) => values.has(column))) continue;
    if (!(await exists(access, child, access.equal(columns, valuesOf(row, targetColumns))))) continue;
    const place = (await access.canRead(child)) ? child.label : 'another table';
    return refuse(attempt, targetColumns, `This cannot be changed while rows of ${place} use it.`);
  }
  return null;
}
