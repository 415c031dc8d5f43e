// Each ORM makes a database. The admin, with no options, adds and edits rows in it, and the ORM reads them back.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import { admin } from 'koa-baton/admin';
import { startCluster } from '../../scripts/postgres-cluster.js';
import { browser } from '../admin/support/office.js';
import { offline, secret } from '../forms/support/site.js';
import { execute, temporaryFolder } from '../rewrites/support/database.js';
import { quietDirector } from '../support/hosts.js';

const APPS = fileURLToPath(new URL('apps/', import.meta.url));
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

/** Prisma would otherwise ask its makers for news. */
const QUIET = { CHECKPOINT_DISABLE: '1', PYTHONDONTWRITEBYTECODE: '1' };

async function run(folder, [program, ...words], env) {
  const options = { cwd: join(APPS, folder), env: { ...process.env, ...QUIET, ...env } };
  return (await promisify(execFile)(program, words, options)).stdout;
}

const sqlite = (t) => `file:${join(temporaryFolder(t), 'app.db')}`;

let [cluster, databases] = [null, 0];
async function postgres() {
  const url = await (cluster ??= startCluster());
  const name = `app${databases++}`;
  await execute(url, `create database ${name}`);
  return url.replace(/\w+$/, name);
}

const prisma = (format) => ({
  folder: 'prisma',
  program: [process.execPath, 'app.js'],
  migrate: [process.execPath, '../node_modules/prisma/build/index.js', 'db', 'push'],
  env: { DATE_FORMAT: format },
  tables: ['Item', 'Tag'],
  key: /^c[\da-z]{24}$/,
  // Its libsql adapter cannot read an integer beyond 2^53.
  typed: { big: '9007199254740991', bytes: new File(['abc'], 'a.bin'), seenAt: '2030-06-01T09:00:00.5' },
  read: { big: '9007199254740991', bytes: 'abc', seenAt: '2030-06-01T09:00:00.500Z', note: null },
});

const drizzle = (typed, read) => ({
  folder: 'drizzle',
  program: [process.execPath, 'app.js'],
  typed: { ...typed, seenAt: '2030-06-01T09:00:30' },
  read: { ...read, seenAt: '2030-06-01T09:00:30.000Z', note: null },
});

const django = (span) => ({
  folder: 'django',
  // Debian installs Django for its own Python.
  program: ['/usr/bin/python3', 'app.py'],
  nameOf: (name) => name.replace('At', '_at'),
  typed: {
    big: '9007199254740993',
    bytes: new File(['abc'], 'a.bin'),
    day: '2030-02-28',
    slot: '2:30 pm',
    span,
    batch: '123E4567-E89B-42D3-A456-426614174000',
    address: '10.0.0.1',
    seen_at: '2030-06-01T09:00:00.5',
  },
  read: { big: '9007199254740993', bytes: 'abc', address: '10.0.0.1', note: '', email: '' },
  answers: { found: ['Noon'] },
});

const roundTrip = test.macro(async (t, newDatabase, app) => {
  const { folder, program, migrate, tables = ['item', 'tag'], key = UUID, nameOf = (name) => name } = app;
  const env = { ...app.env, DATABASE_URL: await newDatabase(t) };
  if (migrate) await run(folder, migrate, env);
  await run(folder, [...program, 'seed'], env);
  async function read() {
    const state = JSON.parse(await run(folder, [...program, 'read'], env));
    return { ...state, item: (name) => state.items.find((each) => each.name === name) };
  }
  const [dueAt, createdAt, updatedAt] = ['dueAt', 'createdAt', 'updatedAt'].map(nameOf);
  const [items, tags] = tables.map((name) => `/office/${name}`);

  const office = await admin(env.DATABASE_URL, { guard: true });
  t.teardown(() => office.close());
  const { open } = browser(offline(quietDirector({ rules: { office }, secret, strict: true })));
  const rowPage = async (name) => open((await open(items)).link(name));
  async function save(page, fields, button) {
    const answer = await page.submit(fields, button);
    t.is(answer.status, 200, answer.words);
    return answer;
  }

  const seeded = await read();
  // Some ORMs keep whole seconds.
  const started = Math.floor(Date.now() / 1000) * 1000;
  const isNow = (time) => Date.parse(time) >= started && Date.parse(time) <= Date.now();
  for (const name of ['Morning', 'Evening']) await save(await rowPage(name));
  t.deepEqual((await read()).items, seeded.items);

  const typed = {
    name: 'Noon',
    count: '7',
    ratio: '0.1',
    price: '10,25',
    paid: '1',
    level: 'HIGH',
    data: '{"a": [1]}',
  };
  const noon = await save(await open(`${items}/add`), {
    ...typed,
    [dueAt]: '2030-06-01T12:00',
    ...app.typed,
  });
  const blue = await save(await open(`${tags}/add`), { name: 'Blue' });
  const tagKey = /\/([^/?]+)(\?|$)/.exec(blue.url)[1];
  await save(await open(noon.link('Attach')), { Record: tagKey }, 'run');

  const added = await read();
  const item = added.item('Noon');
  t.like(item, {
    count: 7,
    ratio: 0.1,
    paid: true,
    level: 'HIGH',
    data: { a: [1] },
    tags: ['Blue'],
    ...app.read,
  });
  t.is(String(item.price), '10.25');
  t.is(item[dueAt], '2030-06-01T12:00:00.000Z');
  t.regex(item.id, key);
  t.is(added.tagKeys.filter((each) => UUID.test(each)).length, 2);
  for (const time of [item[createdAt], item[updatedAt], ...(added.tagTimes?.slice(1) ?? [])])
    t.true(isNow(time), time);
  t.like(added, {
    byDue: ['Morning', 'Noon', 'Evening'],
    dueAtNoon: ['Noon'],
    dueAfterNoon: ['Evening'],
    paid: ['Noon'],
    costly: ['Noon'],
    ...app.answers,
  });
  t.is(added.byCreation.at(-1), 'Noon');

  await save(await rowPage('Evening'), { [dueAt]: '2020-01-01T10:00', paid: '1' });
  const edited = await read();
  const [before, after] = [seeded.item('Evening'), edited.item('Evening')];
  t.true(isNow(after[updatedAt]));
  t.deepEqual(after, {
    ...before,
    [dueAt]: '2020-01-01T10:00:00.000Z',
    paid: true,
    [updatedAt]: after[updatedAt],
  });
  t.deepEqual(
    [edited.byDue, edited.dueAfterNoon, edited.paid],
    [['Evening', 'Morning', 'Noon'], [], ['Evening', 'Noon']],
  );
});

test.serial('Prisma on SQLite, with dates in milliseconds', roundTrip, sqlite, prisma('unixepoch-ms'));
test.serial('Prisma on SQLite, with dates as text', roundTrip, sqlite, prisma('iso8601'));
test.serial(
  'Drizzle on SQLite',
  roundTrip,
  sqlite,
  drizzle({ bytes: new File(['abc'], 'a.bin') }, { bytes: 'abc' }),
);
test.serial(
  'Drizzle on PostgreSQL',
  roundTrip,
  postgres,
  drizzle(
    { big: '9007199254740993', day: '2030-02-28', slot: '2:30 pm', span: '90 seconds', words: '{a,"b c"}' },
    { big: '9007199254740993', day: '2030-02-28', slot: '14:30:00', span: '00:01:30', words: ['a', 'b c'] },
  ),
);
test.serial('Django on SQLite', roundTrip, sqlite, django('90000000'));
test.serial('Django on PostgreSQL', roundTrip, postgres, django('90 seconds'));
