import { sql } from 'kysely';
import { ConflictError } from '../../forms/index.js';
import { all, rowsOf, type Cells, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { stampsFor } from '../model/defaults.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import { identityOf } from '../rows/reader.js';
import { cellAt, idOfRow, nameOf, originOf, rowOf } from '../rows/row.js';
import { choose, inBatches, isOneOf, readRows } from './chosen.js';
import { referredColumns, writesUnique } from './key-updates.js';
import { checkReferences, type Values } from './refusals.js';
import { insertion, returning, type InsertOptions } from './row-writes.js';
import type { Done, UnitOfWork } from './unit-of-work.js';
import { isAltered } from './verify.js';

const MOST_PARAMETERS = 20_000;
/** An update looks for each row's value among those of all the others. */
const MOST_ROWS = 100;

/** A row to change, or null for a new one, and its values in their columns' formats. */
export interface Prepared {
  row: Row | null;
  values: Values;
}

/** Anything unusual ends the attempt. The rows are then written one by one, which finds the cause and names it. */
function giveUp(): never {
  throw new ConflictError();
}

/**
 * Writes many rows with a few statements, or none of them. It is there because 100,000 rows, written one by one,
 * hold the database's locks for minutes. It takes only writes that can have no effect on other rows.
 */
export function writeAtOnce(
  unit: UnitOfWork,
  table: Table,
  writes: readonly Prepared[],
  options: InsertOptions,
): Promise<void> {
  return unit.step({ table, row: null, values: new Map() }, async () => {
    const { key, schema, references } = table;
    if (schema.hidesConflicts || !schema.isLockable || key.length === 0) giveUp();
    const filtered = references.flatMap(({ columns, target }) => (target.isFiltered ? columns : []));
    const checked = new Set<string>();
    for (const { row, values } of filtered.length > 0 ? writes : []) {
      const keys = filtered.map((column) => [
        values.has(column),
        String(values.get(column)),
        String(row?.[column.name]),
      ]);
      if (checked.size < checked.add(JSON.stringify(keys)).size)
        await checkReferences(unit, { table, row, values });
    }
    const done: Done[] = [];
    for (const group of groupAlike(table, writes))
      done.push(
        ...(await (group[0]?.row ? updateAll(unit, table, group) : insertAll(unit, table, group, options))),
      );
    await unit.note(table, done);
  });
}

/** Writes that set the same columns. New rows keep their order, in which the database numbers them. */
function* groupAlike(table: Table, writes: readonly Prepared[]): Generator<Prepared[]> {
  const groups = new Map<string, Prepared[]>();
  let [last, run] = ['', 0];
  for (const write of writes) {
    const columns = table.schema.columns.map((column) => Number(write.values.has(column))).join('');
    if (write.row === null && columns !== last) [last, run] = [columns, run + 1];
    const shape = `${write.row ? 0 : run} ${columns}`;
    if (!groups.get(shape)?.push(write)) groups.set(shape, [write]);
  }
  for (const group of groups.values()) {
    const perRow = ((group[0]?.values.size ?? 0) + 2) * (table.key.length + 1);
    const size = Math.min(MOST_ROWS, Math.ceil(MOST_PARAMETERS / perRow));
    yield* inBatches(group, size);
  }
}

async function insertAll(
  unit: UnitOfWork,
  table: Table,
  group: readonly Prepared[],
  { parent, setsSerial }: InsertOptions,
): Promise<Done[]> {
  const { access, db } = unit;
  if (group[0]?.values.size === 0) giveUp();
  const content = insertion(
    access,
    table,
    group.map(({ values }) => values),
    setsSerial,
  );
  const written = await rowsOf(db, sql`insert into ${nameOf(table)} ${content} ${returning(access, table)}`);
  const stored = written.map((cells) => rowOf(access.database, table, cells));
  if (stored.length !== group.length) giveUp();
  const kept = await readBack(unit, table, stored, parent ? [parent.condition] : []);
  return group.map(({ values }, at) => {
    const after = kept.get(idOfRow(stored[at] ?? giveUp())) ?? giveUp();
    if ([...values].some(([column, value]) => isAltered(column, value, after[column.name]))) giveUp();
    return { before: null, after, written: [...values.keys()] };
  });
}

async function updateAll(unit: UnitOfWork, table: Table, group: readonly Prepared[]): Promise<Done[]> {
  const { access, db } = unit;
  const { database } = access;
  const rows = group.map(({ row }) => row ?? giveUp());
  const changes = group[0]?.values ?? giveUp();
  const columns = [...changes.keys()];
  const referred = referredColumns(table);
  const watched = [...table.key, ...referred];
  if (watched.some((column) => changes.has(column) || !table.columns.includes(column))) giveUp();

  const chosen = await choose(unit, table, rows);
  if (chosen.length !== rows.length || chosen.some(({ home }) => home !== table)) giveUp();
  const current = new Map(chosen.map(({ row }) => [idOfRow(row), row]));
  const identities = rows.map((row) => identityOf(access, table, row));
  const settings = columns.map((column) => {
    const bound = group.map(({ values }) => values.get(column) ?? null);
    const name = sql.id(column.name);
    if (new Set(bound).size === 1) return sql`${name} = ${database.bind(bound[0] ?? null, column)}`;
    const cases = bound.map((value, at) => sql`when ${identities[at]} then ${database.bind(value, column)}`);
    return sql`${name} = case ${sql.join(cases, sql` `)} else ${name} end`;
  });
  const stamps = stampsFor(table, changes);
  for (const [column, value] of stamps)
    settings.push(sql`${sql.id(column.name)} = ${database.bind(value, column)}`);
  const statement = async (): Promise<void> => {
    const where = await isOneOf(access, table, rows);
    const { numAffectedRows } =
      await sql`update ${nameOf(table)} set ${sql.join(settings)} where ${where}`.execute(db);
    if (Number(numAffectedRows) !== rows.length) giveUp();
  };
  if (!writesUnique(table, columns)) await statement();
  else {
    const own = chosen.map(({ place }) => ({
      table: table.schema,
      locator: place,
      action: 'update' as const,
    }));
    if (!(await (await unit.watchOf(table))(statement, own))) giveUp();
  }

  const kept = await readBack(unit, table, rows, []);
  const cellOf = (row: Row, column: Column): Cells[string] =>
    cellAt(originOf(row).cells, table.columns.indexOf(column));
  return group.map(({ row, values }) => {
    const id = idOfRow(row ?? giveUp());
    const [before, after] = [current.get(id) ?? giveUp(), kept.get(id) ?? giveUp()];
    const isDoubtful = (column: Column): boolean =>
      table.columns.includes(column) &&
      (cellOf(before, column) !== cellOf(row ?? before, column) ||
        cellOf(after, column) === cellOf(before, column) ||
        isAltered(column, values.get(column) ?? null, after[column.name]));
    if (
      columns.some(isDoubtful) ||
      referred.some((column) => cellOf(after, column) !== cellOf(before, column))
    )
      giveUp();
    return { before, after, written: columns, stamped: [...stamps.keys()] };
  });
}

/** By ID, the rows as they are after any triggers, if all are within the row filter. */
async function readBack(
  unit: UnitOfWork,
  table: Table,
  rows: readonly Row[],
  conditions: readonly Sql[],
): Promise<Map<string | null, Row>> {
  const { access } = unit;
  const found = await readRows(unit, table, all([await isOneOf(access, table, rows), ...conditions]));
  if (found.length !== rows.length) giveUp();
  return new Map(
    found.map((cells) => rowOf(access.database, table, cells)).map((row) => [idOfRow(row), row]),
  );
}
