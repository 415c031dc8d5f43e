import { sql } from 'kysely';
import type { Sql } from '../database/database.js';
import type { Reference } from '../model/table.js';
import { nameOf } from './row.js';

/**
 * The keys of the parents that meet a condition, as an item of `from`, and the condition that a child's row refers
 * to one. The keys are renamed, so that any plain name of a column still means the child's.
 */
export function parentKeys(
  reference: Reference,
  condition: Sql,
  seeking: 'parent' | 'children',
): { keys: Sql; matches: Sql } {
  const { columns, target, targetColumns } = reference;
  const aliases = targetColumns.map((_, at) => sql.id(`baton_key${at}`));
  const selected = targetColumns.map(({ name }, at) => sql`${sql.id(name)} as ${aliases[at]}`);
  return {
    keys: sql`(select ${sql.join(selected)} from ${nameOf(target)} where ${condition}) as baton_parent`,
    matches: reference.matches(
      aliases,
      columns.map(({ name }) => sql.id(name)),
      seeking,
    ),
  };
}
