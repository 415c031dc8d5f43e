import test from 'ava';
import { batonIn, director, project, root, routes, scratch } from '../cli/project.js';

const PAGE = 'class Page extends Controller { static allowed_actions = ["show"]; index() {} show() {} }';

/** An app with these YAML rules, which start on line 3, and `Page` for a handler. */
const withRules = (...rules) => ({
  'config/routes.yml': routes(...rules),
  'app/director.js': director(PAGE, "...(await loadConfig('config')), handlers: { Page }"),
});

/** An app whose class `Teams` has these members, one on each line from line 3. */
const withClass = (...members) => ({
  'app/director.js': director(
    `class Teams extends Controller {\n${members.join('\n')}\n}`,
    'rules: { teams: Teams }',
  ),
});

const finds = test.macro(async (t, files, ...expected) => {
  const { code, json, err } = await project(t, files).baton('check', '--json');
  t.is(err, '');
  const { findings } = json();
  t.deepEqual(
    findings.map((each) => `${each.source} ${each.severity} ${each.code}`),
    expected.map(([summary]) => summary),
  );
  for (const [index, [, message]] of expected.entries()) t.regex(findings[index].message, message);
  t.is(code, expected.some(([summary]) => summary.includes(' error ')) ? 1 : 0);
});

test('a rule that another always beats is an error', finds, withRules("'a/$ID!': Page", "'a/$Name!': Page"), [
  'config/routes.yml:4 error never-matches',
  /'a\/\$Name!' can never match: 'a\/\$ID!' \(config\/routes.yml:3\)/,
]);

test(
  'so is one below a prefix with a higher priority',
  finds,
  withRules('a: { Controller: Page, priority: 1 }', "'a/b': Page"),
  ['config/routes.yml:4 error never-matches', /'a\/b'/],
);

test(
  'so is one whose verbs two others share out',
  finds,
  withRules("'GET a': Page", "'POST a': Page", "'GET,POST a': Page"),
  ['config/routes.yml:5 error never-matches', /'GET a' .* and 'POST a'/],
);

test(
  'so is a rule in code that declared order puts behind its prefix',
  finds,
  {
    'app/director.js': director(
      `${PAGE}\nconst rules = {\n admin: Page,\n 'admin/assets': Page,\n};`,
      "rules, ruleOrder: 'declared'",
    ),
  },
  ['app/director.js:5 error never-matches', /'admin' \(app\/director.js:4\)/],
);

test(
  'so is a pattern of a class that another of its patterns beats',
  finds,
  withClass(
    'static url_handlers = {',
    "'$ID!': 'show',",
    "'$Slug!': 'bySlug' };",
    "static allowed_actions = ['show', 'bySlug'];",
    'show() {} bySlug() {}',
  ),
  ['app/director.js:5 error never-matches', /'\$Slug!'/],
);

test(
  'rules that differ in a constraint, verb, host, scheme or length are all alive',
  finds,
  withRules(
    "'a/$ID<int>!': Page",
    "'a/$Name!': Page",
    "'POST b': Page",
    'b: Page',
    'c: [{ Controller: Page, host: one.example }, { Controller: Page, host: two.example }, { Controller: Page }]',
    'd: [{ Controller: Page, scheme: https }, { Controller: Page }]',
    "'e/$ID<int>': Page",
    "'e/$Name': Page",
    "'f//$Action/$ID': Page",
    'orders: { Controller: Page, resource: { collection: { show: GET } }, name: orders, children: { items: Page } }',
  ),
);

test('an unknown handler is an error', finds, withRules('a: Page', 'b: Paeg'), [
  'config/routes.yml:4 error unknown-handler',
  /^no handler named "Paeg". Did you mean "Page"\?/,
]);

test(
  'a target of url_handlers that is not allowed is an error',
  finds,
  withClass("static url_handlers = { 'pay/$ID': 'payroll' };", 'payroll() {}'),
  ['app/director.js:3 error not-allowed', /leads to "payroll", which is not in allowed_actions/],
);

test("so is a rule's action that is not allowed", finds, withRules('a: { Controller: Page, action: shwo }'), [
  'config/routes.yml:3 error not-allowed',
  /Did you mean "show"/,
]);

test(
  'an allowed action with no method is an error',
  finds,
  withClass('players() {}', "static allowed_actions = ['palyers'];"),
  [
    'app/director.js:4 error no-method',
    /"palyers" is in allowed_actions, but Teams has no such method. Did you mean "players"/,
  ],
);

test(
  'so is a rule for the index of a class that has none',
  finds,
  {
    'app/director.js': director(
      'class Bare extends Controller {}',
      "rules: { a: { Controller: Bare, action: 'index' } }",
    ),
  },
  ['app/director.js:3 error no-method', /Bare has no such method/],
);

