// The admin beside a live app: time limits, clients that leave, locks and paused downloads.
import { once } from 'node:events';
import { get } from 'node:http';
import test from 'ava';
import { admin } from 'koa-baton/admin';
import { Kysely, PostgresDialect } from 'kysely';
import Libsql from 'libsql';
import pg from 'pg';
import { serve } from '../support/hosts.js';
import { onPostgres, openOffice } from './support/office.js';
import { until } from './support/until.js';

const numbers = (count) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})`;
const ENDLESS = onPostgres
  ? 'select 1 as total from pg_sleep(600)'
  : `${numbers(1e15)} select count(*) as total from n`;
const schema = `create table item (id integer primary key, name text); insert into item values (1, 'Pen');
  create view report as ${ENDLESS}`;
const LARGE = `create table big (id integer primary key, name text);
  insert into big ${numbers(4000)} select i, '${'x'.repeat(2000)}' from n`;
/** No test waits this long, so a statement that ends was cancelled. */
const NEVER = 3_600_000;

/** Another connection, as the app's would be. */
async function connect(t, location) {
  if (!onPostgres) {
    const db = new Libsql(location.slice('file:'.length));
    t.teardown(() => db.close());
    return async (sql) => db.exec(sql);
  }
  const client = new pg.Client(location);
  await client.connect();
  t.teardown(() => client.end());
  return (sql) => client.query(sql);
}

/** Whether something is reading `report`, and so keeps a migration out. */
async function isInUse(run) {
  try {
    await run(onPostgres ? 'begin; lock table report nowait' : 'begin exclusive');
    return false;
  } catch {
    return true;
  } finally {
    await run('rollback').catch(() => {});
  }
}

function ownKysely(t) {
  return (location) => {
    const db = new Kysely({
      dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: location }) }),
    });
    t.teardown(() => db.destroy());
    return db;
  };
}

for (const [way, database] of [
  ['a location', () => undefined],
  ...(onPostgres ? [["the app's Kysely", ownKysely]] : []),
]) {
  const open = (t, options, more = '') =>
    openOffice(t, options, { schema: `${schema}; ${more}`, database: database(t) });

  test.serial(
    `with ${way}, a slow list says that it took too long, and its statement is stopped`,
    async (t) => {
      const office = await open(t, { timeout: 300 });
      const page = await office.open('/office/report');
      t.is(page.status, 503);
      t.regex(page.words, /This took too long\. Narrow the list/);
      t.true(page.menu.includes('Item'));
      const download = await office.open('/office/report/-/tool/export');
      t.is(download.status, 503);
      t.regex(download.text, /This took too long/);
      const run = await connect(t, office.location);
      await until(async () => !(await isInUse(run)));
    },
  );

  for (const url of ['/office/report', '/office/report/-/tool/export'])
    test.serial(`with ${way}, ${url} holds up no other page, and stops when its client leaves`, async (t) => {
      const office = await open(t, { timeout: NEVER });
      const run = await connect(t, office.location);
      const { port } = await serve(t, office.director.listener());
      const request = get({ host: '127.0.0.1', port, path: url }).on('error', () => {});
      await until(() => isInUse(run));
      t.is((await office.open('/office/item/1')).heading, 'Pen');
      request.destroy();
      await until(async () => !(await isInUse(run)));
    });

  test.serial(`with ${way}, a save waits for a lock, and gives up with what was typed`, async (t) => {
    const office = await open(t, { timeout: 1500 });
    const page = await office.open('/office/item/1');
    const run = await connect(t, office.location);
    await run("begin; update item set name = 'Pen'");
    const refused = await page.submit({ name: 'Ink' });
    t.like(refused, { status: 422, values: { name: 'Ink' } });
    t.regex(refused.words, /This took too long\. Nothing was changed/);

    // Only a process whose event loop is free can end the other transaction.
    setTimeout(() => run('commit'), 100);
    t.is((await page.submit({ name: 'Ink' })).heading, 'Ink');
  });

  test.serial(`with ${way}, a write that takes too long changes nothing`, async (t) => {
    const trigger = onPostgres
      ? `create function dawdle() returns trigger language plpgsql as 'begin perform pg_sleep(600); return new; end';
         create trigger slow after update on item for each row execute function dawdle()`
      : 'create trigger slow after update on item begin select * from report; end';
    const writes = [];
    const office = await open(t, { timeout: 1000, onWrite: (write) => writes.push(write) }, trigger);
    const refused = await (await office.open('/office/item/1')).submit({ name: 'Ink' });
    t.like(refused, { status: 422, values: { name: 'Ink' } });
    t.regex(refused.words, /This took too long\. Nothing was changed/);
    t.deepEqual([await office.column('select name from item'), writes], [['Pen'], []]);
  });

  test.serial(`with ${way}, paused downloads hold no lock and no connection, and then go on`, async (t) => {
    const office = await open(t, { timeout: NEVER }, LARGE);
    const { port } = await serve(t, office.director.listener());
    const responses = [];
    // More than a pool has connections.
    for (let count = 0; count < 11; count++)
      responses.push(
        (await once(get({ host: '127.0.0.1', port, path: '/office/big/-/tool/export' }), 'response'))[0],
      );
    t.is((await office.open('/office/item/1')).heading, 'Pen');
    await office.query('drop table big');
    const lines = Buffer.concat(await responses.at(-1).toArray())
      .toString()
      .trim()
      .split('\r\n');
    t.deepEqual(
      lines.slice(1).map((line) => Number(/\d+/.exec(line)[0])),
      Array.from({ length: 4000 }, (_, at) => at + 1),
    );
  });
}

test.serial('a save goes on when its client leaves', async (t) => {
  let leave;
  const write = async (request) => {
    if (request.method !== 'POST') return true;
    leave.abort();
    await until(() => request.signal.aborted);
    return true;
  };
  const office = await openOffice(t, { write }, { schema });
  const { port } = await serve(t, office.director.listener());
  const page = await office.open('/office/item/1');
  leave = new AbortController();
  await t.throwsAsync(
    fetch(`http://127.0.0.1:${port}/office/item/1/ItemEditForm`, {
      method: 'POST',
      headers: { cookie: [page.headers['set-cookie']].flat()[0].split(';')[0] },
      body: new URLSearchParams({ ...page.values, name: 'Ink', action_save: 1 }),
      signal: leave.signal,
    }),
    { any: true },
  );
  await until(async () => (await office.column('select name from item'))[0] === 'Ink');
});

