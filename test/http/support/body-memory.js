// A property of memory against size. It runs in a process of its own, with a small heap that nothing else uses.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Action, Controller, Director, Query, RequestHandler } from 'koa-baton';
import { Form } from 'koa-baton/forms';
import { seeded } from '../../support/seeds.js';

/** The densest text, `[1]` for an object, takes about 70 bytes for each of its own. A sparse list takes 2,000. */
const BYTES_PER_BYTE = 120;
/** For code that is compiled on the way. */
const SLACK = 1_000_000;

let kept = null;
const keep = (value) => void (kept = value);

class Echo extends Controller {
  static allowed_actions = ['form'];
  index({ body }) {
    keep(body);
  }
  form() {
    const save = (_data, _form, { body }) => keep(body) ?? 'saved';
    return new Form(this, 'form', { csrf: false, fields: [], actions: { save } });
  }
}

class Search extends RequestHandler {
  find(query) {
    keep(query);
  }
}
Query(Object)(Search.prototype, 'find', 0);
Action('GET /')(Search.prototype, 'find', Object.getOwnPropertyDescriptor(Search.prototype, 'find'));

const director = new Director({ rules: { echo: Echo, search: Search }, limits: { url: 2 ** 20 } });
const encoded = (names) => names.map((name) => `${name}=1`).join('&');
const SENDERS = {
  form: (names) => ['/echo', encoded(names), 'application/x-www-form-urlencoded'],
  query: (names) => [`/search?${encoded(names)}`],
  multipart: (names) => [
    '/echo/form',
    `${names.map((name) => `--B\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n1\r\n`).join('')}--B--`,
    'multipart/form-data; boundary=B',
  ],
};

function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

async function staysInProportion(way, keys, depth, count) {
  const brackets = Array.from({ length: depth }, (_, at) => `[${keys[at % keys.length]}]`).join('');
  const names = Array.from({ length: count }, (_, at) => `a${at}${brackets}`);
  const [url, body, type] = SENDERS[way](names);
  kept = null;
  const before = heapUsed();
  const { status } = await director.test(url, { body, headers: type && { 'content-type': type } });
  const growth = heapUsed() - before;
  assert.ok(status < 300, `the answer was ${status}`);
  assert.equal(Object.keys(kept).length, count);
  const size = encoded(names).length;
  assert.ok(growth < size * BYTES_PER_BYTE + SLACK, `${size} bytes took ${growth}`);
}

const key = fc.oneof(fc.nat(9), fc.nat(1100), fc.nat(2 ** 31), fc.constantFrom('', 'b'));
const shape = [
  fc.array(key, { minLength: 1, maxLength: 4 }),
  fc.integer({ min: 1, max: 64 }),
  fc.integer({ min: 1, max: 1000 }),
];
for (const way of Object.keys(SENDERS)) {
  const property = fc.asyncProperty(...shape, (...values) => staysInProportion(way, ...values));
  await fc.assert(property, {
    ...seeded(12),
    examples: [
      [[999], 64, 1000],
      [[1], 64, 1000],
    ],
  });
}
console.log('held');
