import { sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { foldedKey } from '../source.js';
import { type Connection, type Database, writing } from './database.js';
import { rowsAfter } from './reads.js';

interface Statement {
  execute(db: Connection): Promise<unknown>;
}

const PAGE = 5000;

/** The steps of each schema version, from 1. Add to the end, and never edit one that has shipped. */
const migrations: ((database: Database) => Statement[])[] = [
  ({ text, clustered }) => [
    sql`create table baton_rewrites_schema (version integer not null)`,
    sql`insert into baton_rewrites_schema values (0)`,
    sql`create table baton_rewrites (
      scope ${text} not null,
      path ${text} not null,
      target ${text} not null,
      suffix ${text} not null,
      redirect integer,
      type ${text},
      id ${text},
      primary key (scope, path)
    ) ${clustered}`,
    sql`create index baton_rewrites_target on baton_rewrites (target, scope)`,
    sql`create index baton_rewrites_entity on baton_rewrites (type, id, scope) where type is not null`,
    sql`create unique index baton_rewrites_current on baton_rewrites (type, id, scope)
      where type is not null and redirect is null`,
  ],
  // Keys may now have a query or be a prefix, in spellings that no key of schema 1 has. So no row changes.
  (database) => [
    sql`alter table baton_rewrites add column folded ${database.text}`,
    { execute: (db) => fillFolded(database, db) },
    sql`create index baton_rewrites_folded on baton_rewrites (scope, folded) where folded is not null`,
  ],
];

/** The databases' own `lower()` knows only ASCII here. */
async function fillFolded(database: Database, db: Connection): Promise<void> {
  let rows = await rowsAfter(db, {}, undefined, PAGE);
  for (; rows.length > 0; rows = await rowsAfter(db, {}, rows.at(-1), PAGE)) {
    const changes = rows
      .map(({ scope, path }) => [scope, path, foldedKey(path)])
      .filter(([, , folded]) => folded !== null);
    await sql`update baton_rewrites as stored set folded = item.value ->> 2 from ${database.items(changes)}
      where stored.scope = item.value ->> 0 and stored.path = item.value ->> 1`.execute(db);
  }
}

/** Refuses a database that cannot be used, and gives the version of its schema. */
export async function checkSchema(database: Database): Promise<number> {
  const found = await versionOf(database, database.reader);
  await database.adopt();
  return found;
}

/** Brings the schema up to date. Of several processes that start at once, one does and the rest wait. */
export async function migrate(database: Database): Promise<void> {
  if ((await checkSchema(database)) === migrations.length) return;
  const { db, giveBack } = await database.lend();
  await writing(database, db, async () => {
    await upgrade(database, db, await versionOf(database, db));
    await db.updateTable('baton_rewrites_schema').set({ version: migrations.length }).execute();
  }).finally(giveBack);
}

/**
 * Brings the schema up to date in a transaction that will be rolled back. A dry run gets a copy of a SQLite file,
 * so only PostgreSQL or the app's own connection can be behind here.
 */
export async function migrateUntilRollback(database: Database, db: Connection): Promise<void> {
  const found = await versionOf(database, db);
  if (found > 0 && found < migrations.length && !database.keepsTemporaryTables) {
    // Altering the real table would block the site's lookups. A temporary one of the same name stands in for it.
    await sql`create temp table baton_copy (like baton_rewrites including all)`.execute(db);
    await sql`insert into baton_copy select * from baton_rewrites`.execute(db);
    await sql`alter table baton_copy rename to baton_rewrites`.execute(db);
  }
  await upgrade(database, db, found);
}

async function upgrade(database: Database, db: Connection, from: number): Promise<void> {
  for (const migration of migrations.slice(from)) {
    for (const statement of migration(database)) await statement.execute(db);
  }
}

async function versionOf(database: Database, db: Connection): Promise<number> {
  if (!(await database.hasTable(db, 'baton_rewrites_schema'))) return 0;
  const { version } = await db
    .selectFrom('baton_rewrites_schema')
    .select('version')
    .executeTakeFirstOrThrow();
  if (version <= migrations.length) return version;
  throw new BatonError(
    `a newer version of Baton wrote them (schema ${version}; this one knows up to ${migrations.length}). ` +
      'Upgrade koa-baton. The database was not changed.',
  );
}
