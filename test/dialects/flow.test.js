import test from 'ava';
import { BatonError } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { nameAt, paramsAt, refuses, warns } from './tables.js';

const one = (uriPattern, settings, options) =>
  flowRoutes({ routes: [{ uriPattern, ...settings }], ...options });

const matches = test.macro({
  title: (_, pattern, defaults, url, params) => `'${pattern}' reads ${url} as ${JSON.stringify(params)}`,
  exec: (t, pattern, defaults, url, params) => t.deepEqual(paramsAt(one(pattern, { defaults }), url), params),
});

test(matches, '', {}, '/?ref=mail', {});
test(matches, 'my/demo', {}, '//my/demo//', {});
test(matches, 'my/demo', {}, '/my//demo', null);
test(matches, 'Users/{name}', {}, '/users/kim', null);
test(matches, 'tags/{tag}', {}, '/tags/C++%2F%c3%a9', { tag: 'C++/é' });
test(matches, 'tags/{tag}', {}, '/tags/0', { tag: '0' });
test(matches, 'über uns/{a}é{b}', {}, '/%c3%bcber%20uns/x%C3%A9y%C3%A9', { a: 'x', b: 'yé' });
test(matches, 'über', {}, '/über', {});
test(matches, 'u\u0308ber/uns', {}, '/%C3%BCber/uns', {});
test(matches, '{name}.{type}', {}, '/a.tar.gz', { name: 'a', type: 'tar.gz' });
test(matches, '{slug}.html', {}, '/a.html.html', null);
test(matches, '{a}2{b}', {}, '/x%20y2z', { a: 'x y', b: 'z' });
test(matches, 'files/{name}.html', {}, '/files/...html', null);
test(matches, 'a(/{b}.html)', { b: 'list' }, '/a', { b: 'list' });
test(matches, 'a(/{b}.html)', { b: 'list' }, '/a/list', null);
test(matches, 'help(/desk{floor})/desk', { floor: '1' }, '/help/desk', null);
test(matches, '({lang}/)news', { lang: 'en' }, '/de/news', { lang: 'de' });
test(matches, '{--shop.page}/{--shop.sort}', { '--shop': { size: 9 } }, '/2/name', {
  '--shop': { size: 9, page: '2', sort: 'name' },
});

const writes = test.macro({
  title: (_, pattern, settings, params, url) => `'${pattern}' writes ${JSON.stringify(params)} as ${url}`,
  exec: (t, pattern, settings, params, url) => t.is(one(pattern, settings).url({ params }), url),
});

test(writes, 'Users/{name}', {}, { name: 'Kasper' }, '/users/kasper');
test(
  writes,
  'Users/{name}/{@action}',
  { toLowerCase: false },
  { name: 'K', '@action': 'showAll' },
  '/Users/K/showall',
);
test(
  writes,
  'U/{name}',
  { toLowerCase: false, routeParts: { name: { toLowerCase: true } } },
  { name: 'K' },
  '/U/k',
);
test(writes, 'über/{a}', {}, { a: 'a b/c' }, '/%C3%BCber/a%20b%2fc');
test(writes, 'list(/{sort})', { defaults: { sort: 'Name' } }, { sort: 'NAME' }, '/list');
test(writes, 'a(-{b})/c(.{d})', { defaults: { b: 'x', d: 'y' } }, { d: 'z' }, '/a/c.z');
test(writes, 'page(/{n})', { defaults: { n: 1 } }, { n: 0 }, '/page/0');
test(writes, 'a', { defaults: { '@format': 'html', prefix: '' } }, {}, '/a');
test(writes, 'a', {}, { __token: 'T', gone: null, empty: {} }, '/a?__token=T');
test(writes, 'a', {}, { '--shop': { __token: 'T' } }, '/a?--shop%5B__token%5D=T');
test(writes, 'products/{product}', {}, { product: { id: 7, name: 'Lamp' } }, '/products/7');
test(
  writes,
  'a',
  { appendExceedingArguments: true },
  { Q: 'a b', on: true, off: false, tags: ['x'] },
  '/a?Q=a+b&on=1&off=0&tags%5B0%5D=x',
);

