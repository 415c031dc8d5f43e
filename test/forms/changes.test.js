import test from 'ava';
import fc from 'fast-check';
import { Controller, html } from 'koa-baton';
import {
  CheckboxField,
  CompositeField,
  ConflictError,
  DateField,
  DropdownField,
  Form,
  FormField,
  GridField,
  HiddenField,
  NumericField,
  PasswordField,
  TextareaField,
  TextField,
  TreeMultiselectField,
} from 'koa-baton/forms';
import { quietDirector, serve } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';
import { editor, untouched } from './support/editor.js';
import { control, groups, offline, secret, visit, withForm } from './support/site.js';
import { AWKWARD, everyField, recordOf, storedValue } from './support/stored-values.js';

const SNAPSHOT = 'baton:shown';

function member(options) {
  const record = { Name: 'Kim', City: 'Oslo', Shirt: 4, Active: 1 };
  const fields = () => [
    new TextField('Name', { required: true }),
    new CompositeField('More', { fields: [new TextField('City'), new NumericField('Shirt')] }),
    new CheckboxField('Active'),
  ];
  return { record, ...editor(record, fields, options) };
}

test('showing and submitting gives no changes, for every built-in field and stored value', async (t) => {
  const record = {};
  const { open, saves } = editor(record, everyField);
  const property = fc.asyncProperty(
    storedValue,
    fc.constantFrom('urlencoded', 'multipart'),
    async (value, as) => {
      Object.assign(record, recordOf(value));
      const { status, text } = await (await open()).save({}, { as });
      if (status !== 200) throw new Error(`${status}: ${/baton-errors.*/.exec(text) ?? text}`);
      const changed = Object.keys(saves.pop().changes);
      if (changed.length > 0) throw new Error(`changed: ${changed}`);
    },
  );
  const examples = AWKWARD.map((value) => [value, 'urlencoded']);
  await t.notThrowsAsync(fc.assert(property, { ...seeded(200), examples }));
});

test('an untouched value has its documented type in data, and loses nothing to it', async (t) => {
  const left = [{ id: 3, title: 'Left', disabled: true }, 4];
  const cases = [
    [TextField, {}, null, ''],
    [TextField, { nullable: true }, null, null],
    [TextField, { nullable: true }, '', ''],
    [TextField, { maxLength: 2 }, 12345, '12345'],
    [TextField, {}, 'a\nb', 'a\nb'],
    [TextareaField, {}, 'a\r\nb\rc', 'a\r\nb\rc'],
    [NumericField, {}, '1.50', 1.5],
    [NumericField, { max: 1 }, '7', 7],
    [NumericField, {}, '0.12345678901234567890', '0.12345678901234567890'],
    [NumericField, {}, 2n ** 60n + 1n, 2n ** 60n + 1n],
    [NumericField, {}, 'n/a', 'n/a'],
    [DateField, {}, '2021-01-01 14:35:10', '2021-01-01 14:35:10'],
    [DateField, {}, new Date('2021-01-01'), '2021-01-01'],
    [DateField, {}, new Date('2021-01-01T14:35Z'), '2021-01-01T14:35:00.000Z'],
    [DateField, { timeZone: 'Europe/Berlin' }, new Date('2020-12-31T23:00Z'), '2021-01-01'],
    [CheckboxField, {}, 1, true],
    [CheckboxField, {}, null, false],
    [CheckboxField, { nullable: true }, null, null],
    [CheckboxField, {}, 'maybe', 'maybe'],
    [DropdownField, { source: left }, 3, 3],
    [DropdownField, { source: left }, 9, 9],
    [DropdownField, { source: left }, '4', 4],
    [DropdownField, { source: [true, false] }, 0, false],
    [TreeMultiselectField, { source: groups }, [{ id: 2 }, { id: 99 }], [2, 99]],
    [PasswordField, {}, 'hash', ''],
  ];
  for (const [Field, options, X, expected] of cases) {
    const { open, saves } = editor({ X }, () => [new Field('X', options)]);
    await (await open()).save();
    t.deepEqual(saves, [{ data: { X: expected }, changes: {} }], `${Field.name} with ${String(X)}`);
  }
});

test('edits of different fields by two people are both kept', async (t) => {
  for (const as of ['urlencoded', 'multipart']) {
    const { record, open, saves } = member();
    const [ann, bob] = [await open(), await open()];
    await ann.save({ City: 'Rome', Active: undefined }, { as });
    await bob.save({ Shirt: '9' }, { as });
    t.deepEqual(saves[1], {
      data: { Name: 'Kim', City: 'Rome', Shirt: 9, Active: false },
      changes: { Shirt: 9 },
    });
    t.deepEqual(record, saves[1].data);
  }
});

