import test from 'ava';
import fc from 'fast-check';
import Koa from 'koa';
import mount from 'koa-mount';
import { Controller, RequestHandler } from 'koa-baton';
import { answering, echoing, endOf } from '../support/handlers.js';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';

/** Runs `work` on the handler that a URL ends at. */
async function at(url, work, { rules, ...options } = {}) {
  class Kit extends Controller {
    static url_handlers = {
      '$ID<int>!': 'show',
      '$ID<int>!/edit': 'edit',
      'sizes/$Size': 'sizes',
      new: 'create',
    };
    static allowed_actions = ['show', 'edit', 'sizes', 'create', 'list'];
  }
  let result;
  const probe = function () {
    try {
      result = work(this);
    } catch (error) {
      result = error.message;
    }
  };
  for (const action of ['index', ...Kit.allowed_actions]) Kit.prototype[action] = probe;
  class Team extends Controller {
    static url_handlers = { 'GET /': 'home' };
    static allowed_actions = ['kit', 'home'];
    kit = () => new Kit();
    home = () => new Kit();
  }
  await quietDirector({ rules: { 'teams/$Team!': Team, ...rules?.(Kit) }, ...options }).test(url);
  return result;
}

const links = test.macro(async (t, url, call, expected, options) => {
  const link = await at(url, (kit) => kit.link(...call), options);
  if (typeof expected === 'string') t.is(link, expected);
  else t.regex(link, expected);
});

test("a handler's own link holds its parents' IDs", links, '/teams/a%20b/kit/3', [], '/teams/a%20b/kit');
test("a handler's own link drops the format", links, '/teams/blue/kit.json', [], '/teams/blue/kit');
test('a link reverses url_handlers', links, '/teams/blue/kit', ['edit', { ID: 4 }], '/teams/blue/kit/4/edit');
test(
  'a link keeps a required param of the current URL',
  links,
  '/teams/blue/kit/3',
  ['edit'],
  '/teams/blue/kit/3/edit',
);
test(
  'a link to the current action keeps its optional param',
  links,
  '/teams/blue/kit/sizes/xl',
  ['sizes'],
  '/teams/blue/kit/sizes/xl',
);
test(
  'null forgets a param',
  links,
  '/teams/blue/kit/sizes/xl',
  ['sizes', { Size: null }],
  '/teams/blue/kit/sizes',
);
test(
  'an action with no pattern goes by its name',
  links,
  '/teams/blue/kit',
  ['list', { ID: 2, q: 'a&b' }],
  '/teams/blue/kit/list/2?q=a%26b',
);
test('index needs no segment', links, '/teams/blue/kit/3', ['index'], '/teams/blue/kit');
test(
  'index has a segment where a value follows',
  links,
  '/teams/blue/kit/3',
  ['index', { ID: 'x' }],
  '/teams/blue/kit/index/x',
);
test(
  'a link takes a format, a query and a fragment',
  links,
  '/teams/blue/kit',
  ['list', {}, { format: 'csv', query: { a: [1, 2] }, fragment: 'top' }],
  '/teams/blue/kit/list.csv?a=1&a=2#top',
);
test(
  'an absolute link uses the host of the request',
  links,
  'https://club.example/teams/blue/kit',
  [null, {}, { absolute: true }],
  'https://club.example/teams/blue/kit',
);
test(
  'an absolute link prefers baseURL to the Host header',
  links,
  'http://other.example/teams/blue/kit',
  [null, {}, { absolute: true }],
  'https://club.example/en/teams/blue/kit',
  { baseURL: 'https://club.example/en/' },
);
test(
  'a link below a root pattern spells the action out',
  links,
  '/teams/blue',
  ['list'],
  '/teams/blue/home/list',
);
test(
  'a missing param is named',
  links,
  '/teams/blue/kit',
  ['edit'],
  /cannot link to Kit\.edit: it needs a value for "ID"/,
);
test('an invalid param is named', links, '/teams/blue/kit', ['edit', { ID: 'x' }], /"ID" must match <int>/);
test('an unlisted action has no link', links, '/teams/blue/kit', ['lits'], /Did you mean "list"/);
test("a rule's default fills a gap before the action", links, '/news', ['list'], '/news/en/list', {
  rules: (Kit) => ({ 'news/$Lang': { Controller: Kit, Lang: 'en' } }),
});
test('a rule that would swallow the action is explained', links, '/news', ['list'], /Put "\/\/" before it/, {
  rules: (Kit) => ({ 'news/$Lang': Kit }),
});
test("the home page's actions go through its other rule", links, '/', ['list'], '/home/list', {
  rules: (Kit) => ({ '': Kit, home: Kit }),
});
test('a home page with no other rule is explained', links, '/', ['list'], /Add a second rule for Kit/, {
  rules: (Kit) => ({ '': Kit }),
});
test(
  'a backslash in the URL cannot start a link to another host',
  links,
  '/\\evil.example',
  [],
  '/%5Cevil.example',
  { rules: (Kit) => ({ '$Page!': Kit }) },
);
test("a handler under a rule's action links by the rules", links, '/kits/3', ['edit'], '/kits/3/edit', {
  rules: (Kit) => ({ kits: { Controller: Kit, resource: true } }),
});

