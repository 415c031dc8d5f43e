import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import test from 'ava';
import { Type } from 'class-transformer';
import express from 'express';
import { Body, defineAction, RequestHandler } from 'koa-baton';
import multer from 'multer';
import * as v from 'valibot';
import { z } from 'zod';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';

const temporary = (process.env.TMPDIR = mkdtempSync(path.join(tmpdir(), 'baton-typed-')));
test.after.always('no upload is left behind', (t) => {
  const left = readdirSync(temporary);
  rmSync(temporary, { recursive: true });
  t.deepEqual(left, []);
});

/** A value with each file as `name type content`. */
async function shown(value) {
  if (value instanceof File) return `${value.name} ${value.type} ${await value.text()}`;
  if (typeof value !== 'object' || value === null) return value;
  const entries = await Promise.all(
    Object.entries(value).map(async ([key, each]) => [key, await shown(each)]),
  );
  return Array.isArray(value) ? entries.map(([, each]) => each) : Object.fromEntries(entries);
}

function taking(parameters, { method = (...values) => shown(values), ...options } = {}) {
  class Photos extends RequestHandler {}
  Photos.prototype.add = method;
  defineAction(Photos, 'add', 'POST /', { parameters, ...options });
  return { rules: { photos: Photos }, strict: true };
}

async function multipart(...pairs) {
  const form = new FormData();
  for (const [name, value] of pairs) form.append(name, value);
  const encoded = new Response(form);
  return {
    headers: { 'content-type': encoded.headers.get('content-type') },
    body: Buffer.from(await encoded.arrayBuffer()),
  };
}

const png = (content, name = 'é.png') => new File([content], name, { type: 'image/png' });
const post = async (options, ...pairs) =>
  (await quietDirector(options).test('/photos', await multipart(...pairs))).json();
const Photo = z.object({ file: z.file().max(100).mime(['image/png', 'image/gif']), width: z.int() });

testEachHost('a typed body takes multipart, and gives a File', async (t, start) => {
  const send = await start(taking([Body(Photo)]));
  const answerTo = async (...pairs) => (await send('/photos', await multipart(...pairs))).json();
  const width = ['width', '7'];
  t.deepEqual(await answerTo(['file', png('abc', '../é.png')], width, ['other', png('x')]), [
    { file: 'é.png image/png abc', width: 7 },
  ]);
  for (const [pairs, status, field] of [
    [[width], 400, 'file'],
    [[width, ['file', 'text']], 400, 'file'],
    [[width, ['file', new File([], '')]], 400, 'file'],
    [[width, ['file', new File(['a'], 'a.txt', { type: 'text/plain' })]], 400, 'file'],
    [[width, ['file', png('a')], ['file', png('b')]], 400, 'file'],
    [[width, ['file', png('x'.repeat(101))]], 413, 'file'],
    [
      [
        ['width', 'wide'],
        ['file', png('a')],
      ],
      400,
      'width',
    ],
  ])
    t.like(await answerTo(...pairs), { status, errors: [{ in: 'body', field }] });
});

test('each library, a class and File itself can declare a file', async (t) => {
  class Upload {}
  Type(() => File)(Upload.prototype, 'file');
  const valibot = toStandardJsonSchema(v.object({ file: v.pipe(v.file(), v.maxSize(5)) }));
  for (const declared of [valibot, type({ file: 'File' }), z.object({ file: z.instanceof(File) }), Upload])
    t.deepEqual(await post(taking([Body(declared)]), ['file', png('a')]), [{ file: 'é.png image/png a' }]);
  t.is((await post(taking([Body(valibot)]), ['file', png('abcdef')])).status, 413);
  const named = taking([Body('file', File), Body('width', Number)]);
  t.deepEqual(await post(named, ['file', png('')], ['width', '7']), ['é.png image/png ', 7]);
  t.is((await post(named, ['file', png(Buffer.alloc(10 * 2 ** 20 + 1))], ['width', '7'])).status, 413);
  t.regex(
    (await post({ ...taking([Body(z.file())]), environment: 'test' }, ['a', png('a')])).detail,
    /needs a name/,
  );
});

