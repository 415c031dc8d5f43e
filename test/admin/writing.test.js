import test from 'ava';
import { GridTool } from 'koa-baton/forms';
import { dump, onPostgres, openOffice, OWNERS } from './support/office.js';
import { PNG } from './support/schema.js';

const ORDER = '/office/order/1';
const LEDGER = '/office/ledger/9007199254740993';

test('opening and saving every row untouched leaves the database identical', async (t) => {
  const writes = [];
  const office = await openOffice(t, { onWrite: (write) => writes.push(write) });
  const before = await dump(office);
  let saved = 0;
  for (const table of (await office.open('/office')).links) {
    const list = await office.open(table.href);
    const links = [...list.text.matchAll(/<tr[^]*?<td[^]*?<\/tr>/g)].map(
      ([row]) => /<td[^]*?<a [^>]*href="([^"]+)"/.exec(row)?.[1],
    );
    if (table.text !== 'Open orders') t.is(new Set(links).size, list.rows().length, table.text);
    for (const link of links.filter(Boolean)) {
      const page = await office.open(link.replaceAll('&#39;', "'"));
      t.is(page.status, 200, link);
      if (!page.text.includes('action_save"')) continue;
      t.regex((await page.submit()).words, /Saved\./, link);
      saved++;
    }
  }
  t.is(saved, 28 + (onPostgres ? 2 : 6));
  t.deepEqual(await dump(office), before);
  t.deepEqual(writes, []);
});

test('a save writes only the changed column, whatever the others hold', async (t) => {
  const writes = [];
  const { open, column, query } = await openOffice(t, { onWrite: ({ changes }) => writes.push(changes) });
  const others = 'select day, words, price from misfit order by 1, 3';
  const snapshot = () =>
    onPostgres
      ? query(others)
      : column('select hex(day) || hex(flag) || hex(words) || hex(price) from misfit order by rowid');
  const before = await snapshot();
  const pages = (await open('/office/misfit')).text.match(/(?<=href=")\/office\/misfit\/(?!add|-\/)[^"]+/g);
  for (const url of pages) {
    const page = await open(url);
    if ('n' in page.values) t.regex((await page.submit({ n: '42' })).words, /Saved\./, url);
  }
  t.deepEqual(writes, Array(onPostgres ? 2 : 5).fill({ n: 42 }));
  t.deepEqual(await snapshot(), before);
});

test('each kind of column takes a new value', async (t) => {
  const { open, query, column } = await openOffice(t);
  await (
    await open(ORDER)
  ).submit({
    owner_id: '2',
    status: "it's lost",
    total: '7.1',
    placed: '2031-03-04T05:06',
    due: '',
    rush: undefined,
    notes: '',
  });
  t.deepEqual((await open('/office/order')).rows()[0], [
    '1',
    'Kim <b>Lee</b>',
    "it's lost",
    '7.10',
    '2031-03-04 05:06',
    '',
    'No',
    '14.20',
  ]);
  t.deepEqual(await column('select id from "order" where notes is null and due is null'), [1]);

  const fields = {
    amount: '9223372036854775807',
    ratio: '0.1',
    mood: 'cross',
    data: '[1, 2]',
    ___proto__: 'P',
    _action_save: 'A',
    a_b_c_: 'B',
  };
  const page = await (await open(LEDGER)).submit(fields);
  t.like(page.values, fields);
  t.deepEqual(
    await query('select cast(amount as text) as amount, "a.b[c]" as odd from ledger where mood is not null'),
    [{ amount: fields.amount, odd: 'B' }],
  );

  await (await open(`${OWNERS}/3`)).submit({ select: 'one\r\nthree' });
  t.deepEqual(await column('select "select" from "Café owner" where id = 3'), ['one\r\nthree']);
});

