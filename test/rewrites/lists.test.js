import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { InvalidRewriteError } from 'koa-baton/rewrites';
import { newStore, table, temporaryFolder } from './support/database.js';
import { byCode, byLine, means } from './support/lists.js';

test.serial(
  'a _redirects file',
  means,
  [
    '# Moved, in 2024',
    '/old   /new',
    '/temp\t/new 302! # forced',
    '/app/*  /posts/link/1  200',
    '/store id=5 /five',
    '/blog/2020/special /special',
    '/blog/:year/:slug /news/:slug?y=:year',
    '/docs/* /guide/:splat',
    '/docs/late /never',
    '/old /never',
    '/:lang/shop/* https://shop.test/:lang/:splat 307',
    '/gone / 410',
    '/item id=:id /items/:id',
    '/ /de 302 Language=de',
    '/api/* https://api.test/:splat 200',
    '/missing /404.html 404',
    '/a*b /c',
    '/alone',
    '/blog/1999/late /never',
  ],
  {
    '/old': '301 /new',
    '/temp': '302 /new',
    '/app/a/b': '204',
    '/store?id=5': '301 /five',
    '/blog/2020/special': '301 /special',
    '/blog/2021/a.html': '301 /news/a.html?y=2021',
    '/blog/2021/a/b': '404',
    '/blog/1999/late': '301 /news/late?y=1999',
    '/docs/late': '301 /guide/late',
    '/de/shop/a/b': '307 https://shop.test/de/a/b',
    '/gone': '410',
    '/': '404',
    bad: {
      13: 'unsupported',
      14: 'unsupported',
      15: 'bad-target',
      16: 'bad-status',
      17: 'unsupported',
      18: 'bad-syntax',
    },
    warnings: { 'never-reached': [9, 10, 19] },
  },
);

test.serial(
  'a pattern before a prefix that covers it',
  means,
  ['/b/x/first /first', '/b/:y/:s /n/:s', '/b/* /n'],
  {
    '/b/1/a': '301 /n/a',
    '/b/1': '301 /n',
    '/b/x/first': '301 /first',
  },
);

test.serial(
  'an .htaccess file',
  means,
  [
    'AddType text/css .css',
    '<IfModule mod_alias.c>',
    '  redirect PERMANENT /old /new',
    '  Redirect "/my page" "https://x.test/a b?c=1"',
    'RedirectPermanent /dir /folder/',
    'Redirect seeother /form \\',
    '   /thanks',
    'Redirect gone /dead',
    'RedirectTemp /old/inner /never',
    'RedirectMatch 301 ^/about.html$ /about',
    'RedirectMatch 301 ^/p/(\\d+)/([^/]+).html$ /posts/$2-$1',
    'RedirectMatch ^/wiki/(.*)$ /docs/$1',
    'RedirectMatch 410 ^/tmp(/.*)?$',
    'RedirectMatch 301 ^/(.*)\\.php$ /$1',
    '</IfModule>',
    'RewriteCond %{HTTPS} off',
    'RewriteRule ^x$ /y [L,R=301]',
    'RewriteRule . /index.php [L]',
    '<If "%{HTTP_HOST} == \'a.test\'">',
    'Redirect /only /there',
    '</If>',
    'Redirct /a /b',
    'Redirect /why? /faq',
  ],
  {
    '/old': '301 /new',
    '/old/inner/x': '301 /new/inner/x',
    '/older': '404',
    '/my%20page': '302 https://x.test/a%20b?c=1',
    '/dir': '301 /folder/',
    '/dir/a': '301 /folder/a',
    '/form': '303 /thanks',
    '/dead/x': '410',
    '/about.html': '301 /about',
    '/p/12/lamp.html': '301 /posts/lamp-12',
    '/p/x/lamp.html': '404',
    '/wiki/a/b': '302 /docs/a/b',
    '/tmp': '410',
    '/only': '404',
    '/why%3F': '302 /faq',
    bad: { 14: 'unsupported', 17: 'unsupported', 20: 'unsupported', 22: 'bad-syntax' },
    warnings: { 'never-reached': [9], 'other-module': [18], 'literal-question-mark': [23] },
  },
);

