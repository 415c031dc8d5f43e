import { once } from 'node:events';
import test from 'ava';
import { type } from 'arktype';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as is from 'class-validator';
import fc from 'fast-check';
import {
  BatonError,
  Body,
  defineAction,
  eventStream,
  forward,
  HTTPResponse,
  Param,
  RequestHandler,
} from 'koa-baton';
import * as v from 'valibot';
import { z } from 'zod';
import { quietDirector } from '../support/hosts.js';
import { compilers, complaintsOf, decorated, IMPORTS } from './compilers.js';

const Author = decorated(class Author {}, { name: [is.IsString()] });
const Comment = decorated(class Comment {}, {
  id: [is.IsInt()],
  at: [is.IsDate()],
  author: [Type(() => Author)],
  replies: [is.IsOptional(), is.IsArray(), Type(() => Comment)],
});

const zodComment = (object) => {
  const schema = object({
    id: z.int(),
    at: z.date(),
    author: object({ name: z.string() }),
    get replies() {
      return z.array(schema).optional();
    },
  });
  return schema;
};
const valibotComment = v.object({
  id: v.number(),
  at: v.date(),
  author: v.object({ name: v.string() }),
  replies: v.optional(v.array(v.lazy(() => valibotComment))),
});

const types = {
  'a class': Comment,
  'a Zod object': zodComment(z.object),
  'a loose Zod object': zodComment(z.looseObject),
  'a strict Zod object': zodComment(z.strictObject),
  'an ArkType object': type({ id: 'number', at: 'Date', author: { name: 'string' }, 'replies?': 'this[]' }),
  'a Valibot object': valibotComment,
};

const at = new Date('2026-01-02T03:04:05Z');
const row = (id) => ({ id, at, hash: 'secret', author: { name: 'Kim', hash: 'secret' } });
const sent = (id) => ({ id, at: at.toISOString(), author: { name: 'Kim' } });

/** The answer of an action with these options, which does what `act` does. */
function answerOf(options, act, path = '/') {
  class Comments extends RequestHandler {
    show(request) {
      return act.call(this, request);
    }
  }
  class Other extends RequestHandler {
    index() {
      return 'other';
    }
  }
  defineAction(Comments, 'show', 'GET /', options);
  const director = quietDirector({ rules: { comments: Comments, other: Other }, environment: 'test' });
  return director.test(`/comments${path}`, { headers: { accept: 'application/json' } });
}
const jsonOf = async (response, value) => (await answerOf({ response }, () => value)).json();

for (const [name, response] of Object.entries(types)) {
  test(`${name} sends only its members, at any depth`, async (t) => {
    const stored = { ...row(1), replies: [{ ...row(2), replies: [row(3)] }] };
    t.deepEqual(await jsonOf(response, stored), {
      ...sent(1),
      replies: [{ ...sent(2), replies: [sent(3)] }],
    });
    t.deepEqual(await jsonOf([response], Promise.resolve([row(1), row(2)])), [sent(1), sent(2)]);
    t.is(stored.replies[0].author.hash, 'secret', 'the result itself is left as it was');
  });

  test(`a result that does not fit ${name} is a 500 that names the member`, async (t) => {
    const problem = await jsonOf([response], [row(1), { ...row(2), author: { hash: 'secret' } }]);
    t.like(problem, { status: 500 });
    t.regex(
      problem.detail,
      /^Comments.show returned a value that does not fit its response: 1\.author\.name /,
    );
    for (const value of [undefined, null, 'text', [row(1)]])
      t.is((await jsonOf(response, value)).status, 500);
  });

  test(`${name} also filters a response that the action built`, async (t) => {
    const ways = [
      () => new HTTPResponse(row(1)),
      ({ ctx }) => void (ctx.body = row(1)),
      ({ ctx }) => (ctx.body = row(1)),
      function () {
        this.getResponse().setBody(row(1));
      },
    ];
    for (const way of ways) {
      const answer = await answerOf({ response, status: 201 }, way);
      t.deepEqual([answer.status, answer.json()], [201, sent(1)]);
    }
  });
}

