import { randomBytes } from 'node:crypto';
import test from 'ava';
import Koa from 'koa';
import { admin } from 'koa-baton/admin';
import mount from 'koa-mount';
import { offline, secret } from '../forms/support/site.js';
import { quietDirector, serve } from '../support/hosts.js';
import { browser, execute, onPostgres, openOffice, OWNERS } from './support/office.js';
import { PNG } from './support/schema.js';

const firsts = (page, label) => page.rows(label).map(([first]) => first);
const optionsOf = async (open, url) => (await open(url)).json().items.map(({ title }) => title);

test('the home page and the menu list each table and view', async (t) => {
  const { open } = await openOffice(t, { title: 'Shop' });
  const home = await open('/office');
  const labels = [
    'Café owner',
    'Ledger',
    'Line',
    'Log',
    'Misfit',
    'Open orders',
    'Order',
    'Order tag',
    'Parcel',
    'Remark',
    'Session',
    'Tag',
  ];
  t.is(home.heading, 'Shop');
  t.deepEqual(
    home.links.map(({ text }) => text),
    labels,
  );
  for (const { text, href } of home.links) {
    const page = await open(href);
    t.is(page.heading, text);
    t.deepEqual(page.menu.slice(-labels.length), labels);
    t.regex(page.headers['content-security-policy'], /^default-src 'self';/);
    t.is(page.headers['cache-control'], 'no-store');
  }
  t.is((await open('/office/nothing')).status, 404);
});

test('a list shows the name of the row that a foreign key leads to, and links to it', async (t) => {
  const { open } = await openOffice(t);
  const page = await open('/office/order');
  t.deepEqual(page.rows()[0], [
    '1',
    'Zoë Ångström',
    'new',
    '12.50',
    '2030-01-31 23:59:30.123456',
    '2030-02-01',
    'Yes',
    '25.00',
  ]);
  t.is(page.link('Kim <b>Lee</b>'), `${OWNERS}/2`);
  t.is(page.link('3'), '/office/order/3');
  t.deepEqual((await open('/office/remark')).rows(), [['Oat, please', '1', '2 (Milk)', '1']]);
});

test('child grids lead on to any depth by short URLs, and reach only their own rows', async (t) => {
  const { open } = await openOffice(t);
  let page = await open(`${OWNERS}/1`);
  t.deepEqual(firsts(page, 'Order'), ['1', '2']);
  t.deepEqual(firsts(page, 'Café owner (Boss)'), ['Kim <b>Lee</b>']);
  for (const text of ['1', 'Milk', 'Oat, please']) page = await open(page.link(text));
  t.is(page.url, `${OWNERS}/1/order/1/line/1,2/remark/1`);
  t.is(page.heading, 'Oat, please');
  for (const path of [
    'order/3',
    'order/2/line/1,2',
    'order/x',
    'order/99999999999999',
    'order/1/line/1',
    'tag',
  ])
    t.is((await open(`${OWNERS}/1/${path}`)).status, 404, path);
  t.is((await open(`${OWNERS}/1/Caf%C3%A9%20owner/2/Caf%C3%A9%20owner/3`)).heading, '=Sam');
});

for (const strict of [true, false])
  test(`each text key opens its own row, under a prefix, with strict ${strict}`, async (t) => {
    const { director, column } = await openOffice(t, {}, { strict });
    const { open } = browser(await serve(t, new Koa().use(mount('/a/b', director.middleware())).callback()));
    const list = await open('/a/b/office/tag');
    for (const name of await column('select name from tag')) {
      const page = await open(list.link(name));
      t.is(page.heading, name);
      t.regex((await page.submit()).words, new RegExp(`${name} Saved`));
    }
    const order = await open('/a/b/office/order/1');
    t.is((await open(order.link('Tag path'))).heading, 'Tag path');
    t.is((await open((await open('/a/b/office/order_tag')).link('Tag signs'))).heading, 'Tag signs');
  });

test('integers beyond 2^53 stay exact, as keys and as values', async (t) => {
  const { open } = await openOffice(t);
  t.is((await open('/office/ledger/9007199254740993')).values.amount, '-9223372036854775808');
  t.is((await open('/office/ledger/9007199254740992')).values.amount, '5');
});

