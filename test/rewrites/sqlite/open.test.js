import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { BatonError } from 'koa-baton';
import { openRewriteStore } from 'koa-baton/rewrites';
import { exported, openAt, post, table, temporaryFolder } from '../support/database.js';

/** Runs a module in which importing any of `packages` fails as if it were not installed. */
function without(packages, code) {
  const hooks = `export const resolve = (name, context, next) =>
    next(name, ${JSON.stringify(packages)}.includes(name) ? { ...context, parentURL: 'file:///nowhere/x.js' } : context);`;
  const program = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hooks)}`)});
    const { openRewriteStore } = await import('koa-baton/rewrites');
    ${code}`;
  return execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' });
}

const opening = (location) =>
  `await openRewriteStore('${location}').then(() => 'opened', (e) => e.message).then(console.log);`;

test('the entry point loads with no driver, and opening a store says what to install', (t) => {
  const output = without(
    ['kysely', 'libsql', 'pg'],
    opening(':memory:') + opening('postgres://127.0.0.1/none'),
  );
  t.regex(output, /not installed. Run: npm install kysely@0.28 libsql\n.*npm install kysely@0.28 pg\n/);
});

test('SQLite needs libsql and not pg', (t) => {
  t.is(without(['pg'], opening(':memory:')), 'opened\n');
  t.regex(without(['libsql'], opening(':memory:')), /'libsql' is not installed/);
});

test('the types of the entry point mention no optional package', (t) => {
  const files = new Set([new URL('index.d.ts', import.meta.resolve('koa-baton/rewrites')).href]);
  const packages = new Set();
  for (const file of files) {
    for (const [, name] of readFileSync(new URL(file), 'utf8').matchAll(
      /(?:from |import\()['"]([^'"]+)['"]/g,
    )) {
      if (name.startsWith('.')) files.add(new URL(name.replace(/\.js$/, '.d.ts'), file).href);
      else packages.add(name);
    }
  }
  t.true(files.size > 4);
  t.deepEqual(
    ['kysely', 'libsql', 'pg'].filter((name) => packages.has(name)),
    [],
  );
});

test('a store in memory does all that one in a file does', async (t) => {
  const store = await openAt(t, ':memory:');
  await store.setPath(post(7, 'a'));
  await t.throwsAsync(store.importCSV(Buffer.from('from,to\nb,c\nc,b')), { message: /loop/ });
  await store.importCSV(Buffer.from(`${await exported(store)}b,c,301`));
  t.deepEqual(await table(store), ['a > posts/show/7', 'b 301 c']);
});

test('a file is named by a path or a URL, and its folder is made', async (t) => {
  const file = join(temporaryFolder(t), 'new folder', 'urls.db');
  await (await openAt(t, pathToFileURL(file))).setPath(post(7, 'a'));
  t.true(existsSync(file));
  t.is(await (await openAt(t, file)).count(), 1);
});

test('once a store is closed, its one file holds everything', async (t) => {
  const folder = temporaryFolder(t);
  const store = await openRewriteStore(join(folder, 'a.db'));
  await store.setPath(post(7, 'a'));
  await store.find('a');
  await store.close();
  copyFileSync(join(folder, 'a.db'), join(folder, 'b.db'));
  t.is(await (await openAt(t, join(folder, 'b.db'))).count(), 1);
});

test('a bad location is named, and a file that is no database is left alone', async (t) => {
  const folder = temporaryFolder(t);
  const [file, text] = [join(folder, 'urls.csv'), 'path,target\n'.repeat(100)];
  writeFileSync(file, text);
  await t.throwsAsync(openRewriteStore(file), {
    instanceOf: BatonError,
    message: /urls\.csv: file is not a database/,
  });
  t.is(readFileSync(file, 'utf8'), text);
  await t.throwsAsync(openRewriteStore(folder), { instanceOf: BatonError, message: /Cannot open/ });
  await t.throwsAsync(openRewriteStore(undefined), { instanceOf: BatonError, message: /needs a location/ });
  await t.throwsAsync(openRewriteStore('mysql://kim:secret@127.0.0.1/x'), {
    message: /^(?!.*secret).*"mysql:"/,
  });
});
