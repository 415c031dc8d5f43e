import { cpSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { batonIn, project, root } from './project.js';

const MAKE = "new Director({ rules: { [process.env.BATON_ENV ?? 'found']: '->/' } })";
const moduleWith = (code) => `import { Director } from 'koa-baton';\n${code}`;
const APP = moduleWith(`export default ${MAKE};`);

const finds = test.macro(async (t, files, { args = [], packages, path: expected = '/found' } = {}) => {
  const { code, out, err } = await project(t, files, packages).baton('routes', '--json', ...args);
  t.is(code, 0, err);
  t.is(JSON.parse(out)[0].path, expected);
});

test('the app may be a Director', finds, { 'app/director.js': APP });
test('or a promise of one', finds, {
  'app/director.mjs': moduleWith(`export default Promise.resolve(${MAKE});`),
});
test('or a function that gives one', finds, {
  'src/director.js': moduleWith(`export default async () => ${MAKE};`),
});
test('or CommonJS', finds, {
  'app/director.cjs': `const { Director } = require('koa-baton');\nexports.default = ${MAKE};`,
});
test('--app names another file', finds, { 'site.js': APP }, { args: ['--app', 'site.js'] });
test('--env sets BATON_ENV', finds, { 'app/director.js': APP }, { args: ['--env', 'test'], path: '/test' });

test(
  'what the app prints stays out of the output, and a timer or server that it holds does not keep the command',
  finds,
  {
    'app/director.js': `${APP}
import { createServer } from 'node:net';
console.log('connected');
process.stdout.write('ready');
setInterval(() => {}, 1000);
createServer().listen(0, '127.0.0.1');`,
  },
);

const typed = (compilerOptions, from = './names.js') => ({
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'nodenext', experimentalDecorators: true, ...compilerOptions },
  }),
  'app/names.ts': "export enum Names { Rule = 'found' }\nexport interface Unused {}",
  'app/director.ts': `import { Action, Controller, Director } from 'koa-baton';
import { Names, Unused } from '${from}';
class A extends Controller {
  constructor(private readonly unused?: Unused) { super(); }
  @Action('GET /', { returns: 'response' }) list(): string[] { return []; }
}
export default new Director({ rules: { [Names.Rule]: A } });`,
});

for (const compiler of ['tsx', 'typescript']) {
  const packages = [compiler];
  test(`TypeScript with decorators loads through ${compiler}`, finds, typed({}), { packages });
  test(`so do its path aliases [${compiler}]`, finds, typed({ paths: { '@/*': ['./app/*'] } }, '@/names'), {
    packages,
  });
  const commonJs = { ...typed({ module: 'commonjs' }, './names'), 'package.json': '{}' };
  commonJs['app/names.ts'] += "\nrequire('node:assert').ok(__dirname.endsWith('app'));";
  test(`so does a CommonJS project [${compiler}]`, finds, commonJs, { packages });

  test(`a syntax error names its file and line [${compiler}]`, async (t) => {
    const { code, err } = await project(t, { 'app/director.ts': '\nconst = 1;' }, packages).baton('routes');
    t.regex(err, /app\/director.ts:2/);
    t.is(code, 3);
  });

  test(`a fault has its line in the TypeScript source [${compiler}]`, async (t) => {
    const app = `import { Controller, Director } from 'koa-baton';
interface Erased {
  gone: string;
}
class A extends Controller {
  static allowed_actions: string[] = ['gone'];
}
export default new Director({ rules: { a: A } });`;
    t.regex(
      (await project(t, { 'app/director.ts': app }, packages).baton('check')).out,
      /^app\/director.ts:6: error/,
    );
  });
}

test('a project that relies on emitDecoratorMetadata gets it, even with tsx installed', async (t) => {
  const { baton } = project(
    t,
    {
      'base.json': '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
      'tsconfig.json': '{ "extends": "./base.json", /* a comment */ "compilerOptions": { "strict": true } }',
      'app/director.ts': `import { Action, Controller, Director, Query } from 'koa-baton';
class A extends Controller {
  @Action('GET /') list(@Query('page') page: number) { return page; }
}
export default new Director({ rules: { a: A } });`,
    },
    ['tsx', 'typescript'],
  );
  const { out, err } = await baton('openapi');
  t.like(JSON.parse(out).paths['/a'].get.parameters, [{ name: 'page', schema: { type: 'number' } }], err);
});

const fails = test.macro(async (t, files, message, ...args) => {
  for (const command of ['routes', 'check']) {
    const { code, out, err } = await project(t, files).baton(command, ...args);
    t.regex(err, message);
    t.deepEqual([code, out], [3, '']);
  }
});

test(
  'with no app, it says where it looked',
  fails,
  {},
  /no app\/director.ts or app\/director.js here.*--app/,
);
test('a file that is not there is named', fails, {}, /--app names nope.js/, '--app', 'nope.js');
test(
  'so is one that exports no Director',
  fails,
  { 'app/director.js': 'export const x = 1;' },
  /must default-export a Director.*not undefined/,
);
test(
  "the app's own error comes with its stack",
  fails,
  { 'app/director.js': '\nthrow new Error("no database");' },
  /no database\n.*director.js:2/,
);

test('TypeScript with no compiler says what to install, unless Node itself can run it', async (t) => {
  const { code, err } = await project(t, { 'app/director.ts': APP }).baton('routes');
  t.deepEqual(
    [code, /npm install --save-dev tsx/.test(err)],
    process.features.typescript ? [0, false] : [3, true],
  );
});

test('in a folder below the project, it points to the project', async (t) => {
  const { folder } = project(t, { 'app/director.js': APP, 'config/x': '' });
  t.true(
    (await batonIn(path.join(folder, 'config'))('routes')).err.includes(`Run the command in ${folder}.`),
  );
});

test("a command from elsewhere hands over to the project's own copy of Baton", async (t) => {
  const { folder, baton } = project(t, { 'app/director.js': APP });
  const copy = path.join(folder, 'node_modules/koa-baton');
  rmSync(copy);
  for (const entry of ['dist', 'package.json'])
    cpSync(path.join(root, entry), path.join(copy, entry), { recursive: true });
  symlinkSync(path.join(root, 'node_modules'), path.join(copy, 'node_modules'), 'junction');
  t.is((await baton('routes', '--json')).json()[0].path, '/found');
});

test("check names the line of an action's declaration that stops the app from loading", async (t) => {
  const files = {
    'app/director.js': "import './posts.js';",
    'app/posts.js': `import { defineAction, Param, RequestHandler } from 'koa-baton';
class Posts extends RequestHandler { show() {} }
defineAction(Posts, 'show', 'GET $Slug!', { parameters: [Param('slug', String)] });`,
  };
  const { findings } = (await project(t, files).baton('check', '--json')).json();
  t.like(findings, [{ code: 'mistake', source: `${path.normalize('app/posts.js')}:3` }]);
});
