import { createHash } from 'node:crypto';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import test from 'ava';
import { betterAuth } from 'better-auth';
import { memoryAdapter } from 'better-auth/adapters/memory';
import express from 'express';
import Koa from 'koa';
import mount from 'koa-mount';
import { answering } from '../support/handlers.js';
import { quietDirector, serve, testEachHost, testEachServer } from '../support/hosts.js';

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const Streamed = answering(async (request) => digest(await buffer(request.bodyStream)));
const fetched = async (request) =>
  new Response(digest(Buffer.from(await request.toFetchRequest().arrayBuffer())));
const rules = { stream: Streamed, fetched };
const typed = (type, body, more) => ({ method: 'PUT', body, headers: { 'content-type': type, ...more } });

const BODIES = [
  typed('image/png', Buffer.from([0, 255, 128])),
  typed('application/json', '\uFEFF[1,  "é"]'),
  typed('text/plain', Buffer.from([0x63, 0xe9, 0xff])),
  typed('text/plain; charset=utf-16le', Buffer.from('é', 'utf16le')),
  typed('text/plain', 'in parts', { 'transfer-encoding': 'chunked' }),
  typed('application/xml', '<a/>'),
  typed('application/x-www-form-urlencoded', 'a=1&a=%32'),
  typed('application/json', gzipSync('{"a":1}'), { 'content-encoding': 'gzip' }),
  typed('text/plain', ''),
  typed('application/octet-stream', Buffer.alloc(3_000_000, 7)),
];

testEachHost('bodyStream and toFetchRequest() give the bytes that were sent', async (t, start) => {
  for (const middleware of [[], [(_ctx, next) => next()]]) {
    const send = await start({ rules, middleware });
    for (const sent of BODIES)
      for (const url of ['/stream', '/fetched'])
        t.is((await send(url, sent)).text, digest(sent.body), `${url} ${sent.headers['content-type']}`);
  }
});

testEachHost(
  'parse_body = false lets through text of any size, and JSON that is broken',
  async (t, start) => {
    class Files extends Streamed {
      static parse_body = false;
    }
    const send = await start({ rules: { ...rules, files: Files }, limits: { body: 100 } });
    for (const [sent, status] of [
      [typed('text/plain', 'x'.repeat(5000)), 413],
      [typed('application/json', '{'), 400],
    ]) {
      t.is((await send('/stream', sent)).status, status);
      t.is((await send('/files', sent)).text, digest(sent.body));
    }
  },
);

const limited = {
  stream: answering(async (request) => (await buffer(request.limitBody(1000).bodyStream)).length),
  fetched: async (request) => Response.json((await request.limitBody(1000).toFetchRequest().text()).length),
};

testEachHost('limitBody() refuses a longer body, whether or not it states its length', async (t, start) => {
  const send = await start({ rules: limited });
  for (const url of ['/stream', '/fetched'])
    for (const type of ['image/png', 'text/plain'])
      for (const more of [{}, { 'transfer-encoding': 'chunked' }]) {
        t.is((await send(url, typed(type, 'x'.repeat(1000), more))).text, '1000');
        const refused = await send(url, typed(type, 'x'.repeat(1001), more));
        t.is(refused.status, 413);
        t.regex(refused.text, /larger than 1000 bytes/);
      }
});

testEachServer('a connection goes on working after a body was refused or half read', async (t, start) => {
  const half = async (request) => {
    await request.toFetchRequest().body.getReader().read();
    return new Response('enough');
  };
  const { port, host } = await start({ rules: { ...limited, half } });
  // Under Fetch the runtime decides what becomes of the connection.
  const agent = new http.Agent({ keepAlive: host !== 'fetch', maxSockets: 1 });
  t.teardown(() => agent.destroy());
  const put = (path, length) =>
    new Promise((resolve, reject) => {
      const headers = { 'content-type': 'image/png', 'transfer-encoding': 'chunked' };
      http
        .request({ host: '127.0.0.1', port, path, method: 'PUT', headers, agent }, (response) =>
          resolve(response.resume().statusCode),
        )
        .on('error', reject)
        .end(Buffer.alloc(length));
    });
  t.is(await put('/stream', 900_000), 413);
  t.is(await put('/half', 900_000), 200);
  t.is(await put('/stream', 10), 200);
});

