import { sql } from 'kysely';
import { GridTool, type GridOptions, type GridSource } from '../../forms/index.js';
import { html, type Html } from '../../index.js';
import { formatCount, localDay } from '../../text/locale.js';
import type { Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { Binary } from '../database/values.js';

import { shorten, type Table } from '../model/table.js';
import type { Access } from '../rows/access.js';
import { labelIn } from '../writes/refusals.js';
import { fromRecorded, type Recorded } from './format.js';
import type { Entry, HistoryStore } from './store.js';
import { entryTitle, undo } from './undo.js';
import { isOffered, showsValues, visibleEntries } from './visibility.js';

const LONGEST_VALUE = 200;
const SCANNED_AT_ONCE = 100;

/** Whose history is shown: a table's, with one line for each transaction, or that of one row or one transaction. */
export type Subject = { row: string } | { batch: string } | null;

export interface HistoryContext {
  access: Access;
  store: HistoryStore;
  table: Table;
  historyLink(subject: Subject): string;
  rowLink(id: string): string;
}

/** An entry, with the number of entries that its transaction has in this table and in all. */
type Line = Entry & { inTable: number; inAll: number };

const ACTIONS = { create: 'Added', update: 'Changed', delete: 'Deleted' };

export async function historyGrid(
  context: HistoryContext,
  subject: Subject,
  title: string,
): Promise<GridOptions<Line>> {
  const { access, table, store } = context;
  const {
    translate,
    language: { locale },
  } = table;
  const isSummary = (line: Line): boolean => subject === null && line.inTable > 1;
  const time = new Intl.DateTimeFormat('sv', {
    dateStyle: 'short',
    timeStyle: 'medium',
    timeZone: table.timeZone,
  });
  const when = (text: string): string => localDay(time.format(new Date(text)), locale);
  const undoTool = (name: string, label: string, isWhole: boolean): GridTool<Line> =>
    new GridTool<Line>(name, {
      label,
      place: 'row',
      confirm: isWhole
        ? translate('Take back this change, and all that were made with it?')
        : translate('Take back the change to this row alone?'),
      when: (line) => name === 'undo' || line.inAll > 1,
      async run([line]) {
        const condition = isWhole ? sql`batch = ${line?.batch}` : sql`id = cast(${line?.id} as bigint)`;
        const count = await undo(access, table, store, condition);
        return translate(count === 1 ? 'Undid 1 change.' : 'Undid {count} changes.', {
          count: formatCount(count, locale),
        });
      },
    });
  const describeRows = (line: Line): string =>
    // The transaction may have reached rows that this person cannot see, and must not count.
    table.isFiltered
      ? translate('Several rows')
      : translate('{count} rows', { count: formatCount(line.inTable, locale) });
  const describeLine = (line: Line): Html => {
    const name = isSummary(line) ? describeRows(line) : entryTitle(table, line);
    const id = isSummary(line) || line.endedBy !== null ? null : line.rowID;
    const hasMore = line.inAll > 1 && !(subject && 'batch' in subject);
    return html`<div class="baton-entry"><div>${id === null ? name : html`<a href="${context.rowLink(id)}">${name}</a>`}</div>${
      !isSummary(line) && describeChange(table, line)
    }${hasMore && html`<a href="${context.historyLink({ batch: line.batch })}">${translate('Show each row')}</a>`}</div>`;
  };
  return {
    label: title,
    source: entrySource(context, subject),
    searchable: false,
    title: (line) => `${when(line.time)}: ${isSummary(line) ? describeRows(line) : entryTitle(table, line)}`,
    // Two columns, so that a phone shows what has changed.
    columns: [
      {
        name: 'time',
        label: translate('When'),
        sortable: false,
        render: (line) => html`<div class="baton-entry">${when(line.time)}<br>${line.person}</div>`,
      },
      { name: 'action', label: translate('What'), sortable: false, render: describeLine },
    ],
    tools: (await access.canLink(table))
      ? [
          undoTool('undo', translate('Undo'), subject === null),
          subject !== null && undoTool('undo-all', translate('Undo all'), true),
        ]
      : [],
  };
}

function entrySource({ access, table, store }: HistoryContext, subject: Subject): GridSource<Line> {
  const lookup = { access, db: access.database.db };
  const scope: Sql[] = [
    sql`table_name = ${table.name}`,
    subject === null
      ? sql`place = 0`
      : 'row' in subject
        ? sql`row_id = ${subject.row} and ended_by is null`
        : sql`batch = ${subject.batch}`,
  ];
  const withSizes = async (entries: readonly Entry[]): Promise<Line[]> => {
    const sizes = await store.sizes(lookup.db, [...new Set(entries.map(({ batch }) => batch))]);
    return entries.map((entry) => {
      const own = sizes.filter(({ batch }) => batch === entry.batch);
      const inTable = own.find((each) => each.table === table.name)?.size ?? 1;
      return { ...entry, inTable, inAll: own.reduce((sum, { size }) => sum + size, 0) };
    });
  };
  return {
    /** Only a row filter tells which entries count, so with one, all before the page are read. */
    async list({ offset, limit }) {
      const skipped = table.isFiltered ? 0 : offset;
      const end = offset - skipped + limit;
      const size = table.isFiltered ? SCANNED_AT_ONCE : limit + 1;
      const found: Entry[] = [];
      for (let below: string | null = null; found.length <= end;) {
        const entries: Entry[] = await store.read(lookup.db, scope, below, size, skipped);
        found.push(...(await visibleEntries(lookup, table, entries)));
        if (entries.length < size) break;
        below = entries.at(-1)?.id ?? null;
      }
      const items = await withSizes(found.slice(offset - skipped, end));
      return { items, total: skipped + found.length, totalIs: found.length > end ? 'minimum' : 'exact' };
    },
    async find(id) {
      if (!/^\d{1,18}$/.test(id)) return null;
      const entries = await store.read(lookup.db, [...scope, sql`id = cast(${id} as bigint)`], null, 1);
      return (await withSizes(await visibleEntries(lookup, table, entries)))[0];
    },
  };
}

function describeChange(table: Table, { action, before, after }: Entry): Html {
  const snapshot = action === 'delete' ? before : after;
  const items = table.columns.flatMap((column) => {
    const recorded = snapshot.get(column.name);
    if (recorded === undefined || !isOffered(table, column)) return [];
    const label = labelIn(table, column);
    if (!showsValues(table, column)) return action === 'update' ? html`<li>${label}</li>` : [];
    const shown = (value: Recorded | undefined): Html => valueMarkup(table, column, value);
    if (action === 'update')
      return html`<li>${label}: <del>${shown(before.get(column.name))}</del> → <ins>${shown(recorded)}</ins></li>`;
    return recorded === null ? [] : html`<li>${label}: ${shown(recorded)}</li>`;
  });
  const list = items.length > 0 && html`<ul>${items}</ul>`;
  return action === 'update' && list
    ? list
    : html`<details><summary>${table.translate(ACTIONS[action])}</summary>${list}</details>`;
}

function valueMarkup(table: Table, column: Column, recorded: Recorded | undefined): Html {
  const value = fromRecorded(recorded);
  if (value === undefined) return html`<i>${table.translate('not recorded')}</i>`;
  if (value === null || value === '') return html`<i>${table.translate('empty')}</i>`;
  return html`${shorten(value instanceof Binary ? String(value) : table.show(column, value), LONGEST_VALUE)}`;
}
