import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { launch, startClub, temporaryFolder } from './club.js';

const as = (password, method) => ({ method, headers: { authorization: `Bearer ${password}` } });

test('every URL that the server prints answers', async (t) => {
  const send = await startClub(t);
  const paths = [...send.app.output.matchAll(/127\.0\.0\.1:\d+(\S+)/g)].map(([, path]) => path);
  t.true(paths.includes('/one/two/hello'));
  for (const path of paths)
    t.true((await send(path, { headers: { accept: 'text/html' } })).status < 400, path);
});

test('SIGTERM lets an open request finish, and does not wait for a spare connection', async (t) => {
  const { port, app } = await startClub(t);
  const spare = net.connect(port, '127.0.0.1').resume();
  const spareClosed = once(spare, 'close');
  const open = net.connect(port, '127.0.0.1');
  const head = 'Host: club\r\nContent-Type: text/plain\r\nContent-Length: 2\r\nExpect: 100-continue';
  open.write(`POST /one/two/hello HTTP/1.1\r\n${head}\r\n\r\n`);
  await once(open, 'data');

  const accepts = () =>
    new Promise((resolve) => {
      const probe = net.connect(port, '127.0.0.1', () => resolve(Boolean(probe.destroy())));
      probe.on('error', () => resolve(false));
    });
  app.child.kill('SIGTERM');
  while (await accepts()) await sleep(10);
  // Ctrl-C under npm arrives twice.
  app.child.kill('SIGINT');

  open.write('hi');
  t.regex((await open.toArray()).join(''), /^HTTP\/1.1 200 [^]*hello$/);
  await spareClosed;
  t.is(await app.exited, 0);
});

test('the first start prints a password, and the data and the password outlive a restart', async (t) => {
  const env = { DATA_DIR: temporaryFolder(t), ADMIN_PASSWORD: '' };
  const first = await startClub(t, env);
  const [, password] = /password is (\w{20})/.exec(first.app.output);
  t.is((await first('/api/teams/1/players/9', as(password, 'DELETE'))).status, 204);
  await first.app.stop();

  const second = await startClub(t, env);
  t.notRegex(second.app.output, /password is/);
  t.is((await second('/api/teams/1/players/9')).status, 404);
  t.is((await second('/api/teams/1/players/10', as(password, 'DELETE'))).status, 204);
  await second.app.stop();

  const third = await startClub(t, { ...env, ADMIN_PASSWORD: 'chosen' });
  t.is((await third('/api/teams/1/players/11', as(password, 'DELETE'))).status, 403);
  t.is((await third('/api/teams/1/players/11', as('chosen', 'DELETE'))).status, 204);
});

test('two servers that start together on new data seed it once', async (t) => {
  const env = { DATA_DIR: temporaryFolder(t) };
  for (const send of await Promise.all([startClub(t, env), startClub(t, env)]))
    t.is((await send('/api/teams')).json().length, 3);
});

test('a wrong setting stops the start with one line that names it', async (t) => {
  const { port } = await startClub(t);
  for (const [env, message] of [
    [{ PORT: 'eighty' }, /^PORT must be a number.*"eighty".*\n$/],
    [{ PORT: String(port) }, /^.*already in use.*Set PORT.*\n$/],
    [{ BATON_ENV: 'production' }, /^.*Did you mean "live"\?\n$/],
  ]) {
    const app = launch(t, env);
    t.is(await app.exited, 1);
    t.regex(app.output, message);
  }
});

test('loading app/director.ts under tsx prints nothing and lets the process end', async (t) => {
  const script = `const director = await (await import('./app/director.ts')).default();
    process.stdout.write((await director.test('/api/teams/2')).json().name);`;
  const command = [process.execPath, '--import', 'tsx', '--input-type=module', '-e', script];
  const app = launch(t, { ADMIN_PASSWORD: '' }, command);
  t.is(await app.exited, 0);
  t.is(app.output, 'First Men');
});
