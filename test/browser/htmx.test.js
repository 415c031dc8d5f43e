import test from 'ava';
import { Controller, html, staticFiles } from 'koa-baton';
import { FileField, Form, TextField } from 'koa-baton/forms';
import { secret } from '../forms/support/site.js';
import { openPage, screenshot } from '../support/browser.js';
import { quietDirector, serve } from '../support/hosts.js';

const layout = (content) =>
  html`<!doctype html><title>Club</title><script src="/htmx/htmx.js"></script><nav>Menu</nav><main id="main">${content}</main>`;

/** Opens a page that holds a form. `arrange` puts its markup in the page. */
async function open(t, htmx, options, arrange = (form) => form) {
  const saves = [];
  class Club extends Controller {
    static allowed_actions = ['join', 'thanks'];
    async index() {
      return layout(arrange(await this.join().render()));
    }
    thanks() {
      return layout(html`<h1>Thanks</h1>`);
    }
    join() {
      return new Form(this, 'join', {
        layout,
        fields: [new TextField('Name', { required: true }), new TextField('Town'), new FileField('Photo')],
        actions: {
          save: ({ Name, Photo }) => {
            saves.push([Name, Photo?.size]);
            return this.redirect(this.link('thanks'), 303);
          },
          leave: { confirm: 'Sure?', run: () => (saves.push('left'), html`<p>Goodbye</p>`) },
        },
        ...options,
      });
    }
  }
  const rules = {
    club: Club,
    htmx: staticFiles(new URL(`../../node_modules/${htmx}/dist`, import.meta.url)),
  };
  const { port } = await serve(t, quietDirector({ rules, secret, strict: true }).listener());
  const page = await openPage(t);
  const dialogs = [];
  page.on('dialog', (dialog) => (dialogs.push(dialog.type()) > 1 ? dialog.accept() : dialog.dismiss()));
  await page.goto(`http://127.0.0.1:${port}/club`);
  await page.evaluate(() => (globalThis.isSamePage = true));
  return { page, saves, dialogs };
}

const BY_HAND = (form) =>
  html`<div id="box">${html.raw(String(form).replace('<form ', '<form hx-post="/club/join" hx-target="#box" '))}</div>`;
const boostedInto = (own) => (form) =>
  html`<div id="box">${html.raw(String(form).replace('<form ', `<form hx-boost="true" ${own} `))}</div>`;

for (const htmx of ['htmx-2', 'htmx.org']) {
  for (const [how, options, arrange] of [
    ['the option', { htmx: true }],
    ['its own attributes', {}, BY_HAND],
    ['hx-boost', {}, boostedInto('')],
    ['hx-boost with a target', {}, boostedInto('hx-target="#box"')],
    ['hx-boost with hx-select', {}, boostedInto('hx-target="#main" hx-select="#main" hx-swap="outerHTML"')],
  ])
    test.serial(
      `a form that is sent by ${how} shows its messages, and leaves after a save [${htmx}]`,
      async (t) => {
        const { page, saves, dialogs } = await open(t, htmx, options, arrange);
        await page.getByLabel('Town').fill('Zürich');
        await page.getByRole('button', { name: 'Save' }).click();
        await page.getByRole('alert').waitFor();
        await page.waitForFunction(
          () => !globalThis.document.querySelector('.htmx-settling, .htmx-added, .htmx-request'),
        );
        t.true(await page.evaluate(() => globalThis.isSamePage));
        t.is(await page.getByLabel('Town').inputValue(), 'Zürich');
        for (const once of ['nav', 'form', 'link']) t.is(await page.locator(once).count(), 1, once);
        if (options.htmx) await screenshot(page, `${htmx}-refused`);

        await page.getByRole('textbox', { name: 'Name' }).fill('Zoë');
        await page
          .getByLabel('Photo')
          .setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('abc') });
        await page.getByRole('button', { name: 'Save' }).click();
        await page.getByRole('heading', { name: 'Thanks' }).waitFor();
        await page.waitForURL('**/club/thanks');
        t.is(await page.locator('nav').count(), 1);
        t.deepEqual(
          { saves, dialogs, problems: page.problems },
          { saves: [['Zoë', 3]], dialogs: [], problems: [] },
        );
      },
    );

  test.serial(
    `an action runs only once it is confirmed, and its markup takes the form's place [${htmx}]`,
    async (t) => {
      const { page, saves, dialogs } = await open(t, htmx, { htmx: true });
      await page.getByRole('textbox', { name: 'Name' }).fill('Zoë');
      for (let click = 0; click < 2; click++) await page.getByRole('button', { name: 'Leave' }).click();
      await page.getByText('Goodbye').waitFor();
      t.deepEqual(
        [saves, dialogs, await page.locator('form').count()],
        [['left'], ['confirm', 'confirm'], 0],
      );
    },
  );
}