test('an object of a class goes to the query as its identifier', (t) => {
  const product = new (class Product {
    id = 7;
  })();
  t.is(
    one('a', { appendExceedingArguments: true }).url({ params: { product } }),
    '/a?product%5B__identity%5D=7',
  );
});

test('one match cannot change the nested defaults of the next', (t) => {
  const table = one('a', { defaults: { filter: { genre: 'all' } } });
  table.match({ url: '/a' }).params.filter.genre = 'changed';
  t.deepEqual(paramsAt(table, '/a'), { filter: { genre: 'all' } });
});

const shop = flowRoutes({
  routes: [
    {
      name: 'list',
      uriPattern: '{lang}/shop(/{page})',
      defaults: { '@controller': 'Shop', '@action': 'list', page: '1' },
    },
    {
      name: 'show',
      uriPattern: '{lang}/p/{id}(.{@format})',
      defaults: { '@controller': 'Shop', '@action': 'show', '@format': 'html' },
    },
  ],
});

test('a name pins its route, and the link options apply', (t) => {
  const request = {
    name: 'show',
    params: { lang: 'de', id: 7 },
    format: 'json',
    query: { v: 2 },
    fragment: 'a b',
  };
  t.is(
    shop.url({ ...request, absolute: true, from: 'https://example.org:8443/' }),
    'https://example.org:8443/de/p/7.json?v=2#a%20b',
  );
});

test('values are remembered only on request', (t) => {
  const from = 'http://example.org/de/shop/3';
  t.is(shop.url({ params: { '@action': 'show', id: 7 }, from, remember: true }), '/de/p/7');
  t.is(shop.url({ params: { page: null }, from, remember: true }), '/de/shop');
  t.throws(() => shop.url({ params: { '@controller': 'Shop', '@action': 'show', id: 7 }, from }), {
    message: /closest route, '{lang}\/p\/{id}\(.{@format}\)', needs a value for "lang"/,
  });
});

test(
  'a param with no place is named',
  refuses,
  () => shop.url({ name: 'list', params: { lang: 'de', q: 1 } }),
  /no place for "q"/,
);
test('an unknown name gets a suggestion', refuses, () => shop.url({ name: 'lsit' }), /Did you mean "list"/);
test(
  'an empty value makes no link to another host',
  refuses,
  () => one('{a}/{b}').url({ params: { a: '', b: 'other.host' } }),
  /"a"/,
);
test(
  'an empty default makes no link to another host',
  refuses,
  () => one('{a}/{b}', { defaults: { a: '' } }).url({ params: { b: 'other.host' } }),
  /leads somewhere else/,
);
test(
  'a value cannot climb',
  refuses,
  () => one('a/{b}').url({ params: { b: '..' } }),
  /"b" cannot be "\.\."/,
);

test('HEAD follows GET, and verbs do not bind links', (t) => {
  const table = one('a', { name: 'a', httpMethods: ['GET'] });
  t.deepEqual(
    ['HEAD', 'POST'].map((verb) => nameAt(table, '/a', verb)),
    ['a', null],
  );
  t.is(one('a', { httpMethods: ['POST'] }).url({ params: {} }), '/a');
});

const regexHandler = ({ pattern }) => {
  const find = (text) => new RegExp(pattern.slice(1, -1)).exec(text)?.[0] ?? null;
  return { parse: find, format: find };
};

test("the manual's regex handler decides in both directions, and a refusal moves on to the next route", (t) => {
  const handler = 'My\\Blog\\RoutePartHandlers\\RegexRoutePartHandler';
  const table = flowRoutes({
    routes: [
      {
        name: 'regex',
        uriPattern: 'blogs/{blog}/{@action}',
        routeParts: { '@action': { handler, options: { pattern: '/index|list/' } } },
      },
      { name: 'other', uriPattern: '{in}/{blog}/{@action}', defaults: { in: 'all' } },
    ],
    partHandlers: { RegexRoutePartHandler: regexHandler },
  });
  t.deepEqual(table.match({ url: '/blogs/tea/list' }), {
    name: 'regex',
    params: { blog: 'tea', '@action': 'list' },
  });
  t.is(nameAt(table, '/blogs/tea/edit'), 'other');
  t.is(table.url({ params: { blog: 'tea', '@action': 'index' } }), '/blogs/tea/index');
  t.is(table.url({ params: { blog: 'tea', '@action': 'edit' } }), '/all/tea/edit');
});

