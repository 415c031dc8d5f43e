import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { club } from '../inspect/club.js';
import { BATON, batonIn, director, onTerminal, project, root, run, scratch } from './project.js';

const COMMANDS = [
  'routes',
  'explain',
  'check',
  'url',
  'types',
  'openapi',
  'rewrites',
  'admin',
  'new',
  'serve',
];
const ESCAPE = '\x1b[';

test('the help needs no app, and the manual has each command and option that it lists', async (t) => {
  const baton = batonIn(scratch(t));
  const manual = ['cli.md', 'redirect-lists.md', 'types.md']
    .map((page) => readFileSync(path.join(root, 'docs/reference', page), 'utf8'))
    .join('');
  const { code, out } = await baton('--help');
  t.deepEqual([code, [...out.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name)], [0, COMMANDS]);
  for (const name of COMMANDS) {
    const help = await baton(name, '--help');
    t.regex(help.out, new RegExp(`^Usage: baton ${name} `));
    for (const word of [`baton ${name}`, ...help.out.match(/--[a-z]+/g)]) t.true(manual.includes(word), word);
  }
  t.is(
    (await baton('--version')).out.trim(),
    JSON.parse(readFileSync(path.join(root, 'package.json'))).version,
  );
});

const refuses = test.macro({
  title: (_, words) => `"baton ${words}" is refused as bad usage, before any app is looked for`,
  async exec(t, words, message) {
    const { code, out, err } = await batonIn(scratch(t))(...words.split(' '));
    t.regex(err, message);
    t.deepEqual([code, out], [2, '']);
  },
});

test(refuses, 'rotues', /no command "rotues". Did you mean "routes"\?/);
test(refuses, 'constructor', /no command/);
test(refuses, '--json routes', /the command comes first/);
test(refuses, 'routes --jsno', /no option --jsno. Did you mean --json\?/);
test(refuses, 'routes --app', /--app needs a value/);
test(refuses, 'routes --app --json', /--app needs a value/);
test(refuses, 'routes --json=no', /takes no value/);
test(refuses, 'routes --json --tree', /only one of --tree and --json/);
test(refuses, 'routes --env production', /Did you mean "live"/);
test(refuses, 'check extra', /"extra" is one argument too many/);
test(refuses, 'explain', /needs \[METHOD\] URL/);
test(refuses, 'explain POST', /a URL must follow POST/);
test(refuses, 'explain GTE /', /not an HTTP method/);
test(refuses, 'explain -H nonsense /', /a header is/);
test(refuses, 'explain -d a=1 /', /only --run/);
test(refuses, 'url team ID', /KEY=VALUE/);
test(refuses, 'serve --port 70000', /from 0 to 65535/);
test(refuses, 'rewrites improt x.csv', /Did you mean "import"/);
test(refuses, 'rewrites import x.csv --prefix a', /import takes no --prefix/);
test(refuses, 'rewrites list --redirect 304', /301, 302, 303, 307, 308, 410 or none/);

test('colour is for a terminal alone, and NO_COLOR and --json switch it off', async (t) => {
  const { folder, baton } = project(t, club);
  const outputs = [
    await onTerminal(folder, ['routes']),
    await baton('routes'),
    await onTerminal(folder, ['routes'], { NO_COLOR: '1' }),
    await onTerminal(folder, ['routes', '--json']),
  ];
  t.deepEqual(
    outputs.map(({ code, out }) => [code, out.includes(ESCAPE)]),
    [true, false, false, false].map((hasColour) => [0, hasColour]),
  );
});

test('a pattern cannot send escapes to the terminal', async (t) => {
  const app = director(
    'class A extends Controller { index() {} }',
    String.raw`rules: { ':a\x1b[2J\x9b\n': { Controller: A, name: '\x1b]0;x' } }`,
  );
  const { baton } = project(t, { 'app/director.js': app });
  for (const words of [
    'routes',
    'routes --tree',
    'routes --json',
    'routes --mermaid',
    'check',
    'url \x1b',
    'types -o -',
    'openapi',
    'openapi --yaml',
  ]) {
    const { out, err } = await baton(...words.split(' '));
    t.not(out + err, '');
    t.notRegex(out + err, /[^\P{Cc}\n]/u, words);
  }
});

test('a long listing arrives whole, and a reader that leaves early is no failure', async (t) => {
  const rules = 'rules: Array.from({ length: 3000 }, (_, n) => [`page-${n}`, A])';
  const { baton, folder } = project(t, {
    'app/director.js': director('class A extends Controller { index() {} }', rules),
  });
  t.is((await baton('routes', '--json')).json().length, 3000);
  const piped = await run(folder, 'bash', [
    '-o',
    'pipefail',
    '-c',
    '"$0" "$1" routes --json | head -1',
    process.execPath,
    BATON,
  ]);
  t.like(piped, { code: 0, out: '[\n', err: '' });
});
