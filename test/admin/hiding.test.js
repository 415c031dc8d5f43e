import test from 'ava';
import { admin } from 'koa-baton/admin';
import { newShop, onPostgres, openOffice } from './support/office.js';

const PEOPLE = `create table person (id integer primary key, name text, city text, note text);
  create table visit (id integer primary key, person integer references person);
  insert into person values (1, 'Zebra', 'Oslo', 'Yak'), (2, 'Aardvark', 'Rome', 'Bee'); insert into visit values (1, 1), (2, 2)`;
const masked = { name: 'name', render: () => '***' };

for (const [how, person] of Object.entries({
  masked: { columns: ['id', 'city', masked], fields: ['city'] },
  'left out': { columns: ['id', 'city'], fields: ['city'] },
}))
  test(`a column that is ${how} names no row, and is not searched, sorted or filtered by`, async (t) => {
    const { open } = await openOffice(t, { tables: { person } }, { schema: PEOPLE });
    const picker = 'visit/1/ItemEditForm/field/person/options';
    for (const url of [
      'person',
      'person/1',
      'person/-/tool/export',
      'visit',
      'visit/1',
      'visit/-/tool/export',
      picker,
    ]) {
      const { status, text } = await open(`/office/${url}`);
      t.is(status, 200, url);
      t.notRegex(text, /Zebra|Aardvark/, url);
    }
    for (const table of ['person', 'visit'])
      t.deepEqual((await open(`/office/${table}?${table}.search=zebra`)).rows(), []);
    const { rows } = await open('/office/person');
    for (const query of ['sort=name', 'filter.name=Zebra'])
      t.deepEqual((await open(`/office/person?person.${query}`)).rows(), rows());
  });

test('a masked column is searched and sorted by where the owner lists it for that', async (t) => {
  const person = { columns: ['city', { ...masked, sortable: true }], search: ['name'] };
  const { open } = await openOffice(t, { tables: { person } }, { schema: PEOPLE });
  t.deepEqual((await open('/office/person?person.search=zebra')).rows(), [['Oslo', '***']]);
  t.is((await open('/office/person?person.sort=name')).rows()[0][0], 'Rome');
});

test('secrets are told by their own name, their table’s name and their type, and by the option', async (t) => {
  const cases = {
    api_keys: [['key text'], ['name text']],
    authtoken_token: [['key text'], []],
    setting: [[], ['key text', 'value text']],
    django_session: [['session_data text'], []],
    company: [
      ['hmac_key text', 'cookie text', 'auth_code text', 'password_digest text', 'otp integer', 'iban text'],
      [
        'token_type text',
        'url_hash text',
        'digest_after_minutes integer',
        'input_tokens integer',
        'cookie_consent text',
        'sort_key text',
        'zip_code text',
        'deploy_token_id integer references setting',
      ],
    ],
  };
  const schema = Object.entries(cases).map(
    ([name, columns]) => `create table ${name} (id integer primary key, ${columns.flat().join(', ')})`,
  );
  const { open } = await openOffice(
    t,
    { tables: { company: { secret: ['iban'] } } },
    { schema: schema.join(';') },
  );
  const names = (columns) => columns.map((column) => column.split(' ')[0]);
  for (const [table, [secret, plain]] of Object.entries(cases)) {
    const { values } = await open(`/office/${table}/add`);
    t.deepEqual(
      names([...secret, ...plain]).filter((name) => name in values),
      names(plain),
      table,
    );
  }
});

const TENANTS = `create table invoice (id integer primary key, tenant integer, title text);
  create table line (id integer primary key, invoice integer references invoice, title text);
  create table remark (id integer primary key, line integer references line, reply_to integer references remark, title text);
  create table merged (id integer primary key, source integer references invoice, target integer references invoice);
  create table payments (id integer primary key, invoice_id integer);
  create table country (id integer primary key);
  create view totals as select title from invoice;
  insert into invoice values (1, 1, 'Mine'), (2, 2, 'Theirs');
  insert into line values (1, 1, 'Mine'), (2, 2, 'Theirs'), (3, null, 'Orphan');
  insert into remark values (1, 1, null, 'Mine'), (2, 2, null, 'Theirs');
  insert into merged values (1, 1, 1), (2, 1, 2), (3, 1, null), (4, null, null);
  ${
    onPostgres
      ? `create table quote (primary key (id)) inherits (invoice); insert into quote values (7, 1, 'Mine'), (8, 2, 'Theirs')`
      : `create virtual table finder using fts5(title, content='invoice'); create virtual table copies using fts5(title);
         create trigger copy after insert on invoice begin insert into copies values (new.title); end`
  }`;
const invoice = { where: () => ({ tenant: 1 }) };

test.serial(
  'each table that would give a filtered one away is named at start-up, until it has an option',
  async (t) => {
    const location = await newShop(t, TENANTS);
    const { warn } = console;
    t.teardown(() => (console.warn = warn));
    const warned = async (tables) => {
      const names = [];
      console.warn = (line) => names.push(/the table "(\w+)"/.exec(line)[1]);
      await (await admin(location, { guard: true, tables })).close();
      return names.sort();
    };
    const rest = [...(onPostgres ? ['quote'] : ['copies', 'finder']), 'payments', 'totals'];
    t.deepEqual(await warned({}), []);
    t.deepEqual(await warned({ invoice }), ['line', 'merged', 'remark', ...rest].sort());
    t.deepEqual(
      await warned({ invoice, line: false, merged: { where: 'parent' } }),
      ['remark', ...rest].sort(),
    );
    t.deepEqual(await warned({ invoice, line: { where: 'all' }, merged: false }), rest.sort());
    await t.throwsAsync(warned({ invoice, country: { where: 'parent' } }), {
      message: /"country" has where: 'parent', but no foreign key/,
    });
    await t.throwsAsync(warned({ line: { where: 'parents' } }), {
      message: /"where" is a function, 'parent' or 'all'/,
    });
  },
);

test('where: "parent" gives the rows whose parents the person may see, to read and to write', async (t) => {
  const below = ['line', 'remark', 'merged', ...(onPostgres ? ['quote'] : [])];
  const tables = { invoice, ...Object.fromEntries(below.map((name) => [name, { where: 'parent' }])) };
  const { open, column } = await openOffice(t, { only: Object.keys(tables), tables }, { schema: TENANTS });
  for (const name of below.filter((each) => each !== 'merged')) {
    const { words, rows } = await open(`/office/${name}`);
    t.is(rows().length, 1, name);
    t.notRegex(words, /Theirs|Orphan/);
  }
  const statuses = await Promise.all(
    [1, 2, 3, 4].map(async (id) => (await open(`/office/merged/${id}`)).status),
  );
  t.deepEqual(statuses, [200, 404, 200, 404]);
  for (const value of ['2', ''])
    t.is((await (await open('/office/line/1')).submit({ invoice: value })).status, 422);
  t.regex(
    (await (await open('/office/invoice/1/line/add')).submit({ id: '4', title: 'More' })).words,
    /Saved/,
  );
  t.deepEqual(await column('select invoice from line order by id'), [1, 2, null, 1]);
});
