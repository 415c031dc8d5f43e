import { once } from 'node:events';
import { get } from 'node:http';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import { html } from 'koa-baton';
import { DeleteTool, ExportTool, GridField, GridTool, NumericField, ValidationError } from 'koa-baton/forms';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';
import { shop, sourceOf } from './support/shop.js';
import {
  elements,
  linkTo,
  noticeIn,
  offline,
  openForm,
  openSection,
  secret,
  visit,
  withSection,
} from './support/site.js';

const people = (count) => Array.from({ length: count }, (_, at) => ({ id: at + 1, Name: `N${at + 1}` }));
const buttonOf = ({ text }, name) => elements(text, 'button').find((each) => each['data-tool'] === name);
const recordsIn = ({ text }) => parse(text, { bom: true });

/** Opens a page. `press` does what a browser does for a tool's button, with the given rows ticked. */
async function openTools(send, url) {
  const visitor = await visit(send, url);
  const press = (name, ids, fields) =>
    visitor.post({ 'grid-selected': ids, ...fields }, { to: buttonOf(visitor.page, name).formaction });
  return { ...visitor, press };
}

testEachHost('a tool of your own gets the ticked rows, and leads back with its notice', async (t, start) => {
  const { Shop, invoices } = shop();
  const send = await start({ rules: { shop: Shop }, secret, strict: true });
  const { press } = await openTools(send, '/shop/invoices?Invoices.page=2&own=1');
  const ids = invoices
    .filter(({ Paid }) => !Paid)
    .slice(0, 40)
    .map(({ id }) => String(id));
  const page = await send((await press('paid', [...ids, ids[0]])).headers.location);
  t.is(noticeIn(page), 'Marked 40 as paid.');
  t.is(linkTo(page.text, 'Next'), '/shop/invoices?own=1&Invoices.page=3');
  t.is(invoices.filter(({ Paid }) => Paid).length, 70);
});

test('a tool runs on all rows or on none', async (t) => {
  const { Shop, invoices } = shop();
  const before = structuredClone(invoices);
  const send = offline(quietDirector({ rules: { shop: Shop }, secret }));
  const { press, page } = await openTools(send, '/shop/customers/1');
  for (const [ids, message] of [
    [[], 'Select some rows first.'],
    [['1', '2'], 'A selected row is no longer there.'],
    [['1', '16'], 'INV-016 cannot be changed.'],
  ]) {
    const { status, text } = await press('paid', ids);
    t.deepEqual([status, text.includes(message)], [422, true], message);
  }
  t.is((await press('paid', ['1'], { SecurityID: 'wrong' })).status, 403);
  t.is((await send(`${buttonOf(page, 'paid').formaction}?grid-selected=1&action_run=1`)).status, 200);
  t.deepEqual(invoices, before);
});

test('no link can put words of its own in a notice', async (t) => {
  const tools = () => [new GridTool('hello', { place: 'toolbar', run: () => 'Hello <b>.' })];
  const send = openSection(() => ({ source: [], columns: ['Name'], tools: tools() }));
  const { location } = (await (await openTools(send, '/rows')).press('hello')).headers;
  t.is(noticeIn(await send(location)), 'Hello <b>.');
  for (const url of [location.replace('Hello', 'Jello'), '/rows?grid-notice=Call+us'])
    t.is(noticeIn(await send(url)), undefined);
});

test('a read-only grid offers only the tools that change nothing, in a section and in a form', async (t) => {
  const rows = people(2);
  const options = () => ({
    source: sourceOf(rows),
    columns: ['Name'],
    readonly: true,
    tools: [new ExportTool(), new DeleteTool(), new GridTool('wipe', { run: () => rows.splice(0) })],
  });
  for (const [{ page, post, send }, url] of [
    [await visit(openSection(options), '/rows'), '/rows'],
    [await openForm(() => ({ fields: [new GridField('G', options())] })), '/pages/edit/field/G'],
  ]) {
    t.notRegex(page.text, /Wipe|Delete|checkbox/);
    t.is(recordsIn(await send(linkTo(page.text, 'Export CSV'))).length, 3);
    for (const name of ['wipe', 'delete'])
      t.is((await post({ 'grid-selected': '1' }, { to: `${url}/-/tool/${name}/run` })).status, 403);
  }
  t.is(rows.length, 2);
});

