import test from 'ava';
import { Controller, RequestHandler, RouteTable, conventionRouter, tableRouter } from 'koa-baton';
import { Form, TextField } from 'koa-baton/forms';
import { answering, echoing, endOf } from '../support/handlers.js';
import { quietDirector, testEachHost } from '../support/hosts.js';

/** A blog whose `ran` lists what its classes ran, with the ID that each action saw. */
function blog(base, url_handlers, options = {}) {
  const ran = [];
  class Comments extends base {
    static url_handlers = url_handlers;
    static allowed_actions = ['remove'];
    init() {
      if (options.strict) ran.push('init');
    }
    remove(request) {
      ran.push(request.param('ID'));
    }
  }
  class Posts extends RequestHandler {
    static url_handlers = { '$ID<int>!/comments': 'comments' };
    static allowed_actions = ['comments'];
    comments() {
      return new Comments();
    }
  }
  return { ran, options: { rules: { posts: Posts, comments: Comments }, ...options } };
}

const removal = test.macro({
  title: (_, base, patterns, request, status) =>
    `${request} is ${status} for a ${base.name} with ${Object.keys(patterns).join(' and ')}`,
  async exec(t, base, patterns, request, status, seen = []) {
    const slow = { parse: async (text) => (text === 'gone' ? null : { text }), format: String };
    const { ran, options } = blog(base, patterns, { converters: { slow } });
    const [method, url] = request.split(' ');
    t.is((await quietDirector(options).test(url, { method })).status, status);
    t.deepEqual(ran, seen);
  },
});

const byInt = { 'DELETE $ID<int>!': 'remove' };
test(removal, RequestHandler, byInt, 'DELETE /posts/7/comments/3', 204, [3]);
test(removal, RequestHandler, byInt, 'DELETE /posts/7/comments/remove', 404);
test(removal, RequestHandler, byInt, 'DELETE /posts/7/comments/REMOVE.json', 404);
test(removal, RequestHandler, byInt, 'GET /posts/7/comments/remove', 404);
test(removal, Controller, byInt, 'DELETE /posts/7/comments/remove', 404);
test(removal, Controller, byInt, 'DELETE /comments/remove/abc', 404);
test(removal, Controller, byInt, 'DELETE /posts/7/comments/remove/3', 204, [3]);
test(removal, Controller, byInt, 'GET /comments/remove/3', 405);
test(removal, Controller, { 'x/$ID<int>': 'remove' }, 'GET /comments/remove/abc', 404);
test(removal, Controller, { 'x/$ID<int>': 'remove' }, 'GET /comments/remove', 204, [null]);
test(removal, Controller, { 'DELETE $ID/x': 'remove' }, 'DELETE /posts/7/comments/remove', 404);
test(removal, Controller, { 'DELETE x/$Key!': 'remove' }, 'DELETE /comments/remove/3', 404);
test(removal, Controller, { 'x/$ID<slow>!': 'remove' }, 'GET /comments/remove/gone', 404);
test(removal, Controller, { 'x/$ID<slow>!': 'remove' }, 'GET /comments/remove/a', 204, [{ text: 'a' }]);
test(removal, Controller, { 'POST /': 'remove', ...byInt }, 'DELETE /posts/7/comments/remove', 405);
test(removal, Controller, { 'DELETE /': 'remove', ...byInt }, 'DELETE /comments/remove/abc', 404);
test(removal, Controller, { 'x/$ID!': 'remove' }, 'GET /comments/remove/abc', 204, ['abc']);
test(removal, Controller, { 'do/$Job!': '$Job', ...byInt }, 'DELETE /posts/7/comments/do/remove', 404);

