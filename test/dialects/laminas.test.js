import test from 'ava';
import { laminasRoutes } from 'koa-baton/laminas';
import { nameAt, paramsAt, refuses, warns } from './tables.js';

const literal = (route, more) => ({ type: 'literal', options: { route }, ...more });
const segment = (route, options, more) => ({ type: 'segment', options: { route, ...options }, ...more });
const hostname = (route, options, child_routes) => ({
  type: 'hostname',
  options: { route, ...options },
  child_routes,
});
const regex = (source, spec, defaults) => ({ type: 'regex', options: { regex: source, spec, defaults } });
const method = (verb, child_routes) => ({ type: 'method', options: { verb }, child_routes });
const one = (route, options) => laminasRoutes({ routes: { r: route }, ...options });
const link = (route, params, more) => one(route).url({ name: 'r', params, ...more });

const matches = test.macro({
  title: (_, route, url, params) => `${JSON.stringify(route)} reads ${url} as ${JSON.stringify(params)}`,
  exec: (t, route, url, params) => t.deepEqual(paramsAt(one(route), url), params),
});

const parent = (route, options, child) => segment(route, options, { child_routes: { c: child } });
const pairs = (options) => parent('/s', {}, { type: 'Wildcard', options });

test(matches, literal('/foo'), '/foo/', null);
test(matches, literal('/café'), '/caf%c3%a9', {});
test(matches, segment('/:a[/:b]'), '/x/y%2Fz+', { a: 'x', b: 'y/z+' });
test(matches, segment('/:a{-}[-:b]'), '/x/y-z-w', { a: 'x/y', b: 'z-w' });
test(matches, segment('/:a{0-9}::n'), '/page12', { a: 'page', n: '12' });
test(matches, segment('/:name:.:type'), '/a.b.c', { name: 'a.b', type: 'c' });
test(matches, segment('/:a::b'), '/x%C3%A9', { a: 'x', b: 'é' });
test(matches, segment('/:a', { constraints: { a: '[a-z ]+' } }), '/a%20b', null);
test(matches, segment('/:a', { constraints: { a: /[a-z]+/i } }), '/Ab', { a: 'Ab' });
test(matches, segment('/:a', { constraints: { a: 'tram|trambus' } }), '/trambus', { a: 'trambus' });
test(matches, segment('/:a/:b', { constraints: { a: '.+?', b: '.+' } }), '/x/y/z', { a: 'x', b: 'y/z' });
test(matches, segment('/:a/:b', { constraints: { a: '.+', b: '.+' } }), '/x/y/z', { a: 'x/y', b: 'z' });
test(matches, segment('/f/:a', { constraints: { a: '.*' }, defaults: { a: 'all' } }), '/f/', { a: 'all' });
test(matches, segment('/f/:a', { constraints: { a: '.*' } }), '/f/..%2Fsecret', null);
test(matches, parent('/cards[/:id]', {}, literal('/new')), '/cards/new', null);
test(matches, parent('/:id', {}, segment('/:id')), '/1/2', { id: '2' });
test(matches, parent('/:id', {}, segment('/x', { defaults: { id: 0 } })), '/1/x', { id: 0 });
test(matches, regex('/blog/(?P<id>\\d+)(\\.(?<format>json|xml))?', '', { format: 'html' }), '/blog/7', {
  format: 'html',
  id: '7',
});
test(matches, regex('/blogs?', ''), '/blog', {});
test(matches, regex('/a|/b', ''), '/b', {});
test(matches, regex('/(?<a>x|xy)', ''), '/xy', { a: 'xy' });
test(matches, regex('/über/(?<n>\\d)', ''), '/%C3%BCber/1', { n: '1' });
test(matches, pairs(), '/s/a/1/b%20c/%2F/odd', { a: '1', 'b c': '/' });
test(matches, pairs(), '/s/a/1/', null);
test(matches, pairs(), '/search', null);
test(matches, pairs(), '/s/__proto__/x', {});
test(matches, pairs({ key_value_delimiter: '=', param_delimiter: ';' }), '/s;a=1=2;b', { a: '1=2' });
test(matches, { type: 'wildcard' }, '/', {});
test(matches, { type: 'wildcard' }, '/a/1', { a: '1' });
test(matches, hostname('[:lang.]Example.:tld'), 'http://DE.example.org:8080/any', { lang: 'de', tld: 'org' });
test(
  matches,
  hostname(':a.example.org', {}, { c: hostname('shop.:b.org', {}, { d: literal('/') }) }),
  'http://shop.example.org/',
  { a: 'shop', b: 'example' },
);
test(
  matches,
  hostname(':a.example.org', {}, { c: hostname('shop.:b.org', {}, { d: literal('/') }) }),
  'http://shop.other.org/',
  null,
);
test(matches, method('get', { c: method('post', { d: literal('/') }) }), '/', null);
test(
  matches,
  { type: 'Part', options: { route: literal('/a'), child_routes: { c: segment('/:b') } } },
  '/a/1',
  { b: '1' },
);

