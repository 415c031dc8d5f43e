import test from 'ava';
import fc from 'fast-check';
import { tableRouter } from 'koa-baton';
import { flowRoutes } from 'koa-baton/flow';
import { hordeRoutes } from 'koa-baton/horde';
import { laminasRoutes } from 'koa-baton/laminas';
import { answering } from '../support/handlers.js';
import { memoryLogger, quietDirector } from '../support/hosts.js';
import { resultOf } from '../support/refusals.js';
import { seeded } from '../support/seeds.js';

const madeOf = (pieces, maxLength = 8) =>
  fc
    .array(
      fc.oneof(
        { weight: 20, arbitrary: fc.constantFrom(...pieces.split(' ')) },
        fc.string({ unit: 'binary', maxLength: 2 }),
      ),
      { maxLength },
    )
    .map((list) => list.join(''));

const junk = fc.anything({
  maxDepth: 2,
  maxKeys: 3,
  withDate: true,
  withBigInt: true,
  withMap: true,
  withNullPrototype: true,
});
const mostly = (arbitrary) => fc.oneof({ weight: 15, arbitrary }, junk);
const some = (fields, requiredKeys = []) =>
  fc.record(Object.fromEntries(Object.entries(fields).map(([key, each]) => [key, mostly(each)])), {
    requiredKeys,
  });
const byName = (names, value, maxKeys = 3) =>
  fc.dictionary(fc.constantFrom(...names.split(' ')), mostly(value), { maxKeys });

const text = madeOf('/ / a b 1 - . .. % %2F %2e %00 é ? # \\ @ : + other.host __proto__ \ud800', 4);
const url = madeOf('/ / / a b 1 - . .html ; % %2F %2e %C3 %c3%a9 ? \\ __proto__').map(
  (path) => `http://a.example.org/${path}`,
);
const expression = madeOf(
  'a b / . + * ? ++ {2} | ( ) (?<a> (?P<b> (?i) (?> (?! [ ] [^ [:alpha:] - \\ \\d \\A \\z \\1 \\Q \\p{L} \\x é',
  5,
);
const params = byName('a b a b id controller action @action __proto__ format subDomain', text, 4);

const flowRoute = some(
  {
    uriPattern: madeOf('a b / / . - {a} {b} {a.b} {@action} { } ( ) (/{b}) <Sub> <v> é %'),
    name: fc.constant('r'),
    defaults: params,
    routeParts: byName('a b', some({ toLowerCase: fc.boolean(), options: params })),
    httpMethods: fc.constant(['GET']),
    appendExceedingArguments: fc.constant(true),
    subRoutes: byName(
      'Sub',
      some({ package: fc.constant('P'), suffix: text, variables: byName('v', text) }, ['package']),
      1,
    ),
  },
  ['uriPattern', 'name', 'appendExceedingArguments'],
);
const flow = some(
  {
    routes: fc.array(mostly(flowRoute), { minLength: 1, maxLength: 1 }),
    packages: some({
      P: some({ 'Routes.yaml': fc.array(flowRoute, { maxLength: 2 }), 'Settings.yaml': junk }),
    }),
    settings: byName('P', some({ position: madeOf('start end 1 before\u00a0P P', 2) }), 1),
  },
  ['routes'],
);

const { laminasRoute } = fc.letrec((self) => ({
  laminasRoute: some(
    {
      type: fc.constantFrom(
        ...'segment segment segment literal regex hostname scheme method wildcard query Part'.split(' '),
      ),
      options: some(
        {
          route: madeOf('a / / . - :a :b :a: :b{-} : { } [ ] [/:b] é %'),
          regex: expression,
          spec: madeOf('/ a . %a% %b% % ?'),
          constraints: byName('a b', expression, 1),
          defaults: params,
          scheme: fc.constant('http'),
          verb: fc.constant('get'),
          param_delimiter: text,
        },
        ['route', 'regex', 'spec'],
      ),
      may_terminate: fc.boolean(),
      child_routes: fc.oneof({ maxDepth: 2 }, fc.constant(undefined), byName('c', self('laminasRoute'), 1)),
    },
    ['type', 'options'],
  ),
}));

const hordePath = madeOf('a / / . - ; :a/ :(b) *(a) :id/ :controller/ .:(format) : * ( ) é %');
const horde = fc.tuple(
  some({
    explicit: fc.boolean(),
    prefix: text,
    subDomains: fc.boolean(),
    controllers: fc.array(text, { maxLength: 2 }),
  }),
  mostly(hordePath),
  fc.tuple(
    params,
    some({ requirements: byName('a b', expression, 1), conditions: some({ subDomain: fc.boolean() }) }),
  ),
  fc.option(some({ member: byName('a', fc.constant('POST')), pathPrefix: hordePath, parentResource: junk })),
);

const dialects = {
  Flow: [flow, flowRoutes],
  Laminas: [mostly(laminasRoute), (r) => laminasRoutes({ routes: { r } })],
  Horde: [
    horde,
    ([options, path, [defaults, settings], resource]) =>
      hordeRoutes(options, (map) => {
        map.connect('r', path, { ...defaults, ...settings });
        if (resource) map.resource('a', 'b', resource);
      }),
  ],
};

