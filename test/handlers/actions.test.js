import test from 'ava';
import fc from 'fast-check';
import { BatonError, Controller, html, passes, RequestHandler } from 'koa-baton';
import { answering, echoing, endOf } from '../support/handlers.js';
import { quietDirector, testEachHost } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';

const guarded = test.macro(async (t, guard, expected, options = {}) => {
  const Gate = echoing('Gate', { actions: ['open'], allowed_actions: { open: guard } });
  Object.assign(Gate.prototype, { yes: async () => true, truthy: () => 1 });
  t.is(await endOf(quietDirector({ rules: { gate: Gate }, ...options }), '/gate/open'), expected);
});

test('true lets anyone in', guarded, true, 'Gate.open');
test('false lets no one in', guarded, false, 403);
test('a permission code is refused where there is no permissions function', guarded, 'ADMIN', 403);
test('a permission code is put to the permissions function', guarded, 'ADMIN', 'Gate.open', {
  permissions: async (code, request) => code === 'ADMIN' && request.getURL() === 'gate/open',
});
test('an async guard method passes on true', guarded, '->yes', 'Gate.open');
test('a guard method that gives a truthy value does not pass', guarded, '->truthy', 403);
test('a guard method that does not exist is a server error', guarded, '->missing', 500);
test(
  'a guard function gets the request and the handler',
  guarded,
  (request, gate) => gate.getRequest() === request,
  'Gate.open',
);
test('a guard that rejects does not pass', guarded, () => Promise.reject(new Error('down')), 500);

test("a subclass keeps its parent's guard unless it gives another", async (t) => {
  const Office = echoing('Office', { actions: ['wages'], allowed_actions: { wages: 'ADMIN' } });
  const Relisted = echoing('Relisted', { base: Office, actions: ['wages'] });
  const Respelled = echoing('Respelled', { base: Office, allowed_actions: ['WAGES'] });
  const Opened = echoing('Opened', { base: Office, allowed_actions: { wages: true } });
  const director = quietDirector({ rules: { a: Relisted, b: Respelled, c: Opened } });
  t.deepEqual(await Promise.all(['/a/wages', '/b/wages', '/c/wages'].map((url) => endOf(director, url))), [
    403,
    403,
    'Office.wages',
  ]);
});

test('an action may be a field, and may be listed as a URL spells it', async (t) => {
  class Club extends Controller {
    static allowed_actions = ['fees', 'opening-hours'];
    fees = () => ({ at: 'fees' });
    openingHours() {
      return { at: 'hours' };
    }
  }
  const director = quietDirector({ rules: { club: Club } });
  t.is(await endOf(director, '/club/fees'), 'fees');
  t.is(await endOf(director, '/club/Opening-Hours'), 'hours');
});

test('init runs only once an action was found, and before its guard', async (t) => {
  const calls = [];
  class Desk extends Controller {
    static allowed_actions = { open: () => calls.push('guard') > 0 };
    async init() {
      await super.init();
      calls.push('init');
    }
    open() {
      calls.push('action');
    }
  }
  const director = quietDirector({ rules: { desk: Desk } });
  await director.test('/desk/missing');
  await director.test('/desk/open');
  t.deepEqual(calls, ['init', 'guard', 'action']);
});

const initEnds = test.macro(async (t, init, expected) => {
  const Desk = echoing('Desk');
  Desk.prototype.init = init;
  t.like(await quietDirector({ rules: { desk: Desk } }).test('/desk'), expected);
});

test(
  'a redirect in init ends the request, even if it is not returned',
  initEnds,
  function () {
    this.redirect('/sign-in');
  },
  { status: 302, body: null },
);
test(
  'httpError in init ends the request',
  initEnds,
  function () {
    this.httpError(401);
  },
  { status: 401 },
);
test('a page that init returns ends the request', initEnds, () => html`closed`, { body: 'closed' });
test('any other value that init ends on is ignored', initEnds, () => ({ user: 1 }), {
  status: 200,
  headers: { 'content-type': 'application/json; charset=utf-8' },
});

test('an action that declares a response does not run for a longer URL', async (t) => {
  let runs = 0;
  class Kit extends RequestHandler {
    static url_handlers = { 'DELETE $ID!': 'remove' };
    static allowed_actions = ['remove'];
    static returns = { remove: 'response' };
    remove() {
      runs++;
    }
  }
  const director = quietDirector({ rules: { kit: Kit } });
  t.is((await director.test('/kit/3/photo', { method: 'DELETE' })).status, 404);
  t.is((await director.test('/kit/3', { method: 'DELETE' })).status, 204);
  t.is(runs, 1);
});

testEachHost('a wrong verb is 405 with Allow, OPTIONS is 204, and HEAD follows GET', async (t, start) => {
  const url_handlers = { 'get $ID!': 'show', 'PUT $ID!': 'save', 'POST $ID!/wash': 'wash' };
  const send = await start({
    rules: { kit: echoing('Kit', { actions: ['show', 'save', 'wash'], url_handlers, index: false }) },
  });
  t.like(await send('/kit/3', { method: 'DELETE' }), {
    status: 405,
    headers: { allow: 'GET, HEAD, OPTIONS, PUT' },
  });
  t.like(await send('/kit/3/wash', { method: 'OPTIONS' }), {
    status: 204,
    text: '',
    headers: { allow: 'OPTIONS, POST' },
  });
  const { headers } = await send('/kit/3');
  t.like(await send('/kit/3', { method: 'HEAD' }), {
    status: 200,
    text: '',
    headers: { 'content-length': headers['content-length'] },
  });
  t.is((await send('/kit', { method: 'OPTIONS' })).status, 404);
});