test('stored bytes are replaced by an upload, and removed on request', async (t) => {
  const { open, query } = await openOffice(t);
  const sizes = () =>
    query('select length(file) as file, length(photo) as photo from ledger where mood is not null');
  await (
    await open(LEDGER)
  ).submit({ file: new File(['12345'], 'a.bin'), photo: new File([PNG, 'x'], 'a.png') });
  t.deepEqual(await sizes(), [{ file: 5, photo: PNG.length + 1 }]);
  t.regex((await (await open(LEDGER)).submit({ 'file:remove': '1', 'photo:remove': '1' })).words, /Saved/);
  t.deepEqual(await sizes(), [{ file: null, photo: null }]);
});

test('a new row gets its defaults, its number, and the key of the row whose grid it is added to', async (t) => {
  const { open, query } = await openOffice(t);
  const form = await open(`${OWNERS}/3/order/add`);
  t.is(form.values.status, 'new');
  t.false('id' in form.values || 'doubled' in form.values || 'owner_id' in form.values);
  const page = await form.submit({ owner_id: '1', id: '77' });
  t.regex(page.url, /owner\/3\/order\/4\?/);
  t.deepEqual(await query('select owner_id, status, notes from "order" where id = 4'), [
    { owner_id: 3, status: 'new', notes: null },
  ]);

  t.is((await (await open('/office/remark/add')).submit({ order: '3,1', body: 'Blue' })).status, 200);
  t.deepEqual(await query('select "order", no from remark where id = 2'), [{ order: 3, no: 1 }]);
});

const refused = test.macro(async (t, url, fields, field, message) => {
  const office = await openOffice(t);
  const before = await dump(office);
  const page = await (await office.open(url)).submit(fields);
  t.is(page.status, 422);
  t.regex(page.error(field), message);
  t.like(page.values, fields);
  t.deepEqual(await dump(office), before);
});

test(
  'a value that is taken is refused at its field',
  refused,
  `${OWNERS}/2`,
  { full_name: '=Sam' },
  'full_name',
  /Another row has the same Full name/,
);
test(
  'a key that is taken is refused at its field',
  refused,
  '/office/tag/add',
  { code: 'b', name: 'B' },
  'code',
  /Another row/,
);
test(
  'a composite key that is taken is refused at the changed field',
  refused,
  '/office/line/1,1',
  { no: '2' },
  'no',
  /same Order and No/,
);
test(
  'a broken check is refused at its field',
  refused,
  ORDER,
  { total: '-1.00', notes: 'Kept' },
  'total',
  /breaks the rule total >= 0/,
);
test(
  'an empty required column is refused',
  refused,
  `${OWNERS}/add`,
  { full_name: '' },
  'full_name',
  /required/,
);
test(
  'text that is too long is refused',
  refused,
  `${OWNERS}/1`,
  { full_name: 'x'.repeat(21) },
  'full_name',
  /at most 20/,
);
test(
  'a decimal that would be rounded is refused',
  refused,
  ORDER,
  { total: '1.005' },
  'total',
  /2 decimal places/,
);
test('broken JSON is refused', refused, LEDGER, { data: '{' }, 'data', /valid JSON/);
test(
  'a key that is in use cannot be changed',
  refused,
  '/office/line/1,2',
  { no: '9' },
  'no',
  /rows of Remark use it/,
);
if (onPostgres) {
  test(
    'a number beyond its type is refused',
    refused,
    '/office/misfit/add',
    { n: '40000', words: '{a}' },
    'n',
    /type smallint/,
  );
  test(
    'a value outside its domain is refused',
    refused,
    '/office/misfit/add',
    { share: '101' },
    'share',
    /type percent/,
  );
  test(
    'text that its type cannot read is refused',
    refused,
    '/office/misfit/add',
    { spot: 'here' },
    'spot',
    /type point/,
  );
} else {
  test(
    'digits that SQLite would drop are refused',
    refused,
    '/office/misfit/1',
    { price: '0.12345678901234567891' },
    'price',
    /would store this as/,
  );
  test(
    'zeros that SQLite would drop are refused',
    refused,
    '/office/misfit/1',
    { code: '007' },
    'code',
    /would store this as 7\./,
  );
  test('a conflict clause does not replace another row', async (t) => {
    const schema = `create table t (id integer primary key, name text unique on conflict replace); insert into t (name) values ('a'), ('b')`;
    const { open, column } = await openOffice(t, {}, { schema });
    t.is((await (await open('/office/t/2')).submit({ name: 'a' })).status, 422);
    t.deepEqual(await column('select name from t'), ['a', 'b']);
  });
}

