import test from 'ava';
import { openOffice, OWNERS } from '../admin/support/office.js';
import { checkPage, openPage, screenshot, tabTo } from '../support/browser.js';
import { serve } from '../support/hosts.js';

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();

async function openShop(t, options) {
  const office = await openOffice(t, { title: 'Shop' });
  const { port } = await serve(t, office.director.listener());
  const page = await openPage(t, { baseURL: `http://127.0.0.1:${port}`, ...options });
  return { page: page.on('dialog', (dialog) => dialog.accept()), ...office };
}

test.serial('each awkward row opens by its link, and saving it untouched writes nothing', async (t) => {
  const writes = [];
  const office = await openOffice(t, { onWrite: ({ changes }) => writes.push(changes) });
  const page = await openPage(t, {
    baseURL: `http://127.0.0.1:${(await serve(t, office.director.listener())).port}`,
  });
  let saved = 0;
  for (const table of [OWNERS, ...['order', 'tag', 'ledger', 'misfit'].map((name) => `/office/${name}`)]) {
    await page.goto(table);
    for (const url of await page
      .locator('tbody td:first-child a')
      .evaluateAll((all) => all.map(({ href }) => href))) {
      await page.goto(url);
      await press(page, 'Save');
      await page.getByText('Saved.').waitFor();
      saved++;
    }
  }
  t.is(saved, 26);
  t.deepEqual([writes, page.problems], [[], []]);
});

test.serial('a row is edited by keyboard alone', async (t) => {
  const { page, column } = await openShop(t);
  await page.goto('/office/order');
  await tabTo(page, page.getByRole('link', { name: '3', exact: true }));
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Order 3' }).waitFor();
  await tabTo(page, page.getByRole('combobox', { name: 'Owner' }));
  await page.keyboard.type('zoe');
  await page.getByRole('option', { name: '=Sam' }).waitFor({ state: 'detached' });
  await page.getByRole('option', { name: 'Zoë Ångström' }).waitFor();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await tabTo(page, page.getByLabel('Total', { exact: true }));
  await page.keyboard.type('7.5');
  await page.keyboard.press('Enter');
  await page.getByText('Saved.').waitFor();
  t.deepEqual(await column(`select owner_id || ' ' || total from "order" where id = 3`), ['1 7.5']);
});

test.serial('a tag is attached and removed, and ticked orders are deleted with what they hold', async (t) => {
  const { page, column } = await openShop(t);
  await page.goto('/office/order/3');
  await follow(page, 'Attach');
  await page.getByRole('combobox').fill('lines');
  await page.getByRole('option', { name: 'Tag lines' }).click();
  await press(page, 'Attach');
  await page.getByText('Attached.').waitFor();
  t.deepEqual(await column('select tag from order_tag where "order" = 3'), [' two\nlines ']);
  await press(page, 'Remove: Tag lines');
  await page.getByText('Removed.').waitFor();
  t.deepEqual(await column('select tag from order_tag where "order" = 3'), []);

  await follow(page, 'Order');
  await page.getByLabel('Select all').check();
  await press(page, 'Delete selected');
  await page.getByText('3 rows of Line').waitFor();
  await screenshot(page, 'office-delete');
  await press(page, 'Delete');
  await page.getByText('Deleted 3 rows.').waitFor();
  t.deepEqual([await column('select item from line'), page.problems], [[], []]);
});

for (const [name, options] of Object.entries({
  desk: { viewport: { width: 1280, height: 800 } },
  'dark phone': { viewport: { width: 360, height: 720 }, colorScheme: 'dark' },
}))
  test.serial(`on a ${name}, no page has a finding of axe-core or scrolls sideways`, async (t) => {
    const { page } = await openShop(t, options);
    const check = (label) => checkPage(t, page, `office-${name}-${label}`);
    for (const path of [
      '',
      'order',
      'order/add',
      'ledger/9007199254740993',
      'misfit/~t1',
      'log',
      'order/1/-/delete',
      'order/1',
    ]) {
      await page.goto(`/office/${path}`);
      await check(path);
    }
    await page.getByLabel('Total', { exact: true }).fill('-1');
    await press(page, 'Save');
    await page.getByRole('alert').waitFor();
    await check('refused');
    t.deepEqual(page.problems, []);
  });
