import test from 'ava';
import { director, project } from '../cli/project.js';
import { club } from './club.js';

const ends = test.macro(async (t, words, outcome, ...hints) => {
  const { code, json, err } = await project(t, club).baton('explain', '--json', ...words.split(' '));
  const explanation = json();
  t.is(`${explanation.outcome.status ?? explanation.outcome.type} ${explanation.outcome.text}`, outcome);
  t.deepEqual(explanation.hints.map(({ text }) => text).slice(0, hints.length), hints);
  t.is(code, /^[45]/.test(outcome) ? 1 : 0);
  if (!words.includes('--run')) t.is(err, '', 'none of the app ran');
});

test('it shows each rule and handler, what each consumed, the params, the places and what it assumed', async (t) => {
  const { code, out, err } = await project(t, club).baton('explain', 'delete', '/teams/players/7');
  t.is(
    out,
    `DELETE /teams/players/7

router rules
  ✓ 'teams//$Action/$ID/$Name' (teams)  consumed teams  Action="players"  ID="7"  config/routes.yml:4
Teams
  ✓ 'players/$Number<int>!'             consumed players/7  Number="7"
  ✓ action player                       app/director.js:22
Player
  ✓ 'DELETE /'                          consumed nothing
  · 'GET /'                             takes GET, not DELETE
  ✓ action remove                       app/director.js:13
  ? guard ->isCoach                     not run

Routed: Player.remove would answer.

No action ran; --run sends the request. This assumes that:
  - the guard of Player.remove (->isCoach) passes
`,
  );
  t.deepEqual([code, err], [0, '']);
});

test('--run runs the actions and the guards', async (t) => {
  const { json, err } = await project(t, club).baton(
    'explain',
    '--run',
    '--json',
    '-H',
    'X-Role: coach',
    'DELETE',
    '/teams/players/7',
  );
  t.like(json(), { ran: true, outcome: { status: 204, action: 'Player.remove' }, assumptions: [] });
  t.deepEqual(json().stages.at(-1).notes.at(-1), { type: 'guard', guard: '->isCoach', passed: true });
  t.is(err, 'ran remove\n');
});

test('--run follows a forward', async (t) => {
  const { stages } = (await project(t, club).baton('explain', '--run', '--json', '/teams/old')).json();
  t.deepEqual(
    stages.map(({ type, name }) => `${type} ${name}`),
    [
      'router rules',
      'handler Teams',
      'forward /teams/players/1',
      'router rules',
      'handler Teams',
      'handler Player',
    ],
  );
});

test(
  'a method that is not listed is named',
  ends,
  '/teams/payroll',
  '404 `payroll` exists on Teams but is not in allowed_actions.',
  "If URLs should reach it, add 'payroll' to Teams.allowed_actions.",
);
test("one of Baton's own is not", ends, '/teams/httpError', '404 Teams has no action `httpError`.');
test(
  'a slip in a rule is mended',
  ends,
  '/taems/show/3',
  '404 No rule or router takes this URL.',
  'Did you mean /teams/show/3?',
);
test(
  'so is its case',
  ends,
  '/Teams.json',
  '404 No rule or router takes this URL.',
  'Did you mean /teams.json?',
);
test(
  'so is an ending that is no format',
  ends,
  '/teams.php',
  '404 No rule or router takes this URL.',
  'Did you mean /teams?',
);
test(
  'so is a slip in an action',
  ends,
  '/teams/shwo/3',
  '404 Teams has no action `shwo`.',
  'Did you mean /teams/show/3?',
);
test(
  'so is one deep in a form',
  ends,
  '/teams/edit/1/field/Groups/tre',
  '404 TreeMultiselectField has no action `tre`.',
  'Did you mean /teams/edit/1/field/Groups/tree?',
);
test(
  'a wrong verb gets the right ones',
  ends,
  'PUT /teams/players/7',
  '405 This URL exists, but not for PUT.',
  'Use one of DELETE, GET, HEAD, OPTIONS, or add a pattern for PUT.',
);
test(
  'segments that are left over are named',
  ends,
  '/seasons/2026/x/y',
  '404 Home.index nests no handler, so "x/y" is left over.',
);
test('a redirect shows its target', ends, '/squads?a=1', '302 Redirects to /teams?a=1');
test(
  'a full URL gives the host and scheme',
  ends,
  'https://blue.example.org/shop',
  'action Home.index would answer.',
);
test(
  'recursion is followed as deep as the URL goes',
  ends,
  '/files/a/b/c',
  'action Folder.index would answer.',
);
test(
  'a URL that cannot be read says why',
  ends,
  '/teams/%zz',
  '400 The URL has a "%" that does not start valid UTF-8 percent-encoding.',
);
test(
  'a bare factory is not run, so the way is unknown',
  ends,
  '/made',
  'unknown Made is made by a factory, so only running it tells the class. Register it as { class, create }.',
);
test('with --run it is known', ends, '--run /made', '200 Home.index answered.');
test(
  'an undeclared result is not guessed',
  ends,
  '/teams/show/1/2/3',
  'unknown Teams.show would run, but does not declare what it returns. If that is a handler, it goes on; if not, "3" is left over, which is 404.',
);
test(
  'a refused permission is named',
  ends,
  '--run /teams/edit/1',
  '403 The guard of Teams.edit refused.',
  'The Director\'s permissions("ADMIN", request) did not give true. Is the request signed in?',
);
test(
  "an action's own 404 is told from a routing failure",
  ends,
  '--run /teams/players/99',
  '404 The URL was routed, and Teams.player itself gave this answer.',
);

