import { readFile } from 'node:fs/promises';
import test from 'ava';
import axe from 'axe-core';
import Koa from 'koa';
import { shop } from '../forms/support/shop.js';
import { secret } from '../forms/support/site.js';
import { openPage, screenshot } from '../support/browser.js';
import { quietDirector, serve } from '../support/hosts.js';

/** Opens a path of the shop under a strict CSP. */
async function open(t, path, pageOptions) {
  const { Shop, ...data } = shop();
  const app = new Koa().use((ctx, next) => {
    ctx.set('Content-Security-Policy', "default-src 'self'");
    return next();
  });
  const director = quietDirector({ rules: { shop: Shop }, secret, strict: true });
  const { port } = await serve(t, app.use(director.middleware()).callback());
  const baseURL = `http://127.0.0.1:${port}`;
  const page = await openPage(t, { baseURL, viewport: { width: 1280, height: 800 }, ...pageOptions });
  t.context.problems = page.problems;
  await page.goto(`/shop/${path}`);
  return { page, ...data };
}

test.afterEach('no script failed and the CSP blocked nothing', (t) => t.deepEqual(t.context.problems, []));

const named = (page, role, name) => page.getByRole(role, { name, exact: true });
const loading = (page, action) => Promise.all([page.waitForEvent('load'), action]);
const follow = (page, name) => loading(page, named(page, 'link', name).last().click());
const press = (page, name) => loading(page, named(page, 'button', name).click());
const showing = (page, text) => page.getByText(text, { exact: true }).waitFor();
const firstColumn = (page) => page.locator('tbody td:first-child').allTextContents();
const notice = (page) => page.locator('.baton-message').textContent();
const tick = (page, title) => named(page, 'checkbox', `Select ${title}`).check();

async function keys(page, ...all) {
  for (const key of all) await page.keyboard.press(key);
}

test.serial('filters apply as they are set, and the export holds what they show', async (t) => {
  const { page } = await open(t, 'invoices');
  await named(page, 'combobox', 'Customer').fill('björn a');
  await named(page, 'option', 'Björn Almeida').click();
  await showing(page, '1–8 of 8');
  await named(page, 'combobox', 'Paid').selectOption('No');
  await page.getByLabel('Total: From').fill('200');
  await showing(page, '1–5 of 5');
  await named(page, 'link', 'Total').click();
  await page.locator('[aria-sort=ascending]').waitFor();
  const shown = await firstColumn(page);
  t.deepEqual(shown, ['INV-017', 'INV-047', 'INV-062', 'INV-077', 'INV-107']);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    named(page, 'link', 'Export CSV').click(),
  ]);
  t.is(download.suggestedFilename(), 'Invoices.csv');
  t.deepEqual((await readFile(await download.path(), 'utf8')).match(/INV-\d+/g), shown);

  await page.reload();
  t.deepEqual(await firstColumn(page), shown);
  t.is(await named(page, 'combobox', 'Customer').inputValue(), 'Björn Almeida');
  await named(page, 'link', 'Clear filters').click();
  await showing(page, '1–10 of 120');
  t.is(new URL(page.url()).search, '?Invoices.sort=Total');
});

test.serial(
  'each grid on the way keeps its place through a row, Save, Delete and the breadcrumb',
  async (t) => {
    const { page, invoices } = await open(t, 'customers?year=2030');
    await page.getByRole('searchbox').fill('alme');
    await showing(page, '1–10 of 10');
    await follow(page, 'Björn Almeida');
    await named(page, 'link', 'Next').click();
    await showing(page, '6–8 of 8');
    await page.getByLabel('Country').fill('Sweden');
    await press(page, 'Save');
    await showing(page, '6–8 of 8');

    await follow(page, 'INV-077');
    t.is(new URL(page.url()).pathname, '/shop/customers/2/Invoices/77');
    page.once('dialog', (dialog) => dialog.accept());
    await press(page, 'Delete');
    t.deepEqual([await notice(page), invoices.length], ['Deleted.', 119]);
    await showing(page, '6–7 of 7');
    await follow(page, 'Customers');
    t.is(new URL(page.url()).search, '?year=2030&Customers.search=alme');
  },
);

test.serial('going back to a row that was saved and then deleted does not say "Saved."', async (t) => {
  const { page } = await open(t, 'invoices/1');
  await press(page, 'Save');
  page.once('dialog', (dialog) => dialog.accept());
  await press(page, 'Delete');
  const session = await page.context().newCDPSession(page);
  const { entries } = await session.send('Page.getNavigationHistory');
  t.is((await page.request.get(entries.at(-2).url)).status(), 404);
});

test.serial(
  'a picker searches, pages and chooses by keyboard, and a row that moves away is saved',
  async (t) => {
    const { page, invoices } = await open(t, 'customers/1/Invoices/1');
    const box = named(page, 'combobox', 'Customer');
    await box.focus();
    await keys(page, 'ArrowDown');
    await named(page, 'option', 'Show more').waitFor();
    await keys(page, 'PageDown', 'PageDown');
    await named(page, 'option', 'Jun Dubois').waitFor();
    await keys(page, 'ArrowDown', 'Enter');
    t.is(await box.inputValue(), 'Björn Costa');
    await box.fill('nobody');
    await showing(page, 'Nothing found.');
    await keys(page, 'Escape');
    t.is(await box.inputValue(), 'Björn Costa');

    await box.fill('hana f');
    await keys(page, 'Enter');
    await page.locator('[aria-expanded=false]').waitFor();
    await loading(page, keys(page, 'Enter'));
    t.deepEqual(
      [invoices[0].Customer, new URL(page.url()).pathname, await notice(page)],
      [58, '/shop/customers/1', 'Saved.'],
    );
  },
);

