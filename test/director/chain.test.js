import { createReadStream } from 'node:fs';
import test from 'ava';
import { Controller, conventionRouter, forward, html, HTTPResponse, pageRouter } from 'koa-baton';
import { answering, echoing, endOf } from '../support/handlers.js';
import { quietDirector, testEachHost } from '../support/hosts.js';

async function assertEnds(t, director, expected) {
  for (const [url, end] of Object.entries(expected)) t.is(await endOf(director, url), end, url);
}

const saying = (name, sortOrder) => ({ name, sortOrder, match: () => new HTTPResponse({ at: name }) });
const Admin = echoing('Admin', {
  actions: ['wages', 'rota'],
  allowed_actions: { wages: 'ADMIN', rota: true },
});

test('a router comes after rules with fixed text and before catch-all rules', async (t) => {
  const stored = {
    name: 'stored',
    sortOrder: 50,
    match: (request) => (/admin|about|news/.test(request.getURL()) ? { at: 'stored' } : null),
  };
  const rules = {
    admin: Admin,
    '$Page//$Action': echoing('Pages'),
    news: { Controller: echoing('News'), fallback: true },
  };
  const director = quietDirector({ rules, routers: [stored] });
  await assertEnds(t, director, {
    '/admin': 'Admin.index',
    '/admin/other': 404,
    '/about': 'stored',
    '/news': 'stored',
    '/contact': 'Pages.index',
  });
});

test('routers are added, reordered and disabled by name', async (t) => {
  const end = (chain) =>
    endOf(
      quietDirector({
        rules: { a: Admin },
        routers: [saying('late', 70)],
        named: { routers: { Spare: saying('spare', 1) } },
        chain,
      }),
      '/a',
    );
  t.is(await end({}), 'Admin.index');
  t.is(await end({ late: { sortOrder: 5 } }), 'late');
  t.is(await end({ rules: { sortOrder: 95 } }), 'late');
  t.is(await end({ rules: { disabled: true } }), 'late');
  t.is(await end({ rules: { disabled: true }, late: { disabled: true } }), 404);
  t.is(await end({ extra: { router: 'Spare', sortOrder: 2 } }), 'spare');
});

test('a router may consume segments and return a handler, and one that declines leaves no trace', async (t) => {
  const match = async (request) => request.match('x/$Tenant!', true)?.Tenant === 'known' && new Admin();
  const director = quietDirector({
    rules: { x: echoing('X', { actions: ['other'] }) },
    routers: [{ name: 'tenants', sortOrder: 1, match }],
  });
  t.like((await director.test('/x/known/rota')).json(), { at: 'Admin.rota', params: { Tenant: 'known' } });
  t.deepEqual((await director.test('/x/other')).json().params, { Action: 'other', ID: null, OtherID: null });
});

