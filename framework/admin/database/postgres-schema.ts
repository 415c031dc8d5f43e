import { sql } from 'kysely';
import { rowsOf, type Connection, type Sql } from './database.js';
import {
  dimensionsOf,
  literalIn,
  plainColumn,
  type Column,
  type Kind,
  type Referential,
  type TableSchema,
} from './schema.js';

/** One table, as the query below gives it. */
interface Described {
  name: string;
  path: string[];
  kind: 'r' | 'p' | 'v' | 'm' | 'f';
  isOutside: boolean;
  hasChildren: boolean;
  columns: DescribedColumn[];
  indexes: { name: string; columns: string[]; isPrimary: boolean; isWhole: boolean }[];
  checks: { name: string; columns: string[]; condition: string }[];
  foreignKeys: { name: string; columns: string[]; target: string; targetColumns: string[]; action: string }[];
}

interface DescribedColumn extends Pick<
  Column,
  'name' | 'type' | 'nullable' | 'default' | 'choices' | 'comment'
> {
  /** The type below a domain. */
  base: string;
  isIdentity: boolean;
  isComputed: boolean;
}

const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/\]$/, 'other'],
  [/^(text$|character|citext$|name$)/, 'text'],
  [/^(smallint|integer|bigint)$/, 'integer'],
  [/^(real|double precision)$/, 'real'],
  [/^numeric\b/, 'decimal'],
  [/^boolean$/, 'boolean'],
  [/^date$/, 'date'],
  [/^timestamp.* without time zone$/, 'datetime'],
  [/^timestamp.* with time zone$/, 'instant'],
  [/^jsonb?$/, 'json'],
  [/^bytea$/, 'binary'],
];

const ON_DELETE: Readonly<Record<string, Referential>> = { c: 'cascade', n: 'clear', d: 'reset' };

const list = (query: Sql): Sql => sql`(select coalesce(json_agg(item), '[]') from (${query}) as item)`;

const namesOf = (table: string, numbers: string): Sql =>
  sql.raw(`array(select attname from unnest(${numbers}) with ordinality as part(number, place)
    join pg_attribute on attrelid = ${table} and attnum = number order by place)`);

const COLUMNS = sql`
  select attname as name, format_type(atttypid, atttypmod) as type,
    case typtype when 'd' then format_type(typbasetype, typtypmod) else format_type(atttypid, atttypmod) end as base,
    not (attnotnull or typnotnull) as nullable, coalesce(pg_get_expr(adbin, adrelid), typdefault) as default,
    attidentity != '' as "isIdentity", attgenerated != '' as "isComputed",
    col_description(attrelid, attnum) as comment,
    (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid in (atttypid, typbasetype)) as choices
  from pg_attribute join pg_type on pg_type.oid = atttypid left join pg_attrdef on adrelid = attrelid and adnum = attnum
  where attrelid = t.oid and attnum > 0 and not attisdropped order by attnum`;

/** An error names a partition's own index. The columns of an index on an expression are those that it depends on. */
const INDEXES = sql`
  select relname as name, indisprimary and indrelid = t.oid as "isPrimary",
    indrelid = t.oid and indisunique and indisvalid and indpred is null and indexprs is null as "isWhole",
    case when indexprs is null then ${namesOf('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')}
    else ${namesOf('indrelid', 'array(select distinct refobjsubid from pg_depend where objid = indexrelid and refobjid = indrelid)')}
    end as columns
  from pg_index join pg_class on pg_class.oid = indexrelid
  where indrelid in (select t.oid union select relid from pg_partition_tree(t.oid)) and (indisunique or indisexclusion)
  order by indexrelid`;

const CHECKS = sql`
  select conname as name, ${namesOf('conrelid', 'conkey')} as columns, pg_get_expr(conbin, conrelid, true) as condition
  from pg_constraint where conrelid = t.oid and contype = 'c'`;

