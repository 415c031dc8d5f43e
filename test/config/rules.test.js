import test from 'ava';
import { body, fragment, gives, load, refuses, warns } from './site.js';

const then = (...lines) => fragment('Name: later', ...lines);
const routers = (...lines) => `---\n${body(...lines).replace('rules', 'routers')}`;

test('a later target takes the place of the first', gives, body('a: A', 'b: B') + then('c: C', 'a: Z'), [
  ['a', 'Z'],
  ['b', 'B'],
  ['c', 'C'],
]);
test(
  'maps merge to any depth, and lists are replaced',
  gives,
  body('a: { Controller: A, methods: [GET], variables: { x: 1, y: 1 } }') +
    then('a: { methods: [PUT], variables: { y: 2 } }'),
  [['a', { Controller: 'A', methods: ['PUT'], variables: { x: 1, y: 2 } }]],
);
test(
  'null, false and nothing switch a rule off',
  gives,
  body('a: ~', 'b: false', "c: ''", 'd:'),
  [...'abcd'].map((pattern) => [pattern, null]),
);
test(
  '"rules: null" discards earlier rules',
  gives,
  `${body('a: A')}---\nDirector: { rules: null }\n${then('b: B')}`,
  [['b', 'B']],
);
test('"rules: []" keeps earlier rules', gives, `${body('a: A')}---\nDirector: { rules: [] }`, [['a', 'A']]);
test(
  'rules that are all commented out discard with a warning',
  warns,
  body('a: A') + then('# b: B'),
  /yml:8: .*discards/,
  [],
);
test(
  'a Controller that is not indented under its pattern is reported',
  warns,
  body('a:', 'Controller: A'),
  /yml:4: .*indent/,
  [
    ['a', null],
    ['Controller', 'A'],
  ],
);
test(
  'a repeated pattern is replaced with a warning',
  warns,
  body('a: { X: 1 }', 'b: B', 'a: { Y: 2 }'),
  /yml:5: "a" is repeated.*yml:3/,
  [
    ['a', { Y: 2 }],
    ['b', 'B'],
  ],
);
test(
  'children merge by pattern',
  gives,
  body('a: { children: { b: B, 2: { children: { c: C } } } }') +
    then('a: { children: { 1: D, b: null, 2: { children: { e: E } } } }'),
  [
    [
      'a',
      {
        children: [
          ['b', null],
          [
            '2',
            {
              children: [
                ['c', 'C'],
                ['e', 'E'],
              ],
            },
          ],
          ['1', 'D'],
        ],
      },
    ],
  ],
);
test(
  '"children: null" discards earlier children',
  gives,
  body('a: { Controller: A, children: { b: B } }') + then('a: { children: null }'),
  [['a', { Controller: 'A' }]],
);

for (const target of ['true', '404', '[A]']) {
  test(`${target} is no target`, refuses, body(`a: ${target}`), /yml:3: the target of "a" is/);
}
test('rules cannot be a list', refuses, body('- a: A'), /yml:3: "rules" must be a map.*no dash/);
test('children cannot be text', refuses, body('a:', '  children: b.yml'), /yml:4: "children" must be a map/);

test('each rule knows where its winning target was written', async (t) => {
  const { rules } = await load(t, {
    'config/a.yml': body('a: A', 'b:', '  children:', '    c: C', '    d: D'),
    'config/b.yml': body('b:', '  children:', '    d: Z'),
  });
  const sources = [...rules, ...rules[1][1].children].map(({ source }) => source.split('/').at(-1));
  t.deepEqual(sources, ['a.yml:3', 'b.yml:3', 'a.yml:6', 'b.yml:5']);
  t.deepEqual(Object.keys(rules[0]), ['0', '1']);
});

test('routers merge setting by setting', async (t) => {
  const { chain } = await load(
    t,
    routers("pages: { router: Pages, sortOrder: '60' }", 'old: { sortOrder: 5 }', 'shop: false') +
      routers(
        'pages: { sortOrder: -1 }',
        'old: false',
        'shop: { disable: false }',
        "blog: { sortOrder: '22' }",
      ),
  );
  t.deepEqual(chain, {
    pages: { router: 'Pages', sortOrder: -1 },
    old: { sortOrder: 5, disabled: true },
    shop: { disabled: false },
    blog: { sortOrder: 22 },
  });
});

test('"routers: null" discards earlier settings', async (t) => {
  t.deepEqual((await load(t, `${routers('old: false')}---\nDirector: { routers: null }`)).chain, {});
});

for (const [line, message] of [
  ['a: Pages', /yml:4: .*Write a map/],
  ['a: { sortorder: 1 }', /yml:4: .*"sortOrder"\?/],
  ['a: { class: Pages }', /yml:4: .*"router"\?/],
  ['a: { sortOrder: first }', /yml:4: sortOrder must be a number/],
  ['a: { sortOrder: .nan }', /yml:4: sortOrder must be a number/],
  ['a: { disabled: no }', /yml:4: disabled must be true or false/],
  ['a: { router: [] }', /yml:4: router must be/],
  ['__proto__: false', /yml:4: .*Rename/],
]) {
  test(`the router ${line} is refused`, refuses, routers(line), message);
}
