import test from 'ava';
import Koa from 'koa';
import mount from 'koa-mount';
import { Controller, RequestHandler, tableRouter } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { Form, TreeDropdownField } from 'koa-baton/forms';
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
import { answering, echoing, endOf } from '../support/handlers.js';
import { memoryLogger, quietDirector, serve, testEachServer } from '../support/hosts.js';

const segment = (route, defaults, more) => ({ type: 'segment', options: { route, defaults }, ...more });

/** One site in three syntaxes: a route with a verb, the usual default route, and a catch-all. */
const sites = {
  Flow: (hasCatchAll) =>
    flowRoutes({
      routes: [
        {
          name: 'buy',
          uriPattern: 'buy/{id}',
          defaults: { '@controller': 'Album', '@action': 'buy' },
          httpMethods: ['POST'],
        },
        { uriPattern: 'go/{@controller}/{@action}/{id}' },
        { uriPattern: 'go/{@controller}(/{@action})', defaults: { '@action': 'index' } },
        ...(hasCatchAll ? [{ uriPattern: '{page}', defaults: { '@controller': 'Album' } }] : []),
      ],
    }),
  Laminas: (hasCatchAll) =>
    laminasRoutes({
      routes: {
        ...(hasCatchAll && { page: segment('/:page', { controller: 'Album' }) }),
        go: segment('/go/:controller[/:action[/:id]]', {
          action: 'index',
          __NAMESPACE__: 'Shop\\Controller',
        }),
        post: {
          type: 'method',
          options: { verb: 'post' },
          child_routes: {
            buy: segment('/buy/:id', { controller: 'Shop\\Controller\\AlbumController', action: 'buy' }),
          },
        },
      },
    }),
  Horde: (hasCatchAll) =>
    hordeRoutes({}, (map) => {
      map.connect('buy', 'buy/:id', { controller: 'album', action: 'buy', conditions: { method: ['POST'] } });
      map.connect('go/:controller/:action/:id');
      if (hasCatchAll) map.connect(':page', { controller: 'album' });
    }),
};

const genres = {
  children: (parent) => (parent === null ? [{ id: '1', title: 'Jazz', hasChildren: false }] : []),
  search: () => [],
  find: () => [],
};

class Tracks extends RequestHandler {
  static allowed_actions = ['list'];

  index() {
    return this.link('list');
  }

  list(request) {
    return { album: request.param('id'), link: this.link() };
  }
}

class AlbumController extends Controller {
  static allowed_actions = {
    show: true,
    buy: true,
    edit: true,
    tracks: true,
    undeclared: true,
    purge: 'ADMIN',
  };
  static returns = { edit: Form, tracks: () => Tracks };

  index() {
    return 'albums';
  }

  show(request) {
    const links = [
      this.link(),
      this.link('index'),
      this.link('show', { tab: 'a' }),
      this.link('buy', { id: 8 }),
    ];
    return { id: request.param('id'), links };
  }

  buy(request) {
    return `bought ${request.param('id')}`;
  }

  edit(request) {
    return new Form(this, 'edit', {
      fields: [new TreeDropdownField('Genre', { source: genres })],
      actions: { save: () => `saved ${request.param('id')}` },
      csrf: false,
    });
  }

  tracks() {
    return new Tracks();
  }

  undeclared() {
    return new Tracks();
  }

  purge() {
    return 'purged';
  }

  secret() {
    return 'secret';
  }
}

