import { readFileSync } from 'node:fs';
import test from 'ava';
import Koa from 'koa';
import mount from 'koa-mount';
import { Controller, html } from 'koa-baton';
import {
  CheckboxField,
  CompositeField,
  DateField,
  DropdownField,
  EmailField,
  FileField,
  Form,
  NumericField,
  PasswordField,
  TextareaField,
  TextField,
  TreeDropdownField,
  TreeMultiselectField,
} from 'koa-baton/forms';
import { club } from '../forms/support/club.js';
import { groups, secret, withForm } from '../forms/support/site.js';
import { openPage, screenshot } from '../support/browser.js';
import { quietDirector, serve } from '../support/hosts.js';

/** Opens a path of a site that is mounted at /club under a strict CSP. */
async function open(t, rules, path, pageOptions) {
  const app = new Koa().use((ctx, next) => {
    ctx.set({ 'Content-Security-Policy': "default-src 'self'", 'Referrer-Policy': 'same-origin' });
    return next();
  });
  const { port } = await serve(
    t,
    app.use(mount('/club', quietDirector({ rules, secret }).middleware())).callback(),
  );
  const page = await openPage(t, pageOptions);
  t.context.problems = page.problems;
  await page.goto(`http://127.0.0.1:${port}/club${path}`);
  return page;
}

test.afterEach('no script failed and the CSP blocked nothing', (t) => t.deepEqual(t.context.problems, []));

/** A form that stores what it is given in `record`. */
const openEditor = (t, record, fields, pageOptions) =>
  open(
    t,
    {
      pages: withForm(() => ({
        title: 'Member',
        fields: fields(),
        data: record,
        actions: { save: (data) => void Object.assign(record, data) },
      })),
    },
    '/pages/edit',
    pageOptions,
  );

/** Clicks a button or link that leads to another page, and waits for that page and its scripts. */
async function follow(page, name, role = 'link') {
  await Promise.all([page.waitForEvent('load'), page.getByRole(role, { name, exact: true }).click()]);
}

const submit = (page, name = 'Save') => follow(page, name, 'button');
const node = (page, name) => page.getByRole('treeitem', { name, exact: true });
const rowOf = (page, name) => node(page, name).locator('> .baton-tree-row');
const chosen = (page) => page.locator('.baton-tree-chosen li').allTextContents();
const focused = (page) => page.locator(':focus').evaluate((each) => each.ariaLabel ?? each.textContent);
const firstColumn = (page) => page.locator('tbody td:first-child').allTextContents();
const showing = (page, range) => page.getByText(range, { exact: true }).waitFor();

test.serial('a tree loads each level when it is opened, and keeps what was picked', async (t) => {
  const record = { Groups: [3] };
  const page = await openEditor(t, record, () => [new TreeMultiselectField('Groups', { source: groups })]);
  const asked = [];
  page.on(
    'request',
    (request) => request.url().includes('/tree?') && asked.push(new URL(request.url()).search),
  );

  await page.getByLabel('Groups', { exact: true }).click();
  await rowOf(page, 'Staff').locator('.baton-tree-arrow').click();
  await rowOf(page, 'Coaches').click();
  await rowOf(page, '<b>Fans</b> & "friends"').click();
  t.deepEqual(asked, ['?format=json', '?format=json&ID=1']);
  t.is(await node(page, 'Medics').getAttribute('aria-selected'), 'true');
  await screenshot(page, 'forms-tree');

  await page.getByRole('button', { name: 'Remove Medics' }).click();
  t.is(await node(page, 'Medics').getAttribute('aria-selected'), 'false');
  await submit(page);
  t.deepEqual(record.Groups, [2, 5]);
  t.deepEqual(await chosen(page), ['Coaches', '<b>Fans</b> & "friends"']);
});

