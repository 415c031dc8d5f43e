import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { visit } from '../../forms/support/site.js';
import { sender } from '../../support/hosts.js';

const app = fileURLToPath(new URL('served-app.js', import.meta.url));
const JSON_TYPE = { 'content-type': 'application/json' };

/** Declares the tests of served-app.js for a runtime, which `command` starts with the app's file as a last argument. */
export function testServedApp(runtime, [program, ...options], env = {}) {
  let child, send;
  let complaints = '';

  test.before(`${runtime} starts`, async () => {
    child = spawn(program, [...options, app], { env: { ...process.env, NO_COLOR: '1', ...env } });
    child.stderr.on('data', (chunk) => (complaints += chunk));
    const exited = once(child, 'exit').then(() => Promise.reject(new Error(complaints)));
    send = sender(Number(String(await Promise.race([once(child.stdout, 'data'), exited]))));
  });

  test.after.always(`${runtime} stayed up and had nothing to say`, (t) => {
    const { exitCode } = child;
    child.kill();
    // Deno says this once to any app that reads a request's signal.
    const said = complaints.replace(/^Deno.serve: request.signal aborts on successful responses.*\n/, '');
    t.deepEqual({ exitCode, said }, { exitCode: null, said: '' });
  });

  async function noticing(tag, what) {
    while ((await send(`/app/noticed?tag=${tag}`)).text !== what) await pause(20);
  }

  test(`a static file has its type, a range and a 304 [${runtime}]`, async (t) => {
    const { headers, text } = await send('/files/served-app.js', { headers: { range: 'bytes=0-4' } });
    t.deepEqual([text, headers['content-type']], ['// An', 'text/javascript; charset=utf-8']);
    t.is((await send('/files/served-app.js', { headers: { 'if-none-match': headers.etag } })).status, 304);
  });

  /** The first thing that is noticed, other than `earlier`. */
  async function noticedAfter(tag, earlier) {
    for (; ; await pause(20)) {
      const { text } = await send(`/app/noticed?tag=${tag}`);
      if (text !== earlier) return text;
    }
  }

  for (const base of ['/app', '/wrapped', '/club/app']) {
    const each = (title, implementation) => test(`${title} [${runtime}, ${base}]`, implementation);
    const open = (path, options) => fetch(`http://127.0.0.1:${send.port}${base}${path}`, options);

    each('text, a HEAD, links and cookies are right', async (t) => {
      const headers = { 'content-type': 'text/plain; charset=utf-8', 'content-length': '2' };
      t.like(await send(base), { status: 200, text: 'é', headers });
      t.like(await send(base, { method: 'HEAD' }), { status: 200, text: '', headers });
      t.deepEqual((await send(`${base}/where?q=a%2Fb`, { headers: { host: 'club.example' } })).json(), {
        link: `${base}/echo`,
        host: 'club.example',
        q: 'a/b',
      });
      const cookies = await send(`${base}/cookies`, { headers: { cookie: 'b=0; c=3' } });
      t.like(cookies, { status: 201, text: '3', headers: { 'set-cookie': ['a=1', 'b=2'] } });
    });

    each('each of many clients at once gets its own answers', async (t) => {
      const numbers = Array.from({ length: 40 }, (_, index) => String(index));
      const ask = async (number) => {
        const { q } = await (await open(`/where?q=${number}`)).json();
        const { body } = await (await open('/echo', { method: 'POST', body: number })).json();
        return [q, body];
      };
      for (let round = 0; round < 3; round++)
        t.deepEqual(
          await Promise.all(numbers.map(ask)),
          numbers.map((number) => [number, number]),
        );
    });

    each('errors keep their status, and their secrets', async (t) => {
      t.is((await send(`${base}/missing`)).status, 404);
      const { status, text } = await send(`${base}/broken`);
      t.deepEqual([status, text.includes('secret')], [500, false]);
    });

    each('bodies are read, within their limit', async (t) => {
      const post = (body, headers) => send(`${base}/echo`, { body, headers: { ...JSON_TYPE, ...headers } });
      const large = JSON.stringify('x'.repeat(20_000));
      for (const framing of [{}, { 'transfer-encoding': 'chunked' }]) {
        t.deepEqual((await post('{"a":"é"}', framing)).json(), { body: { a: 'é' } });
        t.is((await post('{', framing)).json().status, 400);
        t.is((await post(large, framing)).json().status, 413);
      }
      t.deepEqual((await post(gzipSync('[1]'), { 'content-encoding': 'gzip' })).json(), { body: [1] });
      t.is((await post(gzipSync(large), { 'content-encoding': 'gzip' })).status, 413);
      const bytes = { body: Buffer.alloc(300_000), headers: { 'content-type': 'image/png' } };
      t.is((await send(`${base}/raw`, bytes)).text, '300000');
    });

    each('a form checks its token and takes an upload', async (t) => {
      const { action, post } = await visit(send, `${base}/edit`);
      t.is(action, `${base}/edit`);
      t.deepEqual((await post({ Title: 'Kit' })).json(), { Title: 'Kit' });
      t.is((await post({ Title: '' })).status, 422);
      t.is((await post({ Title: 'Kit', SecurityID: 'wrong' })).status, 403);
      const Notes = new File([Buffer.alloc(2 ** 20, 'x')], 'notes.txt');
      t.deepEqual((await post({ Title: 'Kit', Notes }, { as: 'multipart' })).json(), {
        Title: 'Kit',
        size: 2 ** 20,
      });
    });

    each('a long stream arrives whole', async (t) => {
      t.is((await send(`${base}/rows`)).bytes.length, 1_000_000);
    });

    each("Koa's context works", async (t) => {
      const response = await open('/koa');
      t.is(response.status, 202);
      t.is(response.headers.getSetCookie().length, 2);
      t.is(response.headers.get('content-encoding'), base === '/wrapped' ? 'gzip' : null);
      t.like(await response.json(), { ip: '127.0.0.1', path: `${base.replace('/club', '')}/koa` });
    });

    for (const [action, first, outcome] of [
      ['events', 'data: 1\n\n', 'stopped'],
      ['flushed', 'first', 'closed'],
    ]) {
      each(`"${action}" sends at once, and stops when the client leaves`, async (t) => {
        const tag = randomUUID();
        const reader = (await open(`/${action}?tag=${tag}`)).body.getReader();
        t.is(String(Buffer.from((await reader.read()).value)), first);
        await reader.cancel();
        await noticing(tag, outcome);
      });
    }

    each('headers and the signal are still right after the answer', async (t) => {
      const headers = { 'last-event-id': Buffer.from('Zürich').toString('latin1'), 'x-a': '1' };
      for (const query of ['', '&stream=1']) {
        const tag = randomUUID();
        t.is(await (await open(`/after?tag=${tag}${query}`, { headers })).text(), 'ab');
        t.is(await noticedAfter(tag, 'nothing'), 'Zürich,1,false');
      }
    });

    each('a signal that is first read after the answer tells that the client had left', async (t) => {
      const [tag, leaving] = [randomUUID(), new AbortController()];
      const answer = open(`/gone?tag=${tag}`, { signal: leaving.signal });
      await noticing(tag, 'waiting');
      leaving.abort();
      await t.throwsAsync(answer, { any: true });
      await send(`/app/noticed?tag=${tag}&set=gone`);
      t.is(await noticedAfter(tag, 'gone'), 'aborted: true');
    });

    each('an action hears that its client has left', async (t) => {
      const [tag, leaving] = [randomUUID(), new AbortController()];
      const answer = open(`/wait?tag=${tag}`, { signal: leaving.signal });
      await noticing(tag, 'waiting');
      leaving.abort();
      await t.throwsAsync(answer, { any: true });
      await noticing(tag, 'left');
    });
  }
}
