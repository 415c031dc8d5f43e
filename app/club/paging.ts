import { sql, type SelectQueryBuilder } from 'kysely';
import type { GridQuery } from 'koa-baton/forms';

export interface Page<Row> {
  items: Row[];
  total: number;
}

/** The rows that a grid asks for, searched by name. Its `sort` is always one of the grid's own columns. */
export async function pageOf<Tables, Table extends keyof Tables, Row>(
  rows: SelectQueryBuilder<Tables, Table, Row>,
  { search, sort, direction, offset, limit }: GridQuery,
  usualOrder: string,
): Promise<Page<Row>> {
  const found = rows.where(sql<boolean>`instr(lower(name), lower(${search})) > 0`);
  const ordered = found
    .orderBy(sql`${sql.ref(sort ?? usualOrder)} collate nocase`, direction)
    .orderBy(sql`id`);
  const counted = found
    .clearSelect()
    .select(sql`count(*)`.as('total'))
    .$castTo<{ total: number }>();
  const { total } = await counted.executeTakeFirstOrThrow();
  return { items: await ordered.limit(limit).offset(offset).execute(), total };
}
