import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import test from 'ava';
import { BatonError } from 'koa-baton';
import { openRewriteStore, StoreUnavailableError } from 'koa-baton/rewrites';
import { newLocation, openAt, post, table } from '../rewrites/support/database.js';
import { siteOver } from '../rewrites/support/site.js';

const logger = { error() {}, warn() {} };

/** A TCP relay to the database that a test can cut, or silence as a lost network is silent. */
async function relayTo(t, location) {
  const url = new URL(location);
  const address = { host: url.hostname, port: Number(url.port || 5432) };
  const sockets = new Set();
  const relay = { silent: false };
  const server = createServer((near) => {
    const far = connect(address);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (data) => relay.silent || to.write(data));
      from.on('error', () => to.destroy()).on('close', () => to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  url.host = `127.0.0.1:${port}`;
  relay.location = url.href;
  relay.restore = () => once(server.listen(port, '127.0.0.1'), 'listening');
  relay.cut = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  t.teardown(relay.cut);
  return relay;
}

async function siteBehindRelay(t, options) {
  const relay = await relayTo(t, await newLocation(t));
  const store = await openAt(t, relay.location, options);
  await store.setPath(post(7, 'hello'));
  const site = siteOver(store, { logger });
  // More requests than the pool has connections, so that a leaked or dead one would show.
  const statuses = async (url) => [
    ...new Set(await Promise.all(Array.from({ length: 25 }, async () => (await site.test(url)).status))),
  ];
  return { relay, store, statuses };
}

test.serial(
  'when the server goes away URLs that need it get 503, and they recover when it is back',
  async (t) => {
    const { relay, store, statuses } = await siteBehindRelay(t);
    t.deepEqual(await statuses('/hello'), [200]);
    relay.cut();
    t.deepEqual(
      [await statuses('/hello'), await statuses('/none'), await statuses('/admin')],
      [[503], [503], [200]],
    );
    await t.throwsAsync(store.setPath(post(7, 'lost')), { instanceOf: StoreUnavailableError });
    await t.throwsAsync(store.importCSV(Buffer.from('/a,/b')), { instanceOf: StoreUnavailableError });
    await relay.restore();
    t.deepEqual([await statuses('/hello'), await statuses('/none')], [[200], [404]]);
    await store.setPath(post(7, 'back'));
    t.deepEqual(await statuses('/hello'), [301]);
  },
);

test.serial('when the server stops answering, lookups time out as 503 and then recover', async (t) => {
  const { relay, statuses } = await siteBehindRelay(t, { timeout: 1500 });
  await statuses('/hello');
  relay.silent = true;
  t.deepEqual(await statuses('/hello'), [503]);
  relay.silent = false;
  // Connections that were begun during the silence must time out first.
  while ((await statuses('/hello')).includes(503));
  t.deepEqual(await statuses('/hello'), [200]);
});

test.serial(
  'an import ends with the reason when the server stops answering, and stores nothing',
  async (t) => {
    const { relay, store } = await siteBehindRelay(t, { timeout: 1500 });
    const onProgress = ({ phase }) => (relay.silent ||= phase === 'saving');
    const error = await t.throwsAsync(store.importCSV(Buffer.from('/a,/b'), { onProgress }), {
      instanceOf: StoreUnavailableError,
    });
    t.regex(error.cause.message, /did not answer within 1500 ms/);
    relay.silent = false;
    t.deepEqual(await table(store), ['hello > posts/show/7']);
  },
);

test.serial('a store closes even while the server is silent', async (t) => {
  const { relay, store, statuses } = await siteBehindRelay(t, { timeout: 1500 });
  await statuses('/hello');
  relay.silent = true;
  await t.notThrowsAsync(store.close());
});

test.serial('a connection lost in the middle of a move undoes the move', async (t) => {
  let onQuery = () => {};
  const { relay, store } = await siteBehindRelay(t, { onQuery: (sql) => onQuery(sql) });
  onQuery = (sql) => sql.startsWith('update') && relay.cut();
  await t.throwsAsync(store.setPath(post(7, 'moved')), { instanceOf: StoreUnavailableError });
  onQuery = () => {};
  await relay.restore();
  t.deepEqual(await table(store), ['hello > posts/show/7']);
  await t.notThrowsAsync(store.setPath(post(7, 'moved')));
});

test.serial('a server that is down at start-up is named, without the password', async (t) => {
  const relay = await relayTo(t, await newLocation(t));
  relay.cut();
  const url = Object.assign(new URL(relay.location), { password: 'hunter2' });
  const error = await t.throwsAsync(openRewriteStore(url), {
    instanceOf: BatonError,
    message: /127\.0\.0\.1.*ECONNREFUSED/,
  });
  t.false(error.message.includes('hunter2'));
});
