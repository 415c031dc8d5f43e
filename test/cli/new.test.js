// Installing the project for real takes the registry, so that is in test/package.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import Libsql from 'libsql';
import { BATON, batonIn, install, root, run, scratch, start, TSC } from './project.js';

const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));

async function make(t, ...args) {
  const parent = scratch(t);
  const { code, out, err } = await batonIn(parent)('new', 'My Club!', ...args);
  t.deepEqual([code, err], [0, '']);
  t.regex(out, args.includes('--baton') ? /^Made a project/ : /^Packing .*\nMade a project/);
  const folder = path.join(parent, 'My Club!');
  t.regex(readFileSync(path.join(folder, 'README.md'), 'utf8'), /^# my-club\n/);
  t.regex(readFileSync(path.join(folder, '.gitignore'), 'utf8'), /^node_modules\n/);
  return folder;
}

/** Runs the commands of npm scripts, each of which must succeed, and gives what they printed. */
async function runScripts(t, folder, scripts) {
  const programs = { baton: [BATON], tsc: [TSC], tsx: ['--import=tsx'], node: [] };
  let out = '';
  for (const line of scripts.split(' && ')) {
    const [program, ...words] = line.split(' ');
    const result = await run(folder, process.execPath, [...programs[program], ...words]);
    t.is(result.code, 0, `${line}\n${result.out}${result.err}`);
    out += result.out;
  }
  return out;
}

async function assertWorks(t, folder, ...runner) {
  t.like(await batonIn(folder)('check', '--strict'), { code: 0 });
  t.regex(manifestIn(folder).scripts.test, /&& baton types --check &&/);
  t.like(await batonIn(folder)('types', '--check'), { code: 0, err: '' });
  t.regex((await run(folder, process.execPath, runner)).out, /pass 2\n.*fail 0/);
  const [origin] = await start(t, folder, ['serve', '--port', '0']).next(/http:\S+(?=\s)/);
  t.regex(await (await fetch(origin)).text(), /<a href="\/teams\/blue">/);
}

test('a new TypeScript project has its own copy of Baton, type-checks, passes its test and serves', async (t) => {
  const folder = await make(t);
  const { name, dependencies } = manifestIn(folder);
  t.is(name, 'my-club');
  const tarball = dependencies['koa-baton'].replace('file:', '');
  const { out } = await run(folder, 'tar', ['-tzf', tarball]);
  t.true(out.includes(`package/${manifestIn(root).bin.baton}\n`));

  install(folder, ['tsx', '@types/node']);
  t.like(await run(folder, process.execPath, [TSC]), { code: 0, out: '' });
  await assertWorks(t, folder, '--import=tsx', '--test', 'test/app.test.ts');

  t.like(await run(folder, process.execPath, [TSC, '-p', 'tsconfig.build.json']), { code: 0, out: '' });
  rmSync(path.join(folder, 'node_modules/tsx'));
  const words = manifestIn(folder).scripts.start.split(' ').slice(1);
  const [origin] = await start(t, folder, words, { PORT: '0' }).next(/http:\S+(?=\s)/);
  t.deepEqual(await (await fetch(`${origin}/teams/red/players`)).json(), ['Edsger']);
});

test('a JavaScript one needs no compiler, and --baton says where Baton comes from', async (t) => {
  const folder = await make(t, '--js', '--baton', 'git+https://example.org/baton.git');
  t.deepEqual(manifestIn(folder).dependencies, { 'koa-baton': 'git+https://example.org/baton.git' });
  t.false(existsSync(path.join(folder, 'vendor')));
  t.deepEqual(
    readdirSync(folder, { recursive: true }).filter((file) => /(?<!\.d)\.ts$|tsconfig/.test(file)),
    [],
  );
  install(folder, []);
  await assertWorks(t, folder, '--test', 'test/app.test.js');
});

for (const language of ['TypeScript', 'JavaScript']) {
  test(`a new API in ${language} passes its checks and tests, and its build serves with no compiler`, async (t) => {
    const isTypeScript = language === 'TypeScript';
    const folder = await make(t, '--api', '--baton', '0.1.0', ...(isTypeScript ? [] : ['--js']));
    const { scripts, dependencies, devDependencies = {} } = manifestIn(folder);
    t.deepEqual(Object.keys(dependencies), ['koa-baton', 'zod']);
    install(folder, ['zod', ...Object.keys(devDependencies)]);
    const out = await runScripts(t, folder, `${scripts.test} && baton check --strict && ${scripts.build}`);
    t.regex(out, /pass 4\n.*fail 0/);

    for (const name of Object.keys(devDependencies)) rmSync(path.join(folder, 'node_modules', name));
    if (isTypeScript) rmSync(path.join(folder, 'app'), { recursive: true });
    const { next, child, closed } = start(t, folder, scripts.start.split(' ').slice(1), { PORT: '0' });
    const [origin] = await next(/http:\S+(?=\s)/);
    const { status, headers } = await fetch(`${origin}/users/me`);
    t.deepEqual(
      [status, headers.get('www-authenticate'), headers.get('content-type')],
      [401, 'Bearer', 'application/problem+json'],
    );
    child.kill('SIGTERM');
    t.deepEqual(await closed, [0, null]);
  });
}

test('a new back office in TypeScript passes its checks and tests, and its build adds a person and serves', async (t) => {
  const parent = scratch(t);
  new Libsql(path.join(parent, "Kim's #1.db")).exec('create table customer (id integer primary key)');
  const made = await batonIn(parent)('new', '--admin', "file:Kim's #1.db", '--baton', '0.1.0');
  t.regex(made.out, /^Made a project in office\.[^]*npm run people add/);
  const folder = path.join(parent, 'office');
  t.regex(readFileSync(path.join(folder, '.gitignore'), 'utf8'), /^\.env\n\*\.db$/m);
  const { scripts, dependencies, devDependencies } = manifestIn(folder);
  install(folder, Object.keys({ ...dependencies, ...devDependencies }).slice(1));
  t.regex(await runScripts(t, folder, `${scripts.test} && ${scripts.build}`), /pass 2\n.*fail 0/);
  t.regex(
    await runScripts(t, folder, 'node dist/people.js add kim@example.com Kim clerk'),
    /Password: \w{20}/,
  );
  if (process.platform !== 'win32')
    for (const file of ['.env', 'accounts.db']) t.is(statSync(path.join(folder, file)).mode & 0o777, 0o600);
  const { next } = start(t, folder, scripts.start.split(' ').slice(1), { PORT: '0' });
  const [origin] = await next(/http:\S+(?=\s)/);
  t.is((await fetch(origin)).url, `${origin}/sign-in?BackURL=%2Foffice`);
});

test('--admin takes a database in the folder itself, warns of a missing one, and refuses what is none', async (t) => {
  const folder = scratch(t);
  const make = (...words) => batonIn(folder)('new', '--baton', '0.1.0', ...words);
  for (const words of [
    ['--admin', 'mysql://host/shop'],
    ['--admin', ':memory:'],
    ['--admin', 'a.db', '--api'],
    [],
  ])
    t.regex((await make(...words)).err, /cannot open a "mysql:"|that lasts|only one of|it needs DIR/);
  t.deepEqual(readdirSync(folder), []);
  writeFileSync(path.join(folder, 'shop.db'), '');
  t.like(await make('.', '--admin', 'file:shop.db'), { code: 0, err: '' });
  t.regex(readFileSync(path.join(folder, '.env'), 'utf8'), /^OFFICE_DATABASE=file:shop\.db$/m);
  t.regex((await make('later', '--admin', 'file:none.db')).err, /There is no database at .*later.none\.db/);
});

test('a folder that has files is left alone', async (t) => {
  const folder = scratch(t);
  writeFileSync(path.join(folder, 'README.md'), 'mine');
  for (const target of ['.', 'README.md']) {
    const { code, err } = await batonIn(folder)('new', target);
    t.regex(err, /is not an empty folder. Nothing was written/);
    t.deepEqual([code, readdirSync(folder)], [3, ['README.md']]);
  }
});
