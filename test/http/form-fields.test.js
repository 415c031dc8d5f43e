import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { Action, Query, RequestHandler } from 'koa-baton';
import { Form } from 'koa-baton/forms';
import { answering } from '../support/handlers.js';
import { quietDirector } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';

class Search extends RequestHandler {
  find(query) {
    return query;
  }
}
Query(Object)(Search.prototype, 'find', 0);
Action('GET /')(Search.prototype, 'find', Object.getOwnPropertyDescriptor(Search.prototype, 'find'));

const director = quietDirector({
  rules: {
    echo: answering((request) => request.body),
    search: Search,
    form: answering(function () {
      return new Form(this, 'index', {
        csrf: false,
        fields: [],
        actions: { save: (_data, _form, { body }) => body },
      });
    }),
  },
});

const FORM = 'application/x-www-form-urlencoded';
const post = async (body, type = FORM) =>
  (await director.test('/echo', { body, headers: { 'content-type': type } })).json();

const nests = test.macro({
  title: (_, sent, expected) => `${sent} is ${JSON.stringify(expected)} in a form, a query and multipart`,
  async exec(t, sent, expected) {
    const multipart = new FormData();
    for (const [name, value] of new URLSearchParams(sent)) multipart.append(name, value);
    t.deepEqual(await post(sent), expected);
    t.deepEqual((await director.test(`/search?${sent}`)).json(), expected);
    t.deepEqual((await director.test('/form', { body: multipart })).json(), expected);
  },
});

test(nests, 'qty[17]=2&qty[42]=5', { qty: { 17: '2', 42: '5' } });
test(nests, 'a[1]=x', { a: { 1: 'x' } });
test(nests, 'a[0]=x&a[2]=y', { a: { 0: 'x', 2: 'y' } });
test(nests, 'a[00]=x', { a: { '00': 'x' } });
test(nests, 'a[4294967294]=x&a[99999999999999999999]=y', {
  a: { 4294967294: 'x', '99999999999999999999': 'y' },
});
test(nests, 'a[1]=y&a[0]=x', { a: ['x', 'y'] });
test(nests, 'a[]=x', { a: ['x'] });
test(nests, 'a=x&a[]=y&a=z', { a: ['x', 'y', 'z'] });
test(nests, 'a[0]=x&a[]=y', { a: ['x', 'y'] });
test(nests, 'a[5]=x&a[]=y', { a: { 5: 'x', 6: 'y' } });
test(nests, 'a[0][b]=1&a[1][b]=2&a[1][c][]=3', { a: [{ b: '1' }, { b: '2', c: ['3'] }] });
test(nests, 'a[][b]=1&a[][c]=2', { a: [{ b: '1', c: '2' }] });
test(nests, 'a=x&a[b]=y', { a: ['x', { b: 'y' }] });
test(nests, 'a[b=1&c[d]e=2', { 'a[b': '1', 'c[d]e': '2' });
test(nests, '7=x&toString[length]=y', { 7: 'x', toString: { length: 'y' } });
test(nests, 'a[__proto__][b]=1&c=2', { c: '2' });

const decodes = test.macro({
  title: (_, charset, sent, expected) => `${sent} in ${charset} is ${expected}`,
  exec: async (t, charset, sent, expected) =>
    t.deepEqual(await post(Buffer.from(`a=${sent}`, 'latin1'), `${FORM}; charset=${charset}`), {
      a: expected,
    }),
});

test(decodes, 'Shift_JIS', '%83e%83X%83g', 'テスト');
test(decodes, 'Shift_JIS', '\x83%65%83[', 'テゼ');
test(decodes, 'Big5', '%A5%5C%A4@', '功一');
test(decodes, 'ISO-2022-JP', '%1B%24B%25F%1B%28B', 'テ');
test(decodes, 'ISO-8859-1', '5+%80', '5 €');
test(decodes, 'UTF-8', '100%+%26+50%25', '100% & 50%');
test(decodes, 'UTF-8', 'Caf%E9%20%26%20%C3%A9', 'Caf\ufffd & é');
test(decodes, 'UTF-8', '%C3\xa9', 'é');

test('a form in UTF-16, or with a byte-order mark, reads as a plain one', async (t) => {
  t.deepEqual(await post(Buffer.from('\ufeffa=é&b=2', 'utf16le'), `${FORM}; charset=utf-16`), {
    a: 'é',
    b: '2',
  });
  t.deepEqual(await post('\ufeffa=é&b=2'), { a: 'é', b: '2' });
});

test('a value is decoded as URLSearchParams decodes it, whatever its escapes', async (t) => {
  const scrap = fc.constantFrom('%', '%2', '%26', '%C3', '%A9', '%E2%82', '%AC', '%zz', '+', '=', 'a', '0');
  const agrees = async (value) => (await post(`a=${value}`)).a === new URLSearchParams(`a=${value}`).get('a');
  await t.notThrowsAsync(fc.assert(fc.asyncProperty(fc.string({ unit: scrap }), agrees), seeded(300)));
});

test('no value is lost, whatever the names', async (t) => {
  const key = fc.constantFrom('[]', '[0]', '[1]', '[7]', '[999]', '[b]', '[length]', '[', ']');
  const name = fc
    .tuple(fc.constantFrom('a', 'b'), fc.string({ unit: key, maxLength: 3 }))
    .map((all) => all.join(''));
  const keepsAll = async (names) => {
    const text = JSON.stringify(await post(names.map((each, at) => `${each}=<${at}>`).join('&')));
    return names.every((_, at) => text.split(`<${at}>`).length === 2);
  };
  await t.notThrowsAsync(
    fc.assert(fc.asyncProperty(fc.array(name, { minLength: 1 }), keepsAll), seeded(500)),
  );
});

test('a query that nests too deep is 400', async (t) => {
  t.is((await director.test(`/search?a${'[b]'.repeat(65)}=1`)).status, 400);
});

test('the memory that a form, a query or multipart takes follows its size', async (t) => {
  const program = path.join(import.meta.dirname, 'support/body-memory.js');
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--expose-gc',
    '--max-old-space-size=128',
    program,
  ]);
  t.is(stdout, 'held\n');
});
