// The configurations of servers and hosting services. test/servers compares random ones with Apache and nginx.
import test from 'ava';
import { exported, newStore, table } from './support/database.js';
import { means } from './support/lists.js';
import { answers, siteOver } from './support/site.js';

const byHost = { scope: ({ host }) => (host === 'alias.test' ? 'alias' : '') };
const alias = { hosts: { 'alias.test': 'alias' } };

const SLASHES = [
  'Redirect 301 /tags/ /tags.html',
  'Redirect 301 /News/ /a/',
  'Redirect 301 /News /b?x=1',
  'RedirectMatch 301 ^/Shop$ /c',
  'RedirectMatch 302 ^/Shop/$ /d',
  'Redirect 301 /out/ https://x.test',
];
const SLASH_ANSWERS = {
  '/tags/': '301 /tags.html',
  '/tags': '404',
  '/News/?q=1': '301 /a/?q=1',
  '/News/x/': '301 /a/x/',
  '/News?q=1': '301 /b?x=1',
  '/Shop': '301 /c',
  '/Shop/': '302 /d',
  '/out/.evil.test': '301 https://x.test/.evil.test',
};
test.serial('a final slash means what it meant to Apache', means, SLASHES, SLASH_ANSWERS);
test.serial(
  'also in another letter case',
  means,
  SLASHES,
  { '/shop': '301 /c', '/shop/': '302 /d' },
  {},
  { ignoreCase: true },
);
test.serial(
  'both spellings in a _redirects file are two lines',
  means,
  ['/news/ /a', '/news /b', '/one/ /c'],
  {
    '/news/': '301 /a',
    '/news': '301 /b',
    '/one': '301 /c',
  },
);

test.serial('such rows are exported, imported again, replaced and removed', async (t) => {
  const [store, copy] = [await newStore(t), await newStore(t)];
  const load = (...lines) => store.importCSV(Buffer.from(lines.join('\n')));
  await load(...SLASHES);
  t.like(await load(...SLASHES), { added: 0, changed: 0 });
  await copy.importCSV(Buffer.from(await exported(store)));
  t.deepEqual(await copy.list(), await store.list());
  await answers(t, siteOver(copy), SLASH_ANSWERS);
  await answers(t, siteOver({ setPath: null, find: (...all) => store.find(...all) }), {
    '/Shop': '301 /c',
    '/Shop/': '302 /d',
    '/News/': '404',
  });
  t.like(await store.find('News'), { target: 'b?x=1', flags: ['no-slash', 'drop-query'] });

  await load('RedirectMatch 301 ^/Shop/$ /e');
  t.deepEqual(await table(store, { prefix: 'Shop' }), ['Shop 301 c', 'Shop/ 301 e']);
  await load('/Shop,/f');
  t.deepEqual(await table(store, { prefix: 'Shop' }), ['Shop 301 f']);
  await copy.set({ path: 'Shop', target: 'g', redirect: 301 });
  t.deepEqual(await table(copy, { prefix: 'Shop' }), ['Shop 301 g']);
  await load(...SLASHES);
  t.true(await store.remove('Shop/'));
  t.deepEqual(await table(store, { prefix: 'Shop' }), ['Shop 301 c']);
});

test.serial(
  'the first line wins between patterns and plain lines',
  means,
  [
    'Redirect 301 /item/1 /first',
    'RedirectMatch 301 ^/item/(\\d+)$ /p/$1',
    'Redirect 301 /item/7 /retired',
    'RedirectMatch 301 ^/([^/]+)/old$ /any/$1',
    'RedirectMatch 301 ^/shop/([a-z]+)$ /store/$1',
    'Redirect gone /dead/old',
    'RedirectMatch 301 ^/dead/([a-z]+)/?$ /alive/$1',
    'Redirect 301 /dead /late',
  ],
  {
    '/item/1': '301 /first',
    '/item/7': '301 /p/7',
    '/item/7/x': '301 /retired/x',
    '/shop/old': '301 /any/shop',
    '/shop/new': '301 /store/new',
    '/dead/old/': '410',
    bad: { 8: 'unsupported' },
  },
);

