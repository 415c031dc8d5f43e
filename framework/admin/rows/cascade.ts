import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import { any, rowsOf, type Cells } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Value } from '../database/values.js';
import type { Reference, Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from './access.js';
import { identityOf, MOST_COUNTED } from './reader.js';
import { cellAt, cellsOf, decode, nameOf, valuesOf } from './row.js';

/** A delete that reaches more rows than this is refused, since it could be neither checked nor shown. */
const MOST_REACHED = 100_000;
const KEYS_AT_ONCE = 500;
const EXAMPLES = 3;

/** A row that a delete reaches, with only the columns that name it or are referred to. */
interface Reached {
  identity: string;
  row: Row;
  /** Whether the row filter lets it through. */
  isVisible: boolean;
}

/** What a delete does to the rows of another table. */
export interface Cascade {
  table: Table;
  action: 'delete' | 'update';
  count: number;
  /** The same in words, which name nothing that the request may not see. */
  text: string;
}

type ByTable = Map<Table, Map<string, Reached>>;

/** Follows the foreign keys from rows that are to be deleted. Throws a `ValidationError` where they must stay. */
export async function cascadesOf(access: Access, table: Table, rows: readonly Row[]): Promise<Cascade[]> {
  if (table.incoming.length === 0) return [];
  const own = await reach(access, table, any(rows.map((row) => identityOf(access, table, row))), rows.length);
  const deleted: ByTable = new Map();
  const updated: ByTable = new Map();
  const using: ByTable = new Map();
  const pending: [Table, Reached[]][] = [[table, add(deleted, table, own)]];
  let total = 0;
  for (const [parent, parents] of pending)
    for (const reference of parent.incoming) {
      const { table: child, onDelete } = reference;
      const found = await referring(
        access,
        reference,
        parents,
        onDelete === 'refuse' ? MOST_COUNTED : MOST_REACHED,
      );
      const added = add(
        onDelete === 'refuse' ? using : onDelete === 'cascade' ? deleted : updated,
        child,
        found,
      );
      if (onDelete === 'cascade' && added.length > 0) pending.push([child, added]);
      if (onDelete !== 'refuse' && (total += added.length) > MOST_REACHED)
        throw new ValidationError(
          `Nothing was deleted: more than ${number(MOST_REACHED)} other rows would be affected.`,
        );
    }

  // A row that goes too is neither in the way nor changed.
  for (const [each, reached] of [...using, ...updated])
    for (const identity of deleted.get(each)?.keys() ?? []) reached.delete(identity);
  for (const { identity } of own) deleted.get(table)?.delete(identity);
  const subject = rows.length === 1 && rows[0] ? `“${table.titleOf(rows[0])}”` : 'These rows';

  const users = await Promise.all(
    filled(using).map(([each, reached]) => describe(access, each, reached, MOST_COUNTED)),
  );
  if (users.length > 0)
    throw new ValidationError(
      `${subject} cannot be deleted. ${rows.length === 1 ? 'It is' : 'They are'} used by ${users.join(' and by ')}.`,
    );

  const cascades: Cascade[] = [];
  for (const [action, tables] of [
    ['delete', deleted],
    ['update', updated],
  ] as const)
    for (const [each, reached] of filled(tables)) {
      if (!(await access.mayWrite(each)) || reached.some(({ isVisible }) => !isVisible)) {
        const place = (await access.canRead(each)) ? each.label : 'another table';
        throw new ValidationError(
          `${subject} cannot be deleted. That would ${action === 'delete' ? 'delete' : 'change'} rows of ${place} that you may not change.`,
        );
      }
      const text = await describe(access, each, reached, MOST_REACHED);
      cascades.push({
        table: each,
        action,
        count: reached.length,
        text: `${text.replace(/^r/, 'R')} will ${action === 'delete' ? 'be deleted' : 'lose the reference'}.`,
      });
    }
  return cascades;
}

const number = (count: number): string => count.toLocaleString('en');

const filled = (tables: ByTable): [Table, Reached[]][] =>
  [...tables].flatMap(([table, reached]) => (reached.size > 0 ? [[table, [...reached.values()]]] : []));

/** Gives those that are new. */
function add(tables: ByTable, table: Table, found: readonly Reached[]): Reached[] {
  const known = tables.get(table) ?? new Map<string, Reached>();
  tables.set(table, known);
  return found.filter((each) => !known.has(each.identity) && known.set(each.identity, each));
}

/** Such as "2 rows of Album (Let There Be Rock, Powerage)". Rows outside the row filter are not even counted. */
async function describe(
  access: Access,
  table: Table,
  reached: readonly Reached[],
  most: number,
): Promise<string> {
  if (!(await access.canRead(table))) return 'rows of another table';
  const visible = reached.filter(({ isVisible }) => isVisible);
  if (visible.length === 0) return `rows of ${table.label} that you cannot see`;
  const count = visible.length > most ? `more than ${number(most)}` : number(visible.length);
  const titles =
    table.titleColumns.length > 0 || table.options.title
      ? visible.slice(0, EXAMPLES).map(({ row }) => table.titleOf(row))
      : [];
  const examples =
    titles.length > 0 ? ` (${titles.join(', ')}${visible.length > EXAMPLES ? ', …' : ''})` : '';
  return `${count} ${visible.length === 1 ? 'row' : 'rows'} of ${table.label}${examples}`;
}

/** Stops once it has more than `most`. */
async function referring(
  access: Access,
  reference: Reference,
  parents: readonly Reached[],
  most: number,
): Promise<Reached[]> {
  const { table, columns, targetColumns } = reference;
  const keys = parents
    .map(({ row }) => valuesOf(row, targetColumns))
    .filter((values: Value[]) => !values.includes(null));
  let found: Reached[] = [];
  for (let at = 0; at < keys.length && found.length <= most; at += KEYS_AT_ONCE) {
    const condition = any(keys.slice(at, at + KEYS_AT_ONCE).map((values) => access.equal(columns, values)));
    found = found.concat(await reach(access, table, condition, most + 1 - found.length));
  }
  return found;
}

async function reach(
  access: Access,
  table: Table,
  condition: ReturnType<typeof any>,
  limit: number,
): Promise<Reached[]> {
  const { database } = access;
  const { address, key, columns: every } = table.schema;
  const unique: readonly Column[] = address
    ? [address]
    : key.length > 0
      ? key.map((name) => table.column(name))
      : every;
  const referred = table.incoming.flatMap(({ targetColumns }) => targetColumns);
  const columns = [...new Set([...unique, ...referred, ...table.namingColumns])];
  const visible = (await access.scopeOf(table)).condition;
  const found = await rowsOf(
    database.db,
    sql`select ${cellsOf(database, columns)}, case when ${visible} then 'yes' end as visible
      from ${nameOf(table)} where ${condition} limit ${sql.lit(limit)}`,
  );
  return found.map((cells: Cells) => ({
    identity: JSON.stringify(unique.map((_, at) => cellAt(cells, at))),
    row: decode(database, columns, (at) => cellAt(cells, at)),
    isVisible: cells.visible === 'yes',
  }));
}
