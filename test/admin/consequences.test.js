// What a write does beyond its own row, and what the database does to a write.
import test from 'ava';
import { dump, onPostgres, openOffice } from './support/office.js';

const STOCK = (action) => `create table product (id integer primary key, code text unique, name text);
  create table ledger (id integer primary key, tenant integer, code text references product (code) on update ${action} on delete cascade);
  insert into product values (1, 'A', 'Pen'); insert into ledger values (1, 1, 'A'), (2, 2, 'A');`;

const trigger = (when, { sqlite, postgres }) =>
  onPostgres
    ? `create function run() returns trigger language plpgsql as $$ begin ${postgres}; end $$;
       create trigger run ${when} for each row execute function run();`
    : `create trigger run ${when} begin ${sqlite}; end;`;

const refused = test.macro(async (t, schema, tables, url, fields, message) => {
  const office = await openOffice(t, { tables, onWrite: () => t.fail('Nothing was written.') }, { schema });
  const before = await dump(office);
  const page = await (await office.open(`/office/${url}`)).submit(fields ?? {}, fields ? 'save' : 'delete');
  t.is(page.status, 422);
  t.regex(page.words, message);
  if (fields) t.like(page.values, fields);
  t.deepEqual(await dump(office), before);
});

for (const action of ['cascade', 'set null', 'set default'])
  for (const [how, ledger] of Object.entries({
    'read-only': { readonly: true },
    filtered: { where: () => ({ tenant: 1 }) },
  }))
    test(
      `a new key may not ${action} into ${how} rows`,
      refused,
      STOCK(action),
      { ledger },
      'product/1',
      { code: 'B' },
      /change rows of Ledger that you may not/,
    );

test(
  'a key that a trigger changes is followed too',
  refused,
  STOCK('cascade') +
    trigger(`${onPostgres ? 'before' : 'after'} update of name on product`, {
      sqlite: 'update product set code = new.name where id = new.id',
      postgres: 'new.code := new.name; return new',
    }),
  { ledger: { readonly: true } },
  'product/1',
  { name: 'Ink' },
  /rows of Ledger that you may not change/,
);

test('rows follow a new key, as its field has said, and onWrite hears of them', async (t) => {
  const heard = [];
  const { open, column } = await openOffice(
    t,
    { onWrite: (write) => heard.push(write.cascades) },
    { schema: STOCK('cascade') },
  );
  const page = await open('/office/product/1');
  t.regex(page.words, /Rows of Ledger follow a change of this/);
  t.regex((await page.submit({ code: 'B' })).words, /Saved/);
  t.deepEqual(await column('select code from ledger'), ['B', 'B']);
  t.deepEqual(heard, [[{ table: 'ledger', action: 'update', count: 2 }]]);
});

test('a new key that would cut rows loose asks first, and again if there are more by then', async (t) => {
  const { open, column, query } = await openOffice(t, {}, { schema: STOCK('set null') });
  const first = await (await open('/office/product/1')).submit({ code: 'B' });
  t.regex(first.words, /2 rows of Ledger will lose the reference\. Save again/);
  await query(`insert into ledger values (3, 1, 'A')`);
  const second = await first.submit();
  t.regex(second.words, /3 rows of Ledger will lose the reference/);
  t.deepEqual(await column('select code from product'), ['A']);
  t.regex((await second.submit()).words, /Saved/);
  t.deepEqual(await column('select code from ledger'), [null, null, null]);
});

for (const url of ['product/1/-/delete', 'product/-/tool/delete?grid-selected=1'])
  test(`${url} asks again if more would go than was confirmed`, async (t) => {
    const { open, column, query } = await openOffice(t, {}, { schema: STOCK('cascade') });
    const first = await open(`/office/${url}`);
    await query(`insert into ledger values (3, 1, 'A')`);
    const second = await first.submit({}, 'delete');
    t.regex(second.words, /Nothing was deleted.*3 rows of Ledger will be deleted/);
    t.is((await column('select id from ledger')).length, 3);
    t.regex((await second.submit({}, 'delete')).words, /Deleted/);
  });

