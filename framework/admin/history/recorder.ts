import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { any, rowsOf } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { Binary } from '../database/values.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import { LINE } from '../rows/extent.js';
import { identityOf } from '../rows/reader.js';
import { idOfRow, keyIdOf, nameOf, rowOf } from '../rows/row.js';
import type { Cascade } from '../writes/cascade.js';
import {
  inBatches,
  isAt,
  placeIn,
  readRows,
  selectPlace,
  type Lookup,
  type Place,
} from '../writes/chosen.js';
import type { Done } from '../writes/unit-of-work.js';
import { toRecorded, type Recorded, type Snapshot } from './format.js';
import type { Change, HistoryStore } from './store.js';

/** An index of PostgreSQL takes no more than 2,700 bytes. */
const LONGEST_ID = 600;

/** The ID under which a row's history is kept, or null. */
export function historyID(table: Table, row: Row): string | null {
  const id = table.key.some((column) => table.isSecret(column)) ? null : keyIdOf(table, row);
  return id !== null && id.length <= LONGEST_ID ? id : null;
}

/** Records the writes of one transaction, within it. */
export class Recorder {
  readonly #batch = randomUUID();
  readonly #time = new Date().toISOString();
  readonly #counts = new Map<Table, number>();

  constructor(
    private readonly store: HistoryStore,
    private readonly lookup: Lookup,
  ) {}

  async record(table: Table, writes: readonly Done[]): Promise<void> {
    const { store, lookup } = this;
    const { db } = lookup;
    const by = { batch: this.#batch, time: this.#time, person: (await lookup.access.user())?.name ?? null };
    const end = sql`ended_by = ${this.#batch}`;
    for (const batch of inBatches(writes)) {
      for (const { before, after } of batch) {
        const [from, to] = [before && historyID(table, before), after && historyID(table, after)];
        if (from === null || after === null || from === to) continue;
        if (to !== null) await store.relabel(db, table.name, [to], end);
        await store.relabel(db, table.name, [from], sql`row_id = ${to}`);
      }
      const changes = batch
        .map((each) => toChange(table, each))
        .filter(({ action, after }) => action !== 'update' || after.size > 0);
      const ids = (action: Change['action']): string[] =>
        changes.flatMap((each) => (each.action === action ? (each.rowID ?? []) : []));
      if (changes.length === 0) continue;
      // The app may have deleted an earlier row with this key.
      await store.relabel(db, table.name, ids('create'), end);
      const place = this.#counts.get(table) ?? 0;
      await store.add(db, by, place, changes);
      await store.relabel(db, table.name, ids('delete'), end);
      this.#counts.set(table, place + changes.length);
    }
  }

  /** For each of these rows, the secrets that it has a value in. Ask before the rows go. */
  async findSecrets(table: Table, places: readonly Place[]): Promise<Column[][]> {
    const { access, db } = this.lookup;
    const secrets = table.schema.columns.filter((column) => table.isSecret(column));
    const found = new Map<string, Column[]>();
    const flags = secrets.map(
      ({ name }, at) => sql`case when ${sql.id(name)} is not null then 'yes' end as ${sql.id(`has${at}`)}`,
    );
    for (const batch of secrets.length > 0 ? inBatches(places) : [])
      for (const cells of await rowsOf(
        db,
        sql`select ${selectPlace(access, table)}, ${sql.join(flags)} from ${nameOf(table)} where ${isAt(access, table, batch)}`,
      ))
        found.set(
          JSON.stringify(placeIn(cells, table)),
          secrets.filter((_, at) => cells[`has${at}`] === 'yes'),
        );
    return places.map((place) => found.get(JSON.stringify(place)) ?? []);
  }

  /**
   * Runs a statement, and records what the database does to other rows for it. Rows that only follow a key are left
   * out: they follow it back, too.
   */
  async recordCascades(cascades: readonly Cascade[], statement: () => Promise<void>): Promise<void> {
    const { lookup } = this;
    const cleared: { table: Table; rows: Row[] }[] = [];
    // The children come first, since an undo goes backwards.
    for (const { table, fate, places } of cascades.toReversed())
      for (const batch of fate === 'follow' ? [] : inBatches(places.toReversed())) {
        const found = await readRows(lookup, table, isAt(lookup.access, table, batch));
        const rows = found.map((cells) => rowOf(lookup.access.database, table, cells));
        if (fate === 'clear') {
          cleared.push({ table, rows });
          continue;
        }
        const lost = await this.findSecrets(
          table,
          found.map((cells) => placeIn(cells, table)),
        );
        await this.record(
          table,
          rows.map((before, at) => ({ before, after: null, written: [], lost: lost[at] ?? [] })),
        );
      }
    await statement();
    for (const { table, rows } of cleared) {
      const where = any(rows.map((row) => identityOf(lookup.access, table, row)));
      const found = (await readRows(lookup, table, where)).map((cells) =>
        rowOf(lookup.access.database, table, cells),
      );
      const now = new Map(found.map((row) => [idOfRow(row), row]));
      const foreign = table.columns.filter(({ name }) =>
        table.schema.foreignKeys.some(({ columns }) => columns.includes(name)),
      );
      await this.record(
        table,
        rows.flatMap((before) => {
          const after = now.get(idOfRow(before));
          return after ? { before, after, written: foreign } : [];
        }),
      );
    }
  }
}

function toChange(table: Table, { before, after, written, lost = [] }: Done): Change {
  const snapshot = (
    row: Row | null,
    columns: readonly Column[],
    isNeeded: (column: Column) => boolean,
  ): Snapshot =>
    new Map(
      (row ? columns : []).map((column): [string, Recorded] => [
        column.name,
        table.isSecret(column)
          ? { secret: true }
          : toRecorded(row?.[column.name] ?? null, isNeeded(column) ? undefined : LINE),
      ]),
    );
  const open = table.columns.filter((column) => !table.isSecret(column));
  const rowID = historyID(table, after ?? before ?? {});
  const own = { table: table.name, rowID };
  if (before === null)
    return { ...own, action: 'create', before: new Map(), after: snapshot(after, open, () => true) };
  if (after === null)
    return {
      ...own,
      action: 'delete',
      before: snapshot(before, [...open, ...lost], () => true),
      after: new Map(),
    };
  const changed = written.filter(
    ({ name }) =>
      table.isSecret(table.column(name)) || after[name] instanceof Binary || after[name] !== before[name],
  );
  // The other columns are there to name the row and to apply its row filter, which needs no long text.
  return {
    ...own,
    action: 'update',
    before: snapshot(before, [...new Set([...open, ...changed])], (column) => changed.includes(column)),
    after: snapshot(after, changed, () => true),
  };
}
