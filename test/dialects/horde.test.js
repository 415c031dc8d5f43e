import test from 'ava';
import { hordeRoutes } from 'koa-baton/horde';
import { nameAt, paramsAt, refuses, warns } from './tables.js';

const one = (path, settings, options = { explicit: true }) =>
  hordeRoutes(options, (map) => map.connect('r', path, settings));
const DEFAULT = ':controller/:action/:id';

const matches = test.macro({
  title: (_, path, settings, url, params) =>
    `'${path}' with ${JSON.stringify(settings)} reads ${url} as ${JSON.stringify(params)}`,
  exec: (t, path, settings, url, params) => t.deepEqual(paramsAt(one(path, settings), url), params),
});

test(matches, '/a/:b', {}, '/a/x+y%2B%C3%A9/', { b: 'x y+é' });
test(matches, 'café', {}, '/caf%C3%A9', {});
test(matches, 'a/:b/:c', { b: 1, c: null }, '/a', { b: '1' });
test(matches, 'a/:b', { b: 1 }, '/a/0', { b: '0' });
test(matches, 'a/:b/c', { b: 1 }, '/a/c', null);
test(matches, ':user/posts/:id', {}, '/kim.lee/posts/1', { user: 'kim.lee', id: '1' });
test(matches, ':(a)-:(b)', {}, '/x-y-z', { a: 'x', b: 'y-z' });
test(matches, ':(a)-:(id)', { id: null }, '/view-', { a: 'view' });
test(matches, ':(a)-:(id)', { id: null, requirements: { id: '\\d+' } }, '/view-', null);
test(matches, ':(id);edit', {}, '/1.xml;edit', null);
test(matches, ':(a).:(format)', { format: 'pdf' }, '/x', { a: 'x', format: 'pdf' });
test(matches, '*url/:user', {}, '/a/b/fred', { url: 'a/b', user: 'fred' });
test(matches, '*url/:user', { user: 'george' }, '/a/b/fred', { url: 'a/b/fred', user: 'george' });
test(matches, '*url/user/:user', { user: 'george' }, '/some/long/url/user/george', {
  url: 'some/long/url',
  user: 'george',
});
test(matches, '*url/user/:user', { user: 'george' }, '/some/other/stuff/user/fred', {
  url: 'some/other/stuff',
  user: 'fred',
});
test(matches, '*url/user/:user', { user: 'george' }, '/some/user', { url: 'some', user: 'george' });
test(matches, 'f/*(url).html', { requirements: { url: '[a-z/]+' } }, '/f/a/b.html', { url: 'a/b' });
test(matches, 'f/*(url).html', { requirements: { url: '[a-z/]+' } }, '/f/a/1.html', null);
test(matches, 'f/*(url).html', {}, '/f/a/...html', null);

const writes = test.macro({
  title: (_, path, settings, params, url) => `'${path}' writes ${JSON.stringify(params)} as ${url}`,
  exec: (t, path, settings, params, url) => t.is(one(path, settings).url({ name: 'r', params }), url),
});

test(writes, 'a/:b/:c', { b: 1, c: 2 }, { b: '1' }, '/a');
test(writes, 'a/:b/:c', { b: 1, c: 2 }, { c: 0 }, '/a/1/0');
test(writes, 'a/*b', {}, { b: 'x y/é+?', q: 'a b' }, '/a/x+y/%C3%A9%2B%3F?q=a+b');
test(writes, 'a', {}, { anchor: 'top', anchor_: 'kept', host_: 'too' }, '/a?anchor=kept&host=too#top');
test(writes, 'a', {}, { host: 'example.org:81', protocol: 'https' }, 'https://example.org:81/a');
test(writes, 'pay/:method', { conditions: { method: ['POST'] } }, { method: 'card' }, '/pay/card');
test(writes, 'https://example.org/?a=1#b', { _static: true }, { q: 'x' }, 'https://example.org/?a=1&q=x#b');

const site = (options) =>
  hordeRoutes({ controllers: ['users', 'content', 'admin/users'], ...options }, (map) => {
    map.connect('archive', 'archive/:year', { controller: 'content', action: 'archive', year: 2004 });
    map.connect(DEFAULT);
  });

test(':controller takes the listed names, or any segment if there is no list', (t) => {
  t.deepEqual(paramsAt(site(), '/admin/users/edit'), { controller: 'admin/users', action: 'edit' });
  t.is(paramsAt(site(), '/other'), null);
  t.deepEqual(site({ controllers: undefined }).match({ url: '/other' }).params, {
    controller: 'other',
    action: 'index',
    id: null,
  });
});

