import { fork } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import { text as readText } from 'node:stream/consumers';
import test from 'ava';
import { sender } from '../support/hosts.js';
import { visit } from './support/site.js';
import { emptied, part, scratchFolder } from './support/uploads.js';

const MIB = 2 ** 20;
const block = Buffer.alloc(MIB, 'x');

function* repeating(head, chunk, times = Math.ceil((4 * MIB) / chunk.length), tail = '') {
  yield head;
  for (let count = 0; count < times; count++) yield chunk;
  yield tail;
}

for (const host of ['koa', 'listener']) {
  test.serial(`under a 128 MB heap, uploads stream and limits refuse early [${host}]`, async (t) => {
    const folder = scratchFolder(t);
    const child = fork(new URL('support/upload-server.js', import.meta.url), [host, folder], {
      execArgv: ['--max-old-space-size=128'],
    });
    t.teardown(() => child.kill());
    const [port] = await once(child, 'message');
    const { cookie, token } = await visit(sender(port), '/pages/edit');

    /** Sends the chunks and waits for the answer. Unless `ends`, the body never does. */
    async function stream(chunks, { own = {}, path = '/pages/edit', ends = false } = {}) {
      const headers = {
        cookie,
        'content-type': 'multipart/form-data; boundary=B',
        connection: 'keep-alive',
        ...own,
      };
      const request = http.request({
        host: '127.0.0.1',
        port,
        path,
        method: 'POST',
        headers,
        agent: false,
      });
      const body = Readable.from(chunks, { objectMode: false });
      body.pipe(request, { end: ends });
      const [response] = await once(request, 'response');
      body.destroy();
      const answer = { status: response.statusCode, text: await readText(response) };
      request.destroy();
      return answer;
    }

    const signed = `${part('SecurityID')}${token}\r\n`;
    const video = signed + part('Video', 'a.mp4');
    const { size, buffers } = JSON.parse(
      (await stream(repeating(video, block, 256, '\r\n--B--'), { ends: true })).text,
    );
    t.is(size, 256 * MIB);
    t.true(buffers < 128 * MIB, `${buffers} bytes of buffers`);

    const cases = [
      ['a file', 413, repeating(video, block, 260)],
      ['a declared length', 413, repeating(video, block), { own: { 'content-length': 2 ** 40 } }],
      ['files', 413, repeating(signed, `${part('Video', 'a')}x\r\n`.repeat(999))],
      ['fields', 413, repeating(signed, `${part('a')}\r\n`.repeat(999))],
      ['long fields', 413, repeating(signed, `${part('a')}${'x'.repeat(MIB / 2)}\r\n`)],
      ['one text', 413, repeating(signed + part('Title'), block)],
      ['an undeclared file', 413, repeating(signed + part('Other', 'a'), block)],
      ['a header', 413, repeating('--B\r\nContent-Disposition: ', block)],
      ['no part at all', 413, repeating('', block)],
      ['a wrong token', 403, repeating(`${part('SecurityID')}x\r\n${part('Video', 'a')}`, block)],
      ['another site', 403, repeating(video, block), { own: { 'sec-fetch-site': 'cross-site' } }],
      [
        'no token for a field',
        403,
        repeating(part('Video', 'a'), block),
        { path: '/pages/edit/field/Title' },
      ],
    ];
    for (const [name, expected, ...request] of cases) {
      const { status } = await stream(...request);
      t.deepEqual([status, emptied(folder)], [expected, true], name);
    }
  });
}
