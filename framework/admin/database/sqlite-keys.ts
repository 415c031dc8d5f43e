import { sql } from 'kysely';
import { all, rowsOf, type Connection } from './database.js';
import type { ForeignKey, Referential } from './keys.js';
import type { TableSchema } from './schema.js';
import { columnsIn } from './sqlite-checks.js';

const ACTIONS: Readonly<Record<string, Referential>> = {
  CASCADE: 'cascade',
  'SET NULL': 'clear',
  'SET DEFAULT': 'reset',
};

/** One column of a foreign key. */
type KeyPart = Record<'table' | 'from' | 'on_delete' | 'on_update', string> & {
  id: number | bigint;
  to: string | null;
};

const findNamed = <T extends { name: string }>(list: readonly T[], wanted = ''): T | undefined =>
  list.find((each) => each.name === wanted) ??
  list.find((each) => each.name.toLowerCase() === wanted.toLowerCase());

/** A foreign key may spell its target in another case, leave out its columns, or name a table that is gone. */
export async function readForeignKeys(
  db: Connection,
  { name }: TableSchema,
  tables: readonly TableSchema[],
): Promise<ForeignKey[]> {
  const parts = await rowsOf<KeyPart>(
    db,
    sql`select * from pragma_foreign_key_list(${name}) order by id desc, seq`,
  );
  return [...new Set(parts.map(({ id }) => id))].flatMap((id): ForeignKey[] => {
    const own = parts.filter((part) => part.id === id);
    const target = findNamed(tables, own[0]?.table);
    if (target === undefined) return [];
    const referred = own.flatMap(({ to }, at) => findNamed(target.columns, to ?? target.key[at]) ?? []);
    if (referred.length !== own.length) return [];
    const columns = own.map(({ from }) => from);
    // The parent stands on the left, which gives the collation. A plus sign takes a column's affinity away.
    const matches: ForeignKey['matches'] = (parent, child, seeking) =>
      all(
        referred.map(({ generated }, at) => {
          if (generated === 'serial') return sql`${parent[at]} = ${child[at]}`;
          return seeking === 'parent'
            ? sql`${parent[at]} = +${child[at]}`
            : sql`+${parent[at]} = ${child[at]}`;
        }),
      );
    return [
      {
        name: null,
        columns,
        target: target.name,
        targetColumns: referred.map((column) => column.name),
        onDelete: ACTIONS[own[0]?.on_delete ?? ''] ?? 'refuse',
        onUpdate: ACTIONS[own[0]?.on_update ?? ''] ?? 'refuse',
        cleared: columns,
        within: null,
        targetWithin: null,
        isPartial: false,
        matches,
      },
    ];
  });
}

/** For each view and virtual table: the tables that its definition names, and those whose triggers fill it. */
export async function readSources(db: Connection, names: readonly string[]): Promise<Map<string, string[]>> {
  const definitions = await rowsOf<{ type: string; owner: string; hex: string }>(
    db,
    sql`select type, tbl_name as owner, hex(sql) as hex from sqlite_master
      where type in ('view', 'trigger') or sql like 'create virtual %'`,
  );
  const sources = new Map<string, string[]>();
  const mentions = definitions.map(({ type, owner, hex }) => {
    const text = Buffer.from(hex, 'hex').toString().replaceAll('\0', '');
    // A full-text index may name its table in a string, as in content='post'.
    return { type, owner, named: columnsIn(type === 'table' ? text.replaceAll("'", '"') : text, names) };
  });
  for (const { type, owner, named } of mentions) {
    if (type === 'trigger') continue;
    const fillers = mentions.filter(
      (each) => type === 'table' && each.type === 'trigger' && each.named.includes(owner),
    );
    const found = [
      ...named,
      ...fillers.flatMap((each) => columnsIn(`"${each.owner.replaceAll('"', '""')}"`, names)),
    ];
    sources.set(
      owner,
      [...new Set(found)].filter((name) => name !== owner),
    );
  }
  return sources;
}
