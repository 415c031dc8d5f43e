// Baton as a user gets it: installed outside the checkout, from a tarball and from a git URL.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import Libsql from 'libsql';
import { launch } from '../app/club.js';

const root = path.resolve(import.meta.dirname, '../..');
const scratch = mkdtempSync(path.join(tmpdir(), 'baton-package-'));
const manifest = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
test.after.always(() => rmSync(scratch, { recursive: true }));

async function run(cwd, command, ...words) {
  try {
    return (await promisify(execFile)(command, words, { cwd })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** What a clone would hold, but from the work tree, so that what is tried is what is here, committed or not. */
async function copyOfCheckout(name) {
  const copy = path.join(scratch, name);
  const files = await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  const deleted = (await run(root, 'git', 'ls-files', '-z', '--deleted')).split('\0');
  for (const file of files.split('\0').filter((each) => each && !deleted.includes(each))) {
    cpSync(path.join(root, file), path.join(copy, file));
  }
  return copy;
}

const sources = {
  async 'a tarball'() {
    await run(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', scratch);
    return path.join(scratch, `${manifest.name}-${manifest.version}.tgz`);
  },
  async 'a git URL'() {
    const repository = await copyOfCheckout('repository');
    await run(repository, 'git', 'init', '--quiet');
    await run(repository, 'git', 'add', '.');
    await run(
      repository,
      'git',
      '-c',
      'user.name=Test',
      '-c',
      'user.email=test@example.org',
      'commit',
      '--quiet',
      '-m',
      'Copy',
    );
    return `git+${pathToFileURL(repository).href}`;
  },
};

for (const [name, make] of Object.entries(sources)) {
  test.serial(
    `from ${name}, Baton serves a nested handler from JavaScript and type-checks from strict TypeScript, and baton new makes a project that runs`,
    async (t) => {
      const project = path.join(scratch, name.replaceAll(' ', '-'));
      mkdirSync(project);
      cpSync(path.join(import.meta.dirname, 'consumer'), project, { recursive: true });
      await run(project, 'npm', 'install', await make());

      t.deepEqual(JSON.parse(await run(project, process.execPath, 'serve.js')), {
        koa: 'hello from /one/two',
        listener: 'hello from /one/two',
        form: [200, 200, 200],
        store: 'npm install',
      });
      t.is(await run(project, process.execPath, path.join(root, 'node_modules/typescript/bin/tsc')), '');
      t.regex(await run(project, 'npx', '--no', '--', 'baton', '--help'), /routes/);

      const made = `${project}-new`;
      await run(
        project,
        'npx',
        '--no',
        '--',
        'baton',
        'new',
        made,
        ...(name === 'a git URL' ? ['--js'] : []),
      );
      // What it makes must not depend on the copy that made it.
      rmSync(project, { recursive: true });
      await assertRuns(t, made);
    },
  );
}

test.serial('from a checkout, baton new makes a project that runs', async (t) => {
  await run(scratch, process.execPath, path.join(root, manifest.bin.baton), 'new', 'from checkout');
  await assertRuns(t, path.join(scratch, 'from checkout'));
});

test.serial('a new API passes its tests, and its build loads with no development dependency', async (t) => {
  await run(scratch, process.execPath, path.join(root, manifest.bin.baton), 'new', 'api', '--api');
  const project = path.join(scratch, 'api');
  await run(project, 'npm', 'install');
  t.regex(await run(project, 'npm', 'test'), /No faults[^]*pass 4/);
  await run(project, 'npm', 'run', 'build');
  await run(project, 'npm', 'prune', '--omit=dev');
  const listing = await run(project, 'npx', '--no', '--', 'baton', 'routes', '--app', 'dist/director.js');
  t.regex(listing, /\/articles\/\$ArticleID\/comments/);
});

test.serial('a new back office installs what it needs, passes its tests and adds a person', async (t) => {
  new Libsql(path.join(scratch, 'shop.db')).exec('create table customer (id integer primary key)');
  await run(scratch, process.execPath, path.join(root, manifest.bin.baton), 'new', '--admin', 'file:shop.db');
  const project = path.join(scratch, 'office');
  await run(project, 'npm', 'install');
  t.regex(await run(project, 'npm', 'test'), /No faults[^]*pass 2/);
  t.regex(
    await run(project, 'npm', 'run', 'people', 'add', 'kim@example.com', 'Kim', 'clerk'),
    /Password: \w+/,
  );
});

test.serial('on a fresh clone, npm start alone serves the example app, until npm gets SIGTERM', async (t) => {
  const send = await launch(t, {}, ['npm', 'start'], await copyOfCheckout('clone')).started();
  t.is((await send('/one/two/hello')).text, 'hello');
  // The server shares npm's output, so this waits for both to end.
  await send.app.stop();
  await t.throwsAsync(send('/'), { code: 'ECONNREFUSED' });
});

async function assertRuns(t, project) {
  await run(project, 'npm', 'install');
  t.regex(await run(project, 'npm', 'test'), /No faults[^]*pass 2/);
  t.regex(await run(project, 'npx', '--no', '--', 'baton', 'routes'), /\/teams\/\$ID\/players/);
}
