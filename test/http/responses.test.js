import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import test from 'ava';
import { BatonError, html, HTTPError, HTTPResponse } from 'koa-baton';
import { answering } from '../support/handlers.js';
import { testEachHost } from '../support/hosts.js';

const TEXT = 'text/plain; charset=utf-8';
const JSON_TYPE = 'application/json; charset=utf-8';
const BYTES = 'application/octet-stream';

const results = {
  'a string that looks like markup': [() => '<b>é</b>', 200, TEXT, '<b>é</b>'],
  'an empty string': [() => '', 200, TEXT, ''],
  html: [() => html`<b>${'<i>'}</b>`, 200, 'text/html; charset=utf-8', '<b>&lt;i&gt;</b>'],
  'an object': [async () => ({ a: 1 }), 200, JSON_TYPE, '{"a":1}'],
  'an object with no prototype': [() => Object.create(null), 200, JSON_TYPE, '{}'],
  'an object with hostile keys': [
    () => ({ constructor: 'x', pipe: 1, then: 2 }),
    200,
    JSON_TYPE,
    '{"constructor":"x","pipe":1,"then":2}',
  ],
  zero: [() => 0, 200, JSON_TYPE, '0'],
  nothing: [() => {}, 204, undefined, ''],
  null: [() => null, 204, undefined, ''],
  'a Buffer': [() => Buffer.from('ab'), 200, BYTES, 'ab'],
  'a stream': [() => Readable.from(['a', 'b']), 200, BYTES, 'ab'],
  'an empty stream': [() => Readable.from([]), 200, BYTES, ''],
  'a web stream': [() => new Blob(['ab']).stream(), 200, BYTES, 'ab'],
  'a Fetch Response': [
    () => new Response('a,b', { status: 201, headers: { 'content-type': 'text/csv' } }),
    201,
    'text/csv',
    'a,b',
  ],
  'an HTTPResponse with its own type': [
    () => new HTTPResponse('<a/>', 202, { 'Content-Type': 'text/xml' }),
    202,
    'text/xml',
    '<a/>',
  ],
  'an HTTPResponse with no body': [() => new HTTPResponse(null, 201), 201, undefined, ''],
  'a 304 with a body': [() => new HTTPResponse('stale', 304), 304, undefined, ''],
  'a body set through getResponse': [
    function () {
      this.getResponse().setBody([1]);
    },
    200,
    JSON_TYPE,
    '[1]',
  ],
  'a body set on the Koa context': [
    (request) => void (request.ctx.body = { a: 1 }),
    200,
    JSON_TYPE,
    '{"a":1}',
  ],
  'a status set on the Koa context': [(request) => ((request.ctx.status = 201), 'made'), 201, TEXT, 'made'],
  'a type set on the Koa context': [
    (request) => ((request.ctx.type = 'csv'), 'a,b'),
    200,
    'text/csv; charset=utf-8',
    'a,b',
  ],
  'a type and status set both on the Koa context and through getResponse': [
    function (request) {
      request.ctx.attachment('notes.html');
      request.ctx.status = 201;
      this.getResponse().setStatusCode(202).setHeader('content-type', 'text/markdown');
      return '# Notes';
    },
    202,
    'text/markdown',
    '# Notes',
  ],
};

for (const [what, [index, status, type, text]] of Object.entries(results)) {
  testEachHost(`${what} is sent as it should be`, async (t, start) => {
    const response = await (await start({ rules: { x: answering(index) } }))('/x');
    t.deepEqual([response.status, response.headers['content-type'], response.text], [status, type, text]);
  });
}

testEachHost(
  'cookies from the context, getResponse and the result all arrive, and a kept response stays as it is',
  async (t, start) => {
    const kept = new HTTPResponse('ok').addHeader('Set-Cookie', 'c=3');
    const index = function (request) {
      request.ctx.cookies.set('a', '1');
      this.getResponse().addHeader('Set-Cookie', 'b=2');
      return kept;
    };
    const send = await start({ rules: { x: answering(index) } });
    await send('/x');
    t.deepEqual((await send('/x')).headers['set-cookie'], ['a=1; path=/; httponly', 'b=2', 'c=3']);
  },
);

