import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import koaMulter from '@koa/multer';
import test from 'ava';
import express from 'express';
import fc from 'fast-check';
import Koa from 'koa';
import { FileField, Form, TextField } from 'koa-baton/forms';
import multer from 'multer';
import { answering } from '../support/handlers.js';
import { memoryLogger, quietDirector, serve } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';
import { scratchFolder } from './support/uploads.js';

const shown = ({ Note, Doc }) => ({ Note, Doc: Doc && `${Doc.name}: ${readFileSync(Doc.path, 'utf8')}` });

function site({ save = shown, logger = memoryLogger(), ...fileOptions } = {}) {
  const Page = answering(function () {
    const fields = [new TextField('Note'), new FileField('Doc', fileOptions)];
    return new Form(this, 'index', { csrf: false, fields, actions: { save } });
  });
  return quietDirector({ rules: { form: Page }, logger });
}

const headers = { 'content-type': 'multipart/form-data; boundary=B', accept: 'application/json' };
const bodyOf = (...parts) =>
  Buffer.from(`${parts.map((part) => `--B\r\n${part}\r\n`).join('')}--B--\r\n`, 'latin1');
const named = (parameters, content, ...more) =>
  [`Content-Disposition: form-data; ${parameters}`, ...more, '', content].join('\r\n');
const send = (director, ...parts) => director.test('/form', { headers, body: bodyOf(...parts) });
const BINARY = 'Content-Type: application/octet-stream';

const taken = {
  'a file with no name': [named('name="Doc"', 'abc', BINARY), { Doc: 'file: abc' }],
  'a file with an empty name': [named('name="Doc"; filename=""', 'abc'), { Doc: 'file: abc' }],
  'a file named blob': [named('name="Doc"; filename="blob"', 'abc'), { Doc: 'blob: abc' }],
  'a file in a list': [named('name="Doc[]"; filename=a.txt', 'abc'), { Doc: 'a.txt: abc' }],
  'filename* after filename': [
    named(`name="Doc"; filename="a"; filename*=UTF-8''%C3%A4`, 'abc'),
    { Doc: 'ä: abc' },
  ],
  'filename* before filename': [
    named(`filename*=iso-8859-1'de'%E4; filename="a"; name=Doc`, 'abc'),
    { Doc: 'ä: abc' },
  ],
  'a name with a quote and a semicolon': [
    named('name="Doc"; filename="a\\"b;c"', 'abc'),
    { Doc: 'a"b;c: abc' },
  ],
  'a part that calls itself an attachment': [
    'Content-Disposition: attachment; name="Note"\r\n\r\nabc',
    { Note: 'abc' },
  ],
  'text as a Blob': [named('name="Note"; filename="blob"', '\xc3\xa9', BINARY), { Note: 'é' }],
  'text as a file': [named('name="Note"; filename="a.txt"', 'abc'), { Note: 'abc' }],
  'text typed as bytes': [named('name="Note"', 'abc', BINARY), { Note: 'abc' }],
  'text in Shift_JIS': [
    named('name="Note"', '\x83e', 'Content-Type: text/plain; charset=Shift_JIS'),
    { Note: 'テ' },
  ],
};

for (const [what, [part, expected]] of Object.entries(taken)) {
  test(`${what} is taken`, async (t) =>
    t.deepEqual((await send(site(), part)).json(), { Note: '', Doc: null, ...expected }));
}

const refused = {
  'a part with no disposition': ['Content-Type: text/plain\r\n\r\nabc', 400, /no Content-Disposition/],
  'a part with no name': [named('filename="a"', 'abc'), 400, /with a name/],
  'a part with no blank line': ['Content-Disposition: form-data; name="Note"\r\nabc', 400, /no blank line/],
  'a picture for a text field': [named('name="Note"; filename="a.png"', '\x89PNG'), 400, /"Note" takes text/],
  'a part in base64': [named('name="Note"', 'YWJj', 'Content-Transfer-Encoding: base64'), 415, /base64/],
  'an unknown charset': [
    named('name="Note"', 'a', 'Content-Type: text/plain; charset=x'),
    415,
    /charset "x"/,
  ],
};