test('a tool in a row acts on that row alone, and only where it is meant to', async (t) => {
  const got = [];
  const tool = () =>
    new GridTool('odd', { place: 'row', when: ({ id }) => id % 2, run: (rows) => got.push(rows) });
  const send = openSection(() => ({ source: people(3), columns: ['Name'], tools: [tool()] }));
  const { page, post, press } = await openTools(send, '/rows');
  t.deepEqual(
    elements(page.text, 'button').flatMap((each) => each['aria-label'] ?? []),
    ['Odd: N1', 'Odd: N3'],
  );
  t.is(noticeIn(await send((await press('odd', ['3'])).headers.location)), 'Done.');
  t.is((await post({ 'grid-selected': '2' }, { to: '/rows/-/tool/odd/run' })).status, 422);
  t.deepEqual(got, [[{ id: 1, Name: 'N1' }]]);
});

test('a tool asks for its fields first, and keeps the selection after an error', async (t) => {
  const got = [];
  const tool = () =>
    new GridTool('discount', {
      fields: () => [new NumericField('Percent', { max: 50 })],
      run: (rows, data) => got.push(rows.length, data),
    });
  const send = openSection(() => ({ source: people(3), columns: ['Name'], tools: [tool()] }));
  const { post, page } = await visit(send, '/rows/-/tool/discount?grid-selected=1&grid-selected=3');
  t.regex(page.text, /<li>N1<\/li><li>N3<\/li>/);
  const refused = await post({ Percent: '90' });
  t.is(refused.status, 422);
  await post({ Percent: '9' }, { to: elements(refused.text, 'form')[0].action });
  t.deepEqual(got, [2, { Percent: 9 }]);
});

test("a subclass has URLs of its own, which know the grid's search and need the token", async (t) => {
  class Count extends GridTool {
    static url_handlers = { 'GET names': 'names', 'POST touch': 'touch' };
    static allowed_actions = ['names', 'touch'];

    index() {
      return html`<a href="${this.link('names')}">Names</a>`;
    }
    async names() {
      const names = [];
      for await (const { Name } of this.rows()) names.push(Name);
      return { names, query: await this.query() };
    }
    touch() {
      return 'touched';
    }
  }
  const tools = () => [new Count('count', { place: 'toolbar' })];
  const send = openSection(() => ({ source: people(21), columns: ['Name'], pageSize: 1, tools: tools() }));
  const { page, post } = await visit(send, '/rows?Rows.search=2&Rows.page=2');
  t.deepEqual((await send(linkTo((await send(linkTo(page.text, 'Count'))).text, 'Names'))).json(), {
    names: ['N2', 'N12', 'N20', 'N21'],
    query: { sort: null, direction: 'asc', search: '2' },
  });
  const to = '/rows/-/tool/count/touch';
  t.deepEqual(
    [(await post({}, { to })).text, (await post({ SecurityID: 'x' }, { to })).status],
    ['touched', 403],
  );
});

async function deleteAll(rows, methods, form) {
  const options = () => ({
    source: sourceOf(rows, methods),
    columns: ['Name'],
    form,
    tools: [new DeleteTool()],
  });
  const { post } = await visit(openSection(options), '/rows');
  return post({ 'grid-selected': rows.map(({ id }) => String(id)) }, { to: '/rows/-/tool/delete/run' });
}

