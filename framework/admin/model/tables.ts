import { BatonError } from '../../errors/baton-error.js';
import type { Column, TableSchema } from '../database/schema.js';
import type { AdminOptions } from '../options.js';
import { named, placeOf } from './check-options.js';
import { fillerOf } from './defaults.js';
import { checkParentFilters } from './exposure.js';
import { languageOf } from './language.js';
import { referenceLabel, unused } from './names.js';
import { findSecrets } from './secrets.js';
import { Table, type Reference, type Relation } from './table.js';

const collator = new Intl.Collator('en', { numeric: true });

/** Joins the schema to the options, which may name nothing that it lacks. In the order of the menu. */
export function tablesOf(schemas: readonly TableSchema[], options: AdminOptions): Map<string, Table> {
  const { only, newKeys, timestamps, timeZone = 'UTC' } = options;
  const given = new Map(Object.entries(options.tables ?? {}));
  const byName = new Map(schemas.map((schema) => [schema.name, schema]));
  for (const name of [...given.keys(), ...(only ?? [])])
    named('admin(): the database', 'table', name, byName);

  const secrets = findSecrets(byName, (name) => (given.get(name) || {}).secret ?? []);
  const place = ({ name }: Table): number => only?.indexOf(name) ?? 0;
  const sorted = schemas
    .map((schema) => {
      const own = given.get(schema.name);
      const isLeftOut = only ? !only.includes(schema.name) : schema.isOutside && own === undefined;
      const make = (isHidden: boolean): Table =>
        new Table(
          schema,
          { newKeys, timestamps, ...own, ...(isHidden && { hidden: true }) },
          secrets,
          timeZone,
          languageOf(options),
        );
      const table = make(own === false || isLeftOut);
      return table.columns.length > 0 ? table : make(true);
    })
    .sort((a, b) => place(a) - place(b) || collator.compare(a.label, b.label));
  const tables = new Map(sorted.map((table) => [table.name, table]));

  for (const table of sorted)
    for (const key of table.schema.foreignKeys) {
      const target = named(placeOf(table.name), 'target', key.target, tables);
      const columns = key.columns.map((name) => table.column(name));
      const targetColumns = key.targetColumns.map((name) => target.column(name));
      const reference = { ...key, table, columns, target, targetColumns };
      target.dependents.push(reference);
      if (key.isPartial) continue;
      table.references.push(reference);
      target.incoming.push(reference);
    }
  for (const table of sorted) table.relations.push(...relationsOf(table));
  checkParentFilters(tables);
  return tables;
}

/** Whether both ends of a foreign key are read, so that it can be followed. */
export const isOpen = ({ table, columns, target, targetColumns }: Reference): boolean =>
  columns.every((column) => table.columns.includes(column)) &&
  targetColumns.every((column) => target.columns.includes(column));

/** A table of two foreign keys, with nothing else for a person to fill in. */
function isLink(table: Table): boolean {
  const { schema, references } = table;
  const isAutomatic = (column: Column): boolean =>
    column.generated !== null ||
    (schema.key.length === 0 && fillerOf(table, column) === 'stamp') ||
    (column.default !== null && (schema.key.includes(column.name) || /date|instant/.test(column.kind)));
  const foreign = references.flatMap(({ columns }) => columns);
  const rest = schema.columns.filter((column) => !foreign.includes(column));
  return (
    references.length === 2 &&
    references.every(isOpen) &&
    rest.every(isAutomatic) &&
    // With a key of its own it may be a thing in itself, such as an order, unless each pair can occur only once.
    (rest.length === 0 ||
      schema.key.length === 0 ||
      schema.constraints.some(
        ({ type, columns }) => type === 'unique' && foreign.every(({ name }) => columns.includes(name)),
      ) ||
      rest.every(({ name }) => schema.key.includes(name)))
  );
}

function relationsOf(table: Table): Relation[] {
  const found = table.incoming.filter(isOpen).map((reference) => {
    const link = reference.table;
    const onward =
      (isLink(link) &&
        !table.options.children?.includes(link.name) &&
        link.incoming.length === 0 &&
        link.references.find((each) => each !== reference)) ||
      null;
    return { reference, onward, shown: onward?.target ?? link };
  });
  const taken = new Set<string>();
  const relations = found.map(({ reference, onward, shown }) => {
    const names = reference.columns.map(({ name }) => name);
    const isAlone = shown !== table && found.filter((each) => each.shown === shown).length === 1;
    const isPlain = found.filter((each) => each.shown === shown).length === 1;
    const by = [
      ...(onward ? [reference.table.label] : []),
      ...(onward && shown !== table ? [] : names.map(referenceLabel)),
    ];
    const segment = isPlain ? shown.name : [reference.table.name, ...names].join('-');
    const label = isAlone ? shown.label : `${shown.label} (${by.join(': ')})`;
    return { reference, onward, shown, label, segment: unused(segment, taken) };
  });
  const { children } = table.options;
  if (children === undefined) return relations;
  const known = new Map(
    relations.map(({ shown }) => [shown.name, relations.filter((each) => each.shown === shown)]),
  );
  if (new Set(children).size < children.length)
    throw new BatonError(`${placeOf(table.name)}: "children" names a table twice.`);
  return children.flatMap((name) => named(placeOf(table.name), 'child table', name, known));
}
