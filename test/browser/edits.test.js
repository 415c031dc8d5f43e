import test from 'ava';
import fc from 'fast-check';
import { html } from 'koa-baton';
import {
  CheckboxField,
  DateTimeField,
  DecimalField,
  DropdownField,
  FormField,
  ImageField,
  TextField,
  TreeDropdownField,
} from 'koa-baton/forms';
import { CONTROLS, fieldWith } from '../forms/support/controls.js';
import { groups, secret, withForm } from '../forms/support/site.js';
import { AWKWARD, everyField, recordOf, storedValue } from '../forms/support/stored-values.js';
import { openPage, screenshot } from '../support/browser.js';
import { quietDirector, serve } from '../support/hosts.js';
import { seeded } from '../support/seeds.js';

/** Serves a form over `record` under a strict CSP, and gives a blank tab. `saves` lists the changes of each save. */
async function site(t, record, fields, options = {}) {
  const saves = [];
  const save = (_, form) => void Object.assign(record, saves[saves.push(form.changes) - 1]);
  const pages = withForm(() => ({
    title: 'Member',
    data: record,
    fields: fields(),
    actions: { save },
    ...options,
  }));
  const listener = quietDirector({ rules: { pages }, secret }).listener();
  const gate = { wait: () => undefined };
  const { port } = await serve(t, async (request, response) => {
    await gate.wait(request);
    listener(request, response.setHeader('Content-Security-Policy', "default-src 'self'"));
  });
  const page = await openPage(t);
  t.context.problems = page.problems;
  return { page, saves, gate, url: `http://127.0.0.1:${port}/pages/edit` };
}

test.afterEach('no script failed and the CSP blocked nothing', (t) => t.deepEqual(t.context.problems, []));

/** Does something that submits the form, waits for the next page, and gives the status of the POST. */
async function submitting(page, act) {
  const answer = page.waitForResponse((response) => response.request().method() === 'POST');
  await Promise.all([page.waitForEvent('load'), act()]);
  return (await answer).status();
}

const save = (page) => submitting(page, () => page.getByRole('button', { name: 'Save' }).click());
const texts = () => [new TextField('Name', { required: true }), new TextField('City')];

test.serial('an untouched form changes nothing, whatever is stored', async (t) => {
  /** It leaves to the browser what becomes of a value that does not fit the type. */
  class Native extends FormField {
    renderControl = () => html`<input ${this.attributes({ type: this.name.slice(1), value: this.text })}>`;
  }
  const types = ['text', 'url', 'number', 'color', 'time', 'datetime-local'].map((type) => `_${type}`);
  const record = {};
  const { page, saves, url } = await site(t, record, () => [
    ...everyField(),
    ...types.map((name) => new Native(name)),
  ]);
  for (const value of [...AWKWARD, ...fc.sample(storedValue, seeded(10))]) {
    Object.assign(record, recordOf(value), Object.fromEntries(types.map((name) => [name, value ?? null])));
    await page.goto(url);
    const status = await submitting(page, () => page.press('[name=TextField0]', 'Enter'));
    t.deepEqual([status, saves.pop()], [303, {}], fc.stringify(value));
  }
});

test.serial('a browser sends what the table of controls says', async (t) => {
  let markup;
  const { page, url } = await site(t, { A: ['stored'] }, () => [fieldWith(markup)]);
  for (const [each, sent] of CONTROLS) {
    markup = each;
    await page.goto(url);
    t.deepEqual(await page.locator('form').evaluate((form) => new FormData(form).getAll('A')), sent, markup);
  }
});

test.serial('two tabs that open together keep both edits, and settle a conflict', async (t) => {
  const record = { Name: 'Kim', City: 'Oslo' };
  const { page: ann, gate, url } = await site(t, record, texts);
  const bob = await ann.context().newPage();
  // Neither page is answered until both have been asked for without a cookie.
  const waiting = [];
  gate.wait = () =>
    new Promise((resolve) => {
      if (waiting.push(resolve) >= 2) for (const release of waiting) release();
    });
  await Promise.all([ann.goto(`${url}?a`), bob.goto(`${url}?b`)]);

  await ann.fill('[name=Name]', 'Ann');
  await bob.fill('[name=City]', 'Bern');
  t.deepEqual([await save(ann), await save(bob), record], [303, 303, { Name: 'Ann', City: 'Bern' }]);

  await ann.fill('[name=City]', 'Rome');
  t.is(await save(ann), 409);
  t.regex(await ann.getByRole('alert').textContent(), /City: Someone else has changed this to “Bern”/);
  await screenshot(ann, 'forms-conflict');
  t.deepEqual([await save(ann), record.City], [303, 'Rome']);
});

