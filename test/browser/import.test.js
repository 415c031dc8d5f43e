import test from 'ava';
import axe from 'axe-core';
import { openOffice } from '../admin/support/office.js';
import { openPage, screenshot } from '../support/browser.js';
import { serve } from '../support/hosts.js';

const schema = `create table maker (id integer primary key, name text not null);
  create table part (id integer primary key, name text not null, price numeric(10,2), made date, maker_id integer references maker);
  insert into maker values (1, 'Acme'), (2, 'Müller');
  insert into part values (1, 'Bolt', 1.5, null, 1), (2, 'Nut', 0.2, null, 1)`;
const GOOD = `ID;Name;Price;Made;Maker;Colour\n1;Bolt;1,75;01/02/2024;Müller;red\n2;Nut;0,20;;Acme;\n3;${'Gear'.repeat(20)};12;;Acme;\n`;

for (const [look, options] of Object.entries({
  desktop: { viewport: { width: 1280, height: 800 } },
  phone: { viewport: { width: 360, height: 740 }, colorScheme: 'dark' },
}))
  test.serial(
    `a file is corrected, previewed and imported by keyboard, with no axe-core findings: ${look}`,
    async (t) => {
      const { director, column } = await openOffice(t, {}, { schema });
      const { port } = await serve(t, director.listener());
      const page = await openPage(t, { baseURL: `http://127.0.0.1:${port}`, ...options });
      const tabTo = async (control) => {
        for (let presses = 0; presses < 60; presses++) {
          if (await control.evaluate((element) => element.matches(':focus'))) return;
          await page.keyboard.press('Tab');
        }
        t.fail(`Tab never reached ${control}`);
      };
      const press = async (role, name) => {
        await tabTo(page.getByRole(role, { name, exact: true }));
        await Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')]);
      };
      const choose = async (text) => {
        await tabTo(page.getByLabel('CSV file'));
        const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.keyboard.press('Space')]);
        await chooser.setFiles({ name: 'parts.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
      };
      const check = async (name, words) => {
        t.regex(await page.getByRole('main').innerText(), words);
        await page.evaluate(axe.source);
        t.deepEqual(
          await page.evaluate(async () => (await globalThis.axe.run()).violations.map(({ id }) => id)),
          [],
        );
        t.true(await page.locator('html').evaluate((root) => root.scrollWidth <= root.clientWidth));
        await screenshot(page, `import-${name}-${look}`);
      };

      await page.goto('/office/part');
      await press('link', 'Import CSV');
      await check('start', /matched by key/);
      await choose(`${GOOD}4;;cheap;;Nobody;\n`);
      await press('button', 'Preview');
      await check('bad', /Bad lines: 2/);
      await choose(GOOD);
      await tabTo(page.getByLabel('How does the file write dates?'));
      await page.keyboard.press('ArrowDown');
      await press('button', 'Preview');
      await check('preview', /empty → 2024-02-01/);
      await press('button', 'Import');
      await check('done', /Imported. New rows: 1. Changed: 1. Unchanged: 1./);
      t.deepEqual(await column('select maker_id from part order by id'), [2, 1, 1]);
      t.deepEqual(page.problems, []);
    },
  );
