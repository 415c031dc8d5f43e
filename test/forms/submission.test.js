import { bodyParser } from '@koa/bodyparser';
import test from 'ava';
import Koa from 'koa';
import {
  CompositeField,
  Form,
  HiddenField,
  NumericField,
  PasswordField,
  TextareaField,
  TextField,
  TreeMultiselectField,
  ValidationError,
} from 'koa-baton/forms';
import { quietDirector, serve, testEachHost } from '../support/hosts.js';
import { control, elements, encoders, groups, openForm, secret, visit, withForm } from './support/site.js';

const title = () => [new TextField('Title', { required: true })];

testEachHost('only declared, writable fields reach the action', async (t, start) => {
  const fields = () => [
    new TextField('Title'),
    new TextField('Owner', { readonly: true, required: true }),
    new HiddenField('Role', { disabled: true }),
    false,
    new CompositeField('Address', { fields: [new TextField('City'), null] }),
    new CompositeField('Locked', {
      disabled: true,
      fields: [new CompositeField('Inner', { fields: [new TextField('Pin')] })],
    }),
  ];
  const { post } = await visit(
    await start({ rules: { pages: withForm(() => ({ fields: fields() })) }, secret }),
    '/pages/edit',
  );
  const extra = {
    Owner: 'x',
    Role: 'x',
    Pin: 'x',
    Address: 'x',
    IsAdmin: 'x',
    '__proto__[polluted]': 'x',
    constructor: 'x',
  };
  for (const as of Object.keys(encoders)) {
    const response = await post(
      { Title: 'T', City: 'C', action_save: '1', ...extra },
      { as, to: '/pages/edit?Title=query' },
    );
    t.deepEqual(response.json(), { Title: 'T', City: 'C' }, as);
  }
  t.is({}.polluted, undefined);
});

test('only the declared action that was pressed runs, and the first if none was', async (t) => {
  const { post, page } = await openForm(() => ({
    fields: [],
    actions: { save: () => 'saved', saveAndClose: () => 'closed', remove: false },
  }));
  t.deepEqual(
    elements(page.text, 'button').map(({ name }) => name),
    ['action_save', 'action_saveAndClose'],
  );
  t.is((await post({ action_saveAndClose: '' })).text, 'closed');
  t.is((await post()).text, 'saved');
  for (const name of ['remove', 'edit', 'constructor', 'toString', '__proto__', 'Save', ''])
    t.is((await post({ [`action_${name}`]: '1' })).status, 400, name);
  t.is((await post({ action_save: '1', action_saveAndClose: '1' })).status, 400);
});

test('no verb but POST submits a POST form', async (t) => {
  let runs = 0;
  const { send, post, cookie, token } = await openForm(() => ({
    fields: title(),
    actions: { save: () => ++runs },
  }));
  const get = (path) =>
    send(`/pages/edit${path}?action_save=1&Title=x&SecurityID=${token}`, { headers: { cookie } });
  t.is(control((await get('')).text, 'Title').value, '');
  t.is((await get('/httpSubmission')).status, 405);
  for (const method of ['PUT', 'PATCH', 'DELETE']) t.is((await post({ Title: 'x' }, { method })).status, 405);
  t.is((await post({ Title: 'x' }, { to: '/pages/edit/httpSubmission/more' })).status, 404);
  t.is(runs, 0);
});

test('a GET form is submitted by its query, and needs no token or secret', async (t) => {
  const fields = () => [new NumericField('Year'), new TreeMultiselectField('Groups', { source: groups })];
  const { send, page, post } = await openForm(() => ({ method: 'GET', fields: fields() }), {
    secret: undefined,
  });
  t.deepEqual(
    [elements(page.text, 'form')[0].method, control(page.text, 'SecurityID'), page.headers['set-cookie']],
    ['get', undefined, undefined],
  );
  t.deepEqual((await send('/pages/edit?Year=2020&Groups=1&Groups=2&x=1')).json(), {
    Year: 2020,
    Groups: [1, 2],
  });
  t.is((await send('/pages/edit?Year=soon')).status, 422);
  t.is((await post({ Year: '1' })).status, 405);
});

