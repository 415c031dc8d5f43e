// The project that `baton new --admin` makes, over HTTP. test/browser/sign-in.test.js has its pages.
import test from 'ava';
import { sender } from '../support/hosts.js';
import { passwordIn, startOfficeProject } from '../support/office-project.js';
import { browser, execute, onPostgres } from './support/office.js';

test('staff sign in with their role and change their password, and the command manages them', async (t) => {
  const { origin, database, people, kim, sam } = await startOfficeProject(t);
  const send = sender(new URL(origin).port);
  async function signIn(person, headers, path = '/office') {
    const { open } = browser(send, { accept: 'text/html', ...headers });
    return { open, page: await (await open(path)).submit(person, 'signIn') };
  }

  const manager = await signIn(kim, {}, '/office/parcel/1');
  t.regex(manager.page.text, /Signed in as Kim Lee/);
  t.regex((await manager.page.submit({ label: 'Crate' })).words, /Saved\./);
  const history = await manager.open((await manager.open('/office/parcel/1')).link('History'));
  t.regex(history.words, /Kim Lee.*Crate/);
  const clerk = await signIn(sam, {}, '/office/parcel/1');
  t.regex(clerk.page.text, /Crate/);
  t.notRegex(clerk.page.text, /action_save/);

  const tables = onPostgres
    ? 'select tablename as name from pg_tables where schemaname = current_schema()'
    : 'select name from sqlite_master';
  t.false((await execute(database, tables)).some(({ name }) => /^(user|account|verification)$/.test(name)));
  t.is((await send('/api/auth/sign-up/email', { body: '{}' })).status, 404);
  for (const wrong of [
    { ...kim, password: sam.password },
    { ...kim, email: 'eve@example.com' },
  ])
    t.regex((await signIn(wrong)).page.words, /The email address or the password is wrong/);
  const elsewhere = await signIn(kim, {}, '/sign-in?BackURL=//example.org/');
  t.is(elsewhere.page.url, '/office');
  t.regex((await signIn(kim, { host: 'office.example' })).page.words, /Signing in needs HTTPS/);

  const form = await manager.open('/office/change-password');
  const change = (currentPassword, newPassword, repeated = newPassword) =>
    form.submit({ currentPassword, newPassword, repeated }, 'changePassword');
  const password = 'plum tree at dusk';
  t.regex((await change('wrong', password)).error('currentPassword'), /not your current password/);
  t.regex((await change(kim.password, 'short')).error('newPassword'), /at least 12/);
  t.regex((await change(kim.password, password, 'other')).error('repeated'), /differ/);
  t.regex((await change(kim.password, password)).words, /Your password is changed/);
  t.is((await elsewhere.open('/office')).heading, 'Sign in');
  t.is((await signIn(kim)).page.status, 422);
  t.is((await signIn({ ...kim, password })).page.status, 200);

  // A link from another site only offers to sign out.
  const asking = await manager.open('/sign-out');
  t.is((await manager.open('/office')).url, '/office');
  t.is((await asking.submit({}, 'signOut')).heading, 'Sign in');

  await people('role', sam.email, 'manager');
  t.regex((await clerk.open('/office/parcel/1')).text, /action_save/);
  sam.password = passwordIn(await people('reset', 'Sam@Example.com'));
  t.is((await clerk.open('/office')).heading, 'Sign in');
  const again = await signIn(sam);
  t.regex(again.page.text, /Signed in as Sam Ode/);
  await people('remove', sam.email);
  t.is((await again.open('/office')).heading, 'Sign in');

  const refusals = [
    [['add', 'KIM@example.com', 'Kim', 'clerk'], /has an account already/],
    [['add', 'eve@example.com', 'Eve', 'boss'], /no role "boss". Give clerk or manager/],
    [['add', 'eve', 'Eve', 'clerk'], /not an email address/],
    [['add', 'eve@example.com', 'Eve', 'clerk', 'a-password'], /^Usage/],
  ];
  for (const [words, cause] of refusals) {
    const { code, err } = await people(...words);
    t.is(code, 1);
    t.regex(err, cause);
  }
  t.is((await people('list')).out, 'kim@example.com\tKim Lee\tmanager\n');

  // A password that is too long is refused without the slow hash, and still counts as an attempt.
  const guess = { ...kim, password: 'x'.repeat(200) };
  const via = (addresses) => ({ 'x-forwarded-for': addresses });
  for (let count = 0; count < 20; count++) await signIn(guess, via(`192.0.2.${count}, 198.51.100.1`));
  t.regex((await signIn({ ...kim, password }, via('198.51.100.1'))).page.words, /too many attempts/);
  t.is((await signIn({ ...kim, password }, via('198.51.100.2'))).page.status, 200);
});
