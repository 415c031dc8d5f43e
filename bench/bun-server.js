// As server.js, for Bun.serve.
import { honoApp } from './peers/servers.js';

const fetch =
  process.argv[2] === 'hono on bun'
    ? (await honoApp()).fetch
    : (await import('./site.js')).director.fetchHandler();
const server = globalThis.Bun.serve({ port: 0, hostname: '127.0.0.1', fetch });
process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send(user + system);
});
process.once('disconnect', () => process.exit());
process.send(server.port);