test('stored bytes are an image with a preview, or a download', async (t) => {
  const { director } = await openOffice(t);
  const { open } = browser(await serve(t, director.listener()));
  const page = await open('/office/ledger/9007199254740993');
  const file = await open(page.link('Download (3 bytes)'));
  t.deepEqual(
    [file.bytes.toString('hex'), file.headers['content-type']],
    ['00ff10', 'application/octet-stream'],
  );
  const image = await open(/<img [^>]*src="([^"]+)"/.exec(page.text)[1]);
  t.deepEqual([image.bytes, image.headers['content-type']], [PNG, 'image/png']);
});

test('a view, and a table with no key, can be read but not changed', async (t) => {
  const { open } = await openOffice(t, { tables: { 'open orders': { key: 'id' } } });
  for (const [table, first] of [
    ['log', 'noon'],
    ['open%20orders', '1'],
  ]) {
    const list = await open(`/office/${table}`);
    t.is(list.rows().length, 2);
    t.is(list.link('Add'), undefined);
    const page = await open(list.link(first));
    t.is(page.status, 200);
    t.notRegex(page.text, /action_/);
    t.is((await page.submit({}, 'delete')).status, 405);
  }
});

test('a search takes each word as text, in any case and accent, and looks in the names of foreign keys', async (t) => {
  const { open } = await openOffice(t);
  const found = async (search) =>
    firsts(await open(`/office/order?${new URLSearchParams({ 'order.search': search })}`));
  t.deepEqual(await found('ZOE ångstrom'), ['1', '2']);
  t.deepEqual(await found('zoë paid'), ['2']);
  for (const search of ['%', '_', '[x]', '*', ']', 'f_[']) t.deepEqual(await found(search), ['3'], search);
  for (const search of ['?', '^', '\\', "'", '.*', '😀', '99999999999999999999'])
    t.deepEqual(await found(search), [], search);
});

test('filters narrow a list, and a foreign key sorts by its name', async (t) => {
  const { open } = await openOffice(t, {
    tables: {
      order: {
        filters: [
          'owner_id',
          'status',
          'rush',
          'placed',
          'due',
          'total',
          'notes',
          { name: 'big', type: 'boolean', where: (is, eb) => eb('total', is ? '>' : '<=', 50) },
        ],
      },
    },
  });
  const cases = {
    'filter.owner_id=2': ['3'],
    'filter.status=paid': ['2'],
    'filter.rush=0': ['2', '3'],
    'max.placed=2030-01-31': ['1'],
    'min.placed=2030-02-01': ['2'],
    'min.due=2030-02-01&order.max.due=2030-02-01': ['1'],
    'min.total=0.99&order.max.total=12.5': ['1', '2'],
    'filter.notes=BREAK': ['2'],
    'filter.big=1': ['3'],
    'sort=owner_id': ['3', '1', '2'],
    'sort=total&order.dir=desc': ['3', '1', '2'],
  };
  for (const [query, expected] of Object.entries(cases))
    t.deepEqual(firsts(await open(`/office/order?order.${query}`)), expected, query);
});

test('every column of every table can be sorted by', async (t) => {
  const { open } = await openOffice(t);
  for (const { href } of (await open('/office')).links) {
    const list = await open(href);
    const sorts = list.links.filter((link) => link.href.includes('.sort='));
    t.true(sorts.length > 0, href);
    for (const sort of sorts) t.is((await open(sort.href)).rows()?.length, list.rows().length, sort.href);
  }
});

test('a picker offers rows by name, with a typed key first', async (t) => {
  const { open, query } = await openOffice(t);
  await query(`insert into "Café owner" ("full name") values ('Agent 2')`);
  const url = '/office/order/1/ItemEditForm/field/owner_id/options';
  t.deepEqual(await optionsOf(open, url), ['=Sam', 'Agent 2', 'Kim <b>Lee</b>', 'Zoë Ångström']);
  t.deepEqual(await optionsOf(open, `${url}?picker.search=2`), ['Kim <b>Lee</b>', 'Agent 2']);
  t.deepEqual(await optionsOf(open, `${url}?picker.search=zoe`), ['Zoë Ångström']);
});

test('an export has the rows as they are shown, with keys and names, and no formulas', async (t) => {
  const { open } = await openOffice(t);
  const list = await open(
    `${OWNERS}?Caf%C3%A9_owner.search=m&Caf%C3%A9_owner.sort=boss&Caf%C3%A9_owner.filter.boss=2`,
  );
  t.is(
    (await open(list.link('Export CSV'))).text.replace(/^\uFEFF/, ''),
    `Full name,ID,Select,Boss,Boss name\r\n'=Sam,3,"one\r\ntwo\r\n",2,Kim <b>Lee</b>\r\n`,
  );
});

