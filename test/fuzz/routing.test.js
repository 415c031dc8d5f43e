import test from 'ava';
import fc from 'fast-check';
import { RouteTable } from 'koa-baton';
import { echoing } from '../support/handlers.js';
import { memoryLogger, quietDirector } from '../support/hosts.js';
import { resultOf } from '../support/refusals.js';
import { seeded } from '../support/seeds.js';

const madeOf = (...pieces) =>
  fc
    .array(
      fc.oneof(
        { weight: 12, arbitrary: fc.constantFrom(...pieces) },
        fc.string({ unit: 'binary', maxLength: 2 }),
      ),
      { maxLength: 12 },
    )
    .map((list) => list.join(''));

const pattern = madeOf(
  ...'/ / / // $ $A $B ${C} $* $@ ! ( ) (/ <int> <date> <slug> < > <\\d+> \\ . .. - a b .json {{x}} http://'.split(
    ' ',
  ),
  'GET ',
  ' ',
);
const url = madeOf(
  ...'/ / / / a b show 1 - . .. .json % %2F %2e %00 %C3 %C3%A9 ? # & = \\ 2026-12-18 __proto__'.split(' '),
  '\ud800',
);
const value = fc.oneof(
  url,
  fc.anything({ maxDepth: 1, withDate: true, withBigInt: true, withNullPrototype: true }),
);

/** A property that nearly all of its cases skip proves nothing. */
const assertShare = (t, count, { numRuns }, share) =>
  t.true(count >= numRuns * share, `only ${count} of ${numRuns} cases got that far`);

test('a link with any texts matches back to those texts, with and without strict', (t) => {
  const segment = (name) =>
    fc.constantFrom(`$${name}!`, `x-$${name}`, `$${name}.x`, `a/$${name}!`, `$${name}<[^0]+>!`);
  const text = fc.oneof(url, fc.constantFrom('a.json', 'b.json', 'x-1.txt', 'a/b'));
  let links = 0;
  fc.assert(
    fc.property(segment('A'), segment('B'), text, text, fc.boolean(), (first, second, A, B, strict) => {
      const rules = { [`${first}/${second}`]: { name: 'rule' }, 'a/a.json/a/b': { name: 'rival' } };
      const table = new RouteTable(rules, { strict });
      const link = resultOf(() => table.url({ name: 'rule', params: { A, B } }));
      if (link === undefined) return;
      links++;
      t.deepEqual(table.match({ url: link }), { name: 'rule', params: { A, B } });
    }),
    seeded(2000),
  );
  assertShare(t, links, seeded(2000), 0.3);
});

test("any pattern, URL and params give a result or Baton's own error, and a link matches back", (t) => {
  let links = 0;
  const params = fc.dictionary(fc.constantFrom('A', 'B', 'C', '$1', '$2', '$*', 'q'), value);
  fc.assert(
    fc.property(pattern, url, params, (source, path, given) => {
      const table = resultOf(() => new RouteTable([[source, { name: 'rule' }]]));
      if (!table) return;
      table.match({ url: path });
      const link = resultOf(() => table.url({ name: 'rule', params: given }));
      if (link === undefined || /^http/.test(link) || /^[A-Z]+ /i.test(source.trim())) return;
      links++;
      t.is(table.match({ url: link })?.name, 'rule');
      t.is(new URL(link, 'https://club.example').host, 'club.example');
    }),
    seeded(3000),
  );
  assertShare(t, links, seeded(3000), 0.05);
});

test("any rule options give a Director or Baton's own error", (t) => {
  const A = echoing('A', { actions: ['show'] });
  const keys =
    'Controller action name methods host scheme priority when middleware children variables resource redirect status defaults only member param a'.split(
      ' ',
    );
  const { target } = fc.letrec((tie) => ({
    target: fc.dictionary(
      fc.constantFrom(...keys),
      fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(A, 'A', 'show', 'GET', true, 301, null),
        pattern,
        value,
        tie('target'),
      ),
      { maxKeys: 4 },
    ),
  }));
  let built = 0;
  fc.assert(
    fc.property(pattern, target, (source, options) => {
      if (
        resultOf(() => quietDirector({ rules: [[source, { Controller: A, ...options }]], handlers: { A } }))
      )
        built++;
    }),
    seeded(3000),
  );
  assertShare(t, built, seeded(3000), 0.05);
});

test('no URL is a server error, and no redirect leaves the site', async (t) => {
  const logger = memoryLogger();
  const A = echoing('A', {
    actions: ['show'],
    url_handlers: { '$X-$Y<int>': 'show', '$Day<date>!/$@': 'show' },
  });
  const director = quietDirector({
    logger,
    rules: { a: A, 'b/$*': '->/$*', '1/$To/$Q': '->/$To?q=$Q', '$Any//$Action': A },
  });
  await fc.assert(
    fc.asyncProperty(url, fc.constantFrom('GET', 'POST', 'OPTIONS'), async (path, method) => {
      const response = await director.test(`/${path}`, { method });
      t.deepEqual(logger.lines, []);
      t.true(response.status < 500);
      t.is(new URL(response.getHeader('location') ?? '/', 'https://club.example').host, 'club.example');
    }),
    seeded(3000),
  );
});

test('no spelling of a URL gets past a guard', async (t) => {
  const Admin = echoing('Admin', {
    actions: ['payRoll'],
    allowed_actions: { payRoll: 'ADMIN' },
    url_handlers: { wages: 'payRoll' },
  });
  const director = quietDirector({ rules: { admin: Admin } });
  const encoded = (letter) => `%${letter.charCodeAt(0).toString(16)}`;
  const spelled = (word) =>
    fc
      .tuple(
        ...[...word].map((each) =>
          fc.constantFrom(each, each, each, each, each, each.toUpperCase(), encoded(each)),
        ),
      )
      .map((list) => list.join(''));
  const slash = fc.constantFrom('/', '/', '/', '//', '/./', '%2F', '\\', '/index/../', ';/');
  const action = fc.constantFrom('payroll', 'pay-roll', 'pay_roll', 'wages').chain(spelled);
  const ending = fc.constantFrom('', '/', '.json', '.JSON', '/1', '%00', '%20', '?Action=index', '#');
  let refusals = 0;
  await fc.assert(
    fc.asyncProperty(
      slash,
      spelled('admin'),
      slash,
      action,
      ending,
      fc.constantFrom('GET', 'HEAD', 'POST', 'OPTIONS'),
      async (...pieces) => {
        const method = pieces.pop();
        const { status } = await director.test(pieces.join(''), { method });
        t.true([400, 403, 404].includes(status));
        if (status === 403) refusals++;
      },
    ),
    seeded(2000),
  );
  assertShare(t, refusals, seeded(2000), 0.02);
});
