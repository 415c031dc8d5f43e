import test from 'ava';
import { Controller, Director, forward, RouteTable } from 'koa-baton';

class Echo extends Controller {
  index(request) {
    return { url: request.url, isForwarded: request.isForwarded, moved: request.pathWith('Slug', 'né w') };
  }
}

test('a URL whose escapes are not UTF-8 is offered only to routers that ask for it', async (t) => {
  const asked = [];
  const router = (name, takesAnyEscapes) => ({
    name,
    sortOrder: 20,
    takesAnyEscapes,
    match: (request) => (asked.push(name), request.url === '/caf%E9' && forward('echo')),
  });
  const director = new Director({ rules: { echo: Echo }, routers: [router('a', false), router('b', true)] });
  t.like((await director.test('/caf%E9')).json(), { url: '/echo', isForwarded: true });
  t.is((await director.test('/echo/%E9')).status, 400);
  t.deepEqual(asked, ['b', 'b']);
});

test('a forward can leave the query behind', async (t) => {
  const match = () => forward('echo?own=1', { keepQuery: false });
  const director = new Director({ rules: { echo: Echo }, routers: [{ name: 'a', sortOrder: 20, match }] });
  t.is((await director.test('/x?left=1')).json().url, '/echo?own=1');
});

test('a request gives its own path with another text for a param', async (t) => {
  const director = new Director({ rules: { 'posts/$Slug': Echo } });
  t.like((await director.test('/posts/old.json?a=1')).json(), {
    moved: '/posts/n%C3%A9%20w.json',
    isForwarded: false,
  });
  t.is((await director.test('/posts')).json().moved, null);
  t.is((await director.test('/posts/n%C3%A9%20w')).json().moved, null);
});

test('an exact redirect takes no URL below its pattern, and keeps an ending as text', async (t) => {
  const director = new Director({ rules: { 'a/$Name!': { redirect: '/b/$Name', exact: true } } });
  t.is((await director.test('/a/x.html')).getHeader('location'), '/b/x.html');
  t.is((await director.test('/a/x/y')).status, 404);
});

test('a converter can learn which texts other rules would take', (t) => {
  const tests = [];
  const post = { parse: String, format: String, watchRules: (isTaken) => tests.push(isTaken) };
  const rules = [
    '$Lang<en|de>/$Post<post>!',
    'en/new',
    '$Lang<en|de>/$Year<int>!',
    'en/tag/$Tag!',
    'POST en/search',
  ];
  new RouteTable(rules.map((pattern) => [pattern, {}]).reverse(), { converters: { post } });
  const taken = ['new', '2026', 'tag', 'search', 'hello'].filter((text) =>
    tests.some((isTaken) => isTaken(text)),
  );
  t.deepEqual(taken, ['new', '2026']);
});
