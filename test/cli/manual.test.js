import { readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { batonIn, project, root, scratch } from './project.js';

const manual = readFileSync(path.join(root, 'docs/reference/cli.md'), 'utf8');

test("each session in the manual is what the command prints for the manual's app", async (t) => {
  const [, app] = /```js\n(\/\/ app\/director.js\n[^]*?)```/.exec(manual);
  const { baton } = project(t, { 'app/director.js': app });
  const sessions = [...manual.matchAll(/```console\n\$ baton (.*)\n([^]*?)```/g)];
  t.true(sessions.length > 0);
  for (const [, words, shown] of sessions) t.is((await baton(...words.split(' '))).out, shown, words);
});

test('the session in the README is what the command prints for the example app', async (t) => {
  const readme = readFileSync(path.join(root, 'README.md'), 'utf8');
  const [, words, shown] = /```console\n\$ npx baton (.*)\n([^]*?)```/.exec(readme);
  t.is((await batonIn(root, { DATA_DIR: scratch(t) })(...words.split(' '))).out, shown);
});
