import test from 'ava';
import Koa from 'koa';
import { html } from 'koa-baton';
import { GridField, TextField } from 'koa-baton/forms';
import { quietDirector, serve } from '../support/hosts.js';
import { relationTo } from './support/shop.js';
import { elements, firstColumn, linkTo, openSection, secret, withForm } from './support/site.js';

const named = (values) => values.map((Value, at) => ({ id: at, Name: `r${at}`, Value }));
const pagerIn = ({ text }) =>
  /<nav aria-label="Pages[^>]*>(.*?)<\/nav>/
    .exec(text)[1]
    .replace(/(<[^>]*>)+/g, ' ')
    .trim();
const rangeIn = ({ text }) => /<p role="status">([^<]*)/.exec(text)[1];

test('a list sorts numbers by value, however they are written', async (t) => {
  const ordered = [
    ...[
      null,
      -Infinity,
      '-10',
      -9n,
      '-1.5',
      '-1.25',
      0,
      '.5',
      '1.10',
      '1.9',
      '2,5',
      9,
      '010',
      '1e3',
      '1,234',
    ],
    ...['1 500', '2,000.50', '9007199254740992', 9007199254740993n, '9007199254740993.5', 'a2', 'a10'],
  ];
  const rows = named(ordered);
  for (const source of [rows.toReversed(), rows.toSorted((a, b) => ((a.id * 7) % 22) - ((b.id * 7) % 22))]) {
    const send = openSection(() => ({ source, columns: ['Name', 'Value'], pageSize: 50 }));
    t.deepEqual(
      firstColumn(await send('/rows?Rows.sort=Value')),
      rows.map(({ Name }) => Name),
    );
  }
});

test('a list is searched for each word, in any column and any order', async (t) => {
  const source = [
    { Name: 'Luís', Last: 'Gonçalves' },
    { Name: 'Luis', Last: 'Rojas' },
  ];
  const send = openSection(() => ({ source, columns: ['Name', 'Last'] }));
  t.deepEqual(firstColumn(await send('/rows?Rows.search=goncalves++LUIS')), ['Luís']);
  t.deepEqual(firstColumn(await send('/rows?Rows.search=luisrojas')), []);
});

test('no value takes the page down, and a cell that fails is reported', async (t) => {
  const broken = {
    toString() {
      throw new Error('no text');
    },
  };
  const source = named([
    1.5,
    null,
    broken,
    Symbol('s'),
    Object.create(null),
    new Date(NaN),
    Buffer.alloc(3),
    'x'.repeat(1e6),
  ]);
  const columns = [{ name: 'Fixed', render: ({ Value }) => Value.toFixed(2) }, 'Value', 'Name'];
  const Pages = withForm(() => ({
    fields: [new GridField('G', { source, columns, fields: () => [new TextField('Name')] })],
  }));
  const errors = [];
  const app = new Koa().use(quietDirector({ rules: { pages: Pages }, secret }).middleware());
  app.on('error', ({ message }) => errors.push(message));
  const send = await serve(t, app.callback());
  const { status, text } = await send('/pages/edit?G.sort=Value&G.search=r');
  t.deepEqual([status, text.match(/\/item\/\d/g).length, text.length < 20_000], [200, 8, true]);
  t.regex(text, /1\.50[^]*3 bytes/);
  t.is(text.match(/Cannot be shown/g).length, errors.length);
  t.true(errors.includes('a cell of the grid "G" cannot be shown: no text'));
  for (const { id } of source) t.is((await send(`/pages/edit/field/G/item/${id}`)).status, 200);
});

test('columns format, align and link their values', async (t) => {
  const source = [
    { Name: 7, Price: '12345678901234567.5', Count: 3n, Day: new Date('2030-01-01T23:30Z'), Site: '/a?b&c' },
    { Name: 8, Price: 'n/a', Count: null, Day: null, Site: ' JavaScript:alert(1)' },
  ];
  const columns = [
    'Name',
    { name: 'Price', format: new Intl.NumberFormat('en', { minimumFractionDigits: 2 }) },
    'Count',
    { name: 'Day', align: 'center', format: new Intl.DateTimeFormat('en-GB', { timeZone: 'Europe/Oslo' }) },
    { name: 'Site', render: () => html`<b>site</b>`, link: ({ Site }) => Site },
  ];
  const { text } = await openSection(() => ({ source, columns }))('/rows');
  t.deepEqual(text.match(/<tr><td.*/g), [
    '<tr><td>7</td><td class="baton-end baton-long">12,345,678,901,234,567.50</td><td class="baton-end">3</td><td class="baton-center">02/01/2030</td><td><a href="/a?b&amp;c"><b>site</b></a></td></tr>',
    '<tr><td>8</td><td class="baton-end">n/a</td><td class="baton-end"></td><td class="baton-center"></td><td><b>site</b></td></tr>',
  ]);
});

test('the default order holds until another is chosen, and its heading reverses it', async (t) => {
  const order = { sort: 'Value', direction: 'desc' };
  const send = openSection(() => ({ source: named([2, 3, 1]), columns: ['Name', 'Value'], order }));
  const page = await send('/rows');
  t.deepEqual(firstColumn(page), ['r1', 'r0', 'r2']);
  t.deepEqual(firstColumn(await send(linkTo(page.text, 'Value'))), ['r2', 'r0', 'r1']);
  t.deepEqual(firstColumn(await send(linkTo(page.text, 'Name'))), ['r0', 'r1', 'r2']);
});

