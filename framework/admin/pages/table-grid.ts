import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  copyParams,
  DeleteTool,
  ExportTool,
  GridField,
  type GridOptions,
  type GridTool,
} from '../../forms/index.js';
import { all, any } from '../database/database.js';
import type { Subject } from '../history/history-grid.js';
import { HistoryTool } from '../history/history-pages.js';
import { historyID } from '../history/recorder.js';
import { ImportTool } from '../import/import-tool.js';
import { fieldName } from '../model/names.js';
import type { Relation, Table } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access, Scope } from '../rows/access.js';
import { Reader } from '../rows/reader.js';
import { idOfRow, targetTitle, valuesOf } from '../rows/row.js';
import { forApp, Writer } from '../writes/writer.js';
import { DuplicateNote, findOriginal, RowLinks } from './duplicate.js';
import { EditTool } from './edit-tool.js';
import { filtersOf } from './filters.js';
import { linked, linkTools, type Links } from './link-tools.js';
import { exportColumns, LIST_WIDTH, listColumns } from './list-columns.js';
import { readingSource } from './reading-source.js';
import { RowForm, type RowContext } from './row-form.js';
import { Question, writingSource } from './writing-source.js';

/** The other grids of a row's page are loaded when they are opened. */
const MOST_OPEN_GRIDS = 6;

/** Where a table's grid is shown. */
export interface Placement extends Pick<RowContext, 'access' | 'linkTo'> {
  /** Where a history is shown. Null if none is kept. */
  historyLink: ((table: Table, subject: Subject) => string) | null;
  /** Of this grid and those above it. Their states share one query, so no two may be the same. */
  names: readonly string[];
  /** The rows that refer to the row above. */
  scope?: Scope;
  /** The rows that the row above is linked to. */
  links?: Links;
}

/** The grid of a table: as a section of its own, or on the page of another row. */
export async function tableGrid(table: Table, placement: Placement): Promise<GridOptions<Row>> {
  const { access, historyLink, links, scope = { condition: all([]), fixed: new Map() } } = placement;
  const { options } = table;
  const references = await access.referencesOf(table);
  const reader = await Reader.open(
    access,
    table,
    links ? await linked(access, links) : scope.condition,
    references,
  );
  const locked = (await access.scopeOf(table)).fixed;
  const readable = new Set<Table>();
  for (const { table: child, onUpdate } of table.dependents)
    if (onUpdate === 'cascade' && (await access.canRead(child))) readable.add(child);
  const context: RowContext = { ...placement, reader, references, readable, locked, inherited: scope.fixed };
  const filters = filtersOf(context);
  const parent = placement.scope;
  let question = null as Question | null;
  const writer = new Writer(access, table, { parent, isForm: true });
  const writes = (await access.canWrite(table))
    ? writingSource(context, writer, (cascades) => question?.confirm(cascades))
    : {};
  const ownTools =
    options.tools && (await access.mayWrite(table))
      ? options.tools(forApp(new Writer(access, table, { parent })), access.request)
      : [];
  const hasPages = table.key.length > 0 || table.schema.address !== null;
  // A linked row needs room for its Remove button.
  const columns = listColumns(context, links ? LIST_WIDTH - 2 : LIST_WIDTH).map((column) =>
    table.masked.some(({ name }) => name === column.name)
      ? { sortable: options.order?.sort === column.name, ...column }
      : column,
  );
  const exported = exportColumns(context);
  const isAlone = placement.names.length === 1;
  const tools = (ownTools as typeof ownTools | undefined) ?? [];
  // An app's own tool keeps its name, and so takes the place of one of these.
  const isTaken = (name: string): boolean => tools.some((own) => own && own.name === name);
  const unlessTaken = (tool: GridTool<Row> | false | null | undefined): typeof tool =>
    tool && !isTaken(tool.name) && tool;
  return {
    label: table.label,
    // The app gets a turn between the rendering of the rows and that of the page around them.
    template: (control, field) => nextTurn().then(() => field.renderHolder(control)),
    // In a grid of linked rows, Add and Delete would be taken for Attach and Remove.
    source: {
      ...readingSource(reader, { columns, exported, filters, isAlone }),
      ...(links ? { update: writes.update } : writes),
    },
    columns,
    key: hasPages ? idOfRow : null,
    title: (row) => titleOf(context, row),
    order: options.order,
    pageSize: options.pageSize ?? (isAlone ? 25 : 10),
    filters: filters.map(({ shown }) => shown),
    tools: [
      ...(links ? await linkTools(access, links) : []),
      ...tools,
      unlessTaken(!links && writes.update && new EditTool(context, writer)),
      !links && writes.delete && new DeleteTool(),
      unlessTaken(!links && writes.update && new ImportTool(context, parent)),
      unlessTaken(
        isAlone && historyLink && !table.schema.isView && new HistoryTool(historyLink(table, null)),
      ),
      new ExportTool({ filename: `${table.name}.csv`, columns: exported }),
    ],
    async fields(row) {
      await access.admin.formats.review(table.schema);
      if (row === null) {
        const original = await findOriginal(reader);
        const form = new RowForm(context, null, original);
        return [original && new DuplicateNote(titleOf(context, original), form.omitted), ...form.fields()];
      }
      const id = table.schema.isView ? null : historyID(table, row);
      const history = historyLink && id !== null ? historyLink(table, { row: id }) : null;
      return [
        new RowLinks({ history, hasDuplicate: !isTaken('duplicate') }),
        ...new RowForm(context, row).fields(),
        (question = new Question()),
        ...(await childGrids(table, row, placement)),
      ];
    },
    async form(row) {
      if (row) return { data: new RowForm(context, row).data };
      const original = await findOriginal(reader);
      if (original === null) return { data: null };
      return { data: new RowForm(context, null, original).data, params: copyParams(idOfRow(original) ?? '') };
    },
  };
}