test('a unique index on an expression, and a trigger, refuse with a message', async (t) => {
  const { open, query } = await openOffice(t);
  await query(
    `create unique index by_label on parcel (lower(label)); ${
      onPostgres
        ? `create function no() returns trigger language plpgsql as $$ begin raise 'Parcels are sealed'; end $$;
         create trigger sealed before update on parcel for each row execute function no()`
        : `create trigger sealed before update on parcel begin select raise(abort, 'Parcels are sealed'); end`
    }`,
  );
  const added = await (await open('/office/parcel/add')).submit({ label: 'BOX' });
  t.regex(added.words, /Another row has the same/);
  const changed = await (await open('/office/parcel/1')).submit({ label: 'Bag' });
  t.regex(changed.words, /Parcels are sealed/);
  t.deepEqual([added.status, changed.status], [422, 422]);
});

test('two people keep their edits of different fields, and hear of a clash in one', async (t) => {
  const { open, query } = await openOffice(t);
  const [first, second, third] = [await open(ORDER), await open(ORDER), await open(ORDER)];
  await first.submit({ notes: 'First' });
  await second.submit({ status: 'paid' });
  const clash = await third.submit({ notes: 'Third' });
  t.is(clash.status, 409);
  t.deepEqual(await query('select notes, status from "order" where id = 1'), [
    { notes: 'First', status: 'paid' },
  ]);
  t.is((await clash.submit()).values.notes, 'Third');
});

test('a change that lands between the read and the write is not overwritten', async (t) => {
  const validate = async (value) =>
    void (value === 'Mine' && (await query(`update parcel set label = 'Theirs'`)));
  const { open, query, column } = await openOffice(t, {
    tables: { parcel: { fields: [{ name: 'label', validate }] } },
  });
  const page = await (await open('/office/parcel/1')).submit({ label: 'Mine' });
  t.is(page.status, 409);
  t.regex(page.error('label'), /Theirs/);
  t.deepEqual(await column('select label from parcel'), ['Theirs']);
});

test('a save that changes the key, or moves the row out of its grid, ends on a page that says so', async (t) => {
  const { open } = await openOffice(t);
  const renamed = await (await open('/office/tag/b')).submit({ code: 'c' });
  t.regex(renamed.url, /^\/office\/tag\/c\?/);
  const moved = await (await open(`${OWNERS}/1/order/2`)).submit({ owner_id: '2' });
  for (const page of [renamed, moved]) t.regex(page.words, /Saved\./);
});

test('a row that is in use says what uses it', async (t) => {
  const { open, column } = await openOffice(t);
  const page = await (await open(`${OWNERS}/1`)).submit({}, 'delete');
  t.is(page.status, 422);
  t.regex(
    page.words,
    /“Zoë Ångström” cannot be deleted\. It is used by 1 row of Café owner \(Kim <b>Lee<\/b>\) and by 2 rows of Order/,
  );
  t.is((await column('select id from "Café owner"')).length, 3);
});

test('a delete that would cascade says what goes with it, and waits', async (t) => {
  const writes = [];
  const { open, column } = await openOffice(t, { onWrite: (write) => writes.push(write) });
  const question = await (await open(ORDER)).submit({}, 'delete');
  for (const words of [
    /2 rows of Line \(Beans, Milk\)/,
    /1 row of Remark/,
    /2 rows of Order tag/,
    /1 row of Parcel \(Box\) will lose the reference/,
  ])
    t.regex(question.words, words);
  t.deepEqual(writes, []);
  t.regex((await question.submit({}, 'delete')).words, /Deleted\./);
  t.deepEqual(await column('select item from line'), ['Cups']);
  t.is(writes.length, 1);
  t.like(writes[0], {
    action: 'delete',
    table: 'order',
    key: { id: 1 },
    before: { status: 'new' },
    after: null,
  });
  t.deepEqual(writes[0].cascades.map(({ table, action, count }) => `${action} ${count} ${table}`).sort(), [
    'delete 1 remark',
    'delete 2 line',
    'delete 2 order_tag',
    'update 1 parcel',
  ]);
});

