import { sql } from 'kysely';
import { all, any, rowsOf, type Cells, type Connection, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Selection } from '../database/session.js';
import type { Cell, Value } from '../database/values.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from './access.js';
import { cellsIn, cutTo, LINE, wholeOf, type Extent } from './extent.js';
import { idOf } from './ids.js';
import { aliasAt, decode, idOfRow, locate, nameOf, namesOf, originOf, rowMaker, valuesOf } from './row.js';
import { holds, isInLabel, titleHolds, wordsIn } from './search.js';

/** Counting stops here, so that a page of a large table takes no longer than one of a small table. */
export const MOST_COUNTED = 10_000;

export interface Query {
  search?: string;
  /** Where to search, if not in the table's usual columns. */
  within?: readonly Column[];
  conditions?: readonly Sql[];
  sort?: readonly Column[];
  direction?: 'asc' | 'desc';
}

/** A foreign key, and the rows at its other end that the request may see. */
interface Followed {
  reference: Reference;
  visible: Sql;
}

/** Reads a table for one request. Every statement that it makes has the row filter in it. */
export class Reader {
  private constructor(
    readonly access: Access,
    readonly table: Table,
    private readonly condition: Sql,
    private readonly followed: readonly Followed[],
  ) {}

  /** Each row comes with the names of the rows that `references` lead to, out of the same statement. */
  static async open(
    access: Access,
    table: Table,
    within: Sql = all([]),
    references: readonly Reference[] = [],
  ): Promise<Reader> {
    const followed: Followed[] = [];
    for (const reference of references) {
      const { condition } = await access.scopeOf(reference.target);
      followed.push({
        reference,
        visible: sql`(select * from ${nameOf(reference.target)} where ${condition}) as baton_other`,
      });
    }
    return new Reader(access, table, all([(await access.scopeOf(table)).condition, within]), followed);
  }

  page(query: Query, offset: number, limit: number, extent = wholeOf(this.table)): Promise<Row[]> {
    return this.#read(query, extent, sql`limit ${sql.lit(limit)} offset ${sql.lit(offset)}`);
  }

  /** At most `most`. */
  async count(query: Query, most: number): Promise<number> {
    const rows = sql`select 1 from ${nameOf(this.table)} where ${this.#where(query)} limit ${sql.lit(most)}`;
    const [found] = await rowsOf(this.#db, sql`select count(*) as total from (${rows}) as counted`);
    return Number(found?.total ?? 0);
  }

  async *stream(query: Query, extent: Extent): AsyncIterable<Row> {
    const { access } = this;
    for await (const batch of access.database.batches(this.#select(query, extent), signalOf(access)))
      for (const row of await this.#rows(batch, extent)) yield row;
  }

  /** A row has one ID. Its address finds it only if its key does not. */
  async find(id: string, extent?: Extent): Promise<Row | null> {
    const place = locate(this.table, id);
    const [row] = place ? await this.having(place[0], [place[1]], extent) : [];
    return row && (place?.[0] === this.table.key || idOfRow(row) === id) ? row : null;
  }

  /** The rows whose columns have one of the lists of values. A value that the column cannot hold finds none. */
  async having(
    columns: readonly Column[],
    lists: readonly (readonly Value[])[],
    extent = wholeOf(this.table),
  ): Promise<Row[]> {
    const conditions = [any(lists.map((values) => this.access.equal(columns, values)))];
    try {
      return await this.#read({ conditions }, extent);
    } catch (error) {
      if (this.access.database.refusalIn(error, this.table.schema)?.type !== 'value') throw error;
      for (const values of lists)
        for (const [at, column] of columns.entries())
          if (!(await this.access.database.accepts(column, values[at] ?? null))) return [];
      throw error;
    }
  }

  /** The whole of a binary value, in pieces. There are none if the row has gone. */
  bytes(row: Row, column: Column): AsyncIterable<Buffer> {
    const { access, table } = this;
    const name = sql.id(column.name);
    const where = this.#where({ conditions: [identityOf(access, table, row), sql`${name} is not null`] });
    return access.database.pieces(name, sql`${nameOf(table)} where ${where} limit 1`, signalOf(access));
  }

  get #db(): Connection {
    const { access } = this;
    const db = connections.get(access) ?? access.database.reading(signalOf(access));
    connections.set(access, db);
    return db;
  }

  async #read(query: Query, extent: Extent, ending = sql``): Promise<Row[]> {
    const selection = this.#select(query, extent, ending);
    const isShort = extent.most !== null && extent.most <= LINE;
    return this.#rows(
      await (isShort
        ? rowsOf(this.#db, selection.query)
        : this.access.database.wholeRows(this.#db, selection)),
      extent,
    );
  }

  #select(query: Query, extent: Extent, ending = sql``): Selection {
    const { database } = this.access;
    const { cells, long } = cellsIn(database, this.table, extent);
    for (const [at, followed] of this.followed.entries()) {
      const { columns, target } = followed.reference;
      if (!columns.every((column) => extent.columns.includes(column))) continue;
      const naming = target.namingColumns
        .slice(0, 100)
        .map((column) => cutTo(database, target, column, LINE));
      cells.set(this.#targetAlias(at), this.#ofTarget(followed, database.pack(naming)));
    }
    const selected = [...cells].map(([alias, cell]) => sql`${cell} as ${sql.id(alias)}`);
    return {
      query: sql`select ${sql.join(selected)}
      from ${nameOf(this.table)} where ${this.#where(query)} ${this.#order(query)} ${ending}`,
      cells: [...cells.keys()],
      long,
    };
  }

  /** After the row's own cells and its address. */
  #targetAlias(at: number): string {
    return aliasAt(this.table.columns.length + 1 + at);
  }

  #ofTarget({ reference, visible }: Followed, selected: Sql): Sql {
    const joined = reference.columns.map(
      ({ name }, at) =>
        sql`baton_other.${sql.id(reference.targetColumns[at]?.name ?? '')} = ${nameOf(this.table)}.${sql.id(name)}`,
    );
    return sql`(select ${selected} from ${visible} where ${all(joined)} limit 1)`;
  }

  /** Each word must be in some column, or in the name that a foreign key shows. */
  #where({ search = '', within: searched = this.table.searched, conditions = [] }: Query): Sql {
    const { admin } = this.access;
    const shown = this.followed.filter(({ reference }) =>
      reference.columns.some((column) => searched.includes(column)),
    );
    const named = shown.filter(({ reference }) => isNamed(reference));
    const own = searched.filter(
      (column) =>
        !named.some(({ reference }) => reference.columns.includes(column)) || this.table.key.includes(column),
    );
    const words = wordsIn(search, admin.language.locale).map((word) =>
      any([
        holds(admin, own, word),
        ...shown
          .filter(({ reference }) => !isNamed(reference) && isInLabel(reference.target, word))
          .map((followed) => sql`${this.#ofTarget(followed, sql`1`)} = 1`),
        ...named.map(
          ({ reference: { columns, target, targetColumns }, visible }) =>
            sql`(${namesOf(columns)}) in (select ${namesOf(targetColumns)} from ${visible} where ${titleHolds(admin, target, word)})`,
        ),
      ]),
    );
    return all([this.condition, ...conditions, ...words]);
  }

  /** A foreign key sorts by the name that it shows. Ties are broken, so that no row is on two pages. */
  #order({ sort = [], direction = 'asc' }: Query): Sql {
    const { database } = this.access;
    const { key, schema, columns } = this.table;
    const chosen = sort.flatMap((column) => {
      const followed = this.followed.find(
        ({ reference }) =>
          isNamed(reference) && reference.columns.length === 1 && reference.columns[0] === column,
      );
      return (
        followed?.reference.target.titleColumns.map((each) =>
          this.#ofTarget(followed, database.order(each)),
        ) ?? database.order(column)
      );
    });
    const unique = key.length > 0 ? key : sort.length > 0 && schema.address ? [schema.address] : [];
    const ties =
      unique.length > 0 || sort.length === 0
        ? unique.map(({ name }) => sql.id(name))
        : columns.map((column) => database.order(column));
    const terms = [...chosen, ...ties].map(
      (term) => sql`${term} ${direction === 'desc' ? sql`desc` : sql`asc`}`,
    );
    return terms.length > 0 ? sql`order by ${sql.join(terms)}` : sql``;
  }

