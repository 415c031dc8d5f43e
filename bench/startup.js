// The time from the first `import` to an app that listens, and to its first answers, in new processes.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { median, printTable, ratioOf } from './measure.js';

/** Each has the benchmark's routes, and leaves a listening `server`. */
export const APPS = {
  fastify: `const server = await (await import('./peers/servers.js')).peers.fastify();`,
  'baton listener()': `
    const { director } = await import('./site.js');
    const server = await listen(director.listener());`,
  'baton middleware()': `
    const [{ default: Koa }, { director }] = await Promise.all([import('koa'), import('./site.js')]);
    const server = await listen(new Koa().use(director.middleware()).callback());`,
};

/** With one route, so that loading is all that counts. */
export const SMALL_APPS = {
  fastify: `
    const { createRequire } = await import('node:module');
    const app = createRequire(process.cwd() + '/peers/')('fastify')();
    await app.post('/echo', ({ body }) => body).listen({ port: 0, host: '127.0.0.1' });
    const { server } = app;`,
  'baton listener()': `
    const { Controller, Director } = await import('koa-baton');
    class Echo extends Controller { index(request) { return request.body; } }
    const server = await listen(new Director({ rules: { 'POST echo': Echo } }).listener());`,
};

/** The first request pays for whatever was left to be loaded later, so it is timed too. */
const programFor = (app) => `
  import http from 'node:http';
  const listen = (listener) => new Promise((resolve) => {
    const server = http.createServer(listener).listen(0, '127.0.0.1', () => resolve(server));
  });
  const start = performance.now();
  ${app}
  const ready = performance.now() - start;
  const headers = { 'content-type': 'application/json' };
  const target = { host: '127.0.0.1', port: server.address().port, path: '/echo', method: 'POST', headers };
  http.request(target, ({ statusCode }) => {
    console.log(JSON.stringify({ ready, answered: performance.now() - start }));
    process.exit(statusCode === 200 ? 0 : 1);
  }).end('{"name":"First XI"}');
`;

export async function timeStart(app, folder = import.meta.dirname) {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', programFor(app)],
    {
      cwd: folder,
      env: { ...process.env, NODE_ENV: 'production' },
    },
  );
  return JSON.parse(stdout);
}

async function compare(title, apps, rounds) {
  const runs = [...Object.entries(apps), ['fastify again (control)', apps.fastify]].map(([name, app]) => ({
    name,
    app,
    times: [],
  }));
  // The first round only fills the system's file cache.
  for (let round = 0; round <= rounds; round++) {
    for (const { app, times } of runs) {
      const time = await timeStart(app);
      if (round > 0) times.push(time);
    }
  }
  const cells = (times, moment) => {
    const [own, fastify] = [times, runs[0].times].map((list) => list.map((time) => time[moment]));
    return [`${median(own).toFixed(0)} ms`, ratioOf(own, fastify)];
  };
  printTable(title, [
    ['', 'ready', 'against fastify', 'first POST answered', 'against fastify'],
    ...runs.map(({ name, times }) => [name, ...cells(times, 'ready'), ...cells(times, 'answered')]),
  ]);
}

export async function run({ rounds }) {
  await compare('Start-up with one route. Lower is better.', SMALL_APPS, rounds);
  await compare('Start-up with 200 rules.', APPS, rounds);
}