test('a cascade that comes back to its own table is followed to its end, and counts each row once', async (t) => {
  const schema = `create table node (id integer primary key, up integer references node on delete cascade, root integer references node on delete cascade);
    insert into node with recursive n(i) as (select 1 union all select i + 1 from n where i < 60) select i, case when i = 1 then 60 else i - 1 end, 1 from n`;
  const { open } = await openOffice(t, {}, { schema });
  t.regex((await (await open('/office/node/1')).submit({}, 'delete')).words, /59 rows of Node/);
});

test('ticked rows are deleted all together or not at all', async (t) => {
  const { open, column, query } = await openOffice(t);
  const remove = (...ids) =>
    open(`${OWNERS}/-/tool/delete?${ids.map((id) => `grid-selected=${id}`).join('&')}`);
  t.regex((await remove(2, 3)).words, /These rows cannot be deleted\. They are used by 1 row of Order/);
  await query('delete from "order" where id = 3');
  t.regex((await (await remove(2, 3)).submit({}, 'delete')).words, /Deleted 2 rows/);
  t.deepEqual(await column('select id from "Café owner"'), [1]);
});

test('many-to-many rows are attached and removed, and stay in their own table', async (t) => {
  const writes = [];
  const { open, post, column } = await openOffice(t, {
    onWrite: ({ action, table }) => writes.push(`${action} ${table}`),
  });
  const attach = async () =>
    (await open('/office/order/3/tag/-/tool/attach')).submit({ Record: 'b.json' }, 'run');
  const page = await attach();
  t.deepEqual(page.rows('Tag'), [['Tag json', 'b.json']]);
  t.regex((await attach()).words, /attached already/);
  const removed = await post('/office/order/3/tag/-/tool/remove/run?grid-selected=b.json', {
    SecurityID: page.values.SecurityID,
  });
  t.deepEqual(removed.rows('Tag'), []);
  t.deepEqual(await column(`select name from tag where code = 'b.json'`), ['Tag json']);
  t.deepEqual(writes, ['create order_tag', 'delete order_tag']);
});

test('a tool of your own writes through the admin, and the hook hears of each row', async (t) => {
  const writes = [];
  const tools = (orders) => [
    new GridTool('paid', {
      async run(rows) {
        for (const row of rows) await orders.update(row, { status: 'paid' });
        return 'Marked as paid.';
      },
    }),
  ];
  const { open, post, column } = await openOffice(t, {
    tables: { order: { tools } },
    onWrite: (write) => writes.push(write),
  });
  const { SecurityID } = (await open(ORDER)).values;
  t.regex(
    (await post('/office/order/-/tool/paid/run?grid-selected=1&grid-selected=2', { SecurityID })).words,
    /Marked as paid/,
  );
  t.deepEqual(await column('select status from "order" order by id'), ['paid', 'paid', 'new']);
  t.is(writes.length, 1);
  t.like(writes[0], {
    action: 'update',
    key: { id: 1 },
    before: { status: 'new' },
    after: { status: 'paid' },
    request: { method: 'POST' },
  });
  t.deepEqual(writes[0].changes, { status: 'paid' });
});

test('a save to a row that someone has deleted says that nothing was changed', async (t) => {
  const { open, query } = await openOffice(t);
  const page = await open('/office/order/3');
  await query('delete from "order" where id = 3');
  const answer = await page.submit({ status: 'paid' });
  t.is(answer.status, 404);
  t.regex(answer.text, /no longer there, so nothing was changed/);
  t.regex(answer.text, /Status<\/dt><dd>paid</);
});
