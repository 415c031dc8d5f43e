import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import test from 'ava';
import { Hono } from 'hono';
import Koa from 'koa';
import { BatonError, Controller } from 'koa-baton';
import { FileField, TextField } from 'koa-baton/forms';
import { secret, visit, withForm } from '../forms/support/site.js';
import { emptied, filesIn, part, scratchFolder, until } from '../forms/support/uploads.js';
import { closing, gate } from '../support/clients.js';
import { answering } from '../support/handlers.js';
import { quietDirector } from '../support/hosts.js';

const at = (path, options) => new Request(`http://club.example${path}`, { duplex: 'half', ...options });
const handlerOf = (index, options) =>
  quietDirector({ rules: { x: answering(index) }, ...options }).fetchHandler();
const posting = (body, options) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body,
  ...options,
});

const sending =
  (handler) =>
  async (path, { body, method = body ? 'POST' : 'GET', headers } = {}) => {
    const response = await handler(at(path, { method, headers, body }));
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      text: await response.text(),
    };
  };

test('an action that does not wait is answered with no promise', async (t) => {
  const response = handlerOf((request) => request.origin + request.url)(
    new Request('https://club.example:8/x?a=1#b'),
  );
  t.true(response instanceof Response);
  t.is(await response.text(), 'https://club.example:8/x?a=1');
});

test('bodies, streams, errors, forms and uploads make no Koa context', async (t) => {
  const koa = Object.assign(new Koa(), { createContext: () => t.fail('A context was made.') });
  const Pages = withForm(() => ({
    fields: [new TextField('Title', { required: true }), new FileField('Notes')],
    actions: { save: () => {} },
  }));
  const rules = {
    pages: Pages,
    echo: answering(({ body }) => body),
    rows: answering(() => Readable.from(['a'])),
  };
  const send = sending(quietDirector({ koa, secret, rules }).fetchHandler());
  t.is((await send('/echo', posting('[1]'))).text, '[1]');
  t.is((await send('/echo', posting('['))).status, 400);
  t.is((await send('/rows')).text, 'a');
  const { post } = await visit(send, '/pages/edit');
  t.is((await post({ Title: '' }, { headers: { accept: 'text/html' } })).status, 422);
  t.is((await post({ Title: 'Kit', Notes: new File(['a'], 'a.txt') }, { as: 'multipart' })).status, 303);
});

test('a prefix is cut off the URL, and starts each link', async (t) => {
  class Home extends Controller {
    index(request) {
      return `${request.url} ${this.link()}`;
    }
  }
  const send = sending(quietDirector({ rules: { '': Home, x: Home } }).fetchHandler({ prefix: '/my club/' }));
  t.is((await send('/my club/x?a')).text, '/x?a /my%20club/x');
  t.regex((await send('/my club?a')).text, /^\/\?a \/my%20club\/?$/);
  for (const path of ['/x', '/my clubx']) t.is((await send(path)).status, 404);
});

test("Hono's mount cuts the prefix off itself, and baseURL puts it into links", async (t) => {
  const handler = handlerOf(
    function () {
      return this.link();
    },
    { baseURL: '/club' },
  );
  const response = await new Hono().mount('/club', handler).request('/club/x');
  t.is(await response.text(), '/club/x');
});

test('a slip in the options is refused, and so is the method in place of its result', (t) => {
  const director = quietDirector();
  t.throws(() => director.fetchHandler({ prefx: '/a' }), { instanceOf: BatonError, message: /"prefix"/ });
  t.throws(() => director.fetchHandler({ prefix: 'a' }), { instanceOf: BatonError, message: /"\/api"/ });
  t.throws(() => director.fetchHandler(at('/')), { instanceOf: BatonError, message: /brackets/ });
});

test('a body with no end is refused at the limit, whatever length it states', async (t) => {
  for (const stated of [{}, { 'content-length': '5' }]) {
    let pulls = 0;
    const body = new ReadableStream({
      pull: (to) => (++pulls > 10_000 ? to.close() : to.enqueue(new Uint8Array(1000).fill(32))),
    });
    const handler = handlerOf(() => t.fail(), { limits: { body: 5000 } });
    const headers = { 'content-type': 'application/json', ...stated };
    t.is((await handler(at('/x', posting(body, { headers })))).status, 413);
    // A server holds a body to the length that it states, so the runtime may gather that one.
    if (!stated['content-length']) t.true(pulls < 100, `${pulls} chunks were read`);
  }
});

test('a body that is cut off never reaches the action', async (t) => {
  const handler = handlerOf(() => t.fail());
  const failing = new ReadableStream({ pull: (to) => to.error(new Error('reset')) });
  t.is((await handler(at('/x', posting(failing)))).status, 400);
  const leaving = new AbortController();
  const stalled = new ReadableStream({ start: (to) => to.enqueue(Buffer.from('12')) });
  const answer = handler(at('/x', posting(stalled, { signal: leaving.signal })));
  await nextTurn();
  leaving.abort();
  t.is((await answer).status, 400);
});

test('an upload that is cut off leaves no file', async (t) => {
  const uploadFolder = scratchFolder(t);
  const Pages = withForm(() => ({ uploadFolder, csrf: false, fields: [new FileField('Notes')] }));
  const handler = quietDirector({ rules: { pages: Pages } }).fetchHandler();
  const leaving = new AbortController();
  const body = new ReadableStream({
    start: (to) => to.enqueue(Buffer.from(part('Notes', 'a.txt') + 'x'.repeat(500_000))),
  });
  const headers = { 'content-type': 'multipart/form-data; boundary=B' };
  const answer = handler(at('/pages/edit', posting(body, { headers, signal: leaving.signal })));
  t.true(await until(() => filesIn(uploadFolder).length === 1));
  leaving.abort();
  t.is((await answer).status, 400);
  t.true(await until(() => emptied(uploadFolder)));
});

test('a body that something else has read is refused, not taken as empty', async (t) => {
  const request = at('/x', posting('[1]'));
  await request.text();
  t.is((await handlerOf(({ body }) => ({ body }))(request)).status, 500);
});

for (const [how, middleware] of [
  ['alone', []],
  ['through a context', [(_, next) => next()]],
]) {
  test(`a stream is read only as fast as its answer, and stops with it, ${how}`, async (t) => {
    let reads = 0;
    const rows = new Readable({ read: () => (reads++, rows.push(Buffer.alloc(65_536))) });
    const response = await handlerOf(() => rows, { middleware })(at('/x'));
    const reader = response.body.getReader();
    await reader.read();
    for (let turn = 0; turn < 20; turn++) await nextTurn();
    t.true(reads < 10, `${reads} reads`);
    await reader.cancel();
    await closing(rows);
  });

  test(`an abort reaches the action's signal, ${how}`, async (t) => {
    const [leaving, isWaiting, hasHeard] = [new AbortController(), gate(), gate()];
    const index = ({ signal }) => (isWaiting.open(), once(signal, 'abort').then(hasHeard.open));
    const answer = handlerOf(index, { middleware })(at('/x', { signal: leaving.signal }));
    await isWaiting;
    leaving.abort();
    await hasHeard;
    t.true((await answer) instanceof Response);
  });
}
