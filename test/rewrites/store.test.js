import test from 'ava';
import fc from 'fast-check';
import { BatonError } from 'koa-baton';
import { InvalidRewriteError, PathClashError } from 'koa-baton/rewrites';
import { newStore, post, table } from './support/database.js';

test.serial('an entity is found by its path, and its path by the entity', async (t) => {
  const store = await newStore(t);
  await store.setPath(post(7, '/blog/hello/'));
  const row = {
    scope: '',
    path: 'blog/hello',
    target: 'posts/show/7',
    redirect: null,
    type: 'post',
    id: '7',
  };
  t.deepEqual(await store.find('blog/hello'), row);
  t.is(await store.pathOf({ type: 'post', id: '7' }), 'blog/hello');
  t.is(await store.pathOf({ type: 'page', id: '7' }), null);
  t.is(await store.find('blog'), null);
  t.is(await store.find('blog/Hello'), null);
});

test.serial('slashes, percent-encoding and the form of an accent do not matter to a lookup', async (t) => {
  const store = await newStore(t);
  await store.setPath(post(1, 'menu/cafe\u0301/'));
  for (const path of ['menu/café', '/menu//café/', 'menu/cafe\u0301', 'menu/caf%C3%A9', 'menu/cafe%cc%81']) {
    t.is((await store.find(path))?.path, 'menu/caf\u00e9', path);
  }
  await t.throwsAsync(store.setPath(post(2, 'menu/caf\u00e9')), { instanceOf: PathClashError });
});

test.serial('an encoded slash stays inside its segment, and a link is encoded once', async (t) => {
  const store = await newStore(t);
  await store.setPath(post(1, 'bands/AC%2fDC 100% é'));
  t.is(await store.find('bands/AC/DC 100% é'), null);
  t.is(await store.linkTo({ type: 'post', id: 1 }), '/bands/AC%2FDC%20100%25%20%C3%A9');
  await store.setPath(post(1, '/'));
  t.is(await store.linkTo({ type: 'post', id: 1 }), '/');
});

test.serial('a lookup of what could never be stored finds nothing', async (t) => {
  const store = await newStore(t);
  for (const path of ['a\0b', 'a?b', '%ff', '../a', 'x'.repeat(9000), "' or 1=1 --", '\ud800']) {
    t.is(await store.find(path), null);
  }
  t.is(await store.find('a', { scope: '\0' }), null);
});

test.serial('each earlier path is a single 301 to the newest, also after moving back', async (t) => {
  const store = await newStore(t);
  for (const path of ['a', 'b', 'c', 'c']) await store.setPath(post(7, path));
  t.deepEqual(await table(store), ['a 301 c', 'b 301 c', 'c > posts/show/7']);
  await store.setPath(post(7, 'a'));
  t.deepEqual(await table(store), ['a > posts/show/7', 'b 301 a', 'c 301 a']);
});

test.serial('other rows that led to an entity follow it when it moves', async (t) => {
  const store = await newStore(t);
  await store.setPath(post(7, 'a'));
  await store.set({ path: 'promo', target: '/a?from=flyer#top', redirect: 302 });
  await store.set({ path: 'alias', target: 'a' });
  await store.set({ path: 'alias', target: 'a', scope: 'de' });
  await store.setPath(post(7, 'b'));
  t.deepEqual(await table(store), [
    'a 301 b',
    'alias > b',
    'b > posts/show/7',
    'promo 302 b?from=flyer#top',
    'alias > a',
  ]);
});

test.serial(
  'after any run of moves, every path that an entity had leads to its current one in a step',
  async (t) => {
    const store = await newStore(t);
    const moves = fc.array(fc.tuple(fc.constantFrom('1', '2', '3'), fc.constantFrom(...'abcdefg')), {
      minLength: 8,
    });
    let run = 0;
    const property = fc.asyncProperty(moves, async (steps) => {
      const [scope, owners, current] = [`run${run++}`, new Map(), new Map()];
      for (const [id, path] of steps) {
        const move = store.setPath(post(id, path, scope));
        if ((owners.get(path) ?? id) !== id) await t.throwsAsync(move, { instanceOf: PathClashError });
        else await move.then(() => [owners.set(path, id), current.set(id, path)]);
      }
      const row = ([path, id]) =>
        current.get(id) === path ? `${path} > posts/show/${id}` : `${path} 301 ${current.get(id)}`;
      t.deepEqual(await table(store, { scope }), [...owners].map(row).sort());
    });
    await fc.assert(property, { seed: 5, numRuns: 20 });
  },
);

