// The situations of Silverstripe's routing manual, apart from forms.
import { Controller, HTTPResponse } from 'koa-baton';
import { echoing } from '../support/handlers.js';
import { testEachHost } from '../support/hosts.js';

const Teams = echoing('Teams', { actions: ['players'] });

testEachHost('rules by name lead to the team, player and home controllers', async (t, start) => {
  const send = await start({
    rules: { 'teams//$Action/$ID/$Name': 'App\\Control\\Teams', 'player/': '%$Player', '': 'Home' },
    handlers: { Teams, Player: echoing('Player'), Home: echoing('Home') },
  });
  t.like((await send('/teams/')).json(), {
    at: 'Teams.index',
    params: { Action: null, ID: null, Name: null },
  });
  t.like((await send('/teams/players/')).json(), {
    at: 'Teams.players',
    params: { Action: 'players', ID: null },
  });
  t.like((await send('/teams/players/1/')).json().params, { Action: 'players', ID: '1', Name: null });
  t.is((await send('/player')).json().at, 'Player.index');
  t.is((await send('/')).json().at, 'Home.index');
});

testEachHost('a rule without a shift point consumes its variables, so index runs', async (t, start) => {
  const send = await start({ rules: { 'teams/$Action/$ID/$OtherID': Teams } });
  t.like((await send('/teams/players/')).json(), { at: 'Teams.index', params: { Action: 'players' } });
});

testEachHost('a URL that lacks a required variable is 404', async (t, start) => {
  const send = await start({ rules: { 'teams/$Action!/$ID!/': Teams } });
  t.is((await send('/teams/players')).status, 404);
  t.is((await send('/teams/players/1')).status, 200);
});

testEachHost('the action is read after the shift point', async (t, start) => {
  const send = await start({
    rules: { 'admin/help//$Action/$ID': echoing('Help', { actions: ['topic', 'help'] }) },
  });
  t.is((await send('/admin/help')).json().at, 'Help.index');
  t.like((await send('/admin/help/topic/4')).json(), { at: 'Help.topic', params: { ID: '4' } });
});

testEachHost('$@ numbers the rest of the URL, and $* only allows it', async (t, start) => {
  class Staff extends Controller {
    static url_handlers = { 'staff/$@': 'index', 'crew/$*': 'index' };
    index(request) {
      return [request.latestParam('$1'), request.latestParam('$2'), request.remaining()];
    }
  }
  const send = await start({ rules: { '$*': Staff } });
  t.deepEqual((await send('/staff/managers/bob')).json(), ['managers', 'bob', 'managers/bob']);
  t.deepEqual((await send('/crew/managers/bob')).json(), [null, null, 'managers/bob']);
});

testEachHost('two patterns can lead to one action', async (t, start) => {
  const url_handlers = { 'staff/$ID/$Name': 'payroll', 'coach/$ID/$Name': 'payroll' };
  const send = await start({ rules: { teams: echoing('Teams', { actions: ['payroll'], url_handlers }) } });
  t.like((await send('/teams/staff/3/ada')).json(), {
    at: 'Teams.payroll',
    params: { ID: '3', Name: 'ada' },
  });
  t.is((await send('/teams/coach')).json().at, 'Teams.payroll');
});

testEachHost('more than two params need a pattern of their own', async (t, start) => {
  const url_handlers = { 'go/$UserName/$AuthToken/$Timestamp/$OutputType/$DeleteMode': 'go' };
  const send = await start({
    rules: {
      feed: echoing('Feed', { actions: ['go'], url_handlers }),
      plain: echoing('Plain', { actions: ['go'] }),
    },
  });
  t.like((await send('/feed/go/a/b/c/d/e')).json().params, {
    UserName: 'a',
    AuthToken: 'b',
    DeleteMode: 'e',
  });
  t.is((await send('/plain/go/a/b/c/d/e')).status, 404);
});

for (const root of ['/', '']) {
  testEachHost(`the root patterns 'GET ${root}' and 'POST ${root}' choose by verb`, async (t, start) => {
    const url_handlers = { [`GET ${root}`]: 'getBreads', [`POST ${root}`]: 'createBread' };
    const send = await start({
      rules: { breads: echoing('Bread', { actions: ['getBreads', 'createBread'], url_handlers }) },
    });
    t.is((await send('/breads')).json().at, 'Bread.getBreads');
    t.is((await send('/breads', { method: 'POST' })).json().at, 'Bread.createBread');
  });
}

testEachHost('/one/two/hello walks through two handlers', async (t, start) => {
  class Two extends Controller {
    static allowed_actions = ['hello'];
    hello() {
      return HTTPResponse.create().setBody('hello');
    }
  }
  class One extends Controller {
    static allowed_actions = ['two'];
    two() {
      return new Two();
    }
  }
  const send = await start({ rules: { one: One } });
  t.like(await send('/one/two/hello'), { status: 200, text: 'hello' });
});

testEachHost('getRequest and getResponse reach the current request and response', async (t, start) => {
  class Scores extends Controller {
    index() {
      this.getResponse().setStatusCode(201).addHeader('X-Team', this.getRequest().param('Team'));
      return 'saved';
    }
  }
  const send = await start({ rules: { 'scores/$Team!': Scores } });
  t.like(await send('/scores/blue'), { status: 201, text: 'saved', headers: { 'x-team': 'blue' } });
});
