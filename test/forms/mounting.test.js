import test from 'ava';
import { BatonError, Controller, html, RequestHandler } from 'koa-baton';
import {
  DateField,
  DropdownField,
  FileField,
  Form,
  FormRequestHandler,
  GridField,
  TextField,
  TreeDropdownField,
  TreeMultiselectField,
} from 'koa-baton/forms';
import { quietDirector, testEachHost } from '../support/hosts.js';
import { elements, groups, offline, openForm, secret, visit, withForm } from './support/site.js';

testEachHost(
  "Silverstripe's example: a tree is reached through five handlers, behind the form's guard",
  async (t, start) => {
    const file = { Title: 'Old' };
    class AssetAdmin extends Controller {
      static url_segment = 'assets';
      static url_handlers = { 'fileEditForm/$ID!': 'fileEditForm' };
      static allowed_actions = { fileEditForm: 'ADMIN' };

      async fileEditForm(request) {
        if (request.param('ID') !== '7') this.httpError(404);
        return new Form(this, 'fileEditForm', {
          fields: [
            new TextField('Title', { required: true }),
            new TreeMultiselectField('ViewerGroups', { source: groups }),
          ],
          data: file,
          actions: {
            save: (data) => Promise.resolve(Object.assign(file, data)).then(() => this.redirectBack()),
          },
        });
      }
    }
    class AdminRootController extends Controller {
      static url_handlers = { '$Section!': 'section' };
      static allowed_actions = ['section'];

      section(request) {
        return request.param('Section') === AssetAdmin.url_segment ? new AssetAdmin() : this.httpError(404);
      }
    }
    const send = await start({
      rules: { admin: AdminRootController },
      secret,
      permissions: (_, request) => request.getHeader('x-user') === 'admin',
    });
    const headers = { 'x-user': 'admin' };
    const form = '/admin/assets/fileEditForm/7';
    const tree = `${form}/field/ViewerGroups/tree?format=json`;

    const { page, action, post } = await visit(send, form, headers);
    t.deepEqual([action, elements(page.text, 'baton-tree')[0]['data-url']], [form, tree]);
    t.deepEqual((await send(`${tree}&ID=2`, { headers })).json(), {
      children: [{ id: 4, title: 'Youth coaches', hasChildren: false }],
    });
    const saved = await post(
      { Title: 'New', ViewerGroups: ['2', '4'], action_save: '1' },
      { headers: { ...headers, referer: form } },
    );
    t.deepEqual([saved.headers.location, file], [form, { Title: 'New', ViewerGroups: [2, 4] }]);
    t.deepEqual(
      [(await send(form)).status, (await send(tree)).status, (await post({ Title: 'x' })).status],
      [403, 403, 403],
    );
    t.is((await send(tree.replace('7', '8'), { headers })).status, 404);
  },
);

const treeForm = (owner, action, options) =>
  new Form(owner, action, {
    fields: [new TreeDropdownField('Group', { source: groups })],
    actions: { save: () => 'saved' },
    ...options,
  });

const works = test.macro(async (t, rules, url, expected) => {
  const send = offline(quietDirector({ rules, secret, environment: 'test' }));
  const { page, action, post } = await visit(send, url);
  t.is(action, expected, page.text);
  t.is((await post()).text, 'saved');
  t.is((await send(elements(page.text, 'baton-tree')[0]['data-url'])).json().children.length, 3);
  t.is((await send(elements(page.text, 'link')[0].href)).headers['content-type'], 'text/css; charset=utf-8');
});

class Indexed extends Controller {
  index() {
    return treeForm(this, 'index');
  }
}

class Embedding extends RequestHandler {
  static url_handlers = { 'notes/$ID!': 'note' };
  static allowed_actions = ['note'];

  index() {
    return treeForm(this, 'note', { params: { ID: 'a/b.json' } }).render();
  }

  note(request) {
    return request.param('ID') === 'a/b.json' ? treeForm(this, 'note') : this.httpError(404);
  }
}

class Orders extends Controller {
  static allowed_actions = ['edit'];

  edit(request) {
    return request.param('ID') === '3' ? treeForm(this, 'edit') : this.httpError(404);
  }
}

class Editing extends Controller {
  static allowed_actions = ['edit'];

  edit() {
    return treeForm(this, 'edit');
  }
}

test('a form works as an index', works, { 'teams/$Team!': Indexed }, '/teams/blue', '/teams/blue');
test('a form works on a home page with a second rule', works, { '': Indexed, home: Indexed }, '/', '/');
test(
  'a form works in the page of another action',
  works,
  { board: Embedding },
  '/board',
  '/board/notes/a%2Fb%2Ejson',
);
test(
  "a form works under Silverstripe's usual rule",
  works,
  { 'teams//$Action/$ID/$Name': Editing },
  '/teams/edit',
  '/teams/edit',
);

test(
  'a form works where the rule names the action',
  works,
  { 'orders/$ID!': { Controller: Orders, action: 'edit' } },
  '/orders/3',
  '/orders/3',
);
test(
  'a form works as a member of a resource',
  works,
  { orders: { Controller: Orders, name: 'orders', resource: { member: { edit: '*' } } } },
  '/orders/3/edit',
  '/orders/3/edit',
);