test('bulk delete uses deleteMany, or else says how far it got', async (t) => {
  const calls = [];
  t.is((await deleteAll(people(3), { deleteMany: (rows) => calls.push(rows.length) })).status, 303);
  t.deepEqual(calls, [3]);
  const refuse = ({ id }) => {
    if (id === 2) throw new ValidationError('It is in use.');
  };
  const { status, text } = await deleteAll(people(3), { delete: refuse });
  t.deepEqual([status, text.includes('Did 1 of 3, and stopped at N2. It is in use.')], [422, true]);
});

test("bulk delete deletes nothing if one row's own form would not", async (t) => {
  for (const own of [{ readonly: 1 }, { actions: { delete: false } }]) {
    const rows = people(3);
    const { status } = await deleteAll(rows, {}, ({ id }) => (id === 3 ? own : {}));
    t.deepEqual([status, rows.length], [422, 3]);
  }
});

test('attach takes only what its source finds, and shows a refusal', async (t) => {
  const { Shop, customers } = shop();
  const send = offline(quietDirector({ rules: { shop: Shop }, secret }));
  const { post } = await visit(send, linkTo((await send('/shop/customers/1')).text, 'Attach'));
  t.regex((await post({ Record: '9' })).text, /Choose from the list/);
  t.regex((await post({ Record: '1' })).text, /That tag is there already/);
  t.is(noticeIn(await send((await post({ Record: '2' })).headers.location)), 'Attached.');
  t.deepEqual(customers[0].tags, [1, 2]);
});

const exportOf = (options, tool) =>
  openSection(() => ({ columns: ['Name'], tools: [new ExportTool(tool)], ...options }))(
    '/rows/-/tool/export',
  );

test('an export holds no formula, and keeps all other text and numbers', async (t) => {
  const formulas = ['=1+1', '+1', '-1+1', '@SUM(A1)', '\t=1', '\r=1', ' =1', '\n=1', '＝1', '\u200b=1'];
  const plain = ['a,"b"\r\nc', 'a;b', 'Zoë 李', '-12.50', ''];
  const source = [...formulas, ...plain, -5, 2n ** 63n, null, true, new Date(0), Buffer.from('hi'), { a: 1 }];
  const response = await exportOf({
    source: source.map((Name) => ({ Name })),
    columns: [{ name: 'Name', label: '=x' }],
  });
  t.deepEqual(recordsIn(response).flat(), [
    ...['=x', ...formulas].map((text) => `'${text}`),
    ...plain,
    ...['-5', '9223372036854775808', '', 'true', '1970-01-01T00:00:00.000Z', '0x6869', '{"a":1}'],
  ]);
  t.true(response.text.startsWith('\ufeff'));
});

test('an export has what render shows, the value behind a format, and no column that is left out', async (t) => {
  const response = await exportOf({
    label: 'Cartes "é"/2',
    source: [{ Card: '12345678', Price: 1200.5, Pin: 1, Name: 'a' }],
    columns: [
      { name: 'Card', render: ({ Card }) => html`<b>${'<…>'}${Card.slice(-2)}</b>` },
      { name: 'Price', format: new Intl.NumberFormat('de') },
      { name: 'Pin', export: false },
      { name: 'Name', export: ({ Name }) => Name.toUpperCase() },
    ],
  });
  t.deepEqual(recordsIn(response), [
    ['Card', 'Price', 'Name'],
    ['<…>78', '1200.5', 'A'],
  ]);
  t.is(
    response.headers['content-disposition'],
    `attachment; filename="Cartes ____2.csv"; filename*=UTF-8''Cartes%20%22%C3%A9%22_2.csv`,
  );
});

test('an export reads a source in batches, even one that gives fewer rows than it was asked for', async (t) => {
  const rows = people(20_000);
  const list = ({ offset }) => ({ items: rows.slice(offset, offset + 300), total: 1000, totalIs: 'minimum' });
  const records = recordsIn(await exportOf({ source: { list } }, { columns: ['id'] }));
  t.deepEqual(
    records.slice(1).flat().map(Number),
    rows.map(({ id }) => id),
  );
});

