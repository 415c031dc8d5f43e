import { randomBytes } from 'node:crypto';
import test from 'ava';
import { admin } from 'koa-baton/admin';
import { offline, secret } from '../forms/support/site.js';
import { quietDirector } from '../support/hosts.js';
import { browser, execute, onPostgres, openOffice } from './support/office.js';

const peopleOf = (names) => `create table t (id integer primary key, name text);
  insert into t values ${names.map((name, at) => `(${at + 1}, '${name}')`).join(', ')}`;

const found = async (open, search, table = 't') =>
  (await open(`/office/${table}?${new URLSearchParams({ [`${table}.search`]: search })}`))
    .rows()
    ?.map(([first]) => first);

/** Each name, and searches that find it and no other. */
const NAMES = {
  Νίκος: ['ΝΊΚΟΣ', 'νικος', 'ΝΙΚΟΣ', 'νικοσ'],
  Yıldız: ['YILDIZ', 'yildiz'],
  İSTANBUL: ['istanbul', 'ıstanbul', 'İstanbul'],
  Семён: ['семен', 'СЕМЁН'],
  'Michał Żółć': ['michal', 'ZOLC', 'MICHAŁ'],
  Renee: ['Renée', 'Renée'.normalize('NFD')],
  ['Nguyễn Văn'.normalize('NFD')]: ['nguyen', 'NGUYỄN văn'],
  ['Ёлкин'.normalize('NFD')]: ['елкин'],
  ['한국'.normalize('NFD')]: ['한국'],
  Straße: ['STRASSE', 'straße'],
  Müllerová: ['mullerova', 'ller'],
  'a_b 100% é': ['a_b', '0%'],
  'axb 1000 é': ['axb'],
};

async function checkNames(t, open, names) {
  for (const name of names)
    for (const search of NAMES[name]) t.deepEqual(await found(open, search), [name], search);
  for (const search of ['mullerx', 'ωμέγα', '😀', '\u0301q', 'c3'])
    t.deepEqual(await found(open, search), [], search);
}

for (const encoding of onPostgres ? ['UTF8'] : ['UTF-8', 'UTF-16le'])
  test.serial(`a search ignores case and accents in each script, in ${encoding}`, async (t) => {
    const schema = `${onPostgres ? '' : `pragma encoding = '${encoding}';`}${peopleOf(Object.keys(NAMES))}`;
    await checkNames(t, (await openOffice(t, {}, { schema })).open, Object.keys(NAMES));
  });

test.serial('each cell of a list can be searched for as it is shown', async (t) => {
  const { open } = await openOffice(t, { timeZone: 'America/New_York' });
  const missed = [];
  for (const { href } of (await open('/office')).links) {
    const table = decodeURIComponent(href.split('/').at(-1));
    for (const row of (await open(href)).rows()) {
      // Bytes show their size, and a row with no name shows its table's. SQLite stops reading text at a NUL.
      for (const cell of row.filter(
        (each) => each !== '' && !/bytes|\(|␀|\uFFFD|^Misfit|^Untitled|^0a$|…/.test(each),
      )) {
        const query = new URLSearchParams({ [`${table.replace(' ', '_')}.search`]: cell });
        const rows = (await open(`${href}?${query}`)).rows();
        if (!rows.some((each) => each.join() === row.join())) missed.push(`${table}: ${cell}`);
      }
    }
  }
  t.deepEqual(missed, []);
});

test.serial('many words are searched for in many columns, also of another table', async (t) => {
  const columns = Array.from(
    { length: 150 },
    (_, at) => `c${at} ${['text', 'integer', 'timestamp'][at % 3]}`,
  );
  const schema = `create table owner (id integer primary key, first_name text, last_name text, email text);
    create table t (id integer primary key, name text, owner_id integer references owner, sent_at bigint, ${columns});
    insert into owner values (1, 'Zoë', 'Straße', null); insert into t (id, name, owner_id, sent_at) values (1, 'Wide', 1, 1906561800)`;
  const { open } = await openOffice(t, { timeZone: 'Europe/Berlin' }, { schema });
  t.deepEqual(await found(open, 'zoe strasse wide 18:30'), ['Wide']);
  t.regex((await open('/office/t/-/tool/export?t.search=zoe+18:30')).text, /Wide/);
  t.deepEqual(await found(open, Array.from({ length: 60 }, (_, at) => `w${at}`).join(' ')), []);
});

if (onPostgres) {
  async function openDatabase(t, settings, schema) {
    const [server, name] = [process.env.BATON_POSTGRES_URL, `baton_test_${randomBytes(8).toString('hex')}`];
    await execute(server, `create database ${name} template template0 locale 'C' ${settings}`);
    t.teardown(() => execute(server, `drop database ${name} with (force)`));
    const location = Object.assign(new URL(server), { pathname: name }).href;
    await execute(location, schema.replace('$database', name));
    const office = await admin(location, { guard: true });
    t.teardown(() => office.close());
    return browser(offline(quietDirector({ rules: { office }, secret })));
  }

  for (const [encoding, names] of Object.entries({
    LATIN1: ['Renee', 'Straße', 'Müllerová'],
    WIN1251: ['Renee', 'Семён'],
    SQL_ASCII: Object.keys(NAMES),
  }))
    test.serial(`a search ignores case and accents in ${encoding}`, async (t) => {
      await checkNames(t, (await openDatabase(t, `encoding '${encoding}'`, peopleOf(names))).open, names);
    });

  test.serial('dates are searched, and their defaults used, in any DateStyle', async (t) => {
    const schema = `alter database $database set datestyle = 'SQL, DMY';
      create table t (id serial primary key, name text, due date not null default '2030-03-04', at timestamp default '2030-03-04 05:06');
      insert into t (name) values ('Paint')`;
    const { open } = await openDatabase(t, '', schema);
    await (await open('/office/t/add')).submit({ name: 'Sweep' });
    t.deepEqual(await found(open, '2030-03-04 05:06'), ['Paint', 'Sweep']);
    t.deepEqual(await found(open, '04/03'), []);
  });

  test.serial('with no table on the search path, the first page says where they are', async (t) => {
    const { open } = await openDatabase(
      t,
      '',
      'create schema warehouse; create table warehouse.crate (id int)',
    );
    t.regex((await open('/office')).words, /no tables.*warehouse.*schemas: true.*--all-schemas/);
  });
}
