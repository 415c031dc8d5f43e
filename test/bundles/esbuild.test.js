import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { build } from 'esbuild';

const APP = path.join(import.meta.dirname, 'apps/shop.js');
const REQUIRE =
  "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

// The bundles run outside the checkout, where the only package is the one with a binary.
const folder = mkdtempSync(path.join(tmpdir(), 'baton-bundle-'));
mkdirSync(path.join(folder, 'node_modules'));
symlinkSync(
  path.join(import.meta.dirname, '../../node_modules/libsql'),
  path.join(folder, 'node_modules/libsql'),
);
writeFileSync(path.join(folder, 'routes.yml'), 'Director:\n  rules:\n    best: Best\n');
test.after.always(() => rmSync(folder, { recursive: true }));

const run = async (file) => (await promisify(execFile)(process.execPath, [file, folder])).stdout.trim();

let count = 0;
async function runBundled({ contents, format = 'esm', ...options }) {
  const outfile = path.join(folder, `app-${count++}.${format === 'esm' ? 'mjs' : 'cjs'}`);
  await build({
    ...(contents ? { stdin: { contents, resolveDir: import.meta.dirname } } : { entryPoints: [APP] }),
    bundle: true,
    platform: 'node',
    external: ['libsql', 'pg'],
    banner: { js: format === 'esm' ? REQUIRE : '' },
    logLevel: 'silent',
    format,
    outfile,
    ...options,
  });
  return run(outfile);
}

const unbundled = run(APP).then(JSON.parse);

test.serial('the app that the bundles are compared with answers as it should', async (t) => {
  const { form, script, ...answers } = await unbundled;
  t.regex(form, /^200 [^]*name="Title"/);
  t.regex(script, /^200 [^]*addEventListener/);
  t.like(answers, {
    page: '200 <p>&lt;posts&gt;</p>',
    context: '200 /posts/address',
    upload: '200 {"Title":"é","Photo":{"name":"a.txt","type":"text/plain","size":3}}',
    gzip: '200 [1]',
    charset: '200 {"a":"テ"}',
    excluded: '200 {"name":"Kim"}',
    factory: '200 [3,1]',
    'factory by name': '200 [3]',
    stored: '200 <p>&lt;posts&gt;</p>',
    dev: '404 true',
    dialect: '7',
  });
  t.regex(answers.invalid, /^4\d\d [^]*must be a string/);
  t.regex(answers['remove by its name'], /^404 /);
});

for (const format of ['esm', 'cjs']) {
  for (const minify of [false, true]) {
    test.serial(
      `a${minify ? ' minified' : ''} bundle in ${format} answers as the app does unbundled`,
      async (t) => {
        t.deepEqual(JSON.parse(await runBundled({ format, minify })), await unbundled);
      },
    );
  }
}

test.serial('an ES module bundle with no require() refuses to start, and says what to add', async (t) => {
  const contents = "import { Director } from 'koa-baton'; new Director();";
  await t.throwsAsync(runBundled({ contents, banner: {} }), { message: /BatonError\]?: .*createRequire/ });
});

const withFactory = (factory) => `
  import { Controller, Director } from 'koa-baton';
  class Scores extends Controller {
    index() { return this.list ?? Scores.fallback; }
  }
  const made = (Class) => Object.assign(new Class(), { list: [3, 1] });
  const director = new Director({ rules: { scores: Scores }, handlers: { Scores: ${factory} } });
  console.log((await director.test('/scores')).text());
`;

for (const [title, contents] of Object.entries({
  'makes the class itself': withFactory('() => Object.assign(new Scores(), { list: [3, 1] })'),
  'asks a container': withFactory('() => made(Scores)'),
})) {
  test.serial(
    `a factory that ${title} is used, unless minifying has lost the name: then start-up stops`,
    async (t) => {
      t.is(await runBundled({ contents }), '[3,1]');
      t.is(await runBundled({ contents, minify: true, keepNames: true }), '[3,1]');
      await t.throwsAsync(runBundled({ contents, minify: true }), {
        message: /BatonError\]?: .*renamed a class.*Scores: \{ class: Scores, create \}/,
      });
    },
  );
}