test.serial('a tree can be searched, and Enter there does not submit the form', async (t) => {
  const record = {};
  const page = await openEditor(t, record, () => [new TreeDropdownField('Group', { source: groups })]);
  await page.getByLabel('Group', { exact: true }).click();
  await page.getByRole('searchbox').fill('nobody');
  await page.keyboard.press('Enter');
  await showing(page, 'Nothing found.');
  t.deepEqual(record, {});

  await page.getByRole('searchbox').fill('coach');
  await rowOf(page, 'Coaches').click();
  t.false(await page.getByRole('tree').isVisible());
  await page.getByLabel('Group', { exact: true }).click();
  await rowOf(page, 'Youth coaches').click();
  await submit(page);
  t.deepEqual(record, { Group: 4 });
});

test.serial('a tree works with the keyboard alone', async (t) => {
  const record = {};
  const page = await openEditor(t, record, () => [new TreeMultiselectField('Groups', { source: groups })]);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return focused(page);
  };
  await press('Tab', 'Enter');
  await node(page, 'Staff').waitFor();
  t.is(await press('ArrowDown', 'Space', 'ArrowDown', 'ArrowRight'), 'Staff');
  await node(page, 'Medics').waitFor();
  t.is(await press('ArrowRight', 'ArrowDown', 'Enter'), 'Medics');
  t.is(await press('ArrowLeft', 'ArrowLeft', 'ArrowDown'), '<b>Fans</b> & "friends"');
  t.is(await press('Home'), 'Everyone');
  t.is(await press('ArrowUp'), 'Search Groups');
  t.is(await press('Escape', 'Tab'), 'Save');
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
  t.deepEqual(record, { Groups: [0, 3] });
});

test.serial('a tree says when a level fails to load, and tries again', async (t) => {
  let isDown = true;
  const children = (id) => (id !== null && isDown ? Promise.reject(new Error('down')) : groups.children(id));
  const page = await openEditor(t, {}, () => [
    new TreeDropdownField('Group', { source: { ...groups, children } }),
  ]);
  await page.getByLabel('Group', { exact: true }).click();
  await rowOf(page, 'Staff').locator('.baton-tree-arrow').click();
  await showing(page, 'Could not load. Try again.');
  isDown = false;
  await rowOf(page, 'Staff').locator('.baton-tree-arrow').click();
  await node(page, 'Medics').waitFor();
  t.is(await page.getByRole('status').textContent(), '');
});

const everyField = () => [
  new TextField('Name', { required: true }),
  new TextField('MemberNumber', { readonly: true, value: 'M-0042' }),
  new CompositeField('Account', {
    fields: [
      new EmailField('Email', { description: 'We send the fixtures here.' }),
      new PasswordField('Password'),
    ],
  }),
  new NumericField('Fee', { min: 0 }),
  new DateField('Joined'),
  new DropdownField('Position', { source: { gk: 'Goalkeeper', df: 'Defender' } }),
  new TreeMultiselectField('Groups', { source: groups, value: [2, 3] }),
  new TextareaField('Notes'),
  new FileField('Photo', { maxSize: 100 }),
  new CheckboxField('Active', { value: true, description: 'Inactive members get no mail.' }),
];

test.serial('errors come back with what was typed, and the mended form is saved', async (t) => {
  const record = {};
  const page = await openEditor(t, record, everyField);
  const field = (name) => page.locator(`#Form_edit_${name}`);
  await page.getByLabel('Email').fill('zoë@example.com');
  await page.getByLabel('Password').fill('hunter2');
  await page.getByLabel('Fee').fill('1,234');
  await page.getByLabel('Joined').fill('2026-02-28');
  await page.getByLabel('Position').selectOption('Defender');
  await page.getByLabel('Notes').fill('\nfirst\n李 </textarea>');
  await page.getByLabel('Active').uncheck();
  await submit(page);

  await screenshot(page, 'forms-errors');
  t.regex(await focused(page), /Name is required.*Fee: The comma/);
  t.is(await field('Password').inputValue(), '');
  await page.getByRole('link', { name: 'Name is required.' }).click();
  await page.keyboard.type('Zoë');
  await field('Fee').fill(' 12,5 ');
  await submit(page);
  t.deepEqual(record, {
    Name: 'Zoë',
    Email: 'zoë@example.com',
    Password: '',
    Fee: 12.5,
    Joined: '2026-02-28',
    Position: 'df',
    Groups: [2, 3],
    Notes: '\nfirst\n李 </textarea>',
    Photo: null,
    Active: false,
  });
});