test('a foreign key that is newer than the admin’s start stops a delete that it would pass on', async (t) => {
  const { open, column, query } = await openOffice(
    t,
    {},
    { schema: `create table a (id integer primary key); insert into a values (1)` },
  );
  await query('create table b (a integer references a on delete cascade); insert into b values (1)');
  t.regex((await (await open('/office/a/1')).submit({}, 'delete')).words, /rows that the admin cannot check/);
  t.deepEqual(await column('select a from b'), [1]);
});

test(
  'an update that a trigger skips is not blamed on a colleague',
  refused,
  STOCK('cascade') +
    trigger('before update on product', { sqlite: 'select raise(ignore)', postgres: 'return null' }),
  {},
  'product/1',
  { name: 'Ink' },
  /a policy or a trigger of the database keeps this row/,
);

test(
  'a value that a trigger puts back is not reported as saved',
  refused,
  STOCK('cascade') +
    trigger(`${onPostgres ? 'before' : 'after'} update on product`, {
      sqlite: 'update product set name = old.name',
      postgres: 'new.name := old.name; return new',
    }),
  {},
  'product/1',
  { name: 'Ink' },
  /keeps the old value/,
);

test(
  'a trigger’s call of a missing function is a message',
  refused,
  STOCK('cascade') +
    trigger('after update on product', {
      sqlite: 'select app_only()',
      postgres: 'perform app_only(); return new',
    }),
  {},
  'product/1',
  { name: 'Ink' },
  /The database refused this: .*app_only/,
);

test(
  'a constraint that a trigger breaks elsewhere is not blamed on the row',
  refused,
  STOCK('cascade') +
    trigger('after update on product', {
      sqlite: 'insert into ledger (id) values (1)',
      postgres: 'insert into ledger (id) values (1); return new',
    }),
  {},
  'product/1',
  { name: 'Ink' },
  /The database refused this: .*ledger/,
);

test(
  'a deferred constraint is a message too',
  refused,
  `create table a (id integer primary key); create table b (id integer primary key, a integer references a deferrable initially deferred);
   insert into b values (1, null)`,
  { a: false },
  'b/1',
  { a: '7' },
  /No row of the other table has this value/,
);

test(
  'a row is not added below a parent if the row filter would give it another',
  refused,
  `${STOCK('cascade')} insert into product values (2, 'B', 'Ink')`,
  { ledger: { where: () => ({ code: 'A' }) } },
  'product/2/ledger/add',
  { tenant: '9', ...(onPostgres && { id: '9' }) },
  /would not belong to the one above/,
);

test('two uploads to one column conflict, also where only their ends differ', async (t) => {
  const schema = `create table contract (id integer primary key, document ${onPostgres ? 'bytea' : 'blob'}); insert into contract values (1, null)`;
  const { open } = await openOffice(t, {}, { schema });
  const upload = (page, ending) => page.submit({ document: new File(['x'.repeat(500), ending], 'a.pdf') });
  for (const ending of ['Kim', 'Lee']) {
    const [first, second] = [await open('/office/contract/1'), await open('/office/contract/1')];
    t.regex((await upload(first, ending)).words, /Saved/);
    t.is((await upload(second, 'Sam')).status, 409);
    t.true((await open('/office/contract/1/ItemEditForm/field/document/download')).text.endsWith(ending));
  }
});

if (!onPostgres)
  for (const clause of ['ignore', 'replace'])
    test(`"on conflict ${clause}" hides no conflict, and a trigger keeps its own "or ignore"`, async (t) => {
      const schema = `create table post (id integer primary key, name text unique on conflict ${clause}, topic text);
        create table topic (name text primary key);
        create trigger topics before insert on post begin insert or ignore into topic values (new.topic); end;
        insert into post (name, topic) values ('One', 'news')`;
      const { open, column } = await openOffice(t, {}, { schema });
      const add = async (name) =>
        (await (await open('/office/post/add')).submit({ name, topic: 'news' })).status;
      t.deepEqual([await add('Two'), await add('One')], [200, 422]);
      t.deepEqual(await column(`select id || name from post order by id`), ['1One', '2Two']);
    });