test('edits of one field get 409 with both values, and saving again decides', async (t) => {
  for (const [decision, City] of [
    [{}, 'Bern'],
    [{ City: '<Rome>' }, '<Rome>'],
    [{ City: 'Oslo' }, 'Oslo'],
  ]) {
    const { record, open } = member();
    const [ann, bob] = [await open(), await open()];
    await ann.save({ City: '<Rome>', Name: 'Ann' });
    const { status, text } = await bob.save({ City: 'Bern', Shirt: '9' });
    t.deepEqual([status, control(text, 'City').value, control(text, 'Name').value], [409, 'Bern', 'Ann']);
    t.regex(text, /changed this to “&lt;Rome&gt;”/);
    t.is(record.Shirt, 4);
    t.is((await bob.save(decision)).status, 200);
    t.deepEqual(record, { Name: 'Ann', City, Shirt: 9, Active: 1 });
  }
});

test('a further change behind a conflict is a conflict again', async (t) => {
  const { record, open } = member();
  const bob = await open();
  record.City = 'Rome';
  t.is((await bob.save({ City: 'Bern' })).status, 409);
  record.City = null;
  t.regex((await bob.save()).text, /Someone else has emptied this/);
  t.is((await bob.save()).status, 200);
});

test('two people who make the same edit have no conflict', async (t) => {
  const { open, saves } = member();
  const [ann, bob] = [await open(), await open()];
  await ann.save({ Shirt: '9' });
  t.is((await bob.save({ Shirt: '9.0' })).status, 200);
  t.deepEqual(saves[1].changes, {});
});

test('a conflict names a choice and a node by its title', async (t) => {
  const record = { Rep: 1, Groups: [1] };
  const { open } = editor(record, () => [
    new DropdownField('Rep', {
      source: new Map([
        [1, 'Jane'],
        [2, 'Steve'],
        [3, 'Meg'],
      ]),
    }),
    new TreeMultiselectField('Groups', { source: groups }),
  ]);
  const tab = await open();
  Object.assign(record, { Rep: 2, Groups: [2, 3] });
  const answer = await tab.save({ Rep: '3', Groups: [] }, { headers: { accept: 'application/json' } });
  t.is(answer.status, 409);
  t.deepEqual(
    answer.json().errors.map(({ message }) => /“(.*)”/.exec(message)[1]),
    ['Steve', 'Coaches, Medics'],
  );
});

test('an edit stays an edit, and a conflict a conflict, after the form came back', async (t) => {
  for (const [status, slip, mend] of [
    [422, { Shirt: 'x' }, { Shirt: '4' }],
    [403, { SecurityID: 'stale' }, {}],
  ]) {
    const { record, open, saves } = member();
    const tab = await open();
    t.is((await tab.save({ City: 'Bern', Name: 'Bob', ...slip })).status, status);
    Object.assign(record, { Name: 'Ann', Active: 0 });
    t.is((await tab.save(mend)).status, 409);
    t.is((await tab.save()).status, 200);
    t.deepEqual(saves, [
      {
        data: { Name: 'Bob', City: 'Bern', Shirt: 4, Active: false },
        changes: { Name: 'Bob', City: 'Bern' },
      },
    ]);
  }
});

test('an action that shows the form again, saved or not, leaves no edit behind', async (t) => {
  const actions = {
    save: (_, form) => (Object.assign(record, form.changes), form.renderPage()),
    preview: (_, form) => form.renderPage(),
  };
  const { record, open } = member(() => ({ actions }));
  const tab = await open();
  await tab.save({ City: 'Bern', action_preview: 1 });
  t.is(record.City, 'Oslo');
  for (const [edits, City] of [
    [{}, 'Bern'],
    [{ City: 'Oslo' }, 'Oslo'],
  ])
    t.deepEqual([(await tab.save(edits)).status, record.City], [200, City]);
});

test('an action can report a conflict that it finds itself', async (t) => {
  for (const [current, message] of [
    [{ City: 'Rome' }, /changed this to “Rome”/],
    [undefined, /has changed this record/],
  ]) {
    let isFirst = true;
    const save = (_, form) => {
      if (!isFirst) return form.changes;
      isFirst = false;
      Object.assign(record, current);
      throw new ConflictError(current);
    };
    const { record, open } = member(() => ({ actions: { save } }));
    const tab = await open();
    const { status, text } = await tab.save({ City: 'Bern' });
    t.is(status, 409);
    t.regex(text, message);
    t.deepEqual((await tab.save()).json(), { City: 'Bern' });
  }
});

