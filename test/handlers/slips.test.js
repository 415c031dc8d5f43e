import test from 'ava';
import { Director, forward, HTTPResponse, RequestHandler } from 'koa-baton';
import { Form, TextField } from 'koa-baton/forms';

class Team extends RequestHandler {
  index() {
    return 'team';
  }
}
class Junior extends Team {}
class Player extends RequestHandler {
  index() {
    return 'player';
  }
}

/** What is logged as a warning when a URL is asked for twice. */
async function warningsOf(options, url = '/club/show') {
  const warnings = [];
  const logger = { error() {}, warn: (message) => warnings.push(message) };
  const director = new Director({ environment: 'test', secret: 'a secret', logger, ...options });
  for (let count = 0; count < 2; count++) await director.test(url);
  return warnings;
}

function club(returns, act) {
  class Club extends RequestHandler {
    static url_handlers = { 'GET show': 'show' };
    static allowed_actions = ['show'];
    static returns = returns ? { show: returns } : {};
    show() {
      return act.call(this);
    }
  }
  return { rules: { club: Club } };
}

test('a result that is not the class in returns is reported once, outside live', async (t) => {
  const options = club([Team, Form], () => new Player());
  for (const environment of ['dev', 'test']) {
    t.deepEqual(await warningsOf({ ...options, environment }), [
      'Club.show returned a Player, but its "returns" says Team or Form.',
    ]);
  }
  t.deepEqual(await warningsOf({ ...options, environment: 'live' }), []);
});

test('so is data in place of a handler, a handler in place of a response, and a misspelt declaration', async (t) => {
  for (const [options, message] of [
    [club(Team, async () => ({ id: 1 })), /returned data, but its "returns" says Team/],
    [club('response', () => new Team()), /returned a Team, but it counts as giving a response/],
    [{ ...club(null, () => new Team()), strict: true }, /Name the class in "returns"/],
    [club('respnse', () => 'text'), /Club.returns.show must be 'response'/],
  ])
    t.regex((await warningsOf(options)).join(), message);
});

test('a subclass, a response and a form with its fields are as declared', async (t) => {
  function form() {
    return new Form(this, 'show', { fields: [new TextField('Name')], actions: { save() {} } });
  }
  for (const options of [
    club(Team, () => new Junior()),
    club(
      () => Team,
      () => new HTTPResponse('gone', 410),
    ),
    club(null, () => new Team()),
    club('response', () => ({ id: 1 })),
  ])
    t.deepEqual(await warningsOf(options), []);
  t.deepEqual(await warningsOf(club(Form, form), '/club/show/field/Name'), []);
});

test('a result of onError that is ignored is reported once, outside live', async (t) => {
  for (const result of [{ error: 'no' }, 'Not here', forward('home')]) {
    const warnings = await warningsOf({ onError: async () => result });
    t.is(warnings.length, 1);
    t.regex(warnings[0], /^onError returned a value that is ignored/);
    t.deepEqual(await warningsOf({ onError: () => result, environment: 'live' }), []);
  }
  for (const onError of [() => new HTTPResponse({ error: 'no' }), (error) => [].push(error), () => {}])
    t.deepEqual(await warningsOf({ onError }), []);
});

function issuesReading(name) {
  return class Issues extends RequestHandler {
    static url_handlers = { 'GET $Issue<int>!/$Tab': 'show', 'GET latest/$Label': 'show' };
    static allowed_actions = ['show'];
    show(request) {
      return { value: request.param(name) };
    }
  };
}

const paramWarnings = (name, options) =>
  warningsOf(
    { strict: true, rules: { '$Org!': { Controller: issuesReading(name), Theme: null } }, ...options },
    '/acme/7',
  );

test('under strict, a param that nothing declares gives one warning', async (t) => {
  t.deepEqual(await paramWarnings('Isue'), [
    'Issues.show: request.param("Isue") is null, because no pattern or default on the way declares it. Did you mean "Issue"?',
  ]);
  t.is((await paramWarnings('Isue', { environment: 'dev' })).length, 1);
});

test('a declared param gives no warning when it is absent, and nor does any in live or without strict', async (t) => {
  for (const name of ['Org', 'Tab', 'Theme', 'Label']) t.deepEqual(await paramWarnings(name), [], name);
  t.deepEqual(await paramWarnings('Isue', { environment: 'live' }), []);
  t.deepEqual(await paramWarnings('Isue', { strict: false }), []);
});
