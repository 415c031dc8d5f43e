import test from 'ava';
import fc from 'fast-check';
import { Controller, Director, html } from 'koa-baton';
import { InvalidRewriteError, PathClashError, permalink } from 'koa-baton/rewrites';
import { exported, newStore, post, table } from './support/database.js';
import { answers, saying, siteOver, visit } from './support/site.js';

/** Rows are `path target`, for a 301, or `path target status`, where `>` is a rewrite. */
async function storeWith(t, rows, options) {
  const store = await newStore(t, options);
  for (const [path, target, status = 301] of rows.map((row) => row.split(' ')))
    await store.set({ path, target, redirect: status === '>' ? null : Number(status) });
  return store;
}

const serves = test.macro(async (t, rows, expected, router) => {
  await answers(
    t,
    siteOver(await storeWith(t, rows), { router, rules: { $Page: saying('page') } }),
    expected,
  );
});

test.serial(
  'a query matches in any order and among others, the most pairs win, and only the others are passed on',
  serves,
  [
    'view.asp /list',
    'view.asp?cat=2 /cat',
    'view.asp?id=9&cat=2 /item?own=1#top',
    '/?p=4 /four',
    'find?q=a+é&all /found',
  ],
  {
    '/view.asp?cat=2&id=9': '301 /item?own=1#top',
    '/view.asp?utm=a%20b&id=9&z&cat=%32': '301 /item?own=1&utm=a%20b&z#top',
    '/view.asp?cat=2&id=8': '301 /cat?id=8',
    '/view.asp?cat=22&id=9': '301 /list?cat=22&id=9',
    '/view.asp?cat=2%26id%3D9': '301 /list?cat=2%26id%3D9',
    '/view.asp?cat=1&cat=2': '301 /cat?cat=1',
    '/view.asp': '301 /list',
    '/?p=4': '301 /four',
    '/find?all=&q=a%20e%CC%81': '301 /found',
    '/find?q=%00': '200 page',
  },
);

test.serial('a rewrite gets the pairs that its row did not match, under its own', async (t) => {
  const site = siteOver(
    await storeWith(t, ['index.php?id=3 posts/show/3?own=1 >', 'v1/* posts/show/:splat >']),
  );
  t.like((await site.test('/index.php?own=2&id=3&a=1')).json(), { id: '3', query: 'a=1&own=1' });
  t.like((await site.test('/v1/a%2Fb')).json(), { id: 'a/b' });
});

test.serial(
  'an exact row wins, then the longest prefix, and the rest is placed as it was sent',
  serves,
  [
    'v1/* /guide/:splat',
    'v1/api/* /reference 302',
    'v1/api/intro /start',
    'v1/*?lang=de /de/:splat',
    'q/* /s?q=:splat',
    'out/* /:splat',
    'ext/* https://x.test/:splat.html',
  ],
  {
    '/v1/a/b%2Fc/?x=1': '301 /guide/a/b%2Fc/?x=1',
    '/v1': '301 /guide',
    '/v1/': '301 /guide/',
    '/v10': '200 page',
    '/v1/api': '302 /reference',
    '/v1/api/a/b': '302 /reference',
    '/v1/api/intro': '301 /start',
    '/v1/a?lang=de': '301 /de/a',
    '/v1/caf%E9': '301 /guide/caf%E9',
    '/v1/$&': '301 /guide/$&',
    '/v1/%E9/../x': '400',
    '/q/a&b=c': '301 /s?q=a%26b%3Dc',
    '/out//evil.test': '301 /evil.test',
    '/out/\\evil.test': '301 /%5Cevil.test',
    '/ext/@a': '301 https://x.test/@a.html',
    [`/v1/${'a'.repeat(3000)}`]: `301 /guide/${'a'.repeat(3000)}`,
  },
);

test.serial(
  'escapes that are not UTF-8 match in either case, and get 400 where no row has them',
  serves,
  ['caf%e9 /cafe 303', '%83%41/é /katakana', '50%-off /sale', 'find?q=%E9 /found', 'page%E9 posts/link/1 >'],
  {
    '/caf%E9': '303 /cafe',
    '/caf%25E9': '200 page',
    '/%83A/%C3%A9': '301 /katakana',
    '/50%-off': '301 /sale',
    '/find?q=%e9': '301 /found',
    '/find?q=%E8': '200 page',
    '/page%E9': '204',
    '/caf%E8': '400',
  },
);

