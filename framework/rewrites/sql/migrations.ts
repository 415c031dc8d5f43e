import { type RawBuilder, sql } from 'kysely';
import { BatonError } from '../../errors/baton-error.js';
import { type Connection, type Database, writing } from './database.js';

/** The statements of each schema version, from 1. Add to the end, and never edit one that has shipped. */
const migrations: ((database: Database) => RawBuilder<unknown>[])[] = [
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
];

/** Brings the schema up to date. Of several processes that start at once, one does and the rest wait. */
export async function migrate(database: Database): Promise<void> {
  const found = await versionOf(database, database.reader);
  await database.adopt();
  if (found === migrations.length) return;
  await database.writer.connection().execute((db) =>
    writing(database, db, async () => {
      for (const migration of migrations.slice(await versionOf(database, db))) {
        for (const statement of migration(database)) await statement.execute(db);
      }
      await db.updateTable('baton_rewrites_schema').set({ version: migrations.length }).execute();
    }),
  );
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