test('JSON that is already text or a stream is filtered too, and other answers pass', async (t) => {
  const options = { response: Author };
  const author = { name: 'Kim', hash: 'secret' };
  const text = new HTTPResponse(JSON.stringify(author), 200, { 'content-type': 'application/json' });
  for (const built of [Response.json(author), text])
    t.deepEqual((await answerOf(options, () => built)).json(), { name: 'Kim' });
  t.regex(text.text(), /secret/, 'a response that the app keeps is not changed');

  t.is((await answerOf(options, () => new HTTPResponse({ why: 'no' }, 409))).text(), '{"why":"no"}');
  t.is((await answerOf(options, () => new HTTPResponse('Kim', 200))).text(), 'Kim');
  t.like(await answerOf({ ...options, status: 201 }, () => forward('other')), { status: 200, body: 'other' });
  const redirected = await answerOf(options, function () {
    this.redirect('/other');
  });
  t.is(redirected.status, 302);
});

test('the status is the declared one, unless the action sets another', async (t) => {
  const options = { response: Author, status: 201 };
  const created = await answerOf(options, function () {
    this.getResponse().setHeader('set-cookie', 'a=1');
    return { name: 'Kim' };
  });
  t.deepEqual([created.status, created.getHeader('set-cookie')], [201, 'a=1']);
  const ways = [
    function () {
      this.getResponse().setStatusCode(202);
    },
    ({ ctx }) => (ctx.status = 202),
  ];
  for (const way of ways) {
    const answer = await answerOf(options, function (request) {
      way.call(this, request);
      return { name: 'Kim' };
    });
    t.is(answer.status, 202);
  }
  t.is((await answerOf({ status: 202 }, () => undefined)).status, 202);
  t.like(await answerOf({ status: 201 }, () => 'made'), { status: 201, body: 'made' });
});

test('an action with a response does not run for a longer URL', async (t) => {
  class Comments extends RequestHandler {
    show() {
      t.fail();
    }
  }
  defineAction(Comments, 'show', '$ID!', { response: Author });
  t.is((await quietDirector({ rules: { comments: Comments } }).test('/comments/1/typo')).status, 404);
});

test('a plain value is sent as JSON', async (t) => {
  for (const [response, value, text] of [
    [String, 'a "b"', '"a \\"b\\""'],
    [[Number], [0, 1.5], '[0,1.5]'],
    [Boolean, false, 'false'],
    [BigInt, 2n ** 64n, '"18446744073709551616"'],
    [z.object({ n: z.bigint() }), { n: 5n }, '{"n":"5"}'],
    [z.object({}).nullable(), null, 'null'],
  ]) {
    const answer = await answerOf({ response }, () => value);
    t.deepEqual([answer.text(), answer.getHeader('content-type')], [text, 'application/json; charset=utf-8']);
  }
  t.regex((await jsonOf([Number], [1, NaN])).detail, /1 must be a number, not NaN/);
});

test('a date is sent as JSON.stringify writes it', async (t) => {
  const near = { min: new Date('0900-01-01'), max: new Date('+011000-01-01') };
  const dates = [near, {}].flatMap((range) =>
    fc.sample(fc.date({ ...range, noInvalidDate: true }), { seed: 1, numRuns: 500 }),
  );
  // The last moment of February and the first of March, under each of the leap year's three rules.
  for (const year of [1972, 2000, 2023, 2024, 2100, 2400])
    dates.push(new Date(Date.UTC(year, 2) - 1), new Date(Date.UTC(year, 2)));
  for (const response of [[Date], [z.date()]])
    t.deepEqual(await jsonOf(response, dates), JSON.parse(JSON.stringify(dates)));
});

