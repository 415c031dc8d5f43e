// Run with a small heap. It visits each URL after the location, and prints the status and a digest of each answer.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { Director } from 'koa-baton';
import { admin } from 'koa-baton/admin';

const [location, ...urls] = process.argv.slice(2);
const office = await admin(location, { guard: true, timeout: 120_000 });
const director = new Director({ rules: { office }, secret: 'x'.repeat(40), strict: true });
const server = createServer(director.listener()).listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address();

const answers = [];
for (const path of urls) {
  const [response] = await once(get({ host: '127.0.0.1', port, path, agent: false }), 'response');
  const hash = createHash('md5');
  let bytes = 0;
  for await (const chunk of response) bytes += hash.update(chunk) && chunk.length;
  answers.push({ status: response.statusCode, bytes, md5: hash.digest('hex') });
}
const page = await director.test('/office/mail/1');
const [, SecurityID] = /name="SecurityID" value="([^"]+)"/.exec(page.text());
const { status } = await director.test('/office/mail/1/ItemEditForm', {
  headers: { cookie: page.getHeader('set-cookie').split(';')[0], accept: 'text/html' },
  body: new URLSearchParams({ SecurityID, action_save: 1, id: 1, subject: 'Saved' }),
});
console.log(JSON.stringify({ answers, saved: status }));
server.close();
