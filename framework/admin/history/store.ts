import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { all, rowsOf, type Connection, type Database, type Sql } from '../database/database.js';
import type { TableSchema } from '../database/schema.js';
import type { AdminOptions, Write } from '../options.js';
import { decodeSnapshot, encodeSnapshot, toJson, VERSION, type Snapshot } from './format.js';

const NAME = 'baton_history';

/** With their types, apart from `id`. */
const COLUMNS = {
  version: 'integer not null',
  batch: 'text not null',
  place: 'integer not null',
  made_at: 'text not null',
  made_by: 'text',
  table_name: 'text not null',
  row_id: 'text',
  ended_by: 'text',
  action: 'text not null',
  old_values: 'text',
  new_values: 'text',
};

type Nullable = 'made_by' | 'row_id' | 'ended_by' | 'old_values' | 'new_values';
type StoredEntry = Record<Exclude<keyof typeof COLUMNS, Nullable> | 'number', string> &
  Record<Nullable, string | null>;

/** What one write did to one row. */
export interface Change {
  table: string;
  /** The row's ID as it is now, also if its key has changed since. Null if it has no key that may be recorded. */
  rowID: string | null;
  action: Write['action'];
  /** The whole row. Empty for a new one. */
  before: Snapshot;
  /** The whole of a new row, or else the columns that were written. */
  after: Snapshot;
}

export interface Entry extends Change {
  id: string;
  /** The same for all entries of one transaction. */
  batch: string;
  time: string;
  person: string | null;
  /** The batch that deleted the row, so that a later row with the same key does not inherit its past. */
  endedBy: string | null;
}

export const isHistoryTable = ({ path, columns }: TableSchema): boolean =>
  path.at(-1) === NAME &&
  Object.keys(COLUMNS).every((name) => columns.some((column) => column.name === name));

/** The table in which an admin records its writes. */
export class HistoryStore {
  private constructor(private readonly name: Sql) {}

  /** Makes the table if it is not there. Null without the option, or where a read-only admin finds none. */
  static async open(
    database: Database,
    schemas: readonly TableSchema[],
    options: AdminOptions,
  ): Promise<HistoryStore | null> {
    if (options.history !== true) return null;
    const found = schemas.find(({ name }) => name === NAME);
    if (found && !isHistoryTable(found))
      throw new BatonError(
        `it has a table "${NAME}" that is not the admin's. Rename it, or switch "history" off.`,
      );
    if (!found && options.readonly === true) return null;
    const store = new HistoryStore(
      sql.id(...(found?.path ?? [...(database.home === null ? [] : [database.home]), NAME])),
    );
    // Another process may be making it at this moment.
    if (!found) await store.#create(database).catch(() => store.#create(database));
    const [last] = await rowsOf(database.db, sql`select version from ${store.name} order by id desc limit 1`);
    if (Number(last?.version ?? 0) > VERSION)
      throw new BatonError(
        `its history has the format ${String(last?.version)}, and this Baton knows ${VERSION}. Upgrade Baton.`,
      );
    return store;
  }

  #create(database: Database): Promise<void> {
    const columns = Object.entries(COLUMNS).map(([name, type]) => `${name} ${type}`);
    const indexes = { row: 'table_name, row_id, id', batch: 'batch, id', table: 'table_name, place, id' };
    return database.transaction(async (db) => {
      await sql`create table if not exists ${this.name} (id ${database.serialKey}, ${sql.raw(columns.join(', '))})`.execute(
        db,
      );
      for (const [name, on] of Object.entries(indexes))
        await sql`create index if not exists ${sql.id(`${NAME}_by_${name}`)} on ${this.name} (${sql.raw(on)})`.execute(
          db,
        );
    });
  }

  /** `place` is the number of entries that the batch has for this table so far. */
  async add(
    db: Connection,
    { batch, time, person }: Pick<Entry, 'batch' | 'time' | 'person'>,
    place: number,
    changes: readonly Change[],
  ): Promise<void> {
    const rows = changes.map(({ table, rowID, action, before, after }, at) => {
      const snapshots = [before, after].map((each) => encodeSnapshot(each.size > 0 ? each : null));
      const by = person === null ? null : toJson({ name: person });
      return [VERSION, batch, place + at, time, by, table, rowID, null, action, ...snapshots];
    });
    const values = rows.map((row) => sql`(${sql.join(row)})`);
    await sql`insert into ${this.name} (${sql.raw(Object.keys(COLUMNS).join(', '))}) values ${sql.join(values)}`.execute(
      db,
    );
  }

  /** Changes the entries of some rows: those that are current, or else those that `endedBy` has ended. */
  async relabel(
    db: Connection,
    table: string,
    rowIDs: readonly string[],
    setting: Sql,
    endedBy: string | null = null,
  ): Promise<void> {
    if (rowIDs.length === 0) return;
    await sql`update ${this.name} set ${setting} where table_name = ${table} and row_id in (${sql.join(rowIDs)})
      and ${endedBy === null ? sql`ended_by is null` : sql`ended_by = ${endedBy}`}`.execute(db);
  }

  /** The newest first, starting below the ID `below`. */
  async read(
    db: Connection,
    conditions: readonly Sql[],
    below: string | null,
    limit: number,
    offset = 0,
  ): Promise<Entry[]> {
    const where = all([...conditions, ...(below === null ? [] : [sql`id < cast(${below} as bigint)`])]);
    const rows = await rowsOf<StoredEntry>(
      db,
      sql`select cast(id as text) as number, ${sql.raw(Object.keys(COLUMNS).join(', '))} from ${this.name}
        where ${where} order by id desc limit ${sql.lit(limit)} offset ${sql.lit(offset)}`,
    );
    return rows.map((row) => {
      if (Number(row.version) > VERSION)
        throw new BatonError(`the history has an entry of the format ${row.version}. Upgrade Baton.`);
      return {
        id: row.number,
        batch: row.batch,
        time: row.made_at,
        person: row.made_by === null ? null : (JSON.parse(row.made_by) as { name: string }).name,
        table: row.table_name,
        rowID: row.row_id,
        endedBy: row.ended_by,
        action: row.action as Change['action'],
        before: decodeSnapshot(row.old_values),
        after: decodeSnapshot(row.new_values),
      };
    });
  }

  /** How many entries each batch has, by table. */
  async sizes(
    db: Connection,
    batches: readonly string[],
  ): Promise<{ batch: string; table: string; size: number }[]> {
    if (batches.length === 0) return [];
    const rows = await rowsOf<{ batch: string; table_name: string; size: string }>(
      db,
      sql`select batch, table_name, cast(count(*) as text) as size from ${this.name}
        where batch in (${sql.join(batches)}) group by batch, table_name`,
    );
    return rows.map(({ batch, table_name: table, size }) => ({ batch, table, size: Number(size) }));
  }
}