test('unions, records, tuples and intersections are filtered by the part that applies', async (t) => {
  const union = type({ kind: "'guest'", name: 'string' }).or({ kind: "'staff'", email: 'string' });
  const both = { name: 'Kim', email: 'k@example.org' };
  t.deepEqual(
    await jsonOf(
      [union],
      [
        { kind: 'guest', ...both },
        { kind: 'staff', ...both },
      ],
    ),
    [
      { kind: 'guest', name: 'Kim' },
      { kind: 'staff', email: 'k@example.org' },
    ],
  );
  const named = z.looseObject({ name: z.string() });
  const schema = z.object({
    byID: z.record(z.string(), named),
    pair: z.tuple([z.int(), named]),
    joined: z.intersection(named, z.object({ age: z.int() })),
    maybe: named.nullable(),
    free: z.record(z.string(), z.unknown()),
    length: z.string().transform(async (text) => text.length),
  });
  const kim = { name: 'Kim', age: 9, hash: 'secret' };
  t.deepEqual(
    await jsonOf(schema, {
      byID: { 7: kim },
      pair: [1, kim],
      joined: kim,
      maybe: kim,
      free: { a: { b: 1 } },
      length: 'abc',
    }),
    {
      byID: { 7: { name: 'Kim' } },
      pair: [1, { name: 'Kim' }],
      joined: { name: 'Kim', age: 9 },
      maybe: { name: 'Kim' },
      free: { a: { b: 1 } },
      length: 3,
    },
  );
});

test("class-transformer's decorators hold on the way out", async (t) => {
  class User {
    constructor(stored) {
      this.first = stored.first;
    }
    get initial() {
      return this.first[0];
    }
  }
  const subTypes = [{ name: 'author', value: Author }];
  decorated(User, {
    first: [is.IsString(), Expose({ name: 'first_name' })],
    initial: [is.IsString()],
    password: [is.IsString(), Exclude({ toPlainOnly: true })],
    role: [is.IsString(), Expose({ groups: ['admin'] })],
    joined: [is.IsDate(), Transform(({ value }) => value.getTime(), { toPlainOnly: true })],
    bio: [is.IsOptional(), is.IsString()],
    idol: [Type(() => Object, { discriminator: { property: 'kind', subTypes } })],
  });
  const user = Object.assign(new User({ first: 'Kim' }), {
    password: 'secret',
    role: 'boss',
    joined: at,
    bio: null,
    idol: Object.assign(new Author(), { name: 'Ada', hash: 'secret' }),
  });
  t.deepEqual(await jsonOf(User, user), {
    first_name: 'Kim',
    initial: 'K',
    joined: at.getTime(),
    bio: null,
    idol: { kind: 'author', name: 'Ada' },
  });
});

test('a list that only type metadata would declare is filtered, with a warning that says what to add', async (t) => {
  const Book = decorated(class Book {}, { authors: [Type(() => Author)] });
  const warned = once(process, 'warning');
  t.deepEqual(await jsonOf(Book, { authors: [{ name: 'Kim', hash: 'secret' }] }), {
    authors: [{ name: 'Kim' }],
  });
  t.regex((await warned)[0].message, /Book.authors holds a list.*@IsArray/);
});

test('a promise that nobody awaited is not sent as an empty object', async (t) => {
  const Loose = decorated(class {}, { name: [is.IsOptional(), is.IsString()] });
  t.regex((await jsonOf([Loose], [Promise.resolve({})])).detail, /0 is a promise/);
});

test('defineAction types the parameters too, and an override keeps the filter', async (t) => {
  class Authors extends RequestHandler {
    rename(id, request, { name }) {
      return { name: `${name} ${id + 1} ${request.method}`, hash: 'secret' };
    }
  }
  const parameters = [Param('ID', Number), null, Body(Author)];
  defineAction(Authors, 'rename', 'PUT $ID!', { parameters, response: Author });
  class Child extends Authors {
    rename(...values) {
      return super.rename(...values);
    }
  }
  defineAction(Child, 'rename', { summary: 'Rename an author' });
  const director = quietDirector({ rules: { a: Authors, b: Child } });
  for (const path of ['/a/1', '/b/1']) {
    t.is(
      (await director.test(path, { method: 'PUT', body: { name: 'Kim' } })).text(),
      '{"name":"Kim 2 PUT"}',
    );
    t.is((await director.test(path, { method: 'PUT', body: {} })).status, 400);
  }
});

