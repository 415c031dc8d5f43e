import test from 'ava';
import { BatonError, Controller, RouteTable, tableRouter } from 'koa-baton';
import { hordeRoutes } from 'koa-baton/horde';
import { answering, echoing, endOf } from '../support/handlers.js';
import { quietDirector, testEachHost } from '../support/hosts.js';

class Orders extends Controller {
  static allowed_actions = ['show', 'edit'];

  show() {
    return this.link('edit');
  }

  edit() {
    return 'edit';
  }
}

const rules = {
  orders: { Controller: 'Orders', resource: true, name: 'orders' },
  'teams//$Action': { Controller: 'Teams', middleware: 'stamp' },
  old: '->/orders/1',
  $Page: 'Page',
};
const handlers = { Orders, Teams: echoing('Teams', { actions: ['list'] }), Page: echoing('Page') };
const stamp = (context, next) => {
  context.set('x-stamp', 'yes');
  return next();
};
const named = { middleware: { stamp } };
const shop = (options) => tableRouter(new RouteTable(rules), { handlers, ...options });

testEachHost(
  'a native table is served with its own handlers, verbs, middleware and redirects',
  async (t, start) => {
    const send = await start({ routers: [shop()], named, rules: { other: Orders } });
    t.is((await send('/orders/7')).text, '/orders/7/edit');
    t.is((await send('/orders/7', { method: 'POST' })).status, 405);
    t.is((await send('/old')).headers.location, '/orders/1');
    const teams = await send('/teams/list');
    t.deepEqual([teams.json().at, teams.headers['x-stamp']], ['Teams.list', 'yes']);
  },
);

test('the Director links to the names and classes of a table', (t) => {
  const director = quietDirector({ routers: [shop()], named });
  t.is(director.url('orders/show', { ID: 7 }), '/orders/7');
  t.is(director.url(handlers.Teams, 'list'), '/teams/list');
});

test('a table comes after the rules, and its catch-all after the routers that follow it', async (t) => {
  const stored = {
    name: 'stored',
    sortOrder: 50,
    match: (request) => /^(teams|kept)$/.test(request.getURL()) && { at: 'stored' },
  };
  const ends = (chain) => {
    const director = quietDirector({
      routers: [shop({ name: 'shop' }), stored],
      named,
      chain,
      rules: { old: echoing('Rule') },
    });
    return Promise.all(['/old', '/teams', '/kept', '/other'].map((url) => endOf(director, url)));
  };
  t.deepEqual(await ends(), ['Rule.index', 'Teams.index', 'stored', 'Page.index']);
  t.deepEqual(await ends({ shop: { sortOrder: 95 } }), ['Rule.index', 'stored', 'stored', 'Page.index']);
  t.deepEqual(await ends({ shop: { disabled: true } }), ['Rule.index', 'stored', 'stored', 404]);
});

test('a factory makes the handler of a dialect', async (t) => {
  const table = hordeRoutes({}, (map) => map.connect(':controller/:action/:id'));
  const director = quietDirector({
    routers: [tableRouter(table, { handlers: { orders: async () => new Orders() } })],
  });
  t.is((await director.test('/orders/show/7')).text(), '/orders/edit');
  t.is((await director.test('/orders/link')).status, 404);
});

test('mistakes stop start-up', (t) => {
  const refuses = (work, message) => t.throws(work, { instanceOf: BatonError, message });
  const Page = answering(() => 'page');
  refuses(() => tableRouter({ teams: Page }), /takes a RouteTable/);
  refuses(() => tableRouter(new RouteTable(), { Page }), /Classes go under "handlers"/);
  refuses(
    () =>
      tableRouter(
        hordeRoutes({}, () => {}),
        { handlers: { my_page: Page, MyPage: Page } },
      ),
    /cannot tell/,
  );
  refuses(
    () => quietDirector({ handlers, routers: [tableRouter(new RouteTable(rules))] }),
    /no handler named "Orders"/,
  );
});
