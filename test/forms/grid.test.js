import test from 'ava';
import Koa from 'koa';
import mount from 'koa-mount';
import { html } from 'koa-baton';
import { GridField, TextField } from 'koa-baton/forms';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';
import { club, tableOf } from './support/club.js';
import { control, elements, firstColumn, linkTo, offline, openForm, secret, visit } from './support/site.js';

const GRID = '/teams/index/field/Teams';

function openClub(formOptions) {
  const { teams, TeamAdmin } = club(formOptions);
  return { teams, send: offline(quietDirector({ rules: { teams: TeamAdmin }, secret })) };
}

const openGrid = (options) =>
  openForm(() => ({ fields: [new GridField('Rows', { columns: ['Name'], ...options })] }));

test("a grid's links page and sort, and keep the search", async (t) => {
  const { send } = openClub();
  const follow = (page, text) => send(linkTo(page.text, text));
  const first = await send('/teams?Teams.search=e');
  t.deepEqual(firstColumn(first), ['Bears', 'Wolves', 'Foxes', 'Otters', 'Eels']);
  t.is(linkTo(first.text, 'Previous'), undefined);
  const sorted = await follow(await follow(await follow(first, 'Next'), 'Name'), 'Name');
  t.deepEqual(firstColumn(sorted), ['Wolves', 'Otters', 'Moles', 'Foxes', 'Eels']);
  const last = await follow(sorted, 'Next');
  t.deepEqual([firstColumn(last), linkTo(last.text, 'Next')], [['Bears'], undefined]);
  t.true(last.text.includes('6–6 of 6'));
});

test('a source is asked only for a sortable column and a page that can exist', async (t) => {
  const asked = [];
  const list = (query) => (asked.push(query), { items: [], total: 45n });
  const { send } = await openGrid({ source: { list }, columns: ['Name', { name: 'Pay', sortable: false }] });
  const queryOf = async (query) => (await send(`/pages/edit/field/Rows?${query}`), asked.at(-1));
  const plain = { offset: 0, limit: 20, sort: null, direction: 'asc', search: '' };
  for (const query of [
    'sort=Pay',
    'sort=Name;drop',
    'sort=constructor',
    'dir=sideways',
    'page=0',
    'page=-1',
    'page=1.5',
    'page=1e99',
    'search=%00',
  ])
    t.deepEqual(await queryOf(`Rows.${query}`), plain, query);
  t.deepEqual(await queryOf('Rows.page=99&Rows.sort=Name&Rows.dir=desc&Rows.search=+50%25+'), {
    offset: 40,
    limit: 20,
    sort: 'Name',
    direction: 'desc',
    search: '50%',
  });
});

test('a list is sorted naturally, and searched in its columns whatever the case or accents', async (t) => {
  const source = [
    { Name: 'Zoë 10', N: -2, Pin: 'x' },
    { Name: 'zoe 9', N: -10 },
    { Name: 'Åsa', N: 1.5 },
  ];
  const { send } = await openGrid({ source, columns: ['Name', 'N'] });
  const rows = async (query) => firstColumn(await send(`/pages/edit?Rows.${query}`));
  t.deepEqual(await rows('sort=Name'), ['Åsa', 'zoe 9', 'Zoë 10']);
  t.deepEqual(await rows('sort=N'), ['zoe 9', 'Zoë 10', 'Åsa']);
  t.deepEqual(await rows('search=ZOE'), ['Zoë 10', 'zoe 9']);
  t.deepEqual(await rows('search=x'), []);
});

async function editsTwoDeep(t, send, teams, prefix) {
  const team = await send(linkTo((await send(`${prefix}/teams`)).text, 'Bears'));
  const url = linkTo(team.text, 'Zoë Bears');
  t.is(url, `${prefix}${GRID}/item/2/ItemEditForm/field/Players/item/11`);
  const { page, post } = await visit(send, url);
  t.deepEqual(
    ['Teams', 'Bears'].map((text) => linkTo(page.text, text)),
    [`${prefix}/teams`, `${prefix}${GRID}/item/2`],
  );
  t.is((await send(elements(page.text, 'baton-tree')[0]['data-url'])).json().children.length, 3);

  const refused = await post({ Name: 'Zoë', Shirt: '0' }, { as: 'multipart' });
  t.deepEqual([refused.status, elements(refused.text, 'form')[0].action], [422, `${url}/ItemEditForm`]);
  const saved = await post(
    { Name: 'Zoë', Shirt: '7', id: '99', Photo: new File(['x'], 'z.png') },
    { as: 'multipart' },
  );
  t.like(teams[1].players[1], { id: 11, Name: 'Zoë', Shirt: 7, Photo: { name: 'z.png' } });
  t.regex((await send(saved.headers.location)).text, /Saved\./);
}

testEachHost("a row two grids deep has links that keep its parents' IDs, and is saved", async (t, start) => {
  const { teams, TeamAdmin } = club();
  await editsTwoDeep(t, await start({ rules: { teams: TeamAdmin }, secret }), teams, '');
});