test.serial(
  'another letter case is a fallback, and a page is sent to its own spelling',
  serves,
  [
    'Über /a',
    'über /b',
    'About /about',
    'View.asp?ID=9 /item',
    'Docs/* /guide/:splat',
    'Team posts/show/1 >',
    'A /c',
    'C /a',
  ],
  {
    '/%C3%9Cber': '301 /a',
    '/%C3%BCber': '301 /b',
    '/ABOUT': '301 /about',
    '/about': '200 page',
    '/view.ASP?id=9&X=1': '301 /item?X=1',
    '/docs/ReadMe': '301 /guide/ReadMe',
    '/team?a=1': '301 /Team?a=1',
    '/a': '200 page',
  },
  { ignoreCase: true },
);

test.serial("a page that is gone answers 410 through the site's own error page", async (t) => {
  const store = await newStore(t);
  await store.setPath(post(1, '/'));
  await store.set({ path: 'gone', redirect: 410 });
  await store.set({ path: 'shop/*', redirect: 410 });
  await store.setPath(post(1, 'home'));
  const site = siteOver(store, { onError: (error) => html`<h1>Sorry: ${error.status}</h1>` });
  const response = await site.test('/shop/lamp');
  t.deepEqual([response.status, response.text()], [410, '<h1>Sorry: 410</h1>']);
  t.like(await store.find('gone'), { target: '', redirect: 410 });
  await t.throwsAsync(store.set({ path: 'a', target: 'b', redirect: 410 }), { code: 'bad-target' });
});

test.serial(
  'a row leaves alone a URL that it would send to itself, in any spelling',
  serves,
  [
    'about https://New.test:443/%61bout/',
    'blog/* /blog',
    'docs/* /docs/v2/:splat',
    'all/* https://new.test./all/:splat',
  ],
  {
    'https://old.test/about': '301 https://new.test/%61bout/',
    'https://new.test/about': '200 page',
    'http://NEW.test:80/about/?a=1': '200 page',
    '/blog/x': '301 /blog',
    '/blog': '200 page',
    '/docs/x': '301 /docs/v2/x',
    '/docs/v2/x': '404',
    'https://old.test/all/x': '301 https://new.test./all/x',
    'https://new.test/all': '200 page',
  },
);

test.serial('a loop through queries or prefixes is refused', async (t) => {
  const store = await storeWith(t, ['a?x=1 /b', 'c/* /d/:splat', 'list?page=1 /list']);
  for (const [path, target] of [
    ['b', 'a?x=1'],
    ['d/*', 'c/:splat'],
    ['e/*', 'e/:splat/'],
    ['f/*', 'f/:splat.html'],
    ['p?a=1', 'p?b=2&a=1'],
  ])
    await t.throwsAsync(store.set({ path, target, redirect: 301 }), { code: 'loop' }, path);
  const error = await t.throwsAsync(
    store.importCSV(Buffer.from('/g/*,/h/:splat\n/h/*,/g/:splat\n/i?a=1,/i?a=2\n/i?a=2,/i?a=1')),
  );
  t.deepEqual(
    error.problems.map(({ line, code }) => [line, code]),
    [
      [2, 'loop'],
      [4, 'loop'],
    ],
  );
  t.is(await store.count(), 3);
});

test.serial('a loop between hosts with scopes of their own is not walked', async (t) => {
  const store = await newStore(t);
  await store.set({ scope: 'de.test', path: 'a', target: 'https://en.test/b', redirect: 301 });
  await store.set({ scope: 'en.test', path: 'b', target: 'http://de.test/a', redirect: 301 });
  const scope = (request) => request.host;
  t.is(await visit(siteOver(store, { router: { scope } }), 'https://de.test/a'), '404');
  const alone = siteOver(store, { router: { scope, hosts: ['de.test'] } });
  t.is(await visit(alone, 'https://de.test/a'), '301 https://en.test/b');
});

test.serial('whatever rows were accepted, a browser that follows them comes to an end', async (t) => {
  const store = await newStore(t);
  const path = fc.constantFrom('/a', '/A', '/b/', '/a/b', '/b/a', '/%61');
  const query = fc.constantFrom('', '', '?x=1', '?y=1', '?y=1&x=1');
  const host = fc.constantFrom('', '', 'http://one.test', 'https://ONE.test', 'https://two.test');
  const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
  const row = fc.record({
    path: joined(path, fc.constantFrom('', '/*'), query),
    target: joined(host, path, fc.constantFrom('', '/:splat'), query),
  });
  let run = 0;
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 4, maxLength: 8 }),
    fc.boolean(),
    async (rows, ignoreCase) => {
      const scope = `run${run++}`;
      for (const each of rows)
        await store
          .set({ ...each, scope, redirect: 301 })
          .catch((error) => t.true(error instanceof InvalidRewriteError));
      const site = siteOver(store, { router: { scope, ignoreCase } });
      for (const start of ['/a', '/b?x=1', '/a/b?x=1&y=1', '/b/a/c', '/A?y=1']) {
        let [url, hops] = [new URL(start, 'https://one.test'), 0];
        for (let next; (next = (await site.test(url.href)).getHeader('location')); url = new URL(next, url))
          if (++hops > 40) return false;
      }
      return true;
    },
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 15, numRuns: Number(process.env.FUZZ_RUNS ?? 60) }));
});

