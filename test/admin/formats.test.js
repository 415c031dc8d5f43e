import test from 'ava';
import { BatonError } from 'koa-baton';
import { admin } from 'koa-baton/admin';
import { GridTool, NumericField } from 'koa-baton/forms';
import { dump, newShop, onPostgres, openOffice } from './support/office.js';

const TOKYO = { timeZone: 'Asia/Tokyo' };
const DJANGO = 'create table django_migrations (id integer primary key);';
const SECONDS = Date.UTC(2030, 5, 1, 16, 30) / 1000;

const tableOf = (type, values, name = 'seen_at') =>
  `create table t (id integer primary key, name text, ${name} ${type});
  ${values.map((value, at) => `insert into t values (${at + 1}, 'Row${at + 1}', ${value});`).join('')}`;
const storedIn = (office, name = 'seen_at') =>
  office.column(`select ${onPostgres ? `${name}::text` : `quote(${name})`} from t order by id`);
const listed = async ({ open }, query) =>
  (await open(`/office/t?${new URLSearchParams(query)}`)).rows().map(([name]) => name);
const exported = async ({ open }) =>
  (await open('/office/t/-/tool/export')).text.trim().split('\r\n').slice(1);

/** `stored` is 16:30 UTC on 1 June, which is 01:30 on 2 June in Tokyo, and then 10:00 on 1 June. `written` is 12:00. */
const moment = test.macro(async (t, type, stored, written, before = '') => {
  const office = await openOffice(t, TOKYO, { schema: before + tableOf(type, stored) });
  const { open } = office;
  t.deepEqual((await open('/office/t')).rows()[0], [
    'Row1',
    ...(onPostgres ? ['1'] : []),
    '2030-06-02 01:30',
    ...(onPostgres ? [] : ['1']),
  ]);
  t.is((await open('/office/t/1')).values.seen_at, '2030-06-02T01:30');
  t.is((await exported(office))[0], 'Row1,1,2030-06-02T01:30:00+09:00');

  const untouched = await dump(office);
  await (await open('/office/t/1')).submit();
  t.deepEqual(await dump(office), untouched);

  await (await open('/office/t/add')).submit({ id: '3', name: 'Row3', seen_at: '2030-06-01T21:00' });
  t.is((await storedIn(office))[2], written);
  for (const [query, expected] of [
    [{ 't.sort': 'seen_at' }, ['Row2', 'Row3', 'Row1']],
    [{ 't.min.seen_at': '2030-06-02' }, ['Row1']],
    [{ 't.max.seen_at': '2030-06-01' }, ['Row2', 'Row3']],
    [{ 't.min.seen_at': '0001-01-01', 't.max.seen_at': '9999-12-31' }, ['Row1', 'Row2', 'Row3']],
    [{ 't.search': '2030-06-02 01:30' }, ['Row1']],
    [{ 't.search': '2030-06-02T01:30:00+09:00' }, ['Row1']],
    [{ 't.search': '21:00' }, ['Row3']],
    [{ 't.search': '16:30' }, []],
  ])
    t.deepEqual(await listed(office, query), expected, JSON.stringify(query));

  await (await open('/office/t/1')).submit({ seen_at: '2030-06-01T21:00' });
  t.is((await storedIn(office))[0], written);
});

const counts = (zeros) => [
  [SECONDS, SECONDS - 23_400].map((count) => count + zeros),
  SECONDS - 16_200 + zeros,
];
function texts(pattern) {
  const [first, second, written] = ['16:30', '10:00', '12:00'].map((time) => pattern.replace('hh:mm', time));
  return [[`'${first}'`, `'${second}'`], onPostgres ? written : `'${written}'`];
}