test.serial('a clash names the other entity and changes nothing', async (t) => {
  const store = await newStore(t);
  await store.setPath({ type: 'page', id: 'x9', path: 'old', target: 'pages/x9' });
  await store.setPath({ type: 'page', id: 'x9', path: 'about', target: 'pages/x9' });
  await store.set({ path: 'promo', target: 'sale', redirect: 302 });
  await store.setPath(post(7, 'mine'));
  const before = await table(store);

  const error = await t.throwsAsync(store.setPath(post(7, 'about/')), {
    message: /"about" belongs to page x9/,
  });
  t.like(error.holder, { type: 'page', id: 'x9' });
  t.true(error instanceof BatonError);
  await t.throwsAsync(store.setPath(post(7, 'old')), { message: /earlier path of page x9/ });
  await t.throwsAsync(store.setPath(post(7, 'promo')), { message: /already leads to "sale"/ });
  await t.throwsAsync(store.set({ path: 'about', target: 'x' }), { message: /page x9/ });
  t.deepEqual(await table(store), before);
});

test.serial('a loop is refused with its hops, and the move that made it is undone', async (t) => {
  const store = await newStore(t);
  await store.set({ path: 'a', target: 'b', redirect: 301 });
  await store.set({ path: 'b', target: 'c/?x=1' });
  await t.throwsAsync(store.set({ path: 'c', target: '/a', redirect: 302 }), {
    message: /"c" → "a" → "b" → "c"/,
  });
  await store.setPath(post(7, 'old'));
  await t.throwsAsync(store.setPath({ ...post(7, 'new'), target: 'old' }), { message: /loop/ });
  t.deepEqual(await table(store), ['a 301 b', 'b > c/?x=1', 'old > posts/show/7']);
});

const refuses = test.macro({
  title: (what) => `${what} is refused when written`,
  async exec(t, entry, message) {
    const store = await newStore(t);
    const write =
      'id' in entry
        ? store.setPath({ ...post(1, 'a'), ...entry })
        : store.set({ path: 'a', target: 'b', ...entry });
    await t.throwsAsync(write, { instanceOf: InvalidRewriteError, message });
    t.is(await store.count(), 0);
  },
});

test.serial('a self-redirect', refuses, { target: '/a/?page=2', redirect: 301 }, /lead to itself/);
test.serial(
  'a self-rewrite in another Unicode form',
  refuses,
  { path: '\u00e9', target: 'e\u0301' },
  /itself/,
);
test.serial("a query in an entity's path", refuses, { id: 1, path: 'a?b=1' }, /has a query/);
test.serial('a path with a fragment', refuses, { path: 'a#b' }, /has a fragment/);
test.serial('a full URL as a path', refuses, { path: 'https://example.com/a' }, /full URL/);
test.serial('an empty path', refuses, { path: ' ' }, /path is empty/);
test.serial('a missing target', refuses, { target: undefined }, /target must be a string, not undefined/);
test.serial('a dot segment', refuses, { target: 'a/%2e%2e/admin' }, /segment "\.\."/);
test.serial('a line break', refuses, { target: 'https://example.com/\r\nX: 1', redirect: 301 }, /line break/);
test.serial('a rewrite to an escape that is not UTF-8', refuses, { target: 'caf%E9' }, /not UTF-8/);
test.serial('an overlong path', refuses, { path: 'é'.repeat(1001) }, /longer than 2000 bytes/);
test.serial(
  'a script as a target',
  refuses,
  { target: 'javascript:alert(1)', redirect: 302 },
  /neither a path/,
);
test.serial(
  'a target with a host but no scheme',
  refuses,
  { target: '//example.com', redirect: 302 },
  /neither a path/,
);
test.serial(
  'an internal rewrite to another site',
  refuses,
  { target: 'https://example.com' },
  /only a redirect/,
);
test.serial('an unknown status', refuses, { redirect: 304 }, /301, 302, 303, 307 or 308, .* not 304/);
test.serial('a missing ID', refuses, { id: undefined }, /id must be a string, not undefined/);
test.serial('an ID of NaN', refuses, { id: NaN }, /not NaN/);

test.serial('the longest path fits beside the longest names', async (t) => {
  const store = await newStore(t);
  const noise = (length, seed) =>
    fc.sample(fc.constantFrom(...'abcdefghijklmnopqrstuvwxyz0123456789'), { numRuns: length, seed }).join('');
  const entry = {
    scope: noise(500, 1),
    type: noise(500, 2),
    id: noise(500, 3),
    path: noise(2000, 4),
    target: noise(2000, 5),
  };
  await store.setPath(entry);
  t.is(await store.pathOf(entry), entry.path);
});

