import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { ValidationError } from '../../forms/index.js';
import { all, any, rowsOf, type Cells, type Connection, type Sql } from '../database/database.js';
import type { Selection } from '../database/session.js';
import { Binary, type Cell } from '../database/values.js';
import { placeOf } from '../model/check-options.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from '../rows/access.js';
import { cellsIn, wholeOf, type Extent } from '../rows/extent.js';
import { identityOf } from '../rows/reader.js';
import { idOfRow, nameOf, originOf, rowOf } from '../rows/row.js';

/** Where a write reads: in its transaction, or outside of any for a preview. */
export interface Lookup {
  access: Access;
  db: Connection;
  /** Whether the rows that it finds are to stay as they are. */
  isLocking?: boolean;
}

/** The cells of a row's `locator`. */
export type Place = readonly Cell[];

/** A row that is about to be written, as it is now. */
export interface Chosen {
  row: Row;
  place: Place;
  /** The table that has the row. In PostgreSQL that may be one that inherits from the table that showed it. */
  home: Table;
}

export function* inBatches<T>(items: readonly T[], size = 500): Generator<T[]> {
  for (let at = 0; at < items.length; at += size) yield items.slice(at, at + size);
}

export const selectPlace = ({ database }: Access, { schema }: Table): Sql =>
  sql.join(
    schema.locator.map((column, at) => sql`${database.read(column)} as ${sql.id(`baton_place${at}`)}`),
  );

/** A row's cells and its place, as what follows `select` or `returning`. */
export function selectRow(access: Access, table: Table, extent: Extent): Selection {
  const { cells, long } = cellsIn(access.database, table, extent);
  const selected = [...cells].map(([alias, cell]) => sql`${cell} as ${sql.id(alias)}`);
  return {
    query: sql.join([...selected, selectPlace(access, table)]),
    cells: [...cells.keys(), ...table.schema.locator.map((_, at) => `baton_place${at}`)],
    long,
  };
}

/** Whole rows with their places. `ending` follows the condition. */
export function readRows(
  { access, db }: Lookup,
  table: Table,
  where: Sql,
  ending: Sql = sql``,
): Promise<Cells[]> {
  const selection = selectRow(access, table, wholeOf(table));
  const query = sql`select ${selection.query} from ${nameOf(table)} where ${where} ${ending}`;
  return access.database.wholeRows(db, { ...selection, query });
}

export const placeIn = (cells: Cells, { schema }: Table): Place =>
  schema.locator.map((_, at) => cells[`baton_place${at}`] ?? null);

export const lockOf = ({ access, isLocking }: Lookup, { schema }: Table): Sql =>
  isLocking && schema.isLockable && schema.oid !== null
    ? sql`${access.database.lock} of ${sql.id(...schema.path.slice(-1))}`
    : sql``;

/** The condition for exactly these rows. */
export function isAt(access: Access, { schema }: Table, places: readonly Place[]): Sql {
  const { database } = access;
  return any(
    places.map((place) =>
      all(
        schema.locator.flatMap((column, at) => {
          const cell = place[at] ?? null;
          const value = database.decode(cell, column);
          // A table without rowids is located by its key, which may be too long to read, or may ignore case.
          const exact = schema.columns.includes(column) ? [database.isStill(column, cell)] : [];
          const isWhole =
            value instanceof Binary ? value.size === value.head.length : !String(value).includes('\uFFFD');
          return isWhole ? [access.equal([column], [value]), ...exact] : exact;
        }),
      ),
    ),
  );
}

/** The condition for the rows with the IDs of these, among those that the request may see. */
export const isOneOf = async (access: Access, table: Table, rows: readonly Row[]): Promise<Sql> =>
  all([any(rows.map((row) => identityOf(access, table, row))), (await access.scopeOf(table)).condition]);

/** Finds the rows again, and leaves out those that are gone. Refuses where an ID leads to more than its own row. */
export async function choose(lookup: Lookup, table: Table, rows: readonly Row[]): Promise<Chosen[]> {
  const { access } = lookup;
  const foreign = rows.map((row) => originOf(row).table).find((each) => each !== table);
  if (foreign) throw new BatonError(`${placeOf(table.name)} was given a row of "${foreign.name}".`);
  const chosen: Chosen[] = [];
  for (const batch of inBatches([...new Map(rows.map((row) => [idOfRow(row), row])).values()])) {
    const ids = new Set(batch.map(idOfRow));
    const found = await readRows(lookup, table, await isOneOf(access, table, batch), lockOf(lookup, table));
    for (const cells of found) {
      const [row, place] = [rowOf(access.database, table, cells), placeIn(cells, table)];
      if (!ids.delete(idOfRow(row)))
        throw new ValidationError(
          table.translate('Nothing was changed, because another row has the same key as “{title}”.', {
            title: table.titleOf(row),
          }),
        );
      chosen.push({ row, place, home: await homeOf(lookup, table, place) });
    }
  }
  return chosen;
}

async function homeOf({ access, db }: Lookup, table: Table, place: Place): Promise<Table> {
  const { oid } = table.schema;
  const isOwn = oid === null || oid === place[0];
  const home = isOwn
    ? table
    : [...access.admin.tables.values()].find(({ schema }) => schema.oid === place[0]);
  if (home === undefined || home === table) return table;
  const where = all([isAt(access, home, [place]), (await access.scopeOf(home)).condition]);
  if (
    (await access.mayWrite(home)) &&
    (await rowsOf(db, sql`select 1 from ${nameOf(home)} where ${where}`)).length > 0
  )
    return home;
  const name = (await access.canRead(home)) ? home.label : table.translate('another table');
  throw new ValidationError(
    table.translate('Nothing was changed. This row belongs to {table}, where you may not change it.', {
      table: name,
    }),
  );
}
