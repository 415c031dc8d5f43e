import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { EmailField, PasswordField } from 'koa-baton/forms';
import { dump, onPostgres, openOffice } from './support/office.js';

const KEY = onPostgres ? 'integer generated always as identity primary key' : 'integer primary key';
const schema = `
  create table maker (id ${KEY}, name text not null, boss_id integer references maker (id));
  create table part (id ${KEY}, name text not null, code text unique, price numeric(10,2) check (price >= 0),
    weight ${onPostgres ? 'double precision' : 'real'}, made date, sold boolean, state text not null default 'new',
    maker_id integer references maker (id), api_token text);
  create table tag (name text primary key, note text);
  create table supply (maker_id integer references maker (id), part_id integer references part (id), amount integer not null,
    primary key (maker_id, part_id));
  insert into maker (name) values ('Acme'), ('Twin'), ('Twin'), ('Müller'), ('1');
  insert into part (name, code, price, weight, made, sold, maker_id, api_token) values
    ('Bolt', '007', 1.50, 1.234, '2024-02-01', true, 1, 'hush'),
    ('=1+1', '''=x', null, null, null, null, 2, null),
    (' Nut ', '', 0, -1e-7, null, false, null, null),
    ('Two\r\nlines, "quoted"\n', '+49', 1000, 1e21, null, null, 4, null);
  insert into tag values ('007', null), ('7', ''), ('=a', '-b'), (' c', '@d');
  insert into supply values (2, 1, 5), (3, 1, 6);`;

/** The uploads of this file's tests go to a folder of their own. */
const folder = (process.env.TMPDIR = await mkdtemp(join(tmpdir(), 'baton-imports-')));
test.after.always(() => rm(folder, { recursive: true, force: true }));

async function open(t, options, settings) {
  const office = await openOffice(t, options, { schema, ...settings });
  const preview = async (table, text, fields = {}, { open } = office) => {
    const page = await open((await open(`/office/${table}`)).link('Import CSV'));
    return page.submit({ file: new File([text], 'rows.csv'), ...fields }, 'preview');
  };
  const load = async (...given) => {
    const page = await preview(...given);
    t.is(page.status, 200, page.words);
    const done = await page.submit({}, 'import');
    t.regex(done.words, /Imported\./);
    return done;
  };
  const exported = async (table) =>
    (await office.open((await office.open(`/office/${table}`)).link('Export CSV'))).text;
  return { ...office, preview, load, exported };
}

const has = (t, page, ...texts) =>
  texts.forEach((text) => t.true(page.words.includes(text), `${text}\n${page.words}`));

test('the preview shows each old and new value and writes nothing, and Import writes just that', async (t) => {
  const writes = [];
  const office = await open(t, { onWrite: ({ action }) => writes.push(action) });
  const before = await dump(office);
  const page = await office.preview(
    'part',
    'ID,name,PRICE,Maker,Colour\n1,Bolt,2.5,müller,red\n2,=1+1,,Twin,\n,<b>Gear,3,Acme,\n',
  );
  has(
    t,
    page,
    'New rows: 1. Changed: 1. Unchanged: 1. Bad lines: 0.',
    'These columns are not imported: Colour.',
  );
  has(
    t,
    page,
    'Line 2: Bolt Price 1.50 → 2.50 Maker Acme (1) → Müller (4)',
    'Line 4 Name <b>Gear Price 3.00 Maker Acme (1)',
  );
  t.deepEqual([await dump(office), writes], [before, []]);

  has(t, await page.submit({}, 'import'), 'Imported. New rows: 1. Changed: 1. Unchanged: 1.');
  t.deepEqual(writes, ['update', 'create']);
  t.deepEqual(
    await office.query(
      `select name, code, state, maker_id, api_token from part where price in (2.5, 3) order by id`,
    ),
    [
      { name: 'Bolt', code: '007', state: 'new', maker_id: 4, api_token: 'hush' },
      { name: '<b>Gear', code: null, state: 'new', maker_id: 1, api_token: null },
    ],
  );
  has(t, await page.submit({}, 'import'), 'The server no longer has the file.');
  t.is(writes.length, 2);
});

