import { writeFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { BatonError, loadConfig } from 'koa-baton';
import { stringify } from 'yaml';
import { body, site } from '../config/site.js';

const settings = { numRuns: Number(process.env.FUZZ_RUNS ?? 300), seed: Number(process.env.FUZZ_SEED ?? 1) };

const sample = `---
Name: base
Before: '*'
Only:
  environment: [dev, live]
Except: { envvarset: { CLOSED: 1 }, moduleexists: absent }
---
page: &page { Controller: %$Page, methods: [GET] }
Director:
  routers:
    pages: { sortOrder: '60', disable: false }
  rules:
    '': 'Home',
    blog:
      <<: *page
      include: ../blog.yml
      Note: |
        text: 'kept',
---
After: '#base','app/*'
---
SilverStripe\\Control\\Director:
  rules:
    blog:
      children:
        "posts/$ID": null
`;

const piece = fc.oneof(
  fc.constantFrom(...'\n\r\t\0 ,:#\'"[]{}*&!|>%@?-\\~\u00A0\uFEFF'),
  fc.constantFrom(
    '\n---\n',
    '\n...\n',
    ': ',
    '- ',
    '? ',
    '<<: ',
    '*page',
    '&page ',
    '!!set ',
    '!!binary ',
    '!!int ',
    '{{x}}',
    '%YAML 1.1\n',
    '%TAG ',
  ),
  fc.constantFrom(
    '__proto__',
    'constructor',
    'children: ',
    'include: ',
    'rules: ',
    'Director: ',
    'After: ',
    'null',
  ),
  fc.string({ unit: 'binary', maxLength: 3 }),
);
const edit = fc.tuple(fc.nat(sample.length), fc.nat(12), piece);
const mutated = fc
  .array(edit, { maxLength: 4 })
  .map((edits) =>
    edits.reduce((text, [at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut), sample),
  );
const soup = fc.array(piece, { size: 'medium' }).map((pieces) => pieces.join(''));
const key = fc.constantFrom('Controller', 'children', 'include', 'a', '', '<<', '__proto__', 'sortOrder');
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(null, true, false, 1, 'A', '../blog.yml', '\0'),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(key, tie('value')),
  ),
}));
const misshapen = fc
  .tuple(value, fc.constantFrom('rules', 'routers'))
  .map(([data, name]) => JSON.stringify({ Director: { [name]: data } }));

/** Gives a function that loads its argument as the site's one config file. */
function loader(t) {
  const root = site(t, { 'app/config/routes.yml': '', 'app/blog.yml': body('posts/$ID: Posts') });
  return (content) => {
    writeFileSync(path.join(root, 'app/config/routes.yml'), content);
    return loadConfig(path.join(root, 'app/config'), { env: {} });
  };
}

test('the sample that is damaged below loads whole', async (t) => {
  t.like(await loader(t)(sample), {
    rules: [
      ['', 'Home'],
      ['blog', { children: [['posts/$ID', null]] }],
    ],
    warnings: [],
  });
});

for (const [name, input] of Object.entries({
  'a damaged file': mutated,
  'a damaged UTF-16 file': fc
    .tuple(mutated, fc.nat(3))
    .map(([text, cut]) => Buffer.from(text, 'utf16le').subarray(cut)),
  'a jumble of syntax': fc.oneof(
    soup,
    soup.map((text) => body(`a: ${text}`)),
  ),
  'valid YAML of the wrong shape': misshapen,
  'any bytes': fc.uint8Array(),
})) {
  test(`${name} gives rules, or a BatonError with a file and line`, async (t) => {
    const load = loader(t);
    const property = fc.asyncProperty(input, (content) =>
      load(content).then(
        ({ rules }) =>
          rules.every((rule) => typeof rule[0] === 'string' && /\.yml:[1-9]\d*$/.test(rule.source)),
        (error) => {
          if (!(error instanceof BatonError && /\.yml:[1-9]\d*: /.test(error.message))) throw error;
        },
      ),
    );
    await t.notThrowsAsync(fc.assert(property, settings));
  });
}

test('repairing one line changes no other value', async (t) => {
  const load = loader(t);
  const text = fc.string({ unit: fc.constantFrom(...'ab \n,:#\'"[]{}%$-'), maxLength: 20 });
  const style = fc.record({
    defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL'),
    defaultKeyType: fc.constant('PLAIN'),
    lineWidth: fc.constant(0),
  });
  const property = fc.asyncProperty(fc.array(text), style, async (values, options) => {
    const clean = stringify({ Director: { rules: { a: { values }, z: { end: 1 } } } }, options);
    const [expected, repaired] = [await load(`${clean}    b: 'B'\n`), await load(`${clean}    b: 'B',\n`)];
    t.deepEqual(repaired.rules, expected.rules);
  });
  await fc.assert(property, settings);
});
