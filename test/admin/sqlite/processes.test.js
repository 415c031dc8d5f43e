// The child processes in which the admin runs SQLite.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { admin } from 'koa-baton/admin';
import Libsql from 'libsql';
import { execute, newShop, openOffice } from '../support/office.js';
import { until } from '../support/until.js';

const APP = join(import.meta.dirname, '../support/sqlite-app.js');
const schema = `pragma journal_mode = wal; create table item (id integer primary key, name text); insert into item values (1, 'Pen');
  create view report as with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) as total from n`;

/** Those that have ended, and only wait for their parent to hear of it, are left out. */
const sqliteProcesses = () =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .split('\n')
    .map((line) => /^\s*(\d+)\s+(\d+)\s+([^Z\s])\S*\s+baton-sqlite/.exec(line))
    .flatMap((found) => (found ? { pid: Number(found[1]), parent: Number(found[2]), state: found[3] } : []));

const childrenOf = (pid) => sqliteProcesses().filter(({ parent }) => parent === pid);

test.serial('the child does not keep its parent alive', async (t) => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    APP,
    await newShop(t, schema),
    '/office/item/1',
  ]);
  t.is(stdout, '200\n');
});

test.serial('the child ends with a parent that is killed, even in an endless statement', async (t) => {
  const app = spawn(process.execPath, [APP, await newShop(t, schema), '/office/item', '/office/report']);
  t.teardown(() => app.kill());
  await new Promise((resolve) => app.stdout.once('data', resolve));
  const { pid } = await until(() => childrenOf(app.pid).find(({ state }) => state === 'R'));
  app.kill('SIGKILL');
  await until(() => sqliteProcesses().every((each) => each.pid !== pid));
  t.pass();
});

test.serial('a child that crashes fails its own request, and is replaced', async (t) => {
  const { open, office } = await openOffice(t, { timeout: 3_600_000 }, { schema });
  const slow = open('/office/report');
  t.is((await open('/office/item/1')).heading, 'Pen');
  await until(() => childrenOf(process.pid).some(({ state }) => state === 'R'));
  for (const { pid } of childrenOf(process.pid)) process.kill(pid, 'SIGKILL');
  t.is((await slow).status, 500);
  await until(async () => (await open('/office/item/1')).status === 200);
  t.is((await (await open('/office/item/1')).submit({ name: 'Ink' })).heading, 'Ink');
  await office.close();
  t.deepEqual(childrenOf(process.pid), []);
});

test.serial('after close(), the file alone holds what was saved', async (t) => {
  const { open, office, location } = await openOffice(t, {}, { schema });
  await (await open('/office/item/1')).submit({ name: 'Ink' });
  await office.close();
  copyFileSync(location.slice('file:'.length), `${location.slice('file:'.length)}.copy`);
  t.deepEqual(await execute(`${location}.copy`, 'select name from item'), [{ name: 'Ink' }]);
});

/** An admin whose app writes in the middle of each save, with a driver that blocks while it waits for the lock. */
async function openBesideWriter(t, statement) {
  const beforeCommit = () => void app.exec(statement);
  const office = await openOffice(
    t,
    { beforeCommit },
    { schema: `${schema}; create table visit (page text)` },
  );
  const app = new Libsql(office.location.slice('file:'.length), { timeout: 60_000 });
  t.teardown(() => app.close());
  return office;
}

test.serial("a save gives way to the app's blocking write, and both are kept", async (t) => {
  const { open, query } = await openBesideWriter(t, "insert into visit values ('home')");
  t.is((await (await open('/office/item/1')).submit({ name: 'Ink' })).heading, 'Ink');
  t.deepEqual(await query('select name, page from item, visit'), [{ name: 'Ink', page: 'home' }]);
});

test.serial('a save that gave way is refused if the app has changed what it read', async (t) => {
  const { open, column } = await openBesideWriter(t, "update item set name = 'Quill'");
  const refused = await (await open('/office/item/1')).submit({ name: 'Ink' });
  t.like(refused, { status: 422, values: { name: 'Ink' } });
  t.regex(refused.words, /Nothing was changed/);
  t.deepEqual(await column('select name from item'), ['Quill']);
});

/** Puts Latin-1 bytes in the place of `??` in the definition of each table. */
const inLatin1 = (statement) => `${statement}; pragma writable_schema = on;
  update sqlite_master set sql = replace(sql, '??', cast(x'f6df' as text))`;

test.serial('a schema with Latin-1 in a comment or a default opens', async (t) => {
  const { open } = await openOffice(
    t,
    {},
    {
      schema: inLatin1(`create table item (id integer primary key, -- Gr??e
      name text default 'Gr??e' check (name != 'Gr??er')); create unique index one on item (name) where name != '??';
      insert into item values (1, 'Pen')`),
    },
  );
  t.is((await (await open('/office/item/1')).submit({ name: 'Ink' })).heading, 'Ink');
});

test.serial('a name that is not UTF-8 is an error that the app can catch', async (t) => {
  const location = await newShop(t, inLatin1('create table item (id integer primary key, "Gr??e" text)'));
  await t.throwsAsync(admin(location, { guard: true }), {
    name: 'BatonError',
    message: /cannot open .*UTF-8/s,
  });
});
