import test from 'ava';
import { html } from 'koa-baton';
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

for (const markup of [
  '<input name="A" value="a">',
  '<INPUT title="x form=" name="A" value="a">',
  `<input title=' form="other"' name="A" value="a">`,
  '<input data-form="other" name="A" value="a">',
  '<input type="checkbox" checked name="A" value="a">',
  '<input form="other" name="A" value="b"><textarea name="A">a</textarea>',
  '<!-- <input form="other" title=" --><input name="A" value="a">',
]) {
  test(`a form's only control is not taken for another form's in ${markup}`, async (t) => {
    const { page, post } = await openForm(() => ({
      data: { A: ['stored'] },
      fields: [Object.assign(fieldWith(''), { renderControl: () => html.raw(markup) })],
      template: ({ fields }) => fields.A,
      actions: { save: (_, form) => form.changes },
    }));
    const rest = { 'baton:shown': control(page.text, 'baton:shown').value };
    t.deepEqual((await post({ ...rest, A: 'a' })).json(), {});
    t.deepEqual((await post({ ...rest, A: 'other' })).json(), { A: ['edited'] });
  });
}
