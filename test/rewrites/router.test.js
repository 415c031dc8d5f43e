import { once } from 'node:events';
import test from 'ava';
import Koa from 'koa';
import { BatonError, Controller, Director } from 'koa-baton';
import { permalink, rewriteRouter } from 'koa-baton/rewrites';
import mount from 'koa-mount';
import { execute, newLocation, newStore, openAt, post } from './support/database.js';
import { saying, siteOver, visit } from './support/site.js';

test.serial(
  'an internal rewrite is unseen by the client, and keeps the query and the original URL',
  async (t) => {
    const store = await newStore(t);
    await store.setPath(post(7, 'blog/hello'));
    await store.set({ path: '/', target: 'blog/hello?home=1' });
    const site = siteOver(store);
    t.deepEqual((await site.test('/blog/hello?a=1&a=2')).json(), {
      id: '7',
      query: 'a=1&a=2',
      from: '/blog/hello?a=1&a=2',
    });
    t.deepEqual((await site.test('/?a=1')).json(), { id: '7', query: 'a=1&home=1', from: '/?a=1' });
    t.is(await visit(site, '/blog/other'), '404');
  },
);

test.serial(
  'either spelling of a trailing slash or an accent reaches the page, and text is decoded once',
  async (t) => {
    const store = await newStore(t);
    await store.setPath(post(1, 'café/'));
    await store.set({ path: '100%25/a%2Fb', target: 'posts/show/é%2F%2541' });
    const site = siteOver(store);
    for (const url of ['/caf%C3%A9', '/caf%C3%A9/', '/cafe%CC%81/'])
      t.is((await site.test(url)).json().id, '1');
    t.is((await site.test('/100%25/a%2fb')).json().id, 'é/%41');
    for (const url of ['/100%25/a/b', '/100%25/a%252Fb', '/caf%25C3%25A9', '/%0A', '/%20caf%C3%A9'])
      t.is(await visit(site, url), '404', url);
  },
);

const redirects = test.macro({
  title: (_, target, redirect, location) => `a ${redirect} to ${target} sends /old?q=a%20b to ${location}`,
  async exec(t, target, redirect, location) {
    const store = await newStore(t);
    await store.set({ path: 'old', target, redirect });
    t.is(await visit(siteOver(store), '/old/?q=a%20b'), `${redirect} ${location}`);
  },
});

test.serial(redirects, 'new', 301, '/new?q=a%20b');
test.serial(redirects, '/', 302, '/?q=a%20b');
test.serial(redirects, 'é 1%/?x=é#top', 307, '/%C3%A9%201%25/?x=%C3%A9&q=a%20b#top');
test.serial(redirects, 'https://example.com/a?x=1', 308, 'https://example.com/a?x=1&q=a%20b');
test.serial(redirects, '/\\example.com', 301, '/%5Cexample.com?q=a%20b');

test.serial('after renames, each old URL is one redirect that browsers check again', async (t) => {
  const store = await newStore(t);
  const site = siteOver(store);
  for (const path of ['a', 'b', 'c']) await store.setPath(post(7, path));
  t.deepEqual([await visit(site, '/a'), await visit(site, '/b', { method: 'HEAD' })], ['301 /c', '301 /c']);
  t.is((await site.test('/a')).getHeader('cache-control'), 'no-cache');
});

test.serial(
  'a catch-all rule hides no stored URL, and no stored URL takes over the admin or passes a guard',
  async (t) => {
    const store = await newStore(t);
    await store.set({ path: 'admin', target: 'https://example.com', redirect: 302 });
    await store.set({ path: 'open', target: 'posts/secret' });
    await store.setPath(post(7, 'hello'));
    const site = siteOver(store, { rules: { $Page: saying('page') } });
    t.is((await site.test('/hello')).json().id, '7');
    t.is(await visit(site, '/other'), '200 page');
    t.is(await visit(site, '/admin'), '200 admin');
    t.is(await visit(site, '/open'), '403');
  },
);

