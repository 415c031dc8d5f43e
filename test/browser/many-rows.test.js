import test from 'ava';
import axe from 'axe-core';
import { GridTool } from 'koa-baton/forms';
import { onPostgres, openOffice } from '../admin/support/office.js';
import { openPage, screenshot } from '../support/browser.js';
import { serve } from '../support/hosts.js';

const KEY = onPostgres ? 'serial primary key' : 'integer primary key';
const schema = `
  create table maker (id ${KEY}, name text not null);
  create table part (id ${KEY}, name text not null, code text unique, stock integer not null default 5,
    sold boolean not null default false, maker_id integer references maker (id));
  insert into maker (name) values ('Acme'), ('Zenith');
  insert into part (name, code, maker_id) with recursive n(i) as (select 1 union all select i + 1 from n where i < 1204)
    select 'Part ' || i, 'C' || i, 1 from n;`;

async function open(t, pageOptions) {
  const tools = () => [new GridTool('list', { run: (rows) => rows.map(({ name }) => name).join(', ') })];
  const office = await openOffice(t, { history: true, tables: { part: { tools } } }, { schema });
  const { port } = await serve(t, office.director.listener());
  const viewport = { width: 375, height: 740 };
  const page = await openPage(t, { baseURL: `http://127.0.0.1:${port}`, viewport, ...pageOptions });
  await page.goto('/office/part?part.size=10');
  const named = (role, name) => page.getByRole(role, { name, exact: true });
  return {
    page,
    named,
    count: async (where) => Number(await office.column(`select count(*) from part where ${where}`)),
    tick: (name) => named('checkbox', name).press('Space'),
    go: (role, name) => Promise.all([page.waitForEvent('load'), named(role, name).press('Enter')]),
    shows: (text) => page.getByText(text, { exact: true }).waitFor(),
    async check(name) {
      await screenshot(page, `many-${name}`);
      await page.evaluate(axe.source);
      t.deepEqual(
        await page.evaluate(async () => (await globalThis.axe.run()).violations.map(({ id }) => id)),
        [],
      );
      t.true(
        await page.evaluate(() => globalThis.document.documentElement.scrollWidth <= globalThis.innerWidth),
      );
    },
  };
}

test.serial('ticks outlast paging and a new page size, but not another search', async (t) => {
  const { page, named, tick, go, shows, check, count } = await open(t);
  await tick('Select Part 1');
  await named('link', 'Next').press('Enter');
  await tick('Select Part 12');
  await shows('2 selected');
  await check('ticks');
  await go('button', 'List');
  await shows('Part 12, Part 1');

  await tick('Select Part 11');
  await page.getByRole('searchbox').fill('part 2');
  await named('button', 'List').waitFor({ state: 'hidden' });
  await tick('Select Part 2');
  await named('link', 'Next').press('Enter');
  await named('checkbox', 'Select Part 2').waitFor({ state: 'detached' });
  await named('button', 'Clear selection').press('Enter');
  await named('button', 'List').waitFor({ state: 'hidden' });

  await tick('Select Part 28');
  await named('link', '25 rows per page').press('Enter');
  await tick('Select Part 2');
  t.true(await named('checkbox', 'Select Part 28').isChecked());
  await go('button', 'Edit selected');
  t.false(await named('combobox', 'Maker').isVisible());
  await tick('Change Maker');
  await page.keyboard.press('Tab');
  await page.keyboard.type('zen');
  await named('option', 'Zenith').waitFor();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await go('button', 'Edit selected');
  await shows('Saved 2 rows.');
  t.deepEqual([await count('maker_id = 2'), await count('maker_id = 2 and id in (2, 28)')], [2, 2]);
  t.is(await page.locator('tbody tr').count(), 25);
  t.deepEqual(page.problems, []);
});

test.serial('all rows are edited, after an error that names a row, and one is duplicated', async (t) => {
  const { page, named, tick, go, shows, check, count } = await open(t);
  await tick('Select all');
  await tick('Select all 1,204');
  await tick('Select Part 3');
  await shows('9 selected');
  await tick('Select all 1,204');
  await named('link', 'Next').press('Enter');
  await shows('11–20 of 1204');
  t.true(await named('checkbox', 'Select Part 11').isChecked());
  await check('all');
  await go('button', 'Edit selected');
  await tick('Change Code');
  await named('textbox', 'Code').fill('X');
  await tick('Change Sold');
  await named('combobox', 'Sold').press('y');
  await go('button', 'Edit selected');
  t.regex(await page.locator('.baton-error').textContent(), /“Part 2”/);
  await check('edit');
  await tick('Change Code');
  await go('button', 'Edit selected');
  t.is(await count(`sold and code <> 'X'`), 1204);

  await go('link', 'Part 11');
  await check('row');
  await go('link', 'Duplicate');
  await check('duplicate');
  await go('button', 'Create');
  t.is(await count(`name = 'Part 11' and sold and maker_id = 1`), 2);
});

test.serial('the page size, Select all and Edit selected work without JavaScript', async (t) => {
  const { page, named, tick, go, count } = await open(t, {
    javaScriptEnabled: false,
    viewport: { width: 1280, height: 800 },
  });
  await page.getByRole('searchbox').fill('part 77');
  await go('button', 'Apply');
  t.is(await page.locator('tbody tr').count(), 10);
  await tick('Select Part 77');
  await tick('Select all 21');
  await screenshot(page, 'many-no-script');
  await go('button', 'Edit selected');
  await tick('Change Stock');
  await page.getByLabel('Stock', { exact: true }).fill('8');
  await screenshot(page, 'many-no-script-edit');
  await go('button', 'Edit selected');
  t.deepEqual([await count('stock = 8'), await count(`stock = 8 and name like '%77%'`)], [21, 21]);
  await go('link', '25 rows per page');
  t.is(await named('table', 'Part').locator('tbody tr').count(), 21);
});