test('a handler may be async, and take any number of segments', async (t) => {
  const node = { path: 'About/Our Team' };
  const Node = () => ({
    segments: Infinity,
    parse: async (path) => path === node.path && node,
    format: async ({ path }) => path,
  });
  const table = one('{node}.html', { routeParts: { node: { handler: 'Node' } } }, { partHandlers: { Node } });
  t.is(await table.url({ params: { node } }), '/About/Our%20Team.html');
  t.is((await table.match({ url: '/About/Our%20Team.html' })).params.node, node);
  t.is(await table.match({ url: '/About/Others.html' }), null);
  await t.throwsAsync(table.url({ params: { node: { path: '/other.host' } } }), { instanceOf: BatonError });
});

test('a handler sees the empty path, so a CMS has a home page', (t) => {
  const pages = ['', 'about/team'].map((path) => ({ path }));
  const Node = () => ({
    segments: Infinity,
    parse: (text) => pages.find(({ path }) => path === text) ?? null,
    format: ({ path }) => path,
  });
  const patterns = { feed: '{node}rss.xml', more: '{node}~p{page}.html', map: '{node}/map', page: '{node}' };
  const routes = Object.entries(patterns).map(([name, uriPattern]) => ({
    name,
    uriPattern,
    routeParts: { node: { handler: 'Node' } },
  }));
  const table = flowRoutes({ routes, partHandlers: { Node } });
  const [home] = pages;
  for (const [url, name, params] of [
    ['/', 'page', { node: home }],
    ['/rss.xml', 'feed', { node: home }],
    ['/~p2.html', 'more', { node: home, page: '2' }],
    ['/about/team/map', 'map', { node: pages[1] }],
  ]) {
    t.deepEqual(table.match({ url }), { name, params });
    t.is(table.url({ name, params }), url);
  }
  t.throws(() => table.url({ name: 'map', params: { node: home } }), { message: /empty part/ });
  t.is(table.match({ url: '/~p.html' }), null);
  pages.shift();
  t.is(table.match({ url: '/' }), null);
});

const included = (uriPattern, include, files, settings) =>
  one(
    uriPattern,
    { subRoutes: { Sub: { package: 'My.Demo', ...include } }, ...settings },
    { packages: { 'My.Demo': files } },
  );

test('subroutes merge over their parent, with a suffix and variables that reach nested files', (t) => {
  const table = included(
    'demo/<Sub>(.{@format})',
    { variables: { entity: 'product' } },
    {
      'Routes.yaml': [
        {
          name: 'Shop',
          uriPattern: '<entity>s/<E>',
          subRoutes: { E: { package: 'My.Demo', suffix: 'Entity' } },
        },
      ],
      'Routes.Entity.yaml': [
        { name: '<entity> list', uriPattern: '', defaults: { deep: { b: '<entity>' } } },
        { uriPattern: '{<entity>}', routeParts: { '<entity>': { toLowerCase: false } } },
      ],
    },
    { defaults: { '@format': 'html', deep: { a: 1 } } },
  );
  t.deepEqual(table.match({ url: '/demo/products.xml' }), {
    name: 'Unnamed Route :: Shop :: product list',
    params: { '@format': 'xml', deep: { a: 1, b: 'product' } },
  });
  t.is(table.url({ params: { product: 'Lamp', deep: { a: 1 } } }), '/demo/products/Lamp');
  t.deepEqual(table.warnings, []);
});

const sorts = test.macro({
  title: (_, positions, order) => `the positions ${JSON.stringify(positions)} give ${order}`,
  exec(t, positions, order) {
    const keys = Object.keys(positions);
    const table = (off) =>
      flowRoutes({
        packages: Object.fromEntries(
          keys.map((key) => [
            key,
            { 'Routes.yaml': off.includes(key) ? [] : [{ name: 'x', uriPattern: 'x' }] },
          ]),
        ),
        settings: Object.fromEntries(
          keys.map((key) => [key, positions[key] === null || { position: positions[key] }]),
        ),
      });
    t.is(
      keys.reduce((winners) => winners + nameAt(table(winners), '/x')[0], ''),
      order,
    );
  },
});