test.serial(
  'text in a picker that names no record stops the save, and an empty picker saves null',
  async (t) => {
    const { page, invoices } = await open(t, 'invoices/1');
    const box = named(page, 'combobox', 'Customer');
    await box.fill('Bran');
    await keys(page, 'Tab');
    await named(page, 'button', 'Save').click();
    t.is(await box.evaluate((input) => input.validationMessage), 'Choose from the list.');
    await box.fill('ivo brandt');
    await keys(page, 'Tab');
    await page.locator('[name=Customer][value="19"]').waitFor({ state: 'attached' });
    await box.fill('');
    await keys(page, 'Tab');
    await press(page, 'Save');
    t.is(invoices[0].Customer, null);
  },
);

test.serial('a tool acts on the ticked rows, and Enter in the grid presses no tool', async (t) => {
  const { page, invoices } = await open(t, 'invoices');
  await named(page, 'link', '3').click();
  await showing(page, '21–30 of 120');
  t.false(await named(page, 'button', 'Mark as paid').isVisible());
  await tick(page, 'INV-021');
  await tick(page, 'INV-022');
  await keys(page, 'Enter');
  await showing(page, '2 selected');
  await press(page, 'Mark as paid');
  t.is(await notice(page), 'Marked 2 as paid.');
  t.deepEqual(
    invoices.slice(20, 23).map(({ Paid }) => Paid),
    [true, true, false],
  );
  await showing(page, '21–30 of 120');
});

test.serial('all rows of a page are deleted after a page that says what goes with them', async (t) => {
  const { page, customers } = await open(t, 'customers');
  await page.getByRole('searchbox').fill('ada');
  await showing(page, '1–6 of 6');
  await named(page, 'checkbox', 'Select all').check();
  await press(page, 'Delete selected');
  await showing(page, '16 invoices');
  await press(page, 'Delete');
  t.deepEqual([await notice(page), customers.length], ['Deleted 6 rows.', 54]);
  await showing(page, 'Nothing found.');
});

test.serial('a record is attached and removed, and Enter in the form above still saves', async (t) => {
  const { page, customers } = await open(t, 'customers/1');
  await follow(page, 'Attach');
  await page.getByRole('combobox').click();
  await named(page, 'option', 'Newsletter').click();
  await press(page, 'Attach');
  await press(page, 'Remove: Trade');
  await page.getByLabel('Country').fill('Peru');
  await loading(page, keys(page, 'Enter'));
  t.like(customers[0], { Country: 'Peru', tags: [3] });
});

test.serial('filters and tools work without JavaScript', async (t) => {
  const { page, customers } = await open(t, 'customers?Customers.sort=Name', { javaScriptEnabled: false });
  await page.getByLabel('Country').selectOption('France');
  await page.getByRole('searchbox').fill('jun');
  await loading(page, keys(page, 'Enter'));
  t.deepEqual(await firstColumn(page), ['Jun Costa', 'Jun Fontaine']);
  await tick(page, 'Jun Costa');
  await press(page, 'Delete selected');
  await press(page, 'Delete');
  t.deepEqual([await firstColumn(page), customers.length], [['Jun Fontaine'], 59]);
});

test.serial('on a phone, the menu opens by keyboard and the filters start folded', async (t) => {
  const { page } = await open(t, 'invoices', { viewport: { width: 360, height: 740 } });
  t.false(await named(page, 'combobox', 'Paid').isVisible());
  await keys(page, 'Tab', 'Tab', 'Enter', 'Tab');
  await screenshot(page, 'grids-phone-menu');
  await loading(page, keys(page, 'Enter'));
  t.is(await page.title(), 'Customers · Corner shop');
});

const SCENES = {
  list: async (page) => {
    await page.goto('/shop/invoices?Invoices.page=6&grid-notice=deleted');
    await tick(page, 'INV-053');
  },
  row: (page) => page.goto('/shop/customers/1?saved=1'),
  picker: async (page) => {
    await page.goto('/shop/customers/1/Invoices/1');
    await page.getByLabel('Number').fill('');
    await press(page, 'Save');
    await named(page, 'combobox', 'Customer').fill('a');
    await named(page, 'option', 'Show more').waitFor();
  },
  confirm: (page) => page.goto('/shop/customers/-/tool/delete?grid-selected=1&grid-selected=2'),
  refusal: (page) => page.goto('/shop/customers/-/tool/delete?grid-selected=4'),
};

for (const [look, options] of Object.entries({
  light: {},
  dark: { colorScheme: 'dark' },
  phone: { viewport: { width: 360, height: 740 } },
})) {
  test.serial(`axe-core finds nothing, and no page scrolls sideways: ${look}`, async (t) => {
    const { page } = await open(t, 'customers', options);
    page.on('dialog', (dialog) => dialog.accept());
    for (const [scene, show] of Object.entries(SCENES)) {
      await show(page);
      await screenshot(page, `grids-${look}-${scene}`);
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ preload: false, rules: { 'target-size': { enabled: true } } }),
      );
      t.deepEqual(
        violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`)),
        [],
        scene,
      );
      t.is(await page.locator('html').evaluate((root) => root.scrollWidth - root.clientWidth), 0, scene);
    }
  });
}
