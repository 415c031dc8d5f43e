import test from 'ava';
import { html } from 'koa-baton';
import {
  FileField,
  FormField,
  GridField,
  HiddenField,
  PasswordField,
  TextareaField,
  TextField,
} from 'koa-baton/forms';
import { quietDirector, serve, testEachServer } from '../support/hosts.js';
import { untouched } from './support/editor.js';
import { secret, unescaped, visit, withForm, withSection } from './support/site.js';
import { emptied, scratchFolder } from './support/uploads.js';

const IN_FORM = '/pages/edit/field/Rows/item/1';
const GONE = /This row is no longer there, so nothing was changed/;

class LoginField extends FormField {
  parse = (input) => input;

  renderControl() {
    return html`<input name="Login[user]"><input name="Login[word]" type="password">`;
  }
}

/** One row, in a section at /rows and in the grid of a form at /pages/edit. */
function club({ Grid = GridField, ...page } = {}) {
  const rows = [{ id: 1, Name: 'Kim', Version: 'secret version' }];
  const writes = [];
  const source = {
    list: () => ({ items: rows, total: rows.length }),
    find: (id) => rows.find((row) => String(row.id) === id && !row.isPrivate),
    create: (data) => writes.push(data),
    update: (_row, data) => writes.push(data),
  };
  const options = () => ({
    source,
    columns: ['Name'],
    fields: () => [
      new TextField('Name', { label: 'Full name' }),
      new FileField('Photo'),
      new TextareaField('Notes'),
      new PasswordField('Password'),
      new PasswordField('Pin', { attributes: { type: 'text' } }),
      new HiddenField('Version'),
      new LoginField('Login'),
      new GridField('Kit', { source, columns: ['Name'], fields: () => [new TextField('Size')] }),
    ],
  });
  const rules = {
    rows: withSection(() => ({ ...options(), ...page })),
    pages: withForm(() => ({ ...page, fields: [new Grid('Rows', options())] })),
  };
  return { rows, writes, rules };
}

const overHttp = (t, settings) => serve(t, quietDirector(settings).listener());

/** Opens a page, and gives a function that saves it with some edits. */
async function open(send, url) {
  const { page, post } = await visit(send, url);
  return (edits, how) => {
    // The edits go last, in their own order.
    const rest = Object.entries(untouched(page.text)).filter(([name]) => !(name in edits));
    return post({ ...Object.fromEntries(rest), action_save: '1', ...edits }, how);
  };
}

const listed = ({ text }) =>
  [...text.matchAll(/<dt[^>]*>([^<]*)<\/dt><dd>([^<]*)<\/dd>/g)].map((match) =>
    match.slice(1).map(unescaped),
  );

testEachServer('a save to a row that is gone lists what was typed, and no secret', async (t, start) => {
  for (const [url, as, strict] of [
    ['/rows/1', 'urlencoded', true],
    ['/rows/1', 'multipart', false],
    [IN_FORM, 'urlencoded', false],
    [IN_FORM, 'multipart', true],
  ]) {
    const { rows, writes, rules } = club();
    const save = await open(await start({ rules, secret, strict }), url);
    rows.pop();
    const Notes = '</dd><script>"&"</script>\r\n  二';
    const secrets = { Password: 'secret a', Pin: 'secret b', 'Login[word]': 'secret c', Other: 'secret d' };
    const answer = await save({ Name: 'Kim Lee', Notes, 'Login[user]': 'kim', ...secrets }, { as });
    t.deepEqual([answer.status, writes], [404, []]);
    t.regex(answer.text, GONE);
    t.deepEqual(listed(answer), [
      ['Full name', 'Kim Lee'],
      ['Notes', Notes],
      ['Login user', 'kim'],
    ]);
    t.notRegex(answer.text, /secret|SecurityID|<script/);
  }
});

testEachServer('text that follows a large file is listed, and the file is not kept', async (t, start) => {
  const uploadFolder = scratchFolder(t);
  const { rows, rules } = club({ uploadFolder });
  const save = await open(await start({ rules, secret }), '/rows/1');
  rows.pop();
  const Photo = new File([Buffer.alloc(3 * 2 ** 20)], 'a.png');
  const answer = await save({ Photo, Notes: 'typed' }, { as: 'multipart' });
  t.deepEqual([answer.status, listed(answer)[1], emptied(uploadFolder)], [404, ['Notes', 'typed'], true]);
});

test('a form below a row that is gone lists what was typed', async (t) => {
  for (const url of ['/rows/1/Kit/1', '/rows/1/Kit/add', `${IN_FORM}/ItemEditForm/field/Kit/item/1`]) {
    const { rows, writes, rules } = club();
    const save = await open(await overHttp(t, { rules, secret }), url);
    rows.pop();
    const answer = await save({ Size: 'XL' });
    t.deepEqual([answer.status, listed(answer), writes], [404, [['Size', 'XL']], []], url);
  }
});

test('a row that is out of reach gets the same answer as one that is deleted', async (t) => {
  const { rows, rules } = club();
  const save = await open(await overHttp(t, { rules, secret }), '/rows/1');
  rows[0].isPrivate = true;
  const hidden = await save({ Name: 'typed' });
  rows.pop();
  const deleted = await save({ Name: 'typed' });
  t.deepEqual([hidden.status, hidden.text], [deleted.status, deleted.text]);
});

test('only a post from a page of this site gets its text back', async (t) => {
  const elsewhere = [{ origin: 'https://other.example' }, { 'sec-fetch-site': 'cross-site' }];
  const cases = [
    ...elsewhere.map((headers) => [403, true, {}, headers]),
    ...elsewhere.map((headers) => [404, false, {}, headers]),
    [404, true, { SecurityID: 'wrong' }],
    [404, true, { SecurityID: undefined }],
    [404, true, {}, { cookie: '' }],
    [404, true, {}, { accept: 'application/json' }],
    ...[undefined, '{', 'null', '{"Name":{}}'].map((labels) => [404, true, { 'baton:labels': labels }]),
  ];
  for (const url of ['/rows/1', IN_FORM])
    for (const as of ['urlencoded', 'multipart'])
      for (const [status, csrf, fields, headers] of cases) {
        const { rows, rules } = club({ csrf });
        const save = await open(await overHttp(t, { rules, secret }), url);
        rows.pop();
        const answer = await save({ Name: 'planted', ...fields }, { as, headers });
        const title = JSON.stringify([url, as, csrf, fields, headers]);
        t.deepEqual([answer.status, answer.text.includes('planted')], [status, false], title);
      }
});

test('a site without tokens or a secret lists the text of its own pages', async (t) => {
  const { rows, rules } = club({ csrf: false });
  const save = await open(await overHttp(t, { rules, environment: 'live' }), '/rows/1');
  rows.pop();
  const answer = await save({ Name: 'typed' }, { headers: { 'sec-fetch-site': 'same-origin' } });
  t.deepEqual(listed(answer), [['Full name', 'typed']]);
});

test('an override of handleItem never gets an item without its row', async (t) => {
  class Grid extends GridField {
    async handleItem(request) {
      const item = await super.handleItem(request);
      return item.row.isLocked ? this.httpError(403) : item;
    }
  }
  const { rows, rules } = club({ Grid });
  const save = await open(await overHttp(t, { rules, secret }), IN_FORM);
  rows.pop();
  const { status, text } = await save({ Name: 'typed' });
  t.deepEqual([status, GONE.test(text)], [404, true]);
});
