import { text as readText } from 'node:stream/consumers';
import test from 'ava';
import { Controller, html } from 'koa-baton';
import { CompositeField, Form, FormField, GridField, TextField } from 'koa-baton/forms';
import { memoryLogger, quietDirector, testEachHost } from '../support/hosts.js';
import { tableOf } from './support/club.js';
import { control, elements, encoders, offline, openForm, secret, visit, withForm } from './support/site.js';

const simple = () => ({ fields: [new TextField('Title')] });

/** It overrides all that a handler can. */
class Wayward extends FormField {
  static url_handlers = { '$*': 'poke' };
  static allowed_actions = ['poke'];
  static middleware = [(ctx, next) => (ctx.query.early ? (ctx.body = 'poked early') : next())];

  init() {}

  async poke(request) {
    return `poked${request.body === null ? await readText(request.ctx.req) : ''}`;
  }
}

const nested = () => ({
  fields: [
    new Wayward('Plain'),
    new Wayward('Locked', { readonly: true }),
    new CompositeField('Group', { fields: [new Wayward('Inner')] }),
    new GridField('Grid', {
      source: tableOf([{ id: 1, Name: 'a' }]),
      columns: ['id'],
      fields: () => [new Wayward('Deep')],
    }),
  ],
});

testEachHost('a submission needs a token that fits its cookie', async (t, start) => {
  const send = await start({ rules: { pages: withForm(simple) }, secret });
  const [kim, eve] = [await visit(send, '/pages/edit'), await visit(send, '/pages/edit')];
  const wrong = [
    undefined,
    '',
    'x',
    eve.token,
    kim.cookie.split('=')[1],
    `${kim.token}x`,
    `${'A'.repeat(12)}${kim.token.slice(12)}`,
    'é'.repeat(56),
  ];
  for (const as of Object.keys(encoders)) {
    t.is((await kim.post({}, { as })).status, 200);
    t.is(
      (await kim.post({ SecurityID: undefined }, { as, headers: { 'x-securityid': kim.token } })).status,
      200,
    );
    for (const SecurityID of wrong)
      t.is((await kim.post({ SecurityID }, { as })).status, 403, `${SecurityID} as ${as}`);
    t.is((await kim.post({}, { as, headers: { cookie: 'other=1' } })).status, 403);
    t.is(
      (await kim.post({ SecurityID: undefined }, { as, to: `/pages/edit?SecurityID=${kim.token}` })).status,
      403,
    );
  }
});

test('a request from another site is refused even with a good token', async (t) => {
  const { post } = await openForm(nested);
  const cases = [
    [200, { 'sec-fetch-site': 'same-origin', origin: 'http://localhost' }],
    [200, { 'sec-fetch-site': 'none' }],
    [200, { origin: 'https://localhost' }],
    [200, { origin: 'http://localhost', host: 'localhost:80' }],
    [200, { 'sec-fetch-site': 'same-origin', origin: 'null' }],
    [403, { 'sec-fetch-site': 'cross-site' }],
    [403, { 'sec-fetch-site': 'same-site' }],
    [403, { 'sec-fetch-site': 'same-origin', origin: 'http://other.example' }],
    [403, { origin: 'http://other.example', 'x-forwarded-host': 'other.example' }],
    ...['null', '', 'http://localhost:81', 'http://localhost.other.example', 'http://a.localhost'].map(
      (origin) => [403, { origin }],
    ),
  ];
  for (const to of ['/pages/edit', '/pages/edit/field/Plain'])
    for (const [status, headers] of cases)
      t.is((await post({}, { to, headers })).status, status, JSON.stringify(headers));
});

test('behind a proxy, the public origin counts', async (t) => {
  const origin = 'https://club.example';
  const byBase = await openForm(simple, { baseURL: origin });
  t.is((await byBase.post({}, { headers: { origin } })).status, 200);

  const proxied = { 'x-forwarded-host': 'club.example', 'x-forwarded-proto': 'https' };
  const director = quietDirector({ rules: { pages: withForm(simple) }, secret, trustProxy: true });
  const { page, post } = await visit(offline(director), '/pages/edit', proxied);
  t.regex(
    String(page.headers['set-cookie']),
    /^__Host-baton-csrf=[\w-]+; Path=\/; HttpOnly; SameSite=Lax; Secure$/,
  );
  t.is((await post({}, { headers: { ...proxied, origin } })).status, 200);
  t.is((await post({}, { headers: { ...proxied, origin: 'http://club.example' } })).status, 403);
});

testEachHost(
  'every unsafe request to a field needs the token, whatever the field overrides',
  async (t, start) => {
    const send = await start({ rules: { pages: withForm(nested) }, secret });
    const { post } = await visit(send, '/pages/edit');
    for (const path of ['Plain', 'Plain?early=1', 'Inner/x', 'Grid/item/1/ItemEditForm/field/Deep']) {
      const to = `/pages/edit/field/${path}`;
      t.regex((await send(to)).text, /^poked/);
      for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
        for (const as of Object.keys(encoders)) {
          t.regex((await post({}, { to, method, as })).text, /^poked/, `${method} ${path} as ${as}`);
          for (const SecurityID of [undefined, 'wrong'])
            t.is((await post({ SecurityID, a: '1' }, { to, method, as })).status, 403);
        }
      }
    }
    t.is((await post({}, { to: '/pages/edit/field/Locked' })).status, 403);
  },
);

