import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import Koa from 'koa';
import mount from 'koa-mount';
import { BatonError, defineAction, HTTPError, RequestHandler, sendFile, staticFiles } from 'koa-baton';
import { answering } from '../support/handlers.js';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';

const LARGE = Buffer.from(Uint8Array.from({ length: 700_000 }, (_, index) => index % 251));

function site(t) {
  const top = fs.mkdtempSync(path.join(tmpdir(), 'baton-files-'));
  t.teardown(() => fs.rmSync(top, { recursive: true }));
  const root = path.join(top, 'public');
  const write = (name, content) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  };
  for (const name of ['../secret.txt', '../public-too/a.txt', '.env', '.git/config', 'a/.hidden'])
    write(name, 'secret');
  for (const name of ['data.json', 'data', 'site.css', 'a/é 1%.js', 'docs/index.html']) write(name, name);
  write('digits.txt', '0123456789');
  write('empty.txt', '');
  write('large.bin', LARGE);
  return { top, root, write };
}

testEachHost('a folder is served with types, lengths and cache headers', async (t, start) => {
  const send = await start({ rules: { assets: staticFiles(site(t).root) } });
  for (const [name, type] of [
    ['data.json', 'application/json; charset=utf-8'],
    ['data', 'application/octet-stream'],
    ['site.css', 'text/css; charset=utf-8'],
    ['a/é 1%.js', 'text/javascript; charset=utf-8'],
  ]) {
    const headers = {
      'content-type': type,
      'content-length': String(Buffer.byteLength(name)),
      'cache-control': 'public, no-cache',
      'accept-ranges': 'bytes',
      'x-content-type-options': 'nosniff',
    };
    const url = `/assets/${encodeURI(name)}?v=1`;
    t.like(await send(url), { status: 200, text: name, headers });
    t.like(await send(url, { method: 'HEAD' }), { status: 200, text: '', headers });
  }
  t.like(await send('/assets/empty.txt'), { status: 200, text: '', headers: { 'content-length': '0' } });
  const large = await send('/assets/large.bin');
  t.true(large.bytes.equals(LARGE));
  t.is(large.headers['content-length'], '700000');
  t.like(await send('/assets/data', { method: 'POST' }), {
    status: 405,
    headers: { allow: 'GET, HEAD, OPTIONS' },
  });
});

testEachHost('no URL leaves the root or reaches a dotfile', async (t, start) => {
  const { root, top } = site(t);
  const links = {
    out: '../secret.txt',
    up: '..',
    beside: '../public-too',
    env: '.env',
    loop: 'loop',
    same: 'site.css',
  };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(root, name));
  execFileSync('mkfifo', [path.join(root, 'pipe')]);
  const send = await start({
    rules: {
      assets: staticFiles(root),
      get: answering((request) => sendFile(request.getVar('name'), { root })),
    },
  });
  const names = [
    ...[
      '../secret.txt',
      'a/../../secret.txt',
      '..\\secret.txt',
      `${top}/secret.txt`,
      '.env',
      '.git/config',
      'a/.hidden',
    ],
    ...[
      'out',
      'up/secret.txt',
      'beside/a.txt',
      'env',
      'loop',
      'pipe',
      'a',
      'data/x',
      'data\0',
      'x'.repeat(300),
      'none',
    ],
  ];
  for (const name of names)
    for (const url of [
      `/assets/${encodeURI(name)}`,
      `/assets/${encodeURIComponent(name)}`,
      `/get?name=${encodeURIComponent(name)}`,
    ]) {
      const { status, text } = await send(url);
      t.true(status === 404 || (status === 400 && url.startsWith('/assets')), `${status} ${url}`);
      t.notRegex(text, /secret|baton-files/);
    }
  t.is((await send('/assets/same')).text, 'site.css');
  t.deepEqual(send.log, []);
});

testEachHost(
  'a client that has the file gets 304, and one that insists on another gets 412',
  async (t, start) => {
    const send = await start({
      rules: { assets: staticFiles(site(t).root, { cacheControl: 'max-age=60' }) },
    });
    const { etag, 'last-modified': date } = (await send('/assets/site.css')).headers;
    const earlier = new Date(0).toUTCString();
    t.like(await send('/assets/site.css', { headers: { 'if-none-match': etag } }), {
      status: 304,
      text: '',
      headers: { etag, 'cache-control': 'max-age=60' },
    });
    for (const [headers, status] of [
      [{ 'if-none-match': `"a", W/${etag}`, 'cache-control': 'no-cache' }, 304],
      [{ 'if-none-match': '*' }, 304],
      [{ 'if-none-match': '"a"', 'if-modified-since': date }, 200],
      [{ 'if-modified-since': date }, 304],
      [{ 'if-modified-since': earlier }, 200],
      [{ 'if-modified-since': 'never' }, 200],
      [{ 'if-match': etag }, 200],
      [{ 'if-match': '"a"' }, 412],
      [{ 'if-unmodified-since': earlier }, 412],
    ])
      t.is((await send('/assets/site.css', { headers })).status, status, JSON.stringify(headers));
  },
);

