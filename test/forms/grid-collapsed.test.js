import test from 'ava';
import { ExportTool, GridField } from 'koa-baton/forms';
import { firstColumn, linkTo, openForm } from './support/site.js';

const openGrid = (options) =>
  openForm(() => ({
    fields: [new GridField('Rows', { columns: ['Name'], ...options, tools: [new ExportTool()] })],
  }));

test('a collapsed grid asks its source only once it is opened, or has a state', async (t) => {
  let asked = 0;
  const list = () => (asked++, { items: [{ Name: 'Kim' }], total: 1 });
  const { send } = await openGrid({ source: { list }, collapsed: true });
  const page = await send('/pages/edit');
  t.deepEqual([asked, page.text.includes('<summary>Rows</summary>')], [0, true]);
  t.deepEqual(firstColumn(await send(linkTo(page.text, 'Show'))), ['Kim']);
  t.deepEqual(firstColumn(await send('/pages/edit?Rows.sort=Name')), ['Kim']);
});

test("a source's problem is shown in place of rows, and is never an empty export", async (t) => {
  const list = () => ({ items: [], total: 0, problem: 'Too <slow>.' });
  const { send } = await openGrid({ source: { list } });
  t.true((await send('/pages/edit?Rows.page=3')).text.includes('Too &lt;slow&gt;.'));
  t.is((await send('/pages/edit/field/Rows/-/tool/export')).status, 503);
});
