import { sql } from 'kysely';
import { any, rowsOf, type Cells, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Table } from '../model/table.js';
import { cellAt, cellsOf, nameOf } from '../rows/row.js';
import { carryOut, checkConsequences, type Cascade, type Confirm } from './cascade.js';
import { isAt, placeIn, type Chosen } from './chosen.js';
import type { Attempt } from './refusals.js';
import type { UnitOfWork } from './unit-of-work.js';

/** The columns whose change the database passes on to other rows. */
export const referredColumns = ({ dependents }: Table): Column[] => [
  ...new Set(dependents.flatMap((each) => (each.onUpdate === 'refuse' ? [] : each.targetColumns))),
];

/** Whether a column is one that a foreign key could refer to, also one that the admin does not know of. */
export const writesUnique = ({ schema }: Table, written: readonly Column[]): boolean =>
  schema.constraints.some(
    ({ type, columns }) => type === 'unique' && written.some(({ name }) => columns.includes(name)),
  );

/**
 * Runs an update that may change a value that other rows refer to. A generated column or a trigger can do that
 * unasked, so the update is tried first. If such a value has changed, it is taken back, checked and made again.
 */
export async function updateKeys(
  unit: UnitOfWork,
  { table, values }: Attempt,
  chosen: Chosen,
  write: () => Promise<Cells>,
  confirm: Confirm | undefined,
): Promise<{ written: Cells; cascades: Cascade[] }> {
  const { access, db } = unit;
  const { database } = access;
  const { home, place } = chosen;
  const referred = referredColumns(home);
  if (
    !writesUnique(home, [...values.keys()]) &&
    referred.every(({ name, generated }) => home.schema.key.includes(name) && generated !== 'computed')
  )
    return { written: await write(), cascades: [] };

  const select = async (cells: Sql, at: Chosen['place']): Promise<Cells> =>
    referred.length === 0
      ? {}
      : ((await rowsOf(db, sql`select ${cells} from ${nameOf(home)} where ${isAt(access, home, [at])}`))[0] ??
        {});
  const old = await select(cellsOf(database, referred), place);
  const kept = referred.map((column, at) => {
    const cell = cellAt(old, at);
    const isKept = any([
      database.isStill(column, cell),
      database.keepsKey(column, database.bind(database.decode(cell, column), column)),
    ]);
    return sql`case when ${isKept} then 'yes' end as ${sql.id(`kept${at}`)}`;
  });
  const own = { table: home.schema, locator: place, action: 'update' } as const;
  let written: Cells = {};
  const statement = async (): Promise<void> => void (written = await write());
  const trial = await unit.rehearse(
    async () => {
      const isContained = await (await unit.watchOf(table))(statement, [own]);
      const now = await select(sql.join(kept), placeIn(written, table));
      return { isContained, changed: referred.filter((_, at) => now[`kept${at}`] !== 'yes') };
    },
    ({ isContained, changed }) => isContained && changed.length === 0,
  );
  if (trial.isContained && trial.changed.length === 0) return { written, cascades: [] };
  const consequences = await checkConsequences(unit, table, [chosen], trial.changed);
  await carryOut(unit, table, consequences, statement, confirm);
  return { written, cascades: consequences.cascades };
}