test.serial(
  'a pattern after a prefix, in a table whose order means nothing',
  means,
  ['from,to', '/b/*,/n', '/b/:y/x,/y/:y'],
  {
    '/b/1/x': '301 /y/1',
    '/b/1': '301 /n',
  },
);

test.serial(
  'a tab-separated list that a spreadsheet has quoted',
  means,
  ['# FROM-URL\tTO-URL', '"/a""b"\t/c'],
  { '/a%22b': '301 /c' },
);

const NGINX = [
  '/old /new;',
  '"/my page" "/a;b"; /b /c; # two',
  '/index.php?id=3',
  '    /three;',
  '~^/u/(?<name>\\w+)/?$ /users/$name;',
  '~*^/shop/(.*) /store/$1$is_args$args;',
  '/shop/lamp /lamp;',
  'default "";',
  '/host https://$host/x;',
  '/open /end',
];
const nginxAnswers = (shift) => ({
  '/old': '301 /new',
  '/my%20page': '301 /a;b',
  '/b': '301 /c',
  '/index.php?id=3': '301 /three',
  '/u/kim': '301 /users/kim',
  '/shop/a?b=1': '301 /store/a?b=1',
  '/shop/lamp': '301 /lamp',
  bad: { [9 + shift]: 'unsupported', [10 + shift]: 'bad-syntax' },
  warnings: { 'case-sensitive': [6 + shift], 'ignore-case': [] },
});
test.serial('the entries of an nginx map', means, NGINX, nginxAnswers(0));
test.serial('a whole nginx map', means, ['map $request_uri $to {', ...NGINX, '}'], nginxAnswers(1));

test.serial(
  'an nginx map whose values are flags',
  means,
  ['map $uri $to {', '/old /new;', '}', 'map $uri $is_gone {', '/dead 1;', '}'],
  { '/old': '301 /new', '/dead': '404', bad: { 5: 'bad-target' }, warnings: { 'ignore-case': [] } },
);

test.serial(
  'rows of WordPress that an earlier pattern also matches',
  means,
  [
    '/tag/first,/a,0,301',
    '^/tag/(.*),/b,1,301',
    '/tag/late,/c,0,301',
    '^/(\\d+)/(.*),/d,1,301',
    '^/2019/(.*),/e,1,301',
    '/other,/f,0,301',
  ],
  { '/tag/late': '301 /c', '/2019/x': '301 /e', '/2020/x': '301 /d', warnings: { 'order-ignored': [3, 5] } },
);

test.serial(
  'a tab-separated list, in which everything is text',
  means,
  [
    '# Do not edit, "ever',
    '# FROM-URL\tTO-URL',
    '/"best" lamp\t/lamp#top',
    '/css/:hover\t/hover',
    '/css/*\t/all',
    '/what?\t/why?',
  ],
  {
    '/%22best%22%20lamp': '301 /lamp#top',
    '/css/:hover': '301 /hover',
    '/css/*': '301 /all',
    '/css/x': '404',
    '/what%3F': '301 /why%3F',
    warnings: { 'literal-star': [5], 'literal-question-mark': [6] },
  },
);

test.serial(
  "WordPress Redirection's export",
  means,
  [
    'source,target,regex,code,type,hits,title,status',
    '"/a","/b",0,307,"url",4,"","active"',
    '"/off","/b",0,301,"url",0,"","disabled"',
    '"/dead","",0,410,"error",0,"","active"',
    '"^/tag/(.*)","/topics/$1",1,301,"url",0,"","active"',
    '"/\\d{4}/([a-z-]+)/?$","/blog/$1/",1,301,"url",0,"","active"',
    '"/luck","",0,301,"random",0,"","active"',
  ],
  {
    '/a': '307 /b',
    '/off': '404',
    '/dead': '410',
    '/tag/x': '301 /topics/x',
    '/2020/a-b': '301 /blog/a-b/',
    bad: { 7: 'unsupported' },
    warnings: { disabled: [3], 'partial-regex': [6] },
  },
);
test.serial(
  "WordPress Redirection's four columns, with no header",
  means,
  ['/a,/b,0,302', '^/c/?$,/d,1,301'],
  { '/a': '302 /b', '/c': '301 /d' },
);

