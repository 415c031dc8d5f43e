import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { body, fragment, gives, load, refuses, site, warns } from './site.js';

const text = `# 路线\n${fragment('Name: app', "'café/🎾': Cafe")}`;
const utf16le = (source) => Buffer.from(source, 'utf16le');

for (const [form, content] of Object.entries({
  'a byte-order mark': `\uFEFF${text}`,
  CRLF: text.replaceAll('\n', '\r\n'),
  'CR alone': text.replaceAll('\n', '\r'),
  'UTF-16LE and a mark': utf16le(`\uFEFF${text}`),
  'UTF-16BE and a mark': utf16le(`\uFEFF${text}`).swap16(),
  'UTF-16LE and no mark': utf16le(text),
  'UTF-16BE and no mark': utf16le(text).swap16(),
  'no-break spaces': text.replaceAll(' ', '\u00A0'),
  'a mark in the middle': text.replace('Director', '\uFEFFDirector'),
  'a DOS end-of-file mark': `${text}\x1a`,
})) {
  test(`a file with ${form} gives the same rules and lines as a clean one`, async (t) => {
    const { rules } = await load(t, content);
    t.deepEqual(rules, [['café/🎾', 'Cafe']]);
    t.regex(rules[0].source, /routes\.yml:7$/);
  });
}

test(
  'a code page is refused at its line',
  refuses,
  Buffer.from(body('a: A', 'café: B'), 'latin1'),
  /yml:4: .*UTF-8/,
);
test(
  'cut-off UTF-16 is refused at its line',
  refuses,
  utf16le(body('a: A')).subarray(0, -1),
  /yml:3: .*UTF-16/,
);
test('half a UTF-16 pair is refused at its line', refuses, utf16le(body('a: \uD83C')), /yml:3: .*UTF-16/);
test('UTF-32 is named', refuses, Buffer.from('fffe000061000000', 'hex'), /yml:1: .*UTF-32/);
test('a NUL is refused at its line', refuses, body('a: A\0'), /yml:3: .*U\+0000/);

test('a service needs no quotes', gives, body('a: %$Shop', 'b: { Controller: %$Till }'), [
  ['a', '%$Shop'],
  ['b', { Controller: '%$Till' }],
]);
test(
  'trailing commas are dropped',
  gives,
  body(
    "a: 'A', # first",
    'b: B,',
    'c: { Controller: C },',
    'd: null,',
    'e:',
    '  Controller: E,',
    'f: "F",# last',
  ),
  [
    ['a', 'A'],
    ['b', 'B'],
    ['c', { Controller: 'C' }],
    ['d', null],
    ['e', { Controller: 'E' }],
    ['f', 'F'],
  ],
);
test(
  'repairs leave the commas of text and of lists alone',
  gives,
  body("a: 'A',", 'b:', '  Note: |', "    x: 'y',", '  Greeting: Hello,', "  methods: ['GET',", "    'PUT']"),
  [
    ['a', 'A'],
    ['b', { Note: "x: 'y',\n", Greeting: 'Hello,', methods: ['GET', 'PUT'] }],
  ],
);
test('a pattern stays as it was spelt', gives, body('z: A', '007: B', '1.0: C', 'null: D', '2: E'), [
  ['z', 'A'],
  ['007', 'B'],
  ['1.0', 'C'],
  ['null', 'D'],
  ['2', 'E'],
]);
test(
  'long numbers, dates and "no" stay text',
  gives,
  `%YAML 1.1\n---\n${body('a: { ID: 12345678901234567890, Day: 2024-01-02, Land: no, Page: 2 }')}`,
  [['a', { ID: '12345678901234567890', Day: '2024-01-02', Land: 'no', Page: 2 }]],
);
test(
  "a map's own keys beat merged ones, and the first merge beats the next",
  gives,
  `x: &x { A: 1, B: 1 }\ny: &y { B: 2, C: 2 }\n${body('a: { A: 0, <<: [*x, *y] }')}`,
  [['a', { A: 0, B: 1, C: 2 }]],
);
test(
  'overriding one use of an anchor leaves the others',
  gives,
  body('a: &shared { variables: { x: 1 } }', 'b: *shared') +
    fragment('Name: later', 'a: { variables: { x: 2 } }'),
  [
    ['a', { variables: { x: 2 } }],
    ['b', { variables: { x: 1 } }],
  ],
);
test('an unknown tag is reported', warns, body('a: !php/const A'), /yml:3: the tag !php\/const/, [
  ['a', 'A'],
]);
test('an empty file is reported', warns, '', /yml:1: this file is empty/, []);