test.serial('a misspelt option is an error, not a row of another kind', async (t) => {
  const store = await newStore(t);
  await t.throwsAsync(store.set({ path: 'a', target: 'b', redirct: 301 }), {
    message: /Did you mean "redirect"/,
  });
  await t.throwsAsync(store.find('a', 'de'), { instanceOf: BatonError, message: /takes { scope }/ });
});

test.serial('set replaces its own row', async (t) => {
  const store = await newStore(t);
  await store.set({ path: 'a', target: 'b' });
  await store.set({ path: 'a/', target: 'https://Example.com/é?x=1', redirect: 308 });
  t.deepEqual(await table(store), ['a 308 https://example.com/%C3%A9?x=1']);
});

test.serial('scopes are apart, and a path can be translated from one to another', async (t) => {
  const store = await newStore(t);
  for (const entry of [
    post(7, 'hi', 'en'),
    post(7, 'hello', 'en'),
    post(7, 'hallo', 'de'),
    post(8, 'hello', 'de'),
  ]) {
    await store.setPath(entry);
  }
  t.is(await store.find('hello'), null);
  t.is((await store.find('hello', { scope: 'de' })).id, '8');
  t.is(await store.translate('hello', { from: 'en', to: 'de' }), 'hallo');
  t.is(await store.translate('hi', { from: 'en', to: 'de' }), 'hallo');
  t.is(await store.translate('hello', { from: 'de', to: 'en' }), null);
});

test.serial('a hundred paths asked for together cost one query', async (t) => {
  let queries = 0;
  const store = await newStore(t, { onQuery: () => queries++ });
  for (const id of [3, 50]) await store.setPath(post(id, `p${id}`));
  queries = 0;
  const paths = await Promise.all(Array.from({ length: 100 }, (_, id) => store.pathOf({ type: 'post', id })));
  t.is(queries, 1);
  t.deepEqual([paths[3], paths[50], paths.filter(Boolean).length], ['p3', 'p50', 2]);
});

test.serial('removing an earlier path frees it, but a current one goes only with its entity', async (t) => {
  const store = await newStore(t);
  for (const entry of [post(7, 'a'), post(7, 'b'), post(7, 'c'), post(7, 'x', 'de'), post(7, 'y', 'fr')]) {
    await store.setPath(entry);
  }
  t.true(await store.remove('/a'));
  t.false(await store.remove('/a'));
  await store.setPath(post(8, 'a'));
  await t.throwsAsync(store.remove('c'), { message: /current path of post 7/ });
  t.is(await store.removeEntity({ type: 'post', id: 7, scope: 'fr' }), 1);
  t.is(await store.removeEntity({ type: 'post', id: 7 }), 3);
  t.deepEqual(await table(store), ['a > posts/show/8']);
});

test.serial('a listing filters, and pages without gaps or repeats', async (t) => {
  const store = await newStore(t);
  for (const entry of [
    post(1, 'blog/a'),
    post(1, 'blog/é'),
    post(2, 'blogs'),
    post(3, 'B'),
    post(3, 'a', 'de'),
  ]) {
    await store.setPath(entry);
  }
  const pages = async (filter) => {
    const seen = [];
    for (let page = { next: undefined }; page.next !== null; seen.push(page.rows.map((row) => row.path))) {
      page = await store.list({ ...filter, limit: 2, after: page.next });
    }
    return seen;
  };
  t.deepEqual(await pages(), [['B', 'blog/a'], ['blog/é', 'blogs'], ['a']]);
  t.deepEqual(await pages({ scope: '' }), [
    ['B', 'blog/a'],
    ['blog/é', 'blogs'],
  ]);
  t.deepEqual(await pages({ prefix: '/blog/' }), [['blog/a', 'blog/é']]);
  t.deepEqual(await pages({ type: 'post', id: 3 }), [['B', 'a']]);
  t.deepEqual(await pages({ redirect: 301 }), [['blog/a']]);
  t.is(await store.count({ redirect: null, prefix: 'blog' }), 2);
  t.is(await store.count({ prefix: '%' }), 0);
  await t.throwsAsync(store.list({ after: 'nonsense' }), { instanceOf: BatonError });
  await t.throwsAsync(store.list({ limit: 0 }), { instanceOf: BatonError });
});

test.serial('writes that were not awaited happen in order, and closing waits for them', async (t) => {
  const store = await newStore(t);
  const writes = ['a', 'b', 'c'].map((path) => store.setPath(post(7, path)));
  await Promise.all(writes);
  t.is(await store.pathOf({ type: 'post', id: 7 }), 'c');
  await t.notThrowsAsync(Promise.all([store.setPath(post(7, 'd')), store.close(), store.close()]));
  await t.throwsAsync(store.find('a'), { instanceOf: BatonError, message: /closed/ });
});
