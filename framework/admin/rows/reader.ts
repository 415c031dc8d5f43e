import { sql } from 'kysely';
import { all, any, rowsOf, type Cells, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Cell, Value } from '../database/values.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from './access.js';
import { aliasAt, decode, idOfRow, locate, nameOf, namesOf, originOf, rowOf, selectionOf } from './row.js';
import { holds, wordsIn } from './search.js';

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

  async page(query: Query, offset: number, limit: number): Promise<Row[]> {
    const found = await this.#run(
      sql`${this.#select(query)} limit ${sql.lit(limit)} offset ${sql.lit(offset)}`,
    );
    return found.map((cells) => this.#row(cells));
  }

  /** At most `most`. */
  async count(query: Query, most: number): Promise<number> {
    const rows = sql`select 1 from ${nameOf(this.table)} where ${this.#where(query)} limit ${sql.lit(most)}`;
    return Number((await this.#run(sql`select count(*) as total from (${rows}) as counted`))[0]?.total ?? 0);
  }

  async *stream(query: Query): AsyncIterable<Row> {
    for await (const batch of this.access.database.batches(this.#select(query)))
      for (const cells of batch) yield this.#row(cells);
  }

  /** A row has one ID. Its address finds it only if its key does not. */
  async find(id: string): Promise<Row | null> {
    const place = locate(this.table, id);
    const [row] = place ? await this.having(place[0], [place[1]]) : [];
    return row && (place?.[0] === this.table.key || idOfRow(row) === id) ? row : null;
  }

  /** The rows whose columns have one of the lists of values. A value that the column cannot hold finds none. */
  async having(columns: readonly Column[], lists: readonly (readonly Value[])[]): Promise<Row[]> {
    const conditions = [any(lists.map((values) => this.access.equal(columns, values)))];
    try {
      return (await this.#run(this.#select({ conditions }))).map((cells) => this.#row(cells));
    } catch (error) {
      if (this.access.database.refusalIn(error, this.table.schema)?.type !== 'value') throw error;
      for (const values of lists)
        for (const [at, column] of columns.entries())
          if (!(await this.access.database.accepts(column, values[at] ?? null))) return [];
      throw error;
    }
  }

  /** The whole of a binary value. */
  async bytes(row: Row, column: Column): Promise<Buffer | null> {
    const where = this.#where({ conditions: [identityOf(this.access, this.table, row)] });
    const hex = this.access.database.hex(column);
    const [found] = await this.#run(sql`select ${hex} as hex from ${nameOf(this.table)} where ${where}`);
    return typeof found?.hex === 'string' ? Buffer.from(found.hex, 'hex') : null;
  }

  #run(query: Sql): Promise<Cells[]> {
    return rowsOf(this.access.database.db, query);
  }

  #select(query: Query): Sql {
    const { database } = this.access;
    const targets = this.followed.map((followed, at) => {
      const cells = followed.reference.target.namingColumns
        .slice(0, 100)
        .map((column) => database.read(column));
      return sql`${this.#ofTarget(followed, database.pack(cells))} as ${sql.id(this.#targetAlias(at))}`;
    });
    return sql`select ${sql.join([selectionOf(database, this.table), ...targets])}
      from ${nameOf(this.table)} where ${this.#where(query)} ${this.#order(query)}`;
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
    const { database } = this.access;
    const named = this.followed.filter(
      ({ reference }) => isNamed(reference) && reference.columns.some((column) => searched.includes(column)),
    );
    const own = searched.filter(
      (column) =>
        !named.some(({ reference }) => reference.columns.includes(column)) || this.table.key.includes(column),
    );
    const words = wordsIn(search).map((word) =>
      any([
        holds(database, own, word),
        ...named.map(
          ({ reference: { columns, target, targetColumns }, visible }) =>
            sql`(${namesOf(columns)}) in (select ${namesOf(targetColumns)} from ${visible} where ${holds(database, target.titleColumns, word)})`,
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

  #row(cells: Cells): Row {
    const { database } = this.access;
    const row = rowOf(database, this.table, cells);
    for (const [at, { reference }] of this.followed.entries()) {
      const packed = cells[this.#targetAlias(at)];
      if (typeof packed !== 'string') continue;
      const list = JSON.parse(packed) as Cell[];
      const other = decode(database, reference.target.namingColumns, (index) => list[index] ?? null);
      originOf(row).targets.set(reference, other);
    }
    return row;
  }
}

const isNamed = ({ target }: Reference): boolean => target.titleColumns.length > 0;

/** The condition that finds a row again. */
export function identityOf(access: Access, table: Table, row: Row): Sql {
  const id = idOfRow(row);
  const place = id === null ? null : locate(table, id);
  return place ? access.equal(...place) : any([]);
}
