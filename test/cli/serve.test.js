import { renameSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import test from 'ava';
import { serve } from '../support/hosts.js';
import { director, project, routes, start } from './project.js';

const ORIGIN = /http:\/\/127\.0\.0\.1:\d+(?=\D)/;
const textAt = async (url) => (await fetch(url, { headers: { connection: 'close' } })).text();

const app = (word) =>
  director(
    `class A extends Controller {
  static allowed_actions = ['slow'];
  index() { return '${word}'; }
  slow() { console.log('begun'); return new Promise((resolve) => process.once('SIGTERM', () => setTimeout(resolve, 50, 'finished'))); }
}`,
    "...(await loadConfig('config', { environment: process.env.BATON_ENV })), handlers: { A }",
  );
const files = { 'app/director.js': app('one'), 'config/routes.yml': routes('a: A') };

test('it serves the Director in live, and lets an open request finish when it is stopped', async (t) => {
  const { child, closed, next } = start(t, project(t, files).folder, ['serve'], { PORT: '0' });
  const [origin] = await next(ORIGIN);
  t.is(await textAt(`${origin}/a`), 'one');
  t.is((await fetch(`${origin}/_baton`)).status, 404);

  const slow = fetch(`${origin}/a/slow`);
  await next(/begun/);
  child.kill('SIGTERM');
  t.is(await (await slow).text(), 'finished');
  t.deepEqual(await closed, [0, null]);
});

test('when it is stopped, it ends event streams in good order, and cuts off a request that hangs', async (t) => {
  const { folder } = project(t, {
    'app/director.js': `import { once } from 'node:events';
import { Director, eventStream } from 'koa-baton';
async function* events(signal) { yield { data: 1 }; await once(signal, 'abort'); console.log('source stopped'); }
const hang = () => (console.log('begun'), new Promise(() => {}));
export default new Director({ rules: { feed: () => eventStream(events), hang } });
export const onShutdown = () => console.log('cleaned up');`,
  });
  const { child, closed, next } = start(t, folder, ['serve', '-p', '0']);
  const [origin] = await next(ORIGIN);
  const feed = await fetch(`${origin}/feed`);
  const hanging = t.throwsAsync(fetch(`${origin}/hang`));
  await next(/begun/);
  child.kill('SIGTERM');
  t.is(await feed.text(), 'data: 1\n\n');
  await next(/source stopped[^]*cleaned up/);
  await hanging;
  t.deepEqual(await closed, [0, null]);
});

const cleanUp = "await new Promise((resolve) => setTimeout(resolve, 200)); console.log('cleaned up');";

for (const [way, code] of Object.entries({
  'its listener for SIGTERM': `process.once('SIGTERM', async () => { ${cleanUp} });`,
  'its onShutdown, though a timer is left': `setInterval(() => {}, 1000); export async function onShutdown() { ${cleanUp} }`,
})) {
  test(`when it is stopped, it waits for the app's clean-up in ${way}`, async (t) => {
    const { folder } = project(t, { 'app/director.js': director(code) });
    const { child, closed, next } = start(t, folder, ['serve', '-p', '0']);
    await next(ORIGIN);
    child.kill('SIGTERM');
    await next(/cleaned up/);
    t.deepEqual(await closed, [0, null]);
  });
}

test('--env dev serves the dev pages', async (t) => {
  const { next } = start(t, project(t, files).folder, ['serve', '-p', '0', '--env', 'dev']);
  const [, url] = await next(/All URLs: (\S+)\n/);
  t.regex(await textAt(url), /A\.slow/);
});

test("the project's own server file is run in its place", async (t) => {
  const server = 'console.log(`own server on ${process.env.HOST}:${process.env.PORT}`);';
  const { baton } = project(t, { ...files, 'app/server.js': server });
  t.like(await baton('serve', '--port', '8123', '--host', 'localhost'), {
    code: 0,
    out: 'own server on localhost:8123\n',
  });
});

test('an app with an admin is not served in live without a secret, though its routes are listed', async (t) => {
  const { baton, folder } = project(t, {
    'shop.db': '',
    'app/director.js': `import { Director } from 'koa-baton';
import { admin } from 'koa-baton/admin';
const office = await admin('file:shop.db', { guard: true });
export default new Director({ rules: { office }, secret: process.env.SHOP_SECRET, environment: process.env.BATON_ENV });`,
  });
  const { code, err } = await baton('serve', '-p', '0');
  t.regex(err, /office.*need a secret in live/);
  t.not(code, 0);
  t.like(await baton('routes'), { code: 0 });
  await start(t, folder, ['serve', '-p', '0'], { SHOP_SECRET: 'long and random' }).next(ORIGIN);
  await start(t, folder, ['serve', '-p', '0', '--env', 'dev']).next(ORIGIN);
});

test('a port that is taken is a clear error', async (t) => {
  const { port } = await serve(t, () => undefined);
  const { code, err } = await project(t, files).baton('serve', '--port', String(port));
  t.regex(err, /EADDRINUSE.*Choose another with --port/);
  t.is(code, 3);
});

test('--watch starts again for code and YAML, outlives a mistake, and leaves no server behind', async (t) => {
  const { folder, write } = project(t, files);
  const { child, closed, next } = start(t, folder, ['serve', '--watch', '--port', '0']);
  const origin = async () => (await next(ORIGIN))[0];
  t.is(await textAt(`${await origin()}/a`), 'one');

  // As an editor saves: to another name first.
  write('app/director.tmp', app('two'));
  renameSync(path.join(folder, 'app/director.tmp'), path.join(folder, 'app/director.js'));
  t.is(await textAt(`${await origin()}/a`), 'two');

  write('config/routes.yml', routes('a: Missing'));
  await next(/no handler named "Missing"[^]*starts again when a file changes/);
  write('config/routes.yml', routes('b: A'));
  const last = await origin();
  t.is(await textAt(`${last}/b`), 'two');

  // The pipes close only once the server, which shares them, has ended too.
  child.kill('SIGKILL');
  await closed;
  await t.throwsAsync(textAt(`${last}/b`));
});

for (const [ending, cause] of [
  ['ts', 'config/routes.yml'],
  ['js', 'dist/a.js'],
]) {
  test(`after a build, --watch of director.${ending} first starts again for ${cause}`, async (t) => {
    const given = {
      [`app/director.${ending}`]: app('one'),
      'config/routes.yml': routes('a: A'),
      'dist/a.js': '',
    };
    const { folder, write } = project(t, given, ['tsx']);
    const { next } = start(t, folder, ['serve', '--watch', '--port', '0']);
    await next(ORIGIN);
    write('dist/a.js', '// built');
    if (ending === 'ts') {
      // Changes that come together are told as one.
      await delay(500);
      write('config/routes.yml', routes('b: A'));
    }
    t.is((await next(/(\S+) changed/))[1], path.normalize(cause));
  });
}
