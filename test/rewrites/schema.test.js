import { copyFileSync, readFileSync } from 'node:fs';
import test from 'ava';
import { BatonError } from 'koa-baton';
import { openRewriteStore, permalink } from 'koa-baton/rewrites';
import { execute, newLocation, onPostgres, openAt, post, table } from './support/database.js';

const fixture = (name) => new URL(`fixtures/${name}`, import.meta.url);

// The fixtures are what the first version wrote. Never write them again: add others for later versions.
test.serial('a database of the first schema version opens, with all its rows in working order', async (t) => {
  const location = await newLocation(t);
  if (onPostgres) await execute(location, readFileSync(fixture('schema-1.postgres.sql'), 'utf8'));
  else copyFileSync(fixture('schema-1.sqlite'), location.slice('file:'.length));
  const store = await openAt(t, location);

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
