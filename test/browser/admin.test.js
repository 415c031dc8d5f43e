import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import test from 'ava';
import { PASSWORD, startClub } from '../app/club.js';
import { openPage, screenshot } from '../support/browser.js';

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const follow = (page, name) => page.getByRole('link', { name, exact: true }).click();
const heading = (page, name) => page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
const saved = (page) => page.getByText('Saved.').waitFor();
const pathOf = (page) => new URL(page.url()).pathname;

async function openSite(t, options) {
  const { origin } = await startClub(t);
  return openPage(t, { baseURL: origin, ...options });
}

/** Asks for a page of the admin, and signs in on the way there. */
async function openAdmin(t, path, options) {
  const page = await openSite(t, options);
  await page.goto(path);
  await page.getByLabel('Password').fill(PASSWORD);
  await press(page, 'Sign in');
  await page.waitForURL(`**${path}`);
  return page;
}

test.serial('the admin opens with the password alone, and closes on signing out', async (t) => {
  const page = await openSite(t);
  await page.goto('/');
  await follow(page, 'Admin');
  await page.getByLabel('Password').fill('guess');
  await press(page, 'Sign in');
  t.regex(await page.getByRole('alert').innerText(), /not the password/);
  t.is(await page.getByLabel('Password').inputValue(), '');
  await screenshot(page, 'admin-sign-in');

  await page.getByLabel('Password').fill(PASSWORD);
  await page.keyboard.press('Enter');
  await heading(page, 'Harbourside FC');
  await screenshot(page, 'admin-home');
  const tree = '/admin/assets/fileEditForm/1/field/ViewerGroups/tree?format=json';
  const statusOfTree = () => page.evaluate(async (url) => (await fetch(url)).status, tree);
  t.is(await statusOfTree(), 200);

  await press(page, 'Sign out');
  await heading(page, 'Football by the sea since 1921');
  t.is(await statusOfTree(), 403);
  await page.goto(tree);
  t.is(pathOf(page), '/sign-in');
  t.deepEqual(page.problems, []);
});

test.serial('groups are picked from the tree, saved, and found after a reload', async (t) => {
  const page = await openAdmin(t, '/admin/assets');
  await follow(page, 'Training times');
  const row = (name) => page.getByRole('treeitem', { name, exact: true }).locator('> .baton-tree-row');

  await page.locator('.baton-tree-toggle').click();
  const loading = page.waitForRequest(/ID=4/);
  await row('Coaches').locator('.baton-tree-arrow').click();
  t.regex((await loading).url(), /\/admin\/assets\/fileEditForm\/2\/field\/ViewerGroups\/tree\?format=json/);
  await row('Youth coaches').locator('.baton-tree-arrow').click();
  await row('Senior coaches').getByText('Senior coaches').click();
  await row('Under-16 coaches').getByText('Under-16 coaches').click();
  await screenshot(page, 'admin-tree');
  await press(page, 'Save');
  await saved(page);

  await page.reload();
  t.deepEqual(await page.locator('.baton-tree-chosen li').allInnerTexts(), [
    'Senior coaches',
    'Under-16 coaches',
  ]);
  await follow(page, 'Files');
  await heading(page, 'Files');
  t.regex(
    await page.getByRole('row', { name: 'Training times' }).innerText(),
    /Senior coaches, Under-16 coaches/,
  );
  await screenshot(page, 'admin-files');
  t.deepEqual(page.problems, []);
});

test.serial('a player is edited two grids deep, in a second tab, after a validation error', async (t) => {
  const first = await openAdmin(t, '/admin/teams');
  await follow(first, 'First Women');
  await heading(first, 'First Women');
  await screenshot(first, 'admin-team');
  await first.getByRole('searchbox').fill('priya');
  const link = await first.getByRole('link', { name: 'Priya Raman' }).getAttribute('href');
  t.is(link, '/admin/teams/1/players/7?players.search=priya');

  const page = await first.context().newPage();
  await page.goto(link);
  await page.getByLabel('Name').fill('Priya <b>Raman</b>');
  await page.getByLabel('Shirt').fill('9');
  await press(page, 'Save');
  t.regex(await page.getByRole('alert').innerText(), /Another row has the same Team and Shirt/);
  t.is(await page.getByLabel('Name').inputValue(), 'Priya <b>Raman</b>');
  await screenshot(page, 'admin-player-error');

  await page.getByLabel('Shirt').fill(' 23 ');
  await press(page, 'Save');
  await saved(page);
  await page.goto('/teams/first-women/players/23');
  t.is(await page.locator('h1').innerText(), 'Priya <b>Raman</b>');
  t.deepEqual(first.problems, []);
});

