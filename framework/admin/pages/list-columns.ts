import type { GridColumn } from '../../forms/index.js';
import { localSize } from '../../text/language.js';
import type { Column } from '../database/schema.js';
import { Binary, textOf, type Value } from '../database/values.js';
import { labelOf, referenceLabel } from '../model/names.js';
import { exportedValue } from '../model/shown.js';
import { shorten, type Reference } from '../model/table.js';
import type { Row } from '../options.js';
import { keyIdOf, originOf, targetTitle } from '../rows/row.js';
import type { RowContext } from './row-form.js';

/** The width of a list, where a number takes 1 and a text 2. */
export const LIST_WIDTH = 11;
const WIDE = ['text', 'other', 'json', 'moment', 'uuid', 'cuid'];
/** Amounts, dates and flags tell more at a glance than these. */
const RANKS: Partial<Record<string, number>> = {
  text: 3,
  integer: 3,
  other: 3,
  json: 4,
  binary: 4,
  uuid: 4,
  cuid: 4,
};
/** A column that a smaller share of the rows fill comes last. */
const SPARSE = 0.2;
const LONGEST_CELL = 48;

/** SQLite allows a column with no name, and an import of a CSV file may make one. A grid needs a name. */
const NAMELESS: GridColumn<Row> = {
  name: ' ',
  label: labelOf(''),
  sortable: false,
  render: (row) => textOf(row['']),
};

const contentOf = ({ format, kind }: Column): string => format?.type ?? kind;

/** The columns of a table's grid. The foreign key to the row above, which is the same in all rows, is left out. */
export function listColumns(context: RowContext, width: number): GridColumn<Row>[] {
  const { table } = context.reader;
  const own = table.options.columns?.map((entry) => (typeof entry === 'string' ? { name: entry } : entry));
  const entries = own ?? usualColumns(context, width).map(({ name }): GridColumn<Row> => ({ name }));
  const others = entries.filter(
    ({ name }) => ![...context.inherited.keys()].some((column) => column.name === name),
  );
  return (others.length > 0 ? others : entries).map((entry, at) => {
    const column = table.columns.find(({ name }) => name === entry.name);
    if (column === undefined) return { ...entry, sortable: false };
    if (column.name === '') return NAMELESS;
    if (entry.render) return { label: labelOf(column.name), ...entry };
    return { ...gridColumn(context, column, at === 0), ...entry };
  });
}

/** As many as fit on a laptop's screen, the most telling first. A table whose rows have no pages shows all. */
function usualColumns(
  { reader: { table }, references, inherited }: RowContext,
  room: number,
): readonly Column[] {
  if (table.key.length === 0 && table.schema.address === null) return table.listed;
  const isReference = (column: Column): boolean => references.some(({ columns }) => columns.includes(column));
  // Beside a name, a key that was made up for the row matters least.
  const isLast = (column: Column): number =>
    Number(
      table.titleColumns.length > 0 &&
        (column.generated === 'serial' ||
          (table.key.includes(column) && !isReference(column) && /uuid|cuid/.test(contentOf(column)))),
    );
  const rank = (column: Column): number => {
    if (table.titleColumns.includes(column)) return 0;
    if (table.key.includes(column)) return isLast(column) && column.generated === null ? 4 : 0;
    if ((column.filled ?? 1) < SPARSE) return 5;
    if (isReference(column) || table.spareTitles.includes(column)) return 1;
    return column.choices ? 2 : (RANKS[contentOf(column)] ?? 2);
  };
  const widthOf = (column: Column): number =>
    inherited.has(column)
      ? 0
      : isReference(column) || (!column.choices && WIDE.includes(contentOf(column)))
        ? 2
        : 1;
  const isRoomy = table.listed.reduce((sum, column) => sum + widthOf(column), 0) <= room;
  const kept: Column[] = [];
  for (const column of table.listed.toSorted((a, b) => rank(a) - rank(b))) {
    if (rank(column) > 0 && (widthOf(column) > room || (column.filled === 0 && !isRoomy))) continue;
    kept.push(column);
    room -= widthOf(column);
  }
  return table.listed.filter((column) => kept.includes(column)).sort((a, b) => isLast(a) - isLast(b));
}

/** A composite foreign key shows its row's name in its last column. */
const shownIn = ({ references }: RowContext, column: Column): Reference | undefined =>
  references.find(({ columns }) => columns.at(-1) === column);

function gridColumn(context: RowContext, column: Column, isFirst: boolean): GridColumn<Row> {
  const { name, kind } = column;
  const { table } = context.reader;
  const longest = table.key.length > 0 || table.schema.address ? LONGEST_CELL : Infinity;
  const plain = (value: Value): string => shorten(cellText(context, column, value), longest);
  const reference = shownIn(context, column);
  if (reference === undefined) {
    const isNumber = !isFirst && /integer|real|decimal|number|money/.test(contentOf(column));
    const isOwnKey =
      table.key.length === 1 &&
      table.key[0] === column &&
      labelOf(name).toLowerCase() === `${labelOf(table.name).toLowerCase()} id`;
    return {
      name,
      label: isOwnKey ? 'ID' : labelOf(name),
      sortable: kind !== 'binary',
      align: isNumber ? 'end' : 'start',
      format: plain,
    };
  }
  return {
    name,
    label: referenceLabel(name),
    align: 'start',
    format(value: Value, row) {
      const title = targetTitle(row, reference);
      return title === undefined
        ? plain(value)
        : reference.columns.length > 1
          ? `${plain(value)} (${title})`
          : title;
    },
    ...(!isFirst && {
      link(row: Row) {
        const other = originOf(row).targets.get(reference);
        const id = other ? keyIdOf(reference.target, other) : null;
        return id === null ? null : context.linkTo(reference.target, id);
      },
    }),
  };
}

function cellText({ reader: { table } }: RowContext, column: Column, value: Value): string {
  return value instanceof Binary && !table.key.includes(column)
    ? localSize(value.size, table.language)
    : table.show(column, value);
}

/** Whole values, and after each foreign key the name of its row. Bytes are left out, unless they are a key. */
export function exportColumns(context: RowContext): GridColumn<Row>[] {
  const { table } = context.reader;
  const entries = table.options.columns ?? table.listed.map(({ name }) => name);
  return entries.flatMap((each): GridColumn<Row>[] => {
    const entry = typeof each === 'string' ? { name: each } : each;
    const column = table.columns.find(({ name }) => name === entry.name);
    if (column === undefined || entry.render) return [entry];
    if (column.name === '') return [NAMELESS];
    const reference = shownIn(context, column);
    if (column.kind === 'binary' && !reference && !table.key.includes(column)) return [];
    const whole = (row: Row): Value => exportedValue(column, row[column.name] ?? null, table.timeZone);
    const stored = { label: labelOf(column.name), ...(column.format && { export: whole }), ...entry };
    if (reference === undefined || entry.export !== undefined) return [stored];
    const label = referenceLabel(column.name);
    const title = (row: Row): string | undefined => targetTitle(row, reference, {});
    return [
      stored,
      { name: column.name, label: label === stored.label ? `${label} name` : label, export: title },
    ];
  });
}
