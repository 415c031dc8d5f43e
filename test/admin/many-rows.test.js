import test from 'ava';
import { GridTool } from 'koa-baton/forms';
import { dump, onPostgres, openOffice } from './support/office.js';

const KEY = onPostgres ? 'serial primary key' : 'integer primary key';
const schema = (count = 60) => `
  create table maker (id ${KEY}, name text not null);
  create table part (id ${KEY}, name text not null, code text unique, stock integer not null default 5,
    least integer not null default 0, note text default 'none', sold boolean not null default false, due timestamp,
    maker_id integer references maker (id), api_token text, photo ${onPostgres ? 'bytea' : 'blob'},
    seen timestamptz, blank text, lines text, created_at timestamp, check (stock >= least));
  insert into maker (name) values ('Acme'), ('Zenith');
  insert into part (name, maker_id) with recursive n(i) as (select 1 union all select i + 1 from n where i < ${count})
    select 'Part ' || i, 1 + i % 2 from n;
  update part set code = 'A', least = 3, stock = 7, note = null, sold = true, due = '2030-01-02 03:04:05.678912',
    seen = '2030-01-02T03:04:05.678912Z', blank = '', lines = ' a\nb ', api_token = 'hush', photo = ${onPostgres ? `'\\x00ff'` : `x'00ff'`}, created_at = '2001-01-01 00:00:00' where id = 2;`;

const open = (t, options, count) => openOffice(t, options, { schema: schema(count) });
const set = (values) =>
  Object.fromEntries(Object.entries(values).flatMap((pair) => [pair, [`baton.set.${pair[0]}`, 1]]));
const EDIT = '/office/part/-/tool/edit';
const TICKED = `${EDIT}?grid-selected=1&grid-selected=2`;
const count = async ({ column }, where) => Number(await column(`select count(*) from part where ${where}`));
const offered = ({ text }) => [...text.matchAll(/name="baton\.set\.(\w+)"/g)].map(([, name]) => name);
const has = (t, page, text) => t.true(page.words.includes(text), `${text}\n${page.words}`);

test('the person chooses the page size among those offered, and keeps their place', async (t) => {
  const office = await open(t);
  const page = await office.open((await office.open('/office/part?part.page=2')).link('10'));
  has(t, page, '21–30 of 60');
  has(t, await office.open(page.link('Next')), '31–40 of 60');
  t.regex(page.text, /<input type="hidden" name="part.size" value="10">/);
  for (const size of ['100000', '0', '-1', 'x'])
    t.is((await office.open(`/office/part?part.size=${size}`)).rows().length, 25);
});

test('Edit selected sets the chosen fields on the ticked rows, and no other', async (t) => {
  const office = await open(t);
  const page = await office.open(TICKED);
  has(t, await page.submit({ stock: 9 }, 'run'), 'Choose a field to change.');
  has(t, await page.submit(set({ name: '' }), 'run'), 'Name is required.');
  has(t, await page.submit(set({ sold: '' }), 'run'), 'Sold is required.');
  const done = await page.submit({ ...set({ stock: 9, note: '', sold: 0, maker_id: 2 }), name: 'No' }, 'run');
  has(t, done, 'Saved 2 rows.');
  t.deepEqual(
    await office.column(
      'select name from part where stock = 9 and note is null and not sold and maker_id = 2 order by id',
    ),
    ['Part 1', 'Part 2'],
  );
  t.is(await count(office, `stock = 5 and note = 'none'`), 58);
});

test('one refused row is named, and nothing is written', async (t) => {
  const office = await open(t);
  const before = await dump(office);
  const page = await office.open(`${EDIT}?grid-all=60`);
  for (const values of [{ stock: 1 }, { code: 'B' }]) {
    const refused = await page.submit(set(values), 'run');
    t.is(refused.status, 422);
    has(t, refused, '“Part 2”');
  }
  t.deepEqual(await dump(office), before);
});

test('Select all takes what matches on every page, and asks again if that has changed', async (t) => {
  const office = await open(t, { history: true }, 1204);
  has(t, await office.open('/office/part'), 'Select all 1,204');
  const page = await office.open(`${EDIT}?part.search=zenith&grid-all=602`);
  has(t, page, 'All rows that match are selected: 602.');
  await office.query(`insert into part (name, maker_id) values ('Late', 2)`);
  const again = await page.submit(set({ stock: 8 }), 'run');
  has(t, again, 'Their number is now 603.');
  t.is(await count(office, 'stock = 8'), 0);
  has(t, await again.submit({}, 'run'), 'Saved 603 rows.');
  t.deepEqual(
    [await count(office, 'stock = 8'), await count(office, 'stock = 8 and maker_id = 2')],
    [603, 603],
  );
});