test.serial('a lookup is one query, whatever kind of row answers', async (t) => {
  let queries = 0;
  const rows = ['a /x', 'v1/* /guide/:splat', 'view.asp?cat=2&id=9 /item'];
  const site = siteOver(await storeWith(t, rows, { onQuery: () => queries++ }));
  const many = Array.from({ length: 500 }, (_, n) => `p${n}=1`).join('&');
  for (const url of ['/a', '/v1/a/b/c', `/view.asp?id=9&${many}&cat=2`, '/none?a=1']) {
    queries = 0;
    t.deepEqual([(await site.test(url)).status, queries], [url.startsWith('/none') ? 404 : 301, 1]);
  }
});

test.serial('rows of every kind are found, listed, exported and removed by their own spelling', async (t) => {
  const rows = [
    '* /home',
    'v1/* /guide/:splat',
    'v1/%2A /star',
    '/?b=%26;&a=é /q 303',
    'caf%E9  410',
    'v1/*?a /b',
  ];
  const [store, copy] = [await storeWith(t, rows), await newStore(t)];
  t.deepEqual(await table(store), [
    '* 301 home',
    '/?a=é&b=%26; 303 q',
    'caf%E9 410 ',
    'v1/* 301 guide/:splat',
    'v1/*?a 301 b',
    'v1/* 301 star',
  ]);
  await copy.importCSV(Buffer.from(await exported(store)));
  t.deepEqual(await copy.list(), await store.list());

  t.like(await store.find('/v1/*'), { isPrefix: true });
  t.is(await store.find('v1/x'), null);
  for (const { path } of (await store.list()).rows) t.true(await store.remove(path));
  t.is(await store.count(), 0);
});

test.serial('an entity can take the paths below it along, and move back', async (t) => {
  const store = await storeWith(t, ['a/alias posts/show/3 >', 'a/old /a/x']);
  for (const entry of [post(1, 'a'), post(2, 'a/x'), post(4, 'ab')]) await store.setPath(entry);
  for (const path of ['b', 'c/d']) await store.setPath({ ...post(1, path), descendants: true });
  const site = siteOver(store);
  await answers(t, site, {
    '/a': '301 /c/d',
    '/a/x': '301 /c/d/x',
    '/a/old': '301 /c/d/x',
    '/a/alias': '301 /c/d/alias',
    '/b/any/thing': '301 /c/d/any/thing',
  });
  t.is((await site.test('/c/d/alias')).json().id, '3');
  t.is(await store.pathOf({ type: 'post', id: 4 }), 'ab');

  await store.setPath({ ...post(1, 'a'), descendants: true });
  await answers(t, site, { '/a/any': '404', '/b/any': '301 /a/any', '/c/d/x': '301 /a/x' });
  await store.setPath(post(5, 'e/x'));
  await t.throwsAsync(store.setPath({ ...post(1, 'e'), descendants: true }), { instanceOf: PathClashError });
  t.is(await store.pathOf({ type: 'post', id: 1 }), 'a');
  await store.removeEntity({ type: 'post', id: 1 });
  t.is(await visit(site, '/b/any'), '404');
});

test.serial(
  'a permalink takes no slug that a rule owns, and gives up one that a new rule takes',
  async (t) => {
    const posts = ['New', 'Page 2', 'Feed'].map((title, id) => ({ id, title }));
    const converter = permalink(await newStore(t), {
      type: 'post',
      template: '{title}',
      find: (id) => posts[id],
    });
    t.is(await converter.format(posts[2]), 'feed');
    class Post extends Controller {
      index(request) {
        return request.param('Post').title;
      }
    }
    const other = saying('other');
    const rules = {
      'blog/new': other,
      'blog/feed': other,
      'blog/page-$N': other,
      'blog/$Post<post>!': { Controller: Post, name: 'post' },
    };
    const site = new Director({ rules, converters: { post: converter } });
    t.is(await converter.format(posts[0]), 'new-1');
    const links = await Promise.all([posts[0], posts[1], 2].map((Post) => site.url('post', { Post })));
    t.deepEqual(links, ['/blog/new-1', '/blog/1-page-2', '/blog/feed-1']);
    t.deepEqual(await Promise.all(links.map((link) => visit(site, link))), [
      '200 New',
      '200 Page 2',
      '200 Feed',
    ]);
  },
);
