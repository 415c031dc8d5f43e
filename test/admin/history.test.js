import { readFileSync } from 'node:fs';
import test from 'ava';
import { admin } from 'koa-baton/admin';
import { GridTool } from 'koa-baton/forms';
import { newShop, onPostgres, openOffice } from './support/office.js';

const serial = onPostgres ? 'integer generated always as identity primary key' : 'integer primary key';
const SCHEMA = `create table team (id ${serial}, name text not null unique, tenant integer, budget bigint, api_key text,
    logo ${onPostgres ? 'bytea' : 'blob'}, note text);
  create table player (id ${serial}, name text, team integer references team on delete cascade, mentor integer references player);
  create table fan (id ${serial}, name text, team integer references team on delete set null);
  create table sponsor (id ${serial}, name text); create table deal (team integer references team on delete cascade, sponsor integer references sponsor);
  insert into team (name, tenant, budget, api_key, note) values ('Owls', 1, 9007199254740993, null, ''), ('Bats', 2, 5, 'KEY-1', null);
  insert into player (name, team, mentor) values ('Kim', 1, null), ('Sam', 1, 1); update player set mentor = 2 where id = 1; update player set mentor = null where id = 2;
  insert into fan (name, team) values ('Lee', 1); insert into sponsor (name) values ('Acme'); insert into deal values (1, 1)`;

async function openClub(t, options = {}, schema = SCHEMA) {
  const user = (request) => ({ name: request.getHeader('x-name') ?? 'Zoë' });
  const office = await openOffice(t, { history: true, user, ...options }, { schema });
  const state = () =>
    Promise.all(
      [
        'cast(budget as text) as exact, id, name, tenant, api_key, note from team',
        '* from player',
        '* from fan',
        '* from deal',
      ].map((each) => office.query(`select ${each} order by 1`)),
    );
  return { ...office, state };
}

const historyOf = async ({ open }, url) => open((await open(url)).link('History'));
const lines = (page) =>
  [...page.text.matchAll(/<tbody[^]*?<\/tbody>/g)].flatMap(([body]) => body.match(/<tr[^]*?<\/tr>/g));

/** Presses a button of a line of the history, and confirms. */
async function press({ open }, history, at = 0, tool = 'undo') {
  const [, url] = new RegExp(`"([^"]*/-/tool/${tool}\\?[^"]*)"`).exec(lines(history)[at]);
  return (await open(url.replaceAll('&amp;', '&'))).submit({}, 'run');
}

test('a row’s history says who changed what and when, and Undo takes one change back', async (t) => {
  const heard = [];
  const club = await openClub(t, { onWrite: ({ changes }) => heard.push(changes) });
  await (await club.open('/office/team/1')).submit({ name: 'Hawks <b>' });
  await (await club.as({ 'x-name': 'Sam' }).open('/office/team/1')).submit({ budget: '7' });
  const history = await historyOf(club, '/office/team/1');
  t.regex(
    history.words,
    /\d{4}-\d\d-\d\d \d\d:\d\d:\d\d Sam .*Budget: 9007199254740993 → 7.* Zoë .*Name: Owls → Hawks <b>/,
  );
  t.regex((await press(club, history, 1)).words, /Undid 1 change/);
  t.deepEqual(await club.column(`select name || budget from team where id = 1`), ['Owls7']);
  t.deepEqual(heard.at(-1), { name: 'Owls' });
  const again = await press(club, history, 1);
  t.is(again.status, 422);
  t.regex(again.words, /Nothing was undone\. Name of “Hawks <b>” has changed since/);
  t.is(lines(await historyOf(club, '/office/team/1')).length, 3);
  t.false((await club.open('/office')).links.some(({ text }) => /history/i.test(text)));
  t.is((await club.open('/office/baton_history')).status, 404);
});

