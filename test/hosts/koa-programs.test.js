import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { gunzipSync } from 'node:zlib';
import { bodyParser } from '@koa/bodyparser';
import cors from '@koa/cors';
import test from 'ava';
import Koa from 'koa';
import compress from 'koa-compress';
import send from 'koa-send';
import { closing, connect, connectToFetch, gate, readAll } from '../support/clients.js';
import { answering } from '../support/handlers.js';
import { quietDirector } from '../support/hosts.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const set = (values) => (ctx) => void Object.assign(ctx, values);
const failing = (values) => () => Promise.reject(Object.assign(new Error('why'), values));
const JSON_POST = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"a":1}' };

/** A program is a list of Koa middleware, or the last of them alone, and perhaps a request. */
const programs = {
  text: set({ body: 'é' }),
  markup: set({ body: '<p>Hi</p>' }),
  'empty text': set({ body: '' }),
  JSON: set({ body: { a: [1] } }),
  false: set({ body: false }),
  'JSON of its own type': set({ type: 'application/vnd.api+json', body: { a: 1 } }),
  'null as JSON': set({ type: 'json', body: null }),
  bytes: set({ body: Buffer.from([0, 255]) }),
  null: set({ body: null }),
  'null, then 200': set({ body: null, status: 200 }),
  'a bare 200': set({ status: 200 }),
  'a bare 404': set({ status: 404 }),
  'a bare 503 after a type': set({ type: 'json', status: 503 }),
  '404 with a body': set({ status: 404, body: { error: 'none' } }),
  'a body, then 404': set({ body: 'gone', status: 404 }),
  'a body, then 204': set({ body: 'x', status: 204 }),
  'a body, then 304': set({ etag: 'v1', body: 'x', status: 304 }),
  'a message of its own': (ctx) => {
    Object.assign(ctx, { status: 422, body: 'x' });
    if (ctx.req.httpVersionMajor < 2) ctx.message = 'Not Like That';
  },
  'a length for a HEAD': (ctx) =>
    void Object.assign(ctx, { status: 200 }, ctx.method === 'HEAD' && { length: 1234 }),
  'a redirect': (ctx) => ctx.redirect('/else where'),
  'a permanent redirect': (ctx) => ((ctx.status = 301), ctx.redirect('/new')),
  'headers and cookies': (ctx) => {
    ctx.set({ 'X-One': '1', Link: ['</a>', '</b>'] });
    ctx.vary('Origin');
    ctx.cookies.set('a', '1').set('b', '2', { signed: true });
    ctx.body = 'x';
  },
  'an attachment': (ctx) => (ctx.attachment('kit.csv'), void (ctx.body = 'a,b')),
  'chunked text': (ctx) => {
    if (ctx.req.httpVersionMajor < 2) ctx.set('Transfer-Encoding', 'chunked');
    ctx.body = 'abc';
  },
  'a fresh copy': [
    (ctx) => {
      Object.assign(ctx, { status: 200, etag: 'v1', body: 'x' });
      if (ctx.fresh) ctx.status = 304;
    },
    { headers: { 'if-none-match': '"v1"' } },
  ],
  'what the request says': [
    (ctx) =>
      void (ctx.body = [
        ctx.url,
        ctx.query,
        ctx.protocol,
        ctx.hostname,
        ctx.get('x-a'),
        ctx.cookies.get('c'),
      ]),
    { headers: { 'x-a': '1', cookie: 'c=2' } },
  ],
  'the current context': async (ctx) => {
    await nextTurn();
    ctx.body = { isCurrent: ctx.app.currentContext === ctx };
  },

  'a stream': (ctx) => void (ctx.body = Readable.from(['a', 'b'])),
  'a stream of a stated length': (ctx) => void Object.assign(ctx, { body: Readable.from(['ab']), length: 2 }),
  'a stream in place of text': (ctx) => void ((ctx.body = 'long text'), (ctx.body = Readable.from(['a']))),
  'a web stream': (ctx) => void (ctx.body = new Blob(['ab']).stream()),
  'a Blob': set({ body: new Blob(['a,b'], { type: 'text/csv' }) }),
  'a Fetch Response': (ctx) => void (ctx.body = new Response('ab', { status: 201, headers: { 'x-a': '1' } })),
  'a stream after the headers': (ctx) => {
    Object.assign(ctx, { status: 200, type: 'text/event-stream' }).flushHeaders();
    ctx.body = Readable.from(['data: 1\n\n']);
  },
  'JSON after the headers': (ctx) => (set({ status: 201 })(ctx), ctx.flushHeaders(), void (ctx.body = [1])),
  'koa-send': (ctx) => send(ctx, 'LICENSE', { root }),
  'the result of an assignment': (ctx) => (ctx.body = { a: 1 }),
  'the result of assigning a stream': (ctx) => (ctx.body = Readable.from(['a', 'b'])),
  'an answer written by hand': (ctx) => {
    ctx.respond = false;
    ctx.res.writeHead(202, { 'x-a': '1' }).write('a');
    setImmediate(() => ctx.res.end('b'));
  },
  'an answer ended by hand': (ctx) => ctx.res.writeHead(200, { 'content-length': 2 }).end('ab'),
  'a stream piped by hand': (ctx) => {
    Object.assign(ctx, { respond: false, status: 200 });
    return Readable.from(['a', 'b']).pipe(ctx.res);
  },

  'middleware that reads the object': [
    async (ctx, next) => (await next(), void (ctx.body = { data: ctx.body.a })),
    set({ body: { a: 1 } }),
  ],
  'middleware that changes the object': [
    async (ctx, next) => (await next(), void (ctx.body.b = 2)),
    (ctx) => void (ctx.body = { a: 1 }),
  ],
  'middleware with a 404 page': [
    async (ctx, next) => (await next(), void (ctx.body ??= `no page, ${ctx.status}`)),
    set({ status: 404 }),
  ],
  'middleware that sets the status first': [(ctx, next) => ((ctx.status = 201), next()), set({ body: 'x' })],
  'middleware that answers 404': [set({ status: 404, body: 'no' }), set({ body: 'never' })],
  'middleware that emits an error': [
    (ctx, next) => (ctx.app.emit('error', new Error('why'), ctx), next()),
    set({ body: 'x' }),
  ],
  '@koa/cors': [cors(), set({ body: 'x' }), { headers: { origin: 'https://fans.example' } }],
  'koa-compress': [
    compress({ threshold: 0 }),
    (ctx) => void Object.assign(ctx, { type: 'text', body: Readable.from(['goal']) }),
    { headers: { 'accept-encoding': 'gzip' } },
  ],
  'a request body read as a stream': [
    async (ctx) => void (ctx.body = Buffer.concat(await ctx.req.toArray())),
    { method: 'POST', headers: { 'content-type': 'image/png' }, body: 'pixels' },
  ],
  '@koa/bodyparser': [bodyParser(), (ctx) => void (ctx.body = ctx.request.body), JSON_POST],
  'ctx.onerror': [
    (ctx) => {
      const file = createReadStream(`${root}/no-such-file`).on('error', (error) => ctx.onerror(error));
      ctx.body = file.pipe(new PassThrough());
    },
    { method: 'GET' },
  ],
};

