import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';

const root = path.resolve(import.meta.dirname, '../..');

async function baton(...words) {
  const call = ['dist/cli/baton.js', ...words, '--app', 'test/forms/support/listed-app.js'];
  return (await promisify(execFile)(process.execPath, call, { cwd: root })).stdout;
}

test('baton routes lists the fields of a form that names them, and says "unknown" once of any other', async (t) => {
  const paths = JSON.parse(await baton('routes', '--json')).map(({ path }) => path);
  for (const end of ['Groups/tree', 'Kit/item/$ID', 'Kit/item/$ID/ItemEditForm', 'Kit/add'])
    t.true(paths.includes(`/admin/assets/fileEditForm/$ID/field/${end}`), end);
  t.deepEqual(
    paths.filter((path) => path.startsWith('/admin/assets/plainForm/field')),
    ['/admin/assets/plainForm/field/$FieldName/…'],
  );
});

test('baton check finds nothing in the built-in handlers', async (t) => {
  t.regex(await baton('check'), /^No faults/);
});