testEachHost('a range gives those bytes', async (t, start) => {
  const send = await start({ rules: { assets: staticFiles(site(t).root) } });
  const { etag } = (await send('/assets/digits.txt')).headers;
  for (const [headers, status, text, range] of [
    [{ range: 'bytes=2-4' }, 206, '234', 'bytes 2-4/10'],
    [{ range: 'bytes=8-99' }, 206, '89', 'bytes 8-9/10'],
    [{ range: 'bytes=-3' }, 206, '789', 'bytes 7-9/10'],
    [{ range: 'bytes=-30' }, 206, '0123456789', 'bytes 0-9/10'],
    [{ range: 'bytes=9-', 'if-range': etag }, 206, '9', 'bytes 9-9/10'],
    [{ range: 'bytes=9-', 'if-range': '"old"' }, 200, '0123456789'],
    [{ range: 'bytes=0-1,5-6' }, 200, '0123456789'],
    [{ range: 'lines=1-2' }, 200, '0123456789'],
  ]) {
    const got = await send('/assets/digits.txt', { headers });
    t.deepEqual([got.status, got.text, got.headers['content-range']], [status, text, range]);
  }
  t.like(await send('/assets/digits.txt', { headers: { range: 'bytes=10-' } }), {
    status: 416,
    headers: { 'content-range': 'bytes */10', etag: undefined },
  });
  const { bytes } = await send('/assets/large.bin', { headers: { range: 'bytes=1000-600000' } });
  t.true(bytes.equals(LARGE.subarray(1000, 600_001)));
});

test('a changed file is never answered from before, even with its old size and time', async (t) => {
  const { root, top, write } = site(t);
  const current = path.join(top, 'current');
  fs.symlinkSync(root, current);
  const director = quietDirector({ rules: { assets: staticFiles(pathToFileURL(current)) } });
  let etag = '"none"';
  for (let version = 0; version < 10; version++) {
    write('a.txt', String(version));
    fs.utimesSync(path.join(root, 'a.txt'), 1000, 1000);
    const response = await director.test('/assets/a.txt', { headers: { 'if-none-match': etag } });
    t.is(response.text(), String(version));
    etag = response.getHeader('etag');
  }
  fs.rmSync(current);
  fs.symlinkSync(path.join(top, 'public-too'), current);
  t.is((await director.test('/assets/a.txt')).text(), 'secret');
});

test("a folder's URL gives its index page, and ends in a slash", async (t) => {
  const { root } = site(t);
  const rules = {
    '$*': staticFiles(root),
    bare: staticFiles(root, { index: false }),
    help: staticFiles(`${root}/docs`),
  };
  const send = await serve(
    t,
    new Koa().use(mount('/club', quietDirector({ rules, strict: true }).middleware())).callback(),
  );
  t.like(await send('/club//docs?a=1'), { status: 301, headers: { location: '/club/docs/?a=1' } });
  t.like(await send('/club/docs/'), {
    text: 'docs/index.html',
    headers: { 'content-type': 'text/html; charset=utf-8' },
  });
  t.is((await send('/club/data.json')).text, 'data.json');
  for (const url of ['/a/', '/bare/docs/', '/help.json']) t.is((await send(`/club${url}`)).status, 404);
});

testEachHost('sendFile() names a download, and keeps what the app has set', async (t, start) => {
  const { root } = site(t);
  const rules = {
    named: answering(() => sendFile('data.json', { root, download: 'Zoë "1"\n.json' })),
    own: {
      Controller: answering(() => sendFile('a/é 1%.js', { root, download: true })),
      middleware: [(_ctx, next) => next()],
    },
    set: answering(function () {
      this.getResponse().setHeader('Cache-Control', 'no-store').addHeader('Set-Cookie', 'a=1');
      return sendFile('data', { root }).setHeader('Content-Type', 'image/png');
    }),
    none: answering(() => sendFile('none', { root, download: true, cacheControl: 'max-age=60' })),
  };
  const send = await start({ rules });
  t.like(await send('/named'), {
    text: 'data.json',
    headers: {
      'cache-control': 'private, no-cache',
      'content-disposition': `attachment; filename="Zo_ \\"1\\"_.json"; filename*=UTF-8''Zo%C3%AB%20%221%22%0A.json`,
    },
  });
  const own = await send('/own', { method: 'HEAD' });
  t.like(own, {
    status: 200,
    headers: { 'content-length': '10', 'content-type': 'text/javascript; charset=utf-8' },
  });
  t.regex(own.headers['content-disposition'], /''%C3%A9%201%25\.js$/);
  t.is((await send('/own', { headers: { 'if-none-match': own.headers.etag } })).status, 304);
  const { headers } = await send('/set');
  t.like(headers, { 'cache-control': 'no-store', 'content-type': 'image/png' });
  t.deepEqual([headers['set-cookie']].flat(), ['a=1']);
  t.like(await send('/none'), {
    status: 404,
    headers: { 'content-disposition': undefined, 'cache-control': undefined },
  });
});