test('page numbers show the ends and the neighbours', async (t) => {
  const send = openSection(() => ({ source: named(Array(30).fill(1)), columns: ['Name'], pageSize: 1 }));
  t.is(pagerIn(await send('/rows')), 'Previous 1 2 3 4 5 … 30 Next');
  t.is(pagerIn(await send('/rows?Rows.page=5')), 'Previous 1 2 3 4 5 6 7 … 30 Next');
  const middle = await send('/rows?Rows.page=15');
  t.is(pagerIn(middle), 'Previous 1 … 13 14 15 16 17 … 30 Next');
  t.deepEqual(firstColumn(await send(linkTo(middle.text, '30'))), ['r29']);
});

test('paging goes on past a capped or estimated count, and ends where the rows do', async (t) => {
  const open = (length, total, totalIs) => {
    const rows = named(Array(length).fill(1));
    const list = ({ offset, limit }) => ({ items: rows.slice(offset, offset + limit), total, totalIs });
    return openSection(() => ({ source: { list }, columns: ['Name'], pageSize: 10 }));
  };
  const ranges = async (send, page) => {
    const shown = await send(page);
    const next = linkTo(shown.text, 'Next');
    return [rangeIn(shown), ...(next ? await ranges(send, next) : [])];
  };
  t.deepEqual(await ranges(open(35, 20, 'minimum'), '/rows'), [
    ...['1–10 of at least 20', '11–20 of at least 20', '21–30 of at least 30', '31–35 of 35'],
  ]);
  t.deepEqual(await ranges(open(15, 900, 'estimate'), '/rows'), ['1–10 of about 900', '11–15 of 15']);
  t.deepEqual(await ranges(open(20, 10, 'minimum'), '/rows?Rows.page=3'), ['11–20 of 20']);
  t.deepEqual(await ranges(open(15, 900, 'estimate'), '/rows?Rows.page=50'), ['']);
});

const teams = [{ id: 7, Name: 'Blues' }];
const FILTERS = [
  {
    name: 'Kind of thing',
    choices: async () =>
      new Map([
        [1, 'One'],
        [2, 'Two'],
      ]),
  },
  { name: 'Team', source: relationTo(teams) },
  { name: 'Active', type: 'boolean' },
  { name: 'Name', type: 'text' },
  { name: 'Fee', type: 'number' },
  { name: 'Joined', type: 'date' },
];

test('a source gets the checked value of each filter that is set', async (t) => {
  const asked = [];
  const list = ({ filters }) => (asked.push(filters), { items: [], total: 0 });
  const send = openSection(() => ({ source: { list }, columns: ['Name'], filters: FILTERS }));
  await send('/rows?Rows.filter.Team=&Rows.filter.Other=1');
  await send(
    '/rows?Rows.filter.Kind+of+thing=2&Rows.filter.Team=7&Rows.filter.Active=0&Rows.filter.Name=+a+&Rows.min.Fee=1+200,50&Rows.max.Joined=2030-02-28',
  );
  t.deepEqual(asked, [
    {},
    {
      ...{ 'Kind of thing': 2, Team: 7, Active: false, Name: 'a' },
      Fee: { min: '1200.5', max: null },
      Joined: { min: null, max: '2030-02-28' },
    },
  ]);
});

test('a filter that makes no sense shows no rows, and is named', async (t) => {
  const source = { list: () => t.fail('the source was asked') };
  const send = openSection(() => ({ source, columns: ['Name'], filters: FILTERS }));
  for (const [query, label] of [
    ['filter.Kind of thing=3', 'Kind of thing'],
    ['filter.Team=8', 'Team'],
    ['filter.Active=yes', 'Active'],
    ['max.Fee=1;drop', 'Fee'],
    ['min.Joined=2030-02-30', 'Joined'],
  ])
    t.true((await send(`/rows?Rows.${encodeURI(query)}`)).text.includes(`Check the filter ${label}.`), query);
});

test('a list is filtered in memory', async (t) => {
  const source = [
    { Name: 'Åsa', Team: 7, Active: 1, Fee: '9.50', Joined: '2030-01-31 23:59:00' },
    { Name: 'Bo', Team: 8, Active: false, Fee: 10, Joined: new Date('2030-02-01') },
    { Name: 'Cy', Team: null, Active: null, Fee: null, Joined: null },
  ];
  const send = openSection(() => ({ source, columns: ['Name'], filters: FILTERS }));
  for (const [query, names] of Object.entries({
    'filter.Team=7': ['Åsa'],
    'filter.Active=1': ['Åsa'],
    'filter.Active=0': ['Bo'],
    'filter.Name=AS': ['Åsa'],
    'max.Fee=9.5': ['Åsa'],
    'min.Fee=9.6': ['Bo'],
    'max.Joined=2030-01-31': ['Åsa'],
    'min.Joined=2030-02-01': ['Bo'],
  }))
    t.deepEqual(firstColumn(await send(`/rows?Rows.${query}`)), names, query);
  const [picker] = elements((await send('/rows')).text, 'baton-picker');
  t.deepEqual((await send(picker['data-url'])).json(), { items: [{ id: '7', title: 'Blues' }], more: false });
});

test('a mistake in the options is named', (t) => {
  for (const [options, message] of [
    [{ key: [] }, /composite "key"/],
    [{ order: { sort: 'Name', direction: 'down' } }, /write the "order"/],
    [{ filters: [{ name: 'A' }] }, /needs one of "choices", "source" and "type"/],
    [{ filters: [{ name: 'A', type: 'bool' }] }, /the type is boolean/],
    [{ tools: ['export'] }, /is not a tool/],
    [{ columns: [{ name: 'A', align: 'right' }] }, /"align" is start, center or end/],
    [{ columns: [{ name: 'A', format: { style: 'percent' } }] }, /new Intl.NumberFormat/],
    [{ readonly: 1 }, /"readonly" must be of the type boolean/],
  ])
    t.throws(() => new GridField('G', { source: [], columns: ['Name'], ...options }), {
      name: 'BatonError',
      message,
    });
});
