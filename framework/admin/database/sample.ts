import { sql } from 'kysely';
import { rowsOf, type Database, type Sql } from './database.js';
import { SAMPLED_LENGTH } from './format.js';
import { plainColumn, type Column, type TableSchema } from './schema.js';
import type { Value } from './values.js';

const NEWEST_ROWS = 100;
const SCANNED_ROWS = 10_000;

/** Some of a column's values, other than null. Text is cut short, and a value of any other type stands for itself only. */
export interface Sample {
  values: Value[];
  /** The share of the rows that are neither null nor empty. It is 0 only if none was found. */
  filled: number;
}

/**
 * Reads the newest rows of a table. Of a larger one it also reads each column's least and greatest value among the
 * first rows, which finds a rare value, an empty text, and text among numbers. The map is empty if the table is.
 */
export async function sampleOf(
  database: Database,
  table: TableSchema,
  columns: readonly Column[],
): Promise<Map<Column, Sample>> {
  const aliasOf = (column: Column): Column => ({
    ...plainColumn(`baton${columns.indexOf(column)}`, 'other', ''),
    ...((column.kind === 'integer' || column.kind === 'real') && { kind: column.kind }),
  });
  const select = (some: readonly Column[], cell: (alias: Column, column: Column) => Sql): Sql =>
    sql.join(some.map((each) => sql`${cell(aliasOf(each), each)} as ${sql.id(aliasOf(each).name)}`));
  const briefs = (some: readonly Column[]): Sql =>
    sql`select ${select(some, (_, column) => database.brief(column))} from ${sql.id(...table.path)}`;
  const read = async (some: readonly Column[], query: Sql): Promise<Value[][]> => {
    const rows = await database.sampling((db) =>
      rowsOf(db, sql`select ${select(some, (alias) => database.read(alias))} from (${query}) as sampled`),
    );
    return some
      .map(aliasOf)
      .map((alias) => rows.map((row) => database.decode(row[alias.name] ?? null, alias)));
  };

  const indexed = table.address?.kind === 'integer' ? [table.address.name] : table.key;
  const order = indexed.map((name) => sql`${sql.id(...table.path, name)} desc`);
  const newest = await read(
    columns,
    sql`${briefs(columns)} ${order.length > 0 ? sql`order by ${sql.join(order)}` : sql``} limit ${sql.lit(NEWEST_ROWS)}`,
  );
  const count = newest[0]?.length ?? 0;
  if (count === 0) return new Map();

  // Long texts would be slow to read in such numbers, and have no format.
  const short = columns.filter((_, at) => newest[at]?.every((each) => String(each).length < SAMPLED_LENGTH));
  const extreme = (which: 'min' | 'max'): Sql =>
    sql`select ${select(short, ({ name }) => sql`${sql.raw(which)}(${sql.id(name)})`)} from scanned`;
  const extremes =
    count < NEWEST_ROWS || short.length === 0
      ? []
      : await read(
          short,
          sql`with scanned as (${briefs(short)} limit ${sql.lit(SCANNED_ROWS)}) ${extreme('min')} union all ${extreme('max')}`,
        );
  return new Map(
    columns.map((column, at) => {
      const own = (newest[at] ?? []).filter((value) => value !== null);
      const rare = (extremes[short.indexOf(column)] ?? []).filter((value) => value !== null);
      const filled = own.filter((each) => each !== '').length / count;
      const isRare = filled === 0 && rare.some((each) => each !== '');
      return [column, { values: [...own, ...rare], filled: isRare ? 1 / SCANNED_ROWS : filled }];
    }),
  );
}
