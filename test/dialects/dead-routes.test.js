import test from 'ava';
import fc from 'fast-check';
import { flowRoutes } from 'koa-baton/flow';
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
import { nameAt, warns } from './tables.js';

const segment = (route, constraints, more) => ({ type: 'segment', options: { route, constraints }, ...more });

// Each takes its routes in the order in which they are tried, and names them r0, r1 and so on.
const laminas = (...routes) =>
  laminasRoutes({
    routes: Object.fromEntries(
      routes.map((each, at) => [`r${at}`, each.type ? each : segment(each)]).reverse(),
    ),
  });
const flow = (...routes) =>
  flowRoutes({
    routes: routes.map((each, at) => ({
      name: `r${at}`,
      defaults: { b: '' },
      ...(each.uriPattern ? each : { uriPattern: each }),
    })),
  });
const horde = (...routes) =>
  hordeRoutes({}, (map) => routes.forEach((each, at) => map.connect(`r${at}`, ...[each].flat())));

const GET = { conditions: { method: ['GET'] } };
const POST = { conditions: { method: ['POST'] } };
const below = (type, options, route) => ({ type, options, child_routes: { child: segment(route) } });

for (const [title, make] of Object.entries({
  'a word behind a param': () => laminas('/cup/:id', '/cup/new'),
  'a constraint behind a plain param': () => laminas('/cup/:id', segment('/cup/:year', { year: '\\d{4}' })),
  'a narrower set of characters': () => laminas(segment('/:a', { a: '\\w+' }), segment('/:b', { b: '\\d+' })),
  'a route behind optional parts': () => laminas('/:a[/:b[/:c]]', '/cup/:id'),
  'each form behind another route': () => laminas('/cup', '/cup/:id', '/cup[/:name]'),
  'a child on the same host': () =>
    laminas(below('hostname', { route: 'a.test' }, '/:a'), below('hostname', { route: 'a.test' }, '/b')),
  'a Flow word behind a part': () => flow('cup/{a}', 'cup/new'),
  'a Flow part behind a part': () => flow('{a}(/{b})', 'cup/{id}'),
  'a Flow pattern that is there twice': () => flow('cup', 'cup'),
  "a route behind Horde's default": () => horde(':controller/:action/:id', 'cups/show/:name'),
  'a route behind a wildcard': () => horde('files/*path', 'files/:a/:b'),
  'a route whose verbs two others take': () =>
    horde(['a', GET], ['a', POST], ['a', { conditions: { method: ['GET', 'POST'] } }]),
}))
  test(
    `a hidden route is reported: ${title}`,
    warns,
    make,
    /can never match: .* tried first, and takes? all of its requests/,
  );

for (const [title, make] of Object.entries({
  'the specific route first': () => laminas('/cup/new', '/cup/:id'),
  'a constraint that leaves the word': () => laminas(segment('/cup/:id', { id: '\\d+' }), '/cup/new'),
  'a constraint that leaves some values': () =>
    laminas(segment('/:a', { a: '(en|de)' }), segment('/:b', { b: '(en|de|fr)' })),
  'a constraint that allows a slash': () => laminas('/:a', segment('/:b', { b: '.+' })),
  'a form that is left': () => laminas('/cup/:id', '/cup[/:name]'),
  'a trailing slash': () => laminas('/cup', '/cup/'),
  'another host': () => laminas(below('hostname', { route: 'a.test' }, '/:a'), '/b'),
  'another verb': () => horde(['a', GET], 'a'),
  'a condition': () => horde(['a', { conditions: { function: () => false } }], 'a'),
  'a part that never backtracks': () => flow('{a}-x', 'b-xy-x'),
  'the routes of a resource': () =>
    hordeRoutes({}, (map) =>
      map.resource('cup', 'cups', { member: { fill: 'POST' }, collection: { full: 'GET' } }),
    ),
}))
  test(`a route that can match is not reported: ${title}`, warns, make);

test(
  'the warning names both routes',
  warns,
  () => laminas('/cup/:id', '/cup/new'),
  /^route "r1": '\/cup\/new' can never match: '\/cup\/:id' \(route "r0"\) is tried first/,
);

for (const route of ['contact', ':page', '[:lang/]contact', ''])
  test(
    `the Laminas route '${route}' lacks its leading slash`,
    warns,
    () => laminas(route),
    /does not start with "\/"/,
  );

test('a slash in an optional part, a constraint or a child will do', warns, () =>
  laminas('[/:lang]/a', segment(':path', { path: '/b.*' }), below('literal', { route: '' }, '/c')),
);
test(
  'a child that doubles the slash of its parent is reported',
  warns,
  () => laminas(below('literal', { route: '/' }, '/blog')),
  /starts with "\/\/"/,
);
test('a fragment that is not optional is reported', warns, () => laminas('/a#b'), /never part of a path/);

test('the warnings follow a table that changes', (t) => {
  const table = laminas('/cup/new');
  t.is(table.addRoute('one', segment('/cup/:id')).warnings.length, 1);
  t.deepEqual(table.removeRoute('one').warnings, []);
});

test('no route that is reported matches any short URL', (t) => {
  const words = ['a', 'b', '1', 'a.b'];
  const longer = (urls) => urls.flatMap((url) => words.map((word) => `${url}/${word}`));
  const urls = ['/', ...longer(['']), ...longer(longer([''])), ...longer(longer(longer([''])))];
  const pattern = fc.array(fc.constantFrom('/a', '/b', '/:x', '/:n', '[/:x]', '[/a]', '/:x{.}.b'), {
    minLength: 1,
    maxLength: 3,
  });
  let reported = 0;
  fc.assert(
    fc.property(fc.array(pattern, { minLength: 2, maxLength: 4 }), (patterns) => {
      const table = laminas(...patterns.map((parts) => segment(parts.join(''), { n: '\\d+' })));
      const dead = table.warnings.flatMap(
        (warning) => /^route "(\w+)".*can never match/.exec(warning)?.[1] ?? [],
      );
      reported += dead.length;
      return dead.length === 0 || urls.every((url) => !dead.includes(nameAt(table, url)));
    }),
    { numRuns: 300, seed: 1 },
  );
  t.true(reported > 20);
});