test(
  'an action or a guard in a field counts as a method',
  finds,
  withClass(
    "static allowed_actions = { show: '->may', edit: true };",
    'show = () => 1;',
    'may = () => true;',
    'constructor() { super(); this.edit = () => 2; }',
  ),
);

test(
  'a guard with no method is an error',
  finds,
  withClass('edit() {} canEdit() {}', "static allowed_actions = { edit: '->canEdti' };"),
  ['app/director.js:4 error no-guard-method', /Did you mean "canEdit"/],
);

test(
  'a repeated name is an error',
  finds,
  withRules('a: { Controller: Page, name: x }', 'b: { Controller: Page, name: x }'),
  ['config/routes.yml:4 error repeated-name', /"x" is already used by 'a' \(config\/routes.yml:3\)/],
);

test(
  'a loop of redirects is one error',
  finds,
  withRules("a: '->/b'", "b: '->/c'", "c: '->/a'", "d: '->/a'"),
  ['config/routes.yml:3 error redirect-loop', /\/a → \/b → \/c → \/a/],
);

test('so is a redirect to below its own pattern', finds, withRules("docs: '->/docs/intro'"), [
  'config/routes.yml:3 error redirect-loop',
  /also takes the URLs below/,
]);

test('so is a loop whose URL grows', finds, withRules("'a/$*': '->/a/b/$*'"), [
  'config/routes.yml:3 error redirect-loop',
  /\/a\/b\/b → …/,
]);

test('so is a loop through params', finds, withRules("'a/$Y<\\d{3}>!': '->/b/$Y'", "'b/$Y!': '->/a/$Y'"), [
  'config/routes.yml:3 error redirect-loop',
  /\/a\/(\d{3}) → \/b\/\1/,
]);

test(
  'a redirect to another host is followed to the best rule for that host',
  finds,
  withRules(
    "a: { redirect: 'http://www.two.example/b', host: one.example }",
    "b: { redirect: 'http://one.example/a', host: $Sub.two.example }",
    "'$Name!': { Controller: Page, host: www.two.example }",
    "'$Other!': Page",
  ),
  ['config/routes.yml:3 error redirect-loop', /\/a → \/b → \/a/],
);

test(
  'redirects that end, change the verb or leave the site are no loop',
  finds,
  withRules(
    "a: '->/b'",
    "b: '->/c'",
    'c: Page',
    "'docs/intro': Page",
    "docs: '->/docs/intro'",
    "'POST e': { redirect: /e, status: 303 }",
    "f: '->https://elsewhere.example/f'",
    "'strip/$*': '->/$*'",
    "g: { redirect: 'https://club.example/g', scheme: http, host: club.example }",
  ),
);

test('a rule that swallows $Action is a warning', finds, withRules("'teams/$Action/$ID': Page"), [
  'config/routes.yml:3 warning swallowed-action',
  /Write 'teams\/\/\$Action\/\$ID'/,
]);

test('a default named Action is a warning', finds, withRules('a: { Controller: Page, Action: show }'), [
  'config/routes.yml:3 warning action-default',
  /write "action: show"/,
]);

test(
  'a bare verb is a warning',
  finds,
  withClass("static url_handlers = { GET: 'list' };", "static allowed_actions = ['list'];", 'list() {}'),
  ['app/director.js:3 warning bare-verb', /write 'GET \/'/],
);

test(
  "another router's syntax is a warning",
  finds,
  withRules("'a/:id': Page", "'b/{id}': Page", "'c/*': Page", "'d/x:y': Page", "'e/\\:id': Page"),
  ['config/routes.yml:3 warning foreign-syntax', /write \$id!/],
  ['config/routes.yml:4 warning foreign-syntax', /write \$id!/],
  ['config/routes.yml:5 warning foreign-syntax', /write \$\*/],
);

test(
  'a constraint that can backtrack without end is a warning, and ordinary ones are not',
  finds,
  withRules(
    "'a/$X<(a+)+b>!': Page",
    "'b/$X<(\\w|\\d)*!>!': Page",
    "'c/$X<.*a.*b.*c>!': Page",
    "'d/$X<[a-z]+(-[a-z]+)*>!': Page",
    "'e/$X<[\\w-]+-\\d+>!': Page",
    "'f/$X<\\d{4}-\\d{2}-\\d{2}>!': Page",
    "'g/$X<.+\\.(jpg|png)>!': Page",
    "'h/$X<\\d+\\.\\d+\\.\\d+>!': Page",
  ),
  ['config/routes.yml:3 warning backtracking', /\$X<\(a\+\)\+b>/],
  ['config/routes.yml:4 warning backtracking', /stall/],
  ['config/routes.yml:5 warning backtracking', /stall/],
);

