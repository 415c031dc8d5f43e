import test from 'ava';
import { Controller, tableRouter } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { laminasRoutes } from 'koa-baton/laminas';
import { echoing, endOf } from '../support/handlers.js';
import { quietDirector, testEachServer } from '../support/hosts.js';

const laminas = (route, defaults) =>
  laminasRoutes({
    routes: {
      products: { type: 'segment', options: { route, defaults: { controller: 'Product', ...defaults } } },
    },
  });
const flow = (...patterns) =>
  flowRoutes({
    routes: patterns.map((uriPattern) => ({
      uriPattern,
      defaults: {
        '@controller': 'Product',
        '@action': 'index',
        ...(uriPattern.includes('(') && { product: '' }),
      },
    })),
  });
const routersOf = (table, Product) => [tableRouter(table, { handlers: { Product } })];

const LAMINAS = [
  'get',
  'getList',
  'create',
  'update',
  'replaceList',
  'patch',
  'patchList',
  'delete',
  'deleteList',
];
const FLOW = ['show', 'list', 'create', 'update', 'delete'];

/** Takes the action, or the status, that each request should end in. */
const ends = test.macro(async (t, table, settings, expected) => {
  const director = quietDirector({ routers: routersOf(table, echoing('Product', settings)) });
  const actual = {};
  for (const request of Object.keys(expected)) {
    const [method, url] = request.split(' ');
    const end = await endOf(director, url, { method });
    actual[request] = typeof end === 'string' ? end.replace('Product.', '') : end;
  }
  t.deepEqual(actual, expected);
});

for (const action of [undefined, false, null, '']) {
  test(
    `Laminas: the verb and the id choose the action where the route gives ${JSON.stringify(action)}`,
    ends,
    laminas('/products[/:id]', { action }),
    { actions: LAMINAS },
    {
      'GET /products': 'getList',
      'GET /products/4': 'get',
      'GET /products/0': 'get',
      'POST /products': 'create',
      'PUT /products': 'replaceList',
      'PUT /products/4': 'update',
      'PATCH /products': 'patchList',
      'PATCH /products/4': 'patch',
      'DELETE /products': 'deleteList',
      'DELETE /products/4': 'delete',
      'DELETE /products?id=4': 'delete',
    },
  );
}

test(
  'Laminas: a route that gives an action keeps it for every verb',
  ends,
  laminas('/products[/:id]', { action: 'index' }),
  { actions: LAMINAS },
  { 'DELETE /products/4': 'index' },
);

test(
  'Laminas: a verb that has no action is 405, and index stands in for GET alone',
  ends,
  laminas('/products[/:id]'),
  { actions: ['delete'] },
  {
    'GET /products': 'index',
    'DELETE /products/4': 'delete',
    'DELETE /products': 405,
    'PUT /products/4': 405,
  },
);

test(
  'Laminas: identifierName names the param',
  ends,
  laminas('/products[/:sku]'),
  { actions: LAMINAS, identifierName: 'sku' },
  { 'DELETE /products/4': 'delete', 'DELETE /products?id=4': 'deleteList' },
);

test(
  'Laminas: an ordinary controller keeps its index',
  ends,
  laminas('/products[/:action]'),
  { actions: ['create', 'edit'] },
  { 'POST /products': 'index', 'GET /products/create': 'create' },
);

for (const patterns of [
  ['products(/{product})'],
  ['products/{resource}', 'products'],
  ['products/{id}.{@format}', 'products/{id}', 'products'],
]) {
  test(
    `Flow: the verb and the resource choose the action at ${patterns[0]}`,
    ends,
    flow(...patterns),
    { actions: FLOW },
    {
      'GET /products': 'list',
      'GET /products/4': 'show',
      'GET /products/4.json': 'show',
      'POST /products': 'create',
      'PUT /products/4': 'update',
      'DELETE /products/4': 'delete',
      'PUT /products': 400,
      'DELETE /products': 400,
      'PATCH /products/4': 405,
    },
  );
}

test(
  "Flow: a parent's part is not the resource",
  ends,
  flow('shops/{shop}/products'),
  { actions: FLOW },
  { 'GET /shops/1/products': 'list', 'DELETE /shops/1/products': 400 },
);

