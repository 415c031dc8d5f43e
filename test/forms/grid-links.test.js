import test from 'ava';
import fc from 'fast-check';
import { Controller } from 'koa-baton';
import { Form, GridField, GridSection, rowID, rowPath, TextField, ValidationError } from 'koa-baton/forms';
import { quietDirector, testEachHost } from '../support/hosts.js';
import { shop, sourceOf } from './support/shop.js';
import {
  control,
  elements,
  firstColumn,
  linkTo,
  noticeIn,
  offline,
  openForm,
  openSection,
  secret,
  visit,
} from './support/site.js';

const people = (count) =>
  Array.from({ length: count }, (_, at) => ({ id: at + 1, Name: `N${at + 1}`, Team: 'a' }));
const fields = () => [new TextField('id'), new TextField('Name'), new TextField('Team')];
const queryOf = (url) => Object.fromEntries(new URL(url, 'http://site').searchParams);

/** Follows redirects, as a browser does. */
async function landing(send, response) {
  return response.status === 303 ? landing(send, await send(response.headers.location)) : response;
}

test("the grid's state and the page's own query survive Next, a row, Save, an error, Delete and the breadcrumb", async (t) => {
  const rows = people(60);
  const { send } = await openForm((request) => ({
    fields: [
      new GridField('G', {
        source: sourceOf(rows, { belongs: ({ Team }) => Team === request.getVar('team') }),
        columns: ['Name'],
        fields: () => [new TextField('Name', { required: true })],
      }),
    ],
  }));
  const state = { team: 'a', 'G.search': 'n', 'G.sort': 'Name', 'G.dir': 'desc' };
  const next = linkTo((await send(`/pages/edit?${new URLSearchParams(state)}`)).text, 'Next');
  const kept = { ...state, 'G.page': '2' };
  t.deepEqual(queryOf(next), kept);

  const second = await send(next);
  t.deepEqual(queryOf(linkTo(second.text, 'Add')), kept);
  const { page, post } = await visit(send, linkTo(second.text, 'N33'));
  const refused = await post({ Name: '' });
  const saved = await landing(send, await post({ Name: 'N33x' }));
  t.deepEqual([refused.status, noticeIn(saved)], [422, 'Saved.']);
  for (const { text } of [page, refused, saved]) t.deepEqual(queryOf(linkTo(text, 'Edit')), kept);

  const back = await landing(send, await post({ action_delete: '1' }));
  t.is(noticeIn(back), 'Deleted.');
  t.regex(back.text, /21–40 of 59/);
  t.deepEqual(queryOf(linkTo(back.text, 'Next')), { ...kept, 'G.page': '3' });
});

test('grids of one name at several depths each keep their own page', async (t) => {
  const options = () => ({
    source: people(50),
    columns: ['Name'],
    fields: () => [new GridField('Rows', options())],
  });
  const send = openSection(options);
  const row = await send(linkTo((await send('/rows?Rows.page=3')).text, 'N41'));
  t.regex(row.text, /1–20 of 50/);
  const deeper = await send(linkTo((await send(linkTo(row.text, 'Next'))).text, 'N22'));
  t.regex(deeper.text, /1–20 of 50/);
  t.regex((await send(linkTo(deeper.text, 'N41'))).text, /21–40 of 50/);
  t.is(linkTo(deeper.text, 'Rows'), '/rows?Rows.page=3');
});

const endsSaved = test.macro(async (t, sourceFor, edit, heading) => {
  const rows = people(3);
  const send = openSection(() => ({ source: sourceFor(rows), columns: ['Name'], fields }));
  const { post } = await visit(send, '/rows/1');
  const page = await landing(send, await post({ id: '1', Name: 'N1', Team: 'a', ...edit }));
  t.deepEqual([page.status, noticeIn(page), /<h1[^>]*>([^<]*)/.exec(page.text)[1]], [200, 'Saved.', heading]);
});
const inTeam = ({ Team }) => Team === 'a';
const replacing = (rows, give) =>
  sourceOf(rows, { update: (row, data) => give((rows[0] = { ...row, ...data, ...give.own })) });