test.serial('a form whose cookie is gone comes back filled in, and then saves', async (t) => {
  const record = { Name: 'Kim' };
  const { page, url } = await site(t, record, texts);
  await page.goto(url);
  await page.fill('[name=Name]', 'A long draft');
  await page.context().clearCookies();
  t.deepEqual([await save(page), record.Name], [403, 'Kim']);
  t.deepEqual([await save(page), record.Name], [303, 'A long draft']);
});

test.serial('a second click while the answer is on its way submits nothing', async (t) => {
  const { page, saves, gate, url } = await site(t, { Name: 'Kim' }, texts);
  await page.goto(url);
  // The page clicks by itself, since a driver's commands wait for a navigation that has begun.
  const clicked = page.waitForEvent('console', (message) => message.text() === 'clicked');
  let posts = 0;
  gate.wait = ({ method }) => method === 'POST' && ++posts && clicked;
  await submitting(page, () =>
    page.getByRole('button', { name: 'Save' }).evaluate((button) => {
      button.click();
      setTimeout(() => (button.click(), console.log('clicked')), 300);
    }),
  );
  t.deepEqual([posts, saves.length], [1, 1]);
  t.deepEqual([await save(page), saves.length], [303, 2]);
});

test.serial('leaving asks first while the form has an edit that is not saved', async (t) => {
  const fields = () => [...texts(), new TreeDropdownField('Group', { source: groups })];
  const { page, url } = await site(t, { Name: 'Kim', Group: 1 }, fields);
  let questions = 0;
  page.on('dialog', (dialog) => (questions++, dialog.accept()));
  const asksAfter = async (act) => {
    await page.goto(url);
    await page.click('h1');
    questions = 0;
    await act();
    await page.goto(`${url}?away`);
    return questions;
  };
  const type = (text) => page.fill('[name=Name]', text);
  t.is(await asksAfter(() => undefined), 0);
  t.is(await asksAfter(() => type('Ann')), 1);
  t.is(await asksAfter(() => type('Ann').then(() => type('Kim'))), 0);
  t.is(await asksAfter(() => page.getByRole('button', { name: 'Remove Staff' }).click()), 1);
  t.is(
    await asksAfter(() =>
      type('')
        .then(() => save(page))
        .then(() => page.click('h1')),
    ),
    1,
  );
  t.is(await asksAfter(() => type('Ann').then(() => save(page))), 0);
});

test.serial("Enter runs the first action, and not a field's button", async (t) => {
  class Poked extends FormField {
    renderControl = () => html`<button formaction="${this.link()}">Poke</button>`;
  }
  const { page, saves, url } = await site(t, {}, () => [new Poked('Poked'), ...texts()]);
  await page.goto(url);
  await page.fill('[name=Name]', 'Kim');
  await submitting(page, () => page.keyboard.press('Enter'));
  t.deepEqual(saves, [{ Name: 'Kim' }]);
});

test.serial('a time, a decimal, a third value and an image are edited', async (t) => {
  const record = { At: new Date('2030-07-01T10:00Z'), Price: 1.5, Paid: null, Rep: 9 };
  const { page, saves, url } = await site(t, record, () => [
    new DateTimeField('At', { timeZone: 'Europe/Berlin' }),
    new DecimalField('Price', { scale: 2 }),
    new CheckboxField('Paid', { nullable: true }),
    new DropdownField('Rep', { source: [1, 2] }),
    new ImageField('Photo'),
  ]);
  await page.goto(url);
  record.Photo = await page.screenshot({ caret: 'initial' });
  await page.reload();
  t.is(await page.getByRole('img', { name: 'Photo' }).evaluate((image) => image.naturalWidth), 960);
  await screenshot(page, 'forms-exact-fields');
  await page.getByLabel('At', { exact: true }).fill('2030-12-31T18:30');
  await page.getByLabel('Price').fill('90071992547409,9');
  await page.getByLabel('Paid').selectOption('No');
  await page.getByLabel('Remove Photo').check();
  await save(page);
  t.deepEqual(saves, [
    { At: '2030-12-31T17:30:00.000Z', Price: '90071992547409.90', Paid: false, Photo: null },
  ]);
});