test(
  "so is a converter's",
  finds,
  {
    'app/director.js': director(
      PAGE,
      "rules: { '$X<odd>!': Page }, converters: { odd: { parse: String, format: String, pattern: /(x*)*y/ } }",
    ),
  },
  ['app/director.js:3 warning backtracking', /\$X<odd>/],
);

test(
  'each rule that declared order would put behind others is one warning, with a URL that shows it',
  finds,
  withRules("'$Page': Page", 'admin: Page', "'admin/assets': Page"),
  [
    'config/routes.yml:4 warning declared-order',
    /^GET \/admin goes to 'admin'.* to '\$Page' \(config\/routes.yml:3\)/,
  ],
  [
    'config/routes.yml:5 warning declared-order',
    /^GET \/admin\/assets .* to '\$Page' .* also overtakes 'admin' \(config\/routes.yml:4\)\./,
  ],
);

test(
  'a warning names the first three rules that its rule overtakes',
  finds,
  withRules("'$A!/a': Page", "'$A!/b': Page", "'$A!/c': Page", "'$A!/d': Page", "'x/$B!': Page"),
  [
    'config/routes.yml:7 warning declared-order',
    /^GET \/x\/a .* overtakes '\$A!\/b' .* and '\$A!\/c' .* and more\./,
  ],
);

test(
  'a pair is found where each has a variable in another place, and not where no URL fits both',
  finds,
  withRules("'$A!/b': Page", "'a/$B!': Page", "'n/$ID<int>!/x': Page", "'n/new/x': Page"),
  ['config/routes.yml:4 warning declared-order', /^GET \/a\/b /],
);

test(
  "a nested endpoint that a parent's pattern takes is a warning",
  finds,
  {
    'app/director.js': director(
      `class Team extends RequestHandler { static allowed_actions = ['edit', 'kit']; edit() {} kit() {} }
class Teams extends Controller {
  static url_handlers = { '$ID!/edit': 'edit', '$ID!': 'team' };
  static allowed_actions = ['team', 'edit'];
  static returns = { team: Team };
  team() {} edit() {}
}`,
      'rules: { teams: Teams }',
    ),
  },
  [
    'app/director.js:4 warning taken-by-parent',
    /'\$ID!\/edit' takes \/teams\/\$ID\/edit before it gets to Team.edit/,
  ],
);

test('so is an action that another rule takes', finds, withRules("'a/show': '->/'", 'a: Page'), [
  'config/routes.yml:3 warning taken-by-parent',
  /'a\/show' takes \/a\/show before it gets to Page.show/,
]);

test(
  'a rule for one action of a class hides nothing',
  finds,
  withRules("'a/show': { Controller: Page, action: show }", 'a: Page'),
);

test(
  'an action whose name a pattern of its own class takes is a warning',
  finds,
  withClass(
    "static url_handlers = { '$ID!': 'show' };",
    "static allowed_actions = ['show', 'archive'];",
    'show() {}',
    'archive() {}',
  ),
  ['app/director.js:6 warning unreachable-action', /Teams.archive cannot be reached: '\$ID!'/],
);

test(
  'a Director that refuses to start has all of its faults reported',
  finds,
  {
    'config/routes.yml': routes(
      'a: Missing',
      "'b/$': Page",
      'c: { Controller: Page, name: x }',
      'd: { Controller: Page, name: x }',
      "e: '->/e'",
      'f:',
      '  Controller: Page',
      '  children:',
      '    g: { method: POST }',
      "    'h/$X<itn>': { action: show }",
      '    i: Lost',
      'j: Broken',
      'k: { Controller: Page, middleware: nope }',
    ),
    'app/director.js': director(
      `${PAGE}\nclass Broken extends Controller {\n static url_handlers = { 'x/(': 'index' };\n}`,
      "...(await loadConfig('config')), handlers: { Page, Broken }",
    ),
  },
  ['app/director.js:4 error mistake', /^Broken.url_handlers: this "\(" is never closed/],
  ['config/routes.yml:3 error unknown-handler', /"Missing"/],
  ['config/routes.yml:4 error mistake', /a name must follow "\$"/],
  ['config/routes.yml:6 error repeated-name', /"x"/],
  ['config/routes.yml:7 error redirect-loop', /\/e → \/e/],
  ['config/routes.yml:11 error mistake', /Did you mean "methods"/],
  ['config/routes.yml:12 error mistake', /Did you mean "int"/],
  ['config/routes.yml:13 error unknown-handler', /"Lost"/],
  ['config/routes.yml:15 error mistake', /"nope"/],
);