test.serial('a form fits the screen of a phone', async (t) => {
  const page = await openEditor(t, {}, everyField, { viewport: { width: 340, height: 640 } });
  await screenshot(page, 'forms-phone');
  t.is(await page.locator('html').evaluate((root) => root.scrollWidth), 340);
});

test.serial(
  'a file is uploaded, but one over the limit or a half-typed date is stopped before it is sent',
  async (t) => {
    const got = [];
    const fields = () => [new FileField('Photo', { maxSize: 100 }), new DateField('Taken')];
    const save = ({ Photo }) => void got.push([Photo.name, readFileSync(Photo.path, 'utf8')]);
    const page = await open(
      t,
      { pages: withForm(() => ({ fields: fields(), actions: { save } })) },
      '/pages/edit',
    );
    let posts = 0;
    page.on('request', (request) => request.method() === 'POST' && posts++);
    const choose = (content) =>
      page
        .getByLabel('Photo')
        .setInputFiles({ name: 'Zoë "1".txt', mimeType: 'text/plain', buffer: Buffer.from(content) });

    await choose('x'.repeat(101));
    await page.getByRole('button', { name: 'Save' }).click();
    t.is(
      await page.getByLabel('Photo').evaluate((input) => input.validationMessage),
      'Choose a file of at most 100 bytes.',
    );
    await choose('small');
    await page.getByLabel('Taken').pressSequentially('12');
    await page.getByRole('button', { name: 'Save' }).click();
    await page.getByLabel('Taken').fill('2026-12-01');
    await submit(page);
    t.deepEqual(got, [['Zoë "1".txt', 'small']]);
    t.is(posts, 1);
  },
);

test.serial('two forms share a page, and each goes back to it even after an error', async (t) => {
  const saved = [];
  class Home extends Controller {
    static url_handlers = { 'note/$ID!': 'note' };
    static allowed_actions = ['note'];

    async index() {
      return html`<!doctype html>${await this.#form('a').render()}${await this.#form('b').render()}`;
    }
    note(request) {
      return this.#form(request.param('ID'));
    }
    #form(ID) {
      return new Form(this, 'note', {
        params: { ID },
        fields: [
          new TextField('Text', { label: `Text ${ID}`, required: true }),
          new TreeDropdownField('Group', { source: groups }),
          new TextField('matches'),
        ],
        actions: {
          save: { label: `Save ${ID}`, confirm: 'Sure?', run: ({ Text }) => void saved.push(ID + Text) },
        },
      });
    }
  }
  const page = await open(t, { home: Home }, '/home');
  let questions = 0;
  page.on('dialog', (dialog) => (questions++, dialog.accept()));
  await submit(page, 'Save b');
  await page.getByLabel('Text b').fill('1');
  await submit(page, 'Save b');
  await page.getByLabel('Text a').fill('2');
  await submit(page, 'Save a');
  t.deepEqual([saved, questions, new URL(page.url()).pathname], [['b1', 'a2'], 3, '/club/home']);
});