const writes = test.macro({
  title: (_, route, params, url) =>
    `${JSON.stringify(route.options)} writes ${JSON.stringify(params)} as ${url}`,
  exec: (t, route, params, url) => t.is(link(route, params), url),
});

const crud = segment('/t[/:action[/:id]]', { defaults: { action: 'index' } });
test(writes, crud, { action: 'index', unused: 1 }, '/t');
test(writes, crud, { id: 0 }, '/t/index/0');
test(writes, segment('/a[.html]'), {}, '/a.html');
test(writes, segment('/:a'), { a: "é /?#%&'@" }, "/%C3%A9%20%2F%3F%23%25&'@");
test(writes, segment(':a'), { a: 'javascript:alert(1)' }, '/javascript:alert(1)');
test(writes, regex('', '/caf%C3%A9/%a%.%b%', { b: 'html' }), { a: '%b%@' }, '/caf%C3%A9/%25b%25%40.html');

test('the query has brackets, and a Query child takes the params that are left', (t) => {
  t.is(
    link(literal('/a'), {}, { query: { q: 'a b', via: ['x'] }, fragment: 'top' }),
    '/a?q=a%20b&via%5B0%5D=x#top',
  );
  const table = one(parent('/page[/:name]', {}, { type: 'Query', options: { defaults: { foo: 'bar' } } }));
  t.is(table.url({ name: 'r/c', params: { name: 'test', limit: 10 } }), '/page/test?foo=bar&limit=10');
  t.deepEqual(paramsAt(table, '/page/test?controller=x'), { name: 'test', foo: 'bar' });
});

test('a hostname route gives an absolute URL, whose port needs "absolute"', (t) => {
  const from = 'https://www.example.org:8443/';
  t.is(link(hostname(':sub.example.org'), { sub: 'Shop' }, { from }), 'https://shop.example.org/');
  t.is(
    link(hostname(':sub.example.org'), { sub: 'shop' }, { from, absolute: true }),
    'https://shop.example.org:8443/',
  );
});

test('matched params are reused on request, and null forgets one', (t) => {
  const table = laminasRoutes({
    routes: {
      album: segment('/:lang/album[/:action[/:id]]', { defaults: { action: 'index' } }),
      find: parent('/:lang/find', { defaults: { controller: 'Find' } }, { type: 'wildcard' }),
    },
    default_params: { lang: 'en' },
  });
  const from = 'http://example.org/de/album/edit/7';
  t.is(table.url({ name: 'album', from }), '/en/album');
  t.is(table.url({ params: { action: 'show' }, from, remember: true }), '/de/album/show/7');
  t.is(table.url({ params: { action: null, id: null }, from, remember: true }), '/de/album');
  t.is(table.url({ name: 'find/c', from, remember: true }), '/de/find');
  t.is(
    table.url({ params: { page: 2 }, from: '/de/find/q/tea/page/1', remember: true }),
    '/de/find/q/tea/page/2',
  );
});

test('routes are tried by priority and then last first, and can be added and removed', (t) => {
  const any = segment('/:any');
  const table = laminasRoutes({ routes: { a: any, b: any } });
  const winner = () => nameAt(table, '/x');
  t.is(winner(), 'b');
  table.addRoute('c', any, -1);
  t.is(winner(), 'b');
  table.addRoutes({ a: any });
  t.is(winner(), 'a');
  table.addRoute('d', { ...any, priority: 5 }).addRoute('e', any);
  t.is(winner(), 'd');
  table.removeRoute('d').removeRoute('unknown');
  t.is(winner(), 'e');
  t.throws(() => table.url({ name: 'd' }), { message: /no route has that name/ });
  t.throws(() => table.setRoutes({ f: any, g: { type: 'none' } }));
  t.is(winner(), 'e');
  table.setRoutes(
    new Map([
      ['home', any],
      ['404', any],
    ]),
  );
  t.is(winner(), '404');
});

test('chained routes and prototypes must all match, and all write', (t) => {
  const prototypes = { secure: { type: 'scheme', options: { scheme: 'https' } } };
  const table = one(literal('/pay', { chain_routes: ['secure', segment('/:id')] }), { prototypes });
  t.deepEqual(paramsAt(table, 'https://example.org/pay/7'), { id: '7' });
  t.is(paramsAt(table, 'http://example.org/pay/7'), null);
  t.is(table.url({ name: 'r', params: { id: 7 }, from: 'http://example.org/' }), 'https://example.org/pay/7');
});

