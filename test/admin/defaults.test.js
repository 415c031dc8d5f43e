import test from 'ava';
import { dump, onPostgres, openOffice } from './support/office.js';

const SERIAL = onPostgres ? 'serial primary key' : 'integer primary key';
const UUID = '123e4567-e89b-42d3-a456-426614174000';
const OLD = `'2001-01-01 00:00:00'`;

const add = async ({ open }, fields, table = 't') => (await open(`/office/${table}/add`)).submit(fields);

test.serial(
  '"defaults" gives values and functions, also for a required column that has no field',
  async (t) => {
    const schema = `create table t (id ${SERIAL}, name text, plan text not null, author text not null, api_token text not null)`;
    t.is((await (await openOffice(t, {}, { schema })).open('/office/t')).link('Add'), undefined);

    let made = 0;
    const defaults = {
      plan: 'free',
      author: (request) => request.getHeader('x-user'),
      api_token: async () => `token-${++made}`,
    };
    const office = await openOffice(t, { tables: { t: { defaults } } }, { schema });
    const kim = office.as({ 'x-user': 'Kim' });
    t.like((await kim.open('/office/t/add')).values, { plan: 'free', author: '', api_token: undefined });
    await add(kim, { name: 'A' });
    const page = await add(kim, { name: 'B', plan: 'paid', author: 'Sam' });
    t.notRegex(page.text, /token-/);
    await page.submit({ name: 'C' });
    t.deepEqual(await office.query('select plan, author, api_token from t order by id'), [
      { plan: 'free', author: 'Kim', api_token: 'token-1' },
      { plan: 'paid', author: 'Sam', api_token: 'token-2' },
    ]);
  },
);

const newKey = test.macro(async (t, type, held, pattern) => {
  const schema = `create table t (id ${type} primary key, name text); insert into t values ('${held}', 'Old');
    create table empty (id ${type} primary key, name text)`;
  const office = await openOffice(t, {}, { schema });
  for (const table of ['t', 't', 'empty']) await add(office, { name: 'New' }, table);
  const keys = await office.column(`select id from t where name = 'New' union select id from empty`);
  t.is(keys.length, 3);
  for (const key of keys) t.regex(key, pattern);
});

test.serial('a key of the type uuid gets a new one', newKey, 'uuid', UUID, /^[\da-f]{8}-[\da-f-]{27}$/);
test.serial(
  'a key that holds UUIDs in capitals gets a new one',
  newKey,
  'text',
  UUID.toUpperCase(),
  /^[\dA-F]{8}-[\dA-F-]{27}$/,
);
test.serial(
  'a key that holds UUIDs without dashes gets a new one',
  newKey,
  'char(32)',
  UUID.replaceAll('-', ''),
  /^[\da-f]{32}$/,
);
test.serial(
  'a key that holds UUIDs by age gets a later one',
  newKey,
  'text',
  '01890a5d-ac96-774b-bcce-b302099a8057',
  /^0[12].{11}-7.{3}-[89ab]/,
);
test.serial(
  'a key that holds cuids gets a new one',
  newKey,
  'text',
  'cjld2cjxh0000qzrmn831i7rn',
  /^c[\da-z]{24}$/,
);
test.serial(
  'a key that holds cuids of the second kind gets a new one',
  newKey,
  'text',
  'tz4a98xxat96iws9zmbrgj3a',
  /^[a-z][\da-z]{23}$/,
);

test.serial('a key is not made up if it is typed, holds other text, or refers to another row', async (t) => {
  const schema = `create table t (id uuid primary key); create table code (id text primary key); insert into code values ('fr');
    create table profile (id uuid primary key references t)`;
  const office = await openOffice(t, {}, { schema });
  await add(office, { id: UUID });
  t.deepEqual(await office.column('select id from t'), [UUID]);
  for (const table of ['code', 'profile']) t.regex((await add(office, {}, table)).error('id'), /required/);
});

const STAMPED = `create table t (id uuid primary key, name text, note text, created_at timestamp not null, "updatedAt" timestamp not null);
  insert into t values ('${UUID}', 'Old', null, ${OLD}, ${OLD})`;

test.serial(
  'the times of creation and of the last change are kept in UTC, and an untouched save changes nothing',
  async (t) => {
    const office = await openOffice(t, { timeZone: 'Asia/Tokyo' }, { schema: STAMPED });
    const started = new Date().toISOString().slice(0, 19).replace('T', ' ');
    const isNow = (text) => text >= started && Date.parse(`${text}Z`) <= Date.now();
    const times = async (name) =>
      Object.values(
        (
          await office.query(
            `select cast(created_at as text) as a, cast("updatedAt" as text) as b from t where name = '${name}'`,
          )
        )[0],
      );

    const before = await dump(office);
    const [first, second] = [await office.open(`/office/t/${UUID}`), await office.open(`/office/t/${UUID}`)];
    await first.submit();
    t.deepEqual(await dump(office), before);

    await first.submit({ name: 'Edited' });
    t.deepEqual((await times('Edited')).map(isNow), [false, true]);
    t.is((await second.submit({ note: 'By a colleague' })).status, 200);

    const page = await add(office, { name: 'New' });
    const [created, updated] = await times('New');
    t.true(isNow(created));
    t.is(updated, created);
    await page.submit({ updatedAt: '2020-01-01T09:00' });
    t.deepEqual(await times('New'), [created, '2020-01-01 00:00:00']);
  },
);

