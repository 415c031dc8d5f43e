import { sql } from 'kysely';
import { detailOf, rowsOf, type Connection, type Sql } from './database.js';
import type { TableSchema } from './schema.js';
import type { SqliteSession } from './sqlite-session.js';

interface Trigger {
  name: string;
  /** Its table, in small letters. */
  owner: string;
  sql: string;
}

/**
 * SQLite compiles a view or a trigger only when a statement needs it, so this runs one that touches no row, and gives
 * the reason if it fails. `explain` would do, but libsql leaves it running.
 */
const faultIn = (db: Connection, statement: Sql): Promise<string | null> =>
  statement.execute(db).then(
    () => null,
    (error: unknown) => {
      if (detailOf(error, 'code') !== 'SQLITE_ERROR') throw error;
      const message = detailOf(error, 'message');
      return /no such column/.test(message)
        ? `${message}. If that is meant as text, put it in single quotes`
        : message;
    },
  );

/** Why a view or a virtual table cannot be read: it may use a table that is gone, or a function that only the app has. */
export const faultOfView = (db: Connection, name: string): Promise<string | null> =>
  faultIn(db, sql`select * from ${sql.id(name)} limit 0`);

/** A warning for each kind of write that a table's triggers make impossible. */
export async function triggerFaults(
  { textIn, ...session }: SqliteSession,
  tables: readonly TableSchema[],
): Promise<string[]> {
  const found = await rowsOf<Trigger>(
    session.db,
    sql`select name, lower(tbl_name) as owner, hex(sql) as sql from sqlite_master where type = 'trigger'`,
  );
  if (found.length === 0) return [];
  const triggers = found.map((each) => ({ ...each, sql: textIn(Buffer.from(each.sql, 'hex')) }));
  // A file that is locked or read-only can still be shown.
  return session.transaction((db) => tryWrites(db, tables, triggers)).catch(() => []);
}

async function tryWrites(
  db: Connection,
  tables: readonly TableSchema[],
  triggers: readonly Trigger[],
): Promise<string[]> {
  const faults: string[] = [];
  for (const { name, columns } of tables.filter(({ isView }) => !isView)) {
    const names = columns
      .filter(({ generated }) => generated !== 'computed')
      .map((column) => sql.id(column.name));
    const [list, nulls] = [sql.join(names), sql.join(names.map(() => sql`null`))];
    const writes = [
      ['insert', 'added', sql`insert into ${sql.id(name)} (${list}) select ${nulls} where 0`],
      ['update', 'changed', sql`update ${sql.id(name)} set (${list}) = (${nulls}) where 0`],
      ['delete', 'deleted', sql`delete from ${sql.id(name)} where 0`],
    ] as const;
    for (const [event, done, statement] of writes) {
      const fired = triggers.filter(
        (each) =>
          each.owner === name.toLowerCase() &&
          /\b(insert|update|delete)\s+o[nf]\b/i.exec(each.sql)?.[1]?.toLowerCase() === event,
      );
      const fault = fired.length > 0 ? await faultIn(db, statement) : null;
      if (fault === null) continue;
      const unknown = /: (?:main\.)?([^.]+)/.exec(fault)?.[1] ?? '';
      const blamed = fired.filter((each) => each.sql.includes(unknown));
      const names = (blamed.length > 0 ? blamed : fired).map((each) => `"${each.name}"`).join(' or ');
      faults.push(`the trigger ${names} cannot run, so rows of "${name}" may fail to be ${done}: ${fault}.`);
    }
  }
  return faults;
}