testEachHost('a field reads its whole multipart body after the token was found in it', async (t, start) => {
  const send = await start({ rules: { pages: withForm(nested) }, secret });
  const { cookie, token } = await visit(send, '/pages/edit');
  const sendParts = async (fields) => {
    const { type, body } = await encoders.multipart(fields);
    const headers = { cookie, 'content-type': type, connection: 'keep-alive' };
    return [
      await send('/pages/edit/field/Grid/item/1/ItemEditForm/field/Deep', { body, headers }),
      `poked${body}`,
    ];
  };
  const filler = (length) => new File(['x'.repeat(length)], 'a.txt');
  for (const fields of [
    { SecurityID: token, a: filler(3e6) },
    { a: filler(3e5), SecurityID: token },
  ]) {
    const [response, whole] = await sendParts(fields);
    t.true(response.text === whole);
  }
  t.is((await sendParts({ a: filler(3e6), SecurityID: token }))[0].status, 403);
});

test('a field that an action returns without a form is guarded too', async (t) => {
  class Poked extends FormField {
    index() {
      return 'poked';
    }
  }
  class Pages extends withForm(simple) {
    static allowed_actions = ['bare'];
    bare() {
      return new Poked('Bare');
    }
  }
  const { post } = await visit(offline(quietDirector({ rules: { pages: Pages }, secret })), '/pages/edit');
  t.is((await post({}, { to: '/pages/bare' })).text, 'poked');
  t.is((await post({ SecurityID: undefined }, { to: '/pages/bare' })).status, 403);
});

testEachHost('all forms of a page, and a second tab, share one cookie', async (t, start) => {
  class Pages extends withForm(simple) {
    async index() {
      return html`${await Promise.all([this.edit().render(), this.edit().render()])}`;
    }
  }
  const send = await start({ rules: { pages: Pages }, secret });
  const { page, post, cookie } = await visit(send, '/pages');
  t.is([page.headers['set-cookie']].flat().length, 1);
  t.is(page.headers['cache-control'], 'private, no-cache');
  const tab = await send('/pages/edit', { headers: { cookie } });
  t.is(tab.headers['set-cookie'], undefined);
  const tokens = elements(page.text + tab.text, 'input')
    .filter(({ name }) => name === 'SecurityID')
    .map(({ value }) => value);
  t.is(new Set(tokens).size, 3);
  for (const SecurityID of tokens) t.is((await post({ SecurityID })).status, 200);
});

test('a damaged cookie is replaced', async (t) => {
  const { send } = await openForm(simple);
  const { post } = await visit(send, '/pages/edit', { cookie: 'baton-csrf=%00' });
  t.is((await post()).status, 200);
});

test('a token holds in any process that still has its secret', async (t) => {
  const { cookie, token } = await openForm(simple, { secret: 'old' });
  const statusWith = async (secrets) =>
    (await (await openForm(simple, { secret: secrets })).post({ SecurityID: token }, { headers: { cookie } }))
      .status;
  t.deepEqual(
    [await statusWith('old'), await statusWith(['new', 'old']), await statusWith('new')],
    [200, 200, 403],
  );
});

test('signing in can void the earlier tokens', async (t) => {
  const save = (_, form) => (form.renewSecurityToken(), form.render());
  const { post } = await openForm(() => ({ fields: [], actions: { save } }));
  const signedIn = await post();
  const headers = { cookie: String(signedIn.headers['set-cookie']).split(';')[0] };
  t.is((await post({}, { headers })).status, 403);
  t.is((await post({ SecurityID: control(signedIn.text, 'SecurityID').value }, { headers })).status, 200);
});

test('without a secret, a form is an error in live and is still guarded in dev', async (t) => {
  const logger = memoryLogger();
  t.is((await openForm(simple, { secret: undefined, logger })).page.status, 500);
  t.regex(logger.lines[0], /BatonError: a form needs a secret/);

  const { post } = await openForm(simple, { secret: undefined, environment: 'dev' });
  t.deepEqual([(await post()).status, (await post({ SecurityID: 'x' })).status], [200, 403]);
});

test('csrf: false opens a form and its fields to any sender', async (t) => {
  class Hook extends Controller {
    index() {
      return new Form(this, 'index', { ...nested(), csrf: false, actions: { save: () => 'saved' } });
    }
  }
  const { page, post } = await visit(offline(quietDirector({ rules: { hook: Hook } })), '/hook');
  const headers = { origin: 'https://other.example' };
  t.is(page.headers['set-cookie'], undefined);
  t.is((await post({}, { headers })).text, 'saved');
  t.is((await post({ a: '1' }, { headers, to: '/hook/index/field/Plain' })).text, 'poked');
});