test.serial(
  'RewriteRule',
  means,
  [
    'RewriteEngine On',
    'RewriteBase /',
    'Redirect 301 /a /alias',
    'RewriteRule ^a$ to [R=301,L]',
    'RewriteCond %{QUERY_STRING} ^id=3$',
    'RewriteRule ^view\\.php$ /three? [R=301,L]',
    'RewriteCond %{QUERY_STRING} id=4',
    'RewriteRule ^view\\.php$ /four [R,L]',
    'RewriteRule ^sale$ - [G]',
    'RewriteRule ^faq$ /help#top [NE,NC,R=301]',
    'RewriteRule ^b$ /x%20y [R=301]',
    'RewriteRule ^/c$ /x [R=301]',
    'RewriteRule ^d\\?id=1$ /x [R=301]',
    'RewriteRule ^blog/keep$ - [L]',
    'RewriteRule ^blog/(.*)$ /news/$1 [R=301]',
    'RewriteRule ^e - [S=1]',
    'RewriteRule ^e$ /x [R=301]',
    'RewriteCond %{REQUEST_FILENAME} !-f',
    'RewriteRule . /index.php [L]',
    'RewriteRule ^late$ /x [R=301]',
    '<IfModule !mod_rewrite.c>',
    'RedirectMatch 307 ^/$ /index.php/',
    '</IfModule>',
    'Redirect /my%20page /x',
  ],
  {
    '/a': '301 /to',
    '/a/b': '301 /alias/b',
    '/view.php?id=3': '301 /three',
    '/view.php?id=3&x=1': '404',
    '/view.php?x=1&id=4': '302 /four?x=1&id=4',
    '/sale': '410',
    '/faq': '301 /help#top',
    '/': '404',
    '/my%2520page': '302 /x',
    bad: {
      11: 'unsupported',
      12: 'bad-path',
      13: 'bad-path',
      15: 'unsupported',
      17: 'unsupported',
      20: 'unsupported',
    },
    warnings: {
      'partial-query': [8],
      'case-sensitive': [10],
      'other-module': [14, 16, 19],
      disabled: [22],
      'literal-percent': [24],
    },
  },
);

const NGINX = [
  'server { server_name alias.test; return 301 https://main.test$request_uri; }',
  'server {',
  '  listen 80; add_header X "a;',
  '    b}";',
  '  rewrite ^/jobs/?$ /careers permanent;',
  '  rewrite "^/p/(\\d{4})$" /year/$1? redirect;',
  '  location /docs/ { return 301 /guide; }',
  '  location = /docs/api { return 308 /api$is_args$args; }',
  '  location /shop/ { rewrite ^/shop/(.*)$ /store/$1 permanent; }',
  '  location /app/live { proxy_pass http://app; }',
  '  location /app/ { return 301 /x; }',
  '  if ($scheme = http) { return 301 /x; }',
  '  location /in { location /in/ner { return 301 /x; } }',
  '  include redirects.conf;',
  '}',
];
const nginxFaults = (bad) => ({
  bad: { 11: 'unsupported', 12: 'unsupported', 13: 'unsupported', ...bad },
  warnings: { included: [14] },
});
test.serial(
  "nginx's servers, locations and rewrites",
  means,
  NGINX,
  {
    'https://alias.test/jobs?q=1': '301 https://main.test/jobs?q=1',
    '/jobs/?q=1': '301 /careers?q=1',
    '/p/2020?q=1': '302 /year/2020',
    '/docs/a?q=1': '301 /guide',
    '/docs/api?q=1': '308 /api?q=1',
    '/shop/a/': '301 /store/a/',
    '/other': '404',
    ...nginxFaults(),
  },
  alias,
  byHost,
);
test.serial("another host's server needs a scope", means, NGINX, {
  '/other': '404',
  ...nginxFaults({ 1: 'needs-host' }),
});
test.serial("so does a file's only server, if it sends all away", means, [NGINX[0]], {
  '/a': '404',
  bad: { 1: 'needs-host' },
});

test.serial(
  'and a server whose name has a wildcard',
  means,
  [
    'server { server_name *.alias.test; return 301 https://main.test/; rewrite ^/(\\d+)$ /a permanent; }',
    'rewrite ^b$ /c permanent;',
  ],
  { '/a': '404', '/b': '404', bad: { 1: 'needs-host', 2: 'bad-path' } },
);

