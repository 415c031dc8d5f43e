import { localNumber } from '../../text/locale.js';
import { all, type Cells } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { NewValue, Value } from '../database/values.js';
import type { Row } from '../options.js';
import { identityOf } from '../rows/reader.js';
import { cellAt, originOf, rowOf } from '../rows/row.js';
import { readRows } from './chosen.js';
import { exists, refuse, type Attempt } from './refusals.js';
import type { UnitOfWork } from './unit-of-work.js';

/** Gives the row as it is after an insert or an update. Refuses if that is not what was asked for, or is out of sight. */
export async function verifyStored(unit: UnitOfWork, attempt: Attempt, written: Cells): Promise<Row> {
  const { access } = unit;
  const { database } = access;
  const { table, row, values } = attempt;
  const stored = rowOf(database, table, written);
  for (const [column, value] of values)
    if (isAltered(column, value, stored[column.name]))
      throw refuse(
        attempt,
        [column],
        table.translate('The database would store this as {value}.', {
          value: localNumber(String(stored[column.name]), table.language.locale),
        }),
      );

  // Read again, since triggers may have gone on to change it.
  const identity = identityOf(access, table, stored);
  const [kept, twin] = await readRows(unit, table, all([identity, (await access.scopeOf(table)).condition]));
  if (twin) throw refuse(attempt, table.key, table.translate('Another row has the same key.'));
  if (kept === undefined)
    throw refuse(
      attempt,
      values.size === 1 ? [...values.keys()] : [],
      table.translate('With these values, the row would not be one that you may see.'),
    );

  for (const [at, column] of table.columns.entries()) {
    const value = values.get(column);
    if (row === null || value === undefined || attempt.automatic?.has(column)) continue;
    if (cellAt(kept, at) !== cellAt(originOf(row).cells, at)) continue;
    if (!(await exists(unit, table, all([identity, database.holds(column, database.bind(value, column))]))))
      throw refuse(
        attempt,
        [column],
        table.translate('Nothing was saved, because a trigger of the database keeps the old value.'),
      );
  }
  return rowOf(database, table, kept);
}

/** SQLite turns text that looks like a number into one, which drops leading zeros and digits beyond the 15th. */
export function isAltered({ kind }: Column, given: NewValue, stored: Value | undefined): boolean {
  if (typeof given !== 'string' || (typeof stored !== 'number' && typeof stored !== 'bigint')) return false;
  const digits = (text: string): string => text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  return ['integer', 'real', 'decimal'].includes(kind)
    ? digits(given) !== digits(String(stored))
    : given !== String(stored);
}
