import { readFileSync } from 'node:fs';
import test from 'ava';
import { stepsOf } from '../docs/guide-steps.js';
import { Reader } from '../docs/reader.js';
import { openPage, screenshot } from '../support/browser.js';

test('on the site that the guide builds, a member signs in and posts a note', async (t) => {
  const reader = new Reader();
  t.teardown(() => reader.close());
  const guide = readFileSync(new URL('../../docs/guides/site.md', import.meta.url), 'utf8');
  for (const step of stepsOf(guide, 'site.md')) await reader.follow(step);
  const [page, origin] = [await openPage(t), await reader.origin()];
  const press = (name) => page.getByRole('button', { name }).click();

  const other = await openPage(t);
  await other.goto(`${origin}/teams/owls`);
  await other.getByText('Sign in to add a note.').waitFor();
  t.is((await other.request.get(`${origin}/teams/owls/notes/add`)).status(), 403);

  await page.goto(origin);
  await page.getByRole('link', { name: 'Sign in' }).click();
  await page.getByLabel('Email').fill('kim@example.org');
  await page.getByLabel('Password').fill('wrong');
  await press('Sign in');
  await page.getByText('The email or the password is wrong.').waitFor();
  await screenshot(page, 'site-sign-in');
  await page.getByLabel('Password').fill('plum-tree-42');
  await press('Sign in');
  await page.getByRole('link', { name: 'Owls' }).click();

  await page.waitForLoadState();
  await press('Post');
  await page.getByRole('alert').waitFor();
  t.is(page.url(), `${origin}/teams/owls`);
  await screenshot(page, 'site-note');
  await page.getByRole('textbox').fill('<b>Train</b> at six');
  await press('Post');
  await page.getByText('Kim: <b>Train</b> at six').waitFor();

  await other.getByRole('button', { name: 'Refresh' }).click();
  await other.getByText('Kim: <b>Train</b> at six').waitFor();
  t.is(await other.locator('nav').count(), 1);
  t.deepEqual([page.problems, other.problems], [[], []]);
});
