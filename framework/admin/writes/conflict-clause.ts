import { sql } from 'kysely';
import { all, rowsOf, type Cells, type Sql } from '../database/database.js';
import type { Table } from '../model/table.js';
import { nameOf } from '../rows/row.js';
import { isAt, placeIn } from './chosen.js';
import type { UnitOfWork } from './unit-of-work.js';

/**
 * Runs an insert or an update, and gives what it returns, with the row's place.
 *
 * A table of SQLite may settle a conflict by replacing the other row, or by doing nothing. `or abort` prevents both,
 * but also overrules an `insert or ignore` in the table's triggers. So where it fails, the plain statement is tried,
 * and stands only if no other row has gone.
 */
export async function writeWithoutReplacing(
  unit: UnitOfWork,
  table: Table,
  isNew: boolean,
  statement: (clause: Sql) => Sql,
): Promise<Cells[]> {
  const { access, db } = unit;
  if (!table.schema.hidesConflicts) return rowsOf(db, statement(sql``));
  try {
    return await unit.rehearse(
      () => rowsOf(db, statement(sql`or abort`)),
      () => true,
    );
  } catch (error) {
    if (!unit.isOpen || access.database.refusalIn(error, table.schema)?.type === 'required') throw error;
    const { address } = table.schema;
    const rowid = address ? sql.id(address.name) : sql`0`;
    const survey = async (conditions: Sql[]): Promise<Cells | undefined> =>
      (
        await rowsOf(
          db,
          sql`select count(*) as total, cast(max(${rowid}) as text) as last from ${nameOf(table)} where ${all(conditions)}`,
        )
      )[0];
    const before = await survey([]);
    const written = await rowsOf(db, statement(sql``));
    const places = written.map((cells) => placeIn(cells, table));
    const others = await survey([
      sql`${rowid} <= cast(${before?.last} as integer)`,
      sql`not ${isAt(access, table, places)}`,
    ]);
    if (written.length === 0 || Number(others?.total) < Number(before?.total) - Number(!isNew)) throw error;
    return written;
  }
}