test(
  'a save that moves the row out of its grid says so on the grid',
  endsSaved,
  (rows) => sourceOf(rows, { belongs: inTeam }),
  { Team: 'b' },
  'Rows',
);
test(
  'the same holds for a source that chose its rows before the save',
  endsSaved,
  (rows) => sourceOf(rows.filter(inTeam)),
  { Team: 'b' },
  'Rows',
);
test('a save that changes the key ends on the row', endsSaved, sourceOf, { id: 'x' }, 'N1');
test(
  'the same holds for a source that leaves its old object alone',
  endsSaved,
  (rows) => replacing(rows, () => 1),
  { id: 'x' },
  'N1',
);
test(
  'a key that the source itself changed is read from its result',
  endsSaved,
  (rows) =>
    replacing(
      rows,
      Object.assign((row) => row, { own: { id: 'made' } }),
    ),
  {},
  'N1',
);
test(
  'an edited key that the source ignores does not lead to another row',
  endsSaved,
  (rows) => sourceOf(rows, { update() {} }),
  { id: '2' },
  'N1',
);

test('a source gets the changes as the third argument of update', async (t) => {
  const calls = [];
  const source = sourceOf(people(1), { update: (...all) => void calls.push(all.slice(1)) });
  const { post, page } = await visit(
    openSection(() => ({ source, columns: ['Name'], fields: () => fields().slice(1) })),
    '/rows/1',
  );
  await post({ 'baton:shown': control(page.text, 'baton:shown').value, Name: 'Kim', Team: 'a' });
  t.deepEqual(calls, [[{ Name: 'Kim', Team: 'a' }, { Name: 'Kim' }]]);
});

const AWKWARD = [
  ...[
    'add',
    'ADD',
    'add.json',
    'item',
    '-',
    'index',
    'ItemEditForm',
    'handleItem',
    'a/1.json',
    'a.csv',
    '1,2',
  ],
  ...['.', '..', '..json', '', ' ', '\0', '\ud800', '_', '_LgA', 'a\r\nb', '\\', '%2F', '~0', '?#&\'"', '李'],
];

for (const strict of [false, true]) {
  const opensEach = async (t, ids, isSection) => {
    const rows = ids.map((id, at) => ({ id, Name: `row ${at}` }));
    const options = () => ({
      source: sourceOf(rows),
      columns: ['Name'],
      pageSize: 100,
      fields: () => [
        new TextField('Name'),
        new GridField('Kids', { source: [{ Name: 'kid' }], columns: ['Name'] }),
      ],
    });
    const [send, url] = isSection
      ? [openSection(options, { strict }), '/rows']
      : [
          (await openForm(() => ({ fields: [new GridField('G', options())] }), { strict })).send,
          '/pages/edit',
        ];
    const list = await send(url);
    for (const row of rows) {
      const { id, Name } = row;
      // A browser resolves dots and backslashes before it sends a path.
      const { page, post } = await visit(send, new URL(linkTo(list.text, Name), 'http://site').pathname);
      t.is(control(page.text, 'Name')?.value, Name, JSON.stringify(id));
      t.deepEqual(firstColumn(await send(elements(page.text, 'baton-grid')[0]['data-url'])), ['kid']);
      const saved = await landing(send, await post({ Name: `${Name}!` }));
      t.deepEqual([row.Name, control(saved.text, 'Name').value], [`${Name}!`, `${Name}!`]);
      if (isSection) t.is(control((await send(`/rows/${rowPath(id)}`)).text, 'Name')?.value, row.Name, id);
    }
  };

  test(`a row opens and saves whatever its key is (strict: ${strict})`, async (t) => {
    const random = fc.sample(fc.string({ unit: 'binary', maxLength: 4 }), { seed: 13, numRuns: 15 });
    for (const isSection of [false, true])
      await opensEach(t, [...new Set([...AWKWARD, ...random])], isSection);
  });

  testEachHost(`a section has short URLs at any depth (strict: ${strict})`, async (t, start) => {
    const { Shop, invoices } = shop();
    const send = await start({ rules: { shop: Shop }, secret, strict });
    const customer = await send(linkTo((await send('/shop/customers')).text, 'Björn Almeida'));
    t.is(linkTo(customer.text, 'INV-017'), '/shop/customers/2/Invoices/17');
    t.is(linkTo(customer.text, 'Add'), '/shop/customers/2/Invoices/add');
    const { post } = await visit(send, '/shop/customers/2/Invoices/17');
    const edit = { Name: 'X', Customer: '2' };
    t.deepEqual([(await post({ ...edit, SecurityID: 'wrong' })).status, invoices[16].Name], [403, 'INV-017']);
    t.is((await post(edit, { as: 'multipart' })).headers.location, '/shop/customers/2/Invoices/17?saved=1');
    t.is(invoices[16].Name, 'X');
    for (const path of ['2/Invoices/1', '2/Nothing', '99', '2/Invoices/17/more', '-/key/_A', '-/tool/paid'])
      t.is((await send(`/shop/customers/${path}`)).status, 404, path);
  });
}