test.serial('the scope is fixed or comes from the request', async (t) => {
  const store = await newStore(t);
  for (const [id, scope] of [
    [1, 'en.test'],
    [2, 'de.test'],
    [3, ''],
  ])
    await store.setPath(post(id, 'a', scope));
  await permalink(store, { type: 'post', template: '{id}', find: () => null }).format({ id: 'a' });
  const idAt = async (scope, host = 'other.test') => {
    const response = await siteOver(store, { router: { scope }, rules: { '': saying('home') } }).test('/a', {
      headers: { host },
    });
    return response.status === 200 ? response.json().id : response.status;
  };
  t.is(await idAt('en.test'), '1');
  t.is(await idAt(async (request) => request.host, 'de.test'), '2');
  t.is(await idAt((request) => request.host), 404);
  t.is(await idAt(() => null), 404);
  t.is(await idAt(() => 'permalink:post:{id}'), 404);
  t.throws(() => rewriteRouter(store, { scope: 1 }), { instanceOf: BatonError });
  t.throws(() => rewriteRouter(undefined), { instanceOf: BatonError });
});

test.serial('a redirect to the same path on another domain does not fire on that domain', async (t) => {
  const store = await newStore(t);
  await store.set({ path: 'a', target: 'http://new.test/a', redirect: 301 });
  t.is(await visit(siteOver(store), '/a', { headers: { host: 'old.test' } }), '301 http://new.test/a');
  t.is(await visit(siteOver(store), '/a', { headers: { host: 'new.test' } }), '404');
});

test.serial(
  'under koa-mount, redirects keep the prefix and unknown URLs go on to the next middleware',
  async (t) => {
    const store = await newStore(t);
    for (const path of ['old', 'new']) await store.setPath(post(7, path));
    const app = new Koa().use(mount('/club', siteOver(store).middleware())).use((ctx) => (ctx.body = 'next'));
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    t.teardown(() => server.close());
    const base = `http://127.0.0.1:${server.address().port}/club`;
    const response = await fetch(`${base}/old?a=1`);
    t.is(response.url, `${base}/new?a=1`);
    t.like(await response.json(), { id: '7', query: 'a=1' });
    t.is(await (await fetch(`${base}/none`)).text(), 'next');
  },
);

function blogOver(store, posts, options) {
  const find = (id) => posts.find((one) => String(one.id) === id);
  const converters = {
    post: permalink(store, { type: 'post', template: '{year}/{name}', find }),
    short: permalink(store, { type: 'post', template: '{name}', find }),
  };
  const showing = (converter) =>
    class extends Controller {
      static allowed_actions = ['comments'];
      async index(request) {
        return (await converter.redirectIfMoved(request, 'Post')) ?? request.param('Post').name;
      }
      comments(request) {
        return this.index(request);
      }
    };
  const rules = {
    'blog/$Post<post>!': { Controller: showing(converters.post), name: 'post' },
    'print/$Post<short>.pdf': { Controller: showing(converters.short), name: 'print' },
  };
  return new Director({ rules, converters, routers: [rewriteRouter(store)], ...options });
}

test.serial('a permalink works in a rule both ways, and an old link can answer 301', async (t) => {
  const store = await newStore(t);
  const posts = [{ id: 1, year: 2025, name: 'Héllo' }];
  const site = blogOver(store, posts);
  t.is(await site.url('post', { Post: posts[0] }), '/blog/2025/hello');
  t.is(await site.url('print', { Post: posts[0] }), '/print/hello.pdf');
  t.is(await visit(site, '/blog/2025/hello'), '200 Héllo');
  t.is(await visit(site, '/blog/2025/other'), '404');

  Object.assign(posts[0], { year: 2026, name: 'Bye' });
  t.is(await visit(site, '/blog/2025/hello?a=1'), '301 /blog/2026/bye?a=1');
  t.is(await visit(site, '/blog/2025/hello.json'), '301 /blog/2026/bye.json');
  t.is(await visit(site, '/blog/2025/HELLO/comments'), '301 /blog/2026/bye/comments');
  t.is(await visit(site, '/print/hello.pdf'), '301 /print/bye.pdf');
  t.is(await visit(site, '/blog/2026/bye'), '200 Bye');
  t.is(await visit(site, '/blog/2025/hello', { method: 'POST' }), '200 Bye');
  await store.set({ path: 'featured', target: 'blog/2025/hello' });
  t.is(await visit(site, '/featured'), '200 Bye');
});

