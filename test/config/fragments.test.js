import test from 'ava';
import { body, fragment, gives, load, refuses, warns } from './site.js';

const A = ['a', 'A'];
const B = ['b', 'B'];

for (const key of ['SilverStripe\\Control\\Director', '\\SilverStripe\\Control\\Director']) {
  test(`${key} is the Director`, gives, body('a: A').replace('Director', key), [A]);
}
test('a body may go without a header anywhere in a file', gives, `${body('a: A')}---\n${body('b: B')}`, [
  A,
  B,
]);
test('two headers may follow each other', gives, `---\nName: lone\n${fragment('Name: app', 'a: A')}`, [A]);
test(
  'a header may have an empty body',
  gives,
  `---\nOnly: { environment: dev }\n---\n${fragment('Name: b', 'b: B')}`,
  [B],
);
test('a Director key that is repeated loses nothing', gives, body('a: A') + body('b: B'), [A, B]);
test(
  'settings for other readers are ignored',
  gives,
  {
    'config/database.yml': 'name: club\nonly: reads\nDirectory: /var/club\n',
    'config/mail.yml': '---\nOnly: { classexists: Mailer }\n---\nMailer: { rules: { a: B } }\n',
    'config/routes.yml': `${body('a: A')}  alternate_base_url: /club\n`,
  },
  [A],
);

test(
  'the conditions of a doubled header still hold',
  warns,
  `---\nOnly: { environment: dev }\n${fragment('Name: a', 'a: A')}`,
  /yml:2: .*no body/,
  [],
);
test(
  'a header below its body is reported',
  warns,
  `${body('a: A')}---\nName: late\n`,
  /yml:5: .*above its body/,
  [A],
);
test('a misspelt header key is reported', warns, fragment('Aftr: x', 'a: A'), /yml:2: .*"After"\?/, [A]);
test('a misspelt Director is reported', warns, 'Directr:\n  rules: { a: A }', /yml:1: .*"Director"\?/, []);
test(
  'a Director in lower case is reported',
  warns,
  'director:\n  rules: { a: A }',
  /yml:1: .*"Director"\?/,
  [],
);
test('a misspelt "rules" is reported', warns, 'Director:\n  Rules: { a: A }', /yml:2: .*"rules"\?/, []);
test('rules outside the Director are reported', warns, 'Director:\nrules: { a: A }', /yml:2: .*Indent/, []);
for (const target of ['Teams', 'App\\Teams', "'->/teams'", '{ Controller: Teams }'])
  test(
    `a rule to ${target} with no "rules" above it is reported`,
    warns,
    `Director:\n  a: ${target}`,
    /yml:2: .*indent/,
    [],
  );
for (const [title, text, line] of [
  ['at the margin, under an empty "rules"', "Director:\n  rules:\n'teams//$Action': teams", 3],
  ['at the margin, after other rules', `Director:\n  rules: {}\nfeed: 'App\\Control\\Feed'`, 3],
  ['at the margin, with no "rules"', 'Director:\nfeed: feed', 2],
  ['with no Director above it', "'teams/$ID': Teams", 1],
])
  test(`a rule ${title} is reported`, async (t) => {
    const { rules, warnings } = await load(t, { 'config/routes.yml': text });
    t.deepEqual(rules, []);
    t.regex(warnings.join('\n'), new RegExp(`yml:${line}: .*If it is a rule, indent it`));
  });
test('a rule beside "rules" is reported', warns, 'Director:\n  rules:\n  a: A', /yml:3: .*indent/, []);
test(
  'a misspelt Only is refused',
  refuses,
  fragment('Onyl: { environment: dev }', 'a: A'),
  /yml:2: .*"Only"\?/,
);
test(
  'a condition outside Only is refused',
  refuses,
  fragment('Only:\nenvironment: dev', 'a: A'),
  /yml:3: .*Indent/,
);
test(
  'Only inside a body is refused',
  refuses,
  `Only: { environment: dev }\n${body('a: A')}`,
  /yml:1: .*header/,
);

