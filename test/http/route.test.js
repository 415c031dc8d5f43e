import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import test from 'ava';
import Koa from 'koa';
import { Director } from 'koa-baton';
import { project } from '../cli/project.js';
import { answering } from '../support/handlers.js';
import { serve } from '../support/hosts.js';

const APP = `import { Controller, Director, RequestHandler, conventionRouter, forward, tableRouter } from 'koa-baton';
import { Form, FormField } from 'koa-baton/forms';
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
const tell = (request) => [request.route, request.routeName];
class Comments extends RequestHandler {
  static url_handlers = { 'GET /': 'list', 'GET $ID<int>!': 'show', 'GET files/$*': 'files' };
  static allowed_actions = ['list', 'show', 'files'];
  list = tell; show = tell; files = tell;
}
class Colour extends FormField { static allowed_actions = ['swatch']; swatch = tell; }
class Editor extends Form { static fields = { Colour }; }
class Articles extends Controller {
  static url_handlers = { '$Slug!/comments': 'comments', '$Slug!/edit': 'edit', 'page-$N<int>(/by/$Order)': 'page' };
  static allowed_actions = ['comments', 'edit', 'page', 'showAll', 'old'];
  static returns = { comments: Comments, edit: Editor };
  index = tell; page = tell; showAll = tell;
  comments() { return new Comments(); }
  edit() { return new Editor(this, 'edit', { fields: [new Colour('Colour')] }); }
  old() { return forward('articles/a/comments'); }
}
class Album extends Controller { static allowed_actions = ['edit']; index = tell; edit = tell; }
const segment = { type: 'Segment', options: { route: '/album[/:action[/:id]]', defaults: { controller: 'Album', action: 'index' } } };
export default new Director({
  secret: 's'.repeat(32),
  rules: { articles: { Controller: Articles, name: 'articles' }, '': Album, 'teams//$Action/$ID/$Name': Album },
  routers: [
    tableRouter(laminasRoutes({ routes: { album: segment } }), { handlers: { Album } }),
    tableRouter(hordeRoutes({}, (map) => map.connect('disc', 'disc/:id', { controller: 'album', action: 'edit' })), { name: 'horde', handlers: { Album } }),
    conventionRouter({ modules: { shop: { album: Album } } }),
  ],
});`;

const EXPECTED = {
  '/': ['/', null],
  '/articles': ['/articles', 'articles'],
  '/articles/hello/comments/3.json': ['/articles/$Slug/comments/$ID', 'articles'],
  '/articles/hello/comments': ['/articles/$Slug/comments', 'articles'],
  '/articles/hello/comments/files/a/b': ['/articles/$Slug/comments/files/$*', 'articles'],
  '/articles/hello/edit/field/Colour/swatch': ['/articles/$Slug/edit/field/Colour/swatch', 'articles'],
  '/articles/page-2/by/date': ['/articles/page-$N/by/$Order', 'articles'],
  '/articles/SHOW-ALL/7': ['/articles/showAll(/$ID)(/$OtherID)', 'articles'],
  '/articles/old': ['/articles/$Slug/comments', 'articles'],
  '/teams/edit/1': ['/teams/edit(/$ID)(/$Name)', null],
  '/album': ['/album(/index)(/$id)', 'album'],
  '/album/edit/3': ['/album/edit(/$id)', 'album'],
  '/disc/3': ['/disc(/$id)', 'disc'],
  '/shop/ALBUM/Edit/id/3': ['/shop/album/edit/$*', null],
};

test('request.route is the line of baton routes that answers, and routeName names its rule', async (t) => {
  const { baton, folder } = project(t, { 'app/director.js': APP });
  const listed = (await baton('routes', '--json')).json().map(({ path }) => path);
  const { default: director } = await import(`${folder}/app/director.js`);
  for (const [url, expected] of Object.entries(EXPECTED)) {
    t.deepEqual((await director.test(url)).json(), expected, url);
    t.true(listed.includes(expected[0]), `${expected[0]} is not among\n${listed.join('\n')}`);
  }
});

test('Koa middleware reads the route from the context, and another router may still set it', async (t) => {
  const director = new Director({
    rules: { 'teams/$ID!': { name: 'team', Controller: answering(() => 'ok') } },
  });
  const app = new Koa()
    .use(async (ctx, next) => {
      await next();
      ctx.body = [ctx._matchedRoute ?? null, ctx._matchedRouteName ?? null];
    })
    .use(director.middleware())
    .use((ctx) => {
      if (ctx.path === '/other') ctx._matchedRoute = '/:other';
    });
  const send = await serve(t, app.callback());
  t.deepEqual((await send('/teams/7')).json(), ['/teams/$ID', 'team']);
  t.deepEqual((await send('/other')).json(), ['/:other', null]);
  t.deepEqual((await send('/nothing')).json(), [null, null]);
});

test("OpenTelemetry's instrumentation names its spans by route, under Koa and under the listener", async (t) => {
  const { stdout } = await promisify(execFile)(process.execPath, [`${import.meta.dirname}/traced-app.cjs`]);
  const spans = [
    ['GET /teams/$ID', '/teams/$ID'],
    ['GET', null],
  ];
  t.deepEqual(JSON.parse(stdout), [...spans, ...spans]);
});
