import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import test from 'ava';
import { BatonError } from 'koa-baton';
import { openRewriteStore, permalink } from 'koa-baton/rewrites';
import { director, project } from '../cli/project.js';
import {
  execute,
  exported,
  newLocation,
  newStore,
  onPostgres,
  openAt,
  post,
  table,
} from './support/database.js';
import { answers, siteOver } from './support/site.js';

const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url);

async function firstSchema(t, more) {
  const location = await newLocation(t);
  if (onPostgres) await execute(location, readFileSync(fixture('schema-1.postgres.sql'), 'utf8'));
  else copyFileSync(fixture('schema-1.sqlite'), location.slice('file:'.length));
  if (more) await execute(location, more);
  return location;
}

// The fixtures are what the first version wrote. Never write them again: add others for later versions.
test.serial('a database of the first schema version opens, with all its rows in working order', async (t) => {
  const store = await openAt(t, await firstSchema(t));

  t.deepEqual(await table(store, { scope: '' }), [
    '/ > pages/home',
    'bands/AC%2FDC 302 music/?genre=rock#top',
    'blog/café > posts/show/7',
    'blog/hello 301 blog/café',
    'shop 308 https://shop.example.com/',
  ]);
  t.is(await store.translate('blog/hello', { from: '', to: 'de' }), 'blog/hallo');
  const team = permalink(store, { type: 'team', template: '{name}', find: (id) => ({ id }) });
  t.deepEqual(await team.parse('otters'), { id: '1' });
  t.is(await team.format({ id: 2, name: 'Otters' }), 'otters-1');
  await store.setPath(post(7, 'blog/new'));
  t.is((await store.find('blog/hello')).target, 'blog/new');
});

/** What a dry run of two rows prints, through the app's own store and through `--store`. */
async function dryRuns(t, location) {
  const { baton } = project(t, {
    'a.csv': '/shop,/store\n/Fresh,/new',
    'app/director.js': director(
      "import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';",
      `routers: [rewriteRouter(await openRewriteStore(${JSON.stringify(location)}))]`,
    ),
  });
  const run = async (...more) => {
    const { out, err } = await baton('rewrites', 'import', 'a.csv', '--dry-run', ...more);
    return err || /\d+ added, \d+ changed/.exec(out)[0];
  };
  return [await run(), await run('--store', location)];
}

test.serial('a dry run counts against a database of the first schema, and does not upgrade it', async (t) => {
  const location = await firstSchema(t);
  t.deepEqual(await dryRuns(t, location), Array(2).fill('1 added, 1 changed'));
  if (onPostgres)
    await t.throwsAsync(execute(location, 'select folded from baton_rewrites'), { message: /folded/ });
  else t.true(readFileSync(location.slice('file:'.length)).equals(readFileSync(fixture('schema-1.sqlite'))));
});

test.serial('a dry run does not create a store', async (t) => {
  const location = await newLocation(t);
  t.deepEqual(await dryRuns(t, location), Array(2).fill('2 added, 0 changed'));
  if (onPostgres)
    await t.throwsAsync(execute(location, 'select 1 from baton_rewrites'), { message: /does not exist/ });
  else t.false(existsSync(location.slice('file:'.length)));
});

test.serial('a dry run sees what a running app has just stored', async (t) => {
  const location = await newLocation(t);
  const store = await openAt(t, location);
  await store.set({ path: 'shop', target: 'elsewhere', redirect: 301 });
  t.deepEqual(await dryRuns(t, location), Array(2).fill('1 added, 1 changed'));
  t.deepEqual(await table(store), ['shop 301 elsewhere']);
});

async function answersAsText(t, store) {
  await answers(t, siteOver(store), {
    '/blog/*': '301 /news/:splat',
    '/blog/%2A?a=1': '301 /news/:splat?a=1',
    '/blog/other': '404',
    '/js/function*': '302 /js/generators',
    '/css/:hover': '301 /css/hover',
    '/css/other': '404',
    '/star': '301 /css/*',
    '/why%3Fid=3': '301 /faq',
    '/why?id=3': '404',
    '/caf%25E9': '301 /percent',
    '/caf%E9': '400',
    '/%C3%BCber/uns': '404',
  });
  await answers(t, siteOver(store, { router: { ignoreCase: true } }), { '/%C3%BCber/uns': '308 /about' });
  t.is(await store.linkTo({ type: 'post', id: 9 }), '/css/*');
  t.like(await store.find('blog/*'), { path: 'blog/*', isPrefix: undefined });
}

test.serial('what looks like a pattern or a query in the first schema stays text', async (t) => {
  const location = await firstSchema(t, readFileSync(fixture('schema-1-literals.sql'), 'utf8'));
  const [store] = await Promise.all([openAt(t, location), openAt(t, location)]);
  await answersAsText(t, store);
  t.is(await store.count(), 17);

  const copy = await newStore(t);
  await copy.importCSV(Buffer.from(await exported(store)));
  t.deepEqual(await copy.list(), await store.list());
});

test.serial('an export of the first schema imports with the meaning that it had', async (t) => {
  const store = await newStore(t);
  t.like(await store.importCSV(fixture('schema-1-literals.csv')), { added: 8 });
  await answersAsText(t, store);
});

test.serial('a migration reaches every row of a large table', async (t) => {
  const rows = Array.from({ length: 12_000 }, (_, n) => `('big', 'Page-${n}', 'x', '', 301, null, null)`);
  const store = await openAt(t, await firstSchema(t, `insert into baton_rewrites values ${rows.join()}`));
  await answers(t, siteOver(store, { router: { scope: 'big', ignoreCase: true } }), {
    '/page-0': '301 /x',
    '/page-9999': '301 /x',
  });
});

test.serial('rows are still there when the store is opened again', async (t) => {
  const location = await newLocation(t);
  const store = await openRewriteStore(location);
  await store.setPath(post(7, 'a'));
  await store.close();
  t.deepEqual(await table(await openAt(t, location)), ['a > posts/show/7']);
});

test.serial('stores that open an empty database at once make one schema', async (t) => {
  const location = await newLocation(t);
  await Promise.all(Array.from({ length: 5 }, () => openAt(t, location)));
  t.deepEqual(await execute(location, 'select version from baton_rewrites_schema'), [{ version: 2 }]);
});

test.serial('a database from a newer version is refused untouched', async (t) => {
  const location = await newLocation(t);
  await execute(
    location,
    'create table baton_rewrites_schema (version integer); insert into baton_rewrites_schema values (99)',
  );
  const state = () =>
    onPostgres
      ? execute(
          location,
          'select tablename, version from pg_tables, baton_rewrites_schema where schemaname = current_schema()',
        )
      : readFileSync(location.slice('file:'.length));
  const before = await state();
  await t.throwsAsync(openRewriteStore(location), {
    instanceOf: BatonError,
    message: /newer version .*schema 99/,
  });
  t.deepEqual(await state(), before);
});
