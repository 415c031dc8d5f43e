import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import test from 'ava';
import { director, project, routes } from './project.js';

const site = (files, routers = '') => ({
  'config/routes.yml': routes('new: Page', 'blog: Page', "hop: '->/new'", "ring: '->/round'"),
  'app/director.js': director(
    `import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';
    class Page extends Controller { index() { return 'page'; } }`,
    `...(await loadConfig('config')), handlers: { Page }, routers: [${routers}rewriteRouter(await openRewriteStore('file:urls.db'))]`,
  ),
  ...files,
});

test('a list with patterns becomes rows and rules, which verify finds in order', async (t) => {
  const list =
    '/old /new\n/inner /new 200\n/v1/* /guide/:splat\n/p/:id /posts/:id 302\n/dead / 410\n/caf%E9 /new\n/x/* /new';
  const { baton } = project(t, site({ _redirects: list }));
  t.like(await baton('rewrites', 'import', '_redirects', '--rules', 'config/moved.yml'), {
    code: 0,
    out: 'Imported 6 rows: 6 added, 0 changed, 0 already stored.\nWrote 1 rule to config/moved.yml.\n',
    err: '',
  });
  t.like(await baton('rewrites', 'verify', '_redirects'), {
    code: 0,
    out: 'Checked 9 URLs: all answer as the list says.\n',
  });
});

test('verify reports wrong answers, chains, loops and missing targets, and contacts no host', async (t) => {
  let contacts = 0;
  const server = createServer((_, response) => response.end()).on('connection', () => contacts++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close());
  const other = `127.0.0.1:${server.address().port}`;
  const stored = `from,to,status\n/blog/2019,/new,301\n/a,/hop,301\n/b,/nowhere,301\n/round,/ring,301\n/c,http://${other}/,301\n/d,https://site.test/none,301\n/e,/none,0\n`;
  const { baton } = project(
    t,
    site({
      'a.csv': `${stored}/f,/new,302\n/g,/blog,0`,
      'b.csv': `${stored}/f,/new,301\n/g,/new,0\n/h,/new,301\n/i#j,/new,301`,
    }),
  );
  t.regex(
    (await baton('rewrites', 'import', 'a.csv')).err,
    /the rule 'blog' hides 1 row.*sortOrder.*\n {2}line 2: \/blog\/2019\n$/,
  );

  const { code, json } = await baton(
    'rewrites',
    'verify',
    'b.csv',
    '--origin',
    'https://site.test',
    '--json',
  );
  const { findings, foreignHosts } = json();
  t.deepEqual(
    findings.map(({ line, code }) => `${line} ${code}`),
    [
      '2 wrong-answer',
      '3 chain',
      '4 missing-target',
      '5 loop',
      '7 missing-target',
      '8 missing-target',
      '9 wrong-answer',
      '10 wrong-answer',
      '11 wrong-answer',
      '12 bad-line',
    ],
  );
  t.regex(
    findings[0].message,
    /answers 404, not 301 to https:\/\/site.test\/new. It is hidden by the rule 'blog'/,
  );
  t.deepEqual([code, foreignHosts, contacts], [1, [other], 0]);
});

test('rows that a router before the stored URLs takes are named too', async (t) => {
  const files = site(
    { 'a.csv': '/shop/cart,/new\n/free,/new' },
    'conventionRouter({ modules: { shop: { cart: Page } } }), ',
  );
  const { warnings } = (await project(t, files).baton('rewrites', 'import', 'a.csv', '--json')).json();
  t.like(warnings, [{ code: 'hidden', lines: [1] }]);
});

