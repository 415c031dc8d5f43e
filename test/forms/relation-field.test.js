import test from 'ava';
import { RelationField, TextField } from 'koa-baton/forms';
import { relationTo } from './support/shop.js';
import { control, elements, linkTo, openForm, openSection } from './support/site.js';

const artists = Array.from({ length: 45 }, (_, at) => ({
  id: BigInt(at),
  Name: `Artist ${at}`,
  Pin: 'secret',
}));
const open = (data, options) =>
  openForm(() => ({
    data,
    fields: [
      new RelationField('Artist', { source: relationTo(artists), ...options }),
      new TextField('Title'),
    ],
    actions: {
      save: (sent, form) => ({ sent: typeof sent.Artist + sent.Artist, changed: Object.keys(form.changes) }),
    },
  }));

test('a picker searches and pages through its endpoint, which gives only IDs and titles', async (t) => {
  const { send } = await open({});
  const options = async (query) => (await send(`/pages/edit/field/Artist/options?${query}`)).json();
  t.deepEqual(await options('picker.search=+t+44'), {
    items: [{ id: '44', title: 'Artist 44' }],
    more: false,
  });
  const pages = await Promise.all(['0', '2', '3'].map((page) => options(`picker.page=${page}`)));
  t.deepEqual(
    pages.map(({ items, more }) => [items[0].id, items.length, more]),
    [
      ['0', 20, true],
      ['20', 20, true],
      ['40', 5, false],
    ],
  );
});

test('the action gets the ID as the source gave it, and nothing that the source does not find', async (t) => {
  const { post } = await open({});
  t.is((await post({ Artist: '0' })).json().sent, 'bigint0');
  t.is((await post({ Artist: '' })).json().sent, 'objectnull');
  for (const Artist of ['45', '01', ['1', '2']]) t.is((await post({ Artist })).status, 422);
});

test('a stored ID is shown by its title, and one that is gone survives a save', async (t) => {
  const link = (id) => `/artists/${id}`;
  const { page: known } = await open({ Artist: 3 }, { link });
  t.deepEqual(
    [elements(known.text, 'input').find(({ role }) => role).value, linkTo(known.text, 'Open')],
    ['Artist 3', '/artists/3'],
  );

  const { page, post } = await open({ Artist: 99, Title: 'a' }, { link });
  const [Artist, shown] = ['Artist', 'baton:shown'].map((name) => control(page.text, name).value);
  t.deepEqual((await post({ Artist, 'baton:shown': shown, Title: 'b' })).json(), {
    sent: 'number99',
    changed: ['Title'],
  });
});

test('a read-only picker lists no other records', async (t) => {
  const { send } = await open({ Artist: 3 }, { readonly: true });
  t.is((await send('/pages/edit/field/Artist/options')).status, 404);
});

test("a picker in a row keeps the page's query, without which the row is not found", async (t) => {
  const send = openSection((request) => ({
    source: { list() {}, find: () => (request.getVar('page') === 'old' && {}) || null, update() {} },
    columns: ['Name'],
    fields: () => [new RelationField('Artist', { source: relationTo(artists) })],
  }));
  const [picker] = elements((await send('/rows/1?page=old')).text, 'baton-picker');
  t.is((await send(`${picker['data-url']}&picker.page=3`)).json().items.length, 5);
});