test('a subclass brings its own options and endpoints', async (t) => {
  class PreviewHandler extends FormRequestHandler {
    static allowed_actions = ['preview'];
    preview() {
      return `${this.form.field('Body').text} at ${this.link()}`;
    }
  }
  class PostForm extends Form {
    static requestHandler = PreviewHandler;
  }
  class Shouting extends TextField {}
  class Posts extends Controller {
    static allowed_actions = ['edit'];
    edit() {
      return new PostForm(this, 'edit', {
        draft: true,
        fields: [new Shouting('Body', { volume: 11, value: 'Hi' })],
      });
    }
  }
  t.is(
    (await quietDirector({ rules: { posts: Posts }, secret }).test('/posts/edit/preview')).text(),
    'Hi at /posts/edit',
  );
});

const refuses = test.macro(async (t, options, message) => {
  let heard;
  const { page } = await openForm(options, { onError: (error) => void (heard = error) });
  t.is(page.status, 500);
  t.true(heard instanceof BatonError, String(heard));
  t.regex(heard.message, message);
});
const field = (make) => () => ({ fields: [make()] });

test(
  "a slip in a form's option is named",
  refuses,
  () => ({ fields: [], action: {} }),
  /no option "action". Did you mean "actions"/,
);
test(
  'data must be awaited',
  refuses,
  () => ({ fields: [], data: Promise.resolve({}) }),
  /"data" is a promise/,
);
test('a form needs fields', refuses, () => ({}), /needs a list of "fields"/);
test(
  'a class is not a field',
  refuses,
  field(() => TextField),
  /the function TextField is not a field/,
);
test(
  'two fields cannot share a name',
  refuses,
  () => ({ fields: [new TextField('A'), new TextField('A')] }),
  /two fields named "A"/,
);
test(
  'an action must be a function',
  refuses,
  () => ({ fields: [], actions: { save: 'doSave' } }),
  /"save" must be a function/,
);
test(
  "a slip in a field's option is named",
  refuses,
  field(() => new TextField('A', { requierd: true })),
  /Did you mean "required"/,
);
test(
  'an option of the wrong type is named',
  refuses,
  field(() => new TextField('A', { maxLength: '5' })),
  /"maxLength" must be of the type number/,
);
test(
  'a label is not the second argument',
  refuses,
  field(() => new TextField('A', 'Label')),
  /options as an object/,
);
test(
  'a name cannot nest',
  refuses,
  field(() => new TextField('a[b]')),
  /cannot be named "a\[b\]"/,
);
test(
  "a field cannot take the token's name",
  refuses,
  field(() => new TextField('SecurityID')),
  /keeps that name/,
);
test(
  'a dropdown needs choices',
  refuses,
  field(() => new DropdownField('A')),
  /needs a "source"/,
);
test(
  'a choice needs an ID and a title',
  refuses,
  field(() => new DropdownField('A', { source: [{ value: 1 }] })),
  /\{ id, title \}/,
);
test(
  "a tree's source needs all three methods",
  refuses,
  field(() => new TreeDropdownField('A', { source: { children() {} } })),
  /search is missing/,
);
test(
  "a date's bound is a day",
  refuses,
  field(() => new DateField('A', { min: 'today' })),
  /YYYY-MM-DD/,
);
test(
  'an upload has a finite limit',
  refuses,
  field(() => new FileField('A', { maxSize: Infinity })),
  /"maxSize" must be a whole number/,
);
test(
  'an ending starts with a point',
  refuses,
  field(() => new FileField('A', { accept: ['png'] })),
  /"accept" takes endings/,
);
test(
  "a grid's source gives a total",
  refuses,
  field(() => new GridField('A', { columns: ['a'], source: { list: () => [] } })),
  /\{ items, total \}/,
);
test(
  "a grid's rows need a key",
  refuses,
  field(() => new GridField('A', { columns: ['a'], source: [{ ID: 1 }], fields: () => [] })),
  /has no "id"/,
);

test('a check that answers true is a mistake, since its false would pass', async (t) => {
  const validate = () => true;
  for (const options of [
    () => ({ fields: [new TextField('A', { validate })] }),
    () => ({ fields: [], validate }),
  ]) {
    const { post } = await openForm(options, { environment: 'dev' });
    t.regex((await post({ A: 'x' })).text, /BatonError: .*or nothing, not true/);
  }
});

test('a field cannot be shared between requests', async (t) => {
  const fields = [new TextField('A')];
  const { page, send } = await openForm(() => ({ fields }), { environment: 'dev' });
  t.is(page.status, 200);
  t.regex((await send('/pages/edit')).text, /Make new fields for each form and each request/);
});

test('a form in a template must be rendered first', async (t) => {
  class Pages extends withForm(() => ({ fields: [] })) {
    index() {
      return html`${this.edit()}`;
    }
  }
  t.regex(
    (await quietDirector({ rules: { pages: Pages }, environment: 'dev' }).test('/pages')).text(),
    /await form\.render\(\)/,
  );
});