test.serial(
  "Silverstripe's redirected URLs",
  means,
  ['FromBase, FromQuerystring, To', '/page, id=1&x=2, /one', '/about/*, , /company/*', '/team/*, , /people'],
  {
    '/page?x=2&id=1': '301 /one',
    '/page': '404',
    '/about/a/b': '301 /company/a/b',
    '/team/kim': '301 /people',
  },
);

test.serial(
  "Neos's export, with a scope for a host",
  means,
  [
    'Source Uri,Target Uri,Status Code,Host,Start DateTime,End DateTime,Comment,Creator,Type',
    'a,b,301,de.test,2001-01-01-00-00-00,,,kim,manual',
    'a,c,301,en.test,,,,kim,generated',
    'past,b,301,de.test,,2001-01-01T00:00:00+01:00,,kim,manual',
    'soon,b,301,de.test,2999-01-01,,,kim,manual',
    'now,b,301,de.test,,2999-01-01 10:00,,kim,manual',
    'odd,b,301,de.test,,01/02/2024,,kim,manual',
    'dead,,410,de.test,,,,kim,manual',
  ],
  {
    '/a': '301 /b',
    '/past': '404',
    '/soon': '404',
    '/now': '301 /b',
    '/dead': '410',
    bad: { 7: 'bad-value' },
    warnings: { expired: [4], 'not-started': [5], 'will-not-expire': [6] },
  },
  { hosts: { 'DE.test': 'de', 'en.test': 'en' } },
  { scope: 'de' },
);

test.serial(
  "Drupal's import file",
  means,
  ['From,To,Redirect,Language', 'a,node/1', 'b,<front>,,und', 'c,https://x.test,302,de'],
  { '/a': '301 /node/1', '/b': '301 /', '/c': '302 https://x.test/', warnings: { languages: [] } },
);

test.serial("Magento's table, with several live paths and both spellings of a slash", async (t) => {
  const store = await newStore(t);
  const lines = [
    'entity_type,entity_id,request_path,target_path,redirect_type,store_id',
    'product,5,home/lamp.html,product/5/category/3,0,1',
    'product,5,lamp.html,product/5,0,1',
    'category,3,cat/,cat,301,1',
    'category,3,cat,category/3,0,1',
    ',9,odd,product/9,0,1',
  ];
  const load = () => store.importCSV(Buffer.from(lines.join('\n')));
  t.deepEqual(byCode((await load()).warnings), {
    'extra-path': [2],
    'slash-only': [4],
    'no-entity-type': [6],
  });
  t.deepEqual(await table(store), [
    'cat > category/3',
    'home/lamp.html > product/5/category/3',
    'lamp.html > product/5',
    'odd > product/9',
  ]);
  t.is(await store.pathOf({ type: 'product', id: 5, scope: '1' }), 'lamp.html');
  t.like(await load(), { added: 0, changed: 0 });
});

test.serial("Shopify's export", means, ['Redirect from,Redirect to', '/a,/b', '/a/,/b/'], {
  '/a/': '301 /b',
});
test.serial('a list of sources and destinations', means, ['source,dest', '/a,/b'], { '/a': '301 /b' });

test.serial(
  'the joined files of a government site',
  means,
  [
    'Old Url,New Url,Status',
    'http://a.test/view.asp?id=1,https://gov.test/one,301',
    'http://a.test/view.asp?id=1,https://gov.test/one,301',
    'http://a.test/view.asp?id=2,,',
    'new url,Old URL,Status',
    'https://archive.test/x,http://b.test/dead,410',
    'https://gov.test/two,http://b.test/two?,',
    'https://gov.test/x,http://b.test/page#part,301',
  ],
  {
    '/view.asp?id=1': '301 https://gov.test/one',
    '/view.asp?id=2': '410',
    '/dead': '410',
    '/two': '301 https://gov.test/two',
    bad: { 8: 'fragment' },
    warnings: { hosts: [] },
  },
);

test.serial('blank statuses', means, ['from,to,status', '/a,/posts/link/1,', '/b,https://x.test/,'], {
  '/a': '204',
  '/b': '301 https://x.test/',
  warnings: { 'blank-status': [2], 'guessed-status': [3] },
});
test.serial(
  'blank statuses that are given a meaning',
  means,
  ['from,to,status', '/a,/b,'],
  { '/a': '302 /b' },
  { blankStatus: 302 },
);

