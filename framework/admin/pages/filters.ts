import { sql } from 'kysely';
import type { GridFilter } from '../../forms/index.js';
import { all, any, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { labelOf, referenceLabel } from '../model/names.js';
import { builder } from '../rows/access.js';
import { valuesIn } from '../rows/ids.js';
import { holds, wordsIn } from '../rows/search.js';
import { valueOfText } from './conversion.js';
import { pickerSource } from './picker-source.js';
import type { RowContext } from './row-form.js';

const MOST_FILTERS = 6;

/** A grid's filter, and the condition for what was chosen in it. */
export interface Filter {
  shown: GridFilter;
  condition(chosen: never): Sql;
}

interface Range {
  min: string | null;
  max: string | null;
}

export function filtersOf(context: RowContext): Filter[] {
  const { access, reader, inherited, locked } = context;
  const { table } = reader;
  const own = table.options.filters?.map((entry): Filter => {
    if (typeof entry === 'string') return columnFilter(context, table.column(entry));
    const { where, ...shown } = entry;
    return { shown, condition: (chosen) => access.scope(table, where(chosen, builder)).condition };
  });
  if (own) return own;
  const free = table.listed.filter((column) => !inherited.has(column) && !locked.has(column));
  const firstDate = free.find(({ kind }) => kind === 'date' || kind === 'datetime' || kind === 'instant');
  const isPicked = (column: Column): boolean =>
    context.references.some(({ columns }) => columns.at(-1) === column);
  return free
    .filter(
      (column) =>
        isPicked(column) || column.choices !== null || column.kind === 'boolean' || column === firstDate,
    )
    .slice(0, MOST_FILTERS)
    .map((column) => columnFilter(context, column));
}

function columnFilter({ access, references }: RowContext, column: Column): Filter {
  const { name, kind, choices } = column;
  const [label, field] = [labelOf(name), sql.id(name)];
  const reference = references.find(({ columns }) => columns.at(-1) === column);
  if (reference)
    return {
      shown: { name, label: referenceLabel(name), source: pickerSource(access, reference) },
      condition(id: string) {
        const values = valuesIn(id, reference.targetColumns);
        return values ? access.equal(reference.columns, values) : any([]);
      },
    };
  if (kind === 'boolean')
    return {
      shown: { name, label, type: 'boolean' },
      condition: (is: boolean) => access.equal([column], [is]),
    };
  if (choices)
    return {
      shown: { name, label, choices },
      condition: (text: string) => access.equal([column], [valueOfText(text, column)]),
    };

  const range = (type: 'number' | 'date', from: (min: string) => Sql, to: (max: string) => Sql): Filter => ({
    shown: { name, label, type },
    condition: ({ min, max }: Range) =>
      all([...(min === null ? [] : [from(min)]), ...(max === null ? [] : [to(max)])]),
  });
  if (kind === 'integer' || kind === 'real' || kind === 'decimal') {
    const number = (text: string): Sql =>
      sql`cast(${text} as ${kind === 'real' ? sql.raw(column.type) : sql`numeric`})`;
    return range(
      'number',
      (min) => sql`${field} >= ${number(min)}`,
      (max) => sql`${field} <= ${number(max)}`,
    );
  }
  if (kind === 'date' || kind === 'datetime' || kind === 'instant') {
    const zone = access.office.options.timeZone ?? 'UTC';
    const time = (text: string): Sql =>
      kind === 'instant' ? sql`(${text}::timestamp at time zone ${zone})` : sql`${text}`;
    // As SQLite's text, the day's end comes after any time of that day, with a T before it or a space.
    return range(
      'date',
      (min) => sql`${field} >= ${time(min)}`,
      (max) => sql`${field} <= ${time(`${max}T23:59:59.999999`)}`,
    );
  }
  return {
    shown: { name, label, type: 'text' },
    condition: (text: string) => all(wordsIn(text).map((word) => holds(access.database, [column], word))),
  };
}
