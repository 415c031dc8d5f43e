import { sql } from 'kysely';
import { all, type Sql } from './database.js';
import type { ForeignKey, Referential } from './keys.js';

/** A foreign key, as `FOREIGN_KEYS` gives it. */
export interface DescribedKey extends Omit<ForeignKey, 'onDelete' | 'onUpdate' | 'matches'> {
  onDelete: string;
  onUpdate: string;
  /** For each column, the SQL that stands between the parent's value and the child's, and after the child's. */
  comparisons: [string, string][];
}

const ACTIONS: Readonly<Record<string, Referential>> = { c: 'cascade', n: 'clear', d: 'reset' };

/** The names of a table's columns, by their numbers. */
export const columnNames = (table: string, numbers: string): Sql =>
  sql.raw(`array(select attname from unnest(${numbers}) with ordinality as part(number, place)
    join pg_attribute on attrelid = ${table} and attnum = number order by place)`);

/** A partition counts as its table. */
export const rootOf = (oid: string): Sql => sql.raw(`coalesce(pg_partition_root(${oid})::oid, ${oid})`);

/** A key binds no row of a table that inherits, and only a part of a table if it is declared on a partition. */
const boundBy = (oid: string): Sql =>
  sql.raw(`(select case when relispartition then array(select relid::oid::text from pg_partition_tree(oid) where isleaf)
    when relkind = 'r' and relhassubclass then array[oid::text] end from pg_class where oid = ${oid})`);

/** As PostgreSQL compares: by the key's own operator, and by the child's collation unless the parent's is not exact. */
const COMPARISONS = sql`
  select json_agg(array[
    format('::%s operator(%s.%s) ', format_type(oprleft, -1), oprnamespace::regnamespace, oprname),
    '::' || format_type(oprright, -1) || coalesce(' collate ' || collnamespace::regnamespace || '.' || quote_ident(collname), '')
  ] order by place)
  from unnest(conpfeqop, conkey, confkey) with ordinality as part(operator, child_number, parent_number, place)
  join pg_operator on pg_operator.oid = part.operator
  join pg_attribute as child on child.attrelid = conrelid and child.attnum = child_number
  join pg_attribute as parent on parent.attrelid = confrelid and parent.attnum = parent_number
  left join pg_collation on (select typcollation from pg_type where oid = oprright) != 0 and pg_collation.oid =
    coalesce((select oid from pg_collation where oid = parent.attcollation and not collisdeterministic), child.attcollation)`;

/** The keys of the table `t` and of its partitions, which lead to a table in `chosen`. */
export const FOREIGN_KEYS = sql`
  select conname as name, ${columnNames('conrelid', 'conkey')} as columns, target.name as target,
    ${columnNames('confrelid', 'confkey')} as "targetColumns", confdeltype as "onDelete", confupdtype as "onUpdate",
    ${columnNames('conrelid', `coalesce(translate(to_jsonb(pg_constraint) ->> 'confdelsetcols', '[]', '{}')::int2[], conkey)`)} as cleared,
    ${boundBy('conrelid')} as within, ${boundBy('confrelid')} as "targetWithin",
    conrelid != t.oid or confrelid != target.oid as "isPartial", (${COMPARISONS}) as comparisons
  from pg_constraint join chosen as target on target.oid = ${rootOf('confrelid')}
  where conrelid = any(array(select t.oid union select relid from pg_partition_tree(t.oid))) and contype = 'f' and conparentid = 0
  order by conkey`;

export const toForeignKey = ({ onDelete, onUpdate, comparisons, ...own }: DescribedKey): ForeignKey => ({
  ...own,
  onDelete: ACTIONS[onDelete] ?? 'refuse',
  onUpdate: ACTIONS[onUpdate] ?? 'refuse',
  matches: (parent, child) =>
    all(
      comparisons.map(
        ([between, after], at) => sql`${parent[at]}${sql.raw(between)}${child[at]}${sql.raw(after)}`,
      ),
    ),
});