test.serial('a grid pages, sorts and searches in place, and its state outlives a reload', async (t) => {
  const page = await open(t, { teams: club().TeamAdmin }, '/teams');
  let loads = 0;
  page.on('load', () => loads++);
  await page.getByRole('link', { name: 'Next' }).click();
  await showing(page, '6–10 of 12');
  t.is(await focused(page), 'Next');
  await page.getByRole('link', { name: 'Name' }).click();
  await showing(page, '1–5 of 12');
  t.deepEqual(await firstColumn(page), ['Bears', 'Crows', 'Eels', 'Foxes', 'Hawks']);
  await screenshot(page, 'forms-grid');

  await page.getByRole('link', { name: 'Name' }).click();
  await page.locator('[aria-sort=descending]').waitFor();
  await page.getByRole('searchbox').pressSequentially('ow');
  await showing(page, '1–2 of 2');
  t.deepEqual([await firstColumn(page), await focused(page), loads], [['Owls', 'Crows'], 'Search Teams', 0]);
  await page.reload();
  t.deepEqual(await firstColumn(page), ['Owls', 'Crows']);
});

test.serial('a grid that fails to load says so, and keeps the page', async (t) => {
  const page = await open(t, { teams: club().TeamAdmin }, '/teams');
  await page.route('**/field/Teams?*', (route) => route.abort(), { times: 1 });
  await page.getByRole('link', { name: 'Next' }).click();
  await showing(page, 'Could not load. Try again.');
  await page.getByRole('link', { name: 'Next' }).click();
  await showing(page, '6–10 of 12');
  t.is(new URL(page.url()).pathname, '/club/teams');
});

test.serial('a grid works without JavaScript', async (t) => {
  const page = await open(t, { teams: club().TeamAdmin }, '/teams', { javaScriptEnabled: false });
  await follow(page, 'Name');
  await page.getByRole('searchbox').fill('ow');
  await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
  t.deepEqual(await firstColumn(page), ['Crows', 'Owls']);
});

test.serial(
  'a row two grids deep is edited in a second tab, while the first keeps what was typed',
  async (t) => {
    const { teams, TeamAdmin } = club();
    const page = await open(t, { teams: TeamAdmin }, '/teams');
    await follow(page, 'Bears');
    await page.getByLabel('Founded').fill('1899');
    await page.getByRole('searchbox').fill('zo');
    await page.keyboard.press('Enter');
    await showing(page, '1–1 of 1');
    await screenshot(page, 'forms-item');

    const tab = await page.context().newPage();
    await tab.goto(await page.getByRole('link', { name: 'Zoë Bears' }).evaluate((link) => link.href));
    await tab.getByLabel('Shirt').fill('seven');
    await submit(tab);
    await showing(tab, 'Enter a number.');
    await tab.getByLabel('Shirt').fill('7');
    await tab.getByLabel('Groups', { exact: true }).click();
    await rowOf(tab, 'Staff').click();
    await tab
      .getByLabel('Photo')
      .setInputFiles({ name: 'z.png', mimeType: 'image/png', buffer: Buffer.alloc(2 ** 21) });
    await submit(tab);
    await showing(tab, 'Saved.');
    await screenshot(tab, 'forms-deep');
    t.is(await tab.locator('.baton-error').count(), 0);
    t.like(teams[1].players[1], { Name: 'Zoë Bears', Shirt: 7, Groups: [1], Photo: { size: 2 ** 21 } });

    await submit(page);
    t.is(teams[1].Founded, 1899);
    await follow(tab, 'Bears');
    t.is(await tab.getByLabel('Founded').inputValue(), '1899');
  },
);

test.serial('a row is added, and deleted only once that is confirmed', async (t) => {
  const { teams, TeamAdmin } = club();
  const page = await open(t, { teams: TeamAdmin }, '/teams');
  await follow(page, 'Add');
  await page.getByLabel('Name').fill('Newts');
  await submit(page, 'Create');
  await showing(page, 'Nothing here yet.');
  page.once('dialog', (dialog) => dialog.dismiss());
  await page.getByRole('button', { name: 'Delete' }).click();
  await page.reload();
  t.is(teams.at(-1).Name, 'Newts');
  page.once('dialog', (dialog) => dialog.accept());
  await submit(page, 'Delete');
  t.deepEqual([teams.length, new URL(page.url()).pathname], [12, '/club/teams']);
});