test('a stale token shows the form of a section again, at any depth, with what was typed', async (t) => {
  const { Shop, invoices } = shop();
  const send = offline(quietDirector({ rules: { shop: Shop }, secret }));
  for (const path of ['invoices/2', 'invoices/add', 'customers/2/Invoices/2']) {
    const refused = await (await visit(send, `/shop/${path}`)).post({ SecurityID: 'stale', Name: 'Typed' });
    t.deepEqual([refused.status, control(refused.text, 'Name')?.value], [403, 'Typed'], path);
  }
  t.false(invoices.some(({ Name }) => Name === 'Typed'));
});

test('a composite key is joined by commas, and find gets its parts', async (t) => {
  const rows = [
    { A: 1, B: 3402, Name: 'plain' },
    { A: 'x,y', B: '~1', Name: 'comma' },
    { A: 'x', B: 'y,~1', Name: 'twin' },
  ];
  const find = (id, { A, B }) => rows.find((row) => String(row.A) === A && String(row.B) === B);
  for (const source of [rows, sourceOf(rows, { find })]) {
    const send = openSection(() => ({ source, key: ['A', 'B'], columns: ['Name'], fields }));
    const list = await send('/rows');
    t.is(linkTo(list.text, 'plain'), `/rows/${rowID([1, 3402])}`);
    t.is(linkTo(list.text, 'plain'), '/rows/1,3402');
    for (const { Name } of rows)
      t.is(control((await send(linkTo(list.text, Name))).text, 'Name').value, Name);
    for (const id of ['1', '1,3402,5', 'x,~']) t.is((await send(`/rows/${id}`)).status, 404);
  }
});

test('rows without a key are listed, but have no pages', async (t) => {
  const source = [{ id: null, Name: 'none' }, ...people(1)];
  const some = await openSection(() => ({ source, columns: ['Name'], fields }))('/rows');
  t.deepEqual(
    [firstColumn(some), linkTo(some.text, 'none'), linkTo(some.text, 'N1')],
    [['none', 'N1'], undefined, '/rows/1'],
  );
  const send = openSection(() => ({ source: sourceOf(source), key: null, columns: ['Name'], fields }));
  t.is(linkTo((await send('/rows')).text, 'N1'), undefined);
  for (const path of ['1', 'add']) t.is((await send(`/rows/${path}`)).status, 404);
});

test("a child grid has its own segment, and a subclass's guards cannot be bypassed by a short URL", async (t) => {
  class Guarded extends GridField {
    static allowed_actions = { handleItem: false };
  }
  const child = (Name) => ({ source: [{ id: 1, Name }], columns: ['Name'], fields });
  const send = openSection(() => ({
    ...child('top'),
    fields: () => [
      new GridField('A', { ...child('a'), segment: 'Order Détails' }),
      new GridField('B', { ...child('b'), segment: 'ItemEditForm' }),
      new Guarded('C', child('c')),
    ],
  }));
  const { text } = await send('/rows/1');
  t.is(linkTo(text, 'a'), '/rows/1/Order%20D%C3%A9tails/1');
  const statuses = [];
  for (const url of [...['a', 'b', 'c'].map((name) => linkTo(text, name)), '/rows/1/C/1'])
    statuses.push((await send(url)).status);
  t.deepEqual(statuses, [200, 200, 403, 404]);
});