test('a read-only form has no buttons and takes no submission', async (t) => {
  const { page, post } = await openForm(() => ({ readonly: true, fields: title() }));
  t.deepEqual([elements(page.text, 'button'), control(page.text, 'Title').readonly], [[], true]);
  t.is((await post({ Title: 'x', action_save: '1' })).status, 405);
});

testEachHost('invalid input gets the form again with what was typed, but no password', async (t, start) => {
  const Pages = withForm(() => ({
    data: { Notes: 'stored', Owner: 'Kim' },
    fields: [
      new NumericField('Fee'),
      new PasswordField('Password'),
      new TextareaField('Notes'),
      new TextField('Owner', { readonly: true }),
      new TreeMultiselectField('Groups', { source: groups }),
    ],
  }));
  const { post } = await visit(await start({ rules: { pages: Pages }, secret }), '/pages/edit');
  for (const as of ['urlencoded', 'multipart']) {
    const { status, text, headers } = await post(
      { Fee: '1,234', Password: 'hunter2', Notes: 'typed', Owner: 'Eve', Groups: '2' },
      { as },
    );
    t.deepEqual([status, headers['content-type']], [422, 'text/html; charset=utf-8']);
    t.like(control(text, 'Fee'), {
      value: '1,234',
      'aria-invalid': 'true',
      'aria-describedby': 'Form_edit_Fee-error',
    });
    t.regex(text, /id="Form_edit_Fee-error">The comma/);
    t.deepEqual([control(text, 'Owner').value, control(text, 'Groups').value], ['Kim', '2']);
    t.true(text.includes('>\ntyped</textarea>'));
    t.false(text.includes('hunter2'));
    t.is((await post({ SecurityID: control(text, 'SecurityID').value, Fee: '1' })).status, 200);
  }
});

test('a script gets its errors as JSON, unless it asks for HTML', async (t) => {
  const { post } = await openForm(() => ({ fields: title() }));
  const ajax = { 'x-requested-with': 'XMLHttpRequest' };
  const axios = { accept: 'application/json, text/plain, */*' };
  for (const options of [{ as: 'json' }, { headers: ajax }, { headers: axios }, { to: '/pages/edit.json' }]) {
    const response = await post({}, options);
    t.is(response.headers['content-type'], 'application/problem+json');
    t.like(response.json(), { status: 422, errors: [{ field: 'Title', message: 'Title is required.' }] });
  }
  const fragment = await post({}, { headers: { ...ajax, accept: 'text/html' } });
  t.regex(fragment.text, /^<link[^]*Title is required/);
});

test("the form's check and its action can refuse a field or the whole", async (t) => {
  const refuse = (problem) => () => Promise.reject(new ValidationError(problem));
  const errorsOf = async (options) => {
    const { post } = await openForm(() => ({ fields: title(), ...options }));
    return (await post({ Title: 'x' }, { as: 'json' })).json().errors;
  };
  t.deepEqual(await errorsOf({ validate: async ({ Title }) => ({ Title: `Not ${Title}.` }) }), [
    { field: 'Title', message: 'Not x.' },
  ]);
  t.deepEqual(await errorsOf({ validate: () => 'Closed.' }), [{ field: null, message: 'Closed.' }]);
  t.deepEqual(await errorsOf({ validate: refuse('Closed.') }), [{ field: null, message: 'Closed.' }]);
  t.deepEqual(await errorsOf({ actions: { save: refuse({ Title: 'Taken.', Gone: 'Lost.' }) } }), [
    { field: null, message: 'Lost.' },
    { field: 'Title', message: 'Taken.' },
  ]);
  t.is(await errorsOf({ validate: () => ({ Title: undefined }) }), undefined);
});