test('the convention router gives an action only what its own pattern would', async (t) => {
  const Kit = echoing('Kit', { actions: ['remove'], url_handlers: byInt });
  const director = quietDirector({ routers: [conventionRouter({ modules: { shop: { kit: Kit } } })] });
  const send = (url) => director.test(url, { method: 'DELETE' });
  t.is((await send('/shop/kit/remove/ID/3')).json().params.ID, 3);
  t.is((await send('/shop/kit/remove/ID/abc')).status, 404);
  t.is((await send('/shop/kit/remove')).status, 404);
});

test("index keeps its handler's own URL, unless it would take an outer value for its own", async (t) => {
  const Pages = echoing('Pages', { url_handlers: { 'page/$Page<int>!': 'index' } });
  const rules = { blog: Pages, 'book/$Page!': Pages };
  t.is(await endOf(quietDirector({ rules }), '/blog'), 'Pages.index');
  t.is(await endOf(quietDirector({ rules }), '/book/4'), 404);
  t.is(await endOf(quietDirector({ rules, strict: true }), '/blog'), 404);
});

class Editor extends Controller {
  static url_handlers = { 'edit/$ID!': 'edit', 'drop/$ID<int>!': 'drop' };
  static allowed_actions = ['edit', 'drop', 'show', 'share', 'broken'];
  index() {
    return this.link('drop');
  }
  edit() {
    return new Form(this, 'edit', { fields: [new TextField('Title')], actions: { save() {} } });
  }
  drop() {}
  show() {
    return this.link('drop');
  }
  share(request) {
    return this.urlFor('item', { ID: request.param('ID') });
  }
  broken() {
    return this.urlFor('item');
  }
}

test('a link that lacks what the URL left out is a 404, and one that the app got wrong is a 500', async (t) => {
  const rules = { items: Editor, 'item/$ID!': { name: 'item', Controller: Editor } };
  const director = quietDirector({ rules, secret: 'a'.repeat(32) });
  const expected = {
    '/items/edit/3': 200,
    '/items/edit': 404,
    '/items/EDIT': 404,
    '/items/show/3': 200,
    '/items/show': 404,
    '/items/show/abc': 404,
    '/items/share/3': 200,
    '/items/share': 404,
    '/items/broken/3': 500,
    '/items': 500,
  };
  for (const [url, status] of Object.entries(expected)) t.is((await director.test(url)).status, status, url);
});

testEachHost(
  'under strict, an action answers only its own patterns, and a typo runs nothing',
  async (t, start) => {
    const { ran, options } = blog(Controller, { 'DELETE kit/$ID!': 'remove' }, { strict: true });
    const send = await start(options);
    for (const url of ['/comments/remove/3', '/comments/remove', '/comments/kit/3/typo'])
      t.is((await send(url, { method: 'DELETE' })).status, 404, url);
    t.deepEqual(ran, []);
    t.is((await send('/comments/kit/3')).status, 405);
    t.is((await send('/comments/kit/3', { method: 'DELETE' })).status, 204);
    t.deepEqual(ran, ['init', '3']);
  },
);

test("under strict, a rule's verb keeps its action from running for a longer URL", async (t) => {
  const { ran, options } = blog(Controller, {}, { strict: true });
  const Comments = options.rules.comments;
  const rules = { 'DELETE kit/$ID!': { Controller: () => new Comments(), action: 'remove' } };
  t.is((await quietDirector({ rules, strict: true }).test('/kit/3/typo', { method: 'DELETE' })).status, 404);
  t.deepEqual(ran, []);
});

test('under strict, an action with no pattern goes by its name, and one with verbs nests if it says so', async (t) => {
  const Inner = echoing('Inner', { actions: ['more'] });
  class Outer extends Controller {
    static url_handlers = { 'GET said/$ID!': 'said', 'GET unsaid/$ID!': 'unsaid' };
    static allowed_actions = ['said', 'unsaid', 'plain'];
    static returns = { said: Inner };
    said = () => new Inner();
    unsaid = () => new Inner();
    plain = () => new Inner();
  }
  const director = quietDirector({ rules: { o: Outer }, strict: true });
  t.is(await endOf(director, '/o/said/1/more'), 'Inner.more');
  t.is(await endOf(director, '/o/plain/more'), 'Inner.more');
  t.is(await endOf(director, '/o/unsaid/1/more'), 404);
});