test('a deleted row comes back with all that went with it', async (t) => {
  const club = await openClub(t);
  const before = await club.state();
  await (await club.open('/office/team/1/-/delete')).submit({}, 'delete');
  t.deepEqual(await club.column('select name from player'), []);
  const history = await historyOf(club, '/office/team');
  t.regex((await press(club, history)).words, /Undid 5 changes/);
  t.deepEqual(await club.state(), before);
  t.regex((await press(club, history)).words, /restored already/);
  t.is(lines(await historyOf(club, '/office/team/1')).length, 2);
});

test('secrets are never recorded, so a row that had one is not restored without it', async (t) => {
  const club = await openClub(t, { tables: { team: { fields: ['name', 'api_key'] } } });
  await (await club.open('/office/team/2')).submit({ api_key: 'KEY-2' });
  t.regex((await press(club, await historyOf(club, '/office/team/2'))).words, /secrets are never recorded/);
  await (await club.open('/office/team/2')).submit({}, 'delete');
  t.regex((await press(club, await historyOf(club, '/office/team'))).words, /“Bats” had a secret/);
  const entries = await club.query('select * from baton_history');
  t.is(entries.length, 2);
  t.notRegex(JSON.stringify(entries), /KEY-/);
});

test('a large file is not recorded, and Undo says so', async (t) => {
  const club = await openClub(t);
  for (const text of ['a', 'b'])
    await (
      await club.open('/office/team/1')
    ).submit({ logo: new File([Buffer.from('89504e470d0a1a0a', 'hex'), text.repeat(200)], 'a.png') });
  t.regex(
    (await press(club, await historyOf(club, '/office/team/1'))).words,
    /Logo of “Owls” was too large to record/,
  );
});

test('a write that is refused leaves no entry, and one whose entry fails is not made', async (t) => {
  const club = await openClub(t, {
    beforeCommit: ({ writes }) => writes[0].changes.name === 'No' && 'Not that.',
  });
  t.is((await (await club.open('/office/team/1')).submit({ name: 'No' })).status, 422);
  t.deepEqual(await club.query('select id from baton_history'), []);
  await club.query('drop table baton_history');
  t.is((await (await club.open('/office/team/1')).submit({ name: 'Yes' })).status, 422);
  t.deepEqual(await club.column('select name from team where id = 1'), ['Owls']);
});

test('the history shows only what the reader may see, and Undo has the same guards', async (t) => {
  const where = (request) =>
    request.getHeader('x-tenant') ? { tenant: Number(request.getHeader('x-tenant')) } : true;
  const team = {
    where,
    write: (request) => request.getHeader('x-name') !== 'Guest',
    columns: ['name', { name: 'note', render: () => '***' }],
  };
  const club = await openClub(t, { tables: { team, fan: { read: 'BOSS' } } });
  await (await club.open('/office/team/2')).submit({ name: 'Secret plan' });
  await (await club.open('/office/team/2')).submit({ name: 'Bats', tenant: '1' });
  await (await club.open('/office/team/2')).submit({ budget: '6', note: 'Masked' });
  const [one, two, guest] = [{ 'x-tenant': '1' }, { 'x-tenant': '2' }, { 'x-name': 'Guest' }].map(club.as);
  const all = await historyOf(club, '/office/team/2');
  t.is(lines(all).length, 3);
  for (const url of ['/office/team/2', '/office/team']) {
    const history = await historyOf(one, url);
    t.is(lines(history).length, 1);
    t.notRegex(history.text, /Secret plan|Masked/);
  }
  t.is((await two.open(all.url)).status, 404);
  t.notRegex((await historyOf(two, '/office/team')).text, /Budget/);
  const [, undo] = /"([^"]*\/-\/tool\/undo\?[^"]*)"/.exec(lines(all)[2]);
  t.deepEqual([(await one.open(undo)).status, (await guest.open(undo)).status], [422, 404]);
  t.is((await club.open('/office/-/history/fan/all')).status, 403);
});

