import test from 'ava';
import fc from 'fast-check';
import { HTTPRequest, RouteTable } from 'koa-baton';
import { seeded } from '../support/seeds.js';

const named = (rules) =>
  rules.map(([pattern, options], index) => [pattern, { ...options, name: String(index) }]);

const secondWins = test.macro((t, first, second, url, options) => {
  const table = new RouteTable(named([[first].flat(), [second].flat()]), options);
  t.is(table.match({ method: options?.method, url }).name, '1');
});

test('a literal beats a constrained variable', secondWins, '$N<int>!', '7', '/7');
test('a constrained variable beats a variable', secondWins, '$Any!', '$N<int>!', '/7');
test('a variable beats nothing', secondWins, 'a', 'a/$Any!', '/a/b');
test('the leftmost difference decides', secondWins, '$Any!/b/c', 'a', '/a/b/c');
test('the root pattern beats all that match the root', secondWins, '$Page', '', '/');
test('a literal with its ending beats one without', secondWins, 'sitemap', 'sitemap.xml', '/sitemap.xml');
test('a verb beats none', secondWins, 'a', 'GET a', '/a');
test('HEAD beats GET for a HEAD request', secondWins, 'GET a', 'HEAD a', '/a', { method: 'HEAD' });
test('a host beats none', secondWins, 'a', ['a', { host: 'club.example' }], 'http://club.example/a');
test('priority beats specificity', secondWins, 'a/b', ['$Any', { priority: 1 }], '/a/b');
test('priority beats declared order', secondWins, 'a', ['a', { priority: 1 }], '/a', {
  ruleOrder: 'declared',
});

test('in declared order the first match wins', (t) => {
  t.is(
    new RouteTable(named([['$Page'], ['teams']]), { ruleOrder: 'declared' }).match({ url: '/teams' }).name,
    '0',
  );
});

/** The design's order, worked out from the text of a pattern alone. */
function sortKey({ verb, segments, priority }) {
  const required = segments.slice(
    0,
    1 + segments.findLastIndex((each) => !/^\$\w+(<int>)?$|^\$[*@]$/.test(each)),
  );
  const ranks = required.map((each) =>
    !each.includes('$') ? (each.includes('.') ? 4 : 3) : /^\$\w+!?$/.test(each) ? 1 : 2,
  );
  return [
    priority,
    ...(segments.length === 0 ? [9, 0, 0, 0, 0] : [...ranks, 0, 0, 0, 0, 0].slice(0, 5)),
    verb ? 1 : 0,
  ];
}

test('the indexed table picks the same rule as a plain ordered scan', (t) => {
  const segment = fc.constantFrom(
    'a',
    'b',
    '7',
    'a.json',
    '$V#',
    '$V#!',
    '$V#<int>',
    '$V#<int>!',
    'a-$V#',
    'a$V#',
    '$V#-$W#',
  );
  const rule = fc.record({
    verb: fc.constantFrom('', '', 'GET ', 'POST '),
    segments: fc
      .tuple(fc.array(segment, { maxLength: 4 }), fc.constantFrom([], [], [], ['$*'], ['$@']))
      .map(([list, rest]) => [...list.map((each, index) => each.replaceAll('#', index)), ...rest]),
    shift: fc.nat(6),
    priority: fc.constantFrom(0, 0, 0, 0, 1, -1),
  });
  const source = ({ verb, segments, shift }) =>
    verb + segments.map((each, index) => (index === shift ? '//' : '/') + each).join('');
  const path = fc.array(fc.constantFrom('a', 'b', '7', 'a.json', '7.xml', 'a-7', 'a-b.json', 'ab', 'z'), {
    maxLength: 5,
  });
  let matched = 0;
  fc.assert(
    fc.property(
      fc.array(rule, { maxLength: 25, size: 'max' }),
      fc.array(path, { minLength: 10 }),
      fc.constantFrom('GET', 'HEAD', 'POST'),
      fc.constantFrom('specific', 'declared'),
      (rules, paths, method, ruleOrder) => {
        const table = new RouteTable(
          named(rules.map((each) => [source(each), { priority: each.priority }])),
          { ruleOrder },
        );
        const key = (each) => sortKey(each).slice(0, ruleOrder === 'declared' ? 1 : undefined);
        const ordered = rules.toSorted(
          (a, b) =>
            key(b)
              .map((value, index) => value - key(a)[index])
              .find(Boolean) ?? 0,
        );
        for (const url of paths.map((segments) => `/${segments.join('/')}`)) {
          const winner = ordered.find((each) => new HTTPRequest(method, url).match(source(each)));
          t.is(table.match({ method, url })?.name, winner && String(rules.indexOf(winner)));
          if (winner) matched++;
        }
      },
    ),
    seeded(300),
  );
  t.true(matched > 1000);
});