test.serial('new keys and times can be switched off, for the admin or for a table', async (t) => {
  const off = { newKeys: false, timestamps: false };
  for (const options of [off, { tables: { t: off } }]) {
    const office = await openOffice(t, options, { schema: STAMPED });
    const page = await add(office, { name: 'New' });
    for (const field of ['id', 'created_at', 'updatedAt']) t.regex(page.error(field), /required/);
    await (await office.open(`/office/t/${UUID}`)).submit({ name: 'Edited' });
    t.deepEqual(await office.column(`select name from t where "updatedAt" = ${OLD}`), ['Edited']);
  }
});

test.serial('required text may be empty where other rows hold it so', async (t) => {
  const schema = `create table t (id ${SERIAL}, name text not null, nickname varchar(40) not null);
    insert into t (name, nickname) values ('Acme', 'wrong'), ('Borealis', '')`;
  const office = await openOffice(t, {}, { schema });
  await (await office.open('/office/t/1')).submit({ nickname: '' });
  await add(office, { name: 'Cirrus' });
  t.deepEqual(await office.column('select nickname from t'), ['', '', '']);
  t.regex((await add(office, { nickname: 'D' })).error('name'), /required/);
});

if (onPostgres)
  test.serial('a column that a trigger fills is not demanded', async (t) => {
    const schema = `create table t (id ${SERIAL}, name text not null, slug text not null, "Size" int not null, words tsvector not null);
      create function fill() returns trigger language plpgsql as $$ begin
        if new.name = 'x' then raise 'No'; end if;
        if new.slug is null then NEW.slug := lower(new.name); end if;
        select length(new.name) into new."Size"; return new; end $$;
      create trigger fill before insert on t for each row execute function fill();
      create trigger words before insert or update on t for each row execute function tsvector_update_trigger(words, 'pg_catalog.simple', name)`;
    const office = await openOffice(t, {}, { schema });
    t.regex((await add(office, {})).error('name'), /required/);
    await add(office, { name: 'Lamp' });
    t.deepEqual(await office.query('select slug, "Size", words from t'), [
      { slug: 'lamp', Size: 4, words: "'lamp':1" },
    ]);
  });
else
  test.serial('SQLite’s own default does not put text among an app’s numbers', async (t) => {
    const schema = `create table t (id ${SERIAL}, name text, archived integer default false not null,
        joinedAt DATETIME not null default CURRENT_TIMESTAMP, endsAt DATETIME not null default '2030-01-01 00:00:00 +00:00');
      insert into t values (1, 'Old', 0, 1900000000000, 1900000000000)`;
    const office = await openOffice(t, { tables: { t: { fields: ['name', 'archived'] } } }, { schema });
    await add(office, { name: 'New' });
    t.deepEqual(await office.query('select archived, typeof(joinedAt) as type, endsAt from t where id = 2'), [
      { archived: 0, type: 'integer', endsAt: Date.UTC(2030, 0) },
    ]);
  });

test.serial('a link table with no key gets Attach and Remove, and stays read-only itself', async (t) => {
  const schema = `create table post (id ${SERIAL}, name text); create table tag (id ${SERIAL}, name text);
    create table post_tag (post_id integer not null references post, tag_id integer not null references tag, created_at timestamp);
    insert into post (name) values ('One'), ('Two'); insert into tag (name) values ('Red'), ('Blue');
    insert into post_tag values (1, 1, null), (1, 1, null), (2, 1, null)`;
  const { open, post, column } = await openOffice(t, {}, { schema });
  const page = await (
    await open((await open('/office/post/1')).link('Attach'))
  ).submit({ Record: '2' }, 'run');
  t.deepEqual(
    page.rows('Tag').map(([name]) => name),
    ['Red', 'Blue'],
  );
  await post('/office/post/1/tag/-/tool/remove/run?grid-selected=1', { SecurityID: page.values.SecurityID });
  t.deepEqual(
    await column(
      `select post_id || '-' || tag_id || case when created_at is null then '' else '!' end from post_tag order by 1`,
    ),
    ['1-2!', '2-1'],
  );
  t.is((await open('/office/post_tag')).link('Add'), undefined);

  const locked = await openOffice(t, { tables: { post_tag: { readonly: true } } }, { schema });
  t.is((await locked.open('/office/post/1')).link('Attach'), undefined);
});
