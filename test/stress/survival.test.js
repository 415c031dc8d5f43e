import { fork } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import { sender } from '../support/hosts.js';

async function start(t, host) {
  const child = fork(new URL('server.js', import.meta.url), [host], {
    execArgv: ['--max-old-space-size=128'],
  });
  t.teardown(() => child.kill());
  const [port] = await once(child, 'message');
  return sender(port);
}

/** Sends the start of a request, waits for `until`, and hangs up. */
async function abandon(port, text, until) {
  const socket = net.connect(port, '127.0.0.1').on('error', () => {});
  await new Promise((resolve) => socket.write(text, resolve));
  await until(socket);
  socket.destroy();
}

/** The server's state once nothing is open but the connection that asks, or the last state seen. */
async function settled(send, isDone = () => true) {
  let state;
  for (let tries = 0; tries < 200; tries++) {
    state = (await send('/state')).json();
    if (state.openStreams === 0 && state.connections === 1 && isDone(state)) break;
    await pause(50);
  }
  return state;
}

const json = { 'content-type': 'application/json' };
const form = { 'content-type': 'application/x-www-form-urlencoded' };
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`;

for (const host of ['koa', 'listener']) {
  test(`each limit refuses under a 128 MB heap [${host}]`, async (t) => {
    const send = await start(t, host);
    const keepAlive = { connection: 'keep-alive' };
    const cases = [
      [414, `/echo?${'a'.repeat(9000)}`],
      [414, '/a'.repeat(257)],
      [404, `/dashes/${'-'.repeat(8000)}`],
      [413, '/echo', { headers: { ...json, ...keepAlive }, body: Buffer.alloc(2 ** 20 + 1, ' ') }],
      [
        413,
        '/echo',
        {
          headers: { ...json, ...keepAlive, 'content-encoding': 'gzip' },
          body: gzipSync(Buffer.alloc(2 ** 28, ' '), { level: 3 }),
        },
      ],
      [400, '/echo', { headers: json, body: '['.repeat(500_000) + ']'.repeat(500_000) }],
      [413, '/echo', { headers: form, body: 'a=1&'.repeat(250_000) }],
      [400, '/echo', { headers: form, body: `a${'[]'.repeat(400_000)}=1` }],
      [200, '/echo', { headers: form, body: 'a[999999999]=1' }],
      [200, '/echo', { headers: json, body: `[${'{},'.repeat(340_000)}0]` }],
      [500, '/loop'],
      [500, '/hop/0'],
    ];
    for (const [status, path, options] of cases)
      t.is((await send(path, options)).status, status, path.slice(0, 40));
  });

  test(`clients that hang up leave nothing open and are no error [${host}]`, async (t) => {
    const send = await start(t, host);
    const post = (headers) =>
      `POST /echo HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${headers}Content-Length: 999\r\n\r\n`;
    const ways = [
      [`${post('')}{"a":`, () => pause(30)],
      [`${post('Content-Encoding: gzip\r\n')}`, () => pause(30)],
      [get('/endless'), (socket) => once(socket, 'data')],
      [get('/silent'), () => pause(30)],
      [get('/slow'), () => pause(20)],
    ];
    await Promise.all(ways.flatMap((way) => Array.from({ length: 10 }, () => abandon(send.port, ...way))));
    t.is((await send('/endless', { method: 'HEAD' })).status, 200);
    t.is((await send('/endless/a/b/c')).status, 404);
    await pause(100);
    t.deepEqual(await settled(send), { openStreams: 0, connections: 1, heard: [] });
  });

  test(`the process outlives a broken stream, a late rejection, an odd throw and a broken hook [${host}]`, async (t) => {
    const send = await start(t, host);
    await t.throwsAsync(send('/breaking'), { code: 'ECONNRESET' });
    t.is((await send('/odd')).status, 500);
    t.is((await send('/hook')).status, 500);
    await abandon(send.port, get('/late'), () => pause(20));
    t.deepEqual(await settled(send, ({ heard }) => heard.length === 4), {
      openStreams: 0,
      connections: 1,
      heard: [
        'the disk is gone',
        'Something threw an object, which is not an Error.',
        'trip the hook',
        'too late',
      ],
    });
  });
}