test("a row's key does not clash with an action of a section's subclass", async (t) => {
  class Reports extends GridSection {
    static url_handlers = { 'GET report': 'report' };
    static allowed_actions = ['report'];

    constructor() {
      super('Rows', { source: [{ id: 'report', Name: 'a row' }], columns: ['Name'], fields });
    }
    report() {
      return 'the report';
    }
  }
  const send = offline(quietDirector({ rules: { rows: Reports }, secret }));
  t.is((await send('/rows/report')).text, 'the report');
  t.is(control((await send(linkTo((await send('/rows')).text, 'a row'))).text, 'Name').value, 'a row');
});

test('any true value of readonly locks a row, and a false one does not', async (t) => {
  for (const [readonly, status] of [
    [1, 405],
    [1n, 405],
    ['t', 405],
    ['0', 405],
    [0, 303],
    [null, 303],
  ]) {
    const rows = people(1);
    const send = openSection(() => ({
      source: sourceOf(rows),
      columns: ['Name'],
      fields,
      form: () => ({ readonly }),
    }));
    const { post } = await visit(send, '/rows/1');
    t.deepEqual([(await post({ action_delete: '1' })).status, rows.length], [status, Number(status === 405)]);
  }
});

test('a delete that takes other records along asks again, and a refused one says why', async (t) => {
  const { Shop, customers } = shop();
  const send = offline(quietDirector({ rules: { shop: Shop }, secret }));
  const remove = async (id) => (await visit(send, `/shop/customers/${id}?a=1`)).post({ action_delete: '1' });
  t.is((await remove(30)).headers.location, '/shop/customers?a=1&grid-notice=deleted');
  const refused = await remove(4);
  t.deepEqual([refused.status, refused.text.includes('A contract uses Dara Almeida.')], [422, true]);

  const { page, post } = await visit(send, (await remove(1)).headers.location);
  t.regex(page.text, /Delete Ada Almeida\?[^]*<li>8 invoices/);
  t.deepEqual([linkTo(page.text, 'Cancel'), customers.length], ['/shop/customers/1?a=1', 59]);
  t.deepEqual(
    [(await post()).headers.location, customers.length],
    ['/shop/customers?a=1&grid-notice=deleted', 58],
  );
});

test('the page that confirms a delete is no way around a row that cannot be deleted', async (t) => {
  for (const own of [
    { readonly: 1 },
    { actions: { delete: false } },
    { actions: { delete: () => 'archived' } },
  ]) {
    const rows = people(1);
    const source = sourceOf(rows, { previewDelete: () => ['more'] });
    const send = openSection(() => ({ source, columns: ['Name'], fields, form: () => own }));
    const { post } = await visit(send, '/rows/1');
    t.deepEqual([(await post({}, { to: '/rows/1/-/delete' })).status, rows.length], [404, 1]);
  }
});

test('the buttons of a form stand above the grids that end it', async (t) => {
  class Home extends Controller {
    index() {
      const grid = new GridField('G', { source: people(1), columns: ['Name'] });
      const save = () => {
        throw new ValidationError('No.');
      };
      return new Form(this, 'index', { fields: [new TextField('Title'), grid], actions: { save } });
    }
  }
  const { page, post } = await visit(
    offline(quietDirector({ rules: { home: Home }, secret })),
    '/home?G.search=zz',
  );
  t.regex(page.text, /name="Title"[^]*name="action_save"[^]*<baton-grid/);
  t.regex((await post()).text, /No\.[^]*Nothing found/);
});

test("a section's rows have no second URL that passes by its guards", async (t) => {
  class Listed extends GridSection {
    static allowed_actions = { handleItem: false };

    constructor() {
      super('Rows', { source: people(1), columns: ['Name'], fields });
    }
  }
  const send = offline(quietDirector({ rules: { rows: Listed }, secret }));
  t.is((await send(elements((await send('/rows')).text, 'link')[0].href)).status, 200);
  for (const path of ['1', 'item/1', '-/key/1', 'index/field/Rows/item/1', '-/form/field/Rows/item/1'])
    t.is((await send(`/rows/${path}`)).status >= 403, true, path);
});