test.serial('a team is added with a player, and deleted again', async (t) => {
  const page = await openAdmin(t, '/admin/teams');
  await page.getByRole('link', { name: /^Add/ }).click();
  await page.getByLabel('Name').fill('Juniors');
  await page.getByLabel('League').fill('Under-12s');
  await press(page, 'Create');
  await saved(page);
  await page.getByRole('link', { name: /^Add/ }).click();
  await heading(page, 'Add to Players');
  await page.getByLabel('Name').fill('Sam');
  await page.getByLabel('Shirt').fill('7');
  await page.getByLabel('Position').selectOption('Forward');
  await press(page, 'Create');
  await saved(page);
  t.regex(await (await page.request.get('/teams/juniors/players/7')).text(), /<h1>Sam/);

  await follow(page, 'Juniors');
  await heading(page, 'Juniors');
  page.once('dialog', (dialog) => dialog.accept());
  await press(page, 'Delete');
  await page.getByText('1 row of Players (Sam) will be deleted.').waitFor();
  await press(page, 'Delete');
  await heading(page, 'Teams');
  t.is((await page.request.get('/teams/juniors')).status(), 404);
});

test.serial('an uploaded file comes back whole from the home page, until it is deleted', async (t) => {
  const page = await openAdmin(t, '/admin/assets');
  await press(page, 'Upload');
  t.regex(await page.getByRole('alert').innerText(), /File is required/);

  const file = { name: 'Équipe <1>.html', mimeType: 'text/html', buffer: randomBytes(300_000) };
  await page.locator('input[type=file]').setInputFiles(file);
  await press(page, 'Upload');
  await saved(page);
  const editor = page.url();

  await page.goto('/');
  const starting = page.waitForEvent('download');
  await follow(page, file.name);
  const download = await starting;
  t.regex(download.suggestedFilename(), /^Équipe .1.\.html$/);
  t.true(file.buffer.equals(await readFile(await download.path())));

  await page.goto(editor);
  page.once('dialog', (dialog) => dialog.accept());
  await press(page, 'Delete');
  await heading(page, 'Files');
  t.is((await page.request.get('/documents/3')).status(), 404);
});

test.serial('renaming a team changes its public URL, and the old one redirects', async (t) => {
  const page = await openAdmin(t, '/admin/teams');
  await follow(page, 'Veterans');
  await page.getByLabel('Name').fill('Old Légendes');
  await press(page, 'Save');
  await saved(page);

  await page.goto('/');
  t.is(await page.getByRole('link', { name: 'Old Légendes' }).getAttribute('href'), '/teams/old-legendes');
  const response = await page.goto('/teams/veterans/players/14');
  t.is((await response.request().redirectedFrom().response()).status(), 301);
  t.is(pathOf(page), '/teams/old-legendes/players/14');
  t.is(await page.locator('h1').innerText(), 'Winston Clarke');
});

for (const [device, width] of Object.entries({ desk: 960, phone: 360 })) {
  test.serial(`no page scrolls sideways on a ${device}`, async (t) => {
    const page = await openAdmin(t, '/admin/teams', { viewport: { width, height: 640 } });
    const pages = {
      home: '/',
      team: '/teams/first-women',
      player: '/teams/first-women/players/9',
      compare: '/compare/5/11/7',
      lost: '/nowhere',
      files: '/admin/assets',
      grid: '/admin/teams/1',
    };
    for (const [name, path] of Object.entries(pages)) {
      await page.goto(path);
      t.is(await page.evaluate('document.documentElement.scrollWidth'), width, path);
      await screenshot(page, `club-${device}-${name}`);
    }
  });
}