test('a row keeps its history under a new key, and does not get that of an earlier row', async (t) => {
  const club = await openClub(
    t,
    {},
    `create table tag (code text primary key, name text); insert into tag values ('a', 'First')`,
  );
  await (await club.open('/office/tag/a')).submit({ name: 'Second' });
  await (await club.open('/office/tag/a')).submit({ code: 'b/c' });
  const history = await historyOf(club, '/office/tag/b%2Fc');
  t.regex((await press(club, history, 1)).words, /Undid/);
  t.deepEqual(await club.query('select * from tag'), [{ code: 'b/c', name: 'First' }]);
  await (await club.open('/office/tag/b%2Fc')).submit({}, 'delete');
  await (await club.open('/office/tag/add')).submit({ code: 'b/c', name: 'New' });
  t.is(lines(await historyOf(club, '/office/tag/b%2Fc')).length, 1);
});

test('a whole transaction is undone at once, or not at all if one of its rows has changed', async (t) => {
  const schema = `create table item (id integer primary key, name text, price integer);
    insert into item with recursive n(i) as (select 1 union all select i + 1 from n where i < 230) select i, 'Item ' || i, i from n`;
  const tools = (items) => [
    new GridTool('raise', {
      place: 'toolbar',
      async run(_rows, _data, tool) {
        const rows = [];
        for await (const row of tool.rows()) rows.push(row);
        await items.transaction(async () => {
          for (const row of rows) await items.update(row, { price: row.price * 2 });
          await items.create({ id: 999, name: 'New' });
        });
      },
    }),
  ];
  const club = await openClub(t, { tables: { item: { tools } } }, schema);
  const before = await club.query('select * from item order by id');
  await club.post('/office/item/-/tool/raise/run', {
    SecurityID: (await club.open('/office/item/1')).values.SecurityID,
  });
  const history = await historyOf(club, '/office/item');
  t.is(lines(history).length, 1);
  t.regex(history.words, /231 rows/);
  t.regex((await club.open(history.link('Show each row'))).words, /Item 230 Price: 230 → 460/);
  await club.query('update item set price = 1 where id = 3');
  t.regex((await press(club, history)).words, /Nothing was undone\. Price of “Item 3” has changed since/);
  t.is((await club.column('select id from item')).length, 231);
  await club.query('update item set price = 6 where id = 3');
  t.regex((await press(club, history)).words, /Undid 231 changes/);
  t.deepEqual(await club.query('select * from item order by id'), before);
});

test('a new row is not taken back once other rows depend on it', async (t) => {
  const club = await openClub(t);
  const { url } = await (await club.open('/office/team/add')).submit({ name: 'Cats' });
  await club.query(`insert into player (name, team) values ('Max', 3)`);
  t.regex(
    (await press(club, await historyOf(club, url))).words,
    /Other rows depend on it by now\. 1 row of Player/,
  );
});

const VERSION_1 = readFileSync(new URL('fixtures/history-1.sql', import.meta.url), 'utf8').replace(
  'SERIAL',
  serial,
);

test('a history of format 1 is read and undone', async (t) => {
  const club = await openClub(t, {}, `${SCHEMA}; ${VERSION_1}`);
  const history = await historyOf(club, '/office/team');
  t.regex(history.words, /2026-12-20 09:30:00 Zoë Owls Name: Eulen → Owls/);
  await press(club, history, 0);
  await press(club, history, 1);
  t.deepEqual(
    await club.column(`select name || ' ' || budget || ' ' || length(logo) from team where id = 7`),
    ['Gone -9007199254740993 2'],
  );
  t.deepEqual(await club.column('select name from team where id = 1'), ['Eulen']);
});

test('a newer format, and a table of that name that is the app’s, stop the start', async (t) => {
  const open = async (schema) => admin(await newShop(t, schema), { guard: true, history: true });
  await t.throwsAsync(open(`${VERSION_1}; update baton_history set version = 2`), {
    message: /format 2.*Upgrade Baton/,
  });
  await t.throwsAsync(open('create table baton_history (id integer)'), { message: /is not the admin's/ });
});
