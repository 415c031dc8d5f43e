import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { admin } from 'koa-baton/admin';
import { Kysely, PostgresDialect } from 'kysely';
import { PostgresJSDialect } from 'kysely-postgres-js';
import pg from 'pg';
import postgres from 'postgres';
import { execute, newShop, openOffice } from '../admin/support/office.js';

const server = process.env.BATON_POSTGRES_URL;
const schemaIn = (location) => new URL(location).searchParams.get('options').split('=')[1];
const remove = async (page) => page.submit({}, 'delete');

const ACCOUNTS = `create table account (id int primary key, name text); insert into account values (1, 'Kim');
  create table card (id int primary key, account int references account on delete cascade);
  create table payment (id int primary key, account int references account on delete cascade, card int references card on delete cascade, tenant int);`;

/** An admin whose account has only the rights that `grants` gives to `clerk`. */
async function openAsClerk(t, schema, grants, options = {}) {
  const role = `clerk_${randomBytes(6).toString('hex')}`;
  await execute(server, `create role ${role}`);
  t.teardown(() => execute(server, `drop owned by ${role}; drop role ${role}`));
  const database = (location) => {
    const url = new URL(location);
    url.searchParams.set('options', `${url.searchParams.get('options')} -crole=${role}`);
    return url.href;
  };
  const usage = `do $$ begin execute format('grant usage on schema %I to ${role}', current_schema()); end $$`;
  return openOffice(t, options, {
    schema: `${schema}; ${usage}; ${grants.replaceAll('clerk', role)}`,
    database,
  });
}

for (const [what, rows, late, tables, message] of [
  ['a read-only child', '', '(1, 1, null)', { payment: { readonly: true } }, /may not change/],
  [
    'a read-only grandchild',
    'insert into card values (1, 1)',
    '(1, null, 1)',
    { payment: { readonly: true } },
    /may not change/,
  ],
  ['a child that nobody was asked about', '', '(1, 1, null)', {}, /Nothing was deleted.*1 row of Payment/],
])
  test(`${what} that is committed during a delete stays`, async (t) => {
    const { open, location, column } = await openOffice(t, { tables }, { schema: ACCOUNTS + rows });
    const page = await open(`/office/account/1${rows && '/-/delete'}`);
    const app = new pg.Client(location);
    await app.connect();
    t.teardown(() => app.end());
    await app.query(`begin; insert into payment values ${late}`);
    let isAnswered = false;
    const deleting = remove(page).finally(() => (isAnswered = true));
    const blocked = `select 1 from pg_locks where not granted and ${app.processID} = any(pg_blocking_pids(pid))`;
    while (!isAnswered && (await column(blocked)).length === 0) await sleep(20);
    await app.query('commit');
    t.regex((await deleting).words, message);
    t.deepEqual(await column('select id from payment'), [1]);
  });

for (const [how, grants] of Object.entries({
  'a policy hides': `grant all on account, card, payment to clerk; alter table payment enable row level security;
    create policy own on payment using (tenant = 1)`,
  'the account may not read': 'grant all on account, card to clerk',
}))
  test(`a delete does not reach rows that ${how}`, async (t) => {
    const schema = `${ACCOUNTS} insert into account values (2, 'Sam'); insert into payment values (1, 1, null, 2)`;
    const { open, column } = await openAsClerk(t, schema, grants);
    t.regex((await remove(await open('/office/account/1'))).words, /rows that the admin cannot check/);
    t.regex((await remove(await open('/office/account/2'))).words, /Deleted/);
    t.deepEqual(await column('select id from payment'), [1]);
  });