test('YAML that cannot be read is an error with its line', finds, withRules('a: Page', 'b: [1, 2]'), [
  'config/routes.yml:4 error mistake',
  /the target of "b"/,
]);

test('a warning of the YAML is listed once', finds, withRules('a: Page', 'a: Page'), [
  'config/routes.yml:4 warning ignored',
  /"a"/,
]);

test('a wrong option of the Director is an error', finds, { 'app/director.js': director('', 'rulez: {}') }, [
  'app/director.js error mistake',
  /Did you mean "rules"/,
]);

test(
  'a wrong declaration in returns is an error',
  finds,
  withClass("static returns = { index: 'json' };", 'index() {}'),
  ['app/director.js:2 error mistake', /Teams.returns.index must be 'response'/],
);

test(
  'classes that are nested, or only registered, are checked too, in their own files',
  finds,
  {
    'app/inner.js':
      "import { Controller } from 'koa-baton';\nexport class Inner extends Controller {\n  static allowed_actions = ['gone'];\n}",
    'app/director.js': director(
      `import { Inner } from './inner.js';
class Outer extends Controller { static returns = { index: Inner }; index() {} }
class Spare extends Controller { static allowed_actions = ['lost']; }`,
      'rules: { a: Outer }, handlers: { Spare }',
    ),
  },
  ['app/director.js:4 error no-method', /"lost"/],
  ['app/inner.js:3 error no-method', /"gone"/],
);

test('findings are printed as a compiler prints them, and --strict fails on a warning', async (t) => {
  const { baton } = project(t, withRules("'a/:id': Page"));
  const { code, out } = await baton('check');
  t.is(
    out,
    `config/routes.yml:3: warning: 'a/:id' matches ":id" letter for letter. For a variable, write $id! [foreign-syntax]

0 errors and 1 warning in 1 rule, 1 class and 2 URLs.
`,
  );
  t.deepEqual([code, (await baton('check', '--strict')).code], [0, 1]);
});

test('the example app is healthy', async (t) => {
  const { code, out } = await batonIn(root, { DATA_DIR: scratch(t) })('check', '--strict');
  t.regex(out, /^No faults in \d\d+ rules/);
  t.is(code, 0);
});

test('an action for an unsafe verb that can run before its 404 is a warning, unless the Director is strict', async (t) => {
  const classes = `class Kit extends RequestHandler {
  static url_handlers = { 'DELETE $ID!': 'remove', 'PUT $ID!': 'replace', 'GET $ID!': 'show' };
  static allowed_actions = ['remove', 'replace', 'show', 'clear'];
  static returns = { replace: 'response' };
  remove() {} replace() {} show() {} clear() {}
}`;
  const warned = async (strict) => {
    const rules = `strict: ${strict}, rules: { kit: Kit, 'POST clear': { Controller: Kit, action: 'clear' } }`;
    const { out } = await project(t, { 'app/director.js': director(classes, rules) }).baton('check');
    return [...out.matchAll(/runs (Kit\.\w+) for a URL that is too long/g)].map((found) => found[1]).sort();
  };
  t.deepEqual(await warned(false), ['Kit.clear', 'Kit.remove']);
  t.deepEqual(await warned(true), []);
});

test(
  'a rule with more variables after // than its controller can consume is a warning',
  finds,
  withRules("'a//$Action/$ID/$Name': Page", "'b//$Action/$ID/$Name/$Extra': Page", "'c/$A/$B/$C/$D': Page"),
  ['config/routes.yml:4 warning unconsumed-variable', /than Page can consume. For a URL with \$Extra, /],
);

const consuming = (rule, ...members) => ({
  'app/director.js': director(
    `class Kit extends Controller { index() {} }
    class Teams extends Controller { static allowed_actions = ['show']; show() {} ${members.join(' ')} }`,
    `rules: { '${rule}': Teams }`,
  ),
});

test(
  "so is one that is longer than the controller's own patterns",
  finds,
  consuming('t//$A!/$B!/$C', "static url_handlers = { '$A!/$B!': 'show' };"),
  ['app/director.js:4 warning unconsumed-variable', /\$C/],
);
test(
  'so is one whose required variables leave the controller no URL at all',
  finds,
  consuming('t//$Action!/$A!/$B!/$C!'),
  ['app/director.js:4 warning unconsumed-variable', /\$C/],
);
test(
  'a pattern that takes the rest consumes them',
  finds,
  consuming('t//$A/$B/$C/$D', "static url_handlers = { 'x/$*': 'show' };"),
);
test('a nested handler consumes them', finds, consuming('t//$A/$B/$C/$D', 'static returns = { show: Kit };'));