  async #rows(found: readonly Cells[], { columns }: Extent): Promise<Row[]> {
    const { database } = this.access;
    const rowIn = rowMaker(database, this.table, columns);
    const rows = found.map(rowIn);
    for (const [at, { reference }] of this.followed.entries()) {
      for (const row of rows) {
        const { cells, targets } = originOf(row);
        const packed = cells[this.#targetAlias(at)];
        if (typeof packed !== 'string') continue;
        const list = JSON.parse(packed) as Cell[];
        targets.set(
          reference,
          decode(database, reference.target.namingColumns, (index) => list[index] ?? null),
        );
      }
      if (typeof reference.target.options.title === 'function') await this.#readCutTargets(reference, rows);
    }
    return rows;
  }

  /** The app's `title` gets whole values. Those that were cut are read once, however many rows lead to them. */
  async #readCutTargets(reference: Reference, rows: readonly Row[]): Promise<void> {
    const { target } = reference;
    const key = target.key.length > 0 ? target.key : reference.targetColumns;
    const isCut = (value: Value): boolean => typeof value === 'string' && value.length >= LINE;
    const cut = rows.flatMap((row) => {
      const { targets } = originOf(row);
      const other = targets.get(reference);
      return other && Object.values(other).some(isCut) ? { targets, values: valuesOf(other, key) } : [];
    });
    if (cut.length === 0) return;
    const reader = await Reader.open(this.access, target);
    const found = await reader.having(
      key,
      cut.map(({ values }) => values),
    );
    const byID = new Map(found.map((row) => [idOf(key, valuesOf(row, key)), row]));
    for (const { targets, values } of cut) {
      const whole = byID.get(idOf(key, values));
      if (whole) targets.set(reference, whole);
      else targets.delete(reference);
    }
  }
}

/** Those of one request. */
const connections = new WeakMap<Access, Connection>();

/** A request that may write goes on to its end, whether or not its client waits for it. */
export const isReading = ({ request }: Access): boolean => /^(GET|HEAD)$/.test(request.method);

const signalOf = (access: Access): AbortSignal | undefined =>
  isReading(access) ? access.request.signal : undefined;

const isNamed = ({ target }: Reference): boolean => target.titleColumns.length > 0;

/** The condition that finds a row again. */
export function identityOf(access: Access, table: Table, row: Row): Sql {
  const id = idOfRow(row);
  const place = id === null ? null : locate(table, id);
  return place ? access.equal(...place) : any([]);
}
