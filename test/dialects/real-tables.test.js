import path from 'node:path';
import test from 'ava';
import { BatonError, tableRouter } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
import { project } from '../cli/project.js';
import { answering, echoing, endOf } from '../support/handlers.js';
import { quietDirector } from '../support/hosts.js';
import { nameAt, paramsAt, refuses, warns } from './tables.js';

const literal = (route, more) => ({ type: 'literal', options: { route }, ...more });
const serving = (table, handlers) => quietDirector({ routers: [tableRouter(table, { handlers })] });

test('a Flow route may fix a controller in a subfolder, but a URL cannot name one', async (t) => {
  const table = flowRoutes({
    routes: [
      { uriPattern: 'go/{@controller}/{@action}', defaults: { '@package': 'Tea.Shop' } },
      {
        uriPattern: 'shelf(/{@action})',
        defaults: { '@package': 'Tea.Shop', '@controller': 'Stock\\Shelf', '@action': 'index' },
      },
    ],
  });
  const Shelf = answering(function () {
    return this.link('index', { page: 2 });
  });
  for (const name of ['Tea\\Shop\\Controller\\Stock\\ShelfController', 'Stock\\ShelfController']) {
    const director = serving(table, { [name]: Shelf });
    t.is((await director.test('/shelf')).text(), '/shelf?page=2');
    for (const url of ['/go/stock%5Cshelf/index', '/go/stock.shelf/index'])
      t.is(await endOf(director, url), 404);
  }
});

for (const [uriPattern, url] of [
  ['a(/{key)', '/a/7'],
  ['a/{key', '/a/7'],
  ['a/{key(.x)', '/a/7.x'],
  ['a}/{key}', '/a/7'],
]) {
  test(`Flow's reading of the lone brace in ${uriPattern} is kept, with a warning`, (t) => {
    const table = flowRoutes({ routes: [{ uriPattern, defaults: { key: '' } }] });
    t.deepEqual(paramsAt(table, url), { key: '7' });
    t.regex(table.warnings.join(), /has no partner/);
  });
}

test('a class may be a route part handler or a route type', (t) => {
  class Digits {
    constructor({ most }) {
      this.most = most;
    }
    parse(text) {
      return text.length <= this.most ? Number(text) : null;
    }
    format(value) {
      return String(value);
    }
    match(text) {
      return text.length <= this.most ? { text } : null;
    }
  }
  const routes = [{ uriPattern: '{n}', routeParts: { n: { handler: 'Digits', options: { most: 2 } } } }];
  const flow = flowRoutes({ routes, partHandlers: { Digits } });
  t.deepEqual([paramsAt(flow, '/12'), paramsAt(flow, '/123')], [{ n: 12 }, null]);
  const laminas = laminasRoutes({
    routes: { n: { type: 'Digits', options: { most: 2 } } },
    types: { Digits },
  });
  t.deepEqual([paramsAt(laminas, '/1'), paramsAt(laminas, '/12')], [{ text: '/1' }, null]);
});

class AsInPhp {
  matchValue() {}
}
test(
  'a part handler with the methods of PHP is told which ones it needs',
  refuses,
  () =>
    flowRoutes({
      routes: [{ uriPattern: '{n}', routeParts: { n: { handler: 'AsInPhp' } } }],
      partHandlers: { AsInPhp },
    }),
  /parse\(text\) and format\(value\).*matchValue/,
);
test(
  'a route type without match is refused',
  refuses,
  () => laminasRoutes({ routes: { n: { type: 'AsInPhp' } }, types: { AsInPhp } }),
  /match\(text, request\)/,
);
test(
  'a class is no filter',
  refuses,
  () => hordeRoutes({}, (map) => map.connect('a', 'a', { _filter: AsInPhp })),
  /not the class AsInPhp/,
);

test('a "#" or "?" in the fixed text of a route starts the fragment or the query of its links', (t) => {
  const routes = {
    guide: { type: 'segment', options: { route: '/guide/:page[#part-:n]' } },
    find: literal('/find?all=1#top'),
  };
  const table = laminasRoutes({ routes });
  t.is(
    table.url({ name: 'guide', params: { page: 'a#b', n: 3 }, query: { q: 1 } }),
    '/guide/a%23b?q=1#part-3',
  );
  t.is(table.url({ name: 'find', query: { q: 1 }, fragment: 'end' }), '/find?all=1&q=1#end');
  const horde = hordeRoutes({}, (map) => map.connect('guide', 'guide/:page#:part'));
  t.is(horde.url({ name: 'guide', params: { page: 'a', part: 'b', q: 1 } }), '/guide/a?q=1#b');
});

test('Laminas routes in a list are named by their places', (t) => {
  const table = laminasRoutes({ routes: [literal('/a', { child_routes: [literal('/b'), literal('/c')] })] });
  t.is(nameAt(table, '/a/c'), '0/1');
  t.is(table.url({ name: '0/0' }), '/a/b');
});

const fileOf = (t, content) => path.join(project(t, { 'routes.json': content }).folder, 'routes.json');
const ROUTES = `{"any": ${JSON.stringify({ type: 'segment', options: { route: '/:any', defaults: [] } })}, "404": {"type": "literal", "options": {"route": "\\/caf\\u00e9"}}}`;