test('nest gives a handler working links before the walk reaches it', async (t) => {
  const Notes = echoing('Notes', { actions: ['add'] });
  const link = await at('/teams/blue/kit/3', (kit) => kit.nest(new Notes(), 'edit').link('add'));
  t.is(link, '/teams/blue/kit/3/edit/add');
});

test('a handler that is not mounted says so', (t) => {
  t.throws(() => new Controller().link(), { message: /not mounted yet/ });
});

test('links and redirects know the prefix of nested koa-mounts', async (t) => {
  const Teams = answering(function () {
    return [this.link(), this.urlFor('old'), this.urlFor(Teams)];
  });
  const director = quietDirector({
    rules: {
      teams: Teams,
      '': answering(function () {
        return this.link();
      }),
      old: { redirect: '/teams', name: 'old' },
    },
  });
  const inner = new Koa().use(mount('/club', director.middleware()));
  const send = await serve(t, new Koa().use(mount('/sites', inner)).callback());
  t.deepEqual((await send('/sites/club/teams?a=1')).json(), [
    '/sites/club/teams',
    '/sites/club/old',
    '/sites/club/teams',
  ]);
  t.is((await send('/sites/club')).text, '/sites/club');
  t.is((await send('/sites/club/old')).headers.location, '/sites/club/teams');
});

test('a link made at any depth returns to its handler, for any Unicode values', async (t) => {
  class Folder extends RequestHandler {
    static url_handlers = { 'in/$Name!': 'child', 'at/$Name-$Rank<int>': 'child', 'file/$File!': 'file' };
    static allowed_actions = ['child', 'file'];
    constructor(trail = []) {
      super();
      this.trail = trail;
    }
    child(request) {
      return new Folder([...this.trail, request.latestParam('Name')]);
    }
    index(request) {
      const { action, params } = request.body ?? {};
      return { trail: this.trail, own: this.link(), next: this.link(action, params) };
    }
    file(request) {
      return { trail: this.trail, file: request.param('File') };
    }
  }
  const director = quietDirector({ rules: { drive: Folder } });
  const awkward = fc.constantFrom(
    'a.json',
    'a/b',
    '%2F',
    'a-b',
    '-',
    '..json',
    'a.json.xml',
    '?#',
    '\\',
    "'",
  );
  const value = fc
    .oneof(awkward, fc.string({ unit: 'binary', minLength: 1 }))
    .filter((text) => !/^\.\.?$|\0/.test(text));
  const step = fc.record({ Name: value, Rank: fc.integer() }, { requiredKeys: ['Name'] });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 6 }), value, async (steps, File) => {
      const follow = async (url, action, params) =>
        (await director.test(url, { body: { action, params } })).json();
      let url = '/drive';
      for (const params of steps) url = (await follow(url, 'child', { Rank: null, ...params })).next;
      const trail = steps.map(({ Name }) => Name);
      const here = await follow(url, 'file', { File });
      t.deepEqual((await director.test(here.own)).json().trail, trail);
      t.deepEqual((await director.test(here.next)).json(), { trail, file: File });
    }),
    seeded(300),
  );
});

