// The project that `baton new --admin` makes, by keyboard alone.
import test from 'ava';
import axe from 'axe-core';
import { execute } from '../admin/support/office.js';
import { openPage, screenshot } from '../support/browser.js';
import { startOfficeProject } from '../support/office-project.js';

test('a team signs in and out, and an ended session loses nothing that was typed', async (t) => {
  const { origin, database, accounts, kim, sam } = await startOfficeProject(t);
  const notes = async () => (await execute(database, 'select notes from "order" where id = 3'))[0].notes;

  for (const [device, viewport] of Object.entries({
    desk: { width: 1280, height: 800 },
    phone: { width: 360, height: 720 },
  })) {
    const page = await openPage(t, { baseURL: origin, viewport });
    page.on('dialog', (dialog) => (page.problems.push(`a ${dialog.type()} dialog`), dialog.accept()));
    const heading = (name) => page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
    const field = (label) => page.getByLabel(label, { exact: true }).and(page.locator('input, textarea'));
    // The page's scripts lie behind the guard too, so they must have arrived.
    const endSession = () => page.waitForLoadState().then(() => execute(accounts, 'delete from session'));
    async function enter(locator, text = '', key = 'Enter') {
      await locator.waitFor();
      await page.waitForLoadState();
      for (let tabs = 0; !(await locator.evaluate((element) => element.matches(':focus'))); tabs++) {
        if (tabs > 99) throw new Error(`The keyboard cannot reach ${locator}.`);
        await page.keyboard.press('Tab');
      }
      if (text !== '')
        await page.keyboard.press('ControlOrMeta+a').then(() => page.keyboard.insertText(text));
      if (key !== null) await page.keyboard.press(key);
    }
    const type = (locator, text) => enter(locator, text, null);
    const openMenu = () => device === 'phone' && enter(page.getByRole('button', { name: 'Menu' }));
    const follow = async (name) => (await openMenu(), enter(page.getByRole('link', { name, exact: true })));
    const save = () => enter(page.getByRole('button', { name: 'Save', exact: true }));
    async function signIn({ email, password }) {
      await heading('Sign in');
      await type(field('Email'), email);
      await enter(field('Password'), password);
    }
    async function check(name) {
      await page.waitForLoadState();
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate('axe.run()');
      const findings = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
      t.deepEqual(findings, [], name);
      t.is(await page.evaluate('document.documentElement.scrollWidth'), viewport.width, name);
      await screenshot(page, `sign-in-${device}-${name}`);
    }
    const restored = () => page.getByText('Your session had ended').waitFor();
    const search = () => page.getByRole('main').getByRole('searchbox').first();

    await page.goto('/office/order');
    await signIn({ ...kim, password: 'wrong' });
    await page.getByRole('alert').waitFor();
    await check('refused');
    await signIn(kim);
    await heading('Order');

    await endSession();
    await type(search(), 'padded');
    await signIn(kim);
    await heading('Order');
    t.is(await search().inputValue(), 'padded');
    t.is(await page.locator('tbody tr').count(), 1);

    // Save, a picker and a grid below the form each find the session ended. The first has lost all cookies too.
    await page.goto('/office/order/3');
    await type(field('Notes'), `Typed on a ${device}`);
    await page.context().clearCookies();
    await save();
    await signIn(kim);
    await restored();
    await check('draft');
    await endSession();
    await enter(page.getByRole('combobox', { name: 'Owner' }), '', 'ArrowDown');
    await signIn(kim);
    await restored();
    await endSession();
    await type(search(), 'cups');
    await signIn(kim);
    await restored();
    t.is(await search().inputValue(), 'cups');
    t.not(await notes(), `Typed on a ${device}`);
    await save();
    await page.getByText('Saved.').waitFor();
    t.is(await notes(), `Typed on a ${device}`);

    await type(field('Notes'), 'Not for Sam');
    await endSession();
    await save();
    await signIn(sam);
    await heading('Order 3');
    await page.waitForLoadState();
    t.notRegex(
      await page.evaluate('JSON.stringify(sessionStorage) + document.body.innerHTML'),
      /Not for Sam/,
    );

    await page.goto('/office/order/99');
    await heading('404 Not found');
    await openMenu();
    await page.getByText('Signed in as Sam Ode').waitFor();
    await check('not-found');
    await page.keyboard.press('Escape');
    await follow('Change password');
    const password = `a new one for the ${device}`;
    await type(field('Current password'), sam.password);
    await type(field('New password'), password);
    await enter(field('New password again'), (sam.password = password));
    await page.getByText('Your password is changed').waitFor();
    await check('password');

    await execute(accounts, `update "user" set role = 'retired' where role = 'clerk'`);
    await page.goto('/office');
    await heading('403 Not allowed');
    await check('not-allowed');
    await execute(accounts, `update "user" set role = 'clerk' where role = 'retired'`);
    await follow('Sign out');
    await heading('Sign in');
    await page.goto('/office');
    await signIn(kim);
    await openMenu();
    await page.getByText('Signed in as Kim Lee').waitFor();
    t.deepEqual(page.problems, []);

    // With no room for a draft, the page for an ended session stays, and the person signs in beside it.
    await page.goto('/office/order/3');
    await page.addInitScript('Storage.prototype.setItem = () => { throw new Error("Full"); }');
    await type(field('Notes'), 'By hand');
    await endSession();
    await save();
    await heading('Your session has ended');
    await check('ended');
    const opening = page.context().waitForEvent('page');
    await enter(page.getByRole('link', { name: 'Sign in, in a new tab' }));
    const tab = await opening;
    await tab.getByLabel('Email').fill(kim.email);
    await tab.getByLabel('Password').fill(kim.password);
    await tab.keyboard.press('Enter');
    await tab.getByRole('heading', { name: 'Order 3' }).waitFor();
    await enter(page.getByRole('button', { name: 'Continue' }));
    await restored();
    t.is(await field('Notes').inputValue(), 'By hand');
  }
});
