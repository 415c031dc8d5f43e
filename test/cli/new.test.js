// Installing the project for real takes the registry, so that is in test/package.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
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

async function assertWorks(t, folder, ...runner) {
  t.like(await batonIn(folder)('check', '--strict'), { code: 0 });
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
    readdirSync(folder, { recursive: true }).filter((file) => /\.ts$|tsconfig/.test(file)),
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
    const programs = { baton: [BATON], tsc: [TSC], tsx: ['--import=tsx'], node: [] };
    let out = '';
    for (const line of `${scripts.test} && baton check --strict && ${scripts.build}`.split(' && ')) {
      const [program, ...words] = line.split(' ');
      const result = await run(folder, process.execPath, [...programs[program], ...words]);
      t.is(result.code, 0, `${line}\n${result.out}${result.err}`);
      out += result.out;
    }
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

test('a folder that has files is left alone', async (t) => {
  const folder = scratch(t);
  writeFileSync(path.join(folder, 'README.md'), 'mine');
  for (const target of ['.', 'README.md']) {
    const { code, err } = await batonIn(folder)('new', target);
    t.regex(err, /is not an empty folder. Nothing was written/);
    t.deepEqual([code, readdirSync(folder)], [3, ['README.md']]);
  }
});
