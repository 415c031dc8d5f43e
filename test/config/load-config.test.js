import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { BatonError, loadConfig } from 'koa-baton';
import { body, fragment, gives, refuses, site, warns } from './site.js';

test('a path, a URL, a file and a list all load, and give only what a Director takes', async (t) => {
  const folder = path.join(site(t, body('a: A')), 'config');
  const url = pathToFileURL(folder);
  for (const place of [folder, url, url.href, path.join(folder, 'routes.yml'), [folder, url]]) {
    t.deepEqual(await loadConfig(place), {
      rules: [['a', 'A']],
      warnings: [],
      environment: 'live',
      chain: {},
    });
  }
});

test.serial('the working directory and the variables of the process are the defaults', async (t) => {
  const start = process.cwd();
  process.chdir(site(t, fragment('Only: { envvarset: BATON_CONFIG_TEST }', 'a: A')));
  t.teardown(() => process.chdir(start));
  process.env.BATON_CONFIG_TEST = '1';
  t.is((await loadConfig('config')).rules[0].source, 'config/routes.yml:6');
});

test(
  'folders load as listed, and their files by name',
  gives,
  {
    'z/b.yaml': body('b: B'),
    'z/a.yml': body('a: A'),
    'z/c.YML': body('c: C'),
    'y/a.yml': body('d: D'),
  },
  [
    ['a', 'A'],
    ['b', 'B'],
    ['c', 'C'],
    ['d', 'D'],
  ],
  { folders: ['z', 'y'] },
);

const skipped = [
  '.a.yml',
  '._a.yml',
  '#a.yml#',
  '~$a.yml',
  'a.yml~',
  'a.yml.orig',
  'a.bak.yml',
  'a.json',
  'sub/a.yml',
  'sub.yml/a.yml',
];
test(
  'hidden files, backups and sub-folders are not read',
  gives,
  {
    ...Object.fromEntries(skipped.map((name) => [`config/${name}`, body('b: B')])),
    'config/a.yml': body('a: A'),
  },
  [['a', 'A']],
);

test('a link is followed, and a broken one is refused', async (t) => {
  const root = site(t, { 'config/notes.txt': '', 'elsewhere.yml': body('a: A') });
  const folder = path.join(root, 'config');
  symlinkSync(path.join(root, 'elsewhere.yml'), path.join(folder, 'a.yml'));
  t.deepEqual((await loadConfig(folder)).rules, [['a', 'A']]);
  symlinkSync(path.join(root, 'gone.yml'), path.join(folder, 'b.yml'));
  await t.throwsAsync(loadConfig(folder), { instanceOf: BatonError, message: /b\.yml: cannot be read/ });
});

test('a folder with no YAML is reported', warns, { 'config/routes.txt': '' }, /config: .*no \.yml/, []);
test(
  'a missing folder is refused with the nearest name',
  refuses,
  { '_config/a.yml': '' },
  /config: .*does not exist.*"_config"\?/,
);

for (const [mistake, args, message] of [
  ['no folder', [], /a path or a file: URL, not undefined/],
  ['a web address', [new URL('https://example.com/config')], /not a file: URL/],
  ['an unknown environment', [[], { environment: 'production' }], /"production".*"live"\?/],
  ['an environment in place of the options', [[], 'dev'], /options must be/],
  ['an environment as env', [[], { env: 'dev' }], /"environment"\?/],
  ['a misspelt option', [[], { enviroment: 'dev' }], /"environment"\?/],
]) {
  test(`loadConfig refuses ${mistake}`, async (t) => {
    await t.throwsAsync(loadConfig(...args), { instanceOf: BatonError, message });
  });
}