test('the route with the least cruft wins, and then the first', (t) => {
  const params = { controller: 'content', action: 'archive' };
  t.is(site().url({ params }), '/archive');
  t.is(site().url({ params: { ...params, id: 3 } }), '/content/archive/3');
  t.is(site().url({ params: { ...params, id: 3, year: 2020 } }), '/archive/2020?id=3');
});

test('route memory follows the three rules of the manual, and can be switched off', (t) => {
  const from = 'http://example.org/users/edit/7';
  const url = (params, more) => site().url({ params, from, ...more });
  t.is(url({ action: 'show' }), '/users/show/7');
  t.is(url({ controller: 'content' }), '/content/index/7');
  t.is(url({ controller: '/content' }), '/content');
  t.is(url({ id: null }), '/users/edit');
  t.is(url({}, { name: 'archive' }), '/archive');
  t.is(url({ action: 'show' }, { remember: false }), '/content/show');
  t.throws(() => site({ explicit: true }).url({ params: { id: 8 }, from }));
});

test('a prefix and a closing slash apply to every route', (t) => {
  const table = site({ prefix: '/app/', appendSlash: true });
  t.is(table.url({ params: { controller: 'users', q: 1 } }), '/app/users/?q=1');
  t.is(table.url({ name: '/css/site.css' }), '/app/css/site.css');
  t.deepEqual(
    ['/app/archive/', '/archive', '/apparchive'].map((url) => nameAt(table, url)),
    ['archive', null, null],
  );
});

const tenants = { subDomains: true, subDomainsIgnore: ['www'] };

test('a sub-domain condition takes any sub-domain, or one of a list', (t) => {
  const table = hordeRoutes(tenants, (map) => {
    map.connect('listed', '', { conditions: { subDomain: ['fred', 'george'] } });
    map.connect('any', '', { conditions: { subDomain: true } });
    map.connect('bare', '');
  });
  const at = (host) => {
    const { name, params } = table.match({ url: `http://${host}/` });
    return [name, params.subDomain];
  };
  t.deepEqual(at('FRED.example.com:8080'), ['listed', 'fred']);
  t.deepEqual(at('a.b.example.com'), ['any', 'a.b']);
  for (const host of ['www.example.com', 'example.com', '127.0.0.1', 'localhost'])
    t.deepEqual(at(host), ['bare', null]);
});

test('links remember the sub-domain, and name the host only when it changes', (t) => {
  const url = (params, name) =>
    site(tenants).url({ name, params, from: 'http://george.example.com/users/edit' });
  t.is(url({ action: 'update' }), '/users/update');
  t.is(url({ controller: '/content' }), '/content');
  t.is(url({ action: 'update', subDomain: 'fred' }), 'http://fred.example.com/users/update');
  t.is(url({ action: 'update', subDomain: 'geo' }), 'http://geo.example.com/users/update');
  t.is(url({ controller: '/content', action: 'view', subDomain: 'www' }), 'http://example.com/content/view');
  t.is(url({ action: 'new', subDomain: null }), 'http://example.com/users/new');
  t.is(url({}, 'archive'), 'http://example.com/archive');
});

test('domainMatch says where the domain starts', (t) => {
  const table = site({ ...tenants, domainMatch: 'example\\.co\\.uk|localhost' });
  t.is(paramsAt(table, 'http://fred.localhost:3000/users').subDomain, 'fred');
  t.is(
    table.url({ params: { subDomain: 'a' }, from: 'http://example.co.uk/users' }),
    'http://a.example.co.uk/users',
  );
});

test('a function condition reads the request, changes the params, and passes on true alone', async (t) => {
  const referrals = async (request, params) => {
    params.referer = request.getHeader('referer');
    return params.id === 'bad' ? 'yes' : true;
  };
  const table = one('a/:id', { conditions: { function: referrals } });
  t.deepEqual((await table.match({ url: '/a/1', headers: { referer: '/b' } })).params, {
    id: '1',
    referer: '/b',
  });
  t.is(await table.match({ url: '/a/bad' }), null);
});

for (const key of ['filter', '_filter']) {
  test(`a ${key} expands the params of a link by name`, (t) => {
    const expand = ({ story, ...others }) => ({ ...others, ...story });
    const table = one('archives/:year/:month', { year: 2004, [key]: expand });
    t.is(table.url({ name: 'r', params: { story: { year: 2026, month: 3 } } }), '/archives/2026/3');
    t.is(table.url({ name: 'r', params: { month: 4 } }), '/archives/2004/4');
    t.deepEqual(paramsAt(table, '/archives/1/2'), { year: '1', month: '2' });
  });
}

