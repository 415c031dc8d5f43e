import { randomBytes } from 'node:crypto';
import test from 'ava';
import { execute, onPostgres, openOffice } from './support/office.js';

const USERS = `create table person (id integer primary key, last_login timestamp, middle text, suffix text, fax text, pager text,
    telex text, username text not null, first_name text not null, last_name text not null, email text not null, city text);
  create table post (id integer primary key, title text, author_id integer references person);`;
const person = (id, username, first = '', last = '') =>
  `insert into person (id, username, first_name, last_name, email, city) values (${id}, '${username}', '${first}', '${last}', '${id}@example.com', 'Oslo');
  insert into post values (${id}, 'Post${id}', ${id});`;

test.serial('a row is named by a column that has values, and a list leaves out blank columns', async (t) => {
  const { open } = await openOffice(t, {}, { schema: USERS + person(1, 'robin42') });
  t.deepEqual(
    (await open('/office/person')).rows(),
    [['robin42', '1', '1@example.com', 'Oslo']].map(inListOrder),
  );
  t.is((await open('/office/person/1')).heading, 'robin42');
});

/** SQLite numbers such a key itself, so there it comes last. */
const inListOrder = ([name, id, ...rest]) => (onPostgres ? [name, id, ...rest] : [name, ...rest, id]);

test.serial('a row that lacks the usual name goes by another, and is found by it', async (t) => {
  const schema =
    USERS + person(1, 'robin42') + person(2, 'kim7', 'Kim', 'Lee') + person(3, 'sam9', 'Sam', 'Roy');
  const { open } = await openOffice(t, {}, { schema });
  t.deepEqual(
    [(await open('/office/person/1')).heading, (await open('/office/person/2')).heading],
    ['robin42', 'Kim Lee'],
  );
  const found = async (search) =>
    (await open(`/office/post?post.search=${search}`)).rows().map(([title]) => title);
  t.deepEqual([await found('robin'), await found('kim7'), await found('lee')], [['Post1'], [], ['Post2']]);
});

test.serial(
  'every column of every table can be filtered, and its empty rows and the others make up the table',
  async (t) => {
    const { open } = await openOffice(t);
    let checked = 0;
    for (const { href } of (await open('/office')).links) {
      const list = await open(href);
      const [, prefix, options = ''] = /name="([^"]+\.)add"[^>]*>(.*?)<\/select>/.exec(list.text) ?? [];
      for (const [, name] of options.matchAll(/value="([^"]+)"/g)) {
        const filtered = (query) =>
          open(
            `${href}?${new URLSearchParams(Object.entries(query).map(([part, value]) => [prefix + part, value]))}`,
          );
        const { text } = await filtered({ add: name });
        const part = text.includes(`name="${prefix}min.${name}"`) ? 'min' : 'filter';
        const isDate = text.includes(`name="${prefix}min.${name}" type="date"`);
        t.is((await filtered({ [`${part}.${name}`]: isDate ? '2030-02-01' : '1' })).status, 200, name);
        if (
          !text.includes(`name="${prefix}match.${name}"`) ||
          !new RegExp(`match\\.${name.replace(/\W/g, '.')}"[^/]*/option><option value="empty"`).test(text)
        )
          continue;
        const [empty, filled] = [
          await filtered({ [`match.${name}`]: 'empty' }),
          await filtered({ [`match.${name}`]: 'filled' }),
        ];
        t.is(empty.rows().length + filled.rows().length, list.rows().length, name);
        checked++;
      }
    }
    t.true(checked > 25);
    t.deepEqual(
      (await open('/office/order?order.match.placed=empty')).rows().map(([id]) => id),
      ['3'],
    );
  },
);

test.serial('a column that is secret, left out or rendered has no filter', async (t) => {
  const columns = ['full name', { name: 'select', render: () => '***' }];
  const { open } = await openOffice(t, { tables: { 'Café owner': { columns } } });
  const { text } = await open('/office/Caf%C3%A9%20owner');
  t.deepEqual(/\.add"[^>]*>(.*?)<\/select>/.exec(text)[1].match(/(?<=value=")[^"]+/g), ['full name']);
});

if (onPostgres)
  test.serial('the option "schemas" adds the tables of other schemas, each under its name', async (t) => {
    const other = `a_${randomBytes(6).toString('hex')}`;
    const schema = `create table zebra (id int primary key); create schema ${other}; create table ${other}.crate (id int primary key)`;
    const { open, location } = await openOffice(t, { schemas: [other] }, { schema });
    t.teardown(() => execute(location, `drop schema ${other} cascade`));
    const home = await open('/office');
    t.regex(home.words, new RegExp(`baton_test_\\w+ Zebra ${other} Crate$`));
    t.regex(home.text, new RegExp(`<ul aria-label="${other}"><li><a href="/office/${other}.crate">Crate<`));
    t.is((await (await open(`${home.link('Crate')}/add`)).submit({ id: '1' })).status, 200);
    await t.throwsAsync(openOffice(t, { schemas: ['wharehouse'] }), { message: /no schema .*"wharehouse"/ });
  });
