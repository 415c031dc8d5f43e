import test from 'ava';
import express from 'express';
import Koa from 'koa';
import mount from 'koa-mount';
import { Controller } from 'koa-baton';
import { FileField, TextField } from 'koa-baton/forms';
import { secret, visit, withForm } from '../forms/support/site.js';
import { connect, readAll } from '../support/clients.js';
import { quietDirector, serve } from '../support/hosts.js';

class Teams extends Controller {
  static allowed_actions = ['echo', 'away'];

  index() {
    return this.link('echo');
  }

  echo({ body }) {
    return { body };
  }

  away() {
    return this.redirect('teams');
  }
}

const Pages = withForm(() => ({
  fields: [new TextField('Title'), new FileField('Notes')],
  actions: { save: ({ Title, Notes }) => ({ Title, size: Notes?.size }) },
}));
const director = quietDirector({ secret, rules: { teams: Teams, pages: Pages, old: '->/teams' } });
const inKoa = (prefix) => new Koa().use(mount(prefix, director.middleware())).callback();
const rewriting = (request, _, next) => ((request.url = request.url.replace(/^\/short/, '/club')), next());

/** The prefix that links must have, how the app is mounted, and the prefix that is asked for if that differs. */
const mounts = {
  'at the root': ['', (app) => app.use(director.listener())],
  'at a prefix': ['/club', (app) => app.use('/club', director.listener())],
  'at a prefix that is also a rule': ['/teams', (app) => app.use('/teams', director.listener())],
  'at a prefix with a param': ['/of/a%20b', (app) => app.use('/of/:owner', director.listener())],
  'in a router': ['/api/v1', (app) => app.use('/api', express.Router().use('/v1', director.listener()))],
  'in another app': ['/api/v1', (app) => app.use('/api', express().use('/v1', director.listener()))],
  'after a rewrite': ['/club', (app) => app.use(rewriting).use('/club', director.listener()), '/short'],
  'in Koa': ['/club', (app) => app.use('/club', inKoa('/'))],
  'in Koa, under koa-mount': ['/club/inner', (app) => app.use('/club', inKoa('/inner'))],
};

const parsers = {
  'no parser': [],
  'its parsers': [express.json(), express.urlencoded(), express.text()],
  'its extended parsers': [express.json(), express.urlencoded({ extended: true }), express.text()],
};

const bodies = [
  ['application/json', '{"a":[1]}', { a: [1] }],
  ['application/x-www-form-urlencoded', 'a=1&a=2&b[c]=%C3%A9', { a: ['1', '2'], b: { c: 'é' } }],
  ['text/plain', 'é', 'é'],
];

for (const [where, [prefix, attach, asked = prefix]] of Object.entries(mounts)) {
  test(`in Express ${where}, links, redirects, bodies and forms are right`, async (t) => {
    for (const [behind, list] of Object.entries(parsers)) {
      const send = await serve(t, attach(list.reduce((app, parser) => app.use(parser), express())));
      t.is((await send(`${asked}/teams?a=/b`)).text, `${prefix}/teams/echo`);
      for (const url of ['/teams/away', '/old'])
        t.is((await send(asked + url)).headers.location, `${prefix}/teams`);
      for (const [type, body, parsed] of bodies) {
        const response = await send(`${asked}/teams/echo`, { body, headers: { 'content-type': type } });
        t.deepEqual(response.json(), { body: parsed }, `${type} behind ${behind}`);
      }
      const { action, post } = await visit(send, `${asked}/pages/edit`);
      t.is(action, `${prefix}/pages/edit`);
      t.deepEqual((await post({ Title: 'Kit' })).json(), { Title: 'Kit' });
      const Notes = new File(['abc'], 'notes.txt');
      t.deepEqual((await post({ Title: 'Kit', Notes }, { as: 'multipart' })).json(), {
        Title: 'Kit',
        size: 3,
      });
    }
  });
}

for (const [host, listener] of Object.entries({
  'listener()': director.listener(),
  'middleware()': inKoa('/'),
})) {
  test(`over HTTP/2, a body that states no length is read under ${host}`, async (t) => {
    const open = await connect(t, listener, '2');
    for (const [type, body, parsed] of bodies) {
      const response = await open('/teams/echo', { body, headers: { 'content-type': type } });
      t.deepEqual(JSON.parse((await readAll(response.body)).bytes), { body: parsed });
    }
  });
}
