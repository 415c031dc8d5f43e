import test from 'ava';
import { club } from '../inspect/club.js';
import { project, start } from '../cli/project.js';
import { openPage, screenshot } from '../support/browser.js';

async function serveClub(t) {
  const app = club['app/director.js'].replace(
    "loadConfig('config')",
    "loadConfig('config', { environment: 'dev' })",
  );
  const server = start(t, project(t, { ...club, 'app/director.js': app }).folder, ['serve', '--port', '0']);
  return (await server.next(/http:\S+(?=\s)/))[0];
}

const overflows = (page) => page.evaluate('document.documentElement.scrollWidth > innerWidth');

test('a 404 page leads to the URL that was meant, and a 403 and a 405 say why', async (t) => {
  const [origin, page] = await Promise.all([serveClub(t), openPage(t)]);
  await page.goto(`${origin}/teams/payroll`);
  t.regex(
    await page.locator('.verdict').innerText(),
    /payroll exists on Teams but is not in allowed_actions/,
  );
  await screenshot(page, 'dev-404');

  await page.goto(`${origin}/taems`);
  await page.getByRole('link', { name: '/teams', exact: true }).click();
  t.is(await page.locator('body').innerText(), 'teams');

  await page.goto(`${origin}/teams/edit/3/field/Groups/tree`);
  t.is(await page.title(), '403 Forbidden');
  await screenshot(page, 'dev-403');

  await page.setContent(
    `<form method="post" action="${origin}/teams/players/7"><button>Send</button></form>`,
  );
  await page.getByRole('button').click();
  await page.getByText('This URL exists, but not for POST.').waitFor();
  t.deepEqual(page.problems, []);
});

test('the tree page explains a URL that is typed or clicked', async (t) => {
  const [origin, page] = await Promise.all([serveClub(t), openPage(t)]);
  await page.goto(`${origin}/nothing`);
  await page.getByRole('link', { name: 'All URLs' }).click();
  await page.getByLabel('Method').selectOption('DELETE');
  await page.getByLabel('URL').fill('/teams/players/7');
  await page.getByLabel('URL').press('Enter');
  t.regex(await page.locator('.verdict').innerText(), /Player.remove would answer/);
  await screenshot(page, 'dev-tree');

  await page.locator('summary', { hasText: 'handleField' }).click();
  await page.getByRole('link', { name: '/tree' }).click();
  await page.getByText('TreeMultiselectField.tree would answer').waitFor();
  t.deepEqual(page.problems, []);
});

test('the pages fit a phone in the dark, and markup in a URL stays text', async (t) => {
  const options = { viewport: { width: 375, height: 700 }, colorScheme: 'dark' };
  const [origin, page] = await Promise.all([serveClub(t), openPage(t, options)]);
  const markup = `<img src=x onerror=alert(1)>${'long'.repeat(12)}`;
  await page.goto(`${origin}/teams/${encodeURIComponent(markup)}`);
  t.true((await page.locator('.verdict').innerText()).includes(markup));
  t.deepEqual([await page.locator('img').count(), await overflows(page)], [0, false]);
  await screenshot(page, 'dev-phone');
  await page.goto(`${origin}/_baton`);
  t.false(await overflows(page));
});
