// Installing the project for real takes the registry, so that is in test/package.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { batonIn, install, root, run, scratch, start, TSC } from './project.js';

const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));

async function make(t, ...args) {
  const parent = scratch(t);
  t.like(await batonIn(parent)('new', 'My Club!', ...args), { code: 0, err: '' });
  return path.join(parent, 'My Club!');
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
});

test('a JavaScript one needs no compiler, and --baton says where Baton comes from', async (t) => {
  const folder = await make(t, '--js', '--baton', 'git+https://example.org/baton.git');
  t.deepEqual(manifestIn(folder).dependencies, { 'koa-baton': 'git+https://example.org/baton.git' });
  t.false(existsSync(path.join(folder, 'vendor')));
  install(folder, []);
  await assertWorks(t, folder, '--test', 'test/app.test.js');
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