const FOR_ALIAS = ['/a /b', 'https://alias.test/* https://main.test/:splat 301!'];
test.serial('a line for another host needs a scope', means, FOR_ALIAS, {
  '/x': '404',
  bad: { 2: 'needs-host' },
});
test.serial(
  'in a table too, if it takes every path',
  means,
  ['from,to', 'alias.test/*,https://main.test/:splat'],
  { bad: { 2: 'needs-host' } },
);
test.serial(
  'with a scope it answers there alone, after earlier lines',
  means,
  FOR_ALIAS,
  { '/x': '404', 'https://alias.test/x': '301 https://main.test/x', 'https://alias.test/a': '301 /b' },
  alias,
  byHost,
);

const vercel = [
  { source: '/jobs', destination: '/careers', permanent: false },
  { source: '/docs/:path*', destination: 'https://docs.test/:path*' },
  { source: '/p/:id(\\d+).html', destination: '/posts/:id', statusCode: 301 },
  { source: '/old/(.*)', destination: '/new/$1' },
  { source: '/tag/:name?', destination: '/topics?t=:name' },
  { source: '/view', destination: '/nine', has: [{ type: 'query', key: 'id', value: '9' }] },
  { source: '/:path*', destination: '/de', has: [{ type: 'cookie', key: 'de' }] },
  {
    source: '/:path*',
    destination: 'https://main.test/:path*',
    has: [{ type: 'host', value: 'alias.test' }],
  },
  { source: '/half' },
];
test.serial(
  'vercel.json',
  means,
  [
    '{ "rewrites": [{ "source": "/a", "destination": "/b" }], "redirects": [',
    vercel.map((each) => JSON.stringify(each)).join(',\n'),
    ']}',
  ],
  {
    '/jobs?q=1': '307 /careers?q=1',
    '/jobs/': '404',
    '/docs': '308 https://docs.test/',
    '/docs/a/b': '308 https://docs.test/a/b',
    '/p/7.html': '301 /posts/7',
    '/old/a': '308 /new/a',
    '/tag': '308 /topics?t=',
    '/tag/a': '308 /topics?t=a',
    '/view?id=9': '308 /nine?id=9',
    bad: { 8: 'unsupported', 9: 'needs-host', 10: 'bad-syntax' },
    warnings: { 'other-module': [1] },
  },
);

test.serial(
  'netlify.toml',
  means,
  [
    '[build]\npublish = "dist"',
    '[[redirects]]\nfrom = "/blog/*"\nto = "/news/:splat"\nforce = true',
    '[[redirects]]\nfrom = "/view"\nto = "/nine"\nstatus = 302\nquery = { id = "9" }',
    '[[redirects]]\nfrom = "/"\nto = "/de"\n[redirects.conditions]\nLanguage = ["de"]',
  ],
  { '/blog/a': '301 /news/a', '/view?id=9': '302 /nine', '/': '404', bad: { 12: 'unsupported' } },
);

test.serial(
  'a note is not a target, and a source may have a host with no scheme',
  means,
  [
    'from,to',
    'old.example/a,b',
    'old.example/c,KEEP URL',
    'old.example/d,TBD',
    'old.example/e,n/a',
    'old.example/f,?',
    'old.example/g,/FAQ',
  ],
  {
    '/a': '301 /b',
    '/g': '301 /FAQ',
    bad: { 3: 'bad-target', 4: 'bad-target', 5: 'bad-target', 6: 'bad-target' },
  },
);
test.serial('a script is no host', means, ['from,to', 'index.php/a,/b', 'app.js/a,/c'], {
  '/index.php/a': '301 /b',
  '/app.js/a': '301 /c',
});

test.serial(
  'Ctrl-Z ends a file, and is not dropped from a line',
  means,
  ['/a\x1ab /c', '/d /e\x1a', '/f /g\x1a\n'],
  {
    '/ab': '404',
    '/f': '301 /g',
    bad: { 1: 'bad-path', 2: 'bad-target' },
  },
);

test.serial('a file in another format is named as what it is', async (t) => {
  const store = await newStore(t);
  for (const [text, message] of [
    ['<?xml version="1.0"?>\n<configuration>', /web\.config/],
    ['example.com {\n  redir /a /b\n}', /Caddyfile/],
    ['module.exports = {', /next\.config\.js/],
    ['{ "hosting": {} }', /firebase\.json/],
    ['{ "redirects": [', /not valid JSON/],
    ['[[redirects]]\nfrom = /a', /^line 2: /],
  ])
    await t.throwsAsync(store.importCSV(Buffer.from(text), { skipInvalid: true }), {
      code: 'bad-file',
      message,
    });
});
