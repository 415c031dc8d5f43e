import test from 'ava';
import { Controller } from 'koa-baton';
import {
  FileField,
  Form,
  FormAssets,
  GridField,
  PasswordField,
  TextField,
  ValidationError,
} from 'koa-baton/forms';
import { quietDirector, testEachHost } from '../support/hosts.js';
import { tableOf } from './support/club.js';
import { editor } from './support/editor.js';
import { control, elements, offline, openForm, secret, visit, withForm } from './support/site.js';

const cookieIn = ({ headers }) => [headers['set-cookie']].flat()[0].split(';')[0];

testEachHost('a bad token runs nothing, and brings back what was typed', async (t, start) => {
  const ran = [];
  const pages = withForm(() => ({
    fields: [
      new FileField('Photo'),
      new TextField('Note', { validate: () => void ran.push('validate') }),
      new PasswordField('Password'),
    ],
    actions: { save: (data) => (ran.push('save'), data.Note) },
  }));
  const { post, cookie } = await visit(await start({ rules: { pages }, secret }), '/pages/edit');
  for (const as of ['urlencoded', 'multipart']) {
    for (const [SecurityID, headers] of [['stale'], [undefined], ['stale', { cookie: 'other=1' }]]) {
      const Photo = as === 'multipart' ? new File(['x'], 'a.png') : undefined;
      const answer = await post({ SecurityID, Photo, Note: 'draft', Password: 'sesame' }, { as, headers });
      const { status, text } = answer;
      t.deepEqual([status, control(text, 'Note').value, ran.splice(0)], [403, 'draft', []]);
      t.deepEqual([text.includes('sesame'), text.includes('Choose the file again')], [false, Boolean(Photo)]);
      const again = { SecurityID: control(text, 'SecurityID').value, Note: 'draft' };
      t.is(
        (await post(again, { as, headers: { cookie: headers ? cookieIn(answer) : cookie } })).text,
        'draft',
      );
      ran.length = 0;
    }
  }
});

test('another site, and a script, get no form for a bad token', async (t) => {
  const { post } = await openForm(() => ({ fields: [new TextField('Note')] }));
  for (const how of [{ as: 'json' }, { headers: { origin: 'https://other.example' } }]) {
    const { status, text } = await post({ SecurityID: 'stale', Note: 'draft' }, how);
    t.deepEqual([status, /draft|SecurityID"/.test(text)], [403, false]);
  }
});

test("a bad token brings back the form of a grid's row, even one that has csrf: false", async (t) => {
  const rows = [{ id: 1, Name: 'Kim' }];
  const grid = { source: tableOf(rows), columns: ['Name'], fields: () => [new TextField('Name')] };
  for (const form of [undefined, () => ({ csrf: false })]) {
    const { post } = await openForm(() => ({ fields: [new GridField('G', { ...grid, form })] }));
    for (const as of ['urlencoded', 'multipart']) {
      const to = '/pages/edit/field/G/item/1/ItemEditForm';
      const { status, text } = await post({ SecurityID: 'stale', Name: 'draft' }, { as, to });
      t.deepEqual([status, control(text, 'Name').value, rows[0].Name], [403, 'draft', 'Kim']);
    }
  }
});

test('tabs that a browser opens together all work, until the tokens are renewed', async (t) => {
  const save = (_, form) => (form.renewSecurityToken(), 'saved');
  const { send } = editor(
    {},
    () => [],
    () => ({ actions: { save } }),
  );
  const tabs = await Promise.all([1, 2].map(() => visit(send, '/pages/edit', { accept: 'text/html' })));
  const jar = new Map(tabs.map(({ cookie }) => cookie.split('=')));
  const postAll = () => {
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    return Promise.all(tabs.map(({ post }) => post({}, { headers: { cookie } })));
  };
  const answers = await postAll();
  t.deepEqual(
    answers.map(({ status }) => status),
    [200, 200],
  );
  for (const cookie of answers[0].headers['set-cookie']) jar.set(...cookie.split(';')[0].split('='));
  t.deepEqual(
    (await postAll()).map(({ status }) => status),
    [403, 403],
  );
});

test("a ValidationError from a field's own endpoint is 422", async (t) => {
  class Bulk extends TextField {
    static url_handlers = { 'POST bulk': 'bulk' };
    static allowed_actions = ['bulk'];
    bulk() {
      throw new ValidationError({ X: 'It is in use.' });
    }
  }
  const { post } = await openForm(() => ({ fields: [new Bulk('X')] }));
  const to = '/pages/edit/field/X/bulk';
  const [page, problem] = [
    await post({}, { to, headers: { accept: 'text/html' } }),
    await post({}, { to, as: 'json', headers: { accept: 'application/json' } }),
  ];
  t.deepEqual([page.status, page.text.includes('It is in use.')], [422, true]);
  t.deepEqual([problem.status, problem.json().errors], [422, [{ field: 'X', message: 'It is in use.' }]]);
});

test('an option that protects is a boolean, or is refused', async (t) => {
  for (const value of [1, 0, 'true', 'false', null, () => true]) {
    for (const name of ['readonly', 'disabled', 'required'])
      t.throws(() => new TextField('X', { [name]: value }), { message: new RegExp(`"${name}" must be`) });
    for (const options of [
      { readonly: value },
      { csrf: value },
      { actions: { a: { run() {}, validate: value } } },
    ])
      t.is((await openForm(() => ({ fields: [], ...options }))).page.status, 500);
  }
});

const assetsOf = ({ text }) =>
  [...elements(text, 'link'), ...elements(text, 'script')].map(({ href, src }) => href ?? src);

test('all rows of a grid share their stylesheet and scripts, which load no row', async (t) => {
  let loads = 0;
  const source = { list: () => ({ items: [], total: 0 }), find: (id) => (loads++, { id }) };
  const grid = () => new GridField('G', { source, columns: ['id'], fields: () => [grid()] });
  const { page, send } = await openForm(() => ({ fields: [grid()] }));
  for (const path of ['item/1', 'item/2/ItemEditForm/field/G/item/3'])
    t.deepEqual(assetsOf(await send(`/pages/edit/field/G/${path}`)), assetsOf(page));
  loads = 0;
  for (const url of assetsOf(page)) t.is((await send(url)).status, 200);
  t.is(loads, 0);
});

test('FormAssets serves them for a form whose own URL names a record', async (t) => {
  class Pages extends Controller {
    static url_handlers = { 'edit/$ID!': 'edit' };
    static allowed_actions = ['edit'];
    edit() {
      return new Form(this, 'edit', { fields: [], assets: this.urlFor(FormAssets) });
    }
  }
  const send = offline(quietDirector({ rules: { pages: Pages, 'static/forms': FormAssets }, secret }));
  const urls = assetsOf(await send('/pages/edit/1'));
  t.deepEqual(
    urls.map((url) => url.split('?')[0]),
    ['/static/forms/forms.css', '/static/forms/form.js'],
  );
  for (const url of urls) t.regex((await send(url)).headers['cache-control'], /immutable/);
});
