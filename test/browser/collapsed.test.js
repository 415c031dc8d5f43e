import test from 'ava';
import axe from 'axe-core';
import { openOffice } from '../admin/support/office.js';
import { openPage, screenshot } from '../support/browser.js';
import { serve } from '../support/hosts.js';

const things = Array.from(
  { length: 12 },
  (_, at) =>
    `create table thing_${at + 10} (id integer primary key, name text, made_by integer references person, tag integer references tag)`,
);
const schema = `create table person (id integer primary key, name text); insert into person values (1, 'Robin');
  create table tag (id integer primary key, name text); insert into tag values (1, 'Red'), (2, 'Blue');
  ${things.join(';')}; insert into thing_21 values (1, 'Cap', 1, 1), (2, 'Hat', 1, 2);
  create view report as with recursive n(i) as (select 1 union all select i + 1 from n) select 'a' || count(*) as total from n`;

async function openPerson(t, options) {
  const office = await openOffice(t, options, { schema });
  const { port } = await serve(t, office.director.listener());
  return openPage(t, { baseURL: `http://127.0.0.1:${port}` });
}

test.serial(
  'a collapsed grid loads in place, works, and is open again after a visit to its row',
  async (t) => {
    const page = await openPerson(t);
    await page.goto('/office/person/1');
    await page.getByLabel('Name', { exact: true }).fill('Typed');
    await page.locator('summary', { hasText: 'Thing 21' }).click();
    const grid = page.locator('details[open]', { hasText: 'Thing 21' });
    await grid.getByRole('link', { name: 'Hat', exact: true }).waitFor();
    await page.evaluate(axe.source);
    t.deepEqual(
      (await page.evaluate('axe.run()')).violations.map(({ id }) => id),
      [],
    );
    await screenshot(page, 'office-collapsed');

    await grid.getByRole('searchbox').fill('cap');
    await grid.getByRole('link', { name: 'Hat', exact: true }).waitFor({ state: 'detached' });
    t.is(await page.getByLabel('Name', { exact: true }).inputValue(), 'Typed');

    page.on('dialog', (dialog) => dialog.accept());
    await page.goto('/office/person/1');
    await grid.getByRole('link', { name: 'Hat', exact: true }).click();
    await page.getByRole('heading', { name: 'Hat' }).waitFor();
    t.deepEqual(page.problems, []);
  },
);

test.serial('a search that takes too long says so in the grid', async (t) => {
  const page = await openPerson(t, { timeout: 500 });
  await page.goto('/office/report');
  await screenshot(page, 'office-too-long');
  const searched = page.waitForResponse(/search=x/);
  await page.getByRole('searchbox', { name: 'Search Report' }).fill('x');
  t.regex(await (await searched).text(), /This took too long/);
  await page.locator('baton-grid:not([aria-busy])').getByText('This took too long.').waitFor();
});
