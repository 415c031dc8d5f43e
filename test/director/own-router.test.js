import { inspect } from 'node:util';
import test from 'ava';
import { Controller, RouteTable, conventionRouter, handOver, tableRouter } from 'koa-baton';
import { director as app, project } from '../cli/project.js';
import { echoing, endOf } from '../support/handlers.js';
import { quietDirector } from '../support/hosts.js';

class Product extends Controller {
  static allowed_actions = ['show', 'reviews'];
  constructor(shop = 'no factory') {
    super();
    this.shop = shop;
  }
  show(request) {
    const [shop, params] = [this.shop, request.params()];
    return { shop, params, self: this.link('show'), reviews: this.link('reviews') };
  }
  reviews() {}
}

const skuRouter = (options = {}) => ({
  name: 'skus',
  sortOrder: 40,
  match: (request) =>
    request.match('p/$Sku!', true) && handOver(request, Product, { action: 'show', ...options }),
  describeRoutes: () => ({
    'p/$Sku!': { name: 'product', Controller: Product, action: 'show' },
    'r/$Sku!': { Controller: Product, action: 'reviews' },
  }),
});

test('a router hands over to a class, which its factory makes, and links through its own description', async (t) => {
  const handlers = { Product: { class: Product, create: () => new Product('ours') } };
  const director = quietDirector({
    routers: [skuRouter({ params: { Via: 'sku' } })],
    handlers,
    baseURL: '/shop',
  });
  t.deepEqual((await director.test('/p/a%20b')).json(), {
    shop: 'ours',
    params: { Sku: 'a b', Via: 'sku' },
    self: '/shop/p/a%20b',
    reviews: '/shop/r/a%20b',
  });
  t.is(director.url('product', { Sku: 'x/1' }), '/shop/p/x%2F1');
  t.is((await director.test('/r/1')).status, 404, 'a description matches nothing');
  t.is((await director.test('/p/1/more')).status, 404);
});

test('a router that hands over to a missing action lets the next one try', async (t) => {
  const director = quietDirector({
    routers: [skuRouter({ action: 'sell' })],
    rules: { '$*': echoing('Rest', { url_handlers: { '$*': 'index' } }) },
  });
  t.is(await endOf(director, '/p/1'), 'Rest.index');
});

test("a router's middleware runs before the handler is made", async (t) => {
  const middleware = [(ctx) => ctx.throw(401)];
  const handlers = { Product: { class: Product, create: () => t.fail() } };
  t.is((await quietDirector({ routers: [skuRouter({ middleware })], handlers }).test('/p/1')).status, 401);
});

test('an action that is a class field answers under a resource and the convention router alike', async (t) => {
  class Fields extends Controller {
    index = () => ({ at: 'Fields.index' });
  }
  const routers = [conventionRouter({ modules: { shop: { kit: Fields } } })];
  const director = quietDirector({ rules: { kits: { Controller: Fields, resource: true } }, routers });
  t.is(await endOf(director, '/kits'), 'Fields.index');
  t.is(await endOf(director, '/shop/kit'), 'Fields.index');
});

test('a table serves a strict Director and another side by side, also inside a wrapper', async (t) => {
  const table = tableRouter(new RouteTable({ 'u/$Name!': echoing('User') }));
  const wrapper = { name: 'wrapper', sortOrder: 20, match: (request) => table.match(request) };
  const [strict, loose] = [true, false].map((strict) => quietDirector({ routers: [wrapper], strict }));
  t.is((await strict.test('/u/a.json')).json().params.Name, 'a.json');
  t.is((await loose.test('/u/a.json')).json().params.Name, 'a');
});

test('mistakes have a code, and show no secret', (t) => {
  const codeOf = (options) => t.throws(() => quietDirector({ secret: 'hidden', ...options })).code;
  t.is(codeOf({ rules: { a: 'Nobody' } }), 'unknown-handler');
  t.is(codeOf({ rules: { a: { Controller: Product, action: 'sell' } } }), 'not-allowed');
  t.is(codeOf({ rules: { 'a(': Product } }), 'bad-pattern');
  t.is(codeOf({ rule: {} }), 'unknown-option');
  t.false(
    inspect(
      t.throws(() => quietDirector({ secret: 'hidden', rule: {} })),
      { depth: 9 },
    ).includes('hidden'),
  );
});

test('the command lists and explains a router and a form-like class that describe themselves', async (t) => {
  const classes = `const { handOver } = await import('koa-baton');
class Chart extends RequestHandler { static url_handlers = { 'GET points': 'points' }; static allowed_actions = ['points']; points() {} }
class PanelHandler extends RequestHandler { static url_handlers = { 'widget/$Widget!': 'widget' }; static allowed_actions = ['widget']; widget() {} }
class Panel {
  static requestHandler = PanelHandler;
  static handlerReturns = { widget: { param: 'Widget', classes: { sales: Chart } } };
  getRequestHandler() {}
}
class Product extends RequestHandler { static allowed_actions = ['panel']; static returns = { panel: Panel }; panel() {} }
const skus = {
  name: 'skus', sortOrder: 40,
  match: (request) => request.match('p/$Sku!', true) && handOver(request, Product),
  describeRoutes: () => ({ 'p/$Sku!': Product }),
};`;
  const { baton } = project(t, { 'app/director.js': app(classes, 'routers: [skus]') });
  t.deepEqual(
    (await baton('routes', '--json')).json().map(({ router, path }) => [router, path]),
    [['skus', '/p/$Sku/panel/widget/sales/points']],
  );
  const { stages, outcome } = (await baton('explain', '/p/7/panel/widget/sales/points', '--json')).json();
  t.like(stages.find(({ name }) => name === 'skus').notes[0], { pattern: 'p/$Sku!', params: { Sku: '7' } });
  t.like(outcome, { type: 'action', action: 'Chart.points' });
});