const orders = hordeRoutes({}, (map) => {
  map.resource('order', 'orders', {
    collection: { overdue: 'get' },
    member: { ping: 'any', amend: 'PATCH' },
    new: { quote: 'POST' },
  });
  map.resource('line', 'lines', { parentResource: { memberName: 'order', collectionName: 'orders' } });
});

for (const [verb, url, action, name, params] of [
  ['GET', '/orders', 'index', 'orders'],
  ['POST', '/orders', 'create'],
  ['GET', '/orders/new', 'new', 'new_order'],
  ['HEAD', '/orders/7.xml', 'show', 'order', { id: 7, format: 'xml' }],
  ['GET', '/orders/7/edit', 'edit', 'edit_order', { id: 7 }],
  ['PUT', '/orders/7', 'update'],
  ['PATCH', '/orders/7', 'amend'],
  ['DELETE', '/orders/7.json', 'delete'],
  ['GET', '/orders/overdue.csv', 'overdue', 'formatted_overdue_orders', { format: 'csv' }],
  ['POST', '/orders/new/quote', 'quote', 'quote_new_order'],
  ['PUT', '/orders/7/ping', 'ping', 'ping_order', { id: 7 }],
  ['GET', '/orders/7/lines/2/edit', 'edit', 'order_edit_line', { order_id: 7, id: 2 }],
]) {
  test(`a resource leads ${verb} ${url} to ${action}`, (t) => {
    t.is(paramsAt(orders, url, verb).action, action);
    if (name) t.is(orders.url({ name, params }), url);
  });
}

test('redirectTo gives a response', (t) => {
  const { status, headers } = orders.redirectTo({ name: 'order', params: { id: 7 } }, 303);
  t.deepEqual([status, headers.location], [303, '/orders/7']);
});

const link = (path, params, settings) => () => one(path, settings).url({ name: 'r', params });
test('a missing value is named', refuses, link('a/:b', {}), /needs a value for "b"/);
test(
  'a failed requirement is named',
  refuses,
  link(':b', { b: 'x' }, { requirements: { b: '\\d' } }),
  /needs "b" to match \\d/,
);
test(
  'a requirement keeps a grouping on',
  refuses,
  link('a-:(id)', {}, { id: null, requirements: { id: '\\d' } }),
  /needs a value for "id"/,
);
test(
  'a hardcoded value is named',
  refuses,
  link('a', { deal: 'rent' }, { deal: 'sale' }),
  /fixes "deal" to "sale"/,
);
test(
  'slashes in a value make no link to another host',
  refuses,
  link('*url', { url: '//other.host' }),
  /leads somewhere else/,
);
test('a value cannot climb', refuses, link('f/*url', { url: 'a/../../b' }), /"url" cannot be/);
test('a host is only a host', refuses, link('a', { host: 'example.org@other.host' }), /"host" cannot be/);
test(
  'a protocol runs no script',
  refuses,
  link('a', { host: 'a', protocol: 'javascript' }),
  /"protocol" cannot be/,
);
test(
  'a sub-domain cannot end the host',
  refuses,
  () => site(tenants).url({ params: { subDomain: 'other.host/' }, from: 'http://example.com/users' }),
  /part of a host name/,
);

test('a captured "host" never becomes the host of a link', (t) => {
  const table = one('ping/:host', {}, {});
  t.is(table.url({ params: {}, from: 'http://example.org/ping/other.host' }), '/ping/other.host');
});

test('a dash does not end a name', refuses, () => one(':a-:b'), /write :\(name\)/);
test('a name must be there', refuses, () => one('a/:'), /a name must follow/);
test('a name comes once', refuses, () => one(':a/*a'), /twice/);
test(
  'a condition must be a function',
  refuses,
  () => one('a', { conditions: { function: 'referals' } }),
  /must be a function/,
);
test(
  'a misspelt option of the mapper is refused',
  refuses,
  () => hordeRoutes({ subdomains: true }, () => {}),
  /Did you mean "subDomains"/,
);
test('routes cannot be connected later', refuses, () => hordeRoutes({}, async () => {}), /cannot be async/);
test(
  'a misspelt option is reported',
  warns,
  () => one(':a', { requirement: { a: '.' } }),
  /Did you mean "requirements"/,
);
test(
  'a misspelt condition is reported',
  warns,
  () => one('a', { conditions: { methods: ['GET'] } }),
  /Did you mean "method"/,
);
test(
  'a sub-domain condition without the option is reported',
  warns,
  () => one('a', { conditions: { subDomain: true } }),
  /"subDomains"/,
);
