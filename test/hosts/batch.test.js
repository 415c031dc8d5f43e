import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import test from 'ava';
import session from 'express-session';
import Koa from 'koa';
import { Controller } from 'koa-baton';
import { quietDirector, serve } from '../support/hosts.js';
import { burst, connections } from './support/burst.js';

const COUNT = 40;
const NUMBERS = Array.from({ length: COUNT }, (_, index) => String(index));

// A batch has a longest life, so the clock stands still unless a test moves it.
let clock = 0;
performance.now = () => clock;

const hosts = {
  listener: (director) => director.listener(),
  koa: (director, before = []) => {
    const app = new Koa();
    for (const middleware of [...before, director.middleware()]) app.use(middleware);
    return app.callback();
  },
};

/** `action` gets each number of a burst. `waited` has those whose answers were unwritten when a later one was made. */
async function start(
  t,
  host,
  { action = (number) => number, around = (_req, _res, go) => go(), before, batchWrites } = {},
) {
  const [responses, waited] = [new Map(), new Set()];
  class Numbers extends Controller {
    index(request) {
      if (request.param('N') === 'ready') return 'ready';
      for (const [number, res] of responses) if (res.socket?.writableLength > 0) waited.add(number);
      return action(request.param('N'), request);
    }
  }
  const director = quietDirector({ rules: { '$N!': Numbers }, batchWrites });
  const listener = hosts[host](director, before);
  const send = await serve(t, (req, res) => {
    if (req.url === '/ready') return listener(req, res);
    responses.set(req.url.slice(1), res);
    return around(req, res, () => listener(req, res));
  });
  return { send, sockets: await connections(send.port, COUNT), waited, responses };
}

function testEach(title, implementation) {
  for (const host of Object.keys(hosts)) test.serial(`${title} [${host}]`, (t) => implementation(t, host));
}

testEach('answers that are ready together are written together, each to its own client', async (t, host) => {
  const { sockets, waited } = await start(t, host, { action: (number) => `é${number}` });
  t.deepEqual(
    await burst(sockets),
    NUMBERS.map((number) => `é${number}`),
  );
  t.true(waited.size >= COUNT / 2, `${waited.size} waited`);
});

testEach(
  'with batchWrites: false no answer waits, and no method of a socket is replaced',
  async (t, host) => {
    const replaced = [];
    const around = (req, res, go) => {
      res.once('finish', () =>
        replaced.push(...['_write', '_writev', '_destroy'].filter((name) => Object.hasOwn(req.socket, name))),
      );
      go();
    };
    const { sockets, waited } = await start(t, host, { around, batchWrites: false });
    t.deepEqual(await burst(sockets), NUMBERS);
    t.is(waited.size, 0);
    t.deepEqual(replaced, []);
  },
);

testEach('the answers of async actions are batched too', async (t, host) => {
  const { sockets, waited } = await start(t, host, { action: async (number) => number });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.true(waited.size >= COUNT / 2);
});

test.serial('a request that comes alone is written before the listener returns', async (t) => {
  const unwritten = [];
  const around = (_req, res, go) => (go(), unwritten.push(res.socket.writableLength));
  const { send } = await start(t, 'listener', { around });
  for (const number of NUMBERS) t.is((await send(`/${number}`)).text, number);
  t.deepEqual(unwritten, Array(COUNT).fill(0));
});

testEach('slow actions do not hold back the answers of those before them', async (t, host) => {
  const { sockets, waited } = await start(t, host, { action: (number) => ((clock += 5), number) });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.is(waited.size, 0);
});

testEach('a batch that has grown old is written with the next answer', async (t, host) => {
  let most = 0;
  const action = (number) => {
    clock += 0.25;
    most = Math.max(most, [...responses.values()].filter((res) => res.socket?.writableLength > 0).length);
    return number;
  };
  const { sockets, responses } = await start(t, host, { action });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.is(most, 3);
});

test.serial('middleware and actions of different requests take no new turns with each other', async (t) => {
  let locale;
  const setLocale = async (ctx, next) => {
    locale = ctx.path.slice(1);
    await next();
    ctx.body += `=${locale}`;
  };
  const { sockets, waited } = await start(t, 'koa', { action: () => locale, before: [setLocale] });
  t.deepEqual(
    await burst(sockets),
    NUMBERS.map((number) => `${number}=${number}`),
  );
  t.true(waited.size > 0);
});

testEach('a listener of "finish" has the AsyncLocalStorage of its own request', async (t, host) => {
  const [storage, heard] = [new AsyncLocalStorage(), []];
  const around = (req, res, go) => {
    res.on('finish', () => heard.push(storage.getStore() === req.url));
    storage.run(req.url, go);
  };
  const { sockets, waited } = await start(t, host, { around });
  await burst(sockets);
  t.deepEqual(heard, Array(COUNT).fill(true));
  t.true(waited.size > 0);
});

testEach(
  'a buffer that the app fills anew for each request reaches each client as it was',
  async (t, host) => {
    const scratch = Buffer.alloc(2);
    const { sockets } = await start(t, host, {
      action: (number) => scratch.subarray(0, scratch.write(number)),
    });
    t.deepEqual(await burst(sockets), NUMBERS);
  },
);

