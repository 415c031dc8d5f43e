// Stored URLs in the app's own Kysely instance.
import test from 'ava';
import { openRewriteStore } from 'koa-baton/rewrites';
import { CamelCasePlugin, Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import Libsql from 'libsql';
import pg from 'pg';
import { execute, exported, newLocation, onPostgres, openAt, post, table } from './support/database.js';

/** With one connection, a plugin that renames, and on SQLite with bigints. */
function appDatabase(t, location) {
  const dialect = onPostgres
    ? new PostgresDialect({ pool: new pg.Pool({ connectionString: location, max: 1 }) })
    : new SqliteDialect({ database: new Libsql(location.slice('file:'.length)).defaultSafeIntegers(true) });
  const db = new Kysely({ dialect, plugins: [new CamelCasePlugin()] });
  t.teardown(() => db.destroy());
  return db;
}

test("the store works in the app's Kysely, and leaves it open and as it was", async (t) => {
  const location = await newLocation(t);
  const db = appDatabase(t, location);
  const store = await openRewriteStore(db);
  await store.setPath(post('7', 'old'));
  await store.setPath(post('7', 'new'));
  await store.importCSV(Buffer.from('path,target,redirect\na,/b,302\n'));
  await t.throwsAsync(store.setPath(post('8', 'new')), { name: 'PathClashError' });
  t.is((await store.find('old')).redirect, 301);
  const [rows, csv] = [await table(store), await exported(store)];
  t.is(rows.length, 3);
  await store.close();

  const setting = sql.raw(onPostgres ? 'show lock_timeout' : 'select * from pragma_journal_mode');
  t.deepEqual(Object.values((await setting.execute(db)).rows[0]), [onPostgres ? '0' : 'delete']);
  const reopened = await openAt(t, location);
  t.deepEqual([await table(reopened), await exported(reopened)], [rows, csv]);
});

test("a write waits for the app's transaction, and neither is lost", async (t) => {
  const location = await newLocation(t);
  await execute(location, 'create table note (body text)');
  const db = appDatabase(t, location);
  const store = await openAt(t, db);
  let saving;
  await db.transaction().execute(async (transaction) => {
    saving = store.setPath(post('7', 'hello'));
    await sql`insert into note values ('kept')`.execute(transaction);
  });
  await saving;
  t.deepEqual(await execute(location, 'select body, path from note, baton_rewrites'), [
    { body: 'kept', path: 'hello' },
  ]);
});

test("a paused export leaves the app's only connection free", async (t) => {
  const db = appDatabase(t, await newLocation(t));
  const store = await openAt(t, db);
  await store.importCSV(
    Buffer.from(`path,target\n${Array.from({ length: 9000 }, (_, at) => `a${at},b\n`).join('')}`),
  );
  let text = '';
  for await (const piece of store.exportCSV()) {
    await store.remove('a8999');
    text += piece;
  }
  t.is(text.trim().split('\n').length, 9001);
});

test('a transaction, or an instance with a schema, is refused', async (t) => {
  const db = appDatabase(t, await newLocation(t));
  await t.throwsAsync(openRewriteStore(db.withSchema('shop')), { message: /withSchema/ });
  await t.throwsAsync(db.transaction().execute(openRewriteStore), { message: /is a transaction/ });
});
