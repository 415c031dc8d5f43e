import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';

const root = path.resolve(import.meta.dirname, '../..');

async function baton(command) {
  const call = ['dist/cli/baton.js', command, '--app', 'test/forms/support/listed-app.js'];
  return (await promisify(execFile)(process.execPath, call, { cwd: root })).stdout;
}

test("baton routes sees through a form to its fields' endpoints", async (t) => {
  const listing = await baton('routes');
  for (const end of ['tree', 'item/$ID', 'item/$ID/ItemEditForm', 'add'])
    t.true(listing.includes(`/admin/assets/fileEditForm/$ID/field/$FieldName/${end}`), end);
});

test('baton check finds nothing in the built-in handlers', async (t) => {
  t.regex(await baton('check'), /^No faults/);
});