test('a verb binds an action in every spelling, and in a subclass that takes its pattern over', async (t) => {
  const Till = echoing('Till', { actions: ['payNow'], url_handlers: { 'POST pay': 'payNow' } });
  const Kiosk = echoing('Kiosk', { base: Till, actions: ['tap'], url_handlers: { 'POST pay': 'tap' } });
  const director = quietDirector({ rules: { till: Till, kiosk: Kiosk } });
  for (const url of ['/till/payNow', '/till/PAYNOW.json', '/till/pay-now', '/kiosk/payNow'])
    t.is(await endOf(director, url), 405, url);
});

test('no URL reaches a method that is not listed', async (t) => {
  const reached = [];
  class Base extends Controller {
    inherited() {
      reached.push('inherited');
    }
  }
  class Safe extends Base {
    static url_handlers = { 'by/$Job!': '$Job', alias: 'secret' };
    static allowed_actions = ['open'];
    field = () => reached.push('field');
    get getter() {
      return reached.push('getter');
    }
    secret() {
      reached.push('secret');
    }
    open() {
      return new Safe();
    }
  }
  const names = ['field', '__proto__', 'prototype', 'alias', 'parent'];
  for (let each = Safe.prototype; each; each = Object.getPrototypeOf(each))
    names.push(...Object.getOwnPropertyNames(each));
  const spellings = [
    (n) => n,
    (n) => n.toUpperCase(),
    (n) => `${n}.json`,
    (n) => n.replace(/[A-Z]/g, '-$&'),
    (n) => `%${n.charCodeAt(0).toString(16)}${n.slice(1)}`,
  ];
  const word = fc
    .tuple(fc.constantFrom(...names), fc.constantFrom(...spellings))
    .map(([name, spell]) => spell(name));
  const director = quietDirector({ rules: { safe: Safe } });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('', 'by/', 'open/', 'open/by/'),
      word,
      fc.constantFrom('GET', 'POST'),
      async (way, name, method) => {
        t.is((await director.test(`/safe/${way}${name}`, { method })).status, 404);
      },
    ),
    seeded(1500),
  );
  t.deepEqual(reached, []);
});

const refusedClass = test.macro((t, statics, message) => {
  t.throws(() => quietDirector({ rules: { x: echoing('Broken', statics) } }), {
    instanceOf: BatonError,
    message,
  });
});

test(
  "Baton's own methods cannot be listed",
  refusedClass,
  { allowed_actions: ['redirect'] },
  /Broken\.allowed_actions: "redirect" belongs to Baton/,
);
test(
  'a guard of no known form stops start-up',
  refusedClass,
  { allowed_actions: { open: undefined } },
  /allowed_actions\.open must be true, false/,
);
test(
  'a bad pattern stops start-up',
  refusedClass,
  { url_handlers: { 'a/$': 'a' } },
  /Broken\.url_handlers: a name must follow/,
);
test(
  'a camel-case field stops start-up',
  refusedClass,
  { allowedActions: ['a'] },
  /Did you mean "allowed_actions"/,
);

testEachHost('a handler that is used for a second request is refused', async (t, start) => {
  const shared = new (echoing('Shared'))();
  const send = await start({ rules: { x: () => shared } });
  t.is((await send('/x')).status, 200);
  t.is((await send('/x')).status, 500);
  t.regex(send.log[0], /has served another request/);
});

testEachHost('endless nesting is 500, with the loop in the log', async (t, start) => {
  const Loop = answering(() => new Loop());
  const send = await start({ rules: { loop: Loop }, limits: { nesting: 10 } });
  t.is((await send('/loop')).status, 500);
  t.regex(send.log[0], /more than 10 nested handlers: … → Answering\.index → Answering\.index/);
});

testEachHost("hundreds of concurrent async requests never see each other's params", async (t, start) => {
  const pause = (id) => new Promise((resolve) => setTimeout(resolve, (Number(id) * 7) % 23));
  class Player extends Controller {
    static url_handlers = { '$Player!': 'show' };
    static allowed_actions = { show: (request) => pause(request.param('Player')).then(() => true) };
    async show(request) {
      this.getResponse().setHeader('x-id', request.param('Team'));
      await pause(request.param('Team'));
      return [
        this.getRequest().param('Team'),
        request.param('Player'),
        request.postVar('id'),
        this.parent.team,
        this.link(),
      ];
    }
  }
  class Team extends Controller {
    static allowed_actions = ['players'];
    async init() {
      this.team = this.getRequest().param('Team');
      await pause(this.team);
    }
    async players() {
      return { getRequestHandler: async () => new Player() };
    }
  }
  const send = await start({ rules: { 'teams/$Team!': Team } });
  const ids = Array.from({ length: 400 }, (_, id) => String(id));
  const headers = { 'content-type': 'application/json' };
  const answers = await Promise.all(
    ids.map((id) => send(`/teams/${id}/players/1${id}`, { headers, body: JSON.stringify({ id }) })),
  );
  t.deepEqual(
    answers.map((answer) => [answer.headers['x-id'], ...answer.json()]),
    ids.map((id) => [id, id, `1${id}`, id, id, `/teams/${id}/players`]),
  );
});

test('passes() asks a guard of any kind, and only true passes', async (t) => {
  class Menu extends Controller {
    isOpen = () => true;

    index() {
      const guards = [true, false, 'COACH', 'ADMIN', '->isOpen', async () => true, () => 1];
      return Promise.all(guards.map((guard) => passes(guard, this)));
    }
  }
  const director = quietDirector({ rules: { menu: Menu }, permissions: (code) => code === 'COACH' });
  t.deepEqual((await director.test('/menu')).json(), [true, false, true, false, true, true, false]);
});