for (const [title, tables] of Object.entries({
  'as it comes': {},
  'with masked and computed columns': {
    part: { columns: ['id', { name: 'code', render: () => '***' }, { name: 'x', render: () => 1 }] },
  },
  'without its key': { part: { columns: ['name', 'price', 'maker_id'] } },
}))
  test(`a table's own export imports as no change: ${title}`, async (t) => {
    const { preview, exported } = await open(t, { tables });
    for (const [table, count] of Object.entries({ maker: 5, part: 4, tag: 4, supply: 2 })) {
      const page = await preview(table, await exported(table));
      has(t, page, `New rows: 0. Changed: 0. Unchanged: ${count}. Bad lines: 0. There is nothing to import.`);
      t.false(page.text.includes('action_import'));
    }
  });

test('an export fills an emptied table, with its keys, zeros and formulas, and new rows can follow', async (t) => {
  const { load, exported, query, column } = await open(t);
  const text = (await exported('part')).replace(/^(Bolt,)1,/m, '$150,');
  await query('delete from supply; delete from part');
  await load('part', `${text}Last,,,,,,,,,\r\n`, { numbers: 'point' });
  await load('part', 'name\nLater\n');
  t.deepEqual(await column('select code from part where code is not null order by id'), ['=x', '+49', '007']);
  t.deepEqual(await column('select name from part where id = 2 or id >= 50 order by id'), [
    '=1+1',
    'Bolt',
    'Last',
    'Later',
  ]);
});

test('every bad line is named with its cause, and nothing is written', async (t) => {
  const office = await open(t, {
    tables: {
      part: { fields: ['name', 'price', 'made', 'maker_id', 'code', { name: 'state', type: EmailField }] },
    },
  });
  const before = await dump(office);
  const bad = {
    ',A,,x,,,': /Price: Enter a number/,
    ',B,,-1,,,': /breaks the rule/,
    ',C,007,,,,': /Another row has the same Code/,
    ',,,1,,,': /Name is required/,
    ',D,,,2023-02-30,,': /Made: Enter a real date/,
    ',E,,,,Twin,': /“Twin” fits several rows of Maker, such as 2 and 3/,
    ',F,,,,Nobody,': /No row of Maker has the key or the name “Nobody”/,
    ',G,,,,1,': /“1” fits several rows of Maker, such as 1 and 5/,
    ',H,,,,,nomail': /mail/,
    '1,Bolt,7,,,,new': /dropped digits from “7”/,
    '1,Again,,,,,': /Line 12 has the same key/,
    ',I,1.23E+15,,,,': /dropped digits/,
    ',J,,1,5,,,x': /“x” is in no column/,
    ',K': /ends before the column “code”/,
    ',5" nail,,,,,': /quote/,
    'x,L,,,,,': /ID: Enter a number/,
  };
  const page = await office.preview(
    'part',
    ['id,name,code,price,made,Maker,state', ',Good,,,,,', ...Object.keys(bad)].join('\n'),
  );
  t.is(page.status, 422);
  has(t, page, 'New rows: 1. Changed: 0. Unchanged: 0. Bad lines: 16.');
  const items = page.text.match(/<li><b>Line[^]*?<\/li>/g);
  for (const [at, cause] of Object.values(bad).entries())
    t.regex(
      items.find((item) => item.includes(`<b>Line ${at + 3}`)),
      cause,
    );
  t.true((await page.submit({}, 'import')).status >= 400);
  t.deepEqual(await dump(office), before);
});

test('nothing is written if a row changed since the preview, and the new preview can be imported', async (t) => {
  const { preview, query, column } = await open(t);
  let page = await preview('part', 'id,name\n1,Screw\n9,Gear\n');
  for (const change of [
    `update part set code = 'x' where id = 1`,
    `insert into part (id, name) ${onPostgres ? 'overriding system value' : ''} values (9, 'Theirs')`,
  ]) {
    await query(change);
    page = await page.submit({}, 'import');
    t.is(page.status, 409);
    t.deepEqual(await column('select name from part where id = 1'), ['Bolt']);
  }
  has(t, page, 'changed since the preview', 'Theirs → Gear');
  has(t, await page.submit({}, 'import'), 'Imported. New rows: 0. Changed: 2.');
});

