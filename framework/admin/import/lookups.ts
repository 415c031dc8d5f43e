import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import { tidy } from '../../text/csv-records.js';
import { all, any, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { textOf, type Value } from '../database/values.js';
import { exactly } from '../model/convert-number.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import { extentOf, LINE } from '../rows/extent.js';
import { idOf } from '../rows/ids.js';
import { nameOf, namesOf, rowMaker, rowOf, valuesOf } from '../rows/row.js';
import { readRows, selectRow } from '../writes/chosen.js';
import type { UnitOfWork } from '../writes/unit-of-work.js';
import { unguard, type CellReader } from './cells.js';
import type { Translate } from './headers.js';

/** The names of a table are held in memory. */
const MOST_NAMES = 100_000;
const NAMES_AT_ONCE = 2000;

/** The values that a cell may stand for in a key. A stored key may have spaces around it, or be of another type. */
export function keysIn(cells: CellReader, column: Column, cell: string): Value[] {
  const keys: Value[] = column.base === null || column.kind === 'text' ? [unguard(cell), cell] : [];
  if (
    column.base === null &&
    ['integer', 'real', 'decimal'].includes(column.kind) &&
    /\d/.test(cell) &&
    !/\p{L}/u.test(cell)
  )
    keys.length = 0;
  try {
    keys.push(cells.read(column, cell, null));
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
  }
  if (column.type === '') keys.push(exactly(cell));
  return [...new Set(keys)].filter((key) => key !== null && tidy(cell) !== '');
}

/** The rows that the request may see and that have one of the keys, each under the ID of the key that found it. */
export async function findRows(
  unit: UnitOfWork,
  {
    table,
    columns,
    within = all([]),
    ending,
  }: { table: Table; columns: readonly Column[]; within?: Sql; ending?: Sql },
  keys: Iterable<readonly Value[]>,
): Promise<Map<string, Row>> {
  const { access } = unit;
  const { database } = access;
  const { condition } = await access.scopeOf(table);
  const [only] = columns.length === 1 ? columns : [];
  const found = new Map<string, Row>();
  const search = async (asked: [string, readonly Value[]][]): Promise<void> => {
    const [first, second] = asked;
    if (first === undefined) return;
    const where = only
      ? sql`${sql.id(only.name)} in (${sql.join(asked.map(([, [value = null]]) => database.bind(value, only)))})`
      : any(asked.map(([, values]) => access.equal(columns, values)));
    const read = await unit
      .rehearse(
        () => readRows(unit, table, all([condition, within, where]), ending),
        () => true,
      )
      .catch((error: unknown) => {
        if (database.refusalIn(error, table.schema)?.type !== 'value') throw error;
        return null;
      });
    const rows = (read ?? []).map((cells) => rowOf(database, table, cells));
    if (second === undefined) {
      if (rows[0]) found.set(first[0], rows[0]);
      return;
    }
    const byID = new Map(rows.map((row) => [idOf(columns, valuesOf(row, columns)), row]));
    const rest = asked.filter(([id]) => {
      const row = byID.get(id);
      if (row) found.set(id, row);
      return !byID.delete(id);
    });
    // The database refused one of the values, or it found a row under another spelling, as where case is ignored.
    if (read !== null && byID.size === 0) return;
    await search(rest.splice(0, rest.length >> 1));
    await search(rest);
  };
  await search([...new Map(Array.from(keys, (values) => [idOf(columns, values), values]))]);
  return found;
}

/** A row that a foreign key may lead to. */
export interface Target {
  key: Value;
  title: string;
}

export const foldName = (name: string): string =>
  unguard(name).normalize().replace(/\s+/g, ' ').trim().toLowerCase();

/** Finds the rows at the other end of a foreign key of one column, by key or by name. */
export class Targets {
  #byKey = new Map<string, Row>();
  #byName: Promise<Map<string, Target[]> | null> | undefined;
  readonly #column: Column;

  constructor(
    private readonly unit: UnitOfWork,
    private readonly reference: Reference,
    private readonly cells: CellReader,
    private readonly translate: Translate,
  ) {
    this.#column = reference.targetColumns[0] as Column;
  }

  /** Reads, in one statement, the rows that `withKey` and `withCell` will be asked for. */
  async load(cells: readonly string[], keys: readonly Value[]): Promise<void> {
    const { target: table, targetColumns: columns } = this.reference;
    const wanted = [
      ...[...new Set(cells)].flatMap((cell) => keysIn(this.cells, this.#column, cell)),
      ...keys,
    ];
    const missing = wanted.filter((key) => key !== null && !this.#byKey.has(idOf(columns, [key])));
    if (missing.length === 0) return;
    const asked = wanted.flatMap((key) => (key === null ? [] : [[key]]));
    this.#byKey = await findRows(this.unit, { table, columns }, asked);
  }

  withKey(key: Value): Target | undefined {
    const row = this.#byKey.get(idOf(this.reference.targetColumns, [key]));
    return row && this.#targetOf(row);
  }

  withCell(cell: string): Target | undefined {
    return keysIn(this.cells, this.#column, cell).flatMap((key) => this.withKey(key) ?? [])[0];
  }

  /** `keyed` is the row that has the text for its key. Null if no row fits, and a refusal if several do. */
  async withName(name: string, keyed?: Target): Promise<Target | null> {
    const table = this.reference.target.label;
    const index = await (this.#byName ??= this.#readNames());
    if (index === null && !keyed)
      throw new ValidationError(
        this.translate(
          'No row of {table} has the key “{name}”, and there are too many to find one by name.',
          { table, name },
        ),
      );
    const named = (index?.get(foldName(name)) ?? []).filter(({ key }) => key !== keyed?.key);
    const exact = named.filter(({ title }) => title === tidy(name));
    const [found = null, other] = [...(keyed ? [keyed] : []), ...(exact.length > 0 ? exact : named)];
    if (found === null || other === undefined) return found;
    throw new ValidationError(
      this.translate(
        '“{name}” fits several rows of {table}, such as {first} and {second}. Give the key in a column named {column}.',
        {
          name,
          table,
          first: textOf(found.key),
          second: textOf(other.key),
          column: this.reference.columns[0]?.name ?? '',
        },
      ),
    );
  }

  #targetOf(row: Row): Target {
    return { key: row[this.#column.name] ?? null, title: this.reference.target.titleOf(row, {}) };
  }

  async #readNames(): Promise<Map<string, Target[]> | null> {
    const { access, db } = this.unit;
    const { database } = access;
    const { target, targetColumns } = this.reference;
    const extent = extentOf(target, targetColumns, LINE);
    const selection = selectRow(access, target, extent);
    const rowIn = rowMaker(database, target, extent.columns);
    const { condition } = await access.scopeOf(target);
    const key = namesOf(targetColumns);
    const index = new Map<string, Target[]>();
    for (let [count, after] = [0, sql`is not null`]; count <= MOST_NAMES; count += NAMES_AT_ONCE) {
      const query = sql`select ${selection.query} from ${nameOf(target)} where (${condition}) and ${key} ${after}
        order by ${key} limit ${sql.lit(NAMES_AT_ONCE)}`;
      const rows = await database.wholeRows(db, { ...selection, query });
      const targets = rows.map((cells) => this.#targetOf(rowIn(cells)));
      for (const each of targets) {
        const name = foldName(each.title);
        if (!index.get(name)?.push(each)) index.set(name, [each]);
      }
      if (rows.length < NAMES_AT_ONCE) return index;
      after = sql`> ${database.bind(targets.at(-1)?.key ?? null, this.#column)}`;
    }
    return null;
  }
}
