import test from 'ava';
import { batonIn, director, project, root, scratch } from '../cli/project.js';
import { club } from './club.js';

/** Lines with their columns set apart by bars. */
const linesOf = (out) =>
  out
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(/(?<=[^\s│]) {2,}/g, ' | '));

const lists = test.macro(async (t, code, options, expected, ...args) => {
  const { out, err } = await project(t, { 'app/director.js': director(code, options) }).baton(
    'routes',
    ...args,
  );
  t.deepEqual(linesOf(out).slice(1), expected, err);
});

test('each full URL has a line, in the order tried, and listing them runs none of the app', async (t) => {
  const { code, out, err } = await project(t, club).baton('routes');
  t.deepEqual(linesOf(out), [
    'VERBS | URL | NAME | GUARDS | HANDLERS',
    'ANY | / | Home.index',
    'GET | /seasons/$Year | season | Home.index [Year<int>]',
    'ANY | https://$Club.example.org/shop | Home.index',
    'GET | /teams/players/$Number | teams | Teams.player → Player.index [Number<int>]',
    'DELETE | /teams/players/$Number | teams | ->isCoach | Teams.player → Player.remove [Number<int>]',
    'GET | /teams/edit/$ID | teams | ADMIN | Teams.edit → TeamForm → FormRequestHandler.index',
    'POST | /teams/edit/$ID | teams | ADMIN | Teams.edit → TeamForm → FormRequestHandler.httpSubmission',
    'GET | /teams/edit/$ID/asset/$AssetName | ADMIN | Teams.edit → TeamForm → FormRequestHandler.asset',
    'GET | /teams/edit/$ID/field/$FieldName/tree | ADMIN | Teams.edit → TeamForm → FormRequestHandler.handleField → TreeMultiselectField.tree',
    'ANY | /teams | teams | Teams.index',
    'ANY | /teams/show(/$ID)(/$Name) | teams | Teams.show ?',
    'ANY | /teams/old(/$ID)(/$Name) | teams | Teams.old ?',
    'GET | /files | Folder.index',
    'ANY | /files/$Name/… | Folder.child ↻ Folder, as at /files',
    'ANY | /made/… | Made (unknown: only running its factory tells the class)',
    'ANY | /squads | 302 to /teams',
  ]);
  t.regex(err, /^\n\? The action does not declare[^\n]*\n$/);
  t.is(code, 0);
});

test('--tree indents each handler under its parent', async (t) => {
  const { out } = await project(t, club).baton('routes', '--tree', 'teams');
  t.deepEqual(linesOf(out).slice(0, 10), [
    '/teams | Teams | name teams | config/routes.yml:4',
    '├─ /players/$Number | Teams.player',
    '│  ├─ / | GET | Player.index | Number<int>',
    '│  └─ / | DELETE | Player.remove | ->isCoach | Number<int>',
    '├─ /edit/$ID | Teams.edit | ADMIN',
    '│  ├─ / | GET | TeamForm → FormRequestHandler.index',
    '│  ├─ / | POST | TeamForm → FormRequestHandler.httpSubmission',
    '│  ├─ /asset/$AssetName | GET | TeamForm → FormRequestHandler.asset',
    '│  └─ /field/$FieldName | TeamForm → FormRequestHandler.handleField',
    '│     └─ /tree | GET | TreeMultiselectField.tree',
  ]);
});

test('--json has all that a line has, and more', async (t) => {
  t.deepEqual((await project(t, club).baton('routes', 'Player.remove', '--json')).json(), [
    {
      methods: ['DELETE'],
      except: [],
      path: '/teams/players/$Number',
      host: null,
      scheme: null,
      params: [{ name: 'Number', kind: 'int', required: true }],
      name: 'teams',
      router: 'rules',
      source: 'config/routes.yml:4',
      conditional: false,
      chain: [
        { handler: 'Teams', action: 'player', guard: null },
        { handler: 'Player', action: 'remove', guard: '->isCoach' },
      ],
      guards: ['->isCoach'],
      ending: { type: 'response' },
    },
  ]);
});

test('a text that no URL mentions gives exit code 1', async (t) => {
  t.like(await project(t, club).baton('routes', 'zebra'), {
    code: 1,
    out: '',
    err: 'No URL mentions "zebra".\n',
  });
});

