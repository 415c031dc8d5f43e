import { gzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import test from 'ava';
import Koa from 'koa';
import { answering } from '../support/handlers.js';
import { quietDirector, serve, testEachHost, testEachServer } from '../support/hosts.js';

const rules = { echo: answering((request) => ({ body: request.body, raw: request.rawBody })) };
const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';

const read = {
  JSON: [JSON_TYPE, '{ "a": "é" }', { a: 'é' }],
  'JSON with a byte-order mark': [JSON_TYPE, '\ufeff[1]', [1]],
  'a JSON number': [JSON_TYPE, '7', 7],
  'a +json type in any case': ['Application/Merge-Patch+JSON; Charset="UTF-8"', '{"a":null}', { a: null }],
  'JSON in UTF-16': [`${JSON_TYPE}; charset=utf-16le`, Buffer.from('["é"]', 'utf16le'), ['é']],
  'an empty body': [JSON_TYPE, '', null],
  'a form': [
    FORM,
    'a.b=1+2&c[]=x&c[]=y&d[e]=%C3%A9&f=1&f=2',
    { 'a.b': '1 2', c: ['x', 'y'], d: { e: 'é' }, f: ['1', '2'] },
  ],
  'a form with a long list': [FORM, 'a[]=1&'.repeat(50).slice(0, -1), { a: Array(50).fill('1') }],
  'a form with fields named as methods are': [FORM, 'valueOf=1&__proto__[x]=1', { valueOf: '1' }],
  'a form in Latin-1': [`${FORM}; charset=iso-8859-1`, 'a=caf%E9', { a: 'café' }],
  text: ['text/plain', 'hi', 'hi'],
  XML: ['application/xml', '<a/>', '<a/>'],
  'another type': ['application/octet-stream', 'hi', null],
};

for (const [what, [type, body, expected]] of Object.entries(read)) {
  testEachHost(`${what} is read`, async (t, start) => {
    const response = await (
      await start({ rules })
    )('/echo', { method: 'DELETE', body, headers: { 'content-type': type } });
    t.deepEqual(response.json().body, expected);
  });
}

const refused = {
  'malformed JSON': [400, JSON_TYPE, '{"a":'],
  'JSON that sets a prototype': [400, JSON_TYPE, '{"__proto__":{"admin":true}}'],
  'JSON that is too deep': [400, JSON_TYPE, '['.repeat(65) + ']'.repeat(65)],
  'a form that is too deep': [400, FORM, `a${'[b]'.repeat(70)}=1`],
  'broken gzip': [400, JSON_TYPE, 'not gzip', { 'content-encoding': 'gzip' }],
  'a large body': [413, 'text/plain', 'x'.repeat(5001)],
  'a body that inflates too far': [
    413,
    'text/plain',
    gzipSync('x'.repeat(100_000)),
    { 'content-encoding': 'gzip' },
  ],
  'a form with too many fields': [413, FORM, 'a=1&'.repeat(1001)],
  'an unknown charset': [415, `${JSON_TYPE}; charset=klingon`, '{}'],
  'an unknown encoding': [415, JSON_TYPE, '{}', { 'content-encoding': 'rot13' }],
};

for (const [what, [status, type, body, headers]] of Object.entries(refused)) {
  testEachHost(`${what} is ${status}`, async (t, start) => {
    const send = await start({ rules, limits: { body: 5000 } });
    t.is((await send('/echo', { body, headers: { 'content-type': type, ...headers } })).status, status);
    t.deepEqual(send.log, []);
  });
}

testEachServer('a chunked body is read, and held to the limit', async (t, start) => {
  const send = await start({ rules, limits: { body: 10 } });
  const headers = { 'content-type': 'text/plain', 'transfer-encoding': 'chunked' };
  t.is((await send('/echo', { body: 'short', headers })).json().body, 'short');
  t.is((await send('/echo', { body: 'x'.repeat(5000), headers })).status, 413);
});

testEachHost('the raw body stays as it was sent', async (t, start) => {
  const body = '{ "b":1,\r\n "a": "[[[é" }';
  t.is(
    (await (await start({ rules }))('/echo', { body, headers: { 'content-type': JSON_TYPE } })).json().raw,
    body,
  );
});

testEachHost('variables come from the query and the body, and an absent one is null', async (t, start) => {
  const index = (r) => [
    r.getVar('a'),
    r.postVar('a'),
    r.requestVar('a'),
    r.requestVar('b'),
    r.getVar('c'),
    r.postVar('constructor'),
    r.getHeader('constructor'),
    r.isAjax(),
    r.httpMethod(),
  ];
  const send = await start({ rules: { x: answering(index) } });
  const response = await send('/x?a=1&a=2&b=%zz', {
    body: 'a=3',
    headers: { 'content-type': FORM, 'x-requested-with': 'XMLHttpRequest' },
  });
  t.deepEqual(response.json(), ['2', '3', '3', '%zz', null, null, null, true, 'POST']);
});

test('a body that no rule claims is left for the next middleware', async (t) => {
  const app = new Koa().use(quietDirector({ rules }).middleware()).use(async (ctx) => {
    ctx.body = Buffer.concat(await ctx.req.toArray());
  });
  const send = await serve(t, app.callback());
  t.is((await send('/other', { body: '{broken', headers: { 'content-type': JSON_TYPE } })).text, '{broken');
});

test('a body that upstream middleware has parsed is not read again', async (t) => {
  const send = await serve(
    t,
    new Koa().use(bodyParser()).use(quietDirector({ rules }).middleware()).callback(),
  );
  t.deepEqual((await send('/echo', { body: 'a.b=1', headers: { 'content-type': FORM } })).json(), {
    body: { a: { b: '1' } },
    raw: 'a.b=1',
  });
});

test('director.test sends an object as JSON or as a form, by its type', async (t) => {
  const director = quietDirector({ rules });
  t.is((await director.test('/echo', { body: { a: 1 } })).json().raw, '{"a":1}');
  t.is(
    (await director.test('echo', { body: { a: 1 }, headers: { 'Content-Type': FORM } })).json().raw,
    'a=1',
  );
  t.is((await director.test('/echo', { body: new URLSearchParams({ a: 'b c' }) })).json().raw, 'a=b+c');
});