testEachHost('a body that follows a redirect is not sent', async (t, start) => {
  const send = await start({
    rules: {
      x: answering(function () {
        this.redirect('/sign-in');
        return 'secret';
      }),
    },
  });
  t.like(await send('/x'), { status: 302, text: '', headers: { location: '/sign-in' } });
});

const circular = {};
circular.self = circular;
const failures = {
  'an Error': () => {
    throw new Error('secret');
  },
  'a string': () => {
    throw 'secret';
  },
  'a rejection with nothing': () => Promise.reject(),
  "an HTTP client's error": () => {
    throw Object.assign(new Error('secret'), { status: 404 });
  },
  'a returned Error': () => new Error('secret'),
  'circular JSON': () => circular,
  'a Map': () => new Map([['secret', 1]]),
  'a class': () => class Secret {},
  'a header with a line break'() {
    this.getResponse().setHeader('x', 'a\r\nsecret: 1');
  },
  'a stream that fails at once': () => createReadStream('/nowhere/secret'),
};

for (const [what, index] of Object.entries(failures)) {
  testEachHost(`${what} reaches the hook and the log, and the client learns nothing`, async (t, start) => {
    const heard = [];
    const send = await start({ rules: { x: answering(index) }, onError: (error) => heard.push(error) });
    const { status, text } = await send('/x');
    t.is(status, 500);
    t.notRegex(text, /secret|Answering|\.js/i);
    t.true(heard[0] instanceof Error);
    t.deepEqual([heard.length, send.log.length], [1, 1]);
  });
}

testEachHost('an error is a page or a problem, by Accept', async (t, start) => {
  const index = function () {
    this.getResponse().setHeader('Cache-Control', 'max-age=600').setHeader('X-Trace', '7');
    this.httpError(409, 'No <b>7</b>', { headers: { 'Retry-After': '5' }, details: { shirt: 7 } });
  };
  const send = await start({ rules: { x: answering(index) } });
  const page = await send('/x', { headers: { accept: 'text/html,*/*;q=0.8' } });
  t.regex(page.text, /<h1>409 Conflict<\/h1>\n<p>No &lt;b&gt;7/);
  t.like(page.headers, { 'retry-after': '5', 'x-trace': '7', 'cache-control': undefined, vary: 'Accept' });
  const problem = await send('/x', { headers: { accept: 'application/json, text/plain, */*' } });
  t.is(problem.headers['content-type'], 'application/problem+json');
  t.deepEqual(problem.json(), {
    type: 'about:blank',
    title: 'Conflict',
    status: 409,
    detail: 'No <b>7</b>',
    shirt: 7,
  });
  t.is((await send('/x.json')).json().status, 409);
});

testEachHost('in dev an error shows its cause', async (t, start) => {
  const send = await start({ rules: { x: answering(failures['an Error']) }, environment: 'dev' });
  t.regex((await send('/x')).text, /Error: secret[^]*responses\.test\.js/);
});

testEachHost("ctx.throw keeps its status, and hides a server error's message", async (t, start) => {
  const send = await start({
    rules: { '$Status<int>!': answering((request) => request.ctx.throw(request.param('Status'), 'why')) },
  });
  t.like((await send('/401.json')).json(), { status: 401, detail: 'why' });
  t.like((await send('/502.json')).json(), { status: 502, detail: undefined });
});

testEachHost('the hook may replace the page, and a hook that fails does not', async (t, start) => {
  const onError = async (error, request) =>
    request.getVar('fail') ? Promise.reject(new Error('hook')) : html`Oh: ${error.status}`;
  const send = await start({ rules: { 'POST x': answering(() => {}) }, onError });
  t.like(await send('/x'), { status: 405, text: 'Oh: 405', headers: { allow: 'OPTIONS, POST' } });
  t.regex((await send('/x?fail=1')).text, /405 Method Not Allowed/);
  t.regex(send.log[0], /The error hook failed/);
});

testEachHost("a user's text cannot forge a line of the log", async (t, start) => {
  const send = await start({
    rules: { '$Name!': answering((request) => Promise.reject(new Error(request.param('Name')))) },
  });
  await send('/a%0AGET%20%1B%5B2J%0D?token=hunter');
  t.notRegex(send.log[0], /\n\S|\r|hunter/);
  t.false(send.log[0].includes('\u001b'));
});

