import { sql } from 'kysely';
import { AttachTool, RemoveTool, ValidationError, type GridTool } from '../../forms/index.js';
import type { Sql } from '../database/database.js';
import type { Reference } from '../model/table.js';
import type { Row } from '../options.js';
import type { Access, Scope } from '../rows/access.js';
import { valuesIn } from '../rows/ids.js';
import { Reader } from '../rows/reader.js';
import { nameOf, namesOf, valuesOf } from '../rows/row.js';
import { Writer } from '../writes/writer.js';
import { pickerSource } from './picker-source.js';

/** The rows of a link table that belong to one row, and the foreign key that leads on from them. */
export interface Links {
  scope: Scope;
  onward: Reference;
}

/** The condition for the rows at the other end. */
export async function linked(access: Access, { scope, onward }: Links): Promise<Sql> {
  const visible = (await access.scopeOf(onward.table)).condition;
  return sql`(${namesOf(onward.targetColumns)}) in
    (select ${namesOf(onward.columns)} from ${nameOf(onward.table)} where ${scope.condition} and ${visible})`;
}

/** Attach and Remove write only to the link table, so its guards decide. */
export async function linkTools(access: Access, { scope, onward }: Links): Promise<GridTool<Row>[]> {
  const { table, columns, target, targetColumns } = onward;
  if (scope.fixed.size === 0 || !(await access.canLink(table))) return [];
  const reader = await Reader.open(access, table, scope.condition);
  const writer = new Writer(access, table, { parent: scope, isForm: true, isLink: true });
  return [
    new AttachTool({
      source: pickerSource(access, onward),
      async attach(id) {
        const values = valuesIn(String(id), targetColumns) ?? [];
        if ((await reader.having(columns, [values])).length > 0)
          throw new ValidationError(
            table.translate('That row of {table} is attached already.', { table: target.label }),
          );
        await writer.create(Object.fromEntries(columns.map(({ name }, at) => [name, values[at] ?? null])));
      },
    }),
    new RemoveTool<Row>({
      remove: async (row) => writer.delete(await reader.having(columns, [valuesOf(row, targetColumns)])),
    }),
  ];
}
