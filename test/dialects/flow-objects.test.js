import test from 'ava';
import { Controller, tableRouter } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { permalink } from 'koa-baton/rewrites';
import { newStore } from '../rewrites/support/database.js';
import { quietDirector, serve } from '../support/hosts.js';

/** The manual's product routes over a real database. */
async function shop(t, uriPattern, identity = '{name}') {
  const store = await newStore(t);
  const added = new Date('2026-03-09T12:00:00Z');
  const products = ['Größe 9', 'Größe 9'].map((name, index) => ({
    id: `P${index}`,
    name,
    added,
    category: { title: 'Tea & Cake' },
  }));
  const permalinks = [];
  const Product = (template = identity) => {
    permalinks.push(
      permalink(store, { type: 'product', template, find: (id) => products.find((each) => each.id === id) }),
    );
    return permalinks.at(-1);
  };
  const routeParts = { product: { objectType: 'My\\Demo\\Domain\\Model\\Product', uriPattern } };
  const defaults = { '@controller': 'Product', '@action': 'show', '@format': 'html' };
  const table = flowRoutes({
    routes: [
      { uriPattern: 'products/{product}/edit', defaults: { ...defaults, '@action': 'edit' }, routeParts },
      { uriPattern: 'products/{product}(.{@format})', defaults, routeParts },
    ],
    objectTypes: { Product },
  });
  const urlOf = (product) => table.url({ params: { '@controller': 'Product', '@action': 'show', product } });
  const productAt = async (url) => (await table.match({ url }))?.params.product ?? null;
  return { table, products, permalinks, urlOf, productAt };
}

const links = test.macro({
  title: (_, uriPattern, identity, url) =>
    `an object part with the uriPattern ${uriPattern} links to ${url}, and matches back`,
  async exec(t, uriPattern, identity, url) {
    const { products, urlOf, productAt } = await shop(t, uriPattern, identity);
    t.is(await urlOf(products[0]), url);
    t.is(await productAt(url), products[0]);
    t.is(await productAt(`${url}.json`), products[0]);
    t.is(await productAt(`${url}x`), null);
  },
});

test(links, undefined, '{name}', '/products/groesse-9');
test(links, undefined, '', '/products/P0');
test(links, '{category.title}/{name}', '', '/products/tea-cake/groesse-9');
test(links, '{added:Y}/{added:m-d}/{name}', '', '/products/2026/03-09/groesse-9');

test('duplicates are numbered, an ID does for its object, and an old link outlives a rename', async (t) => {
  const { products, urlOf, productAt } = await shop(t, '{name}');
  t.deepEqual(await Promise.all(products.map(urlOf)), ['/products/groesse-9', '/products/groesse-9-1']);
  t.is(await urlOf('P1'), '/products/groesse-9-1');
  products[0].name = 'Kettle';
  t.is(await urlOf(products[0]), '/products/kettle');
  t.is(await productAt('/products/groesse-9'), products[0]);
});

test('a route that does not resolve stores no slug', async (t) => {
  const { table, products, productAt } = await shop(t, '{name}');
  t.throws(() =>
    table.url({ params: { '@controller': 'Product', '@action': 'show', product: products[0], q: 1 } }),
  );
  t.is(await productAt('/products/groesse-9'), null);
});

test('an action gets the object, links without waiting, and can redirect an old slug', async (t) => {
  const { table, products, permalinks, urlOf } = await shop(t, '{category.title}/{name}');
  class ProductController extends Controller {
    static allowed_actions = ['show', 'edit'];

    async show(request) {
      const moved = await permalinks[0].redirectIfMoved(request, 'product');
      return (
        moved ?? [
          request.param('product').id,
          this.link('edit'),
          await this.link('show', { product: products[1] }),
        ]
      );
    }
  }
  const director = quietDirector({ routers: [tableRouter(table, { handlers: { ProductController } })] });
  const send = await serve(t, director.listener());
  const url = await urlOf(products[0]);
  t.deepEqual((await send(url)).json(), [
    'P0',
    '/products/tea-cake/groesse-9/edit',
    '/products/tea-cake/groesse-9-1',
  ]);
  products[0].name = 'Kettle';
  const { status, headers } = await send(`${url}.json?ref=mail`);
  t.deepEqual([status, headers.location], [301, '/products/tea-cake/kettle.json?ref=mail']);
  t.is((await send('/products/tea-cake/nothing')).status, 404);
});

test('an object takes no slug that an earlier route owns', async (t) => {
  const store = await newStore(t);
  const product = { id: 1, name: 'New' };
  const defaults = { '@controller': 'Product', '@action': 'show' };
  const table = flowRoutes({
    routes: [
      { uriPattern: 'products/new', defaults: { ...defaults, '@action': 'new' } },
      { uriPattern: 'products/{product}', defaults, routeParts: { product: { objectType: 'Product' } } },
    ],
    objectTypes: {
      Product: () => permalink(store, { type: 'product', template: '{name}', find: () => product }),
    },
  });
  t.is(await table.url({ params: { ...defaults, product } }), '/products/new-1');
});