test('a date or a number that can be read in two ways is asked about, unless its column tells', async (t) => {
  const { preview, load, column } = await open(t);
  const asked = await preview('part', 'id;made;weight\n2;01/02/2024;1.234\n');
  has(
    t,
    asked,
    '“01/02/2024” in line 2 can be read in two ways.',
    '“1.234” in line 2 can be read in two ways.',
  );
  t.false(asked.text.includes('action_import'));
  const answered = await asked.submit({ dates: 'month', numbers: 'comma' }, 'preview');
  has(t, answered, 'Made empty → 2024-01-02 Weight empty → 1234');
  const other = await answered.submit({ dates: 'day' }, 'import');
  t.is(other.status, 409);
  has(t, other, '→ 2024-02-01');

  await load('part', 'id;made;weight\n2;1.2.2024;1.234\n3;31.12.2024;2,5\n4;3 Mar 2024;1.000,25 €\n');
  t.deepEqual(
    await column(
      `select cast(made as text) || ' ' || cast(weight * 100 as integer) from part where id > 1 order by id`,
    ),
    ['2024-02-01 123400', '2024-12-31 250', '2024-03-03 100025'],
  );
});

test('files are read as spreadsheets save them, or refused with the cause', async (t) => {
  const { preview } = await open(t);
  for (const file of [
    Buffer.from('\ufeffID\tName\r\n1\tCafé\r\n', 'utf16le'),
    Buffer.from('sep=;\r\nParts\r\n\r\nID;Name;\r\n1;Café;\r\n;;\r\n', 'latin1'),
    'id, name\r1, "Café"',
  ])
    has(t, await preview('part', file), 'New rows: 0. Changed: 1.', 'Bolt → Café');
  for (const [file, cause] of [
    ['PK\x03\x04…', 'This is a workbook'],
    ['a,b\n1,2', 'no header that names a column'],
    ['id,name\n', 'no rows below its header'],
    ['name,Name\na,b', 'mean the same column'],
    ['id,name\n1,"open\n2,b', 'opens in line 2 and never closes'],
    [`name\n${'a\n'.repeat(200_001)}`, 'more than 200,000 rows'],
  ])
    has(t, await preview('part', file), cause);
});

test('of the key and the name of a foreign key, the edited one counts', async (t) => {
  const { preview } = await open(t);
  const edit = (cells) => preview('part', `ID,Maker ID,Maker\n1,${cells}\n`);
  for (const cells of ['4,Acme', '1,Müller', '4,Müller', '4,', ',Müller'])
    has(t, await edit(cells), 'Acme (1) → Müller (4)');
  has(t, await edit(',Acme'), 'Acme (1) → empty');
  has(t, await edit('2,Müller'), 'The key 2 belongs to “Twin”, not to “Müller”.');
  has(
    t,
    await preview('supply', 'Maker,Part,Amount\nAcme,Bolt,1\n2,Bolt,7\n'),
    'New rows: 1. Changed: 1.',
    '5 → 7',
  );
});

test('a line may refer to a row that another line adds', async (t) => {
  const { load, preview, column } = await open(t);
  await load('maker', 'id,name,boss_id\n,A,B\n,B,11\n10,C,11\n11,D,1\n12,E,11\n');
  const pairs = `select a.name || b.name from maker a join maker b on b.id = a.boss_id order by 1`;
  t.deepEqual(await column(pairs), ['AB', 'BD', 'CD', 'DAcme', 'ED']);
  has(t, await preview('maker', 'name,boss\nX,Y\nY,X\n'), 'Bad lines: 2.');
});

