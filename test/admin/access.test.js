import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import { GridTool, TextField } from 'koa-baton/forms';
import { memoryLogger } from '../support/hosts.js';
import { dump, openOffice, OWNERS } from './support/office.js';

/** Every answer that can be reached from the home page by links and pickers. */
async function crawl(open) {
  const answers = new Map([['/office', null]]);
  for (const [url] of answers) {
    const answer = await open(url);
    answers.set(url, answer);
    for (const [, link] of answer.text.matchAll(/(?:href|src|data-url)="(\/office[^"?#]*)/g))
      if (!answers.has(link) && link.split('/').length <= (/-\/tool|options$/.test(link) ? 9 : 6))
        answers.set(link, null);
  }
  return [...answers.values()];
}

function assertUnseen(t, answers, pattern) {
  t.true(
    answers.some(({ url }) => url.endsWith('/options')) && answers.some(({ url }) => url.endsWith('/export')),
  );
  t.true(answers.filter(({ status }) => status === 200).length > 50);
  t.deepEqual(
    answers.filter(({ status, text }) => status >= 500 || pattern.test(text)).map(({ url }) => url),
    [],
  );
}

test('the guard covers every URL', async (t) => {
  const { open, post, as } = await openOffice(t, { guard: 'STAFF', only: ['order', 'Café owner'] });
  const answers = await crawl(as({ 'x-role': 'STAFF' }).open);
  t.true(answers.length > 30);
  for (const { url } of answers) t.is((await open(url)).status, 403, url);
  t.is((await post('/office/order/1/ItemEditForm', {})).status, 403);
});

test('secret columns are not shown, searched, sorted by, written or exported', async (t) => {
  const { open, column } = await openOffice(t);
  assertUnseen(t, await crawl(open), /(hash|token|session)-of|password.hash|api.?token/i);
  t.deepEqual((await open(`${OWNERS}?Caf%C3%A9_owner.search=hash-of`)).rows(), []);
  t.deepEqual(
    (await open(`${OWNERS}?Caf%C3%A9_owner.sort=password_hash&Caf%C3%A9_owner.dir=desc`)).rows(),
    (await open(OWNERS)).rows(),
  );
  t.is((await open('/office/session/session-of-sam')).status, 404);
  await (await open(`${OWNERS}/1`)).submit({ password_hash: 'mine', select: 'new' });
  t.deepEqual(await column(`select password_hash from "Café owner" where "select" = 'new'`), ['hash-of-zoe']);
});

test('a secret column appears only where it is listed', async (t) => {
  const { open } = await openOffice(t, { tables: { 'Café owner': { fields: ['full name', 'apiToken'] } } });
  t.is((await open(`${OWNERS}/1`)).values.apiToken, 'token-of-zoe');
  for (const url of [OWNERS, `${OWNERS}/-/tool/export`]) t.notRegex((await open(url)).text, /token-of/);
});

test('only columns that are named like secrets are taken for them', async (t) => {
  const secret = [
    'passwd',
    'PasswordHash',
    'accesstoken',
    'client_secret',
    'API_KEY',
    'pwd',
    'salt',
    'tokens',
  ];
  const plain = ['secretary', 'hashtag', 'passport', 'keyword'];
  const schema = `create table t (id integer primary key, ${[...secret, ...plain].map((name) => `"${name}" text`).join(', ')})`;
  const { open } = await openOffice(t, {}, { schema });
  const { values } = await open('/office/t/add');
  t.deepEqual(
    [...secret, ...plain].filter((name) => name in values),
    plain,
  );
});

for (const [how, options, status] of [
  ['hidden', false, 404],
  ['guarded', { read: 'BOSS' }, 403],
])
  test(`a ${how} table shows in no menu, picker, child grid, search, export or message`, async (t) => {
    const { open } = await openOffice(t, { tables: { 'Café owner': options, line: options, tag: options } });
    assertUnseen(t, await crawl(open), /Zoë|Café|Beans|Milk|Tag path/);
    for (const url of [OWNERS, `${OWNERS}/1`, `${OWNERS}/-/tool/export`])
      t.is((await open(url)).status, status);
    for (const path of ['line', 'tag', 'ItemEditForm/field/owner_id/options'])
      t.is((await open(`/office/order/1/${path}`)).status, 404);
    t.deepEqual((await open('/office/order?order.search=zoe')).rows(), []);
    t.regex(
      (await (await open('/office/order/3')).submit({}, 'delete')).words,
      status === 404 ? /Rows of another table will be deleted/ : /rows of another table that you may not/,
    );
  });

const tools = (table) => [new GridTool('paid', { run: ([row]) => table.update(row, { status: 'paid' }) })];

/** Tries each kind of write by each way to the table of orders, and gives the statuses. */
async function tryWrites(t, options) {
  const paths = [
    '1/ItemEditForm',
    'add/ItemEditForm',
    '-/tool/paid/run?grid-selected=1',
    '1/tag/-/tool/attach/run',
    '1/tag/-/tool/remove/run?grid-selected=a/1.json',
    '-/tool/delete/run?grid-selected=2',
    '1/-/delete',
  ];
  const result = { statuses: [], changed: [] };
  for (const base of ['/office/order', `${OWNERS}/1/order`]) {
    const office = await openOffice(t, options);
    const before = await dump(office);
    const { values } = await office.open(`${base}/1`);
    const fields = { SecurityID: values.SecurityID, notes: 'Mine', status: 'new', Record: 'b', owner_id: 1 };
    for (const path of paths) result.statuses.push((await office.post(`${base}/${path}`, fields)).status);
    result.changed.push(!isDeepStrictEqual(await dump(office), before));
  }
  return result;
}

test('with no limits, each kind of write goes through', async (t) => {
  t.deepEqual(await tryWrites(t, { tables: { order: { tools } } }), {
    statuses: Array(14).fill(200),
    changed: [true, true],
  });
});

for (const [how, options] of Object.entries({
  'a read-only admin': { readonly: true, tables: { order: { tools } } },
  'the admin’s write guard': { write: 'BOSS', tables: { order: { tools } } },
  'a read-only table': { tables: { order: { readonly: true, tools }, order_tag: { readonly: true } } },
  'a table’s write guard': { tables: { order: { write: 'BOSS', tools }, order_tag: { write: () => 1 } } },
}))
  test(`${how} refuses each kind of write`, async (t) => {
    const { statuses, changed } = await tryWrites(t, options);
    t.deepEqual(
      statuses.filter((status) => ![403, 404, 405].includes(status)),
      [],
    );
    t.deepEqual(changed, [false, false]);
  });

test('a write guard lets its people through, and a read-only row keeps its children writable', async (t) => {
  const { open, as } = await openOffice(t, { tables: { order: { write: 'BOSS' } } });
  t.regex(
    (await (await as({ 'x-role': 'BOSS' }).open('/office/order/1')).submit({ notes: 'Mine' })).words,
    /Saved/,
  );
  t.regex((await (await open('/office/order/1/line/1,1')).submit({ item: 'Tea' })).words, /Saved/);
});

test('a delete may not cascade into rows that the person may not change', async (t) => {
  for (const line of [{ readonly: true }, { write: 'BOSS' }, { where: () => ({ no: 1 }) }]) {
    const { open, column } = await openOffice(t, { tables: { line } });
    t.regex(
      (await (await open('/office/order/1')).submit({}, 'delete')).words,
      /would delete rows of Line that you may not change/,
    );
    t.is((await column('select no from line')).length, 3);
  }
});

const ownerOf = (request) => Number(request.getHeader('x-owner'));
const OWN_ROWS = {
  tables: {
    'Café owner': { where: (request, eb) => eb('id', '=', ownerOf(request)) },
    order: { where: (request) => ({ owner_id: ownerOf(request) }) },
    tag: { where: (_, eb) => eb('code', '!=', 'a/1.json') },
  },
};

test('a row filter holds for lists, pages, names, pickers, child grids and exports', async (t) => {
  const { open } = (await openOffice(t, OWN_ROWS)).as({ 'x-owner': '1' });
  const answers = await crawl(open);
  assertUnseen(t, answers, /Kim|=Sam|50% off|Tag path/);
  t.true(answers.some(({ text }) => text.includes('Zoë')));
  for (const url of [
    `${OWNERS}/2`,
    '/office/order/3',
    '/office/order/1/tag/a%2F1%2Ejson',
    '/office/order/~r3',
  ])
    t.is((await open(url)).status, 404, url);
  t.notRegex((await (await open(`${OWNERS}/1`)).submit({}, 'delete')).words, /Kim/);
});

test('no write can leave a row filter, or point at a row outside one', async (t) => {
  const { as, column } = await openOffice(t, {
    tables: {
      ...OWN_ROWS.tables,
      remark: { where: (_, eb) => eb('body', 'like', 'Oat%') },
      parcel: { fields: [{ name: 'order', type: TextField }] },
    },
  });
  const { open } = as({ 'x-owner': '1' });
  await (await open('/office/order/add')).submit({ owner_id: '2' });
  await (await open('/office/order/1')).submit({ owner_id: '2' });
  t.deepEqual(await column('select owner_id from "order" order by id'), [1, 1, 2, 1]);
  for (const [url, fields] of [
    ['remark/1', { body: 'Soy' }],
    ['remark/add', { body: 'Soy' }],
    ['line/1,1', { order: '3' }],
    ['parcel/1', { order: '3' }],
  ])
    t.is((await (await open(`/office/${url}`)).submit(fields)).status, 422, url);
  t.deepEqual(await column('select body from remark'), ['Oat, please']);
});

test('a row filter that gives no clear answer shows nothing', async (t) => {
  const logger = memoryLogger();
  for (const answer of [undefined, null, {}, { owner_id: undefined }, 'owner_id = 1', { owner: 1 }]) {
    const { open } = await openOffice(t, { tables: { order: { where: () => answer } } }, { logger });
    t.is((await open('/office/order')).status, 500);
    t.regex(String(logger.lines.pop()), /the table "order"/);
  }
  for (const [answer, count] of [
    [false, 0],
    [true, 3],
    [{ id: [] }, 0],
    [{ id: [1, 3] }, 2],
  ]) {
    const { open } = await openOffice(t, { tables: { order: { where: async () => answer } } });
    t.is((await open('/office/order')).rows().length, count);
  }
});

test('a subquery filters a table by the rows that it refers to', async (t) => {
  const schema = `create table invoice (id integer primary key, customer_id integer);
    create table line (id integer primary key, invoice_id integer references invoice);
    insert into invoice values (1, 1), (2, 2); insert into line values (1, 1), (2, 2)`;
  const where = (request, eb) =>
    eb('invoice_id', 'in', eb.selectFrom('invoice').select('id').where('customer_id', '=', 1));
  const { open } = await openOffice(t, { tables: { line: { where } } }, { schema });
  t.is((await open('/office/line')).rows().length, 1);
  t.is((await open('/office/line/1')).status, 200);
  t.is((await open('/office/line/2')).status, 404);
});

test('an error page has no inline style for a strict policy to report', async (t) => {
  const fail = () => Promise.reject(new Error('Broken.'));
  const tables = { order: { read: false }, line: { where: fail } };
  const { as } = await openOffice(t, { tables }, { environment: 'test' });
  for (const [table, status] of Object.entries({ order: 403, nothing: 404, line: 500 })) {
    const page = await as({ accept: 'text/html' }).open(`/office/${table}`);
    t.regex(page.heading, new RegExp(`^${status} `));
    t.notRegex(page.text, /<style| style=/);
  }
});
