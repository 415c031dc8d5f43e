import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { batonIn, director, project, root, run, scratch, TSC } from '../cli/project.js';

const app = director(
  `class A extends Controller { static allowed_actions = ['show']; index() {} show() {} }
const named = (name, more) => ({ Controller: A, name, ...more });
const converters = { post: { parse: String, format: async (post) => post.slug }, tag: { parse: String, format: String } };
const rules = {
  '': named('home'),
  'teams/$ID<int>!/$Tab': named('team'),
  'list(/page/$Page)': named('list'),
  'lang/$Lang!': named("it's a/name", { Lang: 'en' }),
  'files/$Name(.$Ending)': named('file'),
  'posts/$Post<post>!': named('post'),
  'tags/$Tag<tag>!': named('tag'),
  shop: named('shop', { host: '$Club.example.org' }),
  orders: named('orders', { resource: true }),
};`,
  'rules, converters',
);

test('with the declarations, tsc takes right links and refuses wrong ones', async (t) => {
  const { baton, folder } = project(
    t,
    {
      'app/director.js': app,
      'tsconfig.json':
        '{ "compilerOptions": { "strict": true, "module": "nodenext", "noEmit": true, "skipLibCheck": true } }',
      'links.ts': `import { Controller, Director } from 'koa-baton';
const director = new Director();
export const links: string[] = [
  director.url('home'),
  director.url('team', { ID: 7 }),
  director.url('team', { ID: 7, Tab: null, sort: 'name' }),
  director.url('team', {}, { remember: true }),
  director.url('list'),
  director.url("it's a/name"),
  director.url('file', { Name: 'a' }),
  director.url('shop', { Club: 'blue' }),
  director.url('orders'),
  director.url('orders/show', { ID: 'x' }),
  await director.url('post', { Post: { slug: 'x' } }),
  await director.url('tag', { Tag: 'x' }),
];
export const wrong: string[] = [
  director.url('taem', { ID: 7 }),
  director.url('team'),
  director.url('team', { Tab: 'kit' }),
  director.url('team', { ID: 'seven' }),
  director.url('file', { Ending: 'txt' }),
  director.url('shop'),
  director.url('post', { Post: { slug: 'x' } }),
];
export class Page extends Controller {
  index() { return this.urlFor('orders/show', {}); }
}
`,
    },
    ['@types/node'],
  );
  const faultyLines = async () => {
    const { out } = await run(folder, process.execPath, [TSC]);
    return [...new Set([...out.matchAll(/^(\S+)\((\d+),/gm)].map(([, file, line]) => `${file}:${line}`))];
  };
  t.deepEqual(await faultyLines(), []);
  t.like(await baton('types'), { code: 0, out: 'Wrote app/routes.d.ts.\n' });
  t.deepEqual(
    await faultyLines(),
    [18, 19, 20, 21, 22, 23, 24, 27].map((line) => `links.ts:${line}`),
  );
});

test('--check fails on a stale file, but not on one that was only reformatted', async (t) => {
  const { baton, write } = project(t, { 'app/director.js': app });
  const { out } = await baton('types', '--out', '-');
  t.is((await baton('types', '--check')).code, 1);
  write('app/routes.d.ts', out.replaceAll('{ params', '{\n      params'));
  t.is((await baton('types', '--check')).code, 0);
  write('app/routes.d.ts', out.replace('home', 'start'));
  t.is((await baton('types', '--check')).code, 1);
  t.is((await baton('types')).code, 0);
});

test('a file that someone wrote is not overwritten', async (t) => {
  const { baton, folder } = project(t, { 'app/director.js': app });
  const { code, err } = await baton('types', '-o', 'app/director.js');
  t.regex(err, /was not written by this command/);
  t.deepEqual([code, readFileSync(path.join(folder, 'app/director.js'), 'utf8')], [3, app]);
});

test("the example app's declarations are up to date", async (t) => {
  t.like(await batonIn(root, { DATA_DIR: scratch(t) })('types', '--check'), { code: 0 });
});