/** A row whose key is made of foreign keys, as in a link table, is called after the rows that it joins. */
function titleOf({ reader: { table }, references }: RowContext, row: Row): string {
  const joined = table.key.map((column) => references.find(({ columns }) => columns.includes(column)));
  const titles = [...new Set(joined)].map((reference) => reference && targetTitle(row, reference));
  const isNamed = table.titleColumns.length > 0 || table.options.title !== undefined;
  return isNamed || titles.length === 0 || titles.includes(undefined)
    ? table.titleOf(row)
    : titles.join(' – ');
}

async function childGrids(
  table: Table,
  row: Row,
  { access, linkTo, historyLink, names }: Placement,
): Promise<GridField<Row>[]> {
  const taken = new Set([...names, ...table.fields.map(({ name }) => name)]);
  const grids: GridField<Row>[] = [];
  for (const relation of table.relations) {
    const { reference, onward, label, segment } = relation;
    const shown = onward?.target ?? reference.table;
    const name = fieldName(segment, taken);
    if (!(await access.canRead(reference.table)) || !(await access.canRead(shown))) continue;
    const scope = scopeBelow(access, relation, row);
    const placement = {
      access,
      linkTo,
      historyLink,
      names: [...names, name],
      ...(onward ? { links: { scope, onward } } : { scope }),
    };
    const collapsed = grids.length >= MOST_OPEN_GRIDS;
    grids.push(
      new GridField<Row>(name, { ...(await tableGrid(shown, placement)), label, segment, collapsed }),
    );
  }
  return grids;
}

/** Nothing refers to a null. */
function scopeBelow(access: Access, { reference }: Relation, row: Row): Scope {
  const values = valuesOf(row, reference.targetColumns);
  if (values.includes(null)) return { condition: any([]), fixed: new Map() };
  const fixed = new Map(reference.columns.map((column, at) => [column, values[at] ?? null]));
  return { condition: access.equal(reference.columns, values), fixed };
}