test('an export with an invalid filter is refused, not sent whole', async (t) => {
  const filters = [{ name: 'id', type: 'number' }];
  const send = openSection(() => ({
    source: people(2),
    columns: ['Name'],
    filters,
    tools: [new ExportTool()],
  }));
  t.is((await send('/rows/-/tool/export?Rows.min.id=x')).status, 422);
});

async function serveStream(t, stream) {
  const Rows = withSection(() => ({
    source: { list() {}, stream },
    columns: ['Name'],
    tools: [new ExportTool()],
  }));
  const { port } = await serve(t, quietDirector({ rules: { rows: Rows }, secret }).listener());
  return `http://127.0.0.1:${port}/rows/-/tool/export`;
}

test('an endless export streams, and its source is closed when the client leaves or only asks for the head', async (t) => {
  for (const method of ['GET', 'HEAD']) {
    let close;
    const closed = new Promise((resolve) => (close = resolve));
    const url = await serveStream(t, async function* () {
      try {
        for (;;) yield { Name: 'x'.repeat(100) };
      } finally {
        close();
      }
    });
    const [response] = await once(get(url, { method }), 'response');
    t.is(response.headers['content-type'], 'text/csv; charset=utf-8');
    response.destroy();
    await closed;
  }
});

test('an export that fails is never taken for a whole file', async (t) => {
  const failingAfter = (count) =>
    serveStream(t, function* () {
      yield* people(count);
      throw new Error('the database is gone');
    });
  t.is((await fetch(await failingAfter(5))).status, 500);
  await t.throwsAsync(fetch(await failingAfter(50_000)).then((response) => response.text()));
});

test("a stale token shows a tool's form again, and never reaches a subclass's own action", async (t) => {
  class Own extends GridTool {
    static url_handlers = { 'POST run': 'own' };
    static allowed_actions = ['own'];

    index() {}
    own() {
      t.fail('it ran');
    }
  }
  const options = () => ({
    source: people(1),
    columns: ['Name'],
    fields: () => [new GridField('Kids', options())],
    tools: [
      new GridTool('note', { fields: () => [new NumericField('N')], run: () => t.fail('it ran') }),
      new Own('own'),
    ],
  });
  const section = await visit(openSection(options), '/rows');
  const form = await openForm(() => ({ fields: [new GridField('G', options())] }));
  for (const [{ post }, url] of [
    [section, '/rows'],
    [section, '/rows/1/Kids'],
    [form, '/pages/edit/field/G'],
  ]) {
    const stale = (tool) =>
      post({ SecurityID: 'x', N: '42' }, { to: `${url}/-/tool/${tool}/run?grid-selected=1` });
    const [note, own] = [await stale('note'), await stale('own')];
    t.deepEqual([note.status, note.text.includes('value="42"'), own.status], [403, true, 403], url);
  }
});

test('Select all looks each row up with find, so a lock that the list leaves out holds', async (t) => {
  const rows = people(30);
  const source = {
    list: ({ offset, limit }) => ({ items: rows.slice(offset, offset + limit), total: rows.length }),
    find: (id) => ({ ...rows[id - 1], Locked: id === '27' }),
    delete: () => t.fail(),
  };
  class Names extends GridTool {
    async index() {
      return (await this.selection()).map(({ Name }) => Name).join();
    }
  }
  const send = openSection(() => ({
    source,
    columns: ['Name'],
    form: (row) => ({ readonly: row.Locked }),
    tools: [new DeleteTool(), new ExportTool({ place: 'selection' }), new Names('names')],
  }));
  const open = (tool, count) => send(`/rows/-/tool/${tool}?grid-all=${count}`);
  t.regex((await open('delete', 30)).text, /N27 cannot be changed\./);
  t.is(recordsIn(await open('export-selected', 30)).length, 31);
  t.regex((await open('names', 30)).text, /N1,.*,N30/);
  t.regex((await open('names', 29)).text, /More rows match than when you selected them\./);
});