testEachHost('a URL that cannot be routed is 400 or 414', async (t, start) => {
  const send = await start({ rules: { '$*': answering(() => 'ok') }, limits: { url: 100, segments: 4 } });
  // A Fetch request has its dot segments resolved before Baton sees it.
  const dotted = send.host === 'fetch' ? [] : ['/a/../b', '/%2e'];
  for (const url of ['/%', '/%C3', '/a%00', ...dotted]) t.is((await send(url)).status, 400, url);
  for (const url of [`/?${'q'.repeat(99)}`, '/a/a/a/a/a']) t.is((await send(url)).status, 414, url);
});

test('html escapes values, joins lists and refuses a promise', (t) => {
  t.is(
    String(
      html`<a title="${`"'&`}">${[html`<br>`, '<', 0, null, false, html.raw('<hr>')]}</a>`.toString(),
    ).replace(/\s+/g, ' '),
    '<a title="&quot;&#39;&amp;"><br>&lt;0<hr></a>',
  );
  t.throws(() => html`${Promise.resolve('/')}`, { instanceOf: BatonError, message: /Await/ });
  t.throws(() => html('<b>'), { instanceOf: BatonError });
  t.throws(() => new HTTPError(200), { instanceOf: BatonError });
});

testEachHost('a JSON body gets a problem document unless it asks for HTML', async (t, start) => {
  const rules = { x: answering(() => Promise.reject(new HTTPError(409))) };
  const [loose, strict] = [await start({ rules }), await start({ rules, strict: true })];
  const isJson = async (send, accept, type) => {
    const headers = { ...(accept && { accept }), ...(type && { 'content-type': type }) };
    const response = await send('/x', { headers, body: type && '{}' });
    return response.headers['content-type'] === 'application/problem+json';
  };
  for (const accept of [undefined, '*/*', '*/*;q=0.8', 'text/plain']) {
    t.true(await isJson(loose, accept, 'application/json'), accept);
    t.true(await isJson(loose, accept, 'application/merge-patch+json; charset=utf-8'), accept);
    t.false(await isJson(loose, accept), accept);
    t.true(await isJson(strict, accept), accept);
  }
  for (const accept of [
    'text/html',
    'text/html,application/xhtml+xml,*/*;q=0.8',
    'text/html, application/json',
  ]) {
    t.false(await isJson(loose, accept, 'application/json'), accept);
    t.false(await isJson(strict, accept), accept);
  }
});

testEachHost('an error can name its problem type, and then its title', async (t, start) => {
  const type = 'https://club.example/problems/no-credit';
  const failing = (options) => answering(() => Promise.reject(new HTTPError(403, 'You have 30.', options)));
  const send = await start({
    rules: {
      option: failing({ type }),
      details: failing({ details: { type, title: 'No credit', status: 200 } }),
      untyped: failing({ details: { type: 7, title: 'No credit' } }),
    },
  });
  t.deepEqual((await send('/option.json')).json(), {
    type,
    title: 'Forbidden',
    status: 403,
    detail: 'You have 30.',
  });
  t.like((await send('/details.json')).json(), { type, title: 'No credit', status: 403 });
  t.like((await send('/untyped.json')).json(), { type: 'about:blank', title: 'Forbidden' });
});

testEachHost('a Map or a Set inside JSON keeps what it holds, or is refused', async (t, start) => {
  const answerTo = async (value) => (await start({ rules: { x: answering(() => ({ value })) } }))('/x');
  const byName = new Map([['__proto__', new Set([1])]]);
  for (const [value, text] of [
    [[{}, byName], '[{},{"__proto__":[1]}]'],
    [{ toJSON: () => new Map([[7, byName.keys()]]) }, '{"7":["__proto__"]}'],
    [new Set(), '[]'],
  ])
    t.is((await answerTo(value)).text, `{"value":${text}}`);
  const circle = new Set();
  for (const value of [new Map([[{}, 1]]), new Map().set(1, 'a').set('1', 'b'), circle.add(circle)])
    t.is((await answerTo(value)).status, 500);
});
