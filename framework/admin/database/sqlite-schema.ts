import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { rowsOf, type Connection, type Warn } from './database.js';
import {
  dimensionsOf,
  plainColumn,
  type Column,
  type Constraint,
  type Kind,
  type TableSchema,
} from './schema.js';
import { checksIn, choicesIn, columnsIn } from './sqlite-checks.js';
import { faultOfView } from './sqlite-faults.js';
import { readForeignKeys, readSources } from './sqlite-keys.js';

/** A driver gives integers as numbers or as bigints. */
type Integer = number | bigint;

interface Listed {
  name: string;
  type: 'table' | 'view' | 'virtual';
  wr: Integer;
  sql: string;
}

/** The first that matches a declared type. */
const KINDS: readonly (readonly [RegExp, Kind])[] = [
  [/bool/i, 'boolean'],
  [/datetime|timestamp/i, 'datetime'],
  [/^date$/i, 'date'],
  [/json/i, 'json'],
  [/\b(tiny|small|medium|big)?int(eger|\d)?\b/i, 'integer'],
  [/char|clob|text|string/i, 'text'],
  [/blob|binary/i, 'binary'],
  [/real|floa|doub/i, 'real'],
  [/numeric|decimal|money/i, 'decimal'],
];

/** Definitions are read as hexadecimal: libsql ends its process on a byte that is not UTF-8, even in a comment. */
type Unhex = (hex: string) => string;

export async function readSqliteSchema(db: Connection, warn: Warn): Promise<TableSchema[]> {
  const [settings] = await rowsOf<{ encoding: string }>(db, sql`select encoding from pragma_encoding`);
  const decoder = new TextDecoder(settings?.encoding);
  const unhex: Unhex = (hex) => decoder.decode(Buffer.from(hex, 'hex'));
  const listed = await rowsOf<Listed>(
    db,
    sql`select list.name, list.type, list.wr, hex(master.sql) as sql from pragma_table_list as list join sqlite_master as master
      on master.name = list.name and master.type in ('table', 'view')
      where list.schema = 'main' and list.type != 'shadow' and list.name not glob 'sqlite_*'`,
  );
  const tables: TableSchema[] = [];
  for (const each of listed) {
    const fault = each.type === 'table' ? null : await faultOfView(db, each.name);
    if (fault === null) tables.push(await readTable(db, { ...each, sql: unhex(each.sql) }, unhex));
    else
      warn(
        `the ${each.type === 'view' ? 'view' : 'virtual table'} "${each.name}" cannot be read, and is left out: ${fault}.`,
      );
  }
  const sources = await readSources(
    db,
    tables.map(({ name }) => name),
  );
  const linked = await Promise.all(
    tables.map(async (table) => ({
      ...table,
      sources: sources.get(table.name) ?? [],
      foreignKeys: await readForeignKeys(db, table, tables),
    })),
  );
  const [off] = await rowsOf(db, sql`select 1 from pragma_foreign_keys where foreign_keys = 0`);
  if (off && linked.some((table) => table.foreignKeys.length > 0))
    throw new BatonError(
      'its connection does not enforce foreign keys. Run "pragma foreign_keys = on" first.',
    );
  return linked;
}

async function readTable(db: Connection, listed: Listed, unhex: Unhex): Promise<TableSchema> {
  const { name, type } = listed;
  const found = await rowsOf<
    { name: string; type: string; fallback: string } & Record<'notnull' | 'pk' | 'hidden', Integer>
  >(
    db,
    sql`select name, type, hex(dflt_value) as fallback, "notnull", pk, hidden from pragma_table_xinfo(${name}) where hidden != 1`,
  );
  const names = found.map((column) => column.name);
  const primary = found.filter(({ pk }) => pk > 0).sort((a, b) => Number(a.pk) - Number(b.pk));
  const indexes = await readUniqueIndexes(db, name, names, unhex);
  const checks = type === 'table' ? checksIn(listed.sql, names) : [];
  // A primary key with no index of its own is the rowid.
  const serial = indexes.some(({ origin }) => origin === 'pk') ? undefined : primary[0];

  const columns = found.map((column): Column => {
    const kind = KINDS.find(([pattern]) => pattern.test(column.type))?.[1] ?? 'other';
    const lists = checks
      .filter((check) => check.columns.length === 1 && check.columns[0] === column.name)
      .map((check) => choicesIn(check.condition ?? ''));
    return {
      ...plainColumn(column.name, kind, column.type),
      ...dimensionsOf(column.type, kind),
      nullable: Number(column.notnull) === 0 && Number(column.pk) === 0,
      default: defaultIn(unhex(column.fallback)),
      generated: column.hidden > 1 ? 'computed' : column === serial ? 'serial' : null,
      choices: lists.find((list) => list !== null && !list.some(isGarbled)) ?? null,
    };
  });
  const isRequired = (each: string): boolean =>
    columns.some((column) => column.name === each && !column.nullable);
  const spare = indexes.find((index) => index.isWhole && index.columns.every(isRequired));
  const rowid = ['rowid', '_rowid_', 'oid'].find((each) => !names.some((own) => own.toLowerCase() === each));
  const key = primary.length > 0 ? primary.map((column) => column.name) : (spare?.columns ?? []);
  const address =
    rowid && type === 'table' && !Number(listed.wr) ? plainColumn(rowid, 'integer', 'integer') : null;
  return {
    name,
    path: [name],
    isView: type === 'view',
    isOutside: false,
    columns,
    key,
    address,
    locator: address ? [address] : columns.filter((column) => key.length === 0 || key.includes(column.name)),
    oid: null,
    isLockable: true,
    parents: [],
    sources: [],
    hidesConflicts: /\bon\s+conflict\b/i.test(listed.sql),
    isByPrisma: /^CREATE TABLE "[^"]+" \(\n {4}"[^]*" DATETIME\b/.test(listed.sql),
    foreignKeys: [],
    constraints: [...indexes, ...checks, ...(serial ? [unique(name, [serial.name])] : [])],
  };
}

const isGarbled = (text: string): boolean => text.includes('\uFFFD');

/** A default that could not be read as it is must not pass for a literal, which a form would offer and store. */
const defaultIn = (text: string): string | null =>
  /^(null)?$/i.test(text) ? null : isGarbled(text) ? `cast(${text} as text)` : text;

const unique = (table: string, columns: readonly string[]): Constraint => ({
  type: 'unique',
  name: columns.map((column) => `${table}.${column}`).join(', '),
  columns,
  condition: null,
});

/** `isWhole` says that an index covers all rows, and is on columns rather than expressions. */
async function readUniqueIndexes(
  db: Connection,
  table: string,
  names: readonly string[],
  unhex: Unhex,
): Promise<(Constraint & { origin: string; isWhole: boolean })[]> {
  const indexes = await rowsOf<{
    name: string;
    origin: string;
    partial: Integer;
    sql: string;
    on: string;
  }>(
    db,
    sql`select list.name, origin, partial, hex((select sql from sqlite_master where name = list.name)) as sql,
      (select json_group_array(name) from pragma_index_info(list.name)) as "on"
      from pragma_index_list(${table}) as list where list."unique"`,
  );
  return indexes.map(({ name, origin, partial, sql: hex, on }) => {
    const columns = JSON.parse(on) as (string | null)[];
    if (columns.every((column) => column !== null))
      return { ...unique(table, columns), origin, isWhole: !Number(partial) };
    const statement = unhex(hex);
    const used = columnsIn(statement.slice(statement.indexOf('(')), names);
    return { ...unique(table, used), name: `index '${name}'`, origin, isWhole: false };
  });
}