test('--mermaid draws the tree, and no pattern can break out of its label', async (t) => {
  const app = director(
    "class A extends Controller { static allowed_actions = { index: 'X]\"' }; index() {} }",
    String.raw`rules: { 'a"]|<b>;#%%\n\x60': A }`,
  );
  const { out } = await project(t, { 'app/director.js': app }).baton('routes', '--mermaid');
  t.is(
    out,
    `flowchart LR
  n0(["Director"])
  n0 -->|"/a#34;#93;#124;#60;b#62;#59;#35;#37;#37;#37;0A#96;"| n1["A"]
  n1 -.->|"ANY /"| n2["A.index ?<br>guard X#93;#34;"]
`,
  );
});

const KIT = `class Kit extends Controller {
  static url_handlers = { 'GET $ID!': 'show' };
  static allowed_actions = ['show', 'wash'];
  static returns = { index: 'response', show: 'response', wash: 'response' };
  index() {} show() {} wash() {}
}`;

test('a verb that an earlier pattern takes is left out', lists, KIT, 'rules: { kit: Kit }', [
  'GET | /kit/$ID | Kit.show',
  'ANY | /kit | Kit.index',
  'ANY-GET | /kit/wash(/$ID)(/$OtherID) | Kit.wash',
]);

test(
  '--all adds the second spellings',
  lists,
  "class A extends RequestHandler { static url_handlers = { 'x/$ID!': 'show' }; static allowed_actions = ['show']; index() {} show() {} }",
  'rules: { a: A }',
  [
    'ANY | /a/x/$ID | A.show ?',
    'ANY | /a | A.index ?',
    'ANY | /a/index | A.index ?',
    'ANY | /a/show | A.show ?',
  ],
  '--all',
);

test(
  'a resource has a line for each action that its class has',
  lists,
  KIT,
  "rules: { kit: { Controller: Kit, resource: true, name: 'kit' } }",
  ['GET | /kit/$ID | kit/show | Kit.show', 'GET | /kit | kit/index | Kit.index'],
);

test(
  'a factory that declares its class is seen through',
  lists,
  'class A extends Controller { index() {} }',
  "rules: { a: 'A' }, handlers: { A: { class: A, create() { throw new Error('ran'); } } }",
  ['ANY | /a | A.index ?'],
);

test(
  'an object with getRequestHandler() is unknown unless it names its handler',
  lists,
  `class Inner extends Controller { index() {} }
class Named { static requestHandler = Inner; getRequestHandler() {} }
class Silent { getRequestHandler() {} }
class A extends RequestHandler {
  static allowed_actions = ['named', 'silent'];
  static returns = { named: Named, silent: Silent };
  named() {} silent() {}
}`,
  'rules: { a: A }',
  [
    'ANY | /a/named | A.named → Named → Inner.index ?',
    'ANY | /a/silent/… | A.silent Silent (unknown: it has no static requestHandler)',
  ],
);

test(
  'a form that names its fields has their names in its URLs',
  lists,
  `import { Form, TreeDropdownField } from 'koa-baton/forms';
class Mine extends Form { static fields = { Group: TreeDropdownField }; }
class A extends RequestHandler { static allowed_actions = ['edit']; static returns = { edit: Mine }; edit() {} }`,
  'rules: { a: A }',
  [
    'GET | /a/edit/field/Group/tree | A.edit → Mine → FormRequestHandler.handleField → TreeDropdownField.tree',
  ],
  'field',
);

test(
  'each router has its place in the chain, and catch-all rules come last',
  lists,
  `import { RouteTable } from 'koa-baton';
class A extends Controller { static allowed_actions = ['view']; static returns = { index: 'response', view: 'response' }; index() {} view() {} }
class B extends RequestHandler { static returns = { index: 'response' }; index() {} }
const routers = [
  { name: 'mine', sortOrder: 40, match() {} },
  conventionRouter({ modules: { shop: [{ cart: B }, { cart: A }] } }),
  tableRouter(new RouteTable({ 'old/$ID!': 'B', '$Year<int>!': 'B' }), { handlers: { B } }),
];`,
  "rules: { '$Page!': B, b: B }, routers",
  [
    'ANY | /b | B.index',
    'ANY | /old/$ID | B.index',
    'ANY | /shop/cart(/index)/$* | B.index',
    'ANY | /shop/cart/view/$* | A.view',
    'ANY | /… | router "mine" (unknown: this router decides for each request)',
    'ANY | /$Year | B.index [Year<int>]',
    'ANY | /$Page | B.index',
  ],
);