test.serial('100 links built by the Director cost one query', async (t) => {
  let queries = 0;
  const posts = Array.from({ length: 100 }, (_, id) => ({ id, year: 2026, name: `Post ${id}` }));
  const site = blogOver(await newStore(t, { onQuery: () => queries++ }), posts);
  const page = () => Promise.all(posts.map((Post) => site.url('post', { Post })));
  await page();
  queries = 0;
  t.is((await page())[99], '/blog/2026/post-99');
  t.is(queries, 1);
});

test.serial(
  'while the table cannot be read, only URLs that need it get 503, and then they recover',
  async (t) => {
    const location = await newLocation(t);
    const store = await openAt(t, location);
    const logged = [];
    const logger = { error: (line) => logged.push(line), warn: (line) => logged.push(line) };
    const posts = [{ id: 1, year: 2026, name: 'a' }];
    const [site, blog] = [siteOver(store, { logger }), blogOver(store, posts, { logger })];
    await store.setPath(post(7, 'hello'));
    await blog.url('post', { Post: posts[0] });
    const statuses = async () => {
      const visits = [
        site.test('/admin'),
        site.test('/hello'),
        site.test('/none'),
        site.test('/posts/link/7'),
        blog.test('/blog/2026/a'),
      ];
      return (await Promise.all(visits)).map(({ status }) => status);
    };

    t.deepEqual(await statuses(), [200, 200, 404, 200, 200]);
    await execute(location, 'alter table baton_rewrites rename to hidden');
    t.deepEqual(await statuses(), [200, 503, 503, 503, 503]);
    t.is(await visit(site, '/posts/rename/7?to=x', { method: 'POST' }), '503');
    t.notRegex((await site.test('/hello')).text(), /baton_rewrites/);
    t.regex(logged[0], /baton_rewrites/);
    await execute(location, 'alter table hidden rename to baton_rewrites');
    t.deepEqual(await statuses(), [200, 200, 404, 200, 200]);
    t.is(await visit(site, '/posts/rename/7?to=x', { method: 'POST' }), '204');
  },
);

test.serial("the router asks an app's own find(), in a wrapper or on the store itself", async (t) => {
  const store = await newStore(t);
  await store.setPath(post(7, 'café'));
  await store.set({ path: '/', target: 'https://new.test/a%20b?c=1#d', redirect: 302 });
  await store.set({ path: 'v1/%2A', target: 'star', redirect: 301 });
  await store.set({ path: 'dead', redirect: 410 });
  const urls = ['/caf%C3%A9?a=1', '/?e=2', '/v1/*', '/dead', '/none'];
  const answersOf = (each) => Promise.all(urls.map((url) => visit(siteOver(each), url)));
  const expected = await answersOf(store);
  t.deepEqual(
    expected.map((answer) => answer.slice(0, 3)),
    ['200', '302', '301', '410', '404'],
  );

  const asked = new Set();
  const original = store.find.bind(store);
  const find = (path, options) => (asked.add(path), original(path, options));
  for (const own of [{ find, setPath: (entry) => store.setPath(entry) }, Object.assign(store, { find })]) {
    asked.clear();
    t.deepEqual(await answersOf(own), expected);
    t.true(asked.has('dead'));
  }
});