test('a link by class finds the rule and the action', async (t) => {
  const Teams = echoing('Teams', { actions: ['show', 'pay'], url_handlers: { 'fees/$Year!': 'pay' } });
  const Help = echoing('Help', { actions: ['topic'] });
  const director = quietDirector({
    rules: {
      'teams//$Action/$ID/$Name': 'Teams',
      'mi/help': { Controller: Help, Locale: 'mi' },
      help: { Controller: Help, Locale: 'en' },
    },
    handlers: { Teams: () => new Teams() },
  });
  t.is(director.url(Teams), '/teams');
  t.is(director.url(Teams, 'show', { ID: 7, tab: 'kit' }), '/teams/show/7?tab=kit');
  t.is(director.url(Teams, 'show', { ID: 7, Name: 'blue' }), '/teams/show/7/blue');
  t.is(director.url(Teams, 'pay', { Year: 2026 }), '/teams/fees/2026');
  t.is(director.url(Help, 'topic', { Locale: 'mi' }), '/mi/help/topic');
  t.is(director.url(Help, 'topic'), '/help/topic');
  t.is(await endOf(director, director.url(Teams, 'pay', { Year: 2026 })), 'Teams.pay');
  t.throws(() => director.url(echoing('Lost')), {
    message: /cannot link to Lost\.index: no rule leads there/,
  });
});

testEachHost('redirectBack stays on the site', async (t, start) => {
  const send = await start({
    rules: {
      back: answering(function () {
        return this.redirectBack();
      }),
    },
  });
  const back = async (query, headers) =>
    (await send(`/back${query}`, { headers: { host: 'club.example', ...headers } })).headers.location;
  t.is(await back('', { referer: 'https://club.example/teams?page=2' }), '/teams?page=2');
  t.is(await back('?BackURL=/kit', { referer: 'http://club.example/teams' }), '/kit');
  t.is(await back('?BackURL=kit%0D%0Ax'), '/kitx');
  t.is(await back('', { referer: 'http://away.example/x', 'x-forwarded-host': 'away.example' }), '/');
  t.is(await back('', { referer: 'http://away.example/x', host: 'away.example' }), '/x');
  // No Fetch request can be made with such a host.
  if (send.host !== 'fetch') t.is(await back('?BackURL=/kit', { host: 'club.example:99999' }), '/kit');
  const away = [
    '//away.example',
    '/\\away.example',
    '\t//away.example',
    '/.//away.example',
    'https://club.example@away.example',
    'https://club.example.away.example',
    'javascript:alert(1)',
    'https://club.example//away.example',
    'http://[',
  ];
  for (const url of away) t.is(await back(`?BackURL=${encodeURIComponent(url)}`), '/', url);
});

testEachHost('redirect encodes its target, and leaves the site only for a full URL', async (t, start) => {
  const send = await start({
    rules: {
      go: answering(function (request) {
        return this.redirect(request.getVar('to'), 303);
      }),
    },
  });
  const go = async (to) => (await send(`/go?to=${encodeURIComponent(to)}`)).headers.location;
  t.is(await go('/café\r\nSet-Cookie: a'), '/caf%C3%A9%0D%0ASet-Cookie:%20a');
  t.is(await go('teams/a%20b'), '/teams/a%20b');
  t.is(await go('//away.example'), '/away.example');
  t.is(await go('/\\away.example'), '/%5Caway.example');
  t.is(await go('https://away.example/x'), 'https://away.example/x');
  t.is(await go('javascript:alert(1)'), undefined);
});