for (const [what, [part, status, detail]] of Object.entries(refused)) {
  test(`${what} is refused with ${status}`, async (t) => {
    const response = await send(site(), part);
    t.is(response.status, status);
    t.regex(response.json().detail, detail);
  });
}

test('an empty file input beside a chosen file does not count as a file', async (t) => {
  const parts = [named('name="Doc"; filename=""', '', BINARY), named('name="Doc"; filename="a"', 'abc')];
  t.is((await send(site(), ...parts)).json().Doc, 'a: abc');
});

test('a body is read the same wherever it is cut into chunks', async (t) => {
  const content = '\r\n--b\r'.repeat(9000);
  const body = bodyOf(named('name="Doc"; filename=""', content), named('name="Note"', 'abc'));
  const handler = site().fetchHandler();
  const edge = fc.oneof(
    fc.nat(80),
    fc.nat(body.length),
    fc.nat(90).map((back) => body.length - back),
  );
  const readsWhole = async (cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), body.length];
    const chunks = edges.slice(1).map((end, at) => body.subarray(edges[at], end));
    const init = { method: 'POST', headers, body: Readable.toWeb(Readable.from(chunks)), duplex: 'half' };
    const { Note, Doc } = await (await handler(new Request('http://localhost/form', init))).json();
    return Note === 'abc' && Doc === `file: ${content}`;
  };
  await t.notThrowsAsync(fc.assert(fc.asyncProperty(fc.array(edge), readsWhole), seeded(100)));
});

const inKoa = (middleware, director) => new Koa().use(middleware).use(director.middleware()).callback();

for (const [title, host] of Object.entries({
  'any(), in memory': (director) => inKoa(koaMulter().any(), director),
  'single(), on disk': (director, dest) => inKoa(koaMulter({ dest }).single('Doc'), director),
  'fields(), in Express': (director) =>
    express().use(multer().fields([{ name: 'Doc' }]), director.listener()),
})) {
  test(`an upload that multer read first with ${title} reaches the action, within the field's limits`, async (t) => {
    const post = await serve(t, host(site({ maxSize: 5 }), scratchFolder(t)));
    const upload = (...files) =>
      post('/form', { headers, body: bodyOf(named('name="Note"', 'hi'), ...files) });
    const file = (content) => named('name="Doc"; filename="\xc3\xa4.txt"', content);
    t.deepEqual((await upload(file('abc'))).json(), { Note: 'hi', Doc: 'ä.txt: abc' });
    t.deepEqual((await upload()).json(), { Note: 'hi', Doc: null });
    t.is((await upload(file('too long'))).status, 413);
  });
}

test('a body that middleware used up is a 500 that names the cause, not an empty form', async (t) => {
  const logger = memoryLogger();
  const swallow = async (ctx, next) => (await ctx.req.toArray(), next());
  const post = await serve(t, inKoa(swallow, site({ logger })));
  t.is((await post('/form', { headers, body: bodyOf(named('name="Note"', 'hi')) })).status, 500);
  t.regex(logger.lines.join(), /middleware has read this form's multipart body/);
});

test('a kept file has the mode of any new file, and nothing is left beside it', async (t) => {
  const folder = scratchFolder(t);
  writeFileSync(path.join(folder, 'new'), '');
  await send(
    site({ save: ({ Doc }) => Doc.moveTo(path.join(folder, 'kept')) }),
    named('name="Doc"; filename=a', 'x'),
  );
  t.is(statSync(path.join(folder, 'kept')).mode, statSync(path.join(folder, 'new')).mode);
  t.deepEqual(readdirSync(folder).sort(), ['kept', 'new']);
});

test('text/csv accepts a .csv file under the types that browsers give it, and no other file', async (t) => {
  const director = site({ accept: ['text/csv'] });
  const statusOf = async (name, type) =>
    (await send(director, named(`name="Doc"; filename="${name}"`, 'a,b', `Content-Type: ${type}`))).status;
  for (const type of ['text/csv', 'application/vnd.ms-excel', 'text/plain', 'application/octet-stream'])
    t.is(await statusOf('Teams.CSV', type), 200, type);
  t.is(await statusOf('teams.xls', 'application/vnd.ms-excel'), 422);
  t.is(await statusOf('teams.csv', 'image/png'), 422);
  t.regex((await director.test('/form')).text(), /accept="text\/csv,\.csv"/);
});