test('under strict, what a root pattern nests is reached by the links that it makes', async (t) => {
  class Part extends RequestHandler {
    static allowed_actions = ['more'];
    index() {
      return this.link('more');
    }
    more() {
      return 'more';
    }
  }
  class Page extends Controller {
    static url_handlers = { '': 'part' };
    static allowed_actions = ['part'];
    part() {
      return new Part();
    }
  }
  const director = quietDirector({ rules: { page: Page }, strict: true });
  t.is((await director.test((await director.test('/page')).text())).text(), 'more');
  t.is((await director.test('/page/part')).status, 404);
});

test('under strict, a link below an action that does not nest says what to declare', async (t) => {
  const Part = answering(function () {
    return this.link('index', { ID: 1 });
  });
  class Page extends Controller {
    static url_handlers = { 'GET part': 'part' };
    static allowed_actions = ['part'];
    part = () => new Part();
  }
  const response = await quietDirector({ rules: { page: Page }, strict: true, environment: 'test' }).test(
    '/page/part',
  );
  t.is(response.status, 500);
  t.regex(response.text(), /Page\.part/);
});

const Reader = answering((request) => [request.param('V'), request.getExtension()]);
Reader.allowed_actions = ['list'];
Reader.prototype.list = Reader.prototype.index;
const known = { parse: (text) => (['a', 'b.json'].includes(text) ? text : null), format: String };
const endings = {
  'text/$V!': { name: 'text', Controller: Reader },
  'text/new': Reader,
  'int/$V<int>!': { name: 'int', Controller: Reader },
  'known/$V<known>!': { name: 'known', Controller: Reader },
  'part/p-$V': Reader,
  'by//$Action': Reader,
};

const ending = test.macro({
  title: (_, url, expected) => `under strict, ${url} is read as ${JSON.stringify(expected)}`,
  async exec(t, url, expected) {
    const converters = { known };
    const inTable = { routers: [tableRouter(new RouteTable(endings, { converters }))] };
    for (const options of [{ rules: endings, converters }, inTable])
      t.deepEqual((await quietDirector({ ...options, strict: true }).test(url)).json(), expected);
  },
});
test(ending, '/text/bob.json', ['bob.json', null]);
test(ending, '/text/new.json', [null, 'json']);
test(ending, '/int/7.json', [7, 'json']);
test(ending, '/known/a.json', ['a', 'json']);
test(ending, '/known/b.json', ['b.json', null]);
test(ending, '/part/p-a.txt', ['a.txt', null]);
test(ending, '/by/list.json', [null, 'json']);

test('under strict, a link shows an ending that its variable keeps, and refuses a format that would be lost', (t) => {
  const director = quietDirector({ rules: endings, converters: { known }, strict: true });
  t.is(director.url('text', { V: 'bob.json' }), '/text/bob.json');
  t.is(director.url('text', { V: 'new.json' }), '/text/new%2Ejson');
  t.is(director.url('int', { V: 7 }, { format: 'json' }), '/int/7.json');
  t.is(director.url('known', { V: 'a' }, { format: 'json' }), '/known/a.json');
  t.throws(() => director.url('text', { V: 'bob' }, { format: 'json' }), { message: /read as one value/ });
});

test("under strict, a handler's own link takes a format only where it would be read as one", async (t) => {
  const Linker = answering(function () {
    return this.link(null, {}, { format: 'json' });
  });
  const director = quietDirector({ rules: { 'int/$V<int>!': Linker, 'text/$V!': Linker }, strict: true });
  t.is((await director.test('/int/7')).text(), '/int/7.json');
  t.is((await director.test('/text/bob')).status, 500);
});
