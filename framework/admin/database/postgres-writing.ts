import { sql } from 'kysely';
import { detailOf, rowsOf, type Connection, type Sql } from './database.js';
import { rootOf } from './postgres-keys.js';
import type { Column, TableSchema } from './schema.js';
import type { Violation, Watch, Writing } from './writing.js';

/** As text, since some types have no `=`, and a key that is equal but spelt anew does cascade. */
const holds = ({ name, type }: Column, bound: Sql): Sql =>
  sql`${sql.id(name)}::text collate "C" is not distinct from ${bound}::${sql.raw(type)}::text`;

export async function postgresWriting(first: Connection, home: string | null): Promise<Writing> {
  const [newest] = await rowsOf(first, sql`select max(oid)::text as oid from pg_constraint`);
  return {
    refusalIn,
    holds,
    keepsKey: holds,
    // A domain may refuse the null that stands for a value that is not known.
    typed: ({ base, type }, bound, value) =>
      sql`${bound}::${sql.raw(value === null ? (base ?? type) : type)}`,
    home,
    serialKey: sql`bigint generated always as identity primary key`,
    watch: (db, table) => watch(db, table, String(newest?.oid ?? 0)),
  };
}

/**
 * A foreign key also acts on rows that the account may not read or lock, or that a policy hides, and it may be newer
 * than the admin's start. For such tables, the server's own count of changed rows must not exceed what was expected.
 */
async function watch(db: Connection, table: TableSchema, newestKey: string): Promise<Watch> {
  await sql`set local jit = off`.execute(db);
  const blind = await rowsOf<{ oid: string }>(
    db,
    sql`with recursive edges as materialized (
      select ${rootOf('confrelid')} as parent, ${rootOf('conrelid')} as child, oid > ${newestKey}::oid as is_new, true as is_key
      from pg_constraint where contype = 'f' and conparentid = 0 and confdeltype::text || confupdtype::text ~ '[cnd]'
      union all select inhparent, inhrelid, false, false from pg_inherits where pg_partition_root(inhrelid) is null
    ), reached(oid, is_blind, is_key) as (
      select ${table.oid}::oid, ${sql.lit(!table.isLockable)}, false
      union select child, is_blind or is_new or row_security_active(child) or not has_table_privilege(child, 'select')
        or not has_any_column_privilege(child, 'update'), edges.is_key from reached join edges on parent = reached.oid
    )
    select distinct coalesce(relid::oid, oid)::text as oid
    from reached left join pg_partition_tree(oid) on isleaf where is_blind and is_key`,
  );
  const oids = new Set(blind.map(({ oid }) => oid));
  const count = async (): Promise<number> => {
    if (oids.size === 0) return 0;
    const [found] = await rowsOf(
      db,
      sql`select sum(pg_stat_get_xact_tuples_deleted(oid) + pg_stat_get_xact_tuples_updated(oid))::text as total
        from unnest(${`{${[...oids].join()}}`}::oid[]) as oid where current_setting('track_counts')::boolean`,
    );
    // A server that keeps no counts gives no proof, and NaN passes no comparison.
    return Number(found?.total ?? NaN);
  };
  return async (statement, expected) => {
    const before = await count();
    await statement();
    return (await count()) - before <= expected.filter(({ locator }) => oids.has(String(locator[0]))).length;
  };
}

function refusalIn(error: unknown, table: TableSchema): Violation | null {
  const [code, message] = [detailOf(error, 'code'), detailOf(error, 'message')];
  // A trigger may raise any code, also one that stands for a constraint.
  if (/^exec_stmt_(raise|assert)$/.test(detailOf(error, 'routine'))) return { type: 'trigger', message };
  if (detailOf(error, 'routine') === '' || /^(08|57P)/.test(code)) return null;
  if (['40001', '40P01', '55P03'].includes(code)) return { type: 'busy' };
  if (code === '42501' || code === '25006') return { type: 'denied' };
  if (code === '23503' || code === '23001') return { type: 'reference' };
  // A domain's constraint belongs to the type, and so to no column.
  if (!code.startsWith('23') || detailOf(error, 'dataType') !== '') return { type: 'value', message };
  // An error from within a function is about what a trigger wrote.
  if (detailOf(error, 'where') !== '') return { type: 'trigger', message };
  if (code === '23502') return { type: 'required', columns: [detailOf(error, 'column')] };
  const broken = table.constraints.find(({ name }) => name === detailOf(error, 'constraint'));
  return broken ?? (code === '23505' ? { type: 'unique', columns: [] } : { type: 'trigger', message });
}
