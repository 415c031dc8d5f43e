import test from 'ava';
import Koa from 'koa';
import mount from 'koa-mount';
import { Controller, HTTPResponse } from 'koa-baton';
import { project, run } from '../cli/project.js';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';

function site(options) {
  const ran = [];
  class TeamController extends Controller {
    static url_handlers = { 'POST wipe': 'wipe' };
    static allowed_actions = { wipe: true, edit: 'ADMIN', show: true };
    index() {
      ran.push('index');
      return 'teams';
    }
    wipe() {
      ran.push('wipe');
    }
    show() {
      this.httpError(404, 'No <such> team.');
    }
    edit() {}
    payroll() {}
  }
  return { ran, options: { rules: { teams: TeamController }, environment: 'dev', ...options } };
}

const textOf = ({ text }) => text.replace(/<style>[^]*<\/style>|<[^>]*>/g, '').replaceAll('&#39;', "'");

testEachHost('in dev, a 404, a 403 and a 405 show the way and a next step', async (t, start) => {
  const send = await start(site().options);
  const unlisted = await send('/teams/payroll');
  t.is(unlisted.status, 404);
  t.regex(
    textOf(unlisted),
    /payroll exists on TeamController but is not in allowed_actions[^]*router rules[^]*consumed teams/,
  );

  const slip = await send('/taems');
  t.like(slip, { status: 404, headers: { 'content-type': 'text/html; charset=utf-8' } });
  t.true(slip.text.includes('Did you mean <a href="/teams">/teams</a>?'));

  const refused = await send('/teams/edit');
  t.is(refused.status, 403);
  t.regex(textOf(refused), /has no &quot;permissions&quot; option/);

  const verb = await send('/teams/wipe');
  t.like(verb, { status: 405, headers: { allow: 'OPTIONS, POST' } });
  t.regex(textOf(verb), /exists, but not for GET/);

  t.regex(textOf(await send('/teams/show')), /No &lt;such&gt; team[^]*TeamController.show itself/);
});

testEachHost('a client that wants JSON gets the next step in its problem document', async (t, start) => {
  const response = await (await start(site().options))('/taems', { headers: { accept: 'application/json' } });
  t.is(response.headers['content-type'], 'application/problem+json');
  t.like(response.json(), {
    status: 404,
    hints: ['No rule or router takes this URL.', 'Did you mean /teams?'],
  });
});

testEachHost('the tree page lists the URLs, and its box runs no action', async (t, start) => {
  const { ran, options } = site();
  const send = await start(options);
  t.regex(textOf(await send('/_baton')), /\/wipe\s+TeamController.wipe/);
  t.regex(
    textOf(await send('/_baton?method=POST&url=/teams/wipe&run=1')),
    /Routed: TeamController.wipe would answer/,
  );
  t.regex(textOf(await send('/_baton?method=nonsense&url=teams')), /TeamController.index would answer/);
  t.regex(textOf(await send('/_baton?url=/%25')), /400 Bad Request/);
  t.is((await send('/_baton', { body: 'url=/teams' })).status, 404);
  t.deepEqual(ran, []);
});

for (const environment of ['live', 'test', undefined]) {
  testEachHost(`nothing of this is reachable when the environment is ${environment}`, async (t, start) => {
    const send = await start(site({ environment }).options);
    const paths = {
      '/_baton': 404,
      '/_baton/?url=/teams': 404,
      '/taems': 404,
      '/teams/payroll': 404,
      '/teams/edit': 403,
      '/teams/wipe': 405,
    };
    for (const [path, status] of Object.entries(paths)) {
      for (const accept of ['text/html', 'application/json']) {
        const response = await send(path, { headers: { accept } });
        t.is(response.status, status);
        t.notRegex(response.text, /TeamController|allowed_actions|_baton|teams|hints|router/i, path);
      }
    }
  });
}

testEachHost('text from the URL stays text', async (t, start) => {
  const send = await start(site().options);
  const evil = encodeURIComponent('"><script>alert(1)</script>`<img src=x>`');
  for (const path of [
    `/teams/${evil}`,
    `/teams/show/${evil}`,
    `/teams/show/a/b/${evil}`,
    `/x?"><script>`,
    `/_baton?url=${evil}`,
    `/_baton?url=/teams/${evil}&method=${evil}`,
  ])
    t.notRegex((await send(path)).text, /<script|<img/, path);
});

testEachHost("the app's own error pages come first", async (t, start) => {
  const { options } = site({
    noRoute: [() => 'ours'],
    onError: (error) => (error.status === 403 ? new HTTPResponse('hook', 403) : undefined),
  });
  const send = await start(options);
  t.deepEqual([(await send('/taems')).text, (await send('/teams/edit')).text], ['ours', 'hook']);
});

test('under Koa an unclaimed URL goes downstream, and is explained only if nothing answers there', async (t) => {
  const app = new Koa().use(quietDirector(site().options).middleware()).use((ctx) => {
    if (ctx.path === '/ours') ctx.body = 'downstream';
    if (ctx.path === '/gone') ctx.status = 404;
    if (ctx.path === '/raw') [ctx.respond] = [false, ctx.res.end('raw')];
  });
  const send = await serve(t, app.callback());
  t.like(await send('/ours'), { status: 200, text: 'downstream' });
  t.like(await send('/gone'), { status: 404, text: 'Not Found' });
  t.is((await send('/raw')).text, 'raw');
  t.regex((await send('/taems')).text, /Did you mean/);
});

test('under a mount prefix, the pages link below it', async (t) => {
  const send = await serve(
    t,
    new Koa().use(mount('/club', quietDirector(site().options).middleware())).callback(),
  );
  const { text } = await send('/club/taems');
  t.true(text.includes('<a href="/club/teams">') && text.includes('action="/club/_baton"'));
  t.regex(textOf(await send('/club/_baton?url=/club/taems')), /Did you mean \/club\/teams\?/);
});

test('only a request in dev loads the pages', async (t) => {
  const { folder } = project(t, {
    'loads.js': `import { Session } from 'node:inspector';
import { Director } from 'koa-baton';
await new Director({ environment: process.argv[2] }).test('/x');
const session = new Session();
const folders = new Set();
session.connect();
session.on('Debugger.scriptParsed', ({ params }) => folders.add(/\\/dist\\/(inspect|cli)\\//.exec(params.url)?.[1]));
session.post('Debugger.enable');
console.log([...folders].join(''));`,
  });
  const loadedIn = async (environment) =>
    (await run(folder, process.execPath, ['loads.js', environment])).out;
  t.deepEqual([await loadedIn('live'), await loadedIn('dev')], ['\n', 'inspect\n']);
});
