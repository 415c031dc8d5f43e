import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test from 'ava';
import { BatonError, Director, loadConfig } from 'koa-baton';
import { answering, echoing, endOf } from '../support/handlers.js';
import { memoryLogger, quietDirector, testEachHost } from '../support/hosts.js';

const A = echoing('A', { actions: ['show'] });
const B = echoing('B');

function configOf(t, files) {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-rules-'));
  t.teardown(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return loadConfig(folder);
}

testEachHost('a host pattern captures a sub-domain, whatever the case or port', async (t, start) => {
  const send = await start({
    rules: { '': [{ Controller: A, host: '$Club.Clubs.example' }, { Controller: B }] },
  });
  const from = async (host) => (await send('/', { headers: { host } })).json();
  t.like(await from('NORTH.clubs.example:8080'), { at: 'A.index', params: { Club: 'north' } });
  t.is((await from('a.b.clubs.example')).at, 'B.index');
  t.is((await from('clubs.example')).at, 'B.index');
});

testEachHost('forwarded host and scheme count only behind a trusted proxy', async (t, start) => {
  const rules = { pay: { Controller: A, host: 'pay.example', scheme: 'https' } };
  const headers = { 'x-forwarded-host': 'pay.example', 'x-forwarded-proto': 'https' };
  t.is((await (await start({ rules }))('/pay', { headers })).status, 404);
  t.is((await (await start({ rules, trustProxy: true }))('/pay', { headers })).status, 200);
});

test('a rule whose when is not true lets the next one try, and is no reason for 405', async (t) => {
  const when = async (request, { ID }) => request.getHeader('x-beta') === ID;
  const director = quietDirector({
    rules: [
      ['a/$ID!', { Controller: A, when }],
      ['a/$ID!', B],
      ['POST c/$ID!', { Controller: A, when }],
    ],
  });
  t.is(await endOf(director, '/a/1', { headers: { 'x-beta': '1' } }), 'A.index');
  t.is(await endOf(director, '/a/1'), 'B.index');
  t.is(await endOf(director, '/c/1'), 404);
  t.is(await endOf(director, '/c/1', { headers: { 'x-beta': '1' } }), 405);
});

test('a converter works in url_handlers, and runs only for the rule with the right verb', async (t) => {
  const loads = [];
  const kit = {
    parse: async (id) => (loads.push(id), id === '3' ? { id: 3 } : undefined),
    format: ({ id }) => String(id),
  };
  const url_handlers = { 'GET $Kit<kit>!': 'show', 'PUT $Kit<kit>!': 'save' };
  const director = quietDirector({
    rules: { kit: echoing('Kit', { actions: ['show', 'save'], url_handlers }) },
    converters: { kit },
  });
  t.like((await director.test('/kit/3', { method: 'PUT' })).json(), {
    at: 'Kit.save',
    params: { Kit: { id: 3 } },
  });
  t.deepEqual(loads, ['3']);
  t.is(await endOf(director, '/kit/4'), 404);
  t.is(await endOf(director, '/kit/3', { method: 'POST' }), 405);
});

test('nothing in a URL, query or body chooses the class', async (t) => {
  const director = quietDirector({ rules: { '$Controller!': A }, handlers: { B } });
  t.is(await endOf(director, '/B?Controller=B', { body: { Controller: 'B' } }), 'A.index');
});

test('a later null switches a rule off', async (t) => {
  t.is(await endOf(quietDirector({ rules: new Map([['a', A]]) }), '/a'), 'A.index');
  t.is(
    await endOf(
      quietDirector({
        rules: [
          ['a', A],
          ['a', null],
        ],
      }),
      '/a',
    ),
    404,
  );
});

test("children take their parent's prefix, name, handler, defaults and middleware", async (t) => {
  const stamp = (word) => (ctx, next) => (ctx.append('x-seen', word), next());
  const director = quietDirector({
    rules: {
      'blog/$Lang!//$Action': {
        name: 'blog',
        Controller: A,
        Theme: 'dark',
        middleware: stamp('blog'),
        children: {
          'GET $ID<int>!': {
            name: 'post',
            action: 'show',
            middleware: [stamp('post')],
            children: { notes: { name: 'notes', Controller: B } },
          },
        },
      },
    },
  });
  const response = await director.test(director.url('blog/post/notes', { Lang: 'en', ID: 3 }));
  t.like(response.json(), { at: 'B.index', params: { Lang: 'en', ID: 3, Theme: 'dark' } });
  t.is(response.getHeader('x-seen'), 'blog, post');
  t.is(await endOf(director, '/blog/en/3'), 'A.show');
  t.is(await endOf(director, '/blog/en'), 'A.index');
});

test('every rule option works from YAML, with an included file and its variables', async (t) => {
  const config = await configOf(t, {
    'routes.yml': `Director:
  rules:
    shop: { name: shop, include: items.yml, variables: { thing: ball }, middleware: stamp }
    beta: { Controller: A, when: isBeta, methods: [get], priority: '2', scheme: http }
    old/$ID!: { Controller: '->/shop/balls/$ID', status: 301 }
    site:
      - { Controller: A, host: a.example }
      - { Controller: B }
`,
    'items.yml': `Director:
  rules:
    '{{thing}}s/$ID<int>!': { name: '{{thing}}', Controller: A, action: show, Kind: '{{thing}}' }
`,
  });
  const named = {
    middleware: { stamp: (ctx, next) => (ctx.set('x-id', ctx.params.ID), next()) },
    conditions: { isBeta: (request) => request.getVar('beta') !== null },
  };
  const director = quietDirector({ ...config, handlers: { A, B }, named });
  const response = await director.test(director.url('shop/ball', { ID: 3 }));
  t.like(response.json(), { at: 'A.show', params: { ID: 3, Kind: 'ball' } });
  t.is(response.getHeader('x-id'), '3');
  t.deepEqual([await endOf(director, '/beta?beta'), await endOf(director, '/beta')], ['A.index', 404]);
  t.deepEqual(
    [await endOf(director, 'http://a.example/site'), await endOf(director, '/site')],
    ['A.index', 'B.index'],
  );
  t.like(await director.test('/old/3'), { status: 301, headers: { location: '/shop/balls/3' } });
});

test('an unknown handler stops start-up with its file, line and the nearest name', async (t) => {
  const config = await configOf(t, {
    'routes.yml': 'Director:\n  rules:\n    a: A\n    teams: App\\TeamControler\n',
  });
  t.throws(() => new Director({ ...config, handlers: { A, TeamController: B } }), {
    instanceOf: BatonError,
    message: /routes\.yml:4: no handler named "App\\TeamControler"\. Did you mean "TeamController"\?$/,
  });
});

test("the configuration's warnings are logged", (t) => {
  const logger = memoryLogger();
  new Director({ warnings: ['routes.yml:2: odd'], logger });
  t.deepEqual(logger.lines, ['routes.yml:2: odd']);
});

test('a resource has the REST routes, further ones, nested ones and formats', async (t) => {
  const Orders = echoing('Orders', {
    actions: ['create', 'new', 'show', 'edit', 'update', 'delete', 'cancel', 'overdue'],
  });
  const Lines = echoing('Lines', { actions: ['show'] });
  const director = quietDirector({
    rules: {
      orders: {
        name: 'orders',
        Controller: Orders,
        resource: { param: 'ID<int>', member: { cancel: 'POST' }, collection: { overdue: 'GET' } },
        children: { lines: { name: 'lines', Controller: Lines, resource: true } },
      },
    },
  });
  const expected = {
    'GET /orders': 'Orders.index',
    'POST /orders': 'Orders.create',
    'GET /orders/new': 'Orders.new',
    'GET /orders/7.json': 'Orders.show',
    'GET /orders/7/edit': 'Orders.edit',
    'PUT /orders/7': 'Orders.update',
    'PATCH /orders/7': 'Orders.update',
    'DELETE /orders/7': 'Orders.delete',
    'POST /orders/7/cancel': 'Orders.cancel',
    'GET /orders/overdue': 'Orders.overdue',
    'GET /orders/7/lines/2': 'Lines.show',
    'GET /orders/7/cancel': 405,
    'DELETE /orders/7/junk': 404,
    'GET /orders/delete/7': 404,
    'DELETE /orders/7/lines/2': 405,
  };
  for (const [line, end] of Object.entries(expected)) {
    const [method, url] = line.split(' ');
    t.is(await endOf(director, url, { method }), end, line);
  }
  t.is(director.url('orders'), '/orders');
  t.is(
    director.url('orders/lines/show', { OrderID: 7, ID: 2 }, { format: 'json' }),
    '/orders/7/lines/2.json',
  );
  t.is(director.url(Orders, 'cancel', { ID: 7 }), '/orders/7/cancel');
  t.is(
    (await director.test('/orders/7/lines/2', { method: 'PUT' })).getHeader('allow'),
    'GET, HEAD, OPTIONS',
  );
});

const redirects = test.macro({
  title: (_, pattern, target, url, location) => `${url} is redirected to ${location}`,
  exec: async (t, pattern, target, url, location) =>
    t.is((await quietDirector({ rules: { [pattern]: target } }).test(url)).getHeader('location'), location),
});

test(redirects, 'old', '->/new', '/old/more?a=1&b', '/new?a=1&b');
test(redirects, 'old', { redirect: '/new/', keepQuery: false }, '/old?a=1', '/new/');
test(redirects, 'old/$ID', '->teams/$ID/kit', '/old', '/teams/kit');
test(redirects, 'old/$Q!', '->/find?q=$Q#top', '/old/a&b%23?page=2', '/find?q=a%26b%23&page=2#top');
test(
  redirects,
  'docs/$*',
  '->https://docs.example/v2/$*',
  '/docs/a%20b/c.html',
  'https://docs.example/v2/a%20b/c.html',
);
test(redirects, 'go/$A/$B', '->/$A/$B', '/go/%2F%2Faway.example/%5C', '/%2F%2Faway.example/%5C');
test(redirects, 'old/$ID<int>!', '->/café/$ID', '/old/07', '/caf%C3%A9/07');
test(
  redirects,
  'a',
  '->https://x.example/web/https://y.example//p',
  '/a',
  'https://x.example/web/https://y.example//p',
);
test(redirects, 'b', '->//cdn.example/b', '/b', '//cdn.example/b');
test(redirects, 'c', '->mailto:kim@club.example', '/c', 'mailto:kim@club.example');
test(redirects, 'd/$A/$B', { redirect: '/$A//$B', A: '' }, '/d', '/');
test(redirects, 'e/$B/$A', '->/$A//$B', '/e/away.example', '/away.example');
test(redirects, 'f/$Name!', '->/files/$Name', '/f/report.csv', '/files/report.csv');
test(redirects, 'f/$Name!', '->/files/$Name', '/f/report%2Ecsv', '/files/report%2Ecsv');
test(redirects, 'f/$Name!', '->/files/$Name/view', '/f/@kim.json', '/files/@kim.json/view');
test(redirects, 'f/$Name!', '->/find?q=$Name', '/f/a+b.txt', '/find?q=a%2Bb.txt');
test(redirects, 'f/$Name!', '->/pages/$Name.html', '/f/about.html', '/pages/about.html');
test(redirects, 'g/$ID<int>!', '->/teams/$ID', '/g/7.json', '/teams/7.json');
test(redirects, 'g/$ID<int>!', '->/teams/$ID/kit', '/g/7.json', '/teams/7/kit');
test(redirects, 'h/$Year-$Month', '->/$Year/$Month', '/h/2026-05.rss', '/2026/05.rss');
test(redirects, 'i/$*', '->/web/$*', '/i//https://y.example/p/', '/web/https://y.example/p/');
test(redirects, 'i/$*', '->/$*', '/i//\\away.example', '/%5Caway.example');

const refused = test.macro({
  title: (_, options, message) => `start-up stops with ${message}`,
  exec: (t, options, message) => t.throws(() => new Director(options), { instanceOf: BatonError, message }),
});

test(refused, { rule: {} }, /no option "rule"\. Did you mean "rules"/);
test(refused, { rules: 'routes.yml' }, /"rules" must be a map or a list/);
test(refused, { rules: ['a'] }, /a rule in a list is \[pattern, target\]/);
test(refused, { rules: { a: undefined } }, /rule 'a': a target is .* before it is imported/);
test(refused, { rules: { a: new A() } }, /a target is a class/);
test(refused, { rules: { a: class Plain {} } }, /Plain must extend Controller/);
test(refused, { rules: { a: 'constructor' } }, /no handler named "constructor"/);
test(refused, { rules: { a: { name: 'a' } } }, /leads nowhere/);
test(refused, { rules: { a: { Controller: A, method: 'POST' } } }, /Did you mean "methods"/);
test(refused, { rules: { a: { controller: A } } }, /Did you mean "Controller"/);
test(refused, { rules: { a: { Controller: A, middleware: 'auth' } } }, /named\.middleware/);
test(refused, { rules: { a: { Controller: A, when: 'beta' } } }, /named\.conditions/);
test(refused, { rules: { a: { Controller: A, action: 'shw' } } }, /Did you mean "show"/);
test(refused, { rules: { a: { Controller: A, host: '*.example' } } }, /no host pattern/);
test(refused, { rules: { a: { Controller: A, resource: { members: {} } } } }, /Did you mean "member"/);
test(refused, { rules: { a: { redirect: '/b', status: 200 } } }, /status is 301/);
test(refused, { rules: { 'a/$ID': '->/b/$Id' } }, /uses \$Id.*Did you mean "ID"/);
test(refused, { rules: { 'a/$To': '->https://$To/' } }, /spell its host out/);
test(refused, { rules: { 'a/$To': '->//$To/' } }, /"\/\/\$To\/" must spell its host out/);
test(
  refused,
  { rules: { a: { Controller: A, name: 'x' }, b: { Controller: A, name: 'x' } } },
  /"x" is already used/,
);
test(refused, { rules: { a: { children: { '{{x}}': A } } } }, /\{\{x\}\} has no value/);
test(refused, { handlers: { A: undefined } }, /the handler "A" must be a class/);
test(refused, { converters: { post: { parse: String } } }, /needs both parse/);
test(refused, { environment: 'production' }, /Did you mean "live"/);
test(refused, { limits: { body: '1mb' } }, /whole number/);
test(refused, { baseURL: 'club.example' }, /baseURL must be like/);
test(refused, { routers: [{ name: 'x' }] }, /a router needs/);
test(refused, { chain: { rule: { sortOrder: 1 } } }, /Did you mean "rules"/);

test('a factory gets the request and may be async, and makes a class that a rule names', async (t) => {
  const Greeter = answering(function () {
    return this.word;
  });
  const create = async (request) => Object.assign(new Greeter(), { word: request.getVar('word') });
  const director = quietDirector({
    rules: { a: 'Greeter', b: Greeter },
    handlers: { Greeter: { class: Greeter, create } },
  });
  t.is((await director.test('/a?word=hi')).text(), 'hi');
  t.is((await director.test('/b?word=ho')).text(), 'ho');
});

test('a redirect that lacks its arrow stops start-up with the right spelling', (t) => {
  t.throws(() => quietDirector({ rules: { old: '/teams' } }), {
    name: 'BatonError',
    message: /write '->\/teams'/,
  });
});

test('a redirect whose target uses $exact keeps it as a param', async (t) => {
  const director = quietDirector({ rules: { find: { redirect: '/search?exact=$exact', exact: true } } });
  t.is((await director.test('/find/more')).getHeader('location'), '/search?exact=true');
});