const circumstances = {
  environment: 'test',
  env: { ON: '1', BLANK: '', FLAG: 'true' },
  folders: ['acme/shop/config'],
};
for (const [header, applies] of [
  ['Only: { environment: test }', true],
  ['ONLY: { Environment: TEST }', true],
  ['Only: { environment: [dev, live] }', false],
  ["Only:\n  environment: 'dev','test'", true],
  ['Except: { environment: [dev, test] }', false],
  ['Only: { envvarset: [ON, BLANK] }', true],
  ['Only: { envvarset: [ON, OFF] }', false],
  ['Except: { envvarset: [ON, OFF] }', false],
  ['Only: { envvarset: toString }', false],
  ['Only: { envorconstant: { ON: 1, FLAG: true } }', true],
  ['Only: { envvarset: { ON: 2 } }', false],
  ['Only: { envvarset: OFF, envvarset: ON }', false],
  ['Only: [{ envvarset: ON }, { environment: dev }]', false],
  ['Except: { envvarset: OFF, environment: dev }', true],
  ['Only: { moduleexists: [shop, acme/shop, "@acme/blog"] }', true],
  ['Only: { moduleexists: hop }', false],
]) {
  const files = {
    'acme/shop/config/routes.yml': fragment(header, 'a: A'),
    'node_modules/@acme/blog/package.json': '{}',
  };
  test(
    `${JSON.stringify(header)} ${applies ? 'keeps' : 'drops'} its fragment`,
    gives,
    files,
    applies ? [A] : [],
    circumstances,
  );
}
test(
  'an unknown condition is refused',
  refuses,
  fragment('Only: { enviroment: dev }', 'a: A'),
  /yml:2: .*"environment"\?/,
);
test(
  'an unknown environment in a condition is refused',
  refuses,
  fragment('Except: { environment: production }', 'a: A'),
  /yml:2: .*"live"\?/,
);
test(
  'an empty condition is refused',
  refuses,
  fragment('Only: { envvarset: }', 'a: A'),
  /yml:2: envvarset needs/,
);

for (const reference of [
  "'#base routes'",
  'base routes',
  'shop',
  'shop/*',
  'acme/shop',
  'urls',
  "'shop/urls#base routes'",
  "'shop/urls/#base routes'",
  "'shop/_config/urls#base routes'",
  'shop/config/urls.yml',
  "'*'",
  "'#app','shop/*'",
  "[shop, '#app']",
  'app, shop',
]) {
  const files = {
    'app/config/routes.yml': fragment(`Name: app\nAfter: ${reference}`, 'a: A'),
    'acme/shop/config/urls.yml': fragment('Name: base routes', 'b: B'),
  };
  test(`After: ${reference} finds its fragment`, gives, files, [B, A], {
    folders: ['app/config', 'acme/shop/config'],
  });
}

/** Each header's fragment has one rule, whose pattern is its position as written. */
const orders = test.macro(async (t, headers, expected) => {
  const text = headers.map((header, n) => fragment(header, `${n}: A`)).join('');
  const { rules, warnings } = await load(t, { 'app/config/routes.yml': text }, { folders: ['app/config'] });
  t.deepEqual(
    rules.map(([pattern]) => Number(pattern)),
    expected,
  );
  t.deepEqual(warnings, []);
});
test('fragments keep their written order', orders, ['Name: z', 'Name: y', 'Name: x'], [0, 1, 2]);
test('Before moves a fragment up', orders, ['Name: a', 'Name: b', 'Before: b'], [0, 2, 1]);
test('a name used twice means both fragments', orders, ['After: x', 'Name: x', 'Name: x'], [1, 2, 0]);
test('stars in one direction keep their order', orders, ["After: '*'", "After: '*'", 'Name: c'], [2, 0, 1]);
test('a star gives way to a name', orders, ['Name: a', "Before: '*'\nAfter: '#x'", 'Name: x'], [2, 1, 0]);
test(
  'a star gives way to a chain of names',
  orders,
  ['After: b', 'Name: b\nAfter: c', "Name: c\nAfter: '*'", 'Name: d'],
  [3, 2, 1, 0],
);
test(
  'fragments may each follow their own module',
  orders,
  ['After: app', 'After: app', 'Name: app'],
  [2, 1, 0],
);
test(
  'of fragments that each follow their own module, the earlier comes later unless a name says otherwise',
  orders,
  ['After: app', 'Name: b\nAfter: app', 'After: app', "After: [app, '#b']", 'After: app'],
  [4, 2, 1, 3, 0],
);
test(
  'an excluded fragment orders nothing',
  orders,
  ['After: x', 'Name: b', 'Name: x\nAfter: b\nOnly: { environment: dev }'],
  [0, 1],
);

test(
  'an unknown reference is reported with the nearest name',
  warns,
  fragment("After: '#bsae'", 'a: A') + fragment('Name: base', 'b: B'),
  /yml:2: After "#bsae".*"base"\?/,
  [A, B],
);
test('an unquoted # is reported', warns, fragment('After: #base', 'a: A'), /yml:2: .*comment/, [A]);
test(
  'a cycle is refused with its hops',
  refuses,
  fragment('Name: a\nAfter: b', 'a: A') +
    fragment('Name: b\nAfter: c', 'b: B') +
    fragment('Name: c\nAfter: a', 'c: C'),
  /yml:17: .*cycle: #a .*#b .*#c .*#a /,
);
test(
  'a fragment cannot be both first and last',
  refuses,
  fragment("Before: '*'\nAfter: '*'", 'a: A'),
  /yml:2: .*cycle/,
);