const FOREIGN_KEYS = sql`
  select conname as name, ${namesOf('conrelid', 'conkey')} as columns, target.name as target,
    ${namesOf('confrelid', 'confkey')} as "targetColumns", confdeltype as action
  from pg_constraint join chosen as target on target.oid = confrelid
  where conrelid = t.oid and contype = 'f' order by conkey`;

/** The tables on the search path, those in `named`, and any that refer to them, since a delete reaches those. */
export async function readPostgresSchema(db: Connection, named: readonly string[]): Promise<TableSchema[]> {
  const rows = await rowsOf<{ described: string }>(
    db,
    sql`with recursive readable as materialized (
      select pg_class.oid, relkind, relhassubclass, array[nspname, relname] as path, not pg_table_is_visible(pg_class.oid) as outside,
        case when pg_table_is_visible(pg_class.oid) then relname::text else nspname || '.' || relname end as name
      from pg_class join pg_namespace on pg_namespace.oid = relnamespace
      where relkind in ('r', 'p', 'v', 'm', 'f') and relispopulated and not relispartition
        and nspname !~ '^(pg_|information_schema$)'
        and has_schema_privilege(relnamespace, 'usage') and has_table_privilege(pg_class.oid, 'select')
    ), chosen as (
      select * from readable where not outside or name in (select json_array_elements_text(${JSON.stringify(named)}))
      union select readable.* from chosen join pg_constraint on confrelid = chosen.oid join readable on readable.oid = conrelid
    )
    select json_build_object('name', name, 'path', path, 'kind', relkind, 'isOutside', outside, 'hasChildren', relhassubclass,
      'columns', ${list(COLUMNS)}, 'indexes', ${list(INDEXES)}, 'checks', ${list(CHECKS)}, 'foreignKeys', ${list(FOREIGN_KEYS)}
    )::text as described from chosen as t`,
  );
  return rows.map(({ described }) => tableOf(JSON.parse(described) as Described));
}

function tableOf(table: Described): TableSchema {
  const { name, path, kind, isOutside, indexes, checks } = table;
  const columns = table.columns.map((column) => columnOf(column, checks));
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
    hidesConflicts: false,
    foreignKeys: table.foreignKeys.map(({ action, ...own }) => ({
      ...own,
      onDelete: ON_DELETE[action] ?? 'refuse',
    })),
    constraints: [
      ...indexes.map((index) => ({ ...index, type: 'unique' as const, condition: null })),
      ...checks.map((check) => ({ ...check, type: 'check' as const })),
    ],
  };
}

function columnOf(
  { base, isIdentity, isComputed, ...own }: DescribedColumn,
  checks: Described['checks'],
): Column {
  const kind = own.choices ? 'other' : (KINDS.find(([pattern]) => pattern.test(base))?.[1] ?? 'other');
  const isSerial = isIdentity || own.default?.startsWith('nextval(') === true;
  const lists = checks
    .filter(({ columns }) => columns.length === 1 && columns[0] === own.name)
    .map(({ condition }) => choicesIn(condition));
  return {
    ...own,
    ...dimensionsOf(base, kind),
    kind,
    generated: isComputed ? 'computed' : isSerial ? 'serial' : null,
    choices: own.choices ?? lists.find((choices) => choices !== null) ?? null,
  };
}

/** PostgreSQL stores `status in ('new', 'paid')` as `status = ANY (ARRAY['new'::text, 'paid'::text])`. */
function choicesIn(condition: string): string[] | null {
  const [, items] =
    /^(?:\w+|"[^"]+")(?:::text)? = ANY \(ARRAY\[(.*)\](?:::text\[\])?\)$/s.exec(condition) ?? [];
  const choices = items?.match(/(?:'[^']*'|[^,'])+/g)?.map((item) => literalIn(item.replace(/::text$/, '')));
  return choices?.every((choice) => choice !== null) ? choices : null;
}
