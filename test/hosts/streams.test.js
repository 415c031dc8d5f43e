import { createReadStream } from 'node:fs';
import { PassThrough, Readable, Stream, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import JSONStream from 'JSONStream';
import compress from 'koa-compress';
import * as tar from 'tar';
import { HTTPResponse } from 'koa-baton';
import { closing, gate } from '../support/clients.js';
import { answering } from '../support/handlers.js';
import { serve, testEachHost, testEachServer } from '../support/hosts.js';

const cwd = fileURLToPath(new URL('../..', import.meta.url));

/** A stream as Node 0.8 had them: it emits, and can be neither read nor destroyed. */
function oldStream(...events) {
  const stream = Object.assign(new Stream(), { readable: true });
  setImmediate(() => events.forEach((event) => stream.emit(...event)));
  return stream;
}

const foreign = {
  JSONStream: [() => Readable.from([{ a: 1 }]).pipe(JSONStream.stringify()), /^\[\n{"a":1}\n\]/],
  tar: [() => tar.c({ cwd }, ['LICENSE']), /^LICENSE\0[^]*MIT/],
  'an old library': [() => oldStream(['data', 'a'], ['data', 'b'], ['end']), /^ab$/],
};

for (const [what, [index, pattern]] of Object.entries(foreign)) {
  testEachHost(`a stream of ${what} is sent as bytes, with or without middleware`, async (t, start) => {
    const Controller = answering(index);
    const send = await start({
      rules: { x: Controller, y: { Controller, middleware: (_, next) => next() } },
    });
    for (const url of ['/x', '/y']) {
      const { headers, text } = await send(url);
      t.is(headers['content-type'], 'application/octet-stream');
      t.regex(text, pattern);
    }
  });
}

const broken = {
  'a stream of objects': [() => Readable.from([{ a: 1 }]), /text or bytes/],
  'a web stream of objects': [() => new ReadableStream({ pull: (to) => to.enqueue({}) }), /chunk/],
  'a stream that cannot be read': [() => new Writable(), /only be written/],
  "an old library's stream that fails": [() => oldStream(['error', new Error('why')]), /why/],
  'a stream that has already failed': [() => Readable.from(['a']).destroy(new Error('why')), /why/],
  'a stream that fails in another realm': [
    () => oldStream(['error', runInNewContext('new Error("why")')]),
    /: Error: why|Error: why\n/,
  ],
  'a Fetch Response that has been read': [
    async () => {
      const response = new Response('a');
      await response.text();
      return response;
    },
    /locked/,
  ],
};

for (const [what, [index, pattern]] of Object.entries(broken)) {
  testEachHost(`${what} is a 500, and the log names the cause`, async (t, start) => {
    const send = await start({ rules: { x: answering(index) } });
    t.is((await send('/x')).status, 500);
    t.is(send.log.length, 1);
    t.regex(send.log[0], pattern);
  });
}

testEachHost('a missing file is a 500 also when middleware pipes it elsewhere', async (t, start) => {
  const index = () =>
    new HTTPResponse(createReadStream(`${cwd}/no-such-file`), 200, { 'content-type': 'text/csv' });
  const send = await start({ rules: { x: { Controller: answering(index), middleware: compress() } } });
  t.like(await send('/x', { headers: { 'accept-encoding': 'gzip' } }), {
    status: 500,
    headers: { 'content-encoding': undefined },
  });
});

testEachHost('an error after the headers breaks the connection, and is logged once', async (t, start) => {
  const index = ({ ctx }) => {
    Object.assign(ctx, { status: 200 }).flushHeaders();
    throw new Error('why');
  };
  const send = await start({ rules: { x: answering(index) } });
  await t.throwsAsync(send('/x'));
  t.is(send.log.length, 1);
});

const endless = {
  'a Node stream': (onStop) => new PassThrough().on('close', onStop),
  'a stream of text': (onStop) => new PassThrough({ objectMode: true }).on('close', onStop),
  "another library's stream": (onStop) => JSONStream.stringify().on('close', onStop),
  'a web stream': (onStop) => new ReadableStream({ cancel: onStop }),
  'a Fetch Response': (onStop) => new Response(new ReadableStream({ cancel: onStop })),
};

for (const [what, make] of Object.entries(endless)) {
  testEachServer(`${what} is stopped when its client leaves, which is no error`, async (t, start) => {
    const [hasArrived, isStopped, leaving] = [gate(), gate(), new AbortController()];
    let signal;
    const index = (request) => ((signal = request.signal), hasArrived.open(), make(isStopped.open));
    const send = await start({ rules: { x: answering(index) } });
    const answer = fetch(`http://127.0.0.1:${send.port}/x`, { signal: leaving.signal });
    await hasArrived;
    leaving.abort();
    await t.throwsAsync(answer, { any: true });
    await isStopped;
    t.true(signal.aborted);
    t.deepEqual(send.log, []);
  });

  testEachHost(`${what} is stopped when it is not sent`, async (t, start) => {
    const isStopped = gate();
    const send = await start({ rules: { x: answering(() => make(isStopped.open)) } });
    t.is((await send('/x/index/a/b/c')).status, 404);
    await isStopped;
  });
}

testEachHost('onClose runs after a whole answer, and the signal does not abort', async (t, start) => {
  const seen = gate();
  const index = (request) => {
    const { signal } = request;
    request.onClose(() => seen.open(signal.aborted));
    return 'x';
  };
  await (
    await start({ rules: { x: answering(index) } })
  )('/x');
  t.false(await seen);
});

testEachHost('a stream that a result replaces is destroyed', async (t, start) => {
  const stream = new PassThrough();
  const index = ({ ctx }) => ((ctx.body = stream), new HTTPResponse('instead'));
  t.is((await (await start({ rules: { x: answering(index) } }))('/x')).text, 'instead');
  await closing(stream);
});

testEachHost('a fetched answer keeps the coding that fetch left alone, and only that', async (t, start) => {
  const upstream = await serve(t, ({ url }, response) => {
    const coding = url.slice(1);
    response.writeHead(200, { 'content-encoding': coding }).end(coding === 'gzip' ? gzipSync('a') : 'a');
  });
  const index = (request) => fetch(`http://127.0.0.1:${upstream.port}/${request.getVar('coding')}`);
  const send = await start({ rules: { x: answering(index) } });
  t.like(await send('/x?coding=gzip'), { text: 'a', headers: { 'content-encoding': undefined } });
  t.like(await send('/x?coding=compress'), { text: 'a', headers: { 'content-encoding': 'compress' } });
});

testEachHost('only the answer to a HEAD may state a length that is not its own', async (t, start) => {
  const index = ({ method }) =>
    new HTTPResponse(method === 'HEAD' ? null : 'abc', 200, { 'content-length': 1234 });
  const send = await start({ rules: { x: answering(index) } });
  t.is((await send('/x', { method: 'HEAD' })).headers['content-length'], '1234');
  t.like(await send('/x'), { text: 'abc', headers: { 'content-length': '3' } });
});
