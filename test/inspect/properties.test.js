// Random apps, held against real dispatch. A process for each would be too slow, so this calls what the command calls.
import test from 'ava';
import fc from 'fast-check';
import { Controller, Director, RequestHandler } from 'koa-baton';
import { explainRun, explainDryRun } from '../../dist/inspect/explain/explain.js';
import { listed } from '../../dist/inspect/format/listing.js';
import { Tree } from '../../dist/inspect/endpoints/tree.js';
import { quietDirector } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';

const settings = (runs) => ({ ...seeded(runs), includeErrorInReport: true });

const METHODS = ['GET', 'POST', 'DELETE'];
const ACTIONS = ['index', 'a', 'b', 'c'];
const PATTERNS = [
  '/',
  'a',
  'x',
  'x/y',
  '$P!',
  '$P<int>!',
  'x/$P',
  'a/$P!/$Q',
  '$P!/y',
  'x//$P',
  'x(/y/$P)',
  '$P<en|de>!',
  'y/$*',
  'p-$P',
  'x/$ID<int>!',
  '$ID!/y',
];
const RULES = [
  '/',
  'r',
  'r/x',
  'r/$R!',
  '$R',
  '$R<int>!',
  'r//$Action/$ID/$Name',
  's(/x/$R)',
  's/$R',
  's/$*',
  'r/a',
  's//a',
];

const withVerb = (patterns) =>
  fc
    .tuple(fc.constantFrom('', '', 'GET ', 'POST '), fc.constantFrom(...patterns))
    .map((parts) => parts.join(''));

const handlerPlan = fc.record({
  isController: fc.boolean(),
  patterns: fc.array(fc.tuple(withVerb(PATTERNS), fc.constantFrom(...ACTIONS)), { maxLength: 4 }),
  takesActionName: fc.boolean(),
  actions: fc.record(
    Object.fromEntries(
      ACTIONS.map((name) => [
        name,
        fc.record({
          // A number is the class that it nests, which may be its own.
          gives: fc.constantFrom('response', 'response', 'undeclared', 'missing', 0, 1, 2),
          guard: fc.constantFrom(true, true, true, 'CODE', false),
        }),
      ]),
    ),
  ),
});

const appPlan = fc.record({
  handlers: fc.array(handlerPlan, { minLength: 3, maxLength: 3 }),
  rules: fc.array(fc.tuple(withVerb(RULES), fc.nat(2), fc.constantFrom(undefined, undefined, 'a')), {
    minLength: 1,
    maxLength: 4,
  }),
  strict: fc.boolean(),
  ruleOrder: fc.constantFrom('specific', 'specific', 'declared'),
});

/** The app of a plan. `ran` lists its actions as they run. */
function build({ handlers, rules, ruleOrder, strict }, { liftsGuards = false } = {}) {
  const ran = [];
  const classes = handlers.map(({ isController, patterns, takesActionName, actions }, index) => {
    const name = `H${index}`;
    const Handler = { [name]: class extends (isController ? Controller : RequestHandler) {} }[name];
    Handler.url_handlers = Object.fromEntries([
      ...patterns,
      ...(takesActionName ? [['do/$Job/$P', '$Job']] : []),
    ]);
    [Handler.allowed_actions, Handler.returns] = [{}, {}];
    for (const [action, { gives, guard }] of Object.entries(actions)) {
      Handler.allowed_actions[action] = liftsGuards || guard;
      if (gives === 'missing') continue;
      if (gives !== 'undeclared')
        Handler.returns[action] = gives === 'response' ? gives : () => classes[gives];
      Handler.prototype[action] = () => {
        ran.push(`${name}.${action}`);
        return typeof gives === 'number' ? new classes[gives]() : 'done';
      };
    }
    return Handler;
  });
  const director = quietDirector({
    rules: rules.map(([pattern, index, action]) => [pattern, { Controller: classes[index], action }]),
    ruleOrder,
    strict,
    permissions: () => true,
    limits: { nesting: 12 },
  });
  const send = async (method, url) => {
    ran.length = 0;
    return { status: (await director.test(url, { method })).status, chain: [...ran] };
  };
  return { director, ran, send };
}

const chainOf = ({ chain }) => chain.map(({ handler, action }) => `${handler}.${action}`);

