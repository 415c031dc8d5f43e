import { sql } from 'kysely';
import { rowsOf, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Value } from '../database/values.js';
import type { Table } from '../model/table.js';
import type { Access } from '../rows/access.js';
import type { Lookup } from '../writes/chosen.js';
import { fromRecorded, type Snapshot } from './format.js';
import type { Entry } from './store.js';

/** Within the limits that both databases set to a statement's parameters and parts. */
const MOST_VALUES = 10_000;
const MOST_ROWS = 100;

/**
 * The entries whose row passed the table's row filter, both before the change and after it. The filter is applied to
 * the recorded values, since the row may be gone, or may have been someone else's at the time.
 */
export async function visibleEntries(
  { access, db }: Lookup,
  table: Table,
  entries: readonly Entry[],
): Promise<Entry[]> {
  if (!(await access.canRead(table))) return [];
  if (!table.isFiltered) return [...entries];
  const { condition } = await access.scopeOf(table);
  const states = entries.flatMap((entry) =>
    [entry.before, ...(entry.after.size > 0 ? [new Map([...entry.before, ...entry.after])] : [])]
      .filter(({ size }) => size > 0)
      .map((snapshot) => ({ entry, snapshot })),
  );
  const size = Math.min(MOST_ROWS, Math.ceil(MOST_VALUES / table.schema.columns.length));
  const hidden = new Set<Entry>();
  for (let at = 0; at < states.length; at += size) {
    const batch = states.slice(at, at + size);
    const verdicts = batch.map(
      ({ snapshot }, index) =>
        sql`(select 'yes' from (select ${asRow(access, table, snapshot)}) as ${sql.id(...table.schema.path.slice(-1))} where ${condition}) as ${sql.id(`seen${index}`)}`,
    );
    const [seen] = await rowsOf(db, sql`select ${sql.join(verdicts)}`);
    for (const [index, { entry }] of batch.entries()) if (seen?.[`seen${index}`] !== 'yes') hidden.add(entry);
  }
  return entries.filter((entry) => !hidden.has(entry));
}

function asRow({ database }: Access, { schema }: Table, snapshot: Snapshot): Sql {
  // A filter that is inherited finds its row by address, which a recorded row does not have.
  const address = schema.oid === null ? [] : schema.locator;
  const cell = (column: Column, value: Value): Sql =>
    sql`${database.typed(column, database.bind(value, column), value)} as ${sql.id(column.name)}`;
  return sql.join(
    [...schema.columns, ...address].map((column) =>
      cell(column, fromRecorded(snapshot.get(column.name)) ?? null),
    ),
  );
}

/** Whether the history may show a column's values: where the list or the form does, and without a mask. */
export const showsValues = (table: Table, column: Column): boolean =>
  isOffered(table, column) && !table.isSecret(column) && !table.masked.includes(column);

/** Whether it may even name the column. */
export const isOffered = (table: Table, column: Column): boolean =>
  table.listed.includes(column) || table.fields.some((field) => field.column === column);