test.serial('a large table is counted only so far, and paging and its export go on to the end', async (t) => {
  const schema = `create table big (id integer primary key, name text);
    insert into big with recursive n(i) as (select 1 union all select i + 1 from n where i < 10100) select i, 'Row ' || i from n`;
  const { open } = await openOffice(t, {}, { schema });
  t.regex((await open('/office/big')).words, /1–25 of at least 10,?000/);
  const next = await open((await open('/office/big?big.page=400')).link('Next'));
  t.regex(next.words, /10,?001–10,?025 of 10,?100/);
  const { text } = await open('/office/big/-/tool/export?big.sort=id&big.dir=desc');
  t.deepEqual(
    text.trim().split('\r\n').slice(1),
    Array.from({ length: 10_100 }, (_, at) => `Row ${10_100 - at},${10_100 - at}`),
  );
});

test('a time with a zone is shown in the zone of the option', async (t) => {
  const { open, column } = await openOffice(t, { timeZone: 'Asia/Tokyo' });
  const page = await open('/office/ledger/9007199254740993');
  t.is(page.values.at, '2030-06-01T17:00:00.5');
  await page.submit({ at: '2030-06-02T09:00' });
  const [stored] = await column('select at from ledger where at is not null');
  t.is(onPostgres ? stored.toISOString() : stored, '2030-06-02T00:00:00.000Z');
});

test.serial('an export that its client leaves holds nothing back', async (t) => {
  const schema = `create table big (id integer primary key, name text);
    insert into big with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000) select i, '${'x'.repeat(2000)}' from n`;
  const { director, open } = await openOffice(t, {}, { schema });
  const { port } = await serve(t, director.listener());
  // More than a pool has connections.
  for (let left = 0; left < 12; left++) {
    const { body } = await fetch(`http://127.0.0.1:${port}/office/big/-/tool/export`);
    await body.cancel();
  }
  t.is((await (await open('/office/big/1')).submit({ name: 'Free' })).heading, 'Free');
});

if (!onPostgres)
  test('a file in UTF-16 opens, with a nameless column, a broken view and a search index', async (t) => {
    const schema = `pragma encoding = 'UTF-16be';
      create table t ("" text, rowid text, name text primary key) without rowid; insert into t values ('a', 'b', 'Zoë 😀');
      create view broken as select * from gone;
      create virtual table words using fts5 (body); insert into words values ('found')`;
    const { open } = await openOffice(t, {}, { schema });
    t.deepEqual(
      (await open('/office')).links.map(({ text }) => text),
      ['T', 'Words'],
    );
    const list = await open('/office/t');
    t.deepEqual(list.rows(), [['Zoë 😀', 'a', 'b']]);
    t.is((await (await open(list.link('Zoë 😀'))).submit({ _: 'é' })).values._, 'é');
    t.regex((await open('/office/t/-/tool/export')).text, /Zoë 😀,é,b/);
    t.deepEqual((await open('/office/words')).rows(), [['found']]);
  });

if (onPostgres)
  test('a partitioned table is one section, and a table of another schema is shown only if it is named', async (t) => {
    const other = `other_${randomBytes(6).toString('hex')}`;
    const schema = `create table part (id integer primary key, name text) partition by range (id);
      create table part_low partition of part for values from (0) to (10); insert into part values (1, 'One');
      create materialized view copy as select * from part;
      create schema ${other}; create table ${other}.note (id serial primary key, part integer references part on delete cascade);
      insert into ${other}.note (part) values (1)`;
    const { open, location } = await openOffice(t, {}, { schema });
    t.teardown(() => execute(location, `drop schema ${other} cascade`));
    t.deepEqual(
      (await open('/office')).links.map(({ text }) => text),
      ['Copy', 'Part'],
    );
    t.regex(
      (await (await open('/office/part/1')).submit({}, 'delete')).words,
      /Rows of another table will be deleted/,
    );
    t.regex((await (await open('/office/part/add')).submit({ id: '1' })).error('id'), /Another row/);
    t.is((await (await open('/office/part/add')).submit({ id: '11' })).status, 422);

    const office = await admin(location, { guard: true, tables: { [`${other}.note`]: { label: 'Notes' } } });
    t.teardown(() => office.close());
    const named = browser(offline(quietDirector({ rules: { office }, secret })));
    t.is((await named.open('/office/part/1')).rows('Notes').length, 1);
    t.is((await named.open(`/office/${other}.note`)).rows()[0][1], 'One');
  });
