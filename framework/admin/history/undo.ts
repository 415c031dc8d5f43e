import { isDeepStrictEqual } from 'node:util';
import { sql } from 'kysely';
import { ValidationError } from '../../forms/index.js';
import type { Placeholders } from '../../text/language.js';
import { all, any, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import type { NewValue } from '../database/values.js';
import { stampOf } from '../model/defaults.js';
import type { Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access } from '../rows/access.js';
import { locate, rowOf } from '../rows/row.js';
import { lockOf, readRows } from '../writes/chosen.js';
import { labelIn } from '../writes/refusals.js';
import type { UnitOfWork } from '../writes/unit-of-work.js';
import { transact, Writer, type Operation } from '../writes/writer.js';
import { fromRecorded, keptValues, toRecorded } from './format.js';
import { historyID } from './recorder.js';
import type { Entry, HistoryStore } from './store.js';
import { isOffered, visibleEntries } from './visibility.js';

const ENTRIES_AT_ONCE = 200;
/** Of the writes that have to wait for a later one, as a child does for its parent. */
const MOST_POSTPONED = 5000;

const notUndone = (
  { translate }: Pick<Table, 'translate'>,
  reason: string,
  values?: Placeholders,
): ValidationError => new ValidationError(`${translate('Nothing was undone.')} ${translate(reason, values)}`);

function refuse(...reason: Parameters<typeof notUndone>): never {
  throw notUndone(...reason);
}

/** What the row was called at the time. */
export function entryTitle(table: Table, { before, after }: Entry): string {
  try {
    return table.titleOf(keptValues(new Map([...before, ...after])));
  } catch {
    // The app's `title` may count on a column that was not recorded.
    return table.label;
  }
}

/** Takes back the entries that meet a condition, the newest first, as one ordinary write. Gives their number. */
export function undo(access: Access, table: Table, store: HistoryStore, condition: Sql): Promise<number> {
  return transact(access, table, async (unit) => {
    let count = 0;
    let postponed: Entry[] = [];
    let refusal: unknown;
    const tryAll = async (entries: readonly Entry[]): Promise<void> => {
      await undoAlike(unit, store, entries, (entry, error) => {
        refusal ??= error;
        if (postponed.push(entry) > MOST_POSTPONED) throw refusal;
      });
    };
    for (let below: string | null = null; ;) {
      // Read anew for each run, since undoing a delete or a change of key relabels the earlier entries.
      const run = leadingRun(await store.read(unit.db, [condition], below, ENTRIES_AT_ONCE));
      if (run.length === 0) break;
      await tryAll(run);
      count += run.length;
      below = run.at(-1)?.id ?? null;
    }
    for (let left = Infinity; postponed.length > 0;) {
      if (postponed.length >= left) throw refusal;
      const waiting = postponed.toReversed();
      [left, postponed, refusal] = [waiting.length, [], undefined];
      for (const entry of waiting) await tryAll([entry]);
    }
    return count;
  });
}

/** The first entries that do the same to different rows of one table. */
function leadingRun(entries: readonly Entry[]): readonly Entry[] {
  const ids = new Set<string>();
  const end = entries.findIndex(
    ({ table, action, rowID, id }) =>
      table !== entries[0]?.table ||
      action !== entries[0].action ||
      ids.size === ids.add(rowID ?? `~${id}`).size,
  );
  return end < 0 ? entries : entries.slice(0, end);
}

async function undoAlike(
  unit: UnitOfWork,
  store: HistoryStore,
  entries: readonly Entry[],
  postpone: (entry: Entry, error: ValidationError) => void,
): Promise<void> {
  const { access } = unit;
  const [first] = entries;
  const table = access.admin.tables.get(first?.table ?? '');
  if (first === undefined || table === undefined)
    refuse(access.admin, 'One of its tables is no longer there.');
  if (!(await access.canLink(table))) {
    const name = (await access.canRead(table)) ? table.label : table.translate('another table');
    refuse(table, 'You may not change the rows of {table}.', { table: name });
  }
  const writer = new Writer(access, table, { unit, isLink: true, isExact: true, setsSerial: true });
  const visible = await visibleEntries(unit, table, entries);
  // A child is seen through its parent, which may not be back yet.
  for (const entry of entries)
    if (!visible.includes(entry))
      postpone(
        entry,
        notUndone(table, 'It has rows of {table} that you may not see.', { table: table.label }),
      );

  const rows = first.action === 'delete' ? [] : await currentRows(unit, table, visible);
  if (first.action === 'create') {
    await writer.delete(rows, (cascades) => {
      if (cascades.length > 0)
        refuse(table, 'Other rows depend on it by now. {effects}', {
          effects: cascades.map(({ text }) => text).join(' '),
        });
    });
    return;
  }
  const operations = new Map<Operation, Entry>(
    visible.map((entry, at) => [{ row: rows[at] ?? null, changes: oldValues(table, entry) }, entry]),
  );
  await writer.writeMany([...operations.keys()], (operation, { message }) => {
    const entry = operations.get(operation) ?? first;
    operations.delete(operation);
    postpone(
      entry,
      notUndone(table, '“{title}”: {message}', {
        title: entryTitle(table, entry),
        message: table.translate(message),
      }),
    );
  });
  if (first.action !== 'delete') return;
  const restored = [...operations.values()].flatMap(({ rowID }) => rowID ?? []);
  await store.relabel(unit.db, table.name, restored, sql`ended_by = null`, first.batch);
}

/** The row of each entry. Refuses if one is gone, or no longer has the values that the entry left it with. */
async function currentRows(unit: UnitOfWork, table: Table, entries: readonly Entry[]): Promise<Row[]> {
  const { access } = unit;
  const { condition } = await access.scopeOf(table);
  const read = async (where: Sql): Promise<Row[]> =>
    (await readRows(unit, table, all([where, condition]), lockOf(unit, table))).map((cells) =>
      rowOf(access.database, table, cells),
    );
  const places = entries
    .flatMap(({ rowID }) => (rowID === null ? [] : [locate(table, rowID)]))
    .filter((place) => place !== null);
  const byID = new Map(
    (await read(any(places.map((place) => access.equal(...place))))).map((row) => [
      historyID(table, row),
      row,
    ]),
  );
  const rows: Row[] = [];
  for (const entry of entries) {
    const title = entryTitle(table, entry);
    let row = entry.rowID === null ? undefined : byID.get(entry.rowID);
    if (entry.rowID === null) {
      // Only a link table is written to without a key, and its rows are known by what they link.
      const linking = table.references.flatMap(({ columns }) => columns);
      if (table.key.length > 0 || entry.action !== 'create')
        refuse(table, 'The key of “{title}” was not recorded.', { title });
      [row] = await read(
        access.equal(
          linking,
          linking.map(({ name }) => fromRecorded(entry.after.get(name)) ?? null),
        ),
      );
    }
    if (row === undefined || entry.endedBy !== null)
      refuse(table, '“{title}” is no longer there.', { title });
    for (const column of table.columns) {
      const left = entry.after.get(column.name);
      const isAutomatic =
        entry.action === 'create' && (column.generated === 'computed' || stampOf(column) === 'updated');
      if (left === undefined || isAutomatic || table.isSecret(column)) continue;
      if (!isDeepStrictEqual(toRecorded(row[column.name] ?? null), left))
        refuse(table, '{label} of “{title}” has changed since.', { label: nameIn(table, column), title });
    }
    rows.push(row);
  }
  return rows;
}

const nameIn = (table: Table, column: Column): string =>
  isOffered(table, column) ? labelIn(table, column) : table.translate('A value');

/** What to write to take back an update or a delete. */
function oldValues(table: Table, entry: Entry): Record<string, NewValue> {
  const title = entryTitle(table, entry);
  const isUpdate = entry.action === 'update';
  if (!isUpdate && entry.rowID !== null && entry.endedBy === null)
    refuse(table, '“{title}” has been restored already.', { title });
  const values = [...(isUpdate ? entry.after : entry.before).keys()].flatMap((name): [string, NewValue][] => {
    const column = table.schema.columns.find((each) => each.name === name);
    if (column === undefined) refuse(table, '{table} has lost a column since.', { table: table.label });
    if (column.generated === 'computed') return [];
    const value = fromRecorded(entry.before.get(name));
    if (value === undefined)
      refuse(
        table,
        table.isSecret(column)
          ? '“{title}” had a secret, and secrets are never recorded.'
          : '{label} of “{title}” was too large to record, or was no text.',
        { label: nameIn(table, column), title },
      );
    const isEditable = table.fields.some(
      (field) => field.column === column && !field.own.readonly && !field.own.disabled,
    );
    // A foreign key that a delete has cleared is put back along with its parent.
    const isReference = table.references.some(
      ({ columns, onDelete }) => columns.includes(column) && onDelete !== 'refuse' && onDelete !== 'cascade',
    );
    if (isUpdate && !isEditable && !isReference)
      refuse(table, '{label} of “{title}” cannot be edited here.', { label: nameIn(table, column), title });
    return [[name, value]];
  });
  return Object.fromEntries(values);
}