test('an action that skips validation gets only the valid fields', async (t) => {
  const { post } = await openForm(() => ({
    fields: [...title(), new NumericField('Fee')],
    validate: () => 'Never.',
    actions: { cancel: { validate: false, run: (data) => data } },
  }));
  t.deepEqual((await post({ Fee: '2' })).json(), { Fee: 2 });
});

testEachHost('an action with no result sends a browser back, and a script 204', async (t, start) => {
  const Pages = withForm(function () {
    return {
      fields: title(),
      actions: {
        save() {},
        leave: () => void this.redirect('/away'),
        viaKoa: (_data, _form, { ctx }) => void (ctx.body = 'from Koa'),
      },
    };
  });
  const send = await start({ rules: { pages: Pages }, secret });
  const { post } = await visit(send, '/pages/edit');
  const ends = async (fields, options) => {
    const { status, headers } = await post({ Title: 'x', ...fields }, options);
    return `${status} ${headers.location}`;
  };
  t.is(await ends({}), '303 /pages/edit');
  t.is(await ends({}, { headers: { referer: '/news?page=2' } }), '303 /news?page=2');
  t.is(await ends({ BackURL: '/admin' }, { as: 'multipart' }), '303 /admin');
  t.is(await ends({ BackURL: '//other.example' }), '303 /pages/edit');
  t.is(await ends({}, { as: 'json' }), '204 undefined');
  t.is(await ends({ action_leave: '1' }), '302 /away');
  t.is((await post({ Title: 'x', action_viaKoa: '1' })).text, 'from Koa');
});

test('the page to go back to travels with the form, also through an error', async (t) => {
  const { send, post } = await openForm(() => ({ fields: title() }));
  t.is(control((await send('/pages/edit?BackURL=/admin')).text, 'BackURL').value, '/admin');
  t.is(control((await post({}, { headers: { referer: '/news' } })).text, 'BackURL').value, '/news');
  t.is(
    control((await post({ BackURL: '/admin' }, { headers: { referer: '/news' } })).text, 'BackURL').value,
    '/admin',
  );
});

test('a body that is not a form is refused', async (t) => {
  const { send, cookie, token } = await openForm(() => ({ fields: [new TextField('Title')] }));
  const statusOf = async (type, body) =>
    (await send('/pages/edit', { body, headers: { cookie, 'x-securityid': token, 'content-type': type } }))
      .status;
  t.is(await statusOf('text/plain', 'Title=x'), 415);
  t.is(await statusOf('', 'Title=x'), 415);
  t.is(await statusOf('application/octet-stream', 'Title=x'), 415);
  for (const body of ['[]', '"x"', '7', 'null', '', '{'])
    t.is(await statusOf('application/json', body), 400, body);
  t.is(await statusOf('multipart/form-data', 'no boundary'), 400);
});

test('a long list is read behind a body parser of the app, with or without brackets', async (t) => {
  const ids = Array.from({ length: 150 }, (_, index) => `g${index}`);
  const source = { ...groups, find: (wanted) => wanted.map((id) => ({ id, title: id })) };
  const director = quietDirector({
    rules: { pages: withForm(() => ({ fields: [new TreeMultiselectField('Groups', { source })] })) },
    secret,
  });
  const { post } = await visit(
    await serve(t, new Koa().use(bodyParser()).use(director.middleware()).callback()),
    '/pages/edit',
  );
  for (const as of ['urlencoded', 'multipart'])
    for (const name of ['Groups', 'Groups[]'])
      t.deepEqual((await post({ [name]: ids }, { as })).json(), { Groups: ids });
});

test('the action gets the form and the request, and the data is not changed', async (t) => {
  const data = Object.freeze({ Title: 'old' });
  const save = (_, form, request) => [form instanceof Form, form.field('Title').value, request.method];
  const { post } = await openForm(() => ({ data, fields: title(), actions: { save } }));
  t.deepEqual((await post({ Title: 'new' })).json(), [true, 'new', 'POST']);
});