test('behind a body parser, bodyStream gives the same bytes or fails', async (t) => {
  const sent = typed('application/json', '{"a":  "é"}');
  const director = quietDirector({ rules, environment: 'test' });
  const koa = await serve(t, new Koa().use(bodyParser()).use(director.middleware()).callback());
  t.is((await koa('/stream', sent)).text, digest(sent.body));
  const raw = await serve(t, express().use(express.raw({ type: '*/*' }), director.listener()));
  t.is((await raw('/stream', sent)).text, digest(sent.body));

  const json = await serve(t, express().use(express.json(), director.listener()));
  t.like((await json('/stream', sent)).json(), {
    status: 500,
    detail: 'middleware has read the body and has not kept its bytes. Keep the body parser off this URL.',
  });
  t.is((await json('/fetched', sent)).text, digest('{"a":"é"}'));
});

const described = (request) => {
  const { url, method, headers, body } = request.toFetchRequest();
  return Response.json({ url, method, cookie: headers.get('cookie'), hasBody: body !== null });
};

testEachHost('toFetchRequest() has the public URL, the verb and the headers', async (t, start) => {
  const send = await start({ rules: { api: described }, strict: true, trustProxy: true });
  const headers = { 'x-forwarded-host': 'club.example', 'x-forwarded-proto': 'https', cookie: 'a=1; b=2' };
  for (const method of ['GET', 'DELETE'])
    t.deepEqual((await send('/api/a%2Fb/c.json?d=1', { method, headers })).json(), {
      url: 'https://club.example/api/a%2Fb/c.json?d=1',
      method,
      cookie: 'a=1; b=2',
      hasBody: false,
    });
});

test('toFetchRequest() keeps the mount prefix, and never gives a path that was not routed', async (t) => {
  const director = quietDirector({ rules: { api: described } });
  const send = await serve(t, new Koa().use(mount('/club', director.middleware())).callback());
  const { url } = (await send('/club/api/..\\..\\admin')).json();
  t.is(new URL(url).pathname, '/club/api/..%5C..%5Cadmin');
  t.is((await director.test('/api', { headers: { host: 'no host' } })).status, 400);
  t.is((await director.test('/api', { method: 'TRACE' })).status, 405);
});

testEachHost('a Request that is made for its headers leaves the body to the action', async (t, start) => {
  const Guarded = answering(async (request) => {
    request.toFetchRequest();
    await new Promise(setImmediate);
    return digest(await buffer(request.bodyStream));
  });
  const send = await start({ rules: { a: Guarded } });
  t.is((await send('/a', typed('image/png', 'bytes'))).text, digest('bytes'));
});

testEachHost('better-auth mounts in one line', async (t, start) => {
  const auth = betterAuth({
    baseURL: 'http://club.example',
    secret: 'a secret that is long enough for these tests',
    database: memoryAdapter({ user: [], session: [], account: [], verification: [] }),
    emailAndPassword: { enabled: true },
    telemetry: { enabled: false },
  });
  const send = await start({
    rules: { 'api/auth': (request) => auth.handler(request.toFetchRequest()) },
    strict: true,
  });
  const signedUp = await send('/api/auth/sign-up/email', {
    headers: { 'content-type': 'application/json', origin: 'http://club.example' },
    body: JSON.stringify({ name: 'Zoë', email: 'zoe@example.org', password: 'a long password' }),
  });
  const [cookie] = [signedUp.headers['set-cookie']].flat()[0].split(';');
  t.is((await send('/api/auth/get-session', { headers: { cookie } })).json().user.name, 'Zoë');
});