if (onPostgres)
  test.serial('an export that keeps a migration waiting is broken off', async (t) => {
    const view =
      'create view drip as select i, pg_sleep(0.001)::text as nap from generate_series(1, 1000000) as i, item';
    const office = await openOffice(t, { timeout: 2000 }, { schema: `${schema}; ${view}` });
    const { port } = await serve(t, office.director.listener());
    const download = fetch(`http://127.0.0.1:${port}/office/drip/-/tool/export`).then((response) =>
      response.ok ? response.text().then(() => 'whole') : 'refused',
    );
    const outcome = download.catch(() => 'refused');
    await until(
      async () => (await office.query("select 1 from pg_locks where relation = 'drip'::regclass")).length,
    );
    await office.query('alter table item add column price integer');
    t.is(await outcome, 'refused');
  });

test('a row with many child tables shows a few grids, and links to the others', async (t) => {
  const things = Array.from(
    { length: 40 },
    (_, at) =>
      `create table thing${at + 10} (id integer primary key, name text, item integer references item)`,
  );
  const office = await openOffice(
    t,
    {},
    { schema: [schema, ...things, "insert into thing49 values (1, 'Cap', 1)"].join(';') },
  );
  const page = await office.open('/office/item/1');
  t.is(page.text.match(/<table/g).length, 6);
  const links = page.links.filter(({ text }) => text === 'Show');
  t.is(links.length, 34);
  t.deepEqual((await office.open(links.at(-1).href)).rows()[0][0], 'Cap');
  t.is((await office.open('/office/item/1?thing49.search=cap')).text.match(/<table/g).length, 7);
  t.is((await page.submit({ name: 'Ink' })).heading, 'Ink');
});

test('timeout is a whole number of milliseconds', async (t) => {
  for (const timeout of [0, -1, 1.5, Infinity, 2 ** 31, '5s'])
    await t.throwsAsync(admin('file:none.db', { guard: true, timeout }), { message: /"timeout"/ });
});
