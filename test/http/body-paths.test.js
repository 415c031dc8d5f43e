// A body reaches an action in several ways: straight from the host, through @koa/bodyparser, or from Express.
import { once } from 'node:events';
import http2 from 'node:http2';
import { gzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import test from 'ava';
import express from 'express';
import fc from 'fast-check';
import Koa from 'koa';
import { Form, TextField } from 'koa-baton/forms';
import { answering } from '../support/handlers.js';
import { quietDirector, serve } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const rules = {
  echo: answering(({ body, rawBody }) => ({ body, raw: rawBody })),
  form: answering(function () {
    return new Form(this, 'index', {
      csrf: false,
      fields: [new TextField('T')],
      actions: { save: (data) => data },
    });
  }),
};

test('every way of reading a body gives the same answer', async (t) => {
  const options = { rules, limits: { body: 200, depth: 3, fields: 4 } };
  const direct = quietDirector(options);
  const withContext = quietDirector({ ...options, middleware: [(_ctx, next) => next()] });
  const scrap = fc.constantFrom(
    ...[
      '{',
      '}',
      '[',
      ']',
      '"a"',
      ':',
      ',',
      '1',
      '"__proto__"',
      '{"\\u005f_proto__":1}',
      '[[[[]]]]',
      '\ufeff',
      'é',
    ],
    ...['a', '=', '&', '[0]', '[7]', '%E9', '%', '+', 'x'.repeat(99)],
  );
  const bytes = fc.oneof(
    fc.oneof(fc.json({ maxDepth: 4 }), fc.string({ unit: scrap })).map((text) => Buffer.from(text)),
    fc.uint8Array().map((list) => Buffer.from(list)),
  );
  const type = fc.constantFrom(JSON_TYPE, FORM, 'text/plain', 'application/xml', 'application/ld+json');
  const parameter = fc.constantFrom(
    '',
    '',
    '; charset=UTF-8',
    '; charset=latin1',
    '; charset=utf-16le',
    '; charset=x',
    ';',
    '; a',
  );
  const statuses = new Set();
  const agree = async (body, kind, rest) => {
    const answer = async (director, sent, more) => {
      const headers = { 'content-type': kind + rest, accept: JSON_TYPE, ...more };
      const response = await director.test('/echo', { body: sent, headers });
      statuses.add(response.status);
      return `${response.status} ${response.text()}`;
    };
    const expected = await answer(direct, body);
    t.is(await answer(withContext, body), expected);
    const zipped = gzipSync(body);
    if (body.length > 0 && zipped.length <= 200)
      t.is(await answer(direct, zipped, { 'content-encoding': 'gzip' }), expected);
  };
  await fc.assert(fc.asyncProperty(bytes, type, parameter, agree), seeded(300));
  t.deepEqual([...statuses].sort(), [200, 400, 413, 415]);
});

test('a body that was read with no context is there on a context that is made later', async (t) => {
  const director = quietDirector({
    rules: { a: answering(({ ctx }) => [ctx.request.body, ctx.request.rawBody]) },
  });
  t.deepEqual((await director.test('/a', { body: { n: 1 } })).json(), [{ n: 1 }, '{"n":1}']);
});

test('a type that upstream middleware left unread is still read', async (t) => {
  const send = await serve(
    t,
    new Koa().use(bodyParser()).use(quietDirector({ rules }).middleware()).callback(),
  );
  t.is((await send('/echo', { body: 'hi', headers: { 'content-type': 'text/plain' } })).json().body, 'hi');
});

for (const when of ['before', 'after']) {
  test(`code that listens to the body ${when} it calls the listener shares it with the action`, async (t) => {
    const listener = quietDirector({ rules }).listener();
    let counted = 0;
    const send = await serve(t, (req, res) => {
      const steps = [() => req.on('data', ({ length }) => (counted += length)), () => listener(req, res)];
      for (const step of when === 'before' ? steps : steps.reverse()) step();
    });
    for (const value of ['a', 'a'.repeat(200_000)]) {
      counted = 0;
      const answer = await send('/echo', { body: `"${value}"`, headers: { 'content-type': JSON_TYPE } });
      t.deepEqual([answer.json().body, counted], [value, value.length + 2]);
    }
  });
}

for (const [name, parsers] of Object.entries({
  'no parser': [],
  'json(), urlencoded() and text()': [express.json(), express.urlencoded(), express.text()],
  'extended urlencoded()': [express.urlencoded({ extended: true })],
  'raw()': [express.raw({ type: '*/*' })],
  'text() for every type': [express.text({ type: '*/*' })],
})) {
  test(`behind Express with ${name}, an action gets the body`, async (t) => {
    const send = await serve(t, express().use('/shop', ...parsers, quietDirector({ rules }).listener()));
    const post = (type, body, url = '/shop/echo') => send(url, { body, headers: { 'content-type': type } });
    t.deepEqual((await post(JSON_TYPE, '{"n":"é"}')).json().body, { n: 'é' });
    t.deepEqual((await post(FORM, 'a[]=1&b[c]=%C3%A9&d=1&d=2')).json().body, {
      a: ['1'],
      b: { c: 'é' },
      d: ['1', '2'],
    });
    t.is((await post('text/plain', 'hi')).json().body, 'hi');
    t.is((await post(JSON_TYPE, '')).json().body, null);
    t.is((await post(JSON_TYPE, '{"__proto__":{"admin":true}}')).status, 400);
    t.deepEqual((await post(FORM, 'T=typed', '/shop/form')).json(), { T: 'typed' });
  });
}

for (const [host, listenerOf] of Object.entries({
  koa: (director) => new Koa().use(director.middleware()).callback(),
  listener: (director) => director.listener(),
})) {
  test(`over HTTP/2, a body with no length is read, limited, or refused for its type [${host}]`, async (t) => {
    const server = http2.createServer(listenerOf(quietDirector({ rules, limits: { body: 50 } })));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const client = http2.connect(`http://127.0.0.1:${server.address().port}`);
    t.teardown(() => (client.destroy(), server.close()));
    const post = async (url, body, type) => {
      const request = client.request({
        ':path': url,
        ':method': 'POST',
        ...(type && { 'content-type': type }),
      });
      const [{ ':status': status }] = await once(request.end(body), 'response');
      return [status, Buffer.concat(await request.toArray()).toString()];
    };
    t.deepEqual(await post('/echo', '[1]', JSON_TYPE), [200, '{"body":[1],"raw":"[1]"}']);
    t.deepEqual(await post('/form', 'T=x', FORM), [200, '{"T":"x"}']);
    t.is((await post('/echo', 'x'.repeat(51), 'text/plain'))[0], 413);
    t.is((await post('/form', 'T=x'))[0], 415);
    t.deepEqual(await post('/form'), [200, '{"T":""}']);
  });
}
