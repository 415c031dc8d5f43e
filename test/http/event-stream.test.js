import { EventEmitter, on, once } from 'node:events';
import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import test from 'ava';
import compress from 'koa-compress';
import { BatonError, eventStream, html, HTTPError, HTTPResponse } from 'koa-baton';
import { TextField } from 'koa-baton/forms';
import { secret, withForm } from '../forms/support/site.js';
import { gate } from '../support/clients.js';
import { answering } from '../support/handlers.js';
import { testEachHost, testEachServer } from '../support/hosts.js';

const streaming = (source, options) => ({ rules: { x: answering(() => eventStream(source, options)) } });
const open = (send, options) => fetch(`http://127.0.0.1:${send.port}/x`, options);
const textOf = async (reader) => String(Buffer.from((await reader.read()).value));

testEachHost("events are framed so that no user's text can add a field", async (t, start) => {
  const send = await start(
    streaming(async function* () {
      yield { event: 'goal', id: 0, data: { by: 'a\nb' } };
      yield { data: ' one\r\nevent: two\r\rend' };
      yield { data: html`<b>${'<'}</b>` };
      yield { data: null, retry: 500 };
      yield { event: 'ping' };
    }),
  );
  t.like(await send('/x'), {
    status: 200,
    headers: {
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-cache, no-transform',
    },
    text: [
      'event: goal\nid: 0\ndata: {"by":"a\\nb"}',
      'data:  one\ndata: event: two\ndata: \ndata: end',
      'data: <b>&lt;</b>',
      'retry: 500\ndata: null',
      'event: ping\ndata: ',
      '',
    ].join('\n\n'),
  });
});

for (const event of [
  { event: 'a\ndata: b' },
  { id: 'a\rb' },
  { score: 1 },
  { id: 7, name: 'Kim' },
  'text',
  { retry: -1 },
]) {
  testEachHost(`${JSON.stringify(event)} is refused as an event`, async (t, start) => {
    const send = await start(streaming([event]));
    t.is((await send('/x')).status, 500);
    t.regex(send.log[0], /an event/);
  });
}

testEachHost('a source that fails at once gives its error', async (t, start) => {
  const refusing = { [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new HTTPError(403)) }) };
  t.is((await (await start(streaming(refusing)))('/x')).status, 403);
});

testEachServer('a source that fails later breaks the connection, and is logged once', async (t, start) => {
  const mayFail = gate();
  const send = await start(
    streaming(async function* () {
      yield { data: 1 };
      await mayFail;
      throw new Error('why');
    }),
  );
  const reader = (await open(send)).body.getReader();
  t.is(await textOf(reader), 'data: 1\n\n');
  mayFail.open();
  await t.throwsAsync(reader.read());
  t.is(send.log.length, 1);
});

testEachServer('a silent source gets its headers out and heartbeats, past compression', async (t, start) => {
  const send = await start({
    ...streaming(new PassThrough({ objectMode: true }), { heartbeat: 5 }),
    middleware: [compress()],
  });
  const reader = (await open(send)).body.getReader();
  let text = '';
  while (text.length < 9) text += await textOf(reader);
  t.regex(text, /^(:\n\n)+$/);
  await reader.cancel();
});

const waiting = {
  'a generator that has the signal': (onStop) =>
    async function* (signal) {
      try {
        yield await once(new EventEmitter(), 'goal', { signal });
      } finally {
        onStop();
      }
    },
  "an emitter's events": (onStop) => on(new EventEmitter().on('removeListener', onStop), 'goal'),
  'a Node stream': (onStop) => new PassThrough({ objectMode: true }).on('close', onStop),
  'a web stream': (onStop) => new ReadableStream({ cancel: onStop }),
};

for (const [what, make] of Object.entries(waiting)) {
  for (const method of ['GET', 'HEAD']) {
    testEachServer(`${what} is stopped when the client of a ${method} leaves`, async (t, start) => {
      const isStopped = gate();
      const send = await start(streaming(make(isStopped.open)));
      await (await open(send, { method })).body?.cancel();
      await isStopped;
      t.deepEqual(send.log, []);
    });
  }
}

testEachServer('a client that does not read holds the source back', async (t, start) => {
  const isStopped = gate();
  let count = 0;
  const send = await start(
    streaming(function* () {
      try {
        while (++count < 10_000) yield { data: 'x'.repeat(100_000) };
      } finally {
        isStopped.open();
      }
    }),
  );
  const { body } = await open(send);
  for (let turn = 0; turn < 500; turn++) await nextTurn();
  t.true(count < 400, `${count} events were made`);
  await body.cancel();
  await isStopped;
});

testEachHost('a field can own an event stream', async (t, start) => {
  class Progress extends TextField {
    static url_handlers = { 'GET progress': 'progress' };
    static allowed_actions = ['progress'];

    progress() {
      return eventStream([{ data: this.link('progress') }]);
    }
  }
  const send = await start({
    secret,
    rules: { pages: withForm(() => ({ fields: [new Progress('Import')] })) },
  });
  const url = '/pages/edit/field/Import/progress';
  t.is((await send(url)).text, `data: ${url}\n\n`);
});

test('what is no source or no option is refused', (t) => {
  for (const source of ['text', null, Promise.resolve([]), () => {}])
    t.throws(() => eventStream(source), { instanceOf: BatonError, message: /async iterable/ });
  t.throws(() => eventStream([], { heartbeet: 1 }), { instanceOf: BatonError, message: /"heartbeat"/ });
  t.throws(() => eventStream([], { heartbeat: '1s' }), { instanceOf: BatonError });
});

testEachHost('data may hold a bigint, a Map and a Set', async (t, start) => {
  const data = { id: 2n ** 64n, goals: new Map([['red', new Set([9])]]) };
  const send = await start(streaming([{ id: 7n, data }]));
  t.is((await send('/x')).text, 'id: 7\ndata: {"id":"18446744073709551616","goals":{"red":[9]}}\n\n');
});

testEachHost('an ID comes back as it was sent, or is refused', async (t, start) => {
  const send = await start({ rules: { x: answering((request) => request.getHeader('Last-Event-ID')) } });
  for (const id of ['Zürich-7', '東京 ⚽', 'a b'])
    t.is((await send('/x', { headers: { 'last-event-id': Buffer.from(id).toString('latin1') } })).text, id);
  for (const id of [' a', 'a\t', 'a\x01', '\ud800']) {
    const refusing = await start(streaming([{ id, data: 1 }]));
    t.is((await refusing('/x')).status, 500);
    t.regex(refusing.log[0], /would not come back/);
  }
});

testEachServer('endEventStreams() ends those that are open, and those that open later', async (t, start) => {
  const own = new PassThrough();
  own.write(':\n\n');
  const send = await start({
    rules: {
      x: () => eventStream((signal) => on(new EventEmitter(), 'never', { signal })),
      own: () => new HTTPResponse(own, 200, { 'content-type': 'text/event-stream' }),
    },
  });
  const responses = [await open(send), await fetch(`http://127.0.0.1:${send.port}/own`)];
  send.director.endEventStreams();
  own.write('data: late\n\n');
  for (const response of responses) t.is(await response.text(), ':\n\n');
  t.like(await send('/x'), { status: 200, text: '' });
  t.deepEqual(send.log, []);
});
