import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { browser, execute } from '../admin/support/office.js';
import { sender } from '../support/hosts.js';
import { batonIn, project, scratch, start } from './project.js';

/** Serves a new file from a folder that has no project. */
async function serveShop(t, ...flags) {
  const folder = scratch(t);
  const file = path.join(folder, 'my shop #1.db');
  await execute(
    `file:${file}`,
    `create table item (id integer primary key, name text); insert into item values (1, 'Cup')`,
  );
  const server = start(t, folder, ['admin', 'file:my shop #1.db', ...flags]);
  const [, port, link] = await server.next(/http:\/\/127\.0\.0\.1:(\d+)(\S+)\n/);
  return { ...server, file, link, send: sender(Number(port)) };
}

test('only the link that it prints signs a browser in', async (t) => {
  const { send, link, file, child, closed } = await serveShop(t);
  const { open } = browser(send);
  for (const url of ['/', '/office', '/office/item/1', '/?token=', `${link}x`]) {
    const refusal = await open(url);
    t.is(refusal.status, 403, url);
    t.regex(refusal.text, /open the link/);
  }
  t.regex((await send(link)).headers['set-cookie'][0], /; HttpOnly; SameSite=Lax$/);
  t.like(await open(link), { url: '/office', heading: 'My shop #1' });
  await (await open('/office/item/1')).submit({ name: 'Mug' });
  child.kill('SIGTERM');
  t.deepEqual(await closed, [0, null]);
  t.deepEqual(await execute(`file:${file}`, 'select name from item'), [{ name: 'Mug' }]);
});

test('with --readonly, the file stays as it is', async (t) => {
  const { send, link, file } = await serveShop(t, '--readonly');
  const before = readFileSync(file);
  const { open } = browser(send);
  await open(link);
  t.is((await (await open('/office/item/1')).submit({ name: 'Mug' })).status, 405);
  t.regex((await open('/office/item/-/tool/export')).text, /Cup/);
  t.deepEqual(readFileSync(file), before);
});

test('a database that is not there is named', async (t) => {
  const { code, err } = await batonIn(scratch(t))('admin', 'shop.db');
  t.is(code, 3);
  t.regex(err, /cannot open shop\.db: there is no file/);
});

test('the commands say which columns are taken for secrets, and check names a table that needs a filter', async (t) => {
  const app = `import { Director } from 'koa-baton'; import { admin } from 'koa-baton/admin';
    const office = await admin('file:shop.db', { guard: true, tables: { person: { where: () => ({ id: 1 }) } } });
    export default new Director({ rules: { office }, strict: true });`;
  const { folder, baton } = project(t, { 'app.js': app });
  await execute(
    `file:${folder}/shop.db`,
    'create table person (id integer primary key, api_key text); create table note (person integer references person)',
  );
  const { code, out } = await baton('check', '--app', 'app.js');
  t.is(code, 0);
  t.regex(out, /^note: .*secrets.*: person\.api_key\.\nwarning: .*"note" refers to "person".*\[exposed\]/);
  await start(t, folder, ['admin', 'shop.db']).next(/secrets.*: person\.api_key\./);
});