test('keys named after the prototype change no object', async (t) => {
  const hostile = 'a: { __proto__: { polluted: 1 }, constructor: { prototype: { polluted: 1 } } }';
  const { rules } = await load(
    t,
    fragment('Name: a', hostile) + fragment('Name: b', hostile, '__proto__: B'),
  );
  t.deepEqual(rules, [
    ['a', { constructor: { prototype: { polluted: 1 } } }],
    ['__proto__', 'B'],
  ]);
  t.false('polluted' in rules[0][1]);
  t.false('polluted' in {});
});

for (const [mistake, content, message] of [
  ['a tab', 'Director:\n  rules:\n\ta: A\n', /yml:3: .*tab/],
  ['an open quote', body('a: A', "b: 'B", 'c: C', 'd: D'), /yml:4: a quote is not closed/],
  ['an open bracket', body('a: { Controller: A', 'b: B'), /yml:3: a bracket is not closed.*}/],
  ['uneven indentation', `${body('a: A')}   b: B\n`, /yml:4: .*line up/],
  ['no space after a colon', body('a:A'), /yml:3: .*space after the colon/],
  ['an unknown escape', body('a: "App\\Shop"'), /yml:3: .*single quotes/],
  ['an accidental escape', body('a: "App\\News"'), /yml:3: .*single quotes/],
  ['curly quotes', body('‘a’: A'), /yml:3: .*curly quotes/],
  ['an unquoted star', fragment('After: *', 'a: A'), /yml:2: .*quotes: '\*'/],
  ['an unquoted placeholder as a target', body('a: {{x}}'), /yml:3: .*unquoted \{\{name/],
  ['an unquoted placeholder in a pattern', body('{{x}}/a: A'), /yml:3: .*unquoted \{\{name/],
  [
    'a merge conflict',
    `${body('a: A')}<<<<<<< HEAD\n    b: B\n=======\n>>>>>>> x\n`,
    /yml:4: .*merge conflict/,
  ],
  ['a code fence', `\`\`\`yaml\n${body('a: A')}\`\`\`\n`, /yml:1: .*code fence/],
  ['an alias with no anchor', body('a: *gone'), /yml:3: .*no anchor/],
  ['an alias inside its anchor', body('a: &loop { children: { b: *loop } }'), /yml:3: .*cycle/],
  ['a merge of text', body('a: { <<: text }'), /yml:3: .*merges maps/],
  ['a mistake after a repair', body("a: 'A',", 'b: "\\q"'), /yml:4: /],
]) {
  test(`${mistake} is refused with its line and cause`, refuses, content, message);
}

test('files built to exhaust memory or the stack are refused within a 128 MB heap', async (t) => {
  const levels = (count, value) =>
    `a0: &a0 x\n${Array.from({ length: count }, (_, n) => `a${n + 1}: &a${n + 1} ${value(`*a${n}`)}\n`).join('')}`;
  const files = {
    'wide.yml': levels(30, (alias) => `[${Array(9).fill(alias)}]`) + body('a: { Data: *a30 }'),
    'tall.yml': levels(5000, (alias) => `[${alias}]`),
    'deep.yml': `a: ${'['.repeat(500_000)}`,
    'rubbish.yml': ']'.repeat(500_000),
  };
  const root = site(t, files);
  const script = `import { loadConfig } from 'koa-baton';
    for (const file of process.argv.slice(1)) await loadConfig(file).catch((error) => console.log(String(error)));`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=128',
    '--input-type=module',
    '--eval',
    script,
    ...Object.keys(files).map((file) => path.join(root, file)),
  ]);
  t.regex(stdout, /^BatonError: .*wide\.yml:\d+: aliases expand/m);
  t.regex(stdout, /^BatonError: .*tall\.yml:\d+: .*nested more than/m);
  t.regex(stdout, /^BatonError: .*deep\.yml:1: .*nested more than/m);
  t.regex(stdout, /^BatonError: .*rubbish\.yml:1: .*not valid YAML/m);
});

test('10,000 rules may share one anchor', async (t) => {
  const lines = Array.from({ length: 10_000 }, (_, n) => `page${n}: { <<: *page, ID: ${n} }`);
  const { rules } = await load(t, `page: &page { Controller: Page, methods: [GET] }\n${body(...lines)}`);
  t.is(rules.length, 10_000);
  t.deepEqual(rules.at(-1), ['page9999', { Controller: 'Page', methods: ['GET'], ID: 9999 }]);
  t.regex(rules.at(-1).source, /:10003$/);
});