testEachHost(
  'a forward is unseen by the client, and keeps the query, body and original URL',
  async (t, start) => {
    const Target = answering((request) => [
      request.originalUrl,
      request.url,
      request.postVar('n'),
      request.params().Old ?? null,
    ]);
    const send = await start({ rules: { 'old/$Old': answering(() => forward('new?b=2')), new: Target } });
    const response = await send('/old/x?a=1&b=1', {
      body: 'n=3',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
    t.deepEqual(response.json(), ['/old/x?a=1&b=1', '/new?a=1&b=2', '3', null]);
  },
);

test('guards apply to the target of any forward', async (t) => {
  const to = (...target) => answering(() => forward(...target));
  const rules = {
    admin: Admin,
    a: to('/admin/wages'),
    b: to(Admin, 'wages'),
    c: to('Admin', 'init'),
    d: to(Admin, 'rota', { Week: 3 }),
    e: to('nowhere'),
  };
  const director = quietDirector({ rules, handlers: { Admin } });
  await assertEnds(t, director, {
    '/a': 403,
    '/b': 403,
    '/c': 404,
    '/e': 404,
  });
  t.like((await director.test('/d')).json(), { at: 'Admin.rota', params: { Week: 3 } });
});

testEachHost('a cycle of forwards is caught at once, and an endless run at the cap', async (t, start) => {
  let runs = 0;
  const Count = answering((request) => forward(`n/${request.param('N') + 1}`));
  const send = await start({
    rules: {
      a: answering(() => (runs++, forward('b'))),
      b: answering(() => forward('/a')),
      'n/$N<int>!': Count,
    },
  });
  t.is((await send('/a')).status, 500);
  t.is(runs, 1);
  t.regex(send.log[0], /a cycle of forwards: \/a → \/b → \/a/);
  t.is((await send('/n/0')).status, 500);
  t.regex(send.log[1], /more than 100 forwards: \/n\/0 → .* → \/n\/101/);
});

test('the convention router reads keys and values, and lets one module override another', async (t) => {
  const Product = echoing('Product', {
    actions: ['view', 'compare', 'cost'],
    allowed_actions: { view: true, compare: true, cost: 'ADMIN' },
  });
  const Ours = echoing('Ours', { actions: ['view'], index: false });
  const director = quietDirector({
    routers: [
      conventionRouter({
        modules: { catalog: [{ product: Ours }, { product: Product, index: echoing('Catalog') }] },
      }),
    ],
  });
  t.deepEqual((await director.test('/catalog/Product/view/id/1/id/a%2Fb/last')).json(), {
    at: 'Ours.view',
    params: { id: 'a/b', last: '' },
    remaining: '',
  });
  await assertEnds(t, director, {
    '/catalog': 'Catalog.index',
    '/catalog/product': 'Product.index',
    '/catalog/product/compare.json': 'Product.compare',
    '/catalog/product/cost': 403,
    '/catalog/product/init': 404,
    '/catalog/constructor': 404,
    '/other': 404,
  });
});

test('under the convention router a handler links by the convention, and can nest', async (t) => {
  const Reviews = answering(function () {
    return this.link();
  });
  class Product extends Controller {
    static allowed_actions = ['reviews', 'view'];
    static returns = { reviews: Reviews };
    index() {
      return [this.link('view', { id: 'a b' }), this.link('index')];
    }
    view() {}
    reviews() {
      return new Reviews();
    }
  }
  const director = quietDirector({
    routers: [conventionRouter({ modules: { shop: { product: Product } } })],
  });
  t.deepEqual((await director.test('/shop/product')).json(), [
    '/shop/product/view/id/a%20b',
    '/shop/product',
  ]);
  t.is((await director.test('/shop/product/reviews/index')).text(), '/shop/product/reviews');
});

test("Magento's custom router forwards by a word in the path", async (t) => {
  const modules = {
    cms: { page: echoing('Page', { actions: ['view'] }) },
    sample: { test: echoing('Test', { actions: ['test'] }) },
  };
  const custom = {
    name: 'custom',
    sortOrder: 22,
    match(request) {
      if (request.getURL().includes('exampletocms')) return forward('cms/page/view/page_id/5');
      if (request.getURL().includes('examplerouter')) return forward('sample/test/test');
    },
  };
  const director = quietDirector({ routers: [conventionRouter({ modules }), custom] });
  t.like((await director.test('/see-exampletocms')).json(), { at: 'Page.view', params: { page_id: '5' } });
  t.is(await endOf(director, '/a/examplerouter'), 'Test.test');
  t.is(await endOf(director, '/other'), 404);
});

test('the page router serves the longest page, and its handler gets the rest', async (t) => {
  class Page extends Controller {
    static allowed_actions = ['print'];
    index() {
      return { at: this.link() };
    }
    print() {
      return { at: this.link('print') };
    }
  }
  const asked = [];
  const find = async (path) => (
    asked.push(path),
    ['about', 'about/café', 'robots.txt', 'moved'].includes(path) ? path : null
  );
  const serve = (page) => (page === 'moved' ? forward('about') : new Page());
  const director = quietDirector({ routers: [pageRouter({ find, serve, depth: 3 })] });
  await assertEnds(t, director, {
    '/about.json': '/about',
    '/about/caf%C3%A9/print': '/about/caf%C3%A9/print',
    '/robots.txt': '/robots.txt',
    '/moved': '/about',
    '/moved/x': 404,
    '/about/x': 404,
  });
  asked.length = 0;
  await director.test('/x'.repeat(200));
  t.deepEqual(asked, ['x/x/x', 'x/x', 'x']);
});

testEachHost(
  'no-route handlers are tried in order on any 404, and the status stays 404',
  async (t, start) => {
    const send = await start({
      rules: {
        admin: Admin,
        gone: answering(function () {
          this.httpError(404);
        }),
        'GET lost': answering((request) => html`No ${request.originalUrl}`),
      },
      noRoute: [
        (request) => request.getURL().startsWith('admin') && { error: 'no such screen' },
        async (request) => (request.getURL() === 'legacy' ? new HTTPResponse().redirect('/', 301) : null),
        () => forward('lost'),
      ],
    });
    t.like(await send('/admin/x'), { status: 404, text: '{"error":"no such screen"}' });
    t.like(await send('/legacy'), { status: 301 });
    t.like(await send('/gone'), { status: 404, text: 'No /gone' });
    t.like(await send('/a/b', { method: 'POST' }), { status: 404, text: 'No /a/b' });
    t.is((await send('/admin/wages')).status, 403);
  },
);

testEachHost('a no-route handler that leads nowhere gives the plain 404', async (t, start) => {
  const send = await start({ noRoute: [() => forward('missing')] });
  t.is((await send('/x')).status, 404);
  t.is((await send('/missing')).status, 404);
});

testEachHost(
  'a 404 page whose file is missing is a logged error, not a broken connection',
  async (t, start) => {
    const send = await start({ noRoute: [() => new HTTPResponse(createReadStream('no-such-404.html'))] });
    t.is((await send('/x')).status, 500);
    t.regex(send.log.join(), /ENOENT/);
  },
);

test('a handler from a no-route handler has the whole URL as its link', async (t) => {
  const Missing = answering(function () {
    return this.link();
  });
  t.like(await quietDirector({ noRoute: [() => new Missing()] }).test('/a/b'), { status: 404, body: '/a/b' });
});