/** Baton has an error page of its own, so these agree in their status and in what the app's listener hears. */
const failures = {
  'a thrown Error': [500, failing({})],
  'an Error of another realm': [500, () => Promise.reject(runInNewContext('new Error("why")'))],
  'ctx.throw with headers': [429, (ctx) => ctx.throw(429, 'why', { headers: { 'Retry-After': '5' } })],
  'ctx.assert': [401, (ctx) => ctx.assert(false, 401, 'why')],
  'an error after a body': [500, (ctx) => ((ctx.body = Readable.from(['x'])), failing({})())],
  'an error after taking over': [500, (ctx) => ((ctx.respond = false), failing({})())],
  "a middleware's status": [403, failing({ status: 403, headers: { 'Retry-After': '5' } }), set({})],
  "a middleware's statusCode": [410, failing({ statusCode: 410 }), set({})],
  'a status that middleware adds': [
    422,
    (ctx, next) => next().catch((error) => Promise.reject(Object.assign(error, { status: 422 }))),
    failing({}),
  ],
  'a file that koa-send misses': [404, (ctx) => send(ctx, 'no-such-file', { root })],
};

/** Each gives a listener that runs the last middleware as an action, inside the others. */
const hosts = {
  'middleware()': (koa, around, rules) =>
    koa.use(quietDirector({ middleware: around, rules }).middleware()).callback(),
  'middleware() below the others': (koa, around, rules) =>
    [...around, quietDirector({ rules }).middleware()].reduce((app, each) => app.use(each), koa).callback(),
  'listener()': (koa, around, rules) => quietDirector({ koa, middleware: around, rules }).listener(),
  'listener() with middleware on the rule': (koa, around, { x }) =>
    quietDirector({ koa, rules: { x: { Controller: x, middleware: around } } }).listener(),
  'fetchHandler()': (koa, around, rules) => quietDirector({ koa, middleware: around, rules }).fetchHandler(),
};

async function start(t, host, version, middleware) {
  const heard = [];
  const koa = new Koa({ keys: ['a key'], asyncLocalStorage: true }).on('error', (error) =>
    heard.push(error.message),
  );
  const action = answering((request) => middleware.at(-1)(request.ctx));
  const listener =
    host === 'Koa'
      ? middleware.reduce((app, each) => app.use(each), koa).callback()
      : hosts[host](koa, middleware.slice(0, -1), { x: action });
  const open = host === 'fetchHandler()' ? connectToFetch(listener) : await connect(t, listener, version);
  return Object.assign(open, { heard });
}

function partsOf(program) {
  const parts = [program].flat();
  return [parts.filter((part) => typeof part === 'function'), parts.find((part) => typeof part === 'object')];
}