test('a policy that skips an update is named, and a delete that it allows is heard of', async (t) => {
  const heard = [];
  const grants = `grant all on account, card, payment to clerk; alter table account enable row level security;
    create policy see on account for select using (true); create policy go on account for delete using (true)`;
  const schema = `${ACCOUNTS} insert into card values (1, 1)`;
  const { open } = await openAsClerk(t, schema, grants, { onWrite: ({ action }) => heard.push(action) });
  const page = await (await open('/office/account/1')).submit({ name: 'Lee' });
  t.like(page, { status: 422, values: { name: 'Lee' } });
  t.regex(page.words, /a policy or a trigger/);
  t.regex((await remove(await open('/office/account/1/-/delete'))).words, /Deleted/);
  t.deepEqual(heard, ['delete']);
});

test('a row of a table that inherits is written only as its own table allows, and never with its twin', async (t) => {
  const schema = `create table tool (id int primary key, name text);
    create table drill (primary key (id)) inherits (tool); create table saw (primary key (id)) inherits (tool);
    create table blade (id int primary key, saw int references saw on delete cascade);
    insert into tool values (1, 'Hammer'); insert into drill values (1, 'Twin'), (2, 'Big'); insert into saw values (3, 'Saw');
    insert into blade values (1, 3)`;
  const { open, column } = await openOffice(t, { tables: { drill: { readonly: true } } }, { schema });
  t.regex((await remove(await open('/office/tool/1'))).words, /another row has the same key/);
  t.regex(
    (await (await open('/office/tool/1')).submit({ name: 'Both' })).words,
    /another row has the same key/,
  );
  t.regex((await remove(await open('/office/tool/2'))).words, /belongs to Drill, where you may not/);
  t.regex((await remove(await open('/office/tool/3'))).words, /1 row of Blade will be deleted/);
  t.deepEqual(await column('select name from tool order by 1'), ['Big', 'Hammer', 'Saw', 'Twin']);
});

test('a bad value of an extension’s type, and a trigger’s own error code, are messages', async (t) => {
  const schema = `create extension ltree; create table page (id int primary key, name text, place ltree); insert into page values (1, 'Home', 'top');
    create function closed() returns trigger language plpgsql as $$ begin raise 'It is locked' using errcode = '23505'; end $$;
    create trigger closed before update of name on page for each row execute function closed()`;
  const page = await (await openOffice(t, {}, { schema })).open('/office/page/1');
  t.regex((await page.submit({ place: 'top/news' })).error('place'), /not a valid value of the type ltree/);
  t.regex((await page.submit({ name: 'Start' })).words, /The database refused this: It is locked/);
});

for (const way of ['withSchema', '?schema='])
  test(`${way} chooses the tables, also within a row filter`, async (t) => {
    const tables = (name) => `create table item (id int primary key, name text); create table shown (id int);
      insert into item values (1, '${name} 1'), (2, '${name} 2'); insert into shown values (${name === 'North' ? 2 : 1})`;
    const north = await newShop(t, tables('North'));
    const database = (location) => {
      if (way === '?schema=') return `${location}&schema=${schemaIn(north)}`;
      const db = new Kysely({
        dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: location }) }),
      });
      t.teardown(() => db.destroy());
      return db.withSchema(schemaIn(north));
    };
    const where = (_, eb) => eb('id', 'in', eb.selectFrom('shown').select('id'));
    const { open, column } = await openOffice(
      t,
      { tables: { item: { where } } },
      { schema: tables('South'), database },
    );
    t.deepEqual((await open('/office/item')).rows(), [['North 2', '2']]);
    t.regex((await remove(await open('/office/item/2'))).words, /Deleted/);
    t.deepEqual(await execute(north, 'select id from item'), [{ id: 1 }]);
    t.deepEqual(await column('select id from item'), [1, 2]);
  });

test('a schema that is not there, and postgres.js, are refused by name', async (t) => {
  const url = new URL(server);
  url.searchParams.set('schema', 'no where');
  await t.throwsAsync(admin(url, { guard: true }), { message: /no schema "no where"/ });
  const db = new Kysely({ dialect: new PostgresJSDialect({ postgres: postgres(server) }) });
  t.teardown(() => db.destroy());
  await t.throwsAsync(admin(db, { guard: true }), { message: /postgres\.js/ });
});