for (const [dialect, tableOf] of Object.entries(sites)) {
  const routers = (hasCatchAll) => [tableRouter(tableOf(hasCatchAll), { handlers: { AlbumController } })];

  testEachServer(
    `${dialect}: a URL reaches listed actions of listed handlers, and no others`,
    async (t, start) => {
      const Admin = echoing('Admin');
      const send = await start({ routers: routers(), handlers: { Admin }, rules: { admin: 'Admin' } });
      t.is((await send('/go/album')).text, 'albums');
      t.is((await send('/go/album/purge')).status, 403);
      for (const url of [
        'admin',
        'constructor',
        '__proto__',
        'album/secret',
        'album/link',
        'album/show/7/more',
      ])
        t.is((await send(`/go/${url}`)).status, 404, url);
      t.deepEqual(send.log, []);
    },
  );

  testEachServer(`${dialect}: another verb gets 405`, async (t, start) => {
    const send = await start({ routers: routers() });
    t.is((await send('/buy/7', { method: 'POST' })).text, 'bought 7');
    const { status, headers } = await send('/buy/7');
    t.deepEqual([status, headers.allow], [405, 'OPTIONS, POST']);
    t.is((await send('/buy/7', { method: 'OPTIONS' })).status, 204);
    t.is((await send('/buy/7/more')).status, 404);
  });

  test(`${dialect}: this.link() reverses the table, under a mount prefix`, async (t) => {
    const director = quietDirector({ routers: routers() });
    const send = await serve(t, new Koa().use(mount('/shop', director.middleware())).callback());
    const { id, links } = (await send('/shop/go/album/show/7')).json();
    t.is(id, '7');
    t.is(links[0], '/shop/go/album/show/7');
    t.is((await send(links[1])).text, 'albums');
    t.is(links[2], '/shop/go/album/show/7?tab=a');
    t.is((await send(links[3], { method: 'POST' })).text, 'bought 8');
  });

  testEachServer(
    `${dialect}: a form posts back, and its field and assets answer below it`,
    async (t, start) => {
      const send = await start({ routers: routers(true) });
      for (const [url, id] of [
        ['/go/album/edit/7', '7'],
        ['/go/album/edit', null],
      ]) {
        const { text } = await send(url);
        t.true(text.includes(`action="${url}"`));
        t.true(text.includes(`${url}/field/Genre/tree`));
        t.is((await send(/href="([^"]+\.css[^"]*)"/.exec(text)[1])).status, 200);
        t.is((await send(`${url}/field/Genre/tree?format=json`)).json().children[0].title, 'Jazz');
        const headers = { 'content-type': 'application/x-www-form-urlencoded' };
        t.is((await send(url, { body: 'action_save=1', headers })).text, `saved ${id}`);
      }
    },
  );

  testEachServer(
    `${dialect}: a nested handler's action is not taken for an optional param`,
    async (t, start) => {
      const send = await start({ routers: routers() });
      t.is((await send('/go/album/tracks/7')).text, '/go/album/tracks/7/list');
      t.deepEqual((await send('/go/album/tracks/7/list')).json(), { album: '7', link: '/go/album/tracks/7' });
      t.deepEqual((await send('/go/album/tracks/list')).json(), { album: null, link: '/go/album/tracks' });
      t.is((await send('/go/album/undeclared/7')).status, 500);
      t.regex(send.log[0], /static returns = \{ undeclared: /);
    },
  );

  test(`${dialect}: a catch-all route gives way to a later router, and other routes do not`, async (t) => {
    const stored = {
      name: 'stored',
      sortOrder: 50,
      match: (request) => /^(go\/album|kept)$/.test(request.getURL()) && 'stored',
    };
    const director = quietDirector({ routers: [...routers(true), stored] });
    const texts = await Promise.all(
      ['/kept', '/other', '/go/album'].map(async (url) => (await director.test(url)).text()),
    );
    t.deepEqual(texts, ['stored', 'albums', 'albums']);
  });
}

test('the Director and its handlers link to the names of a table', async (t) => {
  const Home = answering(function () {
    return this.urlFor('post/buy', { id: 7 }, { absolute: true });
  });
  const director = quietDirector({
    baseURL: 'https://example.org/shop',
    rules: { '': Home },
    routers: [tableRouter(sites.Laminas())],
  });
  t.is(director.url('post/buy', { id: 7 }), '/shop/buy/7');
  t.is((await director.test('/')).text(), 'https://example.org/shop/buy/7');
});

test("Flow's packages and subpackages keep their controllers apart", async (t) => {
  const table = flowRoutes({
    routes: [
      { uriPattern: 'admin/{@controller}', defaults: { '@package': 'My.Shop', '@subpackage': 'Admin' } },
      { uriPattern: '{@package}(/{@controller})', defaults: { '@controller': 'Standard' } },
    ],
  });
  const handlers = {
    'My\\Shop\\Controller\\StandardController': echoing('Shop'),
    'My\\Blog\\Controller\\StandardController': echoing('Blog'),
    'Admin\\UserController': echoing('Users'),
  };
  const director = quietDirector({ routers: [tableRouter(table, { handlers })] });
  const urls = [
    '/my.shop',
    '/My.Blog/standard',
    '/admin/user',
    '/admin/standard',
    '/my.shop/user',
    '/my.shop/admin.user',
    '/other',
  ];
  t.deepEqual(await Promise.all(urls.map((url) => endOf(director, url))), [
    'Shop.index',
    'Blog.index',
    'Users.index',
    404,
    404,
    404,
    404,
  ]);
});

test("a Laminas wildcard's pairs choose neither the controller nor the action", async (t) => {
  const child_routes = { pairs: { type: 'wildcard' } };
  const table = laminasRoutes({
    routes: { find: segment('/find', { controller: 'find-page' }, { child_routes }) },
  });
  const FindPage = answering(function () {
    return this.link('index', { page: 2 });
  });
  const director = quietDirector({
    routers: [tableRouter(table, { handlers: { FindPage, Admin: echoing('Admin') } })],
  });
  t.is((await director.test('/find/q/tea/controller/admin/action/purge')).text(), '/find/q/tea/page/2');
});

testEachServer(
  'Laminas routes test the real host, keep a trailing slash, and can change while they are served',
  async (t, start) => {
    const Page = answering(function () {
      return [this.link(), this.link('index'), this.link('index', { city: 'linz' })];
    });
    const child_routes = { lines: segment('/lines/', { controller: 'Page' }) };
    const table = laminasRoutes({
      routes: { city: { type: 'hostname', options: { route: ':city.example.org' }, child_routes } },
    });
    const send = await start({ routers: [tableRouter(table, { handlers: { Page } })] });
    const headers = { host: 'graz.example.org:3000' };
    t.deepEqual((await send('/lines/', { headers })).json(), [
      '/lines/',
      '/lines/',
      'http://linz.example.org:3000/lines/',
    ]);
    t.is((await send('/lines', { headers })).status, 404);
    table.removeRoute('city').addRoute('new', segment('/lines', { controller: 'Page' }));
    t.is((await send('/lines/', { headers })).status, 404);
    t.is((await send('/lines', { headers })).status, 200);
  },
);

testEachServer('a Horde action has the sub-domain, route memory and redirectTo', async (t, start) => {
  const table = hordeRoutes({ subDomains: true }, (map) => map.resource('message', 'messages'));
  class Messages extends Controller {
    static allowed_actions = ['show', 'edit', 'update'];

    edit(request) {
      return [
        request.param('subDomain'),
        this.link('index'),
        this.link('show'),
        this.link('index', { host: 'other.host' }),
      ];
    }

    update(request) {
      return table.redirectTo({ params: { action: 'show' }, from: request }, 303);
    }
  }
  const send = await start({ routers: [tableRouter(table, { handlers: { Messages } })] });
  const headers = { host: 'fred.example.com' };
  t.deepEqual((await send('/messages/7/edit', { headers })).json(), [
    'fred',
    '/messages',
    '/messages/7',
    '/messages?host=other.host',
  ]);
  t.is((await send('/messages/7', { method: 'PUT', headers })).headers.location, '/messages/7');
});

test("a Director logs a table's warnings, and each controller that it lacks", (t) => {
  const logger = memoryLogger();
  const routes = {
    a: segment('/a', { controller: 'Albun' }),
    b: segment('/b', { controller: 'Albun' }, { prority: 1 }),
  };
  quietDirector({
    logger,
    routers: [tableRouter(laminasRoutes({ routes }), { handlers: { AlbumController } })],
  });
  t.deepEqual(logger.lines, [
    'route "b": the unknown option "prority" is ignored. Did you mean "priority"?',
    'route "b": no handler named "Albun", so its routes are not served. Did you mean "AlbumController"?',
  ]);
});

test('this.link() keeps the case of static text and of remembered values, so that it matches back', async (t) => {
  const table = flowRoutes({
    routes: [{ uriPattern: 'Users/{name}/{@action}', defaults: { '@controller': 'User' } }],
  });
  const User = answering(function () {
    return [this.link('index'), this.link('index', { page: 2 })];
  });
  const director = quietDirector({ routers: [tableRouter(table, { handlers: { User } })] });
  t.deepEqual((await director.test('//Users/Kim/index/')).json(), [
    '/Users/Kim/index',
    '/Users/Kim/index?page=2',
  ]);
});

test("this.link() leaves out a Laminas parent's optional part that has no value", async (t) => {
  const child_routes = { trips: segment('/trips', { action: 'index' }) };
  const riders = {
    type: 'segment',
    options: { route: '/riders[/:id]', constraints: { id: '\\d+' }, defaults: { controller: 'Rider' } },
    child_routes,
  };
  const Rider = answering(function () {
    return this.link('index', { page: 2 });
  });
  const director = quietDirector({
    routers: [tableRouter(laminasRoutes({ routes: { riders } }), { handlers: { Rider } })],
  });
  t.is((await director.test('/riders/trips')).text(), '/riders/trips?page=2');
  t.is((await director.test('/riders/5/trips')).text(), '/riders/5/trips?page=2');
});