test('a client with no snapshot, or a damaged one, sets every field', async (t) => {
  for (const snapshot of [
    undefined,
    '',
    '!',
    'e30',
    Buffer.from('[[1]]').toString('base64url'),
    ['a', 'b'],
  ]) {
    const { open, saves } = member();
    await (await open()).post({ Name: 'Kim', Shirt: 5, Active: 1, [SNAPSHOT]: snapshot }, { as: 'json' });
    t.deepEqual(saves, [
      { data: { Name: 'Kim', City: '', Shirt: 5, Active: true }, changes: { City: '', Shirt: 5 } },
    ]);
  }
});

test('the snapshot does not depend on a password or on a value that the page leaves out', async (t) => {
  const snapshots = new Set();
  for (const word of ['one', 'two']) {
    const { open } = editor({ Name: 'Kim', Password: word, Salary: word }, () => [
      new TextField('Name', { required: true }),
      new PasswordField('Password'),
    ]);
    const tab = await open();
    const first = control(tab.text, SNAPSHOT).value;
    await tab.save({ Name: '', Password: `new ${word}` });
    snapshots.add(`${first} ${control(tab.text, SNAPSHOT).value}`);
  }
  t.is(snapshots.size, 1);
});

test('a forged snapshot gets no value past a check', async (t) => {
  const fields = (source) => () => [new DropdownField('Role', { source })];
  const forged = untouched((await editor({ Role: 'admin' }, fields(['admin'])).open()).text)[SNAPSHOT];
  const { open, saves } = editor({ Role: 'guest' }, fields(['guest']));
  await (await open()).save({ Role: 'admin', [SNAPSHOT]: forged });
  t.deepEqual(saves, [{ data: { Role: 'guest' }, changes: {} }]);
});

test('a value that data has from the request is checked like any other', async (t) => {
  const fields = () => [new DropdownField('Sort', { source: ['name'] })];
  const fromQuery = editor({}, fields, ({ query }) => ({ data: Object.fromEntries(query) }));
  const forged = await fromQuery.open('/pages/edit?Sort=secret');
  t.is((await forged.save({}, { to: '/pages/edit?Sort=secret' })).status, 422);

  const byChance = await editor({ Sort: 3 }, fields, () => ({ params: { id: 3 } })).open();
  t.is((await byChance.save({}, { to: '/pages/edit?id=3&Grid.page=3' })).status, 200);

  const fromBody = editor({}, fields, ({ body }) => ({ data: { ...body } }));
  t.is((await (await fromBody.open()).save({ Sort: 'secret' })).status, 422);
});

test('an empty required field is refused even if nobody touched it', async (t) => {
  const { record, open } = member();
  record.Name = null;
  t.is((await (await open()).save()).status, 422);
});

test('a hidden field brings back what its page had', async (t) => {
  const record = { Version: 1 };
  const { open, saves } = editor(record, () => [new HiddenField('Version')]);
  const tab = await open();
  record.Version = 2;
  await tab.save();
  t.deepEqual(saves, [{ data: { Version: '1' }, changes: {} }]);
});

test("a default, and a value from the page's query, reach the action as they were shown", async (t) => {
  let count = 0;
  const { open, saves } = editor(
    {},
    () => [new TextField('Email'), new NumericField('Ticket', { value: ++count })],
    (request) => ({ data: { Email: request.getVar('to') } }),
  );
  await (await open('/pages/edit?to=kim')).save();
  t.deepEqual(saves[0].data, { Email: 'kim', Ticket: 1 });
});

test('a field that the template leaves out is kept', async (t) => {
  const { open, saves } = member(() => ({ template: ({ fields }) => fields.Name }));
  await (await open()).save({ Name: 'Ann' });
  t.deepEqual(saves[0].data, { Name: 'Ann', City: 'Oslo', Shirt: 4, Active: true });
});

test('a list keeps a node that is gone while others are added', async (t) => {
  const { open, saves } = editor({ X: [99] }, () => [new TreeMultiselectField('X', { source: groups })]);
  const tab = await open();
  t.is((await tab.save({ X: ['99', '98'] })).status, 422);
  await tab.save({ X: ['99', '1'] });
  t.deepEqual(saves[0].changes, { X: [99, 1] });
});

test('a choice has an ID of any scalar type', async (t) => {
  const source = [1, '1', false, 2n ** 60n, 'a\nb'];
  const values = ['1', '1 (string)', 'false', String(2n ** 60n), 'a\r\nb'];
  for (const [at, X] of values.entries()) {
    const { open, saves } = editor({}, () => [new DropdownField('X', { source, required: true })]);
    await (await open()).save({ X });
    await (await open()).save();
    t.deepEqual(
      saves.map(({ data }) => data.X),
      [source[at], source[at]],
    );
  }
});