/** A Fetch runtime chooses the framing and the status line. */
function asSeen({ status, message, headers }, { bytes, isWhole }, isFetch) {
  const ignored = ['date', 'connection', 'keep-alive', ...(isFetch ? ['transfer-encoding'] : [])];
  const kept = Object.entries(headers).filter(([name]) => !ignored.includes(name));
  const text = (headers['content-encoding'] && bytes.length > 0 ? gunzipSync(bytes) : bytes).toString(
    'latin1',
  );
  return { status, message: isFetch ? null : message, headers: Object.fromEntries(kept), text, isWhole };
}

/** The Fetch host does not know the protocol, and its context says HTTP/1.1. */
const versionsOf = (host) => (host === 'fetchHandler()' ? ['1.1'] : ['1.1', '2']);
const eachWay = Object.keys(hosts).flatMap((host) => versionsOf(host).map((version) => [host, version]));

for (const [what, program] of Object.entries(programs)) {
  test.serial(`${what} comes out as it does in Koa`, async (t) => {
    const [middleware, options] = partsOf(program);
    for (const [host, version] of eachWay) {
      const [koa, baton] = [
        await start(t, 'Koa', version, middleware),
        await start(t, host, version, middleware),
      ];
      let length;
      for (const method of options?.method ? [options.method] : ['GET', 'HEAD']) {
        const ask = async (open) => {
          const head = await open('/x?q=1', { ...options, method });
          return asSeen(head, await readAll(head.body), host === 'fetchHandler()');
        };
        const [actual, expected] = [await ask(baton), await ask(koa)];
        length ??= String(expected.text.length);
        // Koa leaves some lengths out, and for a HEAD gives a web stream that of "{}".
        if (expected.headers['content-length'] === undefined && actual.headers['content-length'] === length)
          delete actual.headers['content-length'];
        if (method === 'HEAD' && /web stream|Fetch Response/.test(what) && !actual.headers['content-length'])
          delete expected.headers['content-length'];
        t.deepEqual(actual, expected, `${method} under ${host} over HTTP/${version}`);
      }
      // Baton takes a stream that is cut short by its response for no error.
      t.deepEqual(
        baton.heard,
        koa.heard.filter((message) => message !== 'Premature close'),
      );
    }
  });
}

for (const [what, [status, ...middleware]] of Object.entries(failures)) {
  test.serial(`${what} has Koa's status, and the app hears of it once`, async (t) => {
    for (const [host, version] of eachWay) {
      const ask = async (name) => {
        const open = await start(t, name, version, middleware);
        const head = await open('/x');
        await readAll(head.body);
        return { status: head.status, retry: head.headers['retry-after'], heard: open.heard };
      };
      const [koa, baton] = [await ask('Koa'), await ask(host)];
      // An error that an action leaves to Baton is already an answer when middleware further out sees it.
      const isOutside = what === 'a status that middleware adds' && !host.includes('rule');
      t.like(koa, { status, heard: { length: 1 } });
      t.deepEqual(baton, { ...koa, status: isOutside ? 500 : status }, `${host} over HTTP/${version}`);
    }
  });
}

for (const [host, version] of [['Koa', '1.1'], ...eachWay]) {
  const where = `[${host}, HTTP/${version}]`;

  test(`flushed headers arrive before the action returns, and each event as it is written ${where}`, async (t) => {
    const [mayReturn, events] = [gate(), new PassThrough()];
    const open = await start(t, host, version, [
      async (ctx) => {
        Object.assign(ctx, { status: 200, type: 'text/event-stream' }).flushHeaders();
        await mayReturn;
        ctx.body = events;
      },
    ]);
    const { status, body, leave } = await open('/x');
    t.is(status, 200);
    mayReturn.open();
    for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
      events.write(event);
      t.is(String(await once(body, 'data')), event);
    }
    leave();
    await closing(events);
  });

  test(`a stream is destroyed if its client left before it was made ${where}`, async (t) => {
    const [hasArrived, stream, leaving] = [gate(), new PassThrough(), new AbortController()];
    const open = await start(t, host, version, [
      async (ctx) => {
        hasArrived.open();
        await once(ctx.res, 'close');
        ctx.body = stream;
      },
    ]);
    const answer = open('/x', { signal: leaving.signal });
    await hasArrived;
    leaving.abort();
    await t.throwsAsync(answer, { any: true });
    await closing(stream);
  });

  test(`a HEAD does not wait for a stream that stays silent ${where}`, async (t) => {
    const stream = new PassThrough();
    const open = await start(t, host, version, [set({ body: stream })]);
    t.is((await open('/x', { method: 'HEAD' })).status, 200);
    await closing(stream);
  });

  test(`a stream that fails half way breaks the connection ${where}`, async (t) => {
    const stream = new PassThrough();
    const open = await start(t, host, version, [set({ body: stream })]);
    stream.write('a');
    const { body } = await open('/x');
    await once(body, 'readable');
    stream.destroy(new Error('why'));
    t.false((await readAll(body)).isWhole);
    // Koa alone may emit it for the connection as well.
    t.deepEqual(host === 'Koa' ? [...new Set(open.heard)] : open.heard, ['why']);
  });
}
