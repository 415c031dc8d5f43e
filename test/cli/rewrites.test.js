import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { BATON, batonIn, director, onTerminal, project, root, run, scratch } from './project.js';

const files = {
  'moved.csv': 'Old URL;New URL;Notes\n/shop/;/store;x\n/jobs;https://jobs.example/;y\n',
  'app/director.js': director(
    "import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';",
    "routers: [rewriteRouter(await openRewriteStore('file:urls.db'))]",
  ),
};

test("an import goes into the app's own store, which then redirects", async (t) => {
  const { baton } = project(t, files);
  t.like(await baton('rewrites', 'import', 'moved.csv'), {
    code: 0,
    out: 'Imported 2 rows: 2 added, 0 changed, 0 already stored.\n',
    err: 'Ignored columns: Notes\n',
  });
  t.like((await baton('explain', '--json', '/shop')).json().outcome, {
    status: 301,
    text: 'Redirects to /store',
  });
  t.is(
    (await baton('rewrites', 'list')).out,
    `PATH   REDIRECT  TARGET                 SCOPE  ENTITY
/jobs  301       https://jobs.example/
/shop  301       /store
`,
  );
  t.like((await baton('rewrites', 'list', '--prefix', 'sh', '--json')).json(), [
    { path: 'shop', redirect: 301 },
  ]);
  t.deepEqual((await baton('rewrites', 'list', '--redirect', 'none', '--json')).json(), []);
  t.regex((await baton('rewrites', 'list', '--limit', '1')).err, /These are 1 of 2 rows/);
});

test('an export, to a file or a pipe, imports into another store unchanged', async (t) => {
  const { baton, folder } = project(t, files);
  await baton('rewrites', 'import', 'moved.csv', '--scope', 'en', '--redirect', '308');
  t.like(await baton('rewrites', 'export', 'all.csv'), { code: 0, out: 'Exported 2 rows to all.csv.\n' });
  const { out: input } = await baton('rewrites', 'export');
  t.is(readFileSync(path.join(folder, 'all.csv'), 'utf8'), input);

  const copied = await run(
    folder,
    process.execPath,
    [BATON, 'rewrites', 'import', '-', '--store', 'file:copy.db', '--json'],
    { input },
  );
  t.like(copied.json(), { rows: 2, added: 2 });
  const { json } = await baton('rewrites', 'list', '--json', '--store', 'file:copy.db');
  t.like(json(), [{ path: 'jobs', scope: 'en', redirect: 308 }, { path: 'shop' }]);
});

test('a bad row is named, and nothing is imported', async (t) => {
  const { baton } = project(t, {
    ...files,
    'bad.csv': 'path,target,redirect\n/a,/b,301\n/c,/d,\x1b[2J\x9b\n',
  });
  const { code, err } = await baton('rewrites', 'import', 'bad.csv');
  t.regex(err, /bad.csv, line 3.*\nNothing was imported/);
  t.notRegex(err, /[^\P{Cc}\n]/u);
  t.deepEqual([code, (await baton('rewrites', 'list', '--json')).json()], [1, []]);
});

test('a slip in a name makes no database and overwrites none', async (t) => {
  const { baton, folder } = project(t, files);
  t.like(await baton('rewrites', 'list', '--store', 'file:ulrs.db'), {
    code: 3,
    err: 'baton rewrites: there is no database at ulrs.db.\n',
  });
  t.false(existsSync(path.join(folder, 'ulrs.db')));
  t.regex((await baton('rewrites', 'import', 'mvoed.csv')).err, /Cannot read mvoed.csv/);
  t.regex((await baton('rewrites', 'export', 'urls.db')).err, /is no CSV file/);
  t.is((await baton('rewrites', 'export', 'no/such/folder.csv')).code, 3);
  t.false(readdirSync(folder).some((name) => name.endsWith('.part')));
});

test("the example app's store is found by its permalinks", async (t) => {
  const baton = batonIn(root, { DATA_DIR: scratch(t) });
  const { out } = await baton('url', 'team', 'Team=1');
  const rows = (await baton('rewrites', 'list', '--json', '--type', 'team', '--id', '1')).json();
  t.deepEqual(
    rows.map((row) => `/teams/${row.path}\n`),
    [out],
  );
});

test('an app with no store asks for --store', async (t) => {
  const { code, err } = await project(t, { 'app/director.js': director('') }).baton('rewrites', 'list');
  t.regex(err, /no rewriteRouter or permalink. Name the database with --store/);
  t.is(code, 3);
});

test('a terminal gets a progress bar, which is wiped at the end', async (t) => {
  const rows = Array.from({ length: 5000 }, (_, n) => `/old/${n},/new/${n}\n`);
  const { folder, baton } = project(t, { ...files, 'big.csv': `path,target\n${rows.join('')}` });
  const { err, out } = await onTerminal(folder, ['rewrites', 'import', 'big.csv']);
  t.regex(err, /\r\[#+-+\] \d+% reading [\d,]+ rows[^]*\r\[#{30}\] 100% saving 5,000 rows/);
  t.true(err.endsWith('\r\x1b[K'));
  t.regex(out, /^Imported 5,000 rows/);
  t.regex((await onTerminal(folder, ['rewrites', 'export', 'out.csv'])).err, /\r\[[#-]{30}\]/);
  t.is((await baton('rewrites', 'list', '--json', '--limit', '2500')).json().length, 2500);
});
