import test from 'ava';
import { html } from 'koa-baton';
import * as forms from 'koa-baton/forms';
import { quietDirector, testEachHost } from '../support/hosts.js';
import { control, elements, groups, offline, openForm, secret, visit, withForm } from './support/site.js';

const { CompositeField, DropdownField, GridField, TextField, TreeMultiselectField } = forms;
const PLAIN = ['Text', 'Textarea', 'Email', 'Password', 'Numeric', 'Date', 'Checkbox', 'File'];

/** One field of each kind, in which every text is `text`. */
function everyField(text) {
  const shared = { label: text, description: text, attributes: { title: text } };
  const node = [{ id: text, title: text }];
  return [
    ...PLAIN.map((kind) => new forms[`${kind}Field`](kind, { ...shared, value: text, validate: () => text })),
    new forms.HiddenField('Hidden', { value: text }),
    new DropdownField('Dropdown', { ...shared, source: node, placeholder: text }),
    new TreeMultiselectField('Tree', { ...shared, value: [text], source: { ...groups, find: () => node } }),
    new CompositeField('Composite', { ...shared, fields: [] }),
    new GridField('Grid', {
      ...shared,
      source: node,
      columns: [
        { name: 'title', label: text },
        { name: 'id', render: ({ id }) => id },
      ],
      fields: () => [],
    }),
  ];
}

test('no text becomes markup, wherever it is shown', async (t) => {
  const text = `"'></textarea></title><evil onx=1>`;
  const { page, post, send } = await openForm(() => ({
    fields: everyField(text),
    title: text,
    message: text,
    actions: { save: { label: text, confirm: text, run() {} } },
  }));
  const pages = [
    page,
    await post(
      Object.fromEntries(
        [...PLAIN, 'Hidden', 'Dropdown', 'Tree', 'BackURL', 'action_save'].map((name) => [name, text]),
      ),
    ),
    await send(`/pages/edit/field/Grid?Grid.search=${encodeURIComponent(text)}`),
    await send(`/pages/edit/field/Grid/item/${encodeURIComponent(text)}`),
  ];
  t.deepEqual(
    pages.map(({ status }) => status),
    [200, 422, 200, 200],
  );
  for (const each of pages) {
    t.true(each.text.includes('&quot;&#39;&gt;&lt;/textarea&gt;&lt;/title&gt;&lt;evil'));
    t.notRegex(each.text, /<evil|"'>/);
  }
});

test('every control is labelled, every reference resolves, and nothing is inline', async (t) => {
  const { post } = await openForm(() => ({ fields: everyField('x') }));
  const { text } = await post({ Text: 'a', Numeric: 'b', Tree: '9' });
  const all = elements(text, '[\\w-]+');
  const ids = all.flatMap(({ id }) => id ?? []);
  const labelled = elements(text, 'label').map((label) => label.for);
  const controls = elements(text, '(?:input|select|textarea)').filter(({ type }) => type !== 'hidden');
  t.is(controls.length, 10);
  t.deepEqual(
    controls.filter((each) => !labelled.includes(each.id) && !each['aria-label']),
    [],
  );
  t.is(new Set(ids).size, ids.length);
  const referred = all.flatMap((each) => [
    each.for,
    each.form,
    each.href?.match(/^#(.*)/)?.[1],
    ...(each['aria-describedby']?.split(' ') ?? []),
  ]);
  t.deepEqual(
    referred.filter((id) => id && !ids.includes(id)),
    [],
  );
  t.notRegex(text, /<style|<script(?![^>]* src="\/)| style=| on\w+=|https?:/);
});

test('labels are made from names', (t) => {
  const labels = ['ViewerGroups', 'first_name', 'URLSegment', 'TeamID', 'größeInCm', '名前'].map(
    (name) => new TextField(name).label,
  );
  t.deepEqual(labels, ['Viewer groups', 'First name', 'URL segment', 'Team ID', 'Größe in cm', '名前']);
});

testEachHost('the stylesheet and the scripts come from the form, and can be cached', async (t, start) => {
  const send = await start({ rules: { pages: withForm(() => ({ fields: everyField('x') })) }, secret });
  const { text } = await send('/pages/edit');
  const urls = [...elements(text, 'link'), ...elements(text, 'script')].map(({ href, src }) => href ?? src);
  t.is(urls.length, 4);
  for (const url of urls) {
    const { status, headers } = await send(url);
    const type = url.includes('.css') ? 'css' : 'javascript';
    t.deepEqual(
      [status, headers['content-type'], headers['set-cookie']],
      [200, `text/${type}; charset=utf-8`, undefined],
    );
    t.regex(headers['cache-control'], /immutable/);
    t.is((await send(url, { headers: { 'if-none-match': headers.etag } })).status, 304);
    t.is((await send(`${url}0`)).headers['cache-control'], 'private, no-cache');
  }
  for (const name of ['tree.d.ts', '..%2Fform.js', 'constructor'])
    t.is((await send(`/pages/edit/asset/${name}`)).status, 404);
});

test('a form whose record is named in the query still gets its stylesheet', async (t) => {
  const Pages = withForm(function (request) {
    return { params: { id: request.getVar('id') ?? this.httpError(404) }, fields: [] };
  });
  const { page, action, send } = await visit(
    offline(quietDirector({ rules: { pages: Pages }, secret })),
    '/pages/edit?id=7',
  );
  t.is(action, '/pages/edit?id=7');
  t.regex((await send(elements(page.text, 'link')[0].href)).text, /^@layer baton/);
});

test('the page, the form and each field can be given other markup', async (t) => {
  const { page } = await openForm(() => ({
    stylesheet: false,
    layout: (content, { title }) => html`<body title="${title}">${content}</body>`,
    template: ({ fields, actions }) => html`<aside>${fields.B}</aside>${actions}${fields.A}`,
    fields: [
      new TextField('A', { attributes: { type: 'tel', autofocus: true } }),
      new TextField('B', { template: (inner, field) => html`<p>${field.label}: ${inner}</p>` }),
    ],
  }));
  t.regex(
    page.text,
    /^<body title="Edit">[^]*SecurityID[^]*<aside><p>B: <input name="B"[^]*action_save[^]*name="A"/,
  );
  t.like(control(page.text, 'A'), { type: 'tel', autofocus: true });
  t.deepEqual(elements(page.text, 'link'), []);
});

test("Baton's own words can be translated", async (t) => {
  const translations = { '{label} is required.': 'Bitte {label} ausfüllen.', en: 'de' };
  const { post } = await openForm(() => ({
    translations,
    fields: [new TextField('Name', { required: true, label: '$& {label}' })],
  }));
  const { text } = await post();
  t.true(text.includes('Bitte $&amp; {label} ausfüllen.'));
  t.is(elements(text, 'html')[0].lang, 'de');
});
