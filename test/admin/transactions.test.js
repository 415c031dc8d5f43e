import test from 'ava';
import { EmailField, GridTool, ValidationError } from 'koa-baton/forms';
import { sql } from 'kysely';
import { dump, onPostgres, openOffice } from './support/office.js';

const SCHEMA = `
  create table product (id integer primary key, name varchar(10) not null unique, price numeric(10, 2), stock integer,
    status text check (status in ('new', 'old')), contact text, since date);
  create table note (id integer primary key, body text);
  insert into product (id, name, price, stock) values (1, 'Tea', 1, 5), (2, 'Milk', 2, 5), (3, 'Cups', 3, 5)`;

/** Presses a tool that does `work` with all three products. */
async function press(t, work, options = {}, product = {}) {
  const heard = [];
  const tools = (table) => [
    new GridTool('go', { run: async (rows) => (await work(table, rows), 'It is done.') }),
  ];
  const office = await openOffice(
    t,
    {
      onWrite: (write) => heard.push(`${write.action} ${write.table}`),
      ...options,
      tables: { product: { tools, ...product }, ...options.tables },
    },
    { schema: SCHEMA },
  );
  const before = await dump(office);
  const { SecurityID } = (await office.open('/office/product/1')).values;
  const page = await office.post(
    '/office/product/-/tool/go/run?grid-selected=1&grid-selected=2&grid-selected=3',
    { SecurityID },
  );
  const assertRefused = async (message, status = 422) => {
    t.is(page.status, status);
    t.regex(page.words, message);
    t.deepEqual(await dump(office), before);
    t.deepEqual(heard, []);
  };
  return { ...office, page, heard, assertRefused };
}

for (const [changes, label] of [
  [{ price: '1,499' }, 'Price'],
  [{ price: 1.005 }, 'Price'],
  [{ price: NaN }, 'Price'],
  [{ stock: 1.5 }, 'Stock'],
  [{ stock: 'many' }, 'Stock'],
  [{ name: 'Far too long a name' }, 'Name'],
  [{ name: null }, 'Name'],
  [{ status: 'lost' }, 'Status'],
  [{ since: '31/02/2030' }, 'Since'],
  [{ contact: 'kim' }, 'Contact'],
  [{ stock: -1 }, 'Stock'],
  [{ stock: 13 }, 'Stock'],
])
  test(`a tool cannot write ${Object.entries(changes)[0].join(' = ')}, which the form would refuse`, async (t) => {
    const stock = { name: 'stock', min: 0, validate: (value) => Number(value) === 13 && 'That is unlucky.' };
    const fields = ['name', 'price', stock, 'status', 'since', { name: 'contact', type: EmailField }];
    const { assertRefused } = await press(t, (table, [tea]) => table.update(tea, changes), {}, { fields });
    await assertRefused(new RegExp(`“Tea”, ${label}: `));
  });

test('a tool’s text is stored as the value that it stands for', async (t) => {
  const { column } = await press(t, (table, [tea]) => table.update(tea, { price: '1,49', stock: '7' }));
  t.deepEqual((await column('select price * stock from product where id = 1')).map(Number), [10.43]);
});

for (const way of ['its argument', 'the table itself'])
  test(`a transaction through ${way} is all or nothing, and its error names the row`, async (t) => {
    const { assertRefused } = await press(t, (table, rows) =>
      table.transaction(async (given) => {
        const writer = way === 'its argument' ? given : table;
        await writer.create({ id: 4, name: 'Pots' });
        for (const row of rows) await writer.update(row, { name: row.id === 2 ? 'Pots' : `${row.name}!` });
      }),
    );
    await assertRefused(/“Milk”, Name: Another row has the same Name/);
  });

test('a transaction reaches other tables, takes writes at once, and goes on after an error that is caught', async (t) => {
  const { page, column, heard } = await press(t, (table, rows) =>
    table.transaction(async (transaction) => {
      await Promise.all(rows.map((row) => transaction.update(row, { stock: 0 })));
      await t.throwsAsync(transaction.create({ id: 1, name: 'Twin' }), { message: /^New row 1 \(“Twin”\)/ });
      await transaction.table('note').create({ id: 1, body: 'Sold out' });
      t.is(transaction.writes.length, 4);
    }),
  );
  t.regex(page.words, /It is done/);
  t.deepEqual(
    await column('select sum(stock) + (select count(*) from note) from product').then((list) =>
      list.map(Number),
    ),
    [1],
  );
  t.deepEqual(heard, [...Array(3).fill('update product'), 'create note']);
});

test('another table’s guards hold within a transaction', async (t) => {
  const work = (table, [tea]) =>
    table.transaction(async (transaction) => {
      await transaction.update(tea, { stock: 0 });
      await transaction.table('note').create({ id: 1 });
    });
  await (
    await press(t, work, { tables: { note: { readonly: true } } })
  ).assertRefused(/Note cannot be changed/, 403);
});

test('a transaction that the database has ended is not reported as done', async (t) => {
  const work = (table, [tea, milk]) =>
    table.transaction(async ({ update, db }) => {
      await update(tea, { stock: 0 });
      const fatal = onPostgres
        ? 'select 1 / 0'
        : `insert or rollback into product (id, name) values (1, 'Twin')`;
      await sql
        .raw(fatal)
        .execute(db)
        .catch(() => undefined);
      await update(milk, { stock: 0 }).catch(() => undefined);
    });
  await (await press(t, work)).assertRefused(/The database refused this/);
});

test('a write after its transaction has ended is an error', async (t) => {
  const { assertRefused } = await press(t, async (table, [tea]) =>
    (await table.transaction((given) => given)).update(tea, { stock: 0 }),
  );
  await assertRefused(/^/, 500);
});

test('beforeCommit sees what was written, and refuses with a message', async (t) => {
  const beforeCommit = async ({ db, writes, request }) => {
    const { total } = await db
      .selectFrom('product')
      .select(db.fn.sum('stock').as('total'))
      .executeTakeFirst();
    if (Number(total) < 10) return `${request.method} of ${writes.length} would leave only ${total}.`;
    if (writes[0].changes.name === 'Gin') throw new ValidationError({ name: 'We have no licence.' });
  };
  const work = (table, rows) =>
    table.transaction((all) => Promise.all(rows.map((row) => all.update(row, { stock: 1 }))));
  const { assertRefused, open } = await press(t, work, { beforeCommit });
  await assertRefused(/POST of 3 would leave only 3\./);
  const refused = await (await open('/office/product/1')).submit({ name: 'Gin' });
  t.like(refused, { status: 422, values: { name: 'Gin' } });
  t.is(refused.error('name'), 'We have no licence.');
  t.regex((await refused.submit({ name: 'Oolong' })).words, /Saved/);
});

test('onWrite hears of every row, even after it has failed for one', async (t) => {
  const keys = [];
  const onWrite = ({ key }) => (keys.push(key.id), Promise.reject(new Error('The log is full.')));
  const { page } = await press(t, (table, rows) => table.delete(rows), { onWrite });
  t.deepEqual([page.status, keys], [500, [1, 2, 3]]);
});

test('a row that has left the row filter since it was read does not pass for deleted', async (t) => {
  const work = (table, rows) =>
    table.transaction(async (transaction) => {
      await transaction.db.updateTable('product').set({ stock: 0 }).where('id', '=', 2).execute();
      await transaction.delete(rows);
    });
  await (
    await press(t, work, {}, { where: () => ({ stock: 5 }) })
  ).assertRefused(/someone else has changed a row/);
});
