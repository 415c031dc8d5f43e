// Holds the manual's lists to what they list.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import ts from 'typescript';

const root = path.resolve(import.meta.dirname, '../..');
const read = (file) => readFileSync(path.join(root, file), 'utf8');

/** The names in the first column of the page's first table that has this heading. */
function namesIn(page, heading) {
  const [table] = new RegExp(`^\\| ${heading} .*\\n(\\|.*\\n)+`, 'm').exec(read(`docs/reference/${page}`));
  return [...table.matchAll(/^\| `(\w+)`/gm)].map(([, name]) => name).sort();
}

/** The members of an interface in the package's declarations. */
function membersOf(file, name) {
  const { statements } = ts.createSourceFile(file, read(`dist/${file}.d.ts`), ts.ScriptTarget.Latest);
  const { members } = statements.find((each) => each.name?.text === name);
  return members.map((member) => member.name.text).sort();
}

for (const [name, file, page, heading] of [
  ['DirectorOptions', 'director/options', 'director.md', 'Option'],
  ['HTTPErrorOptions', 'http/http-error', 'errors.md', 'Option'],
  ['Limits', 'http/settings', 'security.md', 'Limit'],
]) {
  test(`the table in ${page} has exactly the members of ${name}`, (t) => {
    t.deepEqual(namesIn(page, heading), membersOf(file, name));
  });
}

test("the README's table links to every page of the manual", (t) => {
  const [, table] = read('README.md').split('\n## Manual\n');
  const pages = readdirSync(path.join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll(path.sep, '/')}`);
  t.deepEqual([...table.matchAll(/\]\((docs\/.*?)\)/g)].map(([, page]) => page).sort(), pages.sort());
});