/** Each URL that a listed path stands for, made from its text alone. No value is a word that a pattern has. */
function urlsOf({ path, params }) {
  const values = params.map(({ kind }) => ({ int: '42', 'en|de': 'de' })[kind] ?? 'Z_9');
  const filled = path.replace(/^\/\(/, '(/').replace(/\$\w+/g, () => values.shift());
  const [required, ...optional] = filled
    .replace('/$*', '(/Z_9/Z_9/Z_9/Z_9/Z_9)')
    .replaceAll(')', '')
    .split('(');
  const urls = [
    required || '/',
    ...optional.map((_, count) => required + optional.slice(0, count + 1).join('')),
  ];
  const needsRest = params.at(-1)?.name === '*' && params.at(-1).required;
  return urls.slice(Number(needsRest)).map((url) => url.replace('//', '/'));
}

test('a URL that is filled in from the listing reaches the listed actions, with each listed verb', async (t) => {
  let sent = 0;
  await fc.assert(
    fc.asyncProperty(appPlan, fc.boolean(), async (plan, aliases) => {
      const { director, send } = build(plan, { liftsGuards: true });
      const rows = new Tree(Director.setupOf(director), { aliases }).endpoints.map(listed);
      for (const row of rows.filter(({ ending }) => ending.type !== 'recursion').slice(0, 60)) {
        for (const method of METHODS.filter(
          (each) => row.methods?.includes(each) ?? !row.except.includes(each),
        )) {
          for (const url of urlsOf(row)) {
            sent++;
            const got = await send(method, url);
            if (got.status !== 200 || String(got.chain) !== String(chainOf(row)))
              throw new Error(
                `${method} ${url} of ${row.path} gave ${got.status} ${got.chain}, not ${chainOf(row)}`,
              );
          }
        }
      }
    }),
    settings(200),
  );
  t.true(sent > 1000, `only ${sent} requests were sent`);
});

const request = fc.tuple(
  fc.constantFrom(...METHODS, 'OPTIONS'),
  fc
    .tuple(
      fc.constantFrom('r', 'r', 's', '42', ''),
      fc.array(fc.constantFrom('a', 'b', 'c', 'x', 'y', 'do', 'index', '42', 'de', 'p-1', 'Z'), {
        maxLength: 4,
      }),
    )
    .map(([first, rest]) => `/${[first, ...rest].join('/')}`),
);
const requests = fc.array(request, { minLength: 15, maxLength: 15 });

test('whatever answers a request is in the listing, or below a recursion in it', async (t) => {
  let answered = 0;
  await fc.assert(
    fc.asyncProperty(appPlan, requests, async (plan, list) => {
      const { director, send } = build(plan, { liftsGuards: true });
      const rows = new Tree(Director.setupOf(director), { aliases: true }).endpoints.map(listed);
      for (const [method, url] of list) {
        const { status, chain } = await send(method, url);
        if (status !== 200) continue;
        answered++;
        const isListed = rows.some((row) => {
          const hasVerb = row.methods?.includes(method) ?? !row.except.includes(method);
          const own = row.ending.type === 'recursion' ? chain.slice(0, row.chain.length) : chain;
          return hasVerb && String(chainOf(row)) === String(own);
        });
        if (!isListed) throw new Error(`${method} ${url} ran ${chain}, which is not listed`);
      }
    }),
    settings(200),
  );
  t.true(answered > 100, `only ${answered} requests were answered`);
});

const reachedIn = ({ stages }) =>
  stages.flatMap(({ name, notes }) =>
    notes
      .filter((note) => note.type === 'action' && note.outcome === 'found')
      .map((note) => `${name}.${note.name}`),
  );

test('an explanation runs no action, and agrees with real dispatch wherever it claims to know', async (t) => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(appPlan, requests, async (plan, list) => {
      const { director, ran, send } = build(plan);
      for (const [method, url] of list) {
        const real = await send(method, url);
        const traced = await explainRun(Director.setupOf(director), url, { method });
        ran.length = 0;
        const rehearsed = await explainDryRun(Director.setupOf(director), url, { method });
        const { type, status } = rehearsed.outcome;
        seen.add(status ?? type);

        // The only action whose result is unknown is one that answers, so the rest is left over.
        const expected = { action: 200, unknown: 404, response: status }[type];
        const agrees =
          ran.length === 0 &&
          expected === real.status &&
          traced.outcome.status === real.status &&
          String(reachedIn(rehearsed)) === String(reachedIn(traced)) &&
          String(reachedIn(rehearsed).slice(0, real.chain.length)) === String(real.chain) &&
          (type !== 'action' || rehearsed.outcome.action === real.chain.at(-1));
        if (!agrees) throw new Error(`${method} ${url}: ${JSON.stringify({ real, rehearsed, ran })}`);
      }
    }),
    settings(150),
  );
  t.deepEqual([...seen].sort(), [204, 403, 404, 405, 500, 'action', 'unknown']);
});