test("fields of the app's own are compared by the controls that they render", async (t) => {
  class Tags extends FormField {
    parse = (input) => input.split(', ');
    renderControl = () => html`<input name="Tags" value="${[this.value].flat().join(', ')}">`;
  }
  class Price extends FormField {
    parse = (amount) => ({ amount, unit: this.getRequest().postVar('Unit') });
    renderControl = () =>
      html`<input name="Price" value="${this.value.amount}"><input name="Unit" value="${this.getRequest().postVar('Unit') ?? this.value.unit}">`;
  }
  class Size extends FormField {
    parse = (input) => input;
    renderControl = () =>
      html`<input name="Size[w]" value="${this.value.w}"><input name="Size[h]" value="${this.value.h}">`;
  }
  const record = { Tags: ['a'], Price: { amount: '1', unit: 'EUR' }, Size: { w: '1', h: '' } };
  const { open, saves } = editor(record, () => [new Tags('Tags'), new Price('Price'), new Size('Size')]);
  const [ann, bob, eve] = [await open(), await open(), await open()];
  await ann.save({ Tags: 'a, b', 'Size[w]': '', 'Size[h]': '1' });
  await bob.save({ Unit: 'NOK' });
  t.deepEqual(saves[1], {
    data: { Tags: ['a', 'b'], Price: { amount: '1', unit: 'NOK' }, Size: { w: '', h: '1' } },
    changes: { Price: { amount: '1', unit: 'NOK' } },
  });
  t.is((await eve.save({ Tags: 'c' })).status, 409);
});

test("a field of the app's own that shows no value is read as it was sent", async (t) => {
  class Secret extends FormField {
    renderControl = () => html`<input name="Secret">`;
  }
  class Scripted extends FormField {
    renderControl = () => html`<my-editor data-value="${this.text}"></my-editor>`;
  }
  const { open, saves } = editor({ Secret: 'cipher', Scripted: 'text' }, () => [
    new Secret('Secret'),
    new Scripted('Scripted'),
  ]);
  await (await open()).save({ Scripted: 'text' });
  await (await open()).save({ Scripted: '' });
  t.deepEqual(saves, [
    { data: { Secret: '', Scripted: 'text' }, changes: {} },
    { data: { Secret: '', Scripted: '' }, changes: { Scripted: '' } },
  ]);
});

test('a subclass of Form may have a member named changes', async (t) => {
  class Log extends Form {
    constructor(owner) {
      super(owner, 'index', { fields: [new TextField('X')], actions: { save: (_, form) => form.changes } });
      this.changes = ['mine'];
    }
  }
  class Pages extends Controller {
    index() {
      return new Log(this);
    }
  }
  const { post } = await visit(offline(quietDirector({ rules: { pages: Pages }, secret })), '/pages');
  t.deepEqual((await post({ X: 'a' })).json(), ['mine']);
});

test('a member named changes, of any kind, stays the subclass’s own and leaves the save right', async (t) => {
  class WithField extends Form {
    changes = 'mine';
  }
  class WithGetter extends Form {
    get changes() {
      return 'mine';
    }
  }
  class WithMethod extends Form {
    changes() {
      return 'mine';
    }
  }
  for (const Own of [WithField, WithGetter, WithMethod]) {
    const record = { Name: 'Kim', City: 'Oslo' };
    const save = (data, form) => [data, Own === WithMethod ? form.changes() : form.changes];
    class Pages extends Controller {
      index() {
        const fields = [new TextField('Name'), new TextField('City')];
        return new Own(this, 'index', { fields, data: record, actions: { save } });
      }
    }
    const send = await serve(t, quietDirector({ rules: { pages: Pages }, secret }).listener());
    const { page, post } = await visit(send, '/pages');
    record.City = 'Bergen';
    const saved = await post({ ...untouched(page.text), Name: 'Lee' });
    t.deepEqual(saved.json(), [{ Name: 'Lee', City: 'Bergen' }, 'mine'], Own.name);
    t.is((await post({ ...untouched(page.text), City: 'Bodø' })).status, 409, Own.name);
  }
});

test('a grid’s source gets the real changes, whatever the app has put in form.changes', async (t) => {
  class Grid extends GridField {
    async handleItem(request) {
      const item = await super.handleItem(request);
      const make = item.ItemEditForm.bind(item);
      item.ItemEditForm = async () => Object.assign(await make(request), { changes: ['mine'] });
      return item;
    }
  }
  const row = { id: 1, Name: 'Kim' };
  const source = {
    list: () => ({ items: [row], total: 1 }),
    find: () => row,
    update: (_row, _data, changes) => Object.assign(row, changes),
  };
  const pages = withForm(() => ({
    fields: [new Grid('Rows', { source, columns: ['Name'], fields: () => [new TextField('Name')] })],
  }));
  const send = await serve(t, quietDirector({ rules: { pages }, secret }).listener());
  await (await visit(send, '/pages/edit/field/Rows/item/1')).post({ Name: 'Lee' });
  t.deepEqual(row, { id: 1, Name: 'Lee' });
});
