import { sql } from 'kysely';
import { detailOf, rowsOf, type Connection } from './database.js';
import type { TableSchema } from './schema.js';
import type { Violation, Writing } from './writing.js';

type ActingKey = Record<'child' | 'target' | 'action', string>;

/** Each foreign key that changes rows, once for each action that makes it do so. */
const ACTING_KEYS = sql`
  select child.name as child, lower(part."table") as target, part."from", action
  from sqlite_master as child, pragma_foreign_key_list(child.name) as part, (select 'delete' as action union select 'update')
  where child.type = 'table' and iif(action = 'delete', on_delete, on_update) not in ('NO ACTION', 'RESTRICT')`;

export async function sqliteWriting(first: Connection): Promise<Writing> {
  const known = new Set((await rowsOf(first, ACTING_KEYS)).map((key) => JSON.stringify(key)));
  return {
    refusalIn,
    holds: ({ name }, bound) => sql`${sql.id(name)} is ${bound} collate binary`,
    keepsKey: ({ name }, bound) => sql`${sql.id(name)} is ${bound}`,
    // A cast gives the value the column's affinity, but would also change one of another type.
    typed({ kind }, bound, value) {
      if (kind === 'text' && typeof value === 'string') return sql`cast(${bound} as text)`;
      return kind !== 'text' && /number|bigint/.test(typeof value) ? sql`cast(${bound} as numeric)` : bound;
    },
    home: null,
    serialKey: sql`integer primary key`,
    /** SQLite hides no row. But a migration may have added a key since the admin started. */
    async watch(db) {
      const added = (await rowsOf<ActingKey>(db, ACTING_KEYS)).filter(
        (key) => !known.has(JSON.stringify(key)),
      );
      return async (statement, expected) => {
        await statement();
        return !added.some((key) =>
          expected.some(
            ({ table, action }) =>
              action === key.action && table.name.toLowerCase() === key.target.toLowerCase(),
          ),
        );
      };
    },
  };
}

/** SQLite names the constraint nowhere but in its message, and drivers differ in how much the code tells. */
function refusalIn(error: unknown, table: TableSchema): Violation | null {
  const [code, message] = [detailOf(error, 'code'), detailOf(error, 'message')];
  if (!/^(ERR_)?SQLITE_|_3091$/.test(code)) return null;
  const [, kind, name] =
    /^(UNIQUE|CHECK|NOT NULL|FOREIGN KEY) constraint failed(?:: (.*))?$/s.exec(message) ?? [];
  if (kind === 'FOREIGN KEY') return { type: 'reference' };
  if (kind === 'NOT NULL') {
    const column = table.columns.find((each) => name === `${table.name}.${each.name}`);
    if (column) return { type: 'required', columns: [column.name] };
  }
  const broken = table.constraints.find((each) => each.type === kind?.toLowerCase() && each.name === name);
  if (broken) return broken;
  if (kind === 'UNIQUE' && (name?.startsWith(`${table.name}.`) || name?.startsWith('index ')))
    return { type: 'unique', columns: [] };
  if (/^SQLITE_(BUSY|LOCKED)/.test(code) || message === 'database is locked') return { type: 'busy' };
  if (code.startsWith('SQLITE_READONLY')) return { type: 'denied' };
  // A constraint that is not the table's own was broken by a trigger.
  return { type: kind || /^SQLITE_(CONSTRAINT_TRIGGER|ERROR)/.test(code) ? 'trigger' : 'value', message };
}