const dialect = test.macro(async (t, code, expected) => {
  const app = director(
    `class Note extends RequestHandler { static url_handlers = { 'GET raw': 'raw' }; static allowed_actions = ['raw']; static returns = { raw: 'response' }; raw() { return 'Note.raw'; } }
class BlogController extends Controller {
  static allowed_actions = ['show', 'note'];
  static returns = { index: 'response', show: 'response', note: Note };
  index() { return 'BlogController.index'; } show() { return 'BlogController.show'; } note() { return new Note(); }
}
${code}`,
    'routers: [tableRouter(table, { handlers: { BlogController } })]',
  );
  const { baton, folder } = project(t, { 'app/director.js': app });
  const rows = (await baton('routes', '--json')).json();
  t.deepEqual(
    rows.map(({ path, chain }) => `${path} ${chain.at(-1).action}`),
    expected,
  );
  const { default: real } = await import(`${folder}/app/director.js`);
  for (const { path, chain } of rows) {
    const { handler, action } = chain.at(-1);
    for (const url of [path.replace(/[()]/g, ''), path.replace(/\(.*/, '')])
      t.is((await real.test(url.replace(/\$(\w+|\{.*?\})/g, '7'))).text(), `${handler}.${action}`, url);
  }
  t.like(await baton('check', '--strict'), { code: 0 });
});

test(
  "Horde's routes are listed for each controller and action that they can name",
  dialect,
  `import { hordeRoutes } from 'koa-baton/horde';
const table = hordeRoutes({}, (map) => {
  map.connect('archive/:year', { controller: 'blog', action: 'show', requirements: { year: '\\\\d+' } });
  map.connect(':controller/:action/:id');
});`,
  [
    '/archive/$year show',
    '/blog(/index)(/$id) index',
    '/blog/note/raw raw',
    '/blog/note/$id/raw raw',
    '/blog/show(/$id) show',
  ],
);

test(
  "so are Flow's",
  dialect,
  `import { flowRoutes } from 'koa-baton/flow';
const table = flowRoutes({ routes: [
  { uriPattern: 'read/{post}(.{@format})', defaults: { '@package': 'My.Blog', '@controller': 'Blog', '@action': 'show', '@format': 'html' } },
  { uriPattern: 'my/{@controller}/{@action}', defaults: { '@package': 'My.Blog' } },
] });`,
  [
    '/read/$post show',
    '/read/$post.${@format} show',
    '/my/blog/index index',
    '/my/blog/note/raw raw',
    '/my/blog/show show',
  ],
);

test(
  "so are Laminas's",
  dialect,
  `import { laminasRoutes } from 'koa-baton/laminas';
const table = laminasRoutes({ routes: {
  list: { type: 'literal', options: { route: '/list/', defaults: { controller: 'BlogController', action: 'index' } } },
  post: { type: 'segment', options: { route: '/post[/:id]', constraints: { id: '[0-9]+' }, defaults: { controller: 'BlogController', action: 'show' } } },
} });`,
  ['/post(/$id) show', '/list/ index'],
);

test('classes that all return one another are listed up to a limit', async (t) => {
  const app = director(
    `const classes = Array.from({ length: 12 }, () => class extends RequestHandler { static allowed_actions = ['go']; static returns = { go: () => classes }; go() {} });`,
    'rules: { a: classes[0] }',
  );
  const { code, out } = await project(t, { 'app/director.js': app }).baton(
    'routes',
    '--tree',
    'no such text',
  );
  t.deepEqual([code, out], [1, '']);
});

test("with no arguments at the repository's root, it lists the example app down to a field's endpoint", async (t) => {
  const { code, out } = await batonIn(root, { DATA_DIR: scratch(t) })('routes');
  t.regex(
    out,
    /^GET +\/admin\/assets\/fileEditForm\/\$ID\/field\/\$FieldName\/tree +ADMIN .*TreeMultiselectField\.tree/m,
  );
  t.is(code, 0);
});
