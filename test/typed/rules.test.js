import test from 'ava';
import { plainToInstance, Transform, Type } from 'class-transformer';
import * as is from 'class-validator';
import fc from 'fast-check';
import { Body, defineAction, RequestHandler } from 'koa-baton';
import { z } from 'zod';
import { quietDirector } from '../support/hosts.js';
import { decorated } from './compilers.js';

/** Posts to an action that takes a body of this type, and gives what the action got, or the problem. */
function poster(type) {
  class Echo extends RequestHandler {
    echo(body) {
      return body;
    }
  }
  defineAction(Echo, 'echo', 'POST /', { parameters: [Body(type)] });
  const director = quietDirector({ rules: { echo: Echo } });
  return async (body) => {
    const type = typeof body === 'string' ? 'application/x-www-form-urlencoded' : 'application/json';
    return (
      await director.test('/echo', { body, headers: { accept: 'application/json', 'content-type': type } })
    ).json();
  };
}

test('a rule whose validateIf is false does not require its property', async (t) => {
  const size = [is.IsInt({ validateIf: ({ kind }) => kind === 'ball' })];
  const post = poster(decorated(class {}, { kind: [is.IsString()], size }));
  t.deepEqual(await post({ kind: 'shirt' }), { kind: 'shirt' });
  t.like(await post({ kind: 'ball' }), { errors: [{ field: 'size' }] });
});

test("the messages are those of class-validator's own validate", async (t) => {
  class Free {
    async validate(value) {
      return value !== 'ab';
    }
    defaultMessage() {
      return '$value is taken as a $property of $target';
    }
  }
  is.ValidatorConstraint({ name: 'free', async: true })(Free);
  const Part = decorated(class Part {}, {
    count: [is.IsInt(), is.Min(1, { message: (about) => `${about.value} < $constraint1` })],
  });
  const Order = decorated(class Order {}, {
    name: [is.Length(2, 3), is.Validate(Free), is.NotEquals('b', { validateIf: ({ size }) => size > 1 })],
    size: [is.IsOptional(), is.IsInt(), is.IsIn([1, 2]), is.IsDefined()],
    tags: [is.ArrayMaxSize(2), is.IsString({ each: true }), is.Validate(Free, { each: true })],
    parts: [is.ValidateIf(({ size }) => size !== 2), is.ValidateNested({ each: true }), Type(() => Part)],
  });
  const post = poster(Order);
  const messagesIn = (errors, path = []) =>
    errors.flatMap(({ property, constraints = {}, children }) => [
      ...Object.values(constraints).map((message) => `${[...path, property].join('.')}: ${message}`),
      ...messagesIn(children, [...path, property]),
    ]);
  const word = fc.constantFrom('', 'b', 'ab', 'abc', 'abcd');
  const orders = fc.record({
    name: word,
    size: fc.constantFrom(undefined, null, 1, 2, 2.5, 3),
    tags: fc.array(word, { maxLength: 3 }),
    parts: fc.array(fc.record({ count: fc.constantFrom(0, 0.5, 1) }), { maxLength: 2 }),
  });
  for (const order of fc.sample(orders, { seed: 1, numRuns: 300 })) {
    const { errors = [] } = await post(order);
    t.deepEqual(
      errors.map(({ field, message }) => `${field}: ${message}`).sort(),
      messagesIn(await is.validate(plainToInstance(Order, order))).sort(),
    );
  }
});

test('an instance that a transform made is validated under @ValidateNested', async (t) => {
  const Home = decorated(class {}, { town: [is.Length(2)] });
  const home = [Transform(({ value }) => Object.assign(new Home(), { town: value })), is.ValidateNested()];
  const post = poster(decorated(class {}, { home }));
  t.deepEqual(await post({ home: 'Hull' }), { home: { town: 'Hull' } });
  t.like(await post({ home: 'H' }), { errors: [{ field: 'home.town' }] });
});

test('a nested value whose class only type metadata would tell is refused without it', (t) => {
  const Person = decorated(class Person {}, { home: [is.IsObject(), is.ValidateNested()] });
  t.throws(() => poster(Person), { message: /class of Person.home is not known at run time. Add @Type/ });
});

const Row = decorated(class {}, { n: [is.IsInt()] });
for (const [name, type] of Object.entries({
  class: decorated(class {}, { rows: [is.IsArray(), Type(() => Row)], ids: [is.IsInt({ each: true })] }),
  schema: z.object({ rows: z.array(z.object({ n: z.int() })), ids: z.array(z.int()) }),
})) {
  test(`a list in a ${name} takes a form's rows with gaps in their numbers, in order`, async (t) => {
    const post = poster(type);
    const form = 'rows[1800000000001][n]=4&rows[17][n]=2&rows[1800000000000][n]=3&rows[3][n]=1&ids[5000]=9';
    t.deepEqual(await post(form), { rows: [1, 2, 3, 4].map((n) => ({ n })), ids: [9] });
    t.like(
      await post({ rows: { 3: { n: 1 } }, ids: [] }),
      { errors: [{ field: 'rows' }] },
      'JSON has real lists',
    );
  });
}

test("a record takes a form's keys even where they count from zero", async (t) => {
  const post = poster(z.object({ qty: z.record(z.string(), z.int()) }));
  t.deepEqual(await post('qty[0]=2&qty[1]=5'), { qty: { 0: 2, 1: 5 } });
});
