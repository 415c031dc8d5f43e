import { Readable } from 'node:stream';
import { gunzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import cors from '@koa/cors';
import test from 'ava';
import Koa from 'koa';
import compress from 'koa-compress';
import mount from 'koa-mount';
import session from 'koa-session';
import { Controller, Director } from 'koa-baton';
import { answering, echoing } from '../support/handlers.js';
import { memoryLogger, quietDirector, serve, testEachHost, testEachServer } from '../support/hosts.js';

const wrapping = (word) => async (ctx, next) => {
  await next();
  ctx.body = `${word}(${ctx.body})`;
};

testEachHost(
  'middleware runs from the Director to the rule to each class, around all that is nested',
  async (t, start) => {
    const Inner = Object.assign(
      answering(() => 'action'),
      { middleware: [wrapping('inner')] },
    );
    class Base extends Controller {
      static middleware = [wrapping('base')];
    }
    class Outer extends Base {
      static middleware = [wrapping('outer')];
      index() {
        return new Inner();
      }
    }
    const send = await start({
      middleware: [wrapping('director')],
      rules: { x: { Controller: Outer, middleware: wrapping('rule') } },
    });
    t.like(await send('/x'), {
      text: 'director(rule(base(outer(inner(action)))))',
      headers: { 'content-length': '42' },
    });
  },
);

testEachHost('middleware may answer in place of the handler', async (t, start) => {
  const Never = answering(() => t.fail());
  const send = await start({
    rules: {
      json: { Controller: Never, middleware: (ctx) => Object.assign(ctx, { status: 401, body: { no: 1 } }) },
      bare: { Controller: Never, middleware: (ctx) => (ctx.status = 429) },
      away: { Controller: Never, middleware: (ctx) => ctx.redirect('/sign-in') },
      mute: { Controller: Never, middleware: () => {} },
      fail: { Controller: Never, middleware: (ctx) => ctx.throw(402) },
    },
  });
  t.like(await send('/json'), {
    status: 401,
    text: '{"no":1}',
    headers: { 'content-type': 'application/json; charset=utf-8' },
  });
  t.like(await send('/bare'), { status: 429, text: 'Too Many Requests' });
  t.like(await send('/away'), { status: 302, headers: { location: '/sign-in' } });
  t.is((await send('/mute')).status, 404);
  t.is((await send('/fail')).status, 402);
});

testEachHost(
  "a rule's middleware can catch an action's error, and a late error replaces the answer",
  async (t, start) => {
    const catching = (ctx, next) => next().catch((error) => (ctx.body = `caught ${error.status}`));
    const late = (ctx, next) => next().then(() => ctx.throw(409));
    const send = await start({
      rules: {
        a: {
          Controller: answering(function () {
            this.httpError(410);
          }),
          middleware: catching,
        },
        b: {
          Controller: answering(function () {
            return this.redirect('/a');
          }),
          middleware: late,
        },
      },
    });
    t.like(await send('/a'), { status: 200, text: 'caught 410' });
    t.like(await send('/b'), {
      status: 409,
      headers: { location: undefined, 'content-type': 'text/html; charset=utf-8' },
    });
  },
);

testEachHost("the Director's middleware may change the method and the URL", async (t, start) => {
  const rewrite = (ctx, next) => (Object.assign(ctx, { method: 'DELETE', path: '/kit' }), next());
  const send = await start({ middleware: [rewrite], rules: { 'DELETE kit': echoing('Kit') } });
  t.is((await send('/anything')).json().at, 'Kit.index');
});

for (const where of ['Director', 'rule', 'class']) {
  const attach = (middleware, Handler) => ({
    middleware: where === 'Director' ? [middleware] : [],
    rules: {
      x: {
        Controller: Object.assign(Handler, { middleware: where === 'class' ? [middleware] : [] }),
        middleware: where === 'rule' ? [middleware] : [],
      },
    },
  });

  testEachHost(
    `@koa/cors on the ${where} answers a preflight and marks answers and errors`,
    async (t, start) => {
      const send = await start(
        attach(
          cors({ origin: 'https://fans.example' }),
          echoing('Api', { url_handlers: { 'GET /': 'index' } }),
        ),
      );
      const headers = { origin: 'https://fans.example', 'access-control-request-method': 'PUT' };
      const allowed = { 'access-control-allow-origin': 'https://fans.example' };
      t.like(await send('/x', { method: 'OPTIONS', headers }), { status: 204, headers: allowed });
      t.like(await send('/x', { headers }), { status: 200, headers: allowed });
      const missing = await send('/x/missing', { headers });
      t.like(missing, { status: 404, headers: allowed });
      t.deepEqual(String(missing.headers.vary).split(/, ?/), ['Origin', 'Accept']);
    },
  );

  testEachHost(`koa-compress on the ${where} compresses text and streams`, async (t, start) => {
    const text = 'goal '.repeat(1000);
    const index = function (request) {
      this.getResponse().setHeader('content-type', 'text/csv');
      return request.getVar('stream') ? Readable.from([text]) : text;
    };
    const send = await start(attach(compress(), answering(index)));
    for (const url of ['/x', '/x?stream=1']) {
      const { bytes, headers } = await send(url, { headers: { 'accept-encoding': 'gzip' } });
      t.like(headers, { 'content-encoding': 'gzip', 'content-type': 'text/csv' });
      t.is(gunzipSync(bytes).toString(), text);
    }
  });
}

const Visits = answering(({ ctx }) => (ctx.session.visits = (ctx.session.visits ?? 0) + 1));

async function secondVisit(send, url) {
  const cookie = (await send(url)).headers['set-cookie'].map((each) => each.split(';')[0]).join('; ');
  return (await send(url, { headers: { cookie } })).text;
}

test('koa-session and koa-mount work upstream', async (t) => {
  const app = new Koa({ keys: ['a key'] });
  app.use(session(app)).use(mount('/club', quietDirector({ rules: { visits: Visits } }).middleware()));
  t.is(await secondVisit(await serve(t, app.callback()), '/club/visits'), '2');
});

test('koa-session works under the listener, given its app', async (t) => {
  const koa = new Koa({ keys: ['a key'] });
  const director = quietDirector({ koa, middleware: [session(koa)], rules: { visits: Visits } });
  t.is(await secondVisit(await serve(t, director.listener()), '/visits'), '2');
});

test('under Koa, upstream can change the answer, and only an unclaimed URL goes downstream', async (t) => {
  const director = quietDirector({
    middleware: [(ctx, next) => next()],
    rules: { 'GET x': answering(() => 'x') },
  });
  const app = new Koa()
    .use(wrapping('up'))
    .use(director.middleware())
    .use((ctx) => (ctx.body = 'down'));
  const send = await serve(t, app.callback());
  t.is((await send('/x')).text, 'up(x)');
  t.like(await send('/y'), { status: 200, text: 'up(down)' });
  t.is((await send('/x/y')).status, 404);
  t.is((await send('/x', { method: 'PUT' })).status, 405);
});

test("under Koa, an action's answer replaces a status and type that upstream set beforehand", async (t) => {
  const preset = (ctx, next) => (
    Object.assign(ctx, { status: 500, type: 'html' }),
    ctx.set('cache-control', 'no-store'),
    next()
  );
  const director = quietDirector({ rules: { x: answering(() => '<b>'), none: answering(() => {}) } });
  const send = await serve(t, new Koa().use(preset).use(director.middleware()).callback());
  t.like(await send('/x'), { status: 200, headers: { 'content-type': 'text/plain; charset=utf-8' } });
  t.is((await send('/none')).status, 204);
  t.like(await send('/x/y'), { status: 404, headers: { 'cache-control': 'no-store' } });
});

test("Koa's own proxy setting declares the proxy trusted", async (t) => {
  const director = quietDirector({ rules: { x: answering((request) => request.origin) } });
  const send = await serve(t, new Koa({ proxy: true }).use(director.middleware()).callback());
  t.is(
    (await send('/x', { headers: { 'x-forwarded-host': 'club.example', 'x-forwarded-proto': 'https' } }))
      .text,
    'https://club.example',
  );
});

const preflight = (method) => ({
  method: 'OPTIONS',
  headers: { origin: 'https://fans.example', 'access-control-request-method': method },
});

testEachHost('a preflight meets the middleware of the request that it announces', async (t, start) => {
  const from = (origin) => cors({ origin });
  const Orders = echoing('Orders', { actions: ['create'] });
  const send = await start({
    rules: {
      orders: { Controller: Orders, resource: true, middleware: from('resource') },
      'PUT kit/$ID<int>!': { Controller: Orders, middleware: from('put') },
      'DELETE kit/$ID<int>!': { Controller: Orders, middleware: from('delete') },
      'POST class': echoing('Open', { middleware: [from('class')] }),
      'POST both': { Controller: Orders, middleware: from('post') },
      both: Orders,
      'POST own': { Controller: Orders, middleware: from('post') },
      'OPTIONS own': { Controller: Orders, middleware: from('options') },
      'POST plain': { Controller: Orders, middleware: (ctx, next) => (ctx.set('x-seen', '1'), next()) },
    },
  });
  const allowed = async (url, method) =>
    (await send(url, preflight(method))).headers['access-control-allow-origin'];
  t.is(await allowed('/orders', 'POST'), 'resource');
  t.is(await allowed('/kit/7', 'PUT'), 'put');
  t.is(await allowed('/kit/7', 'DELETE'), 'delete');
  t.is(await allowed('/kit/seven', 'PUT'), undefined);
  t.is(await allowed('/class', 'POST'), 'class');
  t.is(await allowed('/both', 'POST'), 'post');
  t.is(await allowed('/own', 'POST'), 'options');
  t.like(await send('/plain', preflight('POST')), {
    status: 204,
    headers: { allow: 'OPTIONS, POST', 'x-seen': '1' },
  });
  t.like(await send('/plain', { method: 'OPTIONS' }), { status: 204, headers: { 'x-seen': undefined } });
});

testEachHost('a status of 404 on the context holds for what the action returns', async (t, start) => {
  const send = await start({ rules: { x: answering(({ ctx }) => ((ctx.status = 404), { error: 'none' })) } });
  t.like(await send('/x'), { status: 404, text: '{"error":"none"}' });
});

testEachHost("a body parser's refusal keeps its status", async (t, start) => {
  const send = await start({ middleware: [bodyParser()], rules: { x: answering(() => 'x') } });
  t.is((await send('/x', { body: '{', headers: { 'content-type': 'application/json' } })).status, 400);
  t.deepEqual(send.log, []);
});

testEachHost('an error that middleware emits on the app does not end the process', async (t, start) => {
  const emitting = (ctx, next) => (
    (ctx.app.silent = true),
    ctx.app.emit('error', new Error('why'), ctx),
    next()
  );
  const send = await start({ middleware: [emitting], rules: { x: answering(() => 'x') } });
  t.is((await send('/x')).text, 'x');
  t.is(send.log.length, send.host === 'koa' ? 0 : 1);
});

test.serial("an error goes to the app's listeners or to the console, never to both", async (t) => {
  const [printed, heard, { error }] = [[], [], console];
  console.error = (line) => printed.push(line);
  t.teardown(() => (console.error = error));
  const director = new Director({ rules: { x: answering(() => Promise.reject(new Error('why'))) } });
  const listening = new Koa().on('error', ({ message }, ctx) => heard.push(`${ctx.path} ${message}`));
  const send = await serve(t, listening.use(director.middleware()).callback());
  await send('/x');
  await send('/x/missing');
  t.deepEqual([heard, printed], [['/x why'], []]);
  await (
    await serve(t, new Koa().use(director.middleware()).callback())
  )('/x');
  t.is(printed.length, 1);
});

testEachServer('a host in the request line overrules the Host header', async (t, start) => {
  const send = await start({ rules: { x: answering((request) => request.host) } });
  const { text } = await send('http://club.example/x', { headers: { host: 'other.example' } });
  t.is(text, 'club.example');
});

test('a status line that Node refuses is a 500 under the listener, as it is in Koa', async (t) => {
  const logger = memoryLogger();
  const index = ({ ctx }) => void Object.assign(ctx, { status: 200, body: 'x', message: 'a\nb' });
  const send = await serve(t, new Director({ logger, rules: { x: answering(index) } }).listener());
  t.is((await send('/x')).status, 500);
  t.regex(logger.lines[0], /statusMessage/);
});