test('a type of the app may be async, a parent or a child, and may read the request', async (t) => {
  const pages = { 'about/team': 5 };
  const types = {
    Page: ({ field }) => ({
      match: async (text) => (pages[text.slice(1)] ? { [field]: pages[text.slice(1)] } : null),
      assemble: (params) => `/${Object.keys(pages).find((path) => pages[path] === params[field])}`,
    }),
    lang: () => ({
      regex: '/[a-z]{2}',
      match: (text) => ({ lang: text.slice(1), id: 0 }),
      assemble: ({ lang }) => `/${lang}`,
    }),
    ajax: () => ({ regex: null, match: (_, request) => request.getHeader('x-ajax') && { ajax: true } }),
  };
  const page = { type: 'App\\Router\\Page', options: { field: 'id', defaults: { action: 'show' } } };
  const table = laminasRoutes({
    types,
    routes: { site: { type: 'lang', child_routes: { page } }, ajax: { type: 'ajax' } },
  });
  t.deepEqual(await table.match({ url: '/de/about/team' }), {
    name: 'site/page',
    params: { lang: 'de', id: 5, action: 'show' },
  });
  t.is(await table.match({ url: '/de/nothing' }), null);
  t.is((await table.match({ url: '/x/y', headers: { 'x-ajax': '1' } })).name, 'ajax');
  t.is(table.url({ name: 'site/page', params: { lang: 'de', id: 5 } }), '/de/about/team');
});

const from = 'http://example.org/';
test(
  'a missing value is named',
  refuses,
  () => link(segment('/:id'), {}),
  /cannot link to "r": it needs a value for "id"/,
);
test('a missing value of a spec is named', refuses, () => link(regex('/(?<ABC>.)', '/%ABC%'), {}), /"ABC"/);
test(
  'a parent that may not terminate has no URL',
  refuses,
  () => link(parent('/a', {}, literal('/b'))),
  /such as "r\/c"/,
);
test('a hostname needs a scheme from somewhere', refuses, () => link(hostname('example.org')), /pass "from"/);
test(
  'an empty value makes no link to another host',
  refuses,
  () => link(segment('/:a/:b'), { a: '', b: 'other.host' }),
  /leads somewhere else/,
);
test('a value cannot climb', refuses, () => link(segment('/a/:b'), { b: '..' }), /"b" cannot be/);
test(
  'two values cannot climb together',
  refuses,
  () => link(segment('/a/:b:..:c'), { b: '', c: '' }),
  /leads somewhere else/,
);
test(
  'a value cannot end the host',
  refuses,
  () => link(hostname(':a.example.org'), { a: 'other.host/' }, { from }),
  /part of a host name/,
);
test(
  'a value cannot add labels',
  refuses,
  () => link(hostname('example.:tld'), { tld: 'org.other.host' }, { from }),
  /part of a host name/,
);

for (const [route, message] of [
  [segment('/a[/:b'), /^route "r": this "\[" is never closed.\n {2}\/a\[\/:b\n {4}\^/],
  [segment('/a]'), /closes nothing/],
  [segment('/:/a'), /a name must follow/],
  [segment('/{about}'), /translated text/],
  [segment('/:a', { constraints: { a: '(' } }), /the expression for "a": this "\(" is never closed/],
  [hostname('a/b'), /a host name has/],
  [{ type: 'segmnet' }, /Did you mean "segment"/],
  [{ options: {} }, /"type" is missing/],
  [{ type: 'literal' }, /"route" is missing/],
  [regex('/a'), /"spec" is missing/],
  [method('psot'), /Did you mean "POST"/],
  [literal('/', { priority: 'high' }), /"priority" must be a number/],
  [parent('/', {}, 'text'), /^route "r\/c": a route is a map or the name of a prototype/],
]) {
  test(`${JSON.stringify(route)} is refused`, refuses, () => one(route), message);
}

test(
  'the manual\'s "contraints" is reported',
  warns,
  () => one(hostname(':a.org', { contraints: { a: 'b' } })),
  /^route "r": the unknown option "contraints" is ignored. Did you mean "constraints"\?$/,
);
test(
  'a misspelt key beside the options is reported',
  warns,
  () => one(literal('/', { mayTerminate: true })),
  /Did you mean "may_terminate"/,
);
test(
  'children inside the options are reported',
  warns,
  () => one(segment('/', { child_routes: {} })),
  /Put it beside "type"/,
);
test(
  'a constraint on no param is reported',
  warns,
  () => one(segment('/:id.json', { constraints: { id: '\\d+' } })),
  /no such param/,
);
test(
  'an anchored constraint is reported',
  warns,
  () => one(segment('/:id', { constraints: { id: '^\\d+$' } })),
  /anchor/,
);