test('a response that cannot be kept to is refused before any request', (t) => {
  const Vague = decorated(class Vague {}, { owner: [is.IsObject()] });
  for (const [options, message] of [
    [{ response: class Bare {} }, /Bare has no property that a response may send/],
    [{ response: Vague }, /class of Vague.owner is not known/],
    [{ response: 'Comment' }, /"Comment" is no type/],
    [{ response: undefined }, /"response" is undefined/],
    [{ response: z.object({ tags: z.set(z.string()) }) }, /JSON has no set/],
    [{ response: Author, status: 204 }, /204 sends no data/],
    [{ response: Author, returns: RequestHandler }, /cannot return a handler/],
    [{ status: '201' }, /"status" takes a number/],
    [{ errors: [200] }, /"errors" takes statuses/],
    [{ respons: Author }, /Did you mean "response"/],
    [{ parameters: [Author] }, /"parameters" is a list such as/],
  ])
    t.throws(() => answerOf(options, () => null), { instanceOf: BatonError, message });
  t.throws(
    () =>
      defineAction(
        class A {
          show() {}
        },
        'shwo',
      ),
    { message: /Did you mean "show"/ },
  );
});

for (const compiler of Object.keys(compilers)) {
  test(`@Action takes a response and a status [${compiler}]`, async (t) => {
    const { Items } = await compilers[compiler](`${IMPORTS}
      export class Items extends Controller {
        @Action('POST /', { response: z.object({ id: z.int() }), status: 201 }) add() { return { id: 1, hash: 'x' }; }
      }`);
    const answer = await quietDirector({ rules: { items: Items } }).test('/items', { method: 'POST' });
    t.like(answer, { status: 201, body: '{"id":1}' });
  });
}

for (const standard of [false, true]) {
  test(`returning the wrong type fails to compile [${standard ? 'standard' : 'legacy'} decorators]`, (t) => {
    const source = `${IMPORTS}
      import { defineAction, forward, HTTPResponse } from 'koa-baton';
      class Author { name!: string; bio?: string; greet() { return ''; } }
      class Comment { id!: number; at!: Date; authors!: Author[] }
      const Tag = z.object({ name: z.string(), uses: z.int().default(0) });
      const comment = { id: 1, at: new Date(), authors: [{ name: 'Kim', hash: 'x' }], hash: 'x' };
      export class A extends Controller {
        static returns = { remove: 'response' };
        @Action({ response: Comment }) a() { return comment; }
        @Action({ response: [Comment] }) async b() { return [comment] as const; }
        @Action({ response: [Tag] }) c() { return this.parent ? [{ name: 'a' }] : this.redirectBack(); }
        @Action({ response: Tag }) d() { return this.parent ? forward('a') : new HTTPResponse(); }
        @Action({ response: String }) e() { return 'text'; }
        @Action({ status: 204 }) remove() {}
        // @ts-expect-error: a member is missing
        @Action({ response: Comment }) f() { return { id: 1 }; }
        // @ts-expect-error: a nested member has the wrong type
        @Action('g', { response: Comment }) async g() { return { ...comment, authors: [{ name: 1 }] }; }
        // @ts-expect-error: one is no list
        @Action({ response: [Comment] }) h() { return comment; }
        // @ts-expect-error: nothing is returned
        @Action({ response: Tag }) i() {}
        // @ts-expect-error: it may be null
        @Action({ response: Tag }) j() { return this.parent && { name: 'a' }; }
        // @ts-expect-error: text is no tag
        @Action({ response: Tag }) k() { return 'a'; }
      }
      defineAction(A, 'a', 'GET a', { response: Comment });
      defineAction(A, 'remove');
      // @ts-expect-error: the method gives a comment
      defineAction(A, 'a', 'GET a', { response: Tag });
      // @ts-expect-error: no such method
      defineAction(A, 'z', { status: 204 });`;
    t.deepEqual(complaintsOf(source, { standard }), []);
  });
}

test('an event stream is refused under a response, which would not filter its events', async (t) => {
  const events = () => eventStream([{ data: row(1) }]);
  const refused = await answerOf({ response: Comment }, events);
  t.is(refused.status, 500);
  t.regex(refused.json().detail, /^Comments.show returned an event stream/);
  t.regex((await answerOf({ status: 200 }, events)).text(), /^data: \{"id":1,/m);
});
