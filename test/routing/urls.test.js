import test from 'ava';
import fc from 'fast-check';
import { BatonError, RouteTable } from 'koa-baton';
import { seeded } from '../support/seeds.js';

const table = new RouteTable({
  '': { name: 'home' },
  'teams/$ID<int>!/$Tab': { name: 'team', Tab: 'players' },
  'users/$Name!': { name: 'user' },
  'users/me': { name: 'me' },
  'list(/page/$Page<int>)(/by/$Sort)': { name: 'list', Page: 1 },
  'gaps/$A/$B': { name: 'gaps' },
  'day/$Day<date>!': { name: 'day' },
  'pair/$A-$B': { name: 'pair' },
  'feed(.$Format)': { name: 'feed', Format: 'rss' },
  'files/$*': { name: 'files' },
  'tags/$@': { name: 'tags' },
  'mi/help': { name: 'help', Locale: 'mi' },
  board: { name: 'board', host: '$Club.clubs.example' },
  pay: { name: 'pay', scheme: 'https' },
  'quiet/$Word!': { name: 'quiet', lowerCase: true },
  'https://maps.example/place/$Place!/': { name: 'map' },
  '$First!/$Second!/end': { name: 'open' },
});

const builds = test.macro({
  title: (_, name, params, expected) => `"${name}" builds ${expected}`,
  exec: (t, name, params, expected, options) => t.is(table.url({ name, params, ...options }), expected),
});

test(builds, 'home', {}, '/');
test(builds, 'team', { ID: 0 }, '/teams/0');
test(builds, 'team', { ID: '7', Tab: 'players' }, '/teams/7');
test(
  builds,
  'team',
  { ID: 7, Tab: 'kit', q: 'a b', none: null, tag: ['x', 'y'] },
  '/teams/7/kit?q=a%20b&tag=x&tag=y',
);
test(builds, 'team', { ID: 7 }, '/teams/7.json?a=1#top%20left', {
  format: 'json',
  query: { a: 1 },
  fragment: 'top left',
});
test(builds, 'team', { Tab: 'kit' }, '/teams/9/kit', { from: '/teams/9/fees', remember: true });
test(builds, 'team', { Tab: null }, '/teams/9', { from: '/teams/9/fees', remember: true });
test(builds, 'user', { Name: 'kim@example.com' }, '/users/kim@example.com');
test(builds, 'user', { Name: 'notes.txt' }, '/users/notes%2Etxt');
test(builds, 'user', { Name: 'Ünal' }, '/users/%C3%BCnal', { lowerCase: true });
test(builds, 'quiet', { Word: 'LOUD', q: 'A' }, '/quiet/loud?q=A');
test(builds, 'list', { Page: 1 }, '/list');
test(builds, 'list', { Page: 2 }, '/list/page/2');
test(builds, 'list', { Sort: 'age' }, '/list/by/age');
test(builds, 'day', { Day: new Date('2026-12-18T10:00Z') }, '/day/2026-12-18');
test(builds, 'pair', { A: 'x', B: 'y-z' }, '/pair/x-y-z');
test(builds, 'pair', { A: 'x-y', B: 'z' }, '/pair/x%2Dy-z');
test(builds, 'feed', {}, '/feed');
test(builds, 'feed', { Format: 'atom' }, '/feed.atom');
test(builds, 'files', { '$*': 'a b/c.csv' }, '/files/a%20b/c.csv');
test(builds, 'tags', { $1: 'a/b', $2: 'c' }, '/tags/a%2Fb/c');
test(builds, 'help', { Locale: 'mi' }, '/mi/help');
test(builds, 'open', { First: '/', Second: 'away.example' }, '/%2F/away.example/end');
test(builds, 'board', { Club: 'north' }, 'https://north.clubs.example/board');
test(builds, 'board', { Club: 'north' }, '/board', { from: 'http://north.clubs.example:8080/' });
test(builds, 'board', { Club: 'south' }, 'http://south.clubs.example:8080/board', {
  from: 'http://north.clubs.example:8080/',
});
test(builds, 'pay', {}, 'https://club.example/pay', { from: 'http://club.example:8080/' });
test(builds, 'me', {}, 'http://club.example:8080/users/me', {
  from: 'http://club.example:8080/x',
  absolute: true,
});
test(builds, 'map', { Place: 'Main St', z: 3 }, 'https://maps.example/place/Main%20St/?z=3');

const refuses = test.macro({
  title: (_, name, params, message) => `"${name}" is refused with ${message}`,
  exec: (t, name, params, message, options) =>
    t.throws(() => table.url({ name, params, ...options }), { instanceOf: BatonError, message }),
});

