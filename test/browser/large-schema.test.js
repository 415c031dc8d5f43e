import test from 'ava';
import axe from 'axe-core';
import { openOffice } from '../admin/support/office.js';
import { openPage, screenshot } from '../support/browser.js';
import { serve } from '../support/hosts.js';

const many = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('');

const SCHEMA = `${many(60, (at) => `create table part_${at}${at % 7 ? '' : '_with_a_name_that_goes_on_for_several_lines'} (id integer primary key);`)}
  create table "Équipe" (id integer primary key, name text); insert into "Équipe" values (1, 'Reds'), (2, 'Blues');
  create table worker (id integer primary key, name text not null, ${many(12, (at) => `blank_${at} text, `)}
    note text, pay numeric(8, 2), hired_at integer, team_id integer references "Équipe");
  insert into worker (name, note, pay, hired_at, team_id) values
    ('Kim', 'Early', 10, 1906561800, 1), ('Sam', '', 20, 1706561800, 2), ('Zoë', null, null, null, null)`;

async function openLarge(t, options, viewport = { width: 1366, height: 800 }) {
  const { director } = await openOffice(t, options, { schema: SCHEMA });
  const { port } = await serve(t, director.listener());
  return openPage(t, { baseURL: `http://127.0.0.1:${port}`, viewport });
}

async function violationsOn(page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () => (await globalThis.axe.run()).violations.map(({ id }) => id));
}

test.serial('no card of the first page lies over another', async (t) => {
  const page = await openLarge(t);
  await page.goto('/office');
  const boxes = await page
    .locator('main a')
    .evaluateAll((cards) => cards.map((card) => card.getBoundingClientRect()));
  const overlap = (a, b) =>
    a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  t.is(boxes.length, 62);
  t.false(boxes.some((a) => boxes.some((b) => overlap(a, b))));
  await screenshot(page, 'large-home');
});

test.serial('a long menu shows the current table, and can be searched', async (t) => {
  const page = await openLarge(t);
  await page.goto('/office/worker');
  const menu = page.getByRole('navigation', { name: 'Menu' });
  const box = menu.getByRole('searchbox');
  await box.waitFor();
  const { y, height } = await menu.locator('[aria-current]').boundingBox();
  t.true(y > 0 && y + height <= 800);

  await box.fill('nothing');
  await menu.getByText('Nothing found.').waitFor();
  await box.fill('equi');
  t.deepEqual(await menu.getByRole('link').allInnerTexts(), ['Équipe']);
  await box.press('Enter');
  await page.getByRole('heading', { name: 'Équipe' }).waitFor();
  t.deepEqual(page.problems, []);
});

test.serial('any column is filtered by way of Add filter, also for no value', async (t) => {
  const page = await openLarge(t, { tables: { worker: { filters: ['hired_at'] } } });
  await page.goto('/office/worker');
  const add = (label) => page.getByLabel('Add filter').selectOption({ label });
  const compare = (name, label) => page.locator(`[name="worker.match.${name}"]`).selectOption({ label });
  async function shows(...names) {
    const cells = 'tbody td:first-child a';
    const isShown = ([selector, text]) =>
      [...globalThis.document.querySelectorAll(selector)].map((cell) => cell.textContent).join() === text;
    while (!(await page.evaluate(isShown, [cells, names.join()]))) await page.waitForTimeout(20);
  }

  await add('Note');
  await compare('note', 'is empty');
  await shows('Sam', 'Zoë');
  await add('Pay');
  await page.getByLabel('Pay: From').fill('15');
  await shows('Sam');
  await page.reload();
  await shows('Sam');
  await screenshot(page, 'large-filters');
  t.deepEqual(await violationsOn(page), []);

  await compare('note', 'Remove');
  await page.locator('[name="worker.match.note"]').waitFor({ state: 'detached' });
  await page.getByRole('link', { name: 'Clear filters' }).click();
  await shows('Kim', 'Sam', 'Zoë');
  t.is(new URL(page.url()).search, '');

  await add('Team');
  await page.getByRole('combobox', { name: 'Team', exact: true }).fill('red');
  await page.getByRole('option', { name: 'Reds' }).click();
  await shows('Kim');
  t.deepEqual(page.problems, []);
});
