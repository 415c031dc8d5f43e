import { sql } from 'kysely';
import { rowsOf, type Connection, type Sql, type Wanted } from './database.js';
import {
  columnOf,
  COLUMNS,
  columnsSetBy,
  TRIGGERS,
  type DescribedColumn,
  type DescribedTrigger,
} from './postgres-columns.js';
import { columnNames, FOREIGN_KEYS, rootOf, toForeignKey, type DescribedKey } from './postgres-keys.js';
import { plainColumn, type TableSchema } from './schema.js';

/** One table, as the query below gives it. */
interface Described extends Pick<
  TableSchema,
  'name' | 'path' | 'oid' | 'isOutside' | 'isLockable' | 'parents' | 'sources'
> {
  kind: 'r' | 'p' | 'v' | 'm' | 'f';
  hasChildren: boolean;
  columns: DescribedColumn[];
  indexes: { name: string; columns: string[]; isPrimary: boolean; isWhole: boolean }[];
  checks: { name: string; columns: string[]; condition: string }[];
  foreignKeys: DescribedKey[];
  triggers: DescribedTrigger[];
}

const list = (query: Sql): Sql => sql`(select coalesce(json_agg(item), '[]') from (${query}) as item)`;

/** An error names a partition's own index. The columns of an index on an expression are those that it depends on. */
const INDEXES = sql`
  select relname as name, indisprimary and indrelid = t.oid as "isPrimary",
    indrelid = t.oid and indisunique and indisvalid and indpred is null and indexprs is null as "isWhole",
    case when indexprs is null then ${columnNames('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')}
    else ${columnNames('indrelid', 'array(select distinct refobjsubid from pg_depend where objid = indexrelid and refobjid = indrelid)')}
    end as columns
  from pg_index join pg_class on pg_class.oid = indexrelid
  where indrelid in (select t.oid union select relid from pg_partition_tree(t.oid)) and (indisunique or indisexclusion)
  order by indexrelid`;

const CHECKS = sql`
  select conname as name, ${columnNames('conrelid', 'conkey')} as columns, pg_get_expr(conbin, conrelid, true) as condition
  from pg_constraint where conrelid = t.oid and contype = 'c'`;

const LOCATOR = [plainColumn('tableoid', 'other', 'oid'), plainColumn('ctid', 'other', 'tid')];

/** From a table to one that a write to it may reach, and from a view to what it shows. */
const EDGES = sql`
  select 'key' as kind, ${rootOf('confrelid')} as origin, ${rootOf('conrelid')} as reached from pg_constraint where contype = 'f'
  union select 'heir', inhparent, inhrelid from pg_inherits
  union select 'source', ev_class, ${rootOf('refobjid')} from pg_rewrite join pg_depend on objid = pg_rewrite.oid
    where classid = 'pg_rewrite'::regclass and refclassid = 'pg_class'::regclass and ev_type = '1' and refobjid != ev_class`;

const IS_READABLE = sql`relkind in ('r', 'p', 'v', 'm', 'f') and relispopulated and not relispartition
  and nspname !~ '^(pg_|information_schema$)'
  and has_schema_privilege(relnamespace, 'usage') and has_table_privilege(pg_class.oid, 'select')`;

/**
 * The tables of the schema `home`, or else those on the search path, and those that are `wanted`.
 * Any that a write to these may reach come along.
 */
export async function readPostgresSchema(
  db: Connection,
  wanted: Wanted,
  home: string | null,
): Promise<TableSchema[]> {
  const isAtHome = home === null ? sql`pg_table_is_visible(pg_class.oid)` : sql`(nspname = ${home})`;
  const among = (names: readonly string[]): Sql =>
    sql`(select json_array_elements_text(${JSON.stringify(names)}))`;
  const rows = await rowsOf<{ described: string }>(
    db,
    sql`with recursive readable as materialized (
      select pg_class.oid, relkind, relhassubclass, array[nspname, relname] as path, 
        not (${isAtHome} or nspname in ${among(wanted.schemas)}) as outside,
        case when ${isAtHome} then relname::text else nspname || '.' || relname end as name
      from pg_class join pg_namespace on pg_namespace.oid = relnamespace
      where ${IS_READABLE}
    ), edges as materialized (${EDGES}), chosen as (
      select * from readable where not outside or name in ${among(wanted.tables)}
      union select readable.* from chosen join edges on origin = chosen.oid join readable on readable.oid = reached
    )
    select json_build_object('name', name, 'path', path, 'kind', relkind, 'isOutside', outside, 'hasChildren', relhassubclass,
      'oid', oid::text, 'isLockable', has_any_column_privilege(oid, 'update') and not row_security_active(oid),
      'parents', array(select name from pg_inherits join chosen on chosen.oid = inhparent where inhrelid = t.oid),
      'sources', array(select name from edges join chosen on chosen.oid = reached where kind = 'source' and origin = t.oid),
      'columns', ${list(COLUMNS)}, 'indexes', ${list(INDEXES)}, 'checks', ${list(CHECKS)}, 'foreignKeys', ${list(FOREIGN_KEYS)},
      'triggers', ${list(TRIGGERS)}
    )::text as described from chosen as t`,
  );
  return rows.map(({ described }) => tableOf(JSON.parse(described) as Described));
}

function tableOf(table: Described): TableSchema {
  const { name, path, oid, kind, isOutside, isLockable, parents, sources, indexes, checks } = table;
  const setByTriggers = table.triggers.flatMap(columnsSetBy);
  const columns = table.columns.map((column) => columnOf(column, checks, setByTriggers));
  const isRequired = (each: string): boolean =>
    columns.some((column) => column.name === each && !column.nullable);
  const key =
    indexes.find((index) => index.isPrimary) ??
    indexes.find((index) => index.isWhole && index.columns.every(isRequired));
  return {
    name,
    path,
    isView: kind === 'v' || kind === 'm',
    isOutside,
    columns,
    key: key?.columns ?? [],
    address: kind === 'r' && !table.hasChildren ? plainColumn('ctid', 'other', 'tid') : null,
    locator: LOCATOR,
    oid,
    isLockable,
    parents,
    sources,
    hidesConflicts: false,
    isByPrisma: false,
    foreignKeys: table.foreignKeys.map(toForeignKey),
    constraints: [
      ...indexes.map((index) => ({ ...index, type: 'unique' as const, condition: null })),
      ...checks.map((check) => ({ ...check, type: 'check' as const })),
    ],
  };
}

/** The schemas that hold a table which the account may read. */
export async function readSchemaNames(db: Connection): Promise<string[]> {
  const rows = await rowsOf<{ name: string }>(
    db,
    sql`select distinct nspname::text as name from pg_class join pg_namespace on pg_namespace.oid = relnamespace
      where ${IS_READABLE} order by 1`,
  );
  return rows.map(({ name }) => name);
}
