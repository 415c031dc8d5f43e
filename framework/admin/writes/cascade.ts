import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import { formatCount } from '../../text/locale.js';
import { rowsOf } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { Touched } from '../database/writing.js';
import type { Table } from '../model/table.js';
import { MOST_COUNTED } from '../rows/reader.js';
import { cellAt, cellsOf, decode, nameOf } from '../rows/row.js';
import { isAt, type Chosen, type Lookup, type Place } from './chosen.js';
import { MOST_REACHED, reachFrom, type Fate, type Reached } from './reach.js';
import type { UnitOfWork } from './unit-of-work.js';

const EXAMPLES = 3;

/** What a write does to the rows of another table. */
export interface Cascade {
  table: Table;
  fate: Exclude<Fate, 'use'>;
  places: readonly Place[];
  /** The same in words, which name nothing that the request may not see. */
  text: string;
}

/** Is shown what else a write would change, and throws unless the person has agreed to that. */
export type Confirm = (cascades: readonly Cascade[]) => void;

export interface Consequences {
  cascades: Cascade[];
  /** The chosen rows and all others that the statement is known to change. */
  touched: Touched[];
}

const EFFECTS = {
  delete: '{rows} will be deleted.',
  clear: '{rows} will lose the reference.',
  follow: '{rows} will get the new value.',
};
const NOT_SAVED = { one: '“{title}” cannot be saved.', many: 'These rows cannot be saved.' };
const NOT_DELETED = { one: '“{title}” cannot be deleted.', many: 'These rows cannot be deleted.' };

/**
 * What deleting the rows, or giving new values to their columns `changed`, does to others.
 * Throws a `ValidationError` where that may not happen.
 */
export async function checkConsequences(
  lookup: Lookup,
  table: Table,
  chosen: readonly Chosen[],
  changed: readonly Column[] | null,
): Promise<Consequences> {
  const { access } = lookup;
  const reached = await reachFrom(lookup, chosen, changed);
  const groups = groupByFate(reached, chosen);
  const [only] = chosen.length === 1 ? chosen : [];
  const { translate } = table;
  const { one, many } = changed ? NOT_SAVED : NOT_DELETED;
  const refusal = only ? translate(one, { title: table.titleOf(only.row) }) : translate(many);

  const users: string[] = [];
  for (const { table: child, fate, rows } of groups)
    if (fate === 'use') users.push(await describe(lookup, child, rows, MOST_COUNTED));
  if (users.length > 0) {
    const rows = users.reduce((first, second) => translate('{first} and by {second}', { first, second }));
    throw new ValidationError(
      `${refusal} ${translate(only ? 'It is used by {rows}.' : 'They are used by {rows}.', { rows })}`,
    );
  }

  const cascades: Cascade[] = [];
  for (const { table: child, fate, rows } of groups) {
    if (fate === 'use') continue;
    if (!(await access.mayWrite(child)) || rows.some(({ isVisible }) => !isVisible)) {
      const place = (await access.canRead(child)) ? child.label : translate('another table');
      const reason =
        fate === 'delete'
          ? 'That would delete rows of {table} that you may not change.'
          : 'That would change rows of {table} that you may not change.';
      throw new ValidationError(`${refusal} ${translate(reason, { table: place })}`);
    }
    const effect = translate(EFFECTS[fate], { rows: await describe(lookup, child, rows, MOST_REACHED) });
    const text = effect.replace(/^./u, (first) => first.toUpperCase());
    cascades.push({ table: child, fate, places: rows.map(({ place }) => place), text });
  }

  const touch = ({ schema }: Table, locator: Place, goes: boolean): Touched => ({
    table: schema,
    locator,
    action: goes ? 'delete' : 'update',
  });
  const gone = new Set<string>();
  const touched = [
    ...chosen.map(({ home, place }) => touch(home, place, changed === null)),
    ...reached.flatMap((each) =>
      each.fate === 'use' ? [] : touch(each.table, each.place, each.fate === 'delete'),
    ),
  ].filter(
    ({ table: each, locator, action }) =>
      action === 'update' || gone.size < gone.add(keyOf(each, locator)).size,
  );
  return { cascades, touched };
}

/** Runs a statement whose consequences have been checked, and refuses if it has had any others. */
export async function carryOut(
  unit: UnitOfWork,
  table: Table,
  { cascades, touched }: Consequences,
  statement: () => Promise<void>,
  confirm: Confirm | undefined,
): Promise<void> {
  confirm?.(cascades);
  const recorded = (): Promise<void> => unit.recorder?.recordCascades(cascades, statement) ?? statement();
  if (!(await (await unit.watchOf(table))(recorded, touched)))
    throw new ValidationError(
      table.translate(
        'Nothing was changed. The database would also change rows that the admin cannot check: they are hidden from its account, or their foreign key is newer than its start.',
      ),
    );
}

const keyOf = ({ name }: { name: string }, place: Place): string => JSON.stringify([name, place]);

/** Each row is counted once, under the gravest of its fates. A row that goes too is neither in the way nor changed. */
function groupByFate(
  reached: readonly Reached[],
  chosen: readonly Chosen[],
): { table: Table; fate: Fate; rows: Reached[] }[] {
  const counted = new Set(chosen.map(({ home, place }) => keyOf(home, place)));
  return (['delete', 'use', 'clear', 'follow'] as const).flatMap((fate) => {
    const tables = new Map<Table, Reached[]>();
    for (const each of reached) {
      if (each.fate !== fate || counted.size === counted.add(keyOf(each.table, each.place)).size) continue;
      if (!tables.get(each.table)?.push(each)) tables.set(each.table, [each]);
    }
    return [...tables].map(([table, rows]) => ({ table, fate, rows }));
  });
}

/** Such as "2 rows of Album (Let There Be Rock, Powerage)". Rows outside the row filter are not even counted. */
async function describe(
  lookup: Lookup,
  table: Table,
  reached: readonly Reached[],
  most: number,
): Promise<string> {
  const { translate, label, language } = table;
  if (!(await lookup.access.canRead(table))) return translate('rows of another table');
  const visible = reached.filter(({ isVisible }) => isVisible);
  if (visible.length === 0) return translate('rows of {table} that you cannot see', { table: label });
  const count = formatCount(Math.min(visible.length, most), language.locale);
  const several = visible.length > most ? 'more than {count} rows of {table}' : '{count} rows of {table}';
  const titles = await titlesOf(lookup, table, visible.slice(0, EXAMPLES));
  const examples =
    titles.length > 0 ? ` (${titles.join(', ')}${visible.length > EXAMPLES ? ', …' : ''})` : '';
  return translate(visible.length === 1 ? '1 row of {table}' : several, { count, table: label }) + examples;
}

async function titlesOf({ access, db }: Lookup, table: Table, rows: readonly Reached[]): Promise<string[]> {
  const { database } = access;
  const { namingColumns, titleColumns, options } = table;
  if (titleColumns.length === 0 && !options.title) return [];
  const places = rows.map(({ place }) => place);
  const found = await rowsOf(
    db,
    sql`select ${cellsOf(database, namingColumns)} from ${nameOf(table)} where ${isAt(access, table, places)}`,
  );
  return found
    .map((cells) => table.titleOf(decode(database, namingColumns, (at) => cellAt(cells, at))))
    .sort();
}
