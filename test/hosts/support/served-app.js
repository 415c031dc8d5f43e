// An app that Node, Bun and Deno each serve through `fetchHandler()`: alone, and mounted in Hono under /club.
import { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import cors from '@koa/cors';
import { Hono } from 'hono';
import compress from 'koa-compress';
import { Controller, Director, eventStream, HTTPResponse, staticFiles } from 'koa-baton';
import { FileField, Form, TextField } from 'koa-baton/forms';

/** What the server has noticed, by the `tag` of a request. */
const noticed = new Map();
const notice = (request, what) => noticed.set(request.getVar('tag'), what);

class App extends Controller {
  static allowed_actions =
    'where echo cookies edit rows broken events wait noticed koa flushed raw after gone'.split(' ');

  index() {
    return 'é';
  }

  where(request) {
    return { link: this.link('echo'), host: request.host, q: request.getVar('q') };
  }

  echo(request) {
    return { body: request.body };
  }

  cookies(request) {
    request.addResponseHeader('Set-Cookie', 'a=1');
    return new HTTPResponse(request.getCookie('c'), 201).addHeader('Set-Cookie', 'b=2');
  }

  edit() {
    return new Form(this, 'edit', {
      fields: [new TextField('Title', { required: true }), new FileField('Notes', { maxSize: 2 ** 21 })],
      actions: { save: ({ Title, Notes }) => ({ Title, size: Notes?.size }) },
    });
  }

  rows() {
    return Readable.from(Array.from({ length: 1000 }, () => 'x'.repeat(1000)));
  }

  broken() {
    throw new Error('secret');
  }

  events(request) {
    return eventStream(async function* (signal) {
      try {
        yield { data: 1 };
        await pause(600_000, null, { signal });
      } finally {
        notice(request, 'stopped');
      }
    });
  }

  async wait(request) {
    notice(request, 'waiting');
    await new Promise((resolve) => request.signal.addEventListener('abort', resolve));
    notice(request, 'left');
  }

  after(request) {
    const signal = request.getVar('stream') && request.signal;
    const look = () => [
      request.getHeader('last-event-id'),
      request.ctx.get('x-a'),
      (signal ?? request.signal).aborted,
    ];
    request.onClose(() => setTimeout(() => notice(request, look().join()), 50));
    if (!signal) return 'ab';
    const slowToEnd = async function* () {
      yield 'ab';
      await pause(20);
    };
    return new HTTPResponse(Readable.from(slowToEnd()), 200, { 'content-length': 2 });
  }

  async gone(request) {
    notice(request, 'waiting');
    while (noticed.get(request.getVar('tag')) === 'waiting') await pause(20);
    await pause(200);
    setTimeout(() => notice(request, `aborted: ${request.signal.aborted}`), 20);
  }

  noticed(request) {
    if (request.getVar('set')) notice(request, request.getVar('set'));
    return noticed.get(request.getVar('tag')) ?? 'nothing';
  }

  koa({ ctx }) {
    ctx.cookies.set('a', '1').set('b', '2');
    Object.assign(ctx, { status: 202, body: { ip: ctx.ip, path: ctx.path, pad: 'x'.repeat(2000) } });
  }

  async flushed(request) {
    const { ctx } = request;
    Object.assign(ctx, { status: 200, respond: false }).flushHeaders();
    ctx.res.write('first');
    await new Promise((resolve) => ctx.res.once('close', resolve));
    notice(request, 'closed');
  }

  async raw({ ctx }) {
    return Buffer.concat(await ctx.req.toArray()).length;
  }
}

const director = new Director({
  rules: {
    app: App,
    files: staticFiles(new URL('.', import.meta.url)),
    wrapped: { Controller: App, middleware: [cors({ origin: '*' }), compress({ br: false })] },
  },
  secret: 'a secret',
  limits: { body: 10_000 },
  logger: { error() {}, warn() {} },
});
const [alone, mounted] = [director.fetchHandler(), director.fetchHandler({ prefix: '/club' })];
const hono = new Hono().all('/club/*', (c) => mounted(c.req.raw, c.env));

/** Node's server says who the client is in a way of its own, and Deno's is the one that Baton reads. */
const inNode = (request, { incoming }) =>
  handler(request, { remoteAddr: { hostname: incoming.socket.remoteAddress } });
const handler = (request, connection) =>
  request.url.includes('/club/') ? hono.fetch(request, connection) : alone(request, connection);

const address = { hostname: '127.0.0.1', port: 0 };
const ready = ({ port }) => console.log(String(port));
if (globalThis.Bun) ready(globalThis.Bun.serve({ ...address, fetch: handler }));
else if (globalThis.Deno) globalThis.Deno.serve({ ...address, onListen: ready }, handler);
else (await import('@hono/node-server')).serve({ ...address, fetch: inNode }, ready);