test('Delete selected asks again where other rows match, even as many', async (t) => {
  const office = await open(t);
  const page = await office.open('/office/part/-/tool/delete?part.search=zenith&grid-all=30');
  await office.query('update part set maker_id = 3 - maker_id where id < 3');
  const again = await page.submit({}, 'delete');
  t.deepEqual([again.status, await count(office, 'true')], [422, 60]);
  has(t, await again.submit({}, 'delete'), 'Deleted 30 rows.');
  t.deepEqual([await count(office, 'true'), await count(office, 'maker_id = 2')], [30, 0]);
});

test('a list that has not counted its rows says so, and the question has the true number', async (t) => {
  const office = await open(t, {}, 10_050);
  has(t, await office.open('/office/part'), 'Select all (at least 10,000)');
  has(t, await office.open(`${EDIT}?grid-all=minimum`), 'All rows that match are selected: 10,050.');
});

test("an app's tool keeps its name, and asks before it acts on all rows", async (t) => {
  const got = [];
  const tools = () =>
    ['edit', 'duplicate'].map((name) => new GridTool(name, { run: (rows) => void got.push(...rows) }));
  const office = await open(t, { tables: { part: { tools } } });
  const list = await office.open('/office/part');
  t.false(list.words.includes('Edit selected'));
  t.is((await office.open('/office/part/1')).link('Duplicate'), undefined);
  const [, SecurityID] = /name="SecurityID" value="([^"]+)"/.exec(list.text);
  const page = await office.post(`${EDIT}/run`, { SecurityID, 'grid-selected': 1, 'grid-all': 60 });
  t.is((await office.post(`${EDIT}/run?grid-all=60`, { SecurityID })).status, 422);
  t.is(got.length, 0);
  await page.submit({}, 'run');
  t.deepEqual([got.length, got[1].code], [60, 'A']);
});

test('guards, row filters, read-only fields and secrets hold', async (t) => {
  const fields = ['id', 'name', { name: 'stock', readonly: true }, 'note', 'maker_id', 'api_token', 'photo'];
  const office = await open(t, {
    tables: { part: { fields, write: 'EDIT', where: () => ({ maker_id: 1 }) } },
  });
  t.is((await office.open(`${EDIT}?grid-all=30`)).status, 404);
  t.is((await office.open('/office/part/2')).link('Duplicate'), undefined);
  t.is((await office.open('/office/part/add?grid-copy=2')).status, 404);

  const editor = office.as({ 'x-role': 'EDIT' });
  t.is((await editor.open(TICKED)).status, 422);
  t.is((await editor.open('/office/part/add?grid-copy=1')).status, 404);
  const page = await editor.open(`${EDIT}?grid-all=30`);
  t.deepEqual(offered(page), ['name', 'note']);
  await page.submit(set({ note: 'x', stock: 99, maker_id: 2, api_token: 'x', id: 99 }), 'run');
  t.is(await count(office, `note = 'x'`), 30);
  t.is(
    await count(office, `note = 'x' and maker_id = 1 and stock < 99 and coalesce(api_token, '') <> 'x'`),
    30,
  );

  const copy = await editor.open((await editor.open('/office/part/2')).link('Duplicate'));
  t.false(copy.text.includes('hush'));
  await copy.submit();
  t.is(
    await count(office, `id > 60 and name = 'Part 2' and stock = 5 and api_token is null and maker_id = 1`),
    1,
  );
});

test("Select all in a row's grid stays below that row", async (t) => {
  const office = await open(t);
  const page = await office.open('/office/maker/1/part/-/tool/edit?grid-all=30');
  await page.submit(set({ note: 'x' }), 'run');
  t.deepEqual(
    [await count(office, `note = 'x'`), await count(office, `note = 'x' and maker_id = 1`)],
    [30, 30],
  );
});

test('Duplicate copies values exactly, but no key, secret, file or time stamp, and says so', async (t) => {
  const office = await open(t);
  const page = await office.open((await office.open('/office/part/2')).link('Duplicate'));
  has(t, page, 'This is a duplicate of “Part 2”. It is not saved yet. Not copied: Code, Photo, Created at.');
  t.is(await count(office, 'true'), 60);
  const refused = await page.submit({ name: 'Twin', code: 'A' });
  t.is(refused.status, 422);
  const saved = await refused.submit({ code: '' });
  t.is(saved.heading, 'Twin');
  t.false(saved.text.includes('grid-copy=2'));
  const same =
    'stock, least, note, sold, cast(due as text) as due, cast(seen as text) as seen, blank, lines, maker_id';
  t.deepEqual(
    await office.query(`select ${same} from part where id > 60`),
    await office.query(`select ${same} from part where id = 2`),
  );
  t.is(
    await count(
      office,
      `id > 60 and coalesce(code, api_token) is null and photo is null and created_at > '2020-01-01'`,
    ),
    1,
  );
});

test('what was typed into a duplicate is saved though its original has gone', async (t) => {
  const office = await open(t);
  const page = await office.open('/office/part/add?grid-copy=2');
  await office.query('delete from part where id = 2');
  const saved = await page.submit({ name: 'Twin', lines: 'One' });
  t.is(saved.heading, 'Twin', saved.words);
  t.is(await count(office, `name = 'Twin' and stock = 7`), 1);
});