test(sorts, { A: 'end', B: null, C: 'start', D: null }, 'CBDA');
test(sorts, { A: 'start 3', B: 'start', C: 'start 20', D: 'end 5', E: 'end' }, 'CABED');
test(sorts, { A: null, B: 'before\u00A0A' }, 'BA');
test(sorts, { A: 100, B: '20', C: null, D: -5 }, 'DCBA');
test(
  sorts,
  { A: 'before D 50', B: 'before D', C: 'after D', D: null, E: 'after D 9', F: 'after B' },
  'BFADEC',
);

for (const [pattern, message] of [
  ['/a', /start with a slash/],
  ['a/', /end with a slash/],
  ['{a}({b})', /where the dynamic part before this one ends.*\n {2}\{a\}\(\{b\}\)\n {6}\^/],
  ['a(b', /never closed/],
  ['a)', /closes nothing/],
  ['a(b)(c)', /cannot follow another/],
  ['a(b(c))', /cannot hold another/],
  ['a/{}', /brace has no partner/],
  ['a(/{page})', /\{page\} is optional, so it needs a default/],
  ['{a.__proto__}', /cannot be named/],
  [undefined, /^routes\[0\]: "uriPattern" is missing/],
]) {
  test(`the pattern ${pattern} is refused`, refuses, () => one(pattern), message);
}

const positioned = (A, B = true) => flowRoutes({ settings: { A: { position: A }, B } });
test('a position must be known', refuses, () => positioned('first'), /not "first"/);
test('a position must name a listed package', refuses, () => positioned('before C'), /names "C"/);
test(
  'positions cannot go in a circle',
  refuses,
  () => positioned('before B', { position: 'after A' }),
  /circle/,
);
test(
  'a package must be given',
  refuses,
  () => included('<Sub>', { package: 'My.Dmeo' }, {}),
  /Did you mean "My.Demo"/,
);
test('a suffix stays in its folder', refuses, () => included('<Sub>', { suffix: '/../x' }, {}), /suffix/);
test(
  'subroutes cannot include themselves',
  refuses,
  () =>
    included(
      '<Sub>',
      {},
      { 'Routes.yaml': [{ uriPattern: '<S>', subRoutes: { S: { package: 'My.Demo' } } }] },
    ),
  /My.Demo\/Routes.yaml → My.Demo\/Routes.yaml/,
);
test(
  'a pattern cannot come with and without verbs',
  refuses,
  () => flowRoutes({ routes: [{ uriPattern: 'a', httpMethods: ['POST'] }, { uriPattern: 'a' }] }),
  /^routes\[1\]: 'a' is also at routes\[0\]/,
);
test(
  'a handler must be supplied',
  refuses,
  () => one('{a}', { routeParts: { a: { handler: 'My\\Node' } } }),
  /"partHandlers" has no function for My\\Node/,
);
test(
  'an object type must be supplied',
  refuses,
  () => one('{a}', { routeParts: { a: { objectType: 'My\\Post' } } }),
  /"objectTypes" has no function/,
);
test(
  'a misspelt option of the call is refused',
  refuses,
  () => flowRoutes({ route: [] }),
  /Did you mean "routes"/,
);

test(
  'a misspelt key is reported',
  warns,
  () => one('a', { httpMethod: ['GET'] }),
  /Did you mean "httpMethods"/,
);
test(
  'a misspelt @action is reported',
  warns,
  () => one('a', { defaults: { '@acton': 'b' } }),
  /Did you mean "@action"/,
);
test(
  'a missing file of subroutes is reported',
  warns,
  () => included('<Sub>', { suffix: 'X' }, {}),
  /no My.Demo\/Routes.X.yaml/,
);
test('a placeholder that nothing fills is reported', warns, () => one('<Sub>'), /<Sub>/);
