import test from 'ava';
import { director, project } from '../cli/project.js';

const code = `
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
class TeaPot extends Controller {
  static allowed_actions = ['pourOut'];
  pourOut() {}
}
class Cups extends Controller {
  static allowed_actions = ['get', 'getList', 'delete'];
  get() {}
  getList() {}
  delete() {}
}
class View extends Controller {
  execute() {}
}
const segment = (route, defaults, constraints) => ({ type: 'segment', options: { route, defaults, constraints } });
const routes = {
  fresh: segment('/cups/new', { controller: 'Cups', action: 'get' }),
  cups: segment('/cups[/:id]', { controller: 'Cups' }),
  pot: segment('/pot/:action/', { controller: 'TeaPot' }, { action: '[a-z-]+' }),
};
const horde = hordeRoutes({ controllers: ['admin/tea_pot'] }, (map) => map.connect('old/:controller/pour', { action: 'pour-out' }));`;
const options = `routers: [
  tableRouter(laminasRoutes({ routes }), { handlers: { TeaPot, Cups } }),
  tableRouter(horde, { name: 'horde', handlers: { 'Admin\\\\TeaPot': TeaPot } }),
  conventionRouter({ modules: { catalog: { product: { view: View } } } }),
]`;
const baton = (t, ...words) => project(t, { 'app/director.js': director(code, options) }).baton(...words);

test('routes lists names as a constraint spells them, RESTful actions by verb, and action classes', async (t) => {
  const { out } = await baton(t, 'routes');
  for (const line of [
    /ANY +\/pot\/pour-out\/ .*TeaPot\.pourOut/,
    /GET +\/cups .*Cups\.getList/,
    /GET +\/cups\/\$id .*Cups\.get\b/,
    /DELETE +\/cups\/\$id .*Cups\.delete/,
    /ANY +\/old\/admin\/tea_pot\/pour .*TeaPot\.pourOut/,
    /ANY +\/catalog\/product\/view.*View\.execute/,
  ])
    t.regex(out, line);
  t.notRegex(out, /\/cups\/new|\.index/);
});

test('check warns of a hidden route, and passes', async (t) => {
  const { out, code: exit } = await baton(t, 'check');
  t.regex(out, /'\/cups\/new' can never match/);
  t.regex(out, /never-matches/);
  t.is(exit, 0);
});

for (const [words, expected] of [
  ['/cups/', /without the trailing slash[^]*Did you mean \/cups\?/],
  ['/pot/pour-out', /with a trailing slash[^]*Did you mean \/pot\/pour-out\/\?/],
  ['DELETE /cups/4', /Cups\.delete would answer/],
  ['PUT /cups/4', /exists, but not for PUT/],
  ['/catalog/product/view/id/5', /View\.execute would answer/],
])
  test(`explain tells what becomes of ${words}`, async (t) => {
    t.regex((await baton(t, 'explain', ...words.split(' '))).out, expected);
  });