test('guards, row filters and secrets hold', async (t) => {
  const office = await open(t, {
    tables: {
      maker: { where: (request, eb) => eb('id', '<', 4) },
      part: { write: 'EDIT', where: () => ({ maker_id: 1 }) },
      supply: { where: 'parent' },
      tag: { columns: ['name'], fields: ['name', { name: 'note', type: PasswordField }] },
    },
  });
  const editor = office.as({ 'x-role': 'EDIT' });
  t.is((await office.open('/office/part')).link('Import CSV'), undefined);
  t.is((await office.open((await editor.open('/office/part')).link('Import CSV'))).status, 404);

  const page = await office.preview(
    'part',
    'id,name,maker_id\n4,Mine,1\n,Other,2\n1,Bolt,2\n,Hidden,Müller\n',
    {},
    editor,
  );
  has(
    t,
    page,
    'Bad lines: 4.',
    'Line 3 Maker: Only 1 is allowed here.',
    'Line 4: Bolt Maker: Only 1',
    'the name “Müller”',
  );
  t.notRegex(page.words, /Two/);
  await office.load('part', 'id,name,api_token\n1,Screw,x\n,Gear,y\n', {}, editor);
  t.deepEqual(
    await office.query(`select maker_id, api_token from part where name in ('Screw', 'Gear') order by id`),
    [
      { maker_id: 1, api_token: 'hush' },
      { maker_id: 1, api_token: null },
    ],
  );
  has(t, await office.preview('tag', 'name,note\n7,plain\n'), 'not imported: note.', 'Unchanged: 1.');
});

test('read-only and masked columns are not written', async (t) => {
  const columns = ['id', 'price', { name: 'code', render: ({ code }) => `*${code}` }];
  const { preview } = await open(t, {
    tables: { part: { columns, fields: ['code', { name: 'price', readonly: true }] } },
  });
  const page = await preview('part', 'ID,Price,Code\n1,9,*006\n');
  has(t, page, 'Price: An import cannot change this column.', 'Code: An import cannot change this column.');
});

test("the grid on a row's page imports only rows of that row", async (t) => {
  const { open: visit, column } = await open(t);
  const { links } = await visit('/office/maker/1');
  const form = await visit(
    links.find(({ text, href }) => text === 'Import CSV' && href.includes('/part/')).href,
  );
  const preview = (text) => form.submit({ file: new File([text], 'a.csv') }, 'preview');
  has(t, await preview('id,name,maker_id\n2,Taken,\n,Gear,2\n'), 'Bad lines: 2.');
  await (await preview('name\nGear\n')).submit({}, 'import');
  t.deepEqual(await column(`select maker_id from part where name = 'Gear'`), [1]);
});

test('the download has the lines that the page has no room for', async (t) => {
  const { preview, open: visit } = await open(t);
  const page = await preview('tag', `name\n${Array.from({ length: 600 }, (_, at) => `=n${at}`).join('\n')}`);
  has(t, page, 'The download has the other 400.');
  const lines = (await visit(page.link('Download the whole preview'))).text.trim().split('\r\n');
  t.deepEqual([lines.length, lines.at(-1)], [601, "601,New,,Name,,'=n599"]);
});

test.serial('a server that lacks the file takes it again, and keeps nothing after the import', async (t) => {
  const { preview } = await open(t);
  const kept = async () => (await readdir(folder)).filter((name) => name.startsWith('baton-import-'));
  const page = await preview('tag', 'name\nx\n');
  for (const name of await kept()) await rm(join(folder, name));
  const again = await page.submit({}, 'import');
  has(t, again, 'choose it again');
  has(t, await again.submit({ file: new File(['name\nx\n'], 'a.csv') }, 'import'), 'Imported. New rows: 1.');
  t.deepEqual(await kept(), []);
});

test('one Undo takes back a whole import', async (t) => {
  const office = await open(t, { history: true });
  const parts = () => office.query('select * from part order by id');
  const before = await parts();
  const list = await office.load('part', 'id,name,price\n1,Screw,2\n70,Gear,3\n,Wheel,4\n');
  t.is((await parts()).length, before.length + 2);
  const history = await office.open(list.link('History'));
  t.regex((await (await office.open(history.link('Undo'))).submit({}, 'run')).words, /Undid 3 changes/);
  t.deepEqual(await parts(), before);
});