for (const [title, content] of Object.entries({
  'the routes': ROUTES,
  'the router': `{"router_class": "Tree", "routes": ${ROUTES}}`,
  'the whole configuration': `{"db": {}, "router": {"routes": ${ROUTES}, "prototypes": []}}`,
  'a byte order mark': `\uFEFF${ROUTES}\r\n`,
  'UTF-16, as PowerShell writes it': Buffer.from(`\uFEFF${ROUTES}`, 'utf16le'),
})) {
  test(`Laminas reads a JSON file, in its order: ${title}`, (t) => {
    const file = fileOf(t, content);
    t.is(nameAt(laminasRoutes({ routes: file }), '/caf%C3%A9'), '404');
    t.is(nameAt(laminasRoutes(file), '/tea'), 'any');
  });
}

test("a JSON file brings the router's prototypes and default params, and a route may be named routes", (t) => {
  const routes = { a: { type: 'segment', options: { route: '/:lang' }, chain_routes: ['x'] } };
  const file = fileOf(
    t,
    JSON.stringify({ routes, prototypes: { x: literal('/x') }, default_params: { lang: 'en' } }),
  );
  t.is(laminasRoutes({ routes: file }).url({ name: 'a' }), '/en/x');
  t.is(nameAt(laminasRoutes(fileOf(t, JSON.stringify({ routes: literal('/r') }))), '/r'), 'routes');
});

test('a file that holds no routes is refused by name', (t) => {
  for (const [content, message] of [
    ['', /routes\.json: this is not JSON/],
    ['\nDeprecated: something\n{}', /routes\.json: .*a message from PHP/],
    ['null', /routes\.json: this file holds no routes/],
    ['{"a": {"child_routes": {}}}', /routes\.json: route "a": .*export the merged routes/],
  ])
    t.throws(() => laminasRoutes(fileOf(t, content)), { instanceOf: BatonError, message });
  t.throws(() => laminasRoutes('none.json'), {
    instanceOf: BatonError,
    message: /none\.json: cannot be read/,
  });
});

test("a Horde resource is also served at the manual's URLs with a semicolon, which no link has", async (t) => {
  const table = hordeRoutes({}, (map) => {
    map.resource('message', 'messages', {
      member: { mark: 'POST' },
      collection: { rss: 'GET' },
      new: { preview: 'POST' },
    });
    map.connect(':controller/:action/:id');
  });
  const director = serving(table, {
    Messages: echoing('Messages', { actions: ['edit', 'mark', 'rss', 'preview'] }),
  });
  t.like((await director.test('/messages/1;edit')).json(), { at: 'Messages.edit', params: { id: '1' } });
  t.like((await director.test('/messages/1.xml;edit')).json().params, { id: '1', format: 'xml' });
  t.is(await endOf(director, '/messages;rss'), 'Messages.rss');
  t.is(await endOf(director, '/messages/1;mark', { method: 'POST' }), 'Messages.mark');
  t.is(await endOf(director, '/messages/new;preview', { method: 'POST' }), 'Messages.preview');
  t.is(table.url({ params: { controller: 'messages', action: 'edit', id: 1 } }), '/messages/1/edit');
});

test("the app's own route with a semicolon is left to it", async (t) => {
  const table = hordeRoutes({}, (map) => {
    map.resource('message', 'messages');
    map.connect('messages/:(key);edit', { controller: 'old' });
  });
  t.is(await endOf(serving(table, { Old: echoing('Old') }), '/messages/1;edit'), 'Old.index');
});

test('options that are set on the Horde mapper count, also after the routes', (t) => {
  const table = hordeRoutes({ subDomainsIgnore: ['old'] }, (map) => {
    map.subDomains = true;
    map.connect(':controller/:action/:id');
    map.subDomainsIgnore = [...map.subDomainsIgnore, 'www'];
    map.prefix = '/app';
  });
  t.is(paramsAt(table, 'http://fred.example.com/app/users').subDomain, 'fred');
  t.is(paramsAt(table, 'http://www.example.com/app/users').subDomain, undefined);
});

test(
  'a misspelt option on the mapper is reported',
  warns,
  () => hordeRoutes({}, (map) => (map.subdomains = true)),
  /Did you mean "subDomains"/,
);

test('a Horde name whose action is overridden gives the link of its defaults', (t) => {
  const table = hordeRoutes({}, (map) => {
    map.connect('category_home', 'category/:section', {
      controller: 'blog',
      action: 'view',
      section: 'home',
    });
    map.connect('all/:section', { controller: 'blog', action: 'list' });
    map.connect(':controller/:action/:id');
  });
  const url = (params) => table.url({ name: 'category_home', params });
  t.is(url({ action: 'index' }), '/blog?section=home');
  t.is(url({ action: 'list', section: 'tea' }), '/all/tea');
  t.throws(() => url({ action: 'index', section: 'tea' }), { instanceOf: BatonError });
});

test('with a Horde table, urlFor takes a path, and still refuses a misspelt name', async (t) => {
  const Page = answering(function () {
    return this.urlFor('/css/a.css', { v: 2 });
  });
  const table = hordeRoutes({}, (map) => map.connect('home', '', { controller: 'page' }));
  const director = quietDirector({
    baseURL: 'https://example.org/myapp',
    routers: [tableRouter(table, { handlers: { Page } })],
  });
  t.is((await director.test('/')).text(), '/myapp/css/a.css?v=2');
  t.throws(() => director.url('hom'), { instanceOf: BatonError });
});
