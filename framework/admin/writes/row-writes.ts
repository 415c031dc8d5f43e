import { sql } from 'kysely';
import { ConflictError, ValidationError } from '../../forms/index.js';
import { all, any, type Cells, type Sql } from '../database/database.js';
import { stampsFor } from '../model/defaults.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access, Scope } from '../rows/access.js';
import { LINE } from '../rows/extent.js';
import { identityOf } from '../rows/reader.js';
import { cellAt, nameOf, namesOf, originOf } from '../rows/row.js';
import { carryOut, checkConsequences, type Confirm } from './cascade.js';
import { choose, inBatches, isOneOf, selectRow } from './chosen.js';
import { writeWithoutReplacing } from './conflict-clause.js';
import { updateKeys } from './key-updates.js';
import { checkReferences, exists, type Attempt, type Values } from './refusals.js';
import type { UnitOfWork } from './unit-of-work.js';
import { verifyStored } from './verify.js';

export interface InsertOptions {
  /** The rows below the one whose grid this is. A new row is given its key, and must be one of them. */
  parent?: Scope | undefined;
  /** A new row may bring its number, also where only the database may give one. */
  setsSerial?: boolean;
}

/** Deleting more rows with one statement could exceed the limit on its parameters. */
const DELETED_AT_ONCE = 2000;

/** What follows `insert into …` for rows that set the same columns. */
export function insertion(
  { database }: Access,
  table: Table,
  rows: readonly Values[],
  setsSerial = false,
): Sql {
  const columns = [...(rows[0]?.keys() ?? [])];
  if (columns.length === 0) return sql`default values`;
  const lists = rows.map(
    (values) =>
      sql`(${sql.join(columns.map((column) => database.bind(values.get(column) ?? null, column)))})`,
  );
  const overriding = setsSerial && table.schema.oid !== null ? sql`overriding system value` : sql``;
  return sql`(${namesOf(columns)}) ${overriding} values ${sql.join(lists)}`;
}

export const returning = (access: Access, table: Table): Sql =>
  sql`returning ${selectRow(access, table, { columns: table.columns, most: LINE }).query}`;

export function insertRow(
  unit: UnitOfWork,
  table: Table,
  values: Values,
  { parent, setsSerial }: InsertOptions,
): Promise<Row> {
  const { access } = unit;
  const attempt = { table, row: null, values };
  const content = insertion(access, table, [values], setsSerial);
  return unit.step(attempt, async () => {
    await checkReferences(unit, attempt);
    const [written] = await store(
      unit,
      attempt,
      (clause) => sql`insert ${clause} into ${nameOf(table)} ${content}`,
    );
    if (written === undefined)
      throw new ValidationError(table.translate('The database did not keep the new row.'));
    const after = await verifyStored(unit, attempt, written);
    if (parent && !(await exists(unit, table, all([identityOf(access, table, after), parent.condition]))))
      throw new ValidationError(
        table.translate('Nothing was added, because the row would not belong to the one above.'),
      );
    await unit.note(table, [{ before: null, after, written: [...values.keys()] }]);
    return after;
  });
}

/** Sets the columns, if each still has the value that `row` was read with, and the time of the change. */
export function updateRow(
  unit: UnitOfWork,
  table: Table,
  row: Row,
  changes: Values,
  confirm?: Confirm,
): Promise<Row> {
  const { access } = unit;
  const { database } = access;
  const stamps = stampsFor(table, changes);
  const values = new Map([...changes, ...stamps]);
  const settings = [...values].map(
    ([column, value]) => sql`${sql.id(column.name)} = ${database.bind(value, column)}`,
  );
  const unchanged = table.columns.flatMap((column, at) =>
    changes.has(column) ? database.isStill(column, cellAt(originOf(row).cells, at)) : [],
  );
  return unit.step({ table, row, values }, async () => {
    const [chosen] = await choose(unit, table, [row]);
    if (chosen === undefined) throw new ConflictError();
    const attempt = { table, row: chosen.row, values, automatic: new Set(stamps.keys()) };
    await checkReferences(unit, attempt);
    const where = all([await isOneOf(access, table, [row]), ...unchanged]);
    const write = async (): Promise<Cells> => {
      const [written, another] = await store(
        unit,
        attempt,
        (clause) => sql`update ${clause} ${nameOf(table)} set ${sql.join(settings)} where ${where}`,
      );
      if (written && !another) return written;
      if (another || !(await exists(unit, table, where))) throw new ConflictError();
      throw new ValidationError(
        table.translate(
          'Nothing was saved, because a policy or a trigger of the database keeps this row as it is.',
        ),
      );
    };
    const { written, cascades } = await updateKeys(unit, attempt, chosen, write, confirm);
    const after = await verifyStored(unit, attempt, written);
    await unit.note(
      table,
      [{ before: chosen.row, after, written: [...changes.keys()], stamped: [...stamps.keys()] }],
      cascades,
    );
    return after;
  });
}

/** Deletes all of the rows or none. One that is gone already is passed over. */
export function deleteRows(
  unit: UnitOfWork,
  table: Table,
  rows: readonly Row[],
  confirm?: Confirm,
): Promise<void> {
  const { access, db } = unit;
  return unit.step({ table, row: null, values: new Map() }, async () => {
    const chosen = await choose(unit, table, rows);
    if (chosen.length < rows.length) await checkGone(unit, table, rows);
    const consequences = await checkConsequences(unit, table, chosen, null);
    const statement = async (): Promise<void> => {
      // As few statements as can be, since the rows may refer to each other.
      for (const batch of inBatches(chosen, DELETED_AT_ONCE)) {
        const where = await isOneOf(
          access,
          table,
          batch.map(({ row }) => row),
        );
        const { numAffectedRows = 0n } = await sql`delete from ${nameOf(table)} where ${where}`.execute(db);
        if (numAffectedRows > batch.length) throw new ConflictError();
        // A trigger or a policy may keep a row without a word.
        if (await exists(unit, table, where))
          throw new ValidationError(
            table.translate('Nothing was deleted, because the database keeps that row.'),
          );
      }
    };
    const lost = await unit.recorder?.findSecrets(
      table,
      chosen.map(({ place }) => place),
    );
    const done = chosen.map(({ row }, at) => ({ before: row, after: null, written: [], lost: lost?.[at] }));
    await carryOut(unit, table, consequences, statement, confirm);
    await unit.note(table, done, consequences.cascades);
  });
}

/** A row that has left the row filter since it was read is still there, so it must not pass for deleted. */
async function checkGone(unit: UnitOfWork, table: Table, rows: readonly Row[]): Promise<void> {
  const { access } = unit;
  const isHidden = sql`case when ${(await access.scopeOf(table)).condition} then 0 else 1 end = 1`;
  for (const batch of inBatches(rows))
    if (await exists(unit, table, all([any(batch.map((row) => identityOf(access, table, row))), isHidden])))
      throw new ValidationError(
        table.translate('Nothing was deleted, because someone else has changed a row meanwhile.'),
      );
}

const store = (
  unit: UnitOfWork,
  { table, row }: Attempt,
  statement: (clause: Sql) => Sql,
): Promise<Cells[]> =>
  writeWithoutReplacing(
    unit,
    table,
    row === null,
    (clause) => sql`${statement(clause)} ${returning(unit.access, table)}`,
  );