test('a body makes it a POST, and is read', async (t) => {
  const { json } = await project(t, club).baton('explain', '--run', '--json', '-d', '{broken', '/teams/show');
  t.like(json(), { method: 'POST', outcome: { status: 400 } });
  t.regex(json().outcome.text, /The body is malformed/);
});

const misses = test.macro(async (t, rules, words, expected, options = '') => {
  const app = director('class A extends Controller { index() {} }', `rules: ${rules}, ${options}`);
  const { stages } = (
    await project(t, { 'app/director.js': app }).baton('explain', '--json', ...words.split(' '))
  ).json();
  const notes = stages.flatMap((stage) => stage.notes).filter(({ type }) => type === 'miss');
  t.deepEqual(
    notes.map(({ pattern, reason }) => `${pattern}: ${reason}`),
    expected,
  );
});

test('a near miss has its reason: a constraint', misses, "{ 'a/$ID<int>!': A, b: A }", '/a/x', [
  'a/$ID<int>!: "x" does not fit $ID<int>',
]);
test('a missing segment', misses, "{ 'a/$ID!': A, 'b/$ID!': A }", '/a', [
  'a/$ID!: needs one more segment: $ID',
]);
test('a host', misses, "{ a: { Controller: A, host: 'x.example' } }", '/a', ['a: is for the host x.example']);
test('a scheme', misses, "{ a: { Controller: A, scheme: 'https' } }", '/a', ['a: is for https alone']);
test('a condition', misses, '{ a: { Controller: A, when: () => false } }', '/a', [
  'a: fits, but its "when" did not give true',
]);
test(
  'a converter',
  misses,
  "{ '$P<post>!': A }",
  '/a',
  ['$P<post>!: fits, but <post> found nothing'],
  'converters: { post: { parse: async () => null, format: String } }',
);
test('specificity', misses, "{ '$Page': A, a: A }", '/a', ["$Page: fits too, but 'a' is more specific"]);
test('a priority', misses, "{ '$Page': { Controller: A, priority: 1 }, a: A }", '/a', [
  "a: fits too, but '$Page' has a higher priority",
]);
test(
  'declared order',
  misses,
  "{ '$Page': A, a: A }",
  '/a',
  ["a: fits too, but '$Page' is declared first"],
  "ruleOrder: 'declared'",
);
test(
  'the other routers',
  misses,
  "{ '$Page': A }",
  '/a',
  ['$Page: fits, but a catch-all waits for the other routers'],
  "routers: [{ name: 'mine', sortOrder: 50, match() {} }]",
);
test(
  "a dialect's missing action",
  misses,
  '{}',
  '/a/pay',
  [':controller/:action: fits, but "pay" is not in A.allowed_actions'],
  "routers: [tableRouter((await import('koa-baton/horde')).hordeRoutes({}, (map) => map.connect(':controller/:action')), { handlers: { A } })]",
);

