import { fork } from 'node:child_process';
import { once } from 'node:events';
import test from 'ava';
import { newLocation, openAt, post, table } from './support/database.js';

function run(t, name, env) {
  const child = fork(new URL(`support/${name}.js`, import.meta.url), {
    env: { ...process.env, ...env },
    execArgv: [],
  });
  const exited = once(child, 'exit');
  t.teardown(() => child.kill() && exited);
  const died = () => exited.then(() => Promise.reject(new Error(`${name} ended early.`)));
  return { child, exited, next: async () => (await Promise.race([once(child, 'message'), died()]))[0] };
}

/** Server processes that open the database at the same moment. Gives a `fetch` for each. */
async function startServers(t, location, count) {
  const servers = Array.from({ length: count }, () => run(t, 'server', { LOCATION: location }));
  await Promise.all(servers.map(({ next }) => next()));
  for (const { child } of servers) child.send('open');
  const ports = await Promise.all(servers.map(({ next }) => next()));
  return ports.map(
    (port) => (path, init) => fetch(`http://127.0.0.1:${port}${path}`, { redirect: 'manual', ...init }),
  );
}

const rename = async (server, id, to) =>
  (await server(`/posts/rename/${id}?to=${to}`, { method: 'POST' })).status;

test.serial(
  'processes that start at once on an empty database all serve what one of them writes',
  async (t) => {
    const servers = await startServers(t, await newLocation(t), 4);
    for (const server of servers) t.is((await server('/hello')).status, 404);
    t.is(await rename(servers[0], 7, 'hello'), 204);
    for (const server of servers) t.is((await server('/hello')).status, 200);
  },
);

test.serial('concurrent renames from two servers leave one current path and no dead link', async (t) => {
  const location = await newLocation(t);
  const servers = await startServers(t, location, 2);
  const names = Array.from({ length: 30 }, (_, n) => `name-${n}`);
  await rename(servers[0], 7, names[0]);

  const renames = [...names, ...names.toReversed()].map((name, n) => rename(servers[n % 2], 7, name));
  const meanwhile = names.map(async (_, n) => (await servers[n % 2](`/${names[0]}`)).status);
  t.deepEqual(new Set(await Promise.all(renames)), new Set([204]));
  t.true((await Promise.all(meanwhile)).every((status) => status === 200 || status === 301));

  const { rows } = await (await openAt(t, location)).list({ redirect: null });
  t.is(rows.length, 1);
  for (const [n, name] of names.entries()) {
    const { status, headers } = await servers[n % 2](`/${name}`);
    t.deepEqual(
      [status, headers.get('location')],
      name === rows[0].path ? [200, null] : [301, `/${rows[0].path}`],
    );
  }
});

const survives = test.macro({
  title: (when) => `a process killed ${when} leaves the old rows whole`,
  async exec(t, statement) {
    const location = await newLocation(t);
    const store = await openAt(t, location);
    await store.setPath(post(7, 'kept'));
    await store.set({ path: 'sale', target: 'kept', redirect: 301 });

    const [, signal] = await run(t, 'importer', { LOCATION: location, DIE_AFTER: statement }).exited;
    t.is(signal, 'SIGKILL');
    t.deepEqual(await table(await openAt(t, location)), ['kept > posts/show/7', 'sale 301 kept']);
    await t.notThrowsAsync(store.setPath(post(7, 'later')));
  },
});

test.serial('while it reads an import', survives, 'insert into baton_staged');
test.serial('just before it commits an import', survives, 'chained');
