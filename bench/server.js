// Starts the server that is named on the command line, and tells the parent process its port.
import { executionAsyncResource } from 'node:async_hooks';
import { clubServers } from './club-servers.js';
import { listen, peers } from './peers/servers.js';
import { typedServers } from './typed-servers.js';

// Node's nextTick turns slow for good if a full collection finds none of its entries (see hosts/tick-shape.ts).
// By chance that hits about half of the peers' processes, so all are spared it, as Baton spares itself.
process.nextTick(() => (globalThis.keptTick = executionAsyncResource()));

const servers = {
  ...peers,
  ...typedServers,
  ...clubServers,
  async 'baton middleware()'() {
    const [{ default: Koa }, { director }] = await Promise.all([import('koa'), import('./site.js')]);
    return listen(new Koa().use(director.middleware()).callback());
  },
  async 'baton listener()'() {
    return listen((await import('./site.js')).director.listener());
  },
  async 'baton admin'() {
    const [{ Director }, { admin }] = await Promise.all([import('koa-baton'), import('koa-baton/admin')]);
    const office = await admin(`file:${process.env.CHINOOK}`, { guard: true });
    return listen(
      new Director({ rules: { office }, secret: 'only for this benchmark', strict: true }).listener(),
    );
  },
};

const server = await servers[process.argv[2]]();
process.on('message', (question) => {
  const { user, system } = process.cpuUsage();
  if (question === 'cpu') return process.send(user + system);
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
process.once('disconnect', () => process.exit());
process.send(server.address().port);
