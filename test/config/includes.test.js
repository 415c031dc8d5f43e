import test from 'ava';
import { body, fragment, gives, load, refuses, warns } from './site.js';

const posts = body('posts: Posts');
const blog = [['blog', { children: [['posts', 'Posts']] }]];

for (const [include, files] of Object.entries({
  'blog.yml': { 'config/blog.yml': posts },
  '../blog/routes.yml': { 'blog/routes.yml': posts },
  'parts\\blog.yml': { 'config/parts/blog.yml': posts },
  parts: { 'config/parts/blog.yml': posts },
  'plain/routes.yml': { 'node_modules/plain/routes.yml': posts },
  '@acme/closed/config': {
    'node_modules/@acme/closed/package.json': '{ "exports": "./index.js" }',
    'node_modules/@acme/closed/config/routes.yml': posts,
  },
  'mapped/routes': {
    'node_modules/mapped/package.json': '{ "exports": { "./routes": "./lib/urls.yml" } }',
    'node_modules/mapped/lib/urls.yml': posts,
  },
})) {
  test(
    `include: ${include} gives children and nothing else`,
    gives,
    { ...files, 'config/routes.yml': body('blog:', `  include: ${include}`) },
    blog,
  );
}

test(
  'own children and later fragments merge over included rules',
  gives,
  {
    'config/a.yml': body("'{{x}}': A", 'b: B', 'c: C'),
    'config/b.yml': body('d: D'),
    'config/routes.yml':
      body('p: { children: { b: Own }, include: [b.yml, a.yml], variables: { x: y } }') +
      fragment('Name: later', 'p: { children: { c: null } }'),
  },
  [
    [
      'p',
      {
        variables: { x: 'y' },
        children: [
          ['d', 'D'],
          ['{{x}}', 'A'],
          ['b', 'Own'],
          ['c', null],
        ],
      },
    ],
  ],
);

test(
  'one file may be included twice, and changed in one place',
  gives,
  {
    'config/blog.yml': body('posts: { Page: 1 }'),
    'config/routes.yml': body(
      'a: { include: blog.yml, children: { posts: { Page: 2 } } }',
      'b: { include: blog.yml }',
    ),
  },
  [
    ['a', { children: [['posts', { Page: 2 }]] }],
    ['b', { children: [['posts', { Page: 1 }]] }],
  ],
);

test(
  'an included file has its own order and conditions',
  gives,
  {
    'config/blog.yml':
      fragment('After: base', 'posts: Posts') +
      fragment('Name: base', 'posts: Old') +
      fragment('Only: { environment: dev }', 'debug: Debug'),
    'config/routes.yml': body('blog: { include: blog.yml }'),
  },
  blog,
);

test(
  'a file that only an excluded fragment includes is not loaded',
  gives,
  {
    'config/debug.yml': body('dump: Dump'),
    'config/routes.yml': fragment(
      'Only: { environment: dev }',
      'dev: { children: { x: { include: debug.yml } } }',
    ),
  },
  [],
);

test(
  'an excluded fragment may include what is not installed',
  gives,
  fragment('Only: { moduleexists: absent }', 'a: { include: absent/routes.yml }'),
  [],
);

test('a nested include starts from its own file, and its rules say so', async (t) => {
  const { rules } = await load(t, {
    'config/routes.yml': body('a: { include: parts/a.yml }'),
    'config/parts/a.yml': body('b: { include: b.yml }'),
    'config/parts/b.yml': posts,
  });
  t.regex(rules[0][1].children[0][1].children[0].source, /config\/parts\/b\.yml:3$/);
});

test(
  'an include with no rules is reported',
  warns,
  { 'config/a.yml': 'posts: Posts', 'config/routes.yml': body('a: { include: a.yml }') },
  /routes\.yml:3: .*no rules/,
  [['a', { children: [] }]],
);
test(
  'routers in an included file are reported',
  warns,
  {
    'config/a.yml': `${posts}  routers: { x: false }`,
    'config/routes.yml': body('blog: { include: a.yml }'),
  },
  /a\.yml:4: "routers" is ignored/,
  blog,
);
test(
  'a missing file is refused with the nearest name',
  refuses,
  { 'config/blog.yml': posts, 'config/routes.yml': body('a:', '  include: blgo.yml') },
  /routes\.yml:4: cannot include.*"blog\.yml"\?/,
);
test('an include must be a path', refuses, body('a: { include: { b: B } }'), /yml:3: include needs a path/);
test('a file cannot include its own folder', refuses, body('a: { include: . }'), /yml:3: .*cycle/);
test(
  'files that include each other are refused',
  refuses,
  { 'config/a.yml': body('b: { include: b.yml }'), 'config/b.yml': body('a: { include: a.yml }') },
  /b\.yml:3: .*cycle: .*a\.yml includes .*b\.yml includes .*a\.yml/,
);

const chain = (length, patterns) =>
  Object.fromEntries(
    Array.from({ length }, (_, n) => [
      `config/${n}.yml`,
      n === length - 1 ? posts : body(...patterns.map((pattern) => `${pattern}: { include: ${n + 1}.yml }`)),
    ]),
  );
test('includes that multiply are refused', refuses, chain(25, [...'abcd']), /yml:\d: .*too many times/);
test('includes cannot nest without end', refuses, chain(40, ['a']), /yml:3: .*nested more than/);