test('files may be optional, in lists and in objects, and an object may come as JSON', async (t) => {
  const Album = z.object({
    cover: z.file().optional(),
    pages: z.array(z.file()).max(2),
    author: z.object({ age: z.int(), photo: z.file() }).optional(),
    size: z.object({ width: z.int() }).optional(),
  });
  const album = taking([Body(Album)]);
  const [a, b] = ['é.png image/png a', 'é.png image/png b'];
  t.deepEqual(await post(album, ['cover', new File([], '')], ['pages', png('a')]), [{ pages: [a] }]);
  const size = new Blob(['{"width":7}'], { type: 'application/json' });
  t.deepEqual(
    await post(
      album,
      ['pages[]', png('a')],
      ['pages[]', png('b')],
      ['author[photo]', png('b')],
      ['author[age]', '9'],
      ['size', size],
    ),
    [{ pages: [a, b], author: { age: 9, photo: b }, size: { width: 7 } }],
  );
  t.like(await post(album, ...Array(3).fill(['pages', png('a')])), {
    status: 400,
    detail: 'pages: takes at most 2 files',
  });
  t.deepEqual((await quietDirector(album).test('/photos', { body: { pages: [] } })).json(), [{ pages: [] }]);
});

test('nothing is read before the guard has passed', async (t) => {
  const { headers, body } = await multipart(['file', png('a')], ['width', '7']);
  let pulls = 0;
  const stream = new ReadableStream(
    { pull: (controller) => (pulls++, controller.enqueue(body), controller.close()) },
    { highWaterMark: 0 },
  );
  const guard = () => new Promise((resolve) => setImmediate(resolve, false));
  const handler = quietDirector(taking([Body(Photo)], { guard })).fetchHandler();
  const response = await handler(
    new Request('http://localhost/photos', { method: 'POST', headers, body: stream, duplex: 'half' }),
  );
  t.deepEqual([response.status, pulls], [403, 0]);
});

test('a file lasts while the answer reads it, and goes when an action fails', async (t) => {
  const sent = await multipart(['file', png('abc')], ['width', '7']);
  const answerOf = (method) => quietDirector(taking([Body(Photo)], { method })).test('/photos', sent);
  t.is((await answerOf(({ file }) => file)).text(), 'abc');
  t.is((await answerOf(() => Promise.reject(new Error('broken')))).status, 500);
});

test('a file that multer has read is taken over', async (t) => {
  const send = await serve(t, express().use(multer().any(), quietDirector(taking([Body(Photo)])).listener()));
  const answer = await send('/photos', await multipart(['file', png('a')], ['width', '7']));
  t.deepEqual(answer.json(), [{ file: 'é.png image/png a', width: 7 }]);
});

test('memory does not grow with the file', async (t) => {
  const program = `
    import { Body, defineAction, Director, RequestHandler } from 'koa-baton';
    import { z } from 'zod';
    let peak = 0;
    const measure = () => (gc(), (peak = Math.max(peak, process.memoryUsage().arrayBuffers)));
    class Films extends RequestHandler {
      async add({ file }) {
        let [size, next] = [0, 0];
        for await (const chunk of file.stream()) if ((size += chunk.length) > next) (next += 2e7), measure();
        return { size, peak };
      }
    }
    defineAction(Films, 'add', 'POST /', { parameters: [Body(z.object({ file: z.file().max(2e8) }))] });
    async function* parts() {
      yield Buffer.from('--b\\r\\nContent-Disposition: form-data; name="file"; filename="a"\\r\\n\\r\\n');
      for (let count = 0; count < 150; count++) yield (count % 20 || measure(), Buffer.alloc(1e6));
      yield Buffer.from('\\r\\n--b--\\r\\n');
    }
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const request = new Request('http://localhost/films', { method: 'POST', headers, body: parts(), duplex: 'half' });
    console.log(await (await new Director({ rules: { films: Films } }).fetchHandler()(request)).text());`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--expose-gc',
    '--input-type=module',
    '-e',
    program,
  ]);
  const { size, peak } = JSON.parse(stdout);
  t.is(size, 150e6);
  t.true(peak < 60e6, `${peak} bytes were held`);
});