test('a rehearsal runs no middleware, constructor, init(), guard, error hook or no-route handler, and says so', async (t) => {
  const app = director(
    `const fail = () => process.exit(9);
class A extends Controller {
  static middleware = [fail];
  static allowed_actions = { show: fail, shut: false };
  constructor() { super(); fail(); }
  init() { fail(); }
  show = fail;
  shut() { fail(); }
}`,
    'rules: { a: { Controller: A, middleware: fail } }, middleware: [fail], onError: fail, noRoute: [fail]',
  );
  const { baton } = project(t, { 'app/director.js': app });
  t.deepEqual((await baton('explain', '--json', '/a/show')).json().assumptions, [
    "the Director's middleware lets the request through unchanged",
    'the middleware of A lets the request through',
    'A.init() does not end the request',
    'the guard of A.show (fail()) passes',
    "the middleware of 'a' lets the request through",
  ]);
  t.is((await baton('explain', '--json', '/a/shut')).json().outcome.status, 403);
  t.is((await baton('explain', '--json', '/b')).json().outcome.status, 404);
});

test('of several declared classes, the one that takes the rest is assumed', async (t) => {
  const app = director(
    `import { Form } from 'koa-baton/forms';
class A extends RequestHandler { static allowed_actions = ['edit']; static returns = { edit: Form }; edit() {} }`,
    "rules: { a: A }, baseURL: '/club'",
  );
  const url = '/club/a/edit/field/Rows/item/3/ItemEditForm/field/Kids/item/4';
  const explanation = (await project(t, { 'app/director.js': app }).baton('explain', '--json', url)).json();
  t.like(explanation, { url, outcome: { type: 'action', action: 'GridFieldItemRequest.index' } });
  t.regex(
    explanation.assumptions.join('\n'),
    /FormRequestHandler.handleField declares \(.*\), it returns GridField/,
  );
});

test('a stored URL is followed to its target', async (t) => {
  const app = director(
    `import { openRewriteStore, rewriteRouter } from 'koa-baton/rewrites';
const store = await openRewriteStore(':memory:');
await store.set({ path: 'hello', target: 'a' });
class A extends Controller { static returns = { index: 'response' }; index() {} }`,
    'rules: { a: A }, routers: [rewriteRouter(store)]',
  );
  const { out } = await project(t, { 'app/director.js': app }).baton('explain', '/hello');
  t.regex(
    out,
    /router rules {2}nothing\nrouter rewrites\nforward to \/a\nrouter rules\n {2}✓ 'a' .* app\/director.js:6\n[^]*A.index would answer/,
  );
});

test('a URL cannot send escapes to the terminal', async (t) => {
  const { baton } = project(t, club);
  for (const flags of [[], ['--json']]) {
    const { out } = await baton('explain', ...flags, '/teams/%1B[2J%0Aforged%C2%9B%E2%80%AE\x1b]0;x\x07');
    t.notRegex(out, /[^\P{Cc}\n]|\u202e|^forged/mu);
    t.true(out.includes('\\u001b[2J'));
  }
});

const withPlainForm = {
  'app/director.js': director(
    `import { Form } from 'koa-baton/forms';
class Members extends Controller { static allowed_actions = ['join']; static returns = { join: Form }; join() {} }`,
    'rules: { members: Members }',
  ),
};

test('below a form that does not list its fields, an endpoint of no built-in field is unknown, not 404', async (t) => {
  const { baton } = project(t, withPlainForm);
  const own = await baton('explain', '/members/join/field/Name/available');
  t.regex(own.out, /Unknown: Form does not list its fields.*static fields/);
  t.is(own.code, 0);
  t.regex((await baton('explain', '/members/join/field/Name/tree')).out, /Routed: Tree\w+Field.tree/);
});

test('an ID that the parent left for the form gets the pattern that would consume it', async (t) => {
  const { out } = await project(t, withPlainForm).baton('explain', '/members/join/3');
  t.regex(out, /If "3" is meant for Members, .*'join\/\$ID!'/);
});