test.serial('moments in seconds', moment, 'bigint', ...counts(''));
test.serial('moments in milliseconds', moment, 'bigint', ...counts('000'));
test.serial('moments in microseconds', moment, 'bigint', ...counts('000000'));
test.serial('moments in nanoseconds', moment, 'bigint', ...counts('000000000'));
test.serial(
  'moments as JavaScript writes them, in a column of text',
  moment,
  'text',
  ...texts('2030-06-01Thh:mm:00.000Z'),
);
if (onPostgres) {
  test.serial('moments in timestamptz', moment, 'timestamptz', ...texts('2030-06-01 hh:mm:00+00'));
  test.serial('moments in Django’s timestamp', moment, 'timestamp', ...texts('2030-06-01 hh:mm:00'), DJANGO);
} else {
  test.serial('moments as Prisma’s milliseconds', moment, 'DATETIME', ...counts('000'));
  for (const pattern of [
    '2030-06-01Thh:mm:00Z',
    '2030-06-01Thh:mm:00.000+00:00',
    '2030-06-01 hh:mm:00.000 +00:00',
    '2030-06-01 hh:mm:00.000000+00',
    '2030-06-01 hh:mm:00 UTC',
  ])
    test.serial(`moments as ${pattern}`, moment, 'datetime', ...texts(pattern));
  test.serial('moments as Django’s text', moment, 'datetime', ...texts('2030-06-01 hh:mm:00'), DJANGO);
  test.serial(
    'moments as SQLite’s own text',
    moment,
    'datetime default current_timestamp',
    ...texts('2030-06-01 hh:mm:00'),
  );
  test.serial(
    'moments with offsets that differ',
    moment,
    'datetime',
    [`'2030-06-01 08:30:00-08:00'`, `'2030-06-01 19:00:00+09:00'`],
    `'2030-06-01 12:00:00+00:00'`,
  );
}

test.serial('a search finds the time that is shown, in summer and in winter', async (t) => {
  const seconds = ['2030-03-31T00:59:59Z', '2030-03-31T01:00:00Z', '1985-12-01T02:00:00Z'].map(
    (each) => Date.parse(each) / 1000,
  );
  const office = await openOffice(t, { timeZone: 'Europe/Berlin' }, { schema: tableOf('bigint', seconds) });
  t.deepEqual(await listed(office, { 't.search': '01:59:59' }), ['Row1']);
  t.deepEqual(await listed(office, { 't.search': '03:00' }), ['Row2', 'Row3']);
  const skipped = await (await office.open('/office/t/1')).submit({ seen_at: '2030-03-31T02:30' });
  t.regex(skipped.error('seen_at'), /clocks skip/);
});

test.serial('a clock’s reading is shown and stored as it is, in any zone', async (t) => {
  const office = await openOffice(t, TOKYO, { schema: tableOf('timestamp', [`'2030-06-01 16:30:00'`]) });
  const page = await office.open('/office/t/1');
  t.is(page.values.seen_at, '2030-06-01T16:30');
  await page.submit({ seen_at: '2030-06-01T23:00' });
  t.regex((await storedIn(office))[0], /^'?2030-06-01 23:00:00'?$/);
  t.deepEqual(await listed(office, { 't.max.seen_at': '2030-06-01', 't.search': '23:00' }), ['Row1']);
});

/** Each entry is what is typed, and then what is stored or a pattern for the refusal. */
const typed = test.macro(async (t, name, type, stored, entries, before = '') => {
  const office = await openOffice(t, {}, { schema: before + tableOf(type, stored, name) });
  for (const [text, expected] of entries) {
    const held = await dump(office);
    const page = await (await office.open('/office/t/1')).submit({ [name]: text });
    if (expected instanceof RegExp) {
      t.regex(page.error(name), expected, text);
      t.deepEqual(await dump(office), held);
    } else
      t.is((await storedIn(office, name))[0], onPostgres ? expected.replaceAll("'", '') : expected, text);
  }
});

const UUID = '123e4567-e89b-42d3-a456-426614174000';
const HEX = UUID.replaceAll('-', '');

test.serial(
  'a time of day',
  typed,
  'slot',
  'time',
  [`'09:30:00'`],
  [
    ['2:30 pm', `'14:30:00'`],
    ['12 am', `'00:00:00'`],
    ['7:05:09', `'07:05:09'`],
    ...['soon', '25:00', '14', '13 pm', '10:60'].map((text) => [text, /time of day/]),
  ],
);
test.serial(
  'a count of seconds takes no fraction',
  typed,
  'seen_at',
  'bigint',
  [SECONDS],
  [
    ['2030-06-01T16:30:00.5', /whole seconds/],
    ['1969-12-31T23:59:59', '-1'],
  ],
);
test.serial(
  'a UUID without dashes',
  typed,
  'batch_id',
  'char(32)',
  [`'${'ab'.repeat(16)}'`],
  [
    [UUID.toUpperCase(), `'${HEX}'`],
    ['batch 7', /Enter a UUID/],
  ],
);
test.serial('a UUID with dashes', typed, 'batch', 'uuid', ['null'], [[HEX, `'${UUID}'`]]);
test.serial('a number whose name only looks like a time', typed, 'reorder_at', 'integer', [5], [['7', '7']]);
test.serial('a number whose size only looks like a time', typed, 'views', 'bigint', [SECONDS], [['7', '7']]);
test.serial('text that happens to be a date', typed, 'note', 'text', [`'2030-06-01'`], [['soon', `'soon'`]]);
test.serial(
  'a boolean as an integer',
  typed,
  'is_paid',
  'integer not null',
  [0],
  [
    ['on', '1'],
    [undefined, '0'],
  ],
);

