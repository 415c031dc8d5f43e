// A server process over the database in LOCATION. It sends its port to its parent.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { openRewriteStore } from 'koa-baton/rewrites';
import { siteOver } from './site.js';

process.on('disconnect', () => process.exit());
// Waiting for a word lets the parent have several processes open the database at the same moment.
process.send('loaded');
await once(process, 'message');
const store = await openRewriteStore(process.env.LOCATION);
const server = createServer(siteOver(store).listener()).listen(0, '127.0.0.1', () =>
  process.send(server.address().port),
);