const regex = test.macro({
  title: (_, source, target) => `the regular expression ${source} to ${target}`,
  exec: (t, source, target, expected) => means.exec(t, [`RedirectMatch 301 ${source} ${target}`], expected),
});
const unsupported = { bad: { 1: 'unsupported' } };
const partial = { warnings: { 'partial-regex': [1] } };

test.serial(regex, '^/(de|fr)/shop/?$', '/shop?lang=$1', {
  '/fr/shop': '301 /shop?lang=fr',
  '/es/shop': '404',
  '/fr/shop/x': '404',
});
test.serial(regex, '^/page\\.html?$', '/page', { '/page.htm': '301 /page', '/page.html': '301 /page' });
test.serial(regex, '^/a/(.+)$', '/b/$1', {
  '/a/x/y.html': '301 /b/x/y.html',
  '/a/x': '301 /b/x',
  '/a': '404',
});
test.serial(regex, '^/old-(.*)$', '/new-$1', { '/old-x/y': '301 /new-x/y', '/old': '404' });
test.serial(regex, '^/blog(.*)$', '/news$1', { '/blog/a': '301 /news/a', '/blog': '301 /news', ...partial });
test.serial(regex, '^/blog(/.*)?$', 'https://x.test$1', { '/blog/a': '301 https://x.test/a' });
test.serial(regex, '^/(old)/(.*)', '/$1er/$2', { '/old/a': '301 /older/a' });
test.serial(regex, '^/(.*)$', 'https://x.test/$1', { '/a/b': '301 https://x.test/a/b' });
test.serial(regex, '^/a/', '/b', { '/a/x': '301 /b' });
test.serial(regex, '^/$', '/home', { '/': '301 /home', '/x': '404' });
test.serial(regex, '^/i\\.php\\?id=3$', '/three', { '/i.php?id=3': '301 /three' });
test.serial(regex, '^/(\\d+)\\$\\(x\\)$', '/n/$1', { '/4$(x)': '301 /n/4' });
test.serial(regex, '^/a/(.+)$', '/b?from=$1', { '/a/x/': '301 /b?from=x/', '/a/': '404' });
test.serial(regex, '^/a/([^/]*)$', '/b/$1', { '/a/': '301 /b/', '/a/x': '301 /b/x', '/a/x/': '404' });
test.serial(regex, '^/a/(xy*)$', '/b/$1', { '/a/xyy': '301 /b/xyy', '/a/': '404' });
test.serial(regex, '^/a(?:/(\\d+))?$', '/b-$1', { '/a': '301 /b-', '/a/7': '301 /b-7' });
test.serial(regex, '^/blog', '/news', { '/blogger/a': '301 /news', ...partial });
test.serial(regex, '^/a/([a-z]*)/?(.*)$', '/b/$2', unsupported);
test.serial(regex, '^/([^/]+)-([^/]+)$', '/b/$2', unsupported);
test.serial(regex, '^/a/([^/]+)(\\.html)?$', '/b/$1', unsupported);
test.serial(regex, '^/a/(.*?)/?$', '/b/$1', unsupported);
test.serial(regex, '^/a/[[:digit:]]$', '/b', unsupported);
test.serial(regex, '^/(.*)/feed$', '/$1', unsupported);
test.serial(regex, '^/a/(?!b)', '/c', unsupported);
test.serial(regex, '^/a$|^/b$', '/c', unsupported);
test.serial(regex, '\\.php$', '/c', unsupported);
test.serial(regex, '^/a/(\\d+$', '/c', unsupported);
test.serial(regex, '^/a/(\\d+)$', '/c/$2', unsupported);
test.serial(regex, '^/i\\.php\\?id=(\\d+)$', '/c/$1', unsupported);
test.serial(regex, '^/a/([^/]+)$', '/a/index', { bad: { 1: 'loop' } });

