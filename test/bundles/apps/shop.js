// An app that uses each part of Baton which a bundler could break. It prints what it answers.
import { gzipSync } from 'node:zlib';
import { Exclude, Transform } from 'class-transformer';
import { IsBoolean, IsOptional, IsString } from 'class-validator';
import { Action, Body, Controller, Director, html, loadConfig, RequestHandler } from 'koa-baton';
import { FileField, Form, TextField } from 'koa-baton/forms';
import { hordeRoutes } from 'koa-baton/horde';
import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';

class User {}
for (const each of [IsString(), Transform(({ value }) => value.trim?.() ?? value)])
  each(User.prototype, 'name');
for (const each of [Exclude(), IsOptional(), IsBoolean()]) each(User.prototype, 'isAdmin');

class Users extends RequestHandler {
  add(user) {
    return user;
  }
}
Body(User)(Users.prototype, 'add', 0);
Action('POST /')(Users.prototype, 'add', Object.getOwnPropertyDescriptor(Users.prototype, 'add'));

class Posts extends Controller {
  static url_handlers = { 'DELETE $ID<int>!': 'remove' };
  static allowed_actions = ['remove', 'edit', 'echo', 'address'];

  index() {
    return html`<p>${'<posts>'}</p>`;
  }
  remove(request) {
    return { removed: request.param('ID') };
  }
  echo(request) {
    return request.body;
  }
  address(request) {
    return request.ctx.path;
  }
  edit() {
    return new Form(this, 'edit', {
      csrf: false,
      fields: [new TextField('Title'), new FileField('Photo')],
      actions: { save: (data) => data },
    });
  }
}

class Scores extends Controller {
  constructor(list) {
    super();
    this.list = list;
  }
  index() {
    return this.list;
  }
}

async function answers(director) {
  const upload = new FormData();
  upload.set('Title', 'é');
  upload.set('Photo', new File(['abc'], 'a.txt', { type: 'text/plain' }));
  const typed = (type, body, more) => ({ body, headers: { 'content-type': type, ...more } });
  const requests = {
    page: ['/posts'],
    remove: ['/posts/7', { method: 'DELETE' }],
    'remove by its name': ['/posts/remove/abc', { method: 'DELETE' }],
    context: ['/posts/address'],
    form: ['/posts/edit'],
    script: ['/posts/edit/asset/form.js'],
    upload: ['/posts/edit', { body: upload }],
    gzip: ['/posts/echo', typed('application/json', gzipSync('[1]'), { 'content-encoding': 'gzip' })],
    charset: ['/posts/echo', typed('application/x-www-form-urlencoded; charset=shift_jis', 'a=%83e')],
    excluded: ['/users', { body: { name: ' Kim ', isAdmin: true } }],
    invalid: ['/users', { body: { name: 7 } }],
    factory: ['/scores'],
    'factory by name': ['/best'],
    stored: ['/hello'],
    missing: ['/nowhere', { headers: { accept: 'application/json' } }],
  };
  const all = {};
  for (const [name, request] of Object.entries(requests)) {
    const response = await director.test(...request);
    all[name] = `${response.status} ${response.text()}`;
  }
  return all;
}

async function main() {
  const store = await openRewriteStore(':memory:');
  await store.setPath({ type: 'post', id: '1', path: 'hello', target: 'posts' });
  const config = await loadConfig(process.argv[2]);
  const options = {
    rules: [...config.rules, ['posts', Posts], ['users', Users], ['scores', Scores]],
    handlers: { Scores: { class: Scores, create: () => new Scores([3, 1]) }, Best: () => new Scores([3]) },
    routers: [rewriteRouter(store)],
    middleware: [(_ctx, next) => next()],
    secret: 's'.repeat(32),
  };
  const dev = new Director({ ...options, environment: 'dev' });
  const devPage = await dev.test('/postz', { headers: { accept: 'text/html' } });
  const horde = hordeRoutes({}, (map) => map.connect('blog/:id', { controller: 'blog' }));
  const result = {
    ...(await answers(new Director(options))),
    strict: (await answers(new Director({ ...options, strict: true }))).upload,
    dev: `${devPage.status} ${devPage.text().includes('posts')}`,
    dialect: horde.match({ url: '/blog/7' }).params.id,
  };
  await store.close();
  console.log(JSON.stringify(result));
}

void main();
