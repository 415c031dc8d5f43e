import test from 'ava';
import { openOffice } from './support/office.js';

test('Attach and Remove are offered only to someone who may write the link table', async (t) => {
  const { as } = await openOffice(t, { tables: { order_tag: { write: 'BOSS' } } });
  const offered = async (role) => {
    const { open } = as({ 'x-role': role });
    const { text } = await open('/office/order/1/tag');
    const buttons = ['attach', 'remove'].map((tool) => text.includes(`data-tool="${tool}"`));
    return [...buttons, (await open('/office/order/1/tag/-/tool/attach')).status];
  };
  t.deepEqual(await offered('BOSS'), [true, true, 200]);
  t.deepEqual(await offered('STAFF'), [false, false, 404]);
});
