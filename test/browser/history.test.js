import test from 'ava';
import { openOffice } from '../admin/support/office.js';
import { checkPage, openPage, tabTo } from '../support/browser.js';
import { serve } from '../support/hosts.js';

for (const [name, viewport] of Object.entries({
  laptop: { width: 1280, height: 720 },
  phone: { width: 375, height: 667 },
}))
  test.serial(`on a ${name}, an edit and a delete are undone by keyboard alone`, async (t) => {
    const { director, column } = await openOffice(t, {
      title: 'Shop',
      history: true,
      user: () => ({ name: 'Kim' }),
    });
    const page = await openPage(t, {
      baseURL: `http://127.0.0.1:${(await serve(t, director.listener())).port}`,
      viewport,
    });
    page.on('dialog', (dialog) => dialog.accept());
    const use = async (role, label) => {
      await tabTo(page, page.locator('main').getByRole(role, { name: label }).first());
      await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
    };
    await page.goto('/office/order/1');
    await page.getByLabel('Total', { exact: true }).fill('7.5');
    await page.getByLabel('Notes').fill('Leave it with the neighbours if nobody is in.');
    await use('button', 'Save');
    await checkPage(t, page, `history-${name}-link`);
    await use('link', 'History');
    await checkPage(t, page, `history-${name}-row`);
    await use('link', /^Undo/);
    await checkPage(t, page, `history-${name}-question`);
    await use('button', 'Undo');
    await page.getByText('Undid 1 change.').waitFor();
    t.deepEqual((await column('select total from "order" where id = 1')).map(Number), [12.5]);

    await page.goto('/office/order/1/-/delete');
    await use('button', 'Delete');
    await use('link', 'History');
    await checkPage(t, page, `history-${name}-table`);
    await use('link', /^Undo/);
    await use('button', 'Undo');
    await page.getByText('Undid 7 changes.').waitFor();
    t.deepEqual(await column('select body from remark'), ['Oat, please']);
    t.deepEqual(page.problems, []);
  });