test(refuses, 'taem', {}, /Did you mean "team"/);
test(refuses, 'team', {}, /cannot link to "team": it needs a value for "ID"/);
test(refuses, 'team', { ID: 1.5 }, /"ID" must match <int>/);
test(refuses, 'team', { ID: {} }, /"ID" cannot be written as <int>/);
test(refuses, 'team', { ID: 1, filter: { a: 1 } }, /"filter" goes to the query/);
test(refuses, 'team', { ID: 1 }, /"pdf" is not one of the extensions/, { format: 'pdf' });
test(refuses, 'home', {}, /no segment to carry a format/, { format: 'json' });
test(refuses, 'user', { Name: '..' }, /"Name" cannot be "\.\."/);
test(refuses, 'user', { Name: '' }, /"Name" cannot be ""/);
test(refuses, 'user', { Name: '\ud800' }, /no URL would bring that value back/);
test(refuses, 'user', { Name: 'me' }, /"Name" as "me", would be taken by the rule 'users\/me'/);
test(refuses, 'gaps', { B: 'b' }, /needs a value for "A"/);
test(refuses, 'files', { '$*': 'a/../b' }, /"\$\*" cannot be/);
test(refuses, 'help', { Locale: 'en' }, /fixes "Locale"/);
test(refuses, 'board', { Club: 'away.example/' }, /"Club" is part of a host name/);
test(refuses, 'me', {}, /needs a host/, { absolute: true });

test('a converter loads a value, and the value makes a link', async (t) => {
  const post = {
    pattern: /\d{4}\/[a-z]+/,
    segments: 2,
    parse: async (text) => (text === '2026/final' ? { year: 2026, slug: 'final' } : null),
    format: async ({ year, slug }) => `${year}/${slug}`,
  };
  const blog = new RouteTable(
    { 'blog/$Post<post>!': { name: 'post' }, 'blog/$*': { name: 'other' } },
    { converters: { post } },
  );
  const { params } = await blog.match({ url: '/blog/2026/final.json' });
  t.deepEqual(params, { Post: { year: 2026, slug: 'final' } });
  t.is(await blog.url({ name: 'post', params }), '/blog/2026/final');
  t.is((await blog.match({ url: '/blog/2026/semi' })).name, 'other');
  t.is(blog.match({ url: '/blog/x/y' }).name, 'other');
  await t.throwsAsync(blog.url({ name: 'post', params: { Post: { year: 2026, slug: '..' } } }), {
    message: /"Post" cannot be/,
  });
});

test('an external URL and a malformed one match nothing', (t) => {
  t.is(table.match({ url: 'https://maps.example/place/x' }), null);
  t.is(table.match({ url: '/users/%zz' }), null);
  t.is(table.match({ url: 'http://[/board' }), null);
});

test('a host with a verb is refused, and one that comes out empty makes no link to this site', (t) => {
  t.throws(() => new RouteTable({ a: { host: 'GET example.org' } }), {
    instanceOf: BatonError,
    message: /no verb/,
  });
  const vanishing = new RouteTable({ 'https://($Club.example)/a': { name: 'club' } });
  t.is(vanishing.url({ name: 'club', params: { Club: 'blues' } }), 'https://blues.example/a');
  t.throws(() => vanishing.url({ name: 'club' }), { instanceOf: BatonError, message: /nothing of the host/ });
});

test('a URL built from a rule matches back to the same rule and values, for any Unicode values', (t) => {
  const patterns = [
    '$A!/$B!',
    'x/$A/$B',
    '$A-$B',
    '$A.$B',
    '${A}_${B}.html',
    'v$A/$B!',
    'list(/a/$A)(/b/$B)',
    '$A(.$B)',
    '$A!//$B!',
    '$A,$B/x',
    '$A<[\\s\\S]+>!/$B!',
  ];
  const tables = patterns.map((pattern) => new RouteTable({ [pattern]: { name: 'rule' } }));
  const awkward = fc
    .array(
      fc.constantFrom(
        '.',
        '-',
        '_',
        ',',
        '/',
        '%',
        '2E',
        'json',
        'html',
        'a',
        'b',
        ' ',
        '\\',
        '?',
        '#',
        '😀',
      ),
      { minLength: 1, maxLength: 5 },
    )
    .map((list) => list.join(''));
  const value = fc
    .oneof(awkward, fc.string({ unit: 'binary', minLength: 1 }))
    .filter((text) => !/^\.\.?$|\0/.test(text));
  fc.assert(
    fc.property(fc.nat(tables.length - 1), value, value, (which, A, B) => {
      const url = tables[which].url({ name: 'rule', params: { A, B } });
      // What a browser makes of the link is what the server gets.
      const sent = new URL(url, 'https://club.example/some/page');
      t.is(sent.host, 'club.example');
      t.deepEqual(tables[which].match({ url: sent.pathname }), { name: 'rule', params: { A, B } });
    }),
    seeded(4000),
  );
});
