import { readFileSync } from 'node:fs';
import test from 'ava';
import { Body, defineAction, RequestHandler } from 'koa-baton';
import { z } from 'zod';
import { quietDirector, serve } from '../support/hosts.js';
import { compilers, complaintsOf } from './compilers.js';

const source = readFileSync(new URL('shop.ts', import.meta.url), 'utf8');
const builds = { tsc: await compilers.tsc(source), tsx: await compilers.tsx(source) };
const permissions = (_code, request) => request.getHeader('x-admin') === 'yes';
const json = (body) => [typeof body === 'string' ? body : JSON.stringify(body), 'application/json'];
const form = (body) => [body, 'application/x-www-form-urlencoded'];
const ball = { name: 'Ball', price: 5 };
const stored = { ...ball, active: true, owner: 'shop' };

test('the shop type-checks', (t) => {
  t.deepEqual(complaintsOf(source), []);
});

for (const [compiler, { Shop }] of Object.entries(builds)) {
  const director = quietDirector({ rules: { shop: Shop }, permissions, environment: 'test' });

  const ask = async (t, path, [body, type] = [], { method, ...headers } = {}) => {
    const send = await serve(t, director.listener());
    const all = { accept: 'application/json', ...(type && { 'content-type': type }), ...headers };
    return send(`/shop/${path}`, { body, method, headers: all });
  };
  const titled =
    (verb) =>
    (title, path, ...rest) =>
      `${title ?? `${[path, ...rest.slice(1).map(([body]) => body)].join(' ')} ${verb}`} [${compiler}]`;

  const gives = test.macro({
    title: titled('is read'),
    async exec(t, path, expected, body) {
      t.deepEqual((await ask(t, path, body)).json(), expected);
    },
  });
  const refuses = test.macro({
    title: titled('gets a 400 that names the field'),
    async exec(t, path, fields, body) {
      const problem = (await ask(t, path, body)).json();
      t.is(problem.status, 400);
      t.deepEqual(
        problem.errors.map(({ field }) => field),
        fields,
      );
      for (const field of fields) t.true(problem.detail.includes(field));
    },
  });
  const item = (members, ...classes) => ({
    item: { ...stored, ...members },
    classes: ['Item', classes[0] ?? null, classes[1] ?? null],
  });
  const none = { n: null, text: 'a, (b', ids: [] };

  test(gives, 'items/7', { id: 7, method: 'GET', link: '/shop/items/8' });
  test(gives, 'pages', { page: 1 });
  test(gives, 'pages/0', { page: 0 });
  test(refuses, 'pages/12abc', ['Page']);
  test(gives, 'top/3/reviews/show/4', { id: 4, shelf: 'top' });
  test('an absent param is null, and not the parent’s of that name', gives, 'top/3/reviews/show', {
    id: null,
    shelf: 'top',
  });

  test(gives, 'archive/2026', [
    { Year: '2026', Month: null },
    { Year: 2026, Month: 1 },
  ]);

  test(gives, 'values', none);
  test(gives, 'values?active=false&n=0&text=', { ...none, active: false, n: 0, text: '' });
  test(gives, 'values?active=0&active=ON&n=+-1.5e2+', { ...none, active: true, n: -150 });
  test(gives, 'values?active=&n=&day=&ids=', none);
  test(gives, 'values?ids=1&text=007', { ...none, ids: [1], text: '007' });
  test(gives, 'values?ids[]=1&ids[]=2', { ...none, ids: [1, 2] });
  test(gives, 'values?day=2028-02-29&big=9007199254740993', {
    ...none,
    day: '2028-02-29T00:00:00.000Z',
    big: '9007199254740994',
  });
  for (const text of ['12abc', '0x10', '1,234', 'Infinity', '1e999', '+', '9007199254740993'])
    test(refuses, `values?n=${text}`, ['n']);
  for (const text of ['2026-02-30', '2026-13-01', '12/01/2026', '2026-01-01T10:00', '2026-01-01T25:00Z', '5'])
    test(refuses, `values?day=${text}`, ['day']);
  test(refuses, 'values?active=maybe&ids=1&ids=x&text[a]=1&big=1.5', ['active', 'text', 'ids.1', 'big']);
  test('a parameter after one with a default is still required', refuses, 'rename', ['name'], json({}));

  test(gives, 'items', item({}), json({ name: ' Ball ', price: 5 }));
  test(
    gives,
    'items',
    item({ active: false, tags: ['a'] }),
    form('name=Ball&price=5&active=false&tags=a&sold_on='),
  );
  test(
    gives,
    'items',
    item({ soldOn: '2026-12-18T14:00:00.000Z', tags: null }),
    json({ ...ball, sold_on: '2026-12-18T15:00+01:00', tags: null }),
  );
  test(
    'a body sets nothing that its class did not declare, at any depth',
    gives,
    'items',
    item({ maker: { email: 'a@b.org' }, parts: [{ count: 1 }] }, 'Maker', 'Part'),
    json({
      ...ball,
      admin: true,
      owner: 'me',
      secret: 's',
      total: 1,
      soldOn: 'x',
      toString: 1,
      constructor: { prototype: { admin: true } },
      maker: { email: 'a@b.org', admin: true },
      parts: [{ count: 1, constructor: 'x' }],
    }),
  );
  test(gives, 'items', item({ notes: { constructor: 'x' } }), json({ ...ball, notes: { constructor: 'x' } }));
  test(refuses, 'items', ['name', 'price'], json({}));
  test(
    refuses,
    'items',
    ['name', 'price', 'active', 'tags'],
    json({ name: 5, price: '5', active: 'false', tags: 'a' }),
  );
  test(refuses, 'items', ['price', 'active', 'name'], json({ name: ' x ', price: null, active: null }));
  test(refuses, 'items', ['price'], form('name=Ball&price=12abc'));
  test(refuses, 'items', ['total'], json({ ...ball, price: 501 }));
  test(refuses, 'items', ['maker', 'parts.0'], json({ ...ball, maker: [], parts: [[]] }));
  test(
    'a nested class is validated without @ValidateNested',
    refuses,
    'items',
    ['maker.email'],
    json({ ...ball, maker: { email: 'x' } }),
  );
  test(
    refuses,
    'items',
    ['parts.0.parts.1.count'],
    json({ ...ball, parts: [{ count: 1, parts: [{ count: 1 }, { count: 0 }] }] }),
  );
  for (const body of ['[]', '"text"', 'null', '']) test(refuses, 'items', [''], json(body));
  test(gives, 'parts', [{ count: 2 }], json([{ count: 2, extra: 1 }]));
  test(refuses, 'parts', ['1.count'], json([{ count: 2 }, { count: 1.5 }]));
  test(
    gives,
    'orders',
    { item: { fit: 'S' }, class: 'Shirt' },
    json({ item: { kind: 'shirt', fit: 'S', size: 1 } }),
  );
  test(refuses, 'orders', ['item.kind'], json({ item: { kind: 'constructor' } }));
  test(refuses, 'orders', ['item.fit'], json({ item: { kind: 'shirt', fit: 'XXL' } }));

  test(gives, 'filter?other=1', { limit: 10, ids: [] });
  test(gives, 'filter?limit=5&active=false&ids=1,2', { limit: 5, active: false, ids: [1, 2] });
  test(refuses, 'filter?limit=51&ids=1,x', ['ids.1', 'limit']);

  test(gives, 'search?active=false&coerced=false&shouted=true&code=007', {
    active: false,
    coerced: false,
    shouted: true,
    code: '007',
    limit: 10,
  });
  test(gives, 'search?limit=all&ids=1&range[from]=2&active=', { limit: 'all', ids: [1], range: { from: 2 } });
  test(gives, 'search?limit=1&limit=5&ids=1&ids=2', { limit: 5, ids: [1, 2] });
  test(refuses, 'search?coerced=maybe&ids=1&ids=2x&limit=12abc', ['coerced', 'ids.1', 'limit']);
  test(gives, 'review', { stars: 5, text: 'ok' }, json({ stars: 5, text: 'ok', admin: true }));
  test(gives, 'review', { stars: 5, text: '1' }, form('stars=5&text=1'));
  test(
    refuses,
    'review',
    ['replies.0.stars'],
    json({ stars: 5, text: 'ok', replies: [{ stars: '5', text: 'ok' }] }),
  );
  test(refuses, 'review', ['text'], json({ stars: 5, text: 'spam' }));

  test(`a body cannot touch a prototype [${compiler}]`, async (t) => {
    const made = await ask(
      t,
      'items',
      form('name=Ball&price=5&__proto__[admin]=1&constructor[prototype][admin]=1'),
    );
    t.deepEqual(made.json(), item({}));
    // As from a parser upstream that lets the key through.
    const body = JSON.parse('{"name":"Ball","price":5,"__proto__":{"admin":true}}');
    const middleware = [(ctx, next) => ((ctx.request.body = body), next())];
    const lax = quietDirector({ rules: { shop: Shop }, middleware });
    t.deepEqual((await lax.test('/shop/items', { method: 'POST' })).json(), item({}));
    t.false('admin' in {});
  });

  test(`the verb and the guard come before the body is looked at [${compiler}]`, async (t) => {
    t.is((await ask(t, 'stock/3', json({}))).status, 405);
    t.is((await ask(t, 'stock/3', json({}), { method: 'PUT' })).status, 403);
    const admin = { method: 'PUT', 'x-admin': 'yes' };
    t.deepEqual((await ask(t, 'stock/3', json({}), admin)).json().errors, [
      { in: 'body', field: 'count', message: 'is required' },
    ]);
    t.deepEqual((await ask(t, 'stock/3', json({ count: 2 }), admin)).json(), { id: 3, count: 2 });
  });

  test(`a body of a type that is not read gets 415 [${compiler}]`, async (t) => {
    t.is((await ask(t, 'items', ['name: Ball', 'application/yaml'])).status, 415);
    t.is((await ask(t, 'items', ['{}'])).status, 415);
  });

  test(`a body with countless mistakes is told of a hundred [${compiler}]`, async (t) => {
    for (const part of [{}, { count: 0 }])
      t.is((await ask(t, 'parts', json(Array(20_000).fill(part)))).json().errors.length, 100);
  });

  test(`a param that no pattern has is the programmer’s mistake [${compiler}]`, async (t) => {
    const { status, detail } = (await ask(t, 'top/3/reviews/typo')).json();
    t.is(status, 500);
    t.regex(detail, /Reviews.typo, @Param\('Shelve'\).*Did you mean "Shelf"/);
  });

  test(`an action describes its inputs in JSON Schema [${compiler}]`, (t) => {
    const inputsOf = (name) => director.constructor.setupOf(director).actionsOf(Shop).find(name).inputs();
    t.deepEqual(inputsOf('reviews'), []);
    t.deepEqual(inputsOf('rename'), [
      { in: 'query', name: 'loud', required: false, schema: { type: 'boolean' } },
      { in: 'body', name: 'name', required: true, schema: { type: 'string' } },
    ]);
    t.deepEqual(inputsOf('filter')[0], {
      in: 'query',
      name: 'limit',
      required: false,
      schema: { type: 'integer', maximum: 50 },
    });
    const [{ schema, ...input }] = inputsOf('create');
    t.deepEqual(input, { in: 'body', name: null, required: true });
    t.deepEqual(schema.required.toSorted(), ['name', 'price']);
    t.deepEqual(Object.keys(schema.properties).sort(), [
      'active',
      'maker',
      'name',
      'notes',
      'parts',
      'price',
      'sold_on',
      'tags',
    ]);
    t.deepEqual(schema.properties.name, { type: 'string', minLength: 2, maxLength: 20 });
    t.deepEqual(schema.properties.tags.anyOf, [
      { type: 'array', items: { type: 'string' } },
      { type: 'null' },
    ]);
    const review = inputsOf('review')[0].schema;
    t.deepEqual(review.properties.stars, { type: 'integer', minimum: 1, maximum: 5 });
    t.notRegex(JSON.stringify(review), /\$ref|\$schema/);
  });
}

test('JSON that is sent as a form, as by "curl -d", gets 415 and is not read as an empty form', async (t) => {
  class Items extends RequestHandler {
    change(changes) {
      return changes;
    }
  }
  defineAction(Items, 'change', 'PATCH /', { parameters: [Body(z.object({ name: z.string().optional() }))] });
  const send = await serve(t, quietDirector({ rules: { items: Items }, strict: true }).listener());
  const headers = { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' };
  const patch = async (body) => (await send('/items', { method: 'PATCH', body, headers })).json();

  for (const body of ['{"name":"Ball"}', ' {\n"name": "a=b&name=c" }\n', '[{"name":"Ball"}]'])
    t.like(await patch(body), {
      status: 415,
      detail: 'The body is JSON, but was sent as a form. Send "Content-Type: application/json".',
    });
  t.deepEqual(await patch('name={"a":1}'), { name: '{"a":1}' });
  t.deepEqual(await patch('{a}=1&name=Ball'), { name: 'Ball' });
});
