import test from 'ava';
import { BatonError } from 'koa-baton';
import { laminasRoutes } from 'koa-baton/laminas';

const tableOf = (regex) => laminasRoutes({ routes: { r: { type: 'regex', options: { regex, spec: '' } } } });

const translates = test.macro({
  title: (_, regex, yes, no) => `${regex} takes ${yes} and not ${no}`,
  exec(t, regex, yes, no) {
    const table = tableOf(regex);
    t.deepEqual(
      [yes, no].map((url) => table.match({ url }) !== null),
      [true, false],
    );
  },
});

test(translates, '\\A/a\\z', '/a', '/ab');
test(translates, '^/a\\Z', '/a', '/aZ');
test(translates, "/(?P<x>a|b)(?'y'c|d)(?P=x)\\k{y}\\g1\\g{2}", '/acacac', '/acbcac');
test(translates, '/a++(b|c)\\1', '/aabb', '/aabc');
test(translates, '/(?:a*+a|b)', '/b', '/aa');
test(translates, '/(?>ab|a)b', '/abb', '/ab');
test(translates, '/[[:alpha:][:digit:]]+', '/aZ9', '/a:');
test(translates, '/[[:^upper:]]+', '/a-1', '/aB');
test(translates, '/[^[:punct:]]', '/a', '/-');
test(translates, '/[]a]+', '/]a', '/b');
test(translates, '/[\\w-_\\.]+', '/a-b.c', '/a:b');
test(translates, '/\\p{Lu}\\pL\\P{L}', '/Ab1', '/ab1');
test(translates, '/\\Qa.b+\\E+', '/a.b++', '/axb+');
test(translates, '/\\x41\\x{42}(?#a comment)', '/AB', '/x41');
test(translates, '(?i)/about/[a-c][^x]', '/ABOUT/By', '/about/bX');
test(translates, '/a(?i:b)c', '/aBc', '/aBC');
test(translates, '/a(?i)b(?-i)c', '/aBc', '/ABc');
test(translates, '/(?!new)[a-z]+(?<!x)', '/old', '/new');
test(translates, '/a{2}b{1,}c?', '/aab', '/ab');

for (const regex of [
  '/(?R)',
  '/(?1)',
  '/(a)\\g<1>',
  '/(?|a|b)',
  '/(?(1)a)',
  '/(?x) a',
  '/(*FAIL)',
  '/a\\K',
  '/\\G',
  '/\\2',
  '/[[:word2:]]',
  '/[a',
  '/a)',
  '/[b-a]',
  '*',
  '/(?<a>.)(?<a>.)',
  '/\\p{Nope}',
  '/a\\',
]) {
  test(`${regex} is refused, with a pointer`, (t) => {
    t.throws(() => tableOf(regex), { instanceOf: BatonError, message: /^route "r": .+\n {2}.+\n +\^$/ });
  });
}
