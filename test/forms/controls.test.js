import test from 'ava';
import { CONTROLS, fieldWith } from './support/controls.js';
import { control, openForm } from './support/site.js';

for (const [markup, sent] of CONTROLS) {
  test(`the form knows what a browser sends for ${JSON.stringify(markup)}`, async (t) => {
    const { page, post } = await openForm(() => ({
      data: { A: ['stored'] },
      fields: [fieldWith(markup)],
      actions: { save: (_, form) => form.changes },
    }));
    const rest = { 'baton:shown': control(page.text, 'baton:shown').value, B: 'b' };
    t.deepEqual((await post({ ...rest, A: sent })).json(), {});
    t.deepEqual((await post({ ...rest, A: 'other' })).json(), { A: ['edited'] });
  });
}
