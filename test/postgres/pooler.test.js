import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { StoreUnavailableError } from 'koa-baton/rewrites';
import pg from 'pg';
import { startPooler } from '../../scripts/postgres-cluster.js';
import { project } from '../cli/project.js';
import { execute, exported, newLocation, openAt, post, table } from '../rewrites/support/database.js';

const schemaOf = (location) => new URL(location).searchParams.get('options').split('=')[1];

const WAYS = {
  directly: (t, location) => location,
  async 'through PgBouncer'(t, location) {
    const { url, stop } = await startPooler(location, schemaOf(location));
    t.teardown(stop);
    return url;
  },
};

async function clientAt(t, location) {
  const client = new pg.Client(location).on('error', () => {});
  await client.connect();
  t.teardown(() => client.end());
  return client;
}

for (const [way, reach] of Object.entries(WAYS)) {
  test.serial(`${way}, lookups that time out are stopped on the server`, async (t) => {
    const location = await newLocation(t);
    const store = await openAt(t, await reach(t, location), { timeout: 1500 });
    const locker = await clientAt(t, location);
    await locker.query('begin; lock table baton_rewrites');
    const waiting = async () => {
      const sql =
        "select count(*)::int as n from pg_locks where relation = 'baton_rewrites'::regclass and not granted";
      return (await locker.query(sql)).rows[0].n;
    };
    for (let round = 0; round < 3; round++) {
      const lookups = await Promise.allSettled(Array.from({ length: 10 }, () => store.find('a')));
      t.true(lookups.every(({ reason }) => reason instanceof StoreUnavailableError));
      t.true((await waiting()) <= 10);
    }
    while ((await waiting()) > 0) await sleep(50);
    await locker.query('commit');
    t.is(await store.find('a'), null);
  });

  test.serial(`${way}, each import stores its own rows while other clients come and go`, async (t) => {
    const location = await reach(t, await newLocation(t));
    const [store, other] = [await openAt(t, location), await clientAt(t, location)];
    async function* upload(name, meanwhile) {
      yield `from,to\n${Array.from({ length: 100 }, (_, n) => `/${name}/${n},/x\n`).join('')}`;
      await meanwhile();
      yield `/${name}/last,/x\n`;
    }
    await store.importCSV(upload('a', () => other.query('begin')));
    await store.importCSV(upload('b', () => other.query('commit')));
    await store.importCSV(
      upload('dry', () => store.importCSV(upload('c', () => {}))),
      { dryRun: true },
    );
    await Promise.all(['d', 'e', 'f'].map((name) => store.importCSV(upload(name, () => store.find('a')))));
    const counts = await Promise.all(['dry', ...'abcdef'].map((name) => store.count({ prefix: `${name}/` })));
    t.deepEqual(counts, [0, 101, 101, 101, 101, 101, 101]);
    t.is((await exported(store)).split('\r\n').length, 608);
  });

  test.serial(`${way}, an import outlasts the timeout for as long as the server works on it`, async (t) => {
    const location = await newLocation(t);
    let checks = 0;
    const onQuery = (sql) => (checks += sql.includes('pg_stat_activity'));
    const store = await openAt(t, await reach(t, location), { timeout: 1500, onQuery });
    await store.setPath(post(7, 'hello'));
    const locker = await clientAt(t, location);
    await locker.query('begin; lock table baton_rewrites');
    const imported = store.importCSV(Buffer.from('/a,/b'));
    while (checks < 3) await sleep(50);
    await locker.query('commit');
    await imported;
    t.deepEqual(await table(store), ['a 301 b', 'hello > posts/show/7']);
  });
}

test.serial("the command prints the database's own error", async (t) => {
  const location = await newLocation(t);
  await openAt(t, location);
  await execute(location, "alter table baton_rewrites add constraint no_a check (path <> 'a')");
  const { code, err } = await project(t, { 'a.csv': '/a,/b' }).baton(
    'rewrites',
    'import',
    'a.csv',
    '--store',
    location,
  );
  t.regex(err, /violates check constraint "no_a"/);
  t.is(code, 3);
});
