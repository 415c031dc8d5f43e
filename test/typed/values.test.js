import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import test from 'ava';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { Body, defineAction, Query, RequestHandler } from 'koa-baton';
import * as v from 'valibot';
import { z } from 'zod';
import { quietDirector } from '../support/hosts.js';

function directorWith(method, options) {
  class Typed extends RequestHandler {}
  Typed.prototype.run = method;
  defineAction(Typed, 'run', '/', options);
  return quietDirector({ rules: { a: Typed }, strict: true, environment: 'test' });
}

test('a member that a PATCH leaves out is absent from the instance', async (t) => {
  class Change {
    name;
    stock;
    id;
    size = 'M';
  }
  for (const rule of [IsOptional(), IsString()]) rule(Change.prototype, 'name');
  for (const rule of [IsOptional(), IsInt()]) rule(Change.prototype, 'stock');
  const merge = (change) => Object.assign({ id: 1, name: 'Ball', stock: 3 }, change);
  const director = directorWith(merge, { parameters: [Body(Change)] });
  const patch = async (body) => (await director.test('/a', { method: 'PATCH', body })).json();
  t.deepEqual(await patch({ stock: 4 }), { id: 1, name: 'Ball', stock: 4, size: 'M' });
  t.deepEqual(await patch({ name: null }), { id: 1, name: null, stock: 3, size: 'M' });
});

/** The same schema in Zod and in Valibot, then each query with its value or its status. */
const queries = test.macro(async (t, zod, valibot, cases, name) => {
  for (const schema of [zod, toStandardJsonSchema(valibot)]) {
    const director = directorWith((value) => ({ value }), {
      parameters: [name ? Query(name, schema) : Query(schema)],
    });
    for (const [query, expected] of Object.entries(cases)) {
      const { status = 200, value } = (await director.test(`/a?${query}`)).json();
      t.deepEqual(status === 200 ? value : status, expected, `${schema['~standard'].vendor}: ${query}`);
    }
  }
});

test(
  'a union of objects in a query',
  queries,
  z.union([
    z.object({ town: z.string(), id: z.string() }),
    z.looseObject({ id: z.int(), all: z.boolean().optional() }),
  ]),
  v.union([
    v.object({ town: v.string(), id: v.string() }),
    v.looseObject({ id: v.number(), all: v.optional(v.boolean()) }),
  ]),
  { 'town=7&id=007': { town: '7', id: '007' }, 'id=7&all=false': { id: 7, all: false }, 'id=x': 400 },
);

test(
  'a tagged union in a query',
  queries,
  z.discriminatedUnion('by', [
    z.object({ by: z.literal('name'), is: z.string() }),
    z.object({ by: z.literal('ids'), is: z.array(z.int()) }),
    z.object({ by: z.literal(3), is: z.boolean() }),
  ]),
  v.variant('by', [
    v.object({ by: v.literal('name'), is: v.string() }),
    v.object({ by: v.literal('ids'), is: v.array(v.number()) }),
    v.object({ by: v.literal(3), is: v.boolean() }),
  ]),
  {
    'by=name&is=1': { by: 'name', is: '1' },
    'by=ids&is=1': { by: 'ids', is: [1] },
    'by=3&is=1': { by: 3, is: true },
    'by=ids&is=x': 400,
    'by=4&is=1': 400,
  },
);

const [ZodRange, ValibotRange] = [
  z.object({ min: z.int(), max: z.int().nullable() }).nullable(),
  v.nullable(v.object({ min: v.number(), max: v.nullable(v.number()) })),
];
test('a nullable object as the query', queries, ZodRange, ValibotRange, {
  'min=1&max=2': { min: 1, max: 2 },
  'min=1&max=': { min: 1, max: null },
  '': null,
  'max=2': 400,
});
test(
  'a nullable object in the query',
  queries,
  ZodRange,
  ValibotRange,
  { 'r[min]=1&r[max]=2': { min: 1, max: 2 }, '': null, 'r=': null, 'r=1': 400 },
  'r',
);

test(
  'unions of single values in a query',
  queries,
  z.union([z.literal('all'), z.int(), z.iso.date(), z.array(z.boolean())]),
  v.union([v.literal('all'), v.number(), v.pipe(v.string(), v.isoDate()), v.array(v.boolean())]),
  { 'n=all': 'all', 'n=-12': -12, 'n=2026-12-18': '2026-12-18', 'n=true': [true], 'n=x': 400 },
  'n',
);

test(
  'an intersection with a union in a query',
  queries,
  z
    .object({ page: z.int() })
    .and(z.union([z.object({ a: z.string(), b: z.string() }), z.object({ a: z.int() })])),
  v.intersect([
    v.object({ page: v.number() }),
    v.union([v.object({ a: v.string(), b: v.string() }), v.object({ a: v.number() })]),
  ]),
  { 'page=1&a=2': { page: 1, a: 2 }, 'page=1&a=2&b=3': { page: 1, a: '2', b: '3' } },
);

const answer = (response, value) => directorWith(() => value, { response }).test('/a');

test('a Map or a Set in a typed response is sent whole, or refused', async (t) => {
  const counts = new Map([['red', 2]]);
  class Counts {}
  for (const rule of [IsOptional(), IsInt()]) rule(Counts.prototype, 'red');
  for (const [response, value, text] of [
    [z.object({ a: z.record(z.string(), z.int()) }), { a: counts }, '{"a":{"red":2}}'],
    [toStandardJsonSchema(v.record(v.string(), v.number())), counts, '{"red":2}'],
    [type({ '[string]': 'number' }), counts, '{"red":2}'],
    [z.object({ a: z.array(z.int()) }), { a: new Set([1]) }, '{"a":[1]}'],
    [z.object({ a: z.any() }), { a: counts }, '{"a":{"red":2}}'],
    [z.map(z.string(), z.int()).transform((map) => [...map.keys()]), counts, '["red"]'],
    [[Counts], new Set([counts]), '[{"red":2}]'],
  ])
    t.is((await answer(response, value)).text(), text);
  for (const response of [
    v.object({ a: v.record(v.string(), v.number()) }),
    z.object({ a: z.object({ red: z.int().optional() }) }),
  ])
    t.regex((await answer(response, { a: counts })).json().detail, /: a is a Map or a Set/);
});

test("a key's pattern keeps its flags", async (t) => {
  const value = { pears: 1, Äpfel: 2, FIGS: 3, 7: 'secret' };
  for (const [pattern, expected] of [
    [/^\p{L}+$/u, { pears: 1, Äpfel: 2, FIGS: 3 }],
    [/^[a-z]+$/i, { pears: 1, FIGS: 3 }],
    [new RegExp('^[a-z]+\\_?$'), { pears: 1 }],
  ])
    t.deepEqual((await answer(z.looseRecord(z.string().regex(pattern), z.int()), value)).json(), expected);
});
