import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import test from 'ava';
import Koa from 'koa';
import { Controller, Director } from 'koa-baton';
import { memoryLogger, serve } from '../support/hosts.js';
import { burst, connections } from './support/burst.js';

const COUNT = 40;
const NUMBERS = Array.from({ length: COUNT }, (_, index) => String(index));

// A batch has a longest life, so the clock stands still unless a test moves it.
let clock = 0;
performance.now = () => clock;

const hosts = {
  listener: (director) => director.listener(),
  koa: (director, before = [], onError = () => {}) => {
    const app = new Koa().on('error', onError);
    for (const middleware of [...before, director.middleware()]) app.use(middleware);
    return app.callback();
  },
};

/** `action` gets each number of a burst. `waited` has those whose answers were unwritten when a later one was made. */
async function start(
  t,
  host,
  { action = (number) => number, around = (_req, _res, go) => go(), before } = {},
) {
  const [responses, waited, logger] = [new Map(), new Set(), memoryLogger()];
  class Numbers extends Controller {
    index(request) {
      if (request.param('N') === 'ready') return 'ready';
      for (const [number, res] of responses) if (res.socket?.writableLength > 0) waited.add(number);
      return action(request.param('N'), request);
    }
  }
  const director = new Director({ rules: { '$N!': Numbers }, logger });
  const listener = hosts[host](director, before, (error) => logger.error(error.message));
  const send = await serve(t, (req, res) => {
    if (req.url === '/ready') return listener(req, res);
    responses.set(req.url.slice(1), res);
    return around(req, res, () => listener(req, res));
  });
  return { send, sockets: await connections(send.port, COUNT), waited, responses, log: logger.lines };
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

testEach('server.close() does not drop the answers that wait', async (t, host) => {
  let served = 0;
  const action = (number) => (++served === COUNT && send.server.close(), number);
  const { send, sockets, waited } = await start(t, host, { action });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.true(waited.size > 0);
});

test.serial('an answer that waits counts as ended for the code around the listener', async (t) => {
  const around = (_req, res, go) => {
    go();
    if (!res.writableEnded) res.end('unanswered');
  };
  const { sockets, waited } = await start(t, 'listener', { around });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.true(waited.size > 0);
});

test.serial('a body that Koa middleware sends itself is not sent again', async (t) => {
  const sendEarly = async (ctx, next) => (await next(), ctx.res.end(ctx.body));
  const { sockets } = await start(t, 'koa', { before: [sendEarly] });
  t.deepEqual(await burst(sockets), NUMBERS);
});

for (const when of ['before', 'after']) {
  test.serial(`Koa middleware that wraps write and end ${when} Baton sees the body once`, async (t) => {
    const seen = {};
    const wrap = ({ res, path }) => {
      for (const name of ['write', 'end']) {
        const inner = res[name];
        res[name] = (chunk) => ((seen[path] = (seen[path] ?? '') + (chunk ?? '')), inner.call(res, chunk));
      }
    };
    const record =
      when === 'before' ? (ctx, next) => (wrap(ctx), next()) : (ctx, next) => next().then(() => wrap(ctx));
    const { sockets } = await start(t, 'koa', { before: [record] });
    t.deepEqual(await burst(sockets), NUMBERS);
    t.deepEqual(
      NUMBERS.map((number) => seen[`/${number}`]),
      NUMBERS,
    );
  });
}

testEach('an end() that fails in a batch is reported, and the others are written', async (t, host) => {
  const around = (req, res, go) => {
    if (req.url === '/30')
      res.end = () => {
        throw new Error('The wrapper broke.');
      };
    go();
  };
  const { sockets, waited, log } = await start(t, host, { around });
  t.deepEqual(await burst(sockets), NUMBERS);
  t.true(waited.has('30'));
  t.is(log.length, 1);
  t.regex(log[0], /The wrapper broke/);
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
