import { sql } from 'kysely';
import { ConflictError, ValidationError } from '../../forms/index.js';
import { all, any, rowsOf, type Cells, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { stampsFor } from '../model/defaults.js';
import type { Table } from '../model/table.js';
import type { Row, Write } from '../options.js';
import type { Scope } from '../rows/access.js';
import { LINE } from '../rows/extent.js';
import { identityOf } from '../rows/reader.js';
import { cellAt, cellsOf, nameOf, namesOf, originOf } from '../rows/row.js';
import { checkConsequences, type Cascade, type Consequences } from './cascade.js';
import { choose, inBatches, isAt, isOneOf, placeIn, selectRow, type Chosen } from './chosen.js';
import { writeWithoutReplacing } from './conflict-clause.js';
import { checkReferences, exists, type Attempt, type Values } from './refusals.js';
import type { UnitOfWork } from './unit-of-work.js';
import { verifyStored } from './verify.js';

/** Is shown what else a write would change, and throws unless the person has agreed to that. */
export type Confirm = (cascades: readonly Cascade[]) => void;

/** Adds a row. With `parent`, it must be one of the rows below that parent. */
export function insertRow(unit: UnitOfWork, table: Table, values: Values, parent?: Scope): Promise<Row> {
  const { access } = unit;
  const attempt = { table, row: null, values };
  const bound = [...values].map(([column, value]) => access.database.bind(value, column));
  const content =
    values.size > 0 ? sql`(${namesOf([...values.keys()])}) values (${sql.join(bound)})` : sql`default values`;
  return unit.step(attempt, async () => {
    await checkReferences(unit, attempt);
    const [written] = await store(
      unit,
      attempt,
      (clause) => sql`insert ${clause} into ${nameOf(table)} ${content}`,
    );
    if (written === undefined) throw new ValidationError('The database did not keep the new row.');
    const after = await verifyStored(unit, attempt, written);
    if (parent && !(await exists(unit, table, all([identityOf(access, table, after), parent.condition]))))
      throw new ValidationError('Nothing was added, because the row would not belong to the one above.');
    note(unit, attempt, after);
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
        'Nothing was saved, because a policy or a trigger of the database keeps this row as it is.',
      );
    };
    const { written, cascades } = await updateKeys(unit, attempt, chosen, write, confirm);
    const after = await verifyStored(unit, attempt, written);
    note(unit, attempt, after, cascades);
    return after;
  });
}

/**
 * Runs an update that may change a value that other rows refer to. A generated column or a trigger can do that
 * unasked, so the update is tried first. If such a value has changed, it is taken back, checked and made again.
 */
async function updateKeys(
  unit: UnitOfWork,
  { table, values }: Attempt,
  chosen: Chosen,
  write: () => Promise<Cells>,
  confirm: Confirm | undefined,
): Promise<{ written: Cells; cascades: Cascade[] }> {
  const { access, db } = unit;
  const { database } = access;
  const { home, place } = chosen;
  const isWritten = (name: string): boolean => [...values.keys()].some((column) => column.name === name);
  const isUnique = home.schema.constraints.some(
    ({ type, columns }) => type === 'unique' && columns.some(isWritten),
  );
  const referred = [
    ...new Set(home.dependents.flatMap((each) => (each.onUpdate === 'refuse' ? [] : each.targetColumns))),
  ];
  if (
    !isUnique &&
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
      // One statement, since the rows may refer to each other.
      const where = await isOneOf(
        access,
        table,
        chosen.map(({ row }) => row),
      );
      const { numAffectedRows = 0n } = await sql`delete from ${nameOf(table)} where ${where}`.execute(db);
      if (numAffectedRows > chosen.length) throw new ConflictError();
      // A trigger or a policy may keep a row without a word.
      if (await exists(unit, table, where))
        throw new ValidationError('Nothing was deleted, because the database keeps that row.');
    };
    await carryOut(unit, table, consequences, statement, confirm);
    for (const { row } of chosen) note(unit, { table, row, values: new Map() }, null, consequences.cascades);
  });
}

/** A row that has left the row filter since it was read is still there, so it must not pass for deleted. */
async function checkGone(unit: UnitOfWork, table: Table, rows: readonly Row[]): Promise<void> {
  const { access } = unit;
  const isHidden = sql`case when ${(await access.scopeOf(table)).condition} then 0 else 1 end = 1`;
  for (const batch of inBatches(rows))
    if (await exists(unit, table, all([any(batch.map((row) => identityOf(access, table, row))), isHidden])))
      throw new ValidationError('Nothing was deleted, because someone else has changed a row meanwhile.');
}

async function carryOut(
  unit: UnitOfWork,
  table: Table,
  { cascades, touched }: Consequences,
  statement: () => Promise<void>,
  confirm: Confirm | undefined,
): Promise<void> {
  confirm?.(cascades);
  if (!(await (await unit.watchOf(table))(statement, touched)))
    throw new ValidationError(
      'Nothing was changed. The database would also change rows that the admin cannot check: they are hidden from its account, or their foreign key is newer than its start.',
    );
}

function store(unit: UnitOfWork, { table, row }: Attempt, statement: (clause: Sql) => Sql): Promise<Cells[]> {
  const returned = selectRow(unit.access, table, { columns: table.columns, most: LINE }).query;
  return writeWithoutReplacing(
    unit,
    table,
    row === null,
    (clause) => sql`${statement(clause)} returning ${returned}`,
  );
}

function note(
  { access, writes }: UnitOfWork,
  { table, row: before, values }: Attempt,
  after: Row | null,
  cascades: readonly Cascade[] = [],
): void {
  const pick = (row: Row | null, columns: readonly Column[]): Row =>
    Object.fromEntries(
      Object.entries(row ?? {}).filter(([name]) => columns.some((column) => column.name === name)),
    );
  const reached: Write['cascades'] = cascades.map(({ table: { name }, fate, places }) => ({
    table: name,
    action: fate === 'delete' ? 'delete' : 'update',
    count: places.length,
  }));
  writes.push({
    action: before === null ? 'create' : after === null ? 'delete' : 'update',
    table: table.name,
    key: pick(before ?? after, table.key),
    before,
    after,
    changes: pick(after, [...values.keys()]),
    cascades: reached,
    request: access.request,
  });
}
