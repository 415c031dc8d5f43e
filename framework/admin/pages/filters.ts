import { sql } from 'kysely';
import type { GridFilter } from '../../forms/index.js';
import { all, any, type Sql } from '../database/database.js';
import type { Column } from '../database/schema.js';
import { convert, toFlag } from '../model/convert.js';
import { endOfDay, startOfDay } from '../model/moments.js';
import { labelOf, referenceLabel } from '../model/names.js';
import { builder } from '../rows/access.js';
import { valuesIn } from '../rows/ids.js';
import { holds, wordsIn } from '../rows/search.js';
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

/** The usual filters, and under "Add filter" one for each other column that the list or its export shows as it is. */
export function filtersOf(context: RowContext): Filter[] {
  const {
    reader: { table },
    inherited,
    locked,
  } = context;
  const free = table.listed.filter(
    (column) =>
      !inherited.has(column) && !locked.has(column) && !table.masked.includes(column) && column.name !== '',
  );
  const usual = usualFilters(context, free);
  const others = free.filter((column) => !usual.some(({ shown }) => shown.name === column.name));
  const folded =
    table.options.filters?.length === 0 ? [] : others.map((column) => columnFilter(context, column));
  return [...usual, ...folded.map((filter) => ({ ...filter, shown: { ...filter.shown, folded: true } }))];
}

function usualFilters(context: RowContext, free: readonly Column[]): Filter[] {
  const { access, reader } = context;
  const { table } = reader;
  const own = table.options.filters?.map((entry): Filter => {
    if (typeof entry === 'string') return columnFilter(context, table.column(entry));
    const { where, ...shown } = entry;
    return { shown, condition: (chosen) => access.scope(table, where(chosen, builder)).condition };
  });
  if (own) return own;
  const firstDate = free.find(({ format }) => format?.type === 'date' || format?.type === 'moment');
  const isPicked = (column: Column): boolean =>
    context.references.some(({ columns }) => columns.at(-1) === column);
  return free
    .filter(
      (column) =>
        isPicked(column) ||
        column.choices !== null ||
        column.format?.type === 'boolean' ||
        column === firstDate,
    )
    .slice(0, MOST_FILTERS)
    .map((column) => columnFilter(context, column));
}

function columnFilter(context: RowContext, column: Column): Filter {
  const filter = valueFilter(context, column);
  const field = sql.id(column.name);
  const takesText = column.kind === 'text' || column.base === null;
  const isEmpty = takesText ? sql`(${field} is null or ${field} = '')` : sql`${field} is null`;
  const mayBeEmpty = column.nullable || (column.kind === 'text' && column.choices === null);
  return {
    shown: { ...filter.shown, nullable: mayBeEmpty },
    condition(chosen: unknown) {
      const { empty } = Object(chosen) as { empty?: boolean };
      return empty === undefined
        ? filter.condition(chosen as never)
        : empty
          ? isEmpty
          : sql`not (${isEmpty})`;
    },
  };
}

function valueFilter({ access, references }: RowContext, column: Column): Filter {
  const { name, kind, choices, format } = column;
  const { admin, database } = access;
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
  if (format?.type === 'boolean')
    return {
      shown: { name, label, type: 'boolean' },
      condition: (is: boolean) => access.equal([column], [toFlag(is, column)]),
    };
  if (kind === 'binary')
    return {
      shown: { name, label, type: 'boolean' },
      condition: (has: boolean) => (has ? sql`${field} is not null` : sql`${field} is null`),
    };
  if (choices)
    return {
      shown: { name, label, choices },
      condition: (text: string) => access.equal([column], [convert(column, text, null, admin.timeZone)]),
    };

  const range = (type: 'number' | 'date', from: (min: string) => Sql, to: (max: string) => Sql): Filter => ({
    shown: { name, label, type },
    condition: ({ min, max }: Range) =>
      all([...(min === null ? [] : [from(min)]), ...(max === null ? [] : [to(max)])]),
  });
  // As text, a day's end comes after any time of that day, with a T before it or a space.
  if (format?.type === 'date' || (format?.type === 'moment' && !format.isInstant && format.isUniform))
    return range(
      'date',
      (min) => sql`${field} >= ${min}`,
      (max) => sql`${field} <= ${`${max}T23:59:59.999999`}`,
    );
  if (format?.type === 'moment') {
    const zone = format.isInstant ? admin.timeZone : 'UTC';
    const compare = (operator: '>=' | '<', seconds: number): Sql =>
      format.storage === 'native'
        ? sql`${field} ${sql.raw(operator)} to_timestamp(${sql.lit(seconds)})${sql.raw(kind === 'instant' ? '' : " at time zone 'UTC'")}`
        : sql`${database.seconds(column)} ${sql.raw(operator)} ${sql.lit(seconds)}`;
    return range(
      'date',
      (min) => compare('>=', startOfDay(min, zone)),
      (max) => compare('<', endOfDay(max, zone)),
    );
  }
  if (
    kind === 'integer' ||
    kind === 'real' ||
    kind === 'decimal' ||
    format?.type === 'money' ||
    format?.type === 'number'
  )
    return range(
      'number',
      (min) => database.compare(column, '>=', min),
      (max) => database.compare(column, '<=', max),
    );
  return {
    shown: { name, label, type: 'text' },
    condition: (text: string) =>
      all(wordsIn(text, admin.language.locale).map((word) => holds(admin, [column], word))),
  };
}