test('the same holds under koa-mount', async (t) => {
  const { teams, TeamAdmin } = club();
  const director = quietDirector({ rules: { teams: TeamAdmin }, secret });
  await editsTwoDeep(
    t,
    await serve(t, new Koa().use(mount('/club', director.middleware())).callback()),
    teams,
    '/club',
  );
});

test("a row that the grid's source does not find is 404", async (t) => {
  const { send } = openClub();
  const players = `${GRID}/item/2/ItemEditForm/field/Players`;
  for (const url of [
    `${GRID}/item/99`,
    `${GRID}/item`,
    `${players}/item/0`,
    `${players}/handleItem`,
    `${GRID}/item/2/more`,
  ])
    t.is((await send(url)).status, 404, url);
});

test('an ID of any spelling leads to its row', async (t) => {
  const source = ['new', 'add', 'a/b', 'notes.json', '50% ?#', '李', 0].map((code) => ({
    code,
    Name: `row ${code}`,
  }));
  const { page, send } = await openGrid({ source, key: 'code', fields: () => [new TextField('Name')] });
  for (const { Name } of source) {
    const item = await send(linkTo(page.text, Name));
    t.is(control(item.text, 'Name').value, Name);
    t.is(control((await send(elements(item.text, 'form')[0].action)).text, 'Name').value, Name);
  }
});

test('rows are added and deleted', async (t) => {
  const { send, teams } = openClub();
  const { post } = await visit(send, linkTo((await send('/teams')).text, 'Add'));
  t.regex((await post({ Name: 'Owls' })).text, /That name is taken/);
  const { location } = (await post({ Name: 'Newts' })).headers;
  t.is(location, `${GRID}/item/1012?saved=1`);
  t.is((await post({ action_delete: '1' })).status, 400);

  const deleted = await (await visit(send, location)).post({ action_delete: '1' });
  t.deepEqual(
    [deleted.status, deleted.headers.location, teams.length],
    [303, '/teams?grid-notice=deleted', 12],
  );
});

test('a read-only grid can be browsed, but nothing in it changes at any depth', async (t) => {
  const { send, teams } = openClub({ readonly: true });
  const before = structuredClone(teams);
  for (const url of [`${GRID}/item/1`, `${GRID}/item/1/ItemEditForm/field/Players/item/0`]) {
    const { page, post } = await visit(send, url);
    t.deepEqual([control(page.text, 'Name').readonly, linkTo(page.text, 'Add')], [true, undefined]);
    for (const action of ['action_save', 'action_delete'])
      t.is((await post({ Name: 'x', [action]: '1' })).status, 403);
  }
  t.is((await send(`${GRID}/add`)).status, 404);
  t.deepEqual(teams, before);
});

test('a grid offers only what its source can do', async (t) => {
  const rows = [{ id: 1, Name: 'a' }];
  const listed = await openGrid({ source: tableOf(rows) });
  t.deepEqual(
    [linkTo(listed.page.text, 'a'), (await listed.send('/pages/edit/field/Rows/item/1')).status],
    [undefined, 404],
  );

  const { send } = await openGrid({ source: rows, fields: () => [new TextField('Name')] });
  const { page, post } = await visit(send, '/pages/edit/field/Rows/item/1');
  t.deepEqual([elements(page.text, 'button'), control(page.text, 'Name').readonly], [[], true]);
  t.deepEqual(
    [(await post({ Name: 'x' })).status, (await send('/pages/edit/field/Rows/add')).status],
    [405, 404],
  );
});

test('a row is deleted only by name, even where that is its only action', async (t) => {
  const rows = [{ id: 1, Name: 'a' }];
  const { send } = await openGrid({ source: { ...tableOf(rows), update: undefined }, fields: () => [] });
  const { post } = await visit(send, '/pages/edit/field/Rows/item/1');
  t.deepEqual([(await post()).status, rows.length], [400, 1]);
  t.deepEqual([(await post({ action_delete: '1' })).status, rows.length], [303, 0]);
});

test("a row's form takes options of its own, and the layout of the form around it", async (t) => {
  const form = (row) => ({
    title: `Row ${row.id}`,
    validate: () => 'Not today.',
    actions: { delete: false, copy: { validate: false, run: () => 'copied' } },
  });
  const { send } = await openForm(() => ({
    layout: (content, { title }) => html`<title>Club: ${title}</title>${content}`,
    fields: [
      new GridField('Rows', {
        source: tableOf([{ id: 1, Name: 'a' }]),
        columns: ['Name'],
        fields: () => [],
        form,
      }),
    ],
  }));
  const { page, post } = await visit(send, '/pages/edit/field/Rows/item/1');
  t.regex(page.text, /^<title>Club: Row 1</);
  t.regex((await post()).text, /^<title>[^]*Not today/);
  t.deepEqual(
    [(await post({ action_copy: '1' })).text, (await post({ action_delete: '1' })).status],
    ['copied', 400],
  );
});
