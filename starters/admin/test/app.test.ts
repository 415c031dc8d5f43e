import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test, { after } from 'node:test';

// The tests have accounts of their own, and change no row of the office's database.
const folder = mkdtempSync(path.join(tmpdir(), 'accounts-'));
process.env.ACCOUNTS_DATABASE = path.join(folder, 'accounts.db');
const { default: director, onShutdown } = await import('../app/director.js');
const { addPerson } = await import('../app/accounts.js');
const { auth } = await import('../app/auth.js');

after(() => onShutdown().then(() => rmSync(folder, { recursive: true })));

test('a stranger is sent to sign in', async () => {
  const response = await director.test('/office');
  assert.equal(response.getHeader('location'), '/sign-in?BackURL=%2Foffice');
});

test('a clerk gets in, and is named in the menu', async () => {
  const email = 'sam@example.com';
  const password = await addPerson(email, 'Sam Ode', 'clerk');
  const { headers } = await auth.api.signInEmail({ body: { email, password }, returnHeaders: true });
  const [cookie] = headers.getSetCookie()[0].split(';');
  assert.match((await director.test('/office', { headers: { cookie } })).text(), /Sam Ode/);
});