test('a file can be an error page, or the answer of a typed action', async (t) => {
  const page = sendFile('digits.txt', { root: site(t).root });
  class Typed extends RequestHandler {
    add() {
      return page;
    }
  }
  defineAction(Typed, 'add', 'POST /', { status: 201 });
  const rules = { typed: Typed, broken: () => Promise.reject(new Error('broken')) };
  const director = quietDirector({ rules, noRoute: [() => page], onError: () => page });
  const headers = { 'if-none-match': '*', range: 'bytes=0-1' };
  for (const [url, method, status] of [
    ['/none', 'GET', 404],
    ['/broken', 'GET', 500],
    ['/typed', 'POST', 201],
  ]) {
    const response = await director.test(url, { method, headers });
    t.deepEqual([response.status, response.text()], [status, '0123456789']);
  }
});

test('every file is closed again', async (t) => {
  const { root } = site(t);
  const drop = async (ctx, next) => {
    await next();
    ctx.body = 'other';
  };
  const rules = { assets: staticFiles(root), dropped: { Controller: staticFiles(root), middleware: [drop] } };
  const handler = quietDirector({ rules }).fetchHandler();
  const requests = [
    {},
    { method: 'HEAD' },
    { headers: { range: 'bytes=999999-' } },
    { headers: { 'if-none-match': '*' } },
  ];
  for (const url of ['assets/large.bin', 'assets/data', 'assets/docs', 'dropped/large.bin'])
    for (const options of requests)
      await (await handler(new Request(`http://localhost/${url}`, options))).body?.cancel();
  const isBelowRoot = (descriptor) => {
    try {
      return fs.readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(root);
    } catch {
      return false;
    }
  };
  const open = () => fs.readdirSync('/proc/self/fd').filter(isBelowRoot);
  for (let turn = 0; turn < 500 && open().length > 0; turn++)
    await new Promise((resolve) => setTimeout(resolve, 10));
  t.deepEqual(open(), []);
});

test('a file that shrinks while it is sent breaks the answer', async (t) => {
  const { root, write } = site(t);
  write('huge.bin', Buffer.alloc(5_000_000));
  const response = await quietDirector({ rules: { assets: staticFiles(root) } }).fetchHandler()(
    new Request('http://localhost/assets/huge.bin'),
  );
  write('huge.bin', 'short');
  await t.throwsAsync(response.arrayBuffer(), { message: /became shorter/ });
});

test('mistakes in the options are named', (t) => {
  const { root } = site(t);
  for (const [make, message] of [
    [() => staticFiles(`${root}/none`), /there is no folder/],
    [() => staticFiles(root, { maxAge: 1 }), /no option "maxAge"/],
    [() => staticFiles(root, { index: '../a' }), /"index" is the name of a file/],
    [() => staticFiles(root, { cacheControl: 60 }), /"cacheControl" is a header/],
    [() => sendFile('a'), /takes \{ root/],
    [() => sendFile('a', {}), /needs a root folder/],
    [() => sendFile(7, { root }), /name of a file/],
  ])
    t.throws(make, { instanceOf: BatonError, message });
});

test('in live, no error of the file system shows its path', async (t) => {
  const { root } = site(t);
  const failures = [
    () => readFile(`${root}/none`),
    () => fs.promises.rm(root),
    () => readFile(`${root}/a\0`),
  ];
  const throwers = [
    (error, { ctx }) => ctx.throw(404, error),
    (error) => Promise.reject(new HTTPError(404, `Sorry: ${error.message}`)),
    (error) => Promise.reject(new HTTPError(500, 'Sorry', { details: { reason: error.message, id: 7 } })),
  ];
  for (const fail of failures)
    for (const rethrow of throwers) {
      const rules = { a: answering((request) => fail().catch((error) => rethrow(error, request))) };
      const textIn = async (environment) =>
        (await quietDirector({ rules, environment, strict: true }).test('/a')).text();
      t.notRegex(await textIn('live'), /baton-files/);
      t.regex(await textIn('test'), /baton-files/);
    }
});