for (const [dialect, [config, tableOf]] of Object.entries(dialects)) {
  test(`${dialect}: any table, URL and params give a result or Baton's own error, and no link leaves its place`, (t) => {
    let links = 0;
    const name = fc.constantFrom(...(dialect === 'Laminas' ? ['r', 'r/c'] : ['r', undefined]));
    const request = fc.record(
      { name, params, query: params, remember: fc.boolean() },
      { requiredKeys: ['name', 'params'] },
    );
    fc.assert(
      fc.property(config, url, request, (written, from, wish) => {
        const table = resultOf(() => tableOf(written));
        if (!table) return;
        table.match({ url: from });
        const link = resultOf(() => table.url({ ...wish, from }));
        // To Horde, the name of no route is a URL.
        if (link === undefined || /^(r\b|http:)/.test(link)) return;
        links++;
        t.regex(link, /^\/(?![/\\])/);
        // A browser would drop a segment to follow `..`.
        const depth = (path) => path.split('/').length;
        t.is(depth(new URL(link, from).pathname), depth(link.replace(/[?#].*/s, '')), link);
        table.match({ url: link });
      }),
      seeded(3000),
    );
    t.true(links > 50, `only ${links} links were made`);
  });
}

test("any expression is translated or refused with Baton's own error", (t) => {
  let tables = 0;
  fc.assert(
    fc.property(expression, expression, url, (start, end, path) => {
      const options = { regex: start + end, spec: '' };
      const table = resultOf(() => laminasRoutes({ routes: { r: { type: 'regex', options } } }));
      table?.match({ url: path });
      if (table) tables++;
    }),
    seeded(3000),
  );
  t.true(tables > 300, `only ${tables} expressions were taken`);
});

test('a Laminas segment matches as the regular expression that PHP would make of it', (t) => {
  const pieces = {
    '/': '/',
    '-': '-',
    a: 'a',
    ':N:': '([^/]+)',
    ':N{-}:': '([^-]+)',
    '[-:N:]': '(?:-([^/]+))?',
    '[/a]': '(?:/a)?',
  };
  const path = fc
    .array(fc.constantFrom('/', '-', 'a', 'b'), { maxLength: 7 })
    .map((list) => `/${list.join('')}`);
  let found = 0;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...Object.keys(pieces)), { maxLength: 5 }), path, (chosen, sent) => {
      let count = 0;
      const route = `/${chosen.join('').replaceAll('N', () => `p${count++}`)}`;
      const groups = new RegExp(`^/${chosen.map((piece) => pieces[piece]).join('')}$`).exec(sent)?.slice(1);
      const table = laminasRoutes({ routes: { r: { type: 'segment', options: { route } } } });
      const params = table.match({ url: sent })?.params;
      t.deepEqual(params && Array.from({ length: count }, (_, index) => params[`p${index}`]), groups);
      if (groups) found++;
    }),
    seeded(3000),
  );
  t.true(found > 100, `only ${found} paths matched`);
});

test('no URL makes a Director with a table of each dialect fail', async (t) => {
  const a = answering(function () {
    return this.link('index');
  });
  const child_routes = { pairs: { type: 'wildcard' } };
  const tables = [
    flowRoutes({
      routes: [{ uriPattern: '{@controller}/{x.y}-{z}(.{@format})', defaults: { '@format': 'html' } }],
    }),
    laminasRoutes({
      routes: { r: { type: 'segment', options: { route: '/:controller/1[:x]' }, child_routes } },
    }),
    hordeRoutes({}, (map) => map.connect(':controller/*(x).:(format)', { format: null })),
  ];
  const logger = memoryLogger();
  const routers = tables.map((table, index) =>
    tableRouter(table, { name: `table ${index}`, handlers: { a } }),
  );
  const director = quietDirector({ logger, routers });
  const statuses = new Set();
  await fc.assert(
    fc.asyncProperty(url, async (sent) => {
      const { status } = await director.test(
        encodeURI(sent.toWellFormed())
          .replaceAll('%25', '%')
          .replace(/.*?org/, '/a'),
      );
      statuses.add(status);
      t.deepEqual(logger.lines, [], sent);
    }),
    seeded(1500),
  );
  t.deepEqual([...statuses].sort(), [200, 400, 404]);
});

// With backtracking, each of these would take longer than the suite may run.
test('many parts in a long URL are matched without trying every split', (t) => {
  const names = [...'abcdefgh'];
  const segment = (constraints) =>
    laminasRoutes({
      routes: {
        r: {
          type: 'segment',
          options: { route: `/${names.map((name) => `:${name}:-`).join('')}x`, constraints },
        },
      },
    });
  const tables = [
    flowRoutes({ routes: [{ uriPattern: `${names.map((name) => `{${name}}a-`).join('')}x` }] }),
    segment({}),
    segment(Object.fromEntries(names.map((name) => [name, '[a-z-]+']))),
    hordeRoutes({}, (map) => map.connect(`${names.map((name) => `:(${name})-`).join('')}x`)),
    hordeRoutes({ controllers: ['a'] }, (map) =>
      map.connect(`*(z):(controller)${names.map((name) => `*(${name})-`).join('')}x`),
    ),
  ];
  for (const table of tables) t.is(table.match({ url: `/${'a-'.repeat(4000)}` }), null);
});