testEach('a client that closes its side after the request gets its answer', async (t, host) => {
  const { sockets, waited } = await start(t, host);
  t.deepEqual(await burst(sockets, { halfClose: true }), NUMBERS);
  t.true(waited.size > 0);
});

testEach('a server that closes all its connections first writes the answers that wait', async (t, host) => {
  let served = 0;
  const close = () => send.server.close().closeAllConnections();
  const action = (number) => {
    // By then the last answer has been made, and the turn has not ended.
    if (++served === COUNT) void Promise.resolve().then(() => process.nextTick(close));
    return number;
  };
  const { send, sockets, waited } = await start(t, host, { action });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.true(waited.size > 0);
});

for (const [what, act] of Object.entries({
  'destroys the socket': (req) => req.socket.destroy(),
  'ends the socket': (req) => req.socket.end(),
  'ends the response again': (_req, res) => res.on('error', () => {}).end('more'),
})) {
  test.serial(`code that ${what} after the listener changes no answer`, async (t) => {
    const around = (req, res, go) => (go(), act(req, res));
    t.deepEqual(await burst((await start(t, 'listener', { around })).sockets), NUMBERS);
  });
}

test.serial('a client that sends stray bytes after its request gets its answer first', async (t) => {
  const { sockets } = await start(t, 'listener');
  t.deepEqual(await burst(sockets, { after: '}\r\n' }), NUMBERS);
});

testEach('code that wraps end() gets the whole body in that one call', async (t, host) => {
  const seen = [];
  const around = (_req, res, go) => {
    const { end } = res;
    res.end = (body) => (seen.push(body), end.call(res, body));
    go();
  };
  const { sockets, waited } = await start(t, host, { around });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.deepEqual(
    seen.toSorted((a, b) => a - b),
    NUMBERS,
  );
  t.true(waited.size > 0);
});

testEach('express-session has saved before the client has its answer', async (t, host) => {
  const saved = new Set();
  const store = Object.assign(new session.MemoryStore(), {
    set: (_id, { number }, done) => setTimeout(() => (saved.add(number), done()), 100),
  });
  const remember = session({ store, secret: 'a secret', resave: false, saveUninitialized: false });
  const around = (req, res, go) => remember(req, res, () => ((req.session.number = req.url.slice(1)), go()));
  const { send } = await start(t, host, { around });
  const wasSaved = async (number) => saved.has((await send(`/${number}`)).text);
  t.deepEqual(await Promise.all(NUMBERS.map(wasSaved)), Array(COUNT).fill(true));
});

testEach('the parts of a stream never wait, also on a connection whose last answer did', async (t, host) => {
  const unwritten = [];
  const action = (number, { ctx }) => {
    ctx.respond = false;
    ctx.res.writeHead(200, { 'content-length': number.length }).flushHeaders();
    unwritten.push(ctx.res.socket.writableLength);
    ctx.res.end(number);
  };
  t.deepEqual(await burst((await start(t, host, { action })).sockets), NUMBERS);
  t.deepEqual(unwritten, Array(COUNT).fill(0));
});

test.serial('an app that is imported under fake timers answers', async (t) => {
  const program = `
    import http from 'node:http';
    import { mock } from 'node:test';
    mock.timers.enable();
    performance.now = () => 0;
    const { Controller, Director } = await import('koa-baton');
    const director = new Director({ rules: { '$N!': class extends Controller { index(request) { return request.param('N'); } } } });
    const server = http.createServer(director.listener()).listen(0, '127.0.0.1', () => console.log(server.address().port));`;
  const child = spawn(process.execPath, ['--no-warnings', '--input-type=module', '-e', program]);
  t.teardown(() => child.kill());
  t.deepEqual(await burst(await connections(Number(await once(child.stdout, 'data')), COUNT)), NUMBERS);
});

test.serial('answers that wait are written when the process exits', async (t) => {
  const program = `
    import { readSync } from 'node:fs';
    import http from 'node:http';
    import { Controller, Director } from 'koa-baton';
    performance.now = () => 0;
    let [served, waited] = [0, 0];
    const listener = new Director({ rules: { '$N!': class extends Controller { index(request) { return request.param('N'); } } } }).listener();
    const server = http.createServer((req, res) => {
      listener(req, res);
      if (req.url !== '/ready' && res.socket.writableLength > 0) waited++;
      if (++served === ${COUNT}) setImmediate(() => readSync(0, Buffer.alloc(1)));
      if (served === ${COUNT * 2}) process.exit(waited);
    });
    server.listen(0, '127.0.0.1', () => console.log(server.address().port));`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  t.teardown(() => child.kill());
  const exited = once(child, 'exit');
  const answers = burst(await connections(Number(await once(child.stdout, 'data')), COUNT));
  // The server has stood still until now, so it finds all the requests in one turn.
  child.stdin.end('go');
  t.deepEqual(await answers, NUMBERS);
  t.true((await exited)[0] >= COUNT / 2);
});
