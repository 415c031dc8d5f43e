import { readFileSync } from 'node:fs';
import test from 'ava';
import { ImageField } from 'koa-baton/forms';
import { editor } from './support/editor.js';
import { control, elements } from './support/site.js';

const gif = (text) => Buffer.from(`GIF89a${text}`);
const upload = (bytes, type = 'image/png') => new File([bytes], 'a.png', { type });
const multipart = { as: 'multipart' };

function album(Photo, options) {
  const record = { Photo };
  const types = [];
  const save = (_, { changes }) => {
    if (changes.Photo) types.push(changes.Photo.type);
    if ('Photo' in changes) record.Photo = changes.Photo && readFileSync(changes.Photo.path);
    return 'saved';
  };
  const fields = () => [new ImageField('Photo', options)];
  return { record, types, ...editor(record, fields, () => ({ actions: { save } })) };
}

test('the preview comes from the field, under the type of its content', async (t) => {
  for (const [stored, options] of [
    [gif('one'), {}],
    ['one', { load: async (name) => gif(name) }],
  ]) {
    const { open, send } = album(stored, options);
    const [{ src, alt }] = elements((await open()).text, 'img');
    t.regex(src, /^\/pages\/edit\/field\/Photo\/preview\?v=/);
    const { text, headers } = await send(src);
    t.deepEqual([alt, text, headers['content-type']], ['Photo', 'GIF89aone', 'image/gif']);
    t.is((await send(src, { headers: { 'if-none-match': headers.etag } })).status, 304);
  }
});

test('what is no image is not served, and is kept', async (t) => {
  for (const stored of [null, Buffer.from('<svg onload="alert(1)"/>'), 'text']) {
    const { record, open, send } = album(stored);
    const tab = await open();
    t.deepEqual(elements(tab.text, 'img'), []);
    t.is((await send('/pages/edit/field/Photo/preview')).status, 404);
    t.is((await tab.save({}, multipart)).status, 200);
    t.is(record.Photo, stored);
  }
});

test('an upload is judged by its content', async (t) => {
  const { record, types, open } = album(null);
  const tab = await open();
  t.regex((await tab.save({ Photo: upload('<svg/>') }, multipart)).text, /Choose a PNG, JPEG/);
  await tab.save({ Photo: upload(gif('new'), 'text/html') }, multipart);
  t.deepEqual([record.Photo, types], [gif('new'), ['image/gif']]);
});

test('a stored image fills a required field, and can be removed from any other', async (t) => {
  const needed = await album(gif('a'), { required: true, validate: () => 'Too small.' }).open();
  t.is(control(needed.text, 'Photo:remove'), undefined);
  t.is((await needed.save({}, multipart)).status, 200);
  t.is((await needed.save({ 'Photo:remove': '1' }, multipart)).status, 422);

  const { record, open } = album(gif('a'));
  await (await open()).save({ 'Photo:remove': '1' }, multipart);
  t.is(record.Photo, null);
});

test("someone else's new image is kept, and is a conflict for another", async (t) => {
  const { record, open } = album(gif('a'));
  const [ann, bob] = [await open(), await open()];
  record.Photo = gif('b');
  t.is((await ann.save({}, multipart)).status, 200);
  const { status, text } = await bob.save({ Photo: upload(gif('c')) }, multipart);
  t.deepEqual([status, record.Photo], [409, gif('b')]);
  t.regex(text, /Choose the file again/);
  await bob.save({ Photo: upload(gif('c')) }, multipart);
  t.deepEqual(record.Photo, gif('c'));
});
