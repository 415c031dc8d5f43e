import { BatonError } from '../../errors/baton-error.js';
import { placeOf } from './check-options.js';
import { wordsOf } from './names.js';
import type { Table } from './table.js';

/** How one table may give away the rows of another. */
interface Tie {
  other: Table;
  verb: string;
  /** Whether `where: 'parent'` follows it. */
  isFollowed: boolean;
}

function tiesOf(table: Table, tables: ReadonlyMap<string, Table>): Tie[] {
  const { name, parents, sources, columns, foreignKeys } = table.schema;
  const every = [...tables.values()];
  const among = (verb: string, isFollowed: boolean, test: (other: Table) => boolean): Tie[] =>
    every.filter((other) => other !== table && test(other)).map((other) => ({ other, verb, isFollowed }));
  // Rails often declares no foreign key, so `invoice_id` is taken to mean the table `invoice` or `invoices`.
  const implied = columns
    .filter((column) => !foreignKeys.some((key) => key.columns.includes(column.name)))
    .flatMap((column) => /^(.+) id$/.exec(wordsOf(column.name))?.[1] ?? [])
    .flatMap((word) => [word, `${word}s`, `${word}es`, word.replace(/y$/, 'ies')]);
  return [
    ...among('refers to', true, (other) => table.references.some(({ target }) => target === other)),
    ...among('inherits from', true, (other) => parents.includes(other.name)),
    ...among('refers to', false, (other) => foreignKeys.some(({ target }) => target === other.name)),
    ...among(
      'shows rows of',
      false,
      (other) => sources.includes(other.name) || other.schema.parents.includes(name),
    ),
    ...among(
      'seems to refer to',
      false,
      (other) => implied.length > 0 && implied.includes(wordsOf(other.name)),
    ),
  ];
}

/** A warning for each table that has no row filter, and shows what belongs to the rows that another's filter hides. */
export function findExposures(tables: ReadonlyMap<string, Table>): string[] {
  const exposed = new Set([...tables.values()].filter((table) => table.isFiltered));
  if (exposed.size === 0) return [];
  const open = [...tables.values()].filter(({ options }) => options.where === undefined);
  const ties = new Map(open.map((table) => [table, tiesOf(table, tables)]));
  const warnings: string[] = [];
  for (const parent of exposed)
    for (const table of open) {
      const tie = ties.get(table)?.find(({ other }) => other === parent);
      if (tie === undefined || exposed.has(table)) continue;
      exposed.add(table);
      if (table.options.hidden) continue;
      warnings.push(
        `${placeOf(table.name)} ${tie.verb} "${parent.name}", which ${parent.isFiltered ? 'has' : 'leads to'} a row filter, but has none itself. So everyone sees all of its rows. ` +
          `Give it ${tie.isFollowed ? "where: 'parent'" : 'a function "where"'}, hide it, or say where: 'all' if that is meant.`,
      );
    }
  return warnings;
}

/** `where: 'parent'` must lead, through any number of such tables, to one with a filter or a guard of its own. */
export function checkParentFilters(tables: ReadonlyMap<string, Table>): void {
  for (const table of tables.values()) {
    if (table.options.where !== 'parent') continue;
    const above = new Set([table]);
    for (const each of above)
      if (each.options.where === 'parent')
        for (const { other, isFollowed } of tiesOf(each, tables)) if (isFollowed) above.add(other);
    if (![...above].some((each) => each.options.where !== 'parent' && each.isRestricted))
      throw new BatonError(
        `${placeOf(table.name)} has where: 'parent', but no foreign key of it leads to a table with a function "where" or a guard "read".`,
      );
  }
}
