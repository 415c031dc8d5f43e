import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import { GridTool } from 'koa-baton/forms';
import { newShop, onPostgres, openOffice } from './support/office.js';

const repeat = (text, count) =>
  onPostgres ? `repeat('${text}', ${count})` : `replace(hex(zeroblob(${count})), '00', '${text}')`;
const asBytes = (text) => (onPostgres ? `convert_to(${text}, 'UTF8')` : `cast(${text} as blob)`);
const TABLES = `create table mail (id integer primary key, subject text, body text, trailer text, file ${onPostgres ? 'bytea' : 'blob'});
  create table reply (id integer primary key, mail integer references mail)`;

/** Around the lengths at which a text is cut, or travels in pieces. Some pieces end inside a character. */
const TEXTS = [
  ['a', 499],
  ['é', 500],
  ['b', 8191],
  ['c', 16_384],
  ['d', 16_385],
  ['😀"é,\n', 5000],
  ['e', 0],
  ['=😀', 400_000],
];
const bodies = TEXTS.map(([text, count]) => text.repeat(count));
const schema = `${TABLES}; insert into mail values ${TEXTS.map(
  ([text, count], at) =>
    `(${at + 1}, 'Mail ${at + 1}', ${repeat(text, count)}, ${repeat('z', at * 4000)}, ${asBytes(repeat(text, count))})`,
)}; insert into reply select id, id from mail`;

test('an export has each long text whole, and in its place', async (t) => {
  const { open } = await openOffice(t, {}, { schema });
  const rows = parse((await open('/office/mail/-/tool/export?mail.sort=subject&mail.dir=desc')).text, {
    bom: true,
    columns: true,
  });
  t.is(rows.length, bodies.length);
  for (const [at, { Subject, Body, Trailer }] of rows.toReversed().entries()) {
    t.is(Subject, `Mail ${at + 1}`);
    t.true(Body === bodies[at].replace(/^=/, "'=") && Trailer === 'z'.repeat(at * 4000), Subject);
  }
});

test('a blob of any length downloads whole', async (t) => {
  const { director } = await openOffice(t, {}, { schema });
  for (const [at, body] of bodies.entries()) {
    const response = await director.test(`/office/mail/${at + 1}/ItemEditForm/field/file/download`);
    t.true(response.status === 200 && response.text() === body, `Mail ${at + 1}`);
  }
});

test("a row's page shows the start of a very long text, and a save keeps all of it", async (t) => {
  const { open, column } = await openOffice(t, {}, { schema });
  t.true((await open('/office/mail/6')).values.body === bodies[5].replaceAll('\n', '\r\n'));
  const page = await open('/office/mail/8');
  t.regex(page.words, /Only its start is shown/);
  t.is((await page.submit({ subject: 'New' })).heading, 'New');
  t.true((await column('select body from mail where id = 8'))[0] === bodies[7]);
});

const lengths = bodies.map(({ length }) => String(length));

test('render and title get whole values, of columns that are not shown too', async (t) => {
  const columns = ['subject', { name: 'size', render: ({ body }) => body.length }];
  const rendering = await openOffice(t, { tables: { mail: { columns } } }, { schema });
  t.deepEqual(
    (await rendering.open('/office/mail')).rows().map(([, size]) => size),
    lengths,
  );

  const titling = await openOffice(
    t,
    { tables: { mail: { title: ({ body }) => `${body.length}` } } },
    { schema },
  );
  t.deepEqual(
    (await titling.open('/office/reply')).rows().map(([, title]) => title),
    lengths,
  );
  t.is((await titling.open('/office/mail/8')).heading, lengths[7]);
  t.regex((await titling.open('/office/reply/-/tool/export')).text, new RegExp(`8,8,${lengths[7]}\r\n$`));
});

test('tools and onWrite get whole values', async (t) => {
  const seen = [];
  const tool = new GridTool('look', {
    when: ({ body }) => seen.push(String(body.length)) > 0,
    run() {},
  });
  const listing = await openOffice(
    t,
    { tables: { mail: { columns: ['subject'], tools: () => [tool] } } },
    { schema },
  );
  await listing.open('/office/mail');
  t.deepEqual([...new Set(seen)], lengths);

  const writes = [];
  const { open } = await openOffice(t, { onWrite: (write) => writes.push(write) }, { schema });
  await (await open('/office/mail/8')).submit({ subject: 'New' });
  t.true(writes[0].before.body === bodies[7] && writes[0].after.body === bodies[7]);
});

test.serial('rows that are larger than the heap together are listed, exported and saved', async (t) => {
  const [text, count] = ['0123456789', 2_000_000];
  const body = `'😀' || ${repeat(text, count)}`;
  const location = await newShop(
    t,
    `${TABLES}; insert into mail (id, subject, body) values (1, 'Mail', ${body}), (2, 'Mail', ${body}), (3, 'Mail', ${body});
    update mail set file = ${asBytes('body')} where id = 1`,
  );
  const urls = ['', '/1', '/-/tool/export', '/1/ItemEditForm/field/file/download'].map(
    (path) => `/office/mail${path}`,
  );
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=64',
    join(import.meta.dirname, 'support/measured-app.js'),
    location,
    ...urls,
  ]);
  const { answers, saved } = JSON.parse(stdout);
  t.deepEqual([saved, ...answers.map(({ status }) => status)], [303, 200, 200, 200, 200]);
  t.true(answers[2].bytes > 3 * text.length * count);
  t.is(
    answers[3].md5,
    createHash('md5')
      .update(`😀${text.repeat(count)}`)
      .digest('hex'),
  );
});
