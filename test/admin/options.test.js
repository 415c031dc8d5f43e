import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { BatonError, html, RequestHandler } from 'koa-baton';
import { admin, adminPage } from 'koa-baton/admin';
import { EmailField } from 'koa-baton/forms';
import { CamelCasePlugin, Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import Libsql from 'libsql';
import pg from 'pg';
import { temporaryFolder } from '../rewrites/support/database.js';
import { offline, secret } from '../forms/support/site.js';
import { quietDirector } from '../support/hosts.js';
import { browser, newShop, onPostgres, openOffice, OWNERS } from './support/office.js';

class Reports extends RequestHandler {
  static url_segment = 'reports';
  static menu_title = 'Sales reports';
  static allowed_actions = ['year'];

  index() {
    return adminPage(this).render('Reports', html`<a href="${this.link('year')}">This year</a>`);
  }

  year() {
    return { sold: 3 };
  }
}

test('a mistake in the options is named at start-up', async (t) => {
  const location = await newShop(t);
  const order = (options) => ({ guard: true, tables: { order: options } });
  const cases = [
    [undefined, /needs a "guard"/],
    [{ guard: undefined }, /needs a "guard"/],
    [{ guard: '' }, /"guard" is ""/],
    [{ guard: 1 }, /"guard" must be of the type/],
    [{ guard: true, readOnly: true }, /Did you mean "readonly"/],
    [{ guard: true, timeZone: 'Mars' }, /"timeZone" is a name/],
    [{ guard: true, tables: { orders: false } }, /no table "orders"\. Did you mean "order"/],
    [{ guard: true, only: ['tags'] }, /Did you mean "tag"/],
    [order({ hiden: true }), /the table "order".*Did you mean "hidden"/],
    [order({ readonly: 1 }), /"readonly" must be of the type boolean/],
    [order({ write: undefined }), /"write" is undefined/],
    [order({ columns: ['stats'] }), /no column "stats"\. Did you mean "status"/],
    [order({ columns: [{ name: 'status', lable: 'State' }] }), /Did you mean "label"/],
    [order({ fields: [{ name: 'note' }] }), /Did you mean "notes"/],
    [order({ fields: [{ name: 'notes', maxLenght: 3 }] }), /Did you mean "maxLength"/],
    [order({ fields: [{ name: 'notes', type: 'email' }] }), /"type" of the field "notes" is a class/],
    [order({ filters: [{ name: 'big', type: 'boolean' }] }), /needs a function "where"/],
    [order({ order: { sort: 'place' } }), /Did you mean "placed"/],
    [order({ pageSize: 0 }), /"pageSize" must be a whole number/],
    [order({ children: ['lines'] }), /no child table "lines"/],
    [order({ key: 'id' }), /"key" is for a view/],
    [{ guard: true, sections: [class Plain extends RequestHandler {}] }, /Plain needs a word for its URL/],
    [{ guard: true, sections: [Reports, Reports] }, /"reports" of Reports is taken/],
    [
      {
        guard: true,
        sections: [
          class Tags extends Reports {
            static url_segment = 'tag';
          },
        ],
      },
      /taken by the table "tag"/,
    ],
  ];
  for (const [options, message] of cases)
    await t.throwsAsync(admin(location, options), { instanceOf: BatonError, message });
});

test('a file that is missing, or is no database, is named and left as it is', async (t) => {
  const file = join(temporaryFolder(t), 'shop.db');
  await t.throwsAsync(admin(`file:${file}`, { guard: true }), {
    instanceOf: BatonError,
    message: /there is no file .*shop\.db/,
  });
  t.false(existsSync(file));
  writeFileSync(file, 'name,price\n'.repeat(100));
  await t.throwsAsync(admin(file, { guard: true }), {
    instanceOf: BatonError,
    message: /shop\.db: file is not a database/,
  });
});

test('a Kysely instance of the app’s serves as well, whatever its plugins, and stays open', async (t) => {
  let db;
  const dialect = (location) =>
    onPostgres
      ? new PostgresDialect({ pool: new pg.Pool({ connectionString: location, max: 1 }) })
      : new SqliteDialect({ database: new Libsql(location.slice('file:'.length)).defaultSafeIntegers() });
  const database = (location) =>
    (db = new Kysely({ dialect: dialect(location), plugins: [new CamelCasePlugin()] }));
  // With one connection, this would wait for ever inside a transaction.
  const usesDatabase = () => sql`select 1`.execute(db).then(() => true);
  const tables = { order: { where: usesDatabase }, line: { write: usesDatabase } };
  const { open, office } = await openOffice(t, { onWrite: usesDatabase, tables }, { database });
  t.teardown(() => db.destroy());
  t.is((await (await open('/office/order/1')).submit({ owner_id: '2' })).values.owner_id, '2');
  t.regex((await open('/office/order/-/tool/export')).text, /Kim/);
  t.regex(
    (await (await (await open('/office/order/1')).submit({}, 'delete')).submit({}, 'delete')).words,
    /Deleted/,
  );
  await office.close();
  t.true(await usesDatabase());
});

test('a table takes its own label, title, columns, fields, order and children', async (t) => {
  const owner = {
    label: 'People',
    title: (row) => row['full name'].toUpperCase(),
    columns: [
      { name: 'full name', label: 'Who' },
      { name: 'initial', render: (row) => html`<i>${row['full name'][0]}</i>` },
    ],
    fields: ['full name', { name: 'select', type: EmailField, label: 'E-mail' }],
    order: { sort: 'id', direction: 'desc' },
    pageSize: 2,
    children: ['order'],
  };
  const { open } = await openOffice(t, {
    only: ['order', 'Café owner', 'tag'],
    tables: { 'Café owner': owner, tag: { menu: false } },
  });
  const list = await open(OWNERS);
  t.deepEqual(list.menu.slice(-2), ['Order', 'People']);
  t.deepEqual(list.rows(), [
    ['=Sam', '='],
    ['Kim <b>Lee</b>', 'K'],
  ]);
  const page = await open(`${OWNERS}/1`);
  t.is(page.heading, 'ZOË ÅNGSTRÖM');
  t.is(page.text.match(/<table/g).length, 1);
  t.regex((await page.submit({ select: 'zoe' })).error('select'), /e-mail address/);
  t.is((await open('/office/order')).rows()[0][1], 'ZOË ÅNGSTRÖM');
  t.is((await open('/office/tag')).status, 200);
});

test('a section of your own is found by its url_segment, behind the guards, with the admin’s menu', async (t) => {
  const { open, as } = await openOffice(t, { guard: 'STAFF', sections: [{ class: Reports, guard: 'BOSS' }] });
  const [staff, boss] = [as({ 'x-role': 'STAFF' }), as({ 'x-role': 'STAFF BOSS' })];
  const page = await boss.open((await boss.open('/office')).link('Sales reports'));
  t.like(page, { url: '/office/reports', heading: 'Reports' });
  t.true(page.menu.includes('Order'));
  t.deepEqual((await boss.open(page.link('This year'))).json(), { sold: 3 });
  t.false((await staff.open('/office')).menu.includes('Sales reports'));
  for (const each of [open, staff.open, as({ 'x-role': 'BOSS' }).open])
    t.is((await each('/office/reports/year')).status, 403);
});

test('tables open under any name, at any rule', async (t) => {
  const names = ['-', '..', 'a/b', 'data.csv', 'index', 'table', 'x"y', 'constructor', '100%', '日本'];
  const schema = names
    .map((name) => `create table "${name.replace('"', '""')}" (id integer primary key, "a""b" text);`)
    .join('');
  for (const strict of [true, false]) {
    const { office } = await openOffice(t, {}, { schema });
    const { open } = browser(
      offline(quietDirector({ rules: { 'shops/$Shop!/back': office }, secret, strict })),
    );
    const { links } = await open('/shops/7/back');
    t.is(links.length, names.length);
    for (const { href } of links) {
      const added = await (await open((await open(href)).link('Add'))).submit({ id: '1', a_b: href });
      t.is(added.heading, href);
    }
  }
});