const BAD = [
  'from,to,status',
  '/ok,/x,301',
  '/a,/x,abc',
  '/b#c,/x,301',
  '/d,/d,301',
  '/ok,/y,301',
  '/e,/f,301',
  '/f,/e,301',
  '/g"h,/x,301',
  '/taken,/x,301',
  '/i/:id,/x,301',
  '/j,/x,404',
  '/k,/l,301',
  '/l,/k,301',
].join('\n');

test.serial(
  'one run names every bad line by its cause, and stores the others only if asked to',
  async (t) => {
    const store = await newStore(t);
    await store.setPath({ type: 'post', id: 1, path: 'taken', target: 'p' });
    const error = await t.throwsAsync(store.importCSV(Buffer.from(BAD)), { instanceOf: InvalidRewriteError });
    t.deepEqual(byLine(error.problems), {
      3: 'bad-status',
      4: 'fragment',
      5: 'loop',
      6: 'duplicate',
      8: 'loop',
      9: 'bad-syntax',
      10: 'path-clash',
      11: 'needs-rule',
      12: 'bad-status',
      14: 'loop',
    });
    t.regex(
      error.message,
      /^10 lines cannot be stored.\nThe status .* \(2\):\n {2}line 3: .*\n {2}line 12: /,
    );
    t.is(error.line, 3);

    const dry = await store.importCSV(Buffer.from(BAD), { skipInvalid: true, dryRun: true });
    t.is(await store.count(), 1);
    t.deepEqual(await store.importCSV(Buffer.from(BAD), { skipInvalid: true }), dry);
    t.deepEqual(dry.skipped, error.problems);
    t.deepEqual(await table(store), ['e 301 f', 'k 301 l', 'ok 301 x', 'taken > p']);
  },
);

test.serial(
  'a fault that hides the rest of the file is never skipped, and comes with the earlier ones',
  async (t) => {
    const store = await newStore(t);
    const error = await t.throwsAsync(
      store.importCSV(Buffer.from('from,to\n/a,\n/b,/c\n"/d,/e\n/f,/g'), { skipInvalid: true }),
    );
    t.deepEqual(byLine(error.problems), { 2: 'bad-target', 4: 'bad-file' });
    t.is(await store.count(), 0);
  },
);

test.serial('an unknown header is named, and can be mapped', async (t) => {
  const store = await newStore(t);
  const file = Buffer.from('Neu;Alt;Code\n/new;/old;302');
  await t.throwsAsync(store.importCSV(file), { message: /It has "Neu", "Alt", "Code".*--column/ });
  await t.throwsAsync(store.importCSV(file, { columns: { path: 'Old', target: 'Neu' } }), {
    message: /names "Old"/,
  });
  await store.importCSV(file, { columns: { path: 'alt', target: 'Neu' } });
  t.deepEqual(await table(store), ['old 302 new']);
});

test.serial('a guess of the encoding is shown with the letters that it gave', async (t) => {
  const store = await newStore(t);
  const file = Buffer.from('from,to\n/ve\xe8e\xf8e,/new', 'latin1');
  t.regex((await store.importCSV(file)).warnings[0].message, /Windows-1252.*veèeøe.*--encoding/);
  t.is((await store.importCSV(file, { encoding: 'windows-1250' })).warnings, undefined);
});

test.serial("rules are written only with the rows, and never over another list's file", async (t) => {
  const [store, folder] = [await newStore(t), temporaryFolder(t)];
  const [list, rules] = [join(folder, '_redirects'), join(folder, 'config', 'moved.yml')];
  writeFileSync(list, '/a/:id /b/:id\n/c /d\n/bad');
  await t.throwsAsync(store.importCSV(list, { rules }), { message: /_redirects, line 3/ });
  t.like(await store.importCSV(list, { rules, skipInvalid: true, dryRun: true }), { rules: 1 });
  t.false(existsSync(rules));

  await store.importCSV(list, { rules, skipInvalid: true });
  writeFileSync(list, '/e/:id /f/:id');
  await store.importCSV(list, { rules });
  await t.throwsAsync(store.importCSV(Buffer.from('/g/:id /h\n/i /j'), { rules }), {
    message: /not from this list/,
  });
  t.regex(readFileSync(rules, 'utf8'), /e\/\$id!/);
  t.deepEqual(await table(store), ['c 301 d']);
});