test(
  'Flow: resourceArgumentName names the param',
  ends,
  flow('products/{product}/data', 'shops/{shop}'),
  { actions: FLOW, resourceArgumentName: 'product' },
  { 'GET /products/1/data': 'show', 'GET /shops/1': 'list' },
);

test(
  'Flow: an ordinary controller keeps its index for pages and forms',
  ends,
  flow('products(/{product})'),
  { actions: [...FLOW, 'new', 'edit'] },
  {
    'GET /products': 'index',
    'GET /products/4': 'index',
    'POST /products': 'index',
    'DELETE /products/4': 'delete',
  },
);

test(
  'a class without index needs only one RESTful action',
  ends,
  flow('products'),
  { actions: ['list'], index: false },
  { 'GET /products': 'list', 'POST /products': 405 },
);

test(
  'static restful = true settles it',
  ends,
  flow('products'),
  { actions: ['list'], restful: true },
  { 'GET /products': 'list' },
);

test(
  'static restful = false settles it',
  ends,
  flow('products/{product}'),
  { actions: FLOW, restful: false },
  { 'DELETE /products/4': 'index' },
);

testEachServer('a RESTful action has its guard, its id, HEAD, OPTIONS and Allow', async (t, start) => {
  const Product = echoing('Product', {
    actions: ['get', 'delete'],
    allowed_actions: { get: true, delete: 'ADMIN' },
  });
  const send = await start({ routers: routersOf(laminas('/products[/:id]'), Product) });
  t.is((await send('/products/4', { method: 'DELETE' })).status, 403);
  t.is((await send('/products?id=4')).json().params.id, '4');
  t.is((await send('/products/4', { method: 'HEAD' })).status, 200);
  for (const [method, expected] of [
    ['PUT', 405],
    ['OPTIONS', 204],
  ]) {
    const { status, headers } = await send('/products/4', { method });
    t.deepEqual([status, headers.allow], [expected, 'DELETE, GET, HEAD, OPTIONS']);
  }
});

for (const [dialect, table, one, all, key] of [
  ['Laminas', laminas('/products[/:id]'), 'get', 'getList', 'id'],
  ['Laminas, with no action', laminas('/products[/:id]', { action: false }), 'get', 'getList', 'id'],
  ['Flow', flow('products(/{product})'), 'show', 'list', 'product'],
  ['Flow, with two routes', flow('products/{product}', 'products'), 'show', 'list', 'product'],
]) {
  test(`${dialect}: this.link() leads to RESTful actions`, async (t) => {
    class Product extends Controller {
      static allowed_actions = [one, all, 'create', 'delete'];

      [all]() {
        return [this.link('create'), this.link(one, { [key]: 5 }), this.link(all, { page: 2 })];
      }

      [one]() {
        return [this.link('delete'), this.link(all), this.link('delete', { [key]: 5 })];
      }
    }
    const director = quietDirector({ routers: routersOf(table, Product) });
    t.deepEqual((await director.test('/products')).json(), ['/products', '/products/5', '/products?page=2']);
    t.deepEqual((await director.test('/products/4')).json(), ['/products/4', '/products', '/products/5']);
  });
}

const named = {
  type: 'segment',
  options: { route: '/remove/:id', defaults: { controller: 'Product', action: 'delete' } },
};
for (const [dialect, table] of Object.entries({
  Laminas: laminas('/products[/:id]').addRoute('remove', named),
  Flow: flowRoutes({
    routes: [
      { uriPattern: 'products/{id}', defaults: { '@controller': 'Product' } },
      { uriPattern: 'remove/{id}', defaults: { '@controller': 'Product', '@action': 'delete' } },
    ],
  }),
})) {
  test(`${dialect}: this.link() prefers a route that names the action`, async (t) => {
    class Product extends Controller {
      static allowed_actions = ['delete'];

      index() {
        return this.link('delete', { id: 5 });
      }

      delete() {}
    }
    const director = quietDirector({ routers: routersOf(table, Product) });
    t.is((await director.test('/products/4')).text(), '/remove/5');
  });
}