test('a pattern that a router hides is named by import and by verify, with a way out that works', async (t) => {
  const files = site(
    { _redirects: '/blog/:year/:slug /new\n/shop/cart/index/:id /new' },
    'conventionRouter({ modules: { shop: { cart: Page } } }), ',
  );
  const { baton, folder, write } = project(t, files);
  const { err } = await baton('rewrites', 'import', '_redirects', '--rules', 'config/moved.yml');
  t.regex(
    err,
    /^Warning: the router "convention" hides 1 pattern.*\n {2}line 2: \/shop\/cart\/index\/any1\n$/,
  );
  const { out } = await baton('rewrites', 'verify', '_redirects');
  t.regex(out, /line 2: .*hidden by the router "convention"\. Remove "fallback: true"/);

  const rules = readFileSync(path.join(folder, 'config/moved.yml'), 'utf8');
  write('config/moved.yml', rules.replaceAll('fallback: true', ''));
  t.is((await baton('rewrites', 'verify', '_redirects')).code, 0);
});

test('rows in a scope that no router serves are named', async (t) => {
  const { baton } = project(t, site({ 'a.csv': 'request_path,target_path,store_id\na,new,1' }));
  t.regex((await baton('rewrites', 'import', 'a.csv')).err, /no router of the app serves the scope "1"/);
});

test('a dry run with mapped columns and hosts tells all, and makes no database', async (t) => {
  const { baton, folder } = project(t, {
    'a.csv': 'Alt;Neu\nhttps://a.test/x;/a\nhttps://b.test/x;/b\n/c;\n/d;/d',
  });
  const options = ['--store', 'file:new.db', '--column', 'path=Alt', '--column', 'target=Neu', '--dry-run'];
  const refused = await baton('rewrites', 'import', 'a.csv', ...options);
  t.regex(refused.err, /3 lines cannot be stored[^]*line 3[^]*line 4[^]*line 5[^]*--skip-invalid/);
  t.is(refused.code, 1);

  const { code, out, err } = await baton(
    'rewrites',
    'import',
    'a.csv',
    ...options,
    '--skip-invalid',
    '--host',
    'a.test=a',
    '--host',
    'b.test=b',
  );
  t.regex(out, /^Would import 2 rows/);
  t.regex(err, /^Skipped 2 lines/);
  t.deepEqual([code, existsSync(path.join(folder, 'new.db'))], [0, false]);
});

test('verify asks for each source as it is written, and checks its target', async (t) => {
  const lines = [
    'Redirect 301 /old.html /missing.html',
    'Redirect 301 /staff/ /nobody/',
    'RedirectMatch 301 ^/(a|b)$ /$1-gone',
  ];
  const { baton } = project(t, site({ '.htaccess': [...lines, 'Redirect 301 /fine /new'].join('\n') }));
  await baton('rewrites', 'import', '.htaccess', '--rules', 'config/moved.yml');
  t.deepEqual(
    (await baton('rewrites', 'verify', '.htaccess', '--json')).json().findings.map(({ message }) => message),
    [
      '/old.html → /missing.html is 404.',
      '/staff/ → /nobody/ is 404.',
      '/a → /a-gone is 404.',
      '/b → /b-gone is 404.',
    ],
  );
});

test('verify finds rows that do not mean what the list does', async (t) => {
  const { baton } = project(
    t,
    site({
      'stored.csv': '/tags/*,/new/:splat\n/item/7,/blog',
      '.htaccess':
        'Redirect 301 /tags/ /new\nRedirectMatch 301 ^/item/\\d+$ /new\nRedirectMatch 301 ^/item/7$ /blog',
    }),
  );
  await baton('rewrites', 'import', 'stored.csv');
  const { out } = await baton('rewrites', 'verify', '.htaccess');
  t.regex(out, /line 1: \/tags\/ answers 301 to \/new\/, not 301 to \/new\./);
  t.regex(out, /line 2: \/item\/7 answers 301 to \/blog, not 301 to \/new\./);
});

test('the rules for the endings of one pattern pass check', async (t) => {
  const list = 'RedirectMatch ^/p/(\\d+)$ /new\nRedirectMatch ^/p/(\\d+)/(.*)$ /blog/$2\nRedirect /p /new';
  const { baton } = project(t, site({ '.htaccess': list }));
  await baton('rewrites', 'import', '.htaccess', '--rules', 'config/moved.yml');
  t.deepEqual((await baton('check', '--json')).json().findings, []);
  t.is((await baton('rewrites', 'verify', '.htaccess')).code, 0);
});
