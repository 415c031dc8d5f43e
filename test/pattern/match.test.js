import test from 'ava';
import { BatonError, HTTPRequest } from 'koa-baton';

const matches = test.macro({
  title: (_, pattern, url, params) => `'${pattern}' ${params ? 'matches' : 'does not match'} ${url}`,
  exec(t, pattern, url, params, remaining = '') {
    const request = new HTTPRequest('GET', url);
    t.deepEqual(request.match(pattern, true), params);
    if (params) t.is(request.remaining(), remaining);
  },
});

test(matches, 'courts/$Court', '/courts', { Court: null });
test(matches, 'courts/$Court!', '/courts', null);
test(matches, 'courts/$Court!', '/courts/0/lights', { Court: '0' }, 'lights');
test(matches, 'courts/$Court/lights', '/courts/lights', null);
test(matches, 'courts//$Court', '/courts/2', { Court: '2' }, '2');
test(matches, '//$Court', '/2', { Court: '2' }, '2');
test(matches, '/courts/', '//courts///2/', {}, '2');
test(matches, 'get,post courts', '/courts', {});
test(matches, 'PUT|PATCH courts', '/courts', null);
test(matches, 'about us', '/about%20us', {});
test(matches, 'courts/$@/ignored', '/courts/a/b.json', { $1: 'a', $2: 'b.json' }, 'a/b.json');
test(matches, 'files/$*', '/files/..%2Fsecret/a', {}, '..%2Fsecret/a');
test(matches, '$Name', '/notes.txt', { Name: 'notes' });
test(matches, '$Name', '/notes%2Etxt', { Name: 'notes.txt' });
test(matches, '$Name', '/notes.pdf', { Name: 'notes.pdf' });
test(matches, '$Name', '/.json', { Name: '.json' });
test(matches, '$Name', '/...json', { Name: '...json' });
test(matches, 'favicon.ico', '/favicon.ico?v=2', {});
test(matches, 'courts', 'http://club.example/courts', {});
test(matches, 'price/\\$\\(net\\)', '/price/$(net)', {});

test(matches, '$ID<int>!', '/-12', { ID: -12 });
test(matches, '$ID<int>!', '/12.json', { ID: 12 });
test(matches, '$ID<int>!', '/12abc', null);
test(matches, '$ID<int>!', '/9007199254740993', null);
test(matches, '$ID!<int>', '/3', { ID: 3 });
test(matches, 'page/$N<int>', '/page/two', null);
test(matches, '$Slug<slug>', '/first-xi-2026', { Slug: 'first-xi-2026' });
test(matches, '$Slug<slug>', '/first--xi', null);
test(matches, '$Slug<slug>', '/First', null);
test(matches, '$Key<uuid>', '/0B7E6A52-9C1D-4E55-8A0F-3D2C1B4A5E6F', {
  Key: '0B7E6A52-9C1D-4E55-8A0F-3D2C1B4A5E6F',
});
test(matches, '$Day<date>', '/2028-02-29', { Day: new Date('2028-02-29') });
test(matches, '$Day<date>', '/2027-02-29', null);
test(matches, '$Year<\\d{4}>', '/2026', { Year: '2026' });
test(matches, '$Year<\\d{4}>', '/2026%0A', null);
test(matches, '$Lang<en|de>', '/end', null);
test(matches, '$Word<(?<first>\\p{L})[^>/]+>', '/%C3%A9t%C3%A9', { Word: 'été' });
test(matches, '$File<.+\\.csv>', '/scores.csv', { File: 'scores.csv' });

test(matches, '$Year-$Month', '/2026-12.json', { Year: '2026', Month: '12' });
test(matches, '$Year-$Month', '/2026-', null);
test(matches, '$Year-$Month', '/2026%2D12', { Year: '2026', Month: '12' });
test(matches, '$ID-$Slug', '/12-cup-final', { ID: '12', Slug: 'cup-final' });
test(matches, '$Slug<slug>-$ID<int>', '/cup-final-12', { Slug: 'cup-final', ID: 12 });
test(matches, '$Slug.$Format', '/v1.2.json', { Slug: 'v1.2', Format: 'json' });
test(matches, '${W}x${H}', '/640x480', { W: '640', H: '480' });
test(matches, 'v$Version', '/v..', null);
test(matches, 'feed(.$Format)', '/feed.rss', { Format: 'rss' });
test(matches, 'feed(.$Format)', '/feed', { Format: null });
test(matches, 'list(/page/$Page)', '/list/page/2', { Page: '2' });
test(matches, 'list(/page/$Page)', '/list/page', { Page: null }, 'page');
test(matches, '($Lang<en|de>/)help', '/help', { Lang: null });
test(matches, 'log(/$Year(/$Month))', '/log/2026', { Year: '2026', Month: null });

const refuses = test.macro({
  title: (_, pattern) => `the pattern '${pattern}' is refused with its cause`,
  exec: (t, pattern, message) =>
    t.throws(() => new HTTPRequest('GET', '/').match(pattern), { instanceOf: BatonError, message }),
});

test(refuses, 'teams/$', /a name must follow "\$".*\n {2}teams\/\$\n {8}\^/);
test(refuses, 'GTE teams', /Did you mean "GET"/);
test(refuses, '$ID<itn>', /no converter named "itn"/);
test(refuses, '$ID<\\d+', /never closed/);
test(refuses, '$ID<(>', /never closed/);
test(refuses, '$ID<a**>', /Invalid regular expression/);
test(refuses, 'list(/page', /never closed/);
test(refuses, 'list)', /closes nothing/);
test(refuses, '$A$B', /nothing tells where \$A ends/);
test(refuses, '$ID/$ID', /twice/);
test(refuses, 'file-$*', /whole segment/);
test(refuses, 'a/../b', /no URL has the segment/);

test('a deeper param overwrites an earlier one, but a null never does', (t) => {
  const request = new HTTPRequest('GET', '/a/1/b/2/c');
  for (const pattern of ['a/$ID', 'b/$ID', 'c/$ID']) request.match(pattern, true);
  t.is(request.param('ID'), '2');
  t.deepEqual(request.params(), { ID: '2' });
  t.deepEqual(request.latestParams(), { ID: null });
  t.is(request.param('constructor'), null);
});

test('a match without shift records params and consumes nothing', (t) => {
  const request = new HTTPRequest('GET', '/teams/7');
  t.deepEqual(request.match('teams/$ID'), { ID: '7' });
  t.is(request.remaining(), 'teams/7');
  t.false(request.allParsed());
});

test('shift consumes segments by hand, and leaves the latest params alone', (t) => {
  const request = new HTTPRequest('GET', '/7/a/b/c.json');
  request.match('$ID', true);
  t.is(request.shift(), 'a');
  t.deepEqual(request.shift(5), ['b', 'c']);
  t.is(request.shift(), null);
  t.true(request.allParsed());
  t.is(request.latestParam('ID'), '7');
});