if (onPostgres) {
  test.serial(
    'money',
    typed,
    'price',
    'money',
    [1],
    [
      ['25,13', '$25.13'],
      ['-1 234.5', '-$1,234.50'],
      ['1.005', /2 decimal places/],
      ['2,513', /comma/],
    ],
  );
  test.serial(
    'a negative scale',
    typed,
    'price',
    'numeric(5, -2)',
    [100],
    [
      ['1234500', '1234500'],
      ['150', /multiple of 100/],
      ['10000000', /too large/],
    ],
  );
  test.serial(
    'a domain of a domain',
    typed,
    'price',
    'cost',
    [1],
    [
      ['25,13', '25.13'],
      ['1.005', /2 decimal places/],
      ['', /required/],
    ],
    'create domain amount as numeric(8, 2) not null; create domain cost as amount check (value > 0);',
  );
  test.serial(
    'a real of four bytes',
    typed,
    'ratio',
    'real',
    [1],
    [
      ['0.1', '0.1'],
      ['16777217', /would store this as 16777216/],
    ],
  );
  test.serial(
    'a timestamp of whole seconds',
    typed,
    'seen_at',
    'timestamp(0)',
    ['null'],
    [['2030-06-01T16:30:00.5', /whole seconds/]],
  );

  test.serial('money is searched as it is shown, and filtered and exported as a number', async (t) => {
    const office = await openOffice(
      t,
      { tables: { t: { filters: ['price'] } } },
      { schema: tableOf('money', [1234.5, -2], 'price') },
    );
    t.deepEqual(await listed(office, { 't.search': '$1,234.50' }), ['Row1']);
    t.deepEqual(await listed(office, { 't.max.price': '0' }), ['Row2']);
    t.deepEqual(await exported(office), ['Row1,1,1234.50', 'Row2,2,-2.00']);
  });
} else {
  for (const type of ['', 'number', 'unsigned'])
    test.serial(
      `numbers in a column of the type "${type}"`,
      typed,
      'amount',
      type,
      [1, 2.5],
      [
        ['25,13', '25.13'],
        ['9007199254740993', '9007199254740993'],
        ['many', /Enter a number/],
        ['0.12345678901234567891', /would store this as/],
      ],
    );
  test.serial('a boolean as old Rails stores it', typed, 'paid', 'boolean not null', [`'f'`], [['1', `'t'`]]);
  test.serial(
    'a fraction as Django writes it',
    typed,
    'seen_at',
    'datetime',
    [`'2030-06-01 16:30:00'`],
    [['2030-06-01T16:30:00.5', `'2030-06-01 16:30:00.500000'`]],
    DJANGO,
  );
  test.serial(
    'a column of numbers and text in equal parts asks for the option',
    typed,
    'seen_at',
    'datetime',
    [`${SECONDS}000`, `'2030-06-01 10:00:00'`],
    [['2030-06-01T12:00', /formats: \{ seen_at: /]],
  );
  test.serial(
    'Julian days ask for the option',
    typed,
    'seen_at',
    'datetime',
    [2462654.5],
    [['2030-06-01T12:00', /formats/]],
  );

  test.serial('a new row in a strict table’s "any" column keeps to its numbers', async (t) => {
    const schema = 'create table t (id integer primary key, amount any) strict; insert into t values (1, 5)';
    const office = await openOffice(t, {}, { schema });
    await (await office.open('/office/t/add')).submit({ amount: '7' });
    t.deepEqual(await storedIn(office, 'amount'), ['5', '7']);
  });

  test.serial(
    'a stray text among numbers is shown, sorted and filtered by its time, and mended by an edit',
    async (t) => {
      const values = [...[0, 1, 2, 3].map((day) => (SECONDS + day * 86_400) * 1000), `'2020-01-01 10:00:00'`];
      const office = await openOffice(t, {}, { schema: tableOf('datetime', values) });
      t.is((await listed(office, { 't.sort': 'seen_at' }))[0], 'Row5');
      t.deepEqual(await listed(office, { 't.max.seen_at': '2020-01-01' }), ['Row5']);
      await (await office.open('/office/t/5')).submit({ seen_at: '2020-01-01T11:00' });
      t.is((await storedIn(office))[4], String(Date.UTC(2020, 0, 1, 11)));
    },
  );

  test.serial('a decimal is shown and found without the noise of a real', async (t) => {
    const office = await openOffice(t, {}, { schema: tableOf('decimal(36, 18)', [19.99, 5], 'amount') });
    t.is((await office.open('/office/t')).rows()[0][1], '19.990000000000000000');
    t.deepEqual(await listed(office, { 't.search': '5.000000000000000000' }), ['Row2']);
  });

  const PRISMA = `create table _prisma_migrations (id text primary key, started_at DATETIME);
    insert into _prisma_migrations values ('a', ${SECONDS}000);`;

  test.serial('an empty Prisma database asks for the option, until the app has written a row', async (t) => {
    const office = await openOffice(t, {}, { schema: PRISMA + tableOf('DATETIME', []) });
    const add = async () => (await office.open('/office/t/add')).submit({ seen_at: '2030-06-01T12:00' });
    t.regex((await add()).error('seen_at'), /formats/);
    await office.query(`insert into t values (1, 'By the app', '2030-06-01T16:30:00.000+00:00')`);
    await add();
    t.is((await storedIn(office))[1], `'2030-06-01T12:00:00.000+00:00'`);
  });

  test.serial('the option for one column also settles the empty columns like it', async (t) => {
    const schema = `${PRISMA}${tableOf('DATETIME', [])} create table u (id integer primary key, at DATETIME)`;
    const office = await openOffice(t, { tables: { u: { formats: { at: 'milliseconds' } } } }, { schema });
    await (await office.open('/office/t/add')).submit({ seen_at: '2030-06-01T16:30' });
    t.deepEqual(await storedIn(office), [`${SECONDS}000`]);
  });
}

test.serial(
  'an empty column follows its default, or else the columns beside it, or else those of other tables',
  async (t) => {
    const now = onPostgres ? 'extract(epoch from now()) * 1000' : 'unixepoch() * 1000';
    const schema = `create table t (id integer primary key, sent_at bigint, read_at bigint, due_at bigint default (${now}));
    insert into t values (1, ${SECONDS}, null, null); create table u (id integer primary key, read_at bigint)`;
    const { open, query } = await openOffice(t, {}, { schema });
    const time = '2030-06-01T16:30';
    await (await open('/office/t/1')).submit({ read_at: time, due_at: time });
    await (await open('/office/u/add')).submit({ id: '1', read_at: time });
    const [row] = await query('select t.read_at as beside, due_at, u.read_at as other from t, u');
    t.deepEqual(Object.values(row).map(Number), [SECONDS, SECONDS * 1000, SECONDS]);
  },
);

test.serial('a value far from the newest rows tells the format too', async (t) => {
  const schema = `${tableOf('bigint', [`${SECONDS}000`])}
    insert into t with recursive n(i) as (select 2 union all select i + 1 from n where i < 500) select i, 'Row', null from n`;
  const { open } = await openOffice(t, {}, { schema });
  t.is((await open('/office/t/1')).values.seen_at, '2030-06-01T16:30');
});

test.serial('with nothing to tell a unit by, a date is refused and a count is taken', async (t) => {
  const office = await openOffice(t, {}, { schema: tableOf('bigint', []) });
  const add = async (seen_at) => (await office.open('/office/t/add')).submit({ id: '1', seen_at });
  t.regex((await add('2030-06-01 16:30')).error('seen_at'), /formats/);
  t.is((await add(String(SECONDS))).values.seen_at, '2030-06-01T16:30');
});

test.serial('a foreign key takes a UUID in the spelling of the row that it leads to', async (t) => {
  const type = onPostgres ? 'text' : 'uuid';
  const schema = `create table parent (id ${type} primary key); insert into parent values ('${HEX.toUpperCase()}');
    create table t (id integer primary key, parent_id ${type} references parent)`;
  const { open, column } = await openOffice(t, {}, { schema });
  await (await open('/office/t/add')).submit({ id: '1', parent_id: HEX.toUpperCase() });
  t.deepEqual(await column('select parent_id from t'), [HEX.toUpperCase()]);
});

test.serial('the option overrules the rows', async (t) => {
  const shown = async (type, value, own) =>
    (
      await (
        await openOffice(t, { ...TOKYO, tables: { t: own } }, { schema: tableOf(type, [value]) })
      ).open('/office/t/1')
    ).values.seen_at;
  const format = (seen_at) => ({ formats: { seen_at } });
  t.is(await shown('bigint', SECONDS, format('plain')), String(SECONDS));
  t.is(await shown('bigint', 60_000, format('milliseconds')), '1970-01-01T09:01');
  t.is(await shown('timestamp', `'2030-06-01 16:30:00'`, format('utc')), '2030-06-02T01:30');
  t.is(
    await shown('text', `'2030-06-01 16:30:00'`, format('2000-01-01 00:00:00 +00:00')),
    '2030-06-02T01:30',
  );
  for (const field of [{ min: 0 }, { type: NumericField }])
    t.is(await shown('bigint', SECONDS, { fields: [{ name: 'seen_at', ...field }] }), String(SECONDS));
});

test.serial('a mistake in "formats" or "defaults" is named at start-up', async (t) => {
  const location = await newShop(t, tableOf('bigint', []));
  for (const [options, message] of [
    [{ formats: { seen: 'seconds' } }, /no column "seen"/],
    [{ formats: { seen_at: 'miliseconds' } }, /Did you mean "milliseconds"/],
    [{ formats: { name: 'seconds' } }, /does not suit its type, text/i],
    [{ defaults: { nmae: 'x' } }, /Did you mean "name"/],
    [{ defaults: { id: 'one' } }, /default "one" does not suit "id"/],
  ])
    await t.throwsAsync(admin(location, { guard: true, tables: { t: options } }), {
      instanceOf: BatonError,
      message,
    });
});

test.serial(
  'a tool gives dates, booleans and what other rows hold, and each is stored in the column’s format',
  async (t) => {
    const schema = `${DJANGO} create table t (id integer primary key, sent_at bigint, is_paid integer, due timestamp, copy timestamp);
    insert into t values (1, ${SECONDS - 1}, 0, '2030-06-01 16:30:00', null)`;
    const tools = (table) => [
      new GridTool('go', {
        run: async ([row]) =>
          void (await table.update(row, {
            sent_at: new Date(SECONDS * 1000 + 999),
            is_paid: true,
            copy: row.due,
          })),
      }),
    ];
    const { open, post, query } = await openOffice(t, { ...TOKYO, tables: { t: { tools } } }, { schema });
    await post('/office/t/-/tool/go/run?grid-selected=1', {
      SecurityID: (await open('/office/t/1')).values.SecurityID,
    });
    t.is(
      (await query(`select id from t where sent_at = ${SECONDS} and is_paid = 1 and copy = due`)).length,
      1,
    );
  },
);

if (!onPostgres)
  test.serial('a view or a trigger that the driver cannot read is named at start-up', async (t) => {
    const schema = `create table t (id integer primary key, name text, changed text);
      create view years as select strftime("%Y", changed) as year from t;
      create trigger fine after update on t begin select 1; end;
      create trigger stamp after update of name on t begin update t set changed = datetime("now"); end;
      create trigger tidy before delete on t begin select app_only(old.id); end`;
    const warnings = [];
    const { open } = await openOffice(
      t,
      {},
      { schema, logger: { warn: (line) => warnings.push(line), error() {} } },
    );
    t.is(warnings.length, 3);
    t.regex(warnings[0], /view "years" cannot be read.*%Y.*single quotes/);
    t.regex(warnings[1], /trigger "stamp" cannot run.*"t" may fail to be changed/);
    t.regex(warnings[2], /trigger "tidy".*app_only/);
    t.deepEqual(
      (await open('/office')).links.map(({ text }) => text),
      ['T'],
    );
  });
