import test from 'ava';
import { BatonError } from 'koa-baton';
import { permalink, slugify } from 'koa-baton/rewrites';
import { exported, newStore } from './support/database.js';

/** A converter over a list of objects, which a test may change. */
const over = (store, objects, template, options) =>
  permalink(store, {
    type: 'post',
    template,
    find: (id) => objects.find((one) => String(one.id) === id),
    ...options,
  });

const fills = test.macro({
  title: (_, template, values, slug) => `${template} gives ${slug}, which matches back`,
  async exec(t, template, values, slug, options) {
    const object = { id: 7, ...values };
    const converter = over(await newStore(t), [object], template, options);
    t.is(await converter.format(object), slug);
    t.is(converter.segments, slug.split('/').length);
    t.is(await converter.parse(slug), object);
  },
});

const date = new Date('2026-02-28T23:30:05Z');
test.serial(
  fills,
  '{category.title}/{name}',
  { category: { title: 'Tea & Cake' }, name: 'AC/DC? 100%' },
  'tea-cake/ac-dc-100',
);
test.serial(fills, '{date:Y-m}/{name}', { date, name: 'Größe' }, '2026-02/groesse');
test.serial(fills, '{date}', { date }, '2026-02-28');
test.serial(fills, '{date:y/M/j-His}', { date: date.toISOString() }, '26/feb/28-233005');
test.serial(fills, '{date:Y/m/d}', { date }, '2026/03/01', { timeZone: 'Asia/Tokyo' });
test.serial(fills, '{date:d-m}', { date: '2026-03-01' }, '01-03', { timeZone: 'America/Lima' });
test.serial(fills, '/no-{id}-{name}/', { name: 'package.json' }, 'no-7-package-json');
test.serial(fills, '{category.title}/{name}', { category: null, name: '???' }, '7/7');
test.serial(fills, '{name}', { name: 'Ça va/é' }, 'Ça-va-é', { slugify: (text) => text });
test.serial(fills, '{name}', { name: 'x'.repeat(5000) }, 'x'.repeat(100));

test.serial('slugs are transliterated from any script', (t) => {
  const titles = ['Crème brûlée', 'U\u0308ber', 'Привет, мир', '北京', 'Łódź', 'Don’t — stop_it'];
  t.deepEqual(titles.map(slugify), [
    'creme-brulee',
    'ueber',
    'privet-mir',
    'beijing',
    'lodz',
    'dont-stop-it',
  ]);
});

test.serial('duplicates are numbered and keep their numbers', async (t) => {
  const posts = ['Top', 'Top 2', 'top', 'TOP!', 'Top 1'].map((name, id) => ({ id, name }));
  const { format, parse } = over(await newStore(t), posts, '{name}');
  const slugs = ['top', 'top-2', 'top-1', 'top-3', 'top-1-1'];
  t.deepEqual(await Promise.all(posts.slice(0, 3).map(format)), slugs.slice(0, 3));
  t.deepEqual([await format(posts[3]), await format(posts[4])], slugs.slice(3));
  t.deepEqual(await Promise.all(posts.toReversed().map(format)), slugs.toReversed());
  t.deepEqual(await Promise.all(slugs.map(parse)), posts);
});

test.serial('a renamed object gets a new slug, and its old ones stay its own', async (t) => {
  const posts = [
    { id: 1, name: 'Top 10' },
    { id: 2, name: 'Top 10' },
  ];
  const { format, parse } = over(await newStore(t), posts, '{name}');
  t.is(await format(posts[0]), 'top-10');
  posts[0].name = 'Top';
  t.is(await format(posts[0]), 'top');
  t.is(await format(posts[1]), 'top-10-1');
  t.is(await parse('top-10'), posts[0]);
  posts[0].name = 'Top 10';
  t.is(await format(posts[0]), 'top-10');
  t.is(await parse('TOP'), posts[0]);
});

test.serial('a page of 100 links costs one query, and a few the first time', async (t) => {
  let queries = 0;
  const store = await newStore(t, { onQuery: () => queries++ });
  const posts = Array.from({ length: 100 }, (_, id) => ({ id, name: `Post ${id % 60}` }));
  const { format } = over(store, posts, '{name}');
  const page = () => Promise.all(posts.map(async (one) => format(one.id % 2 ? await one : one)));
  queries = 0;
  const first = await page();
  t.true(queries < 10, `${queries} queries`);
  t.is(new Set(first).size, 100);
  queries = 0;
  t.deepEqual(await page(), first);
  t.is(queries, 1);
});

test.serial('an unknown slug, or that of a deleted object, matches nothing', async (t) => {
  const posts = [{ id: 1, name: 'a' }];
  const { format, parse } = over(await newStore(t), posts, '{name}');
  await format(posts[0]);
  for (const text of ['b', '%61', '/a', ' a', 'a?', '..', '\0']) t.is(await parse(text), null, text);
  posts.pop();
  t.is(await parse('a'), null);
});

test.serial('a link can be made from an ID alone', async (t) => {
  const { format } = over(await newStore(t), [{ id: 1, name: 'One' }], '{name}');
  t.deepEqual([await format(1), await format('1')], ['one', 'one']);
  await t.throwsAsync(format(2), { instanceOf: BatonError, message: /no post with the ID "2"/ });
});

test.serial('with no template the ID is the segment, and nothing is stored', async (t) => {
  const store = await newStore(t);
  const object = { uuid: 'a1' };
  const converter = permalink(store, {
    type: 'post',
    id: (one) => one.uuid,
    find: (id) => (id === 'a1' ? object : null),
  });
  t.is(await converter.format(object), 'a1');
  t.deepEqual([await converter.parse('a1'), await converter.parse('a2')], [object, null]);
  t.is(await store.count(), 0);
});

test.serial('types and templates have slugs of their own, unless they share a series', async (t) => {
  const store = await newStore(t);
  const posts = [
    { id: 1, name: 'a' },
    { id: 2, name: 'a' },
  ];
  t.is(await over(store, posts, '{name}').format(posts[0]), 'a');
  t.is(await over(store, posts, '{name}', { type: 'page' }).format(posts[1]), 'a');
  t.is(await over(store, posts, '{id}-{name}').parse('a'), null);
  t.is(await over(store, posts, '{id}-{name}', { series: '{name}' }).parse('a'), posts[0]);
  t.is(await store.find('a'), null);
});

test.serial('slugs and their history survive an export and an import', async (t) => {
  const [store, copy] = [await newStore(t), await newStore(t)];
  const posts = [
    { id: 1, name: 'a' },
    { id: 2, name: 'a' },
  ];
  await Promise.all(posts.map(over(store, posts, '{name}').format));
  posts[0].name = 'b';
  await over(store, posts, '{name}').format(posts[0]);
  await copy.importCSV(Buffer.from(await exported(store)));
  t.is(await over(copy, posts, '{name}').parse('a'), posts[0]);
  t.is(await over(copy, posts, '{name}').format(posts[1]), 'a-1');
});

test.serial('mistakes in a template are reported at start-up', async (t) => {
  const store = await newStore(t);
  const fails = (template, message, options) =>
    t.throws(() => over(store, [], template, options), { instanceOf: BatonError, message });
  fails('{name', /permalink of post "{name": a brace/);
  fails('name', /names no property/);
  fails('{a b}', /{a b} is not like/);
  fails('{date:Y-Q}', /"Q" is not a date letter/);
  fails('{name}?x', /cannot be part of a slug/);
  fails('{date}', /no time zone named "Mars"/, { timeZone: 'Mars' });
  fails('{name}', /"find" must be a function/, { find: undefined });
  t.throws(() => over(Promise.resolve(store), [], '{name}'), { message: /not a promise/ });
});

test.serial(
  'an object that does not fit the template is refused, and the others of its page are not',
  async (t) => {
    const { format } = over(await newStore(t), [], '{name}/{date:Y}');
    const objects = [
      { id: 1, date },
      { id: 2, name: {}, date },
      { id: 3, name: 'a', date: 'soon' },
      { name: 'a', date },
    ];
    const results = await Promise.allSettled([...objects, { id: 5, name: 'a', date }].map(format));
    t.regex(results[0].reason.message, /has no "name"/);
    t.regex(results[1].reason.message, /{name} is an object/);
    t.regex(results[2].reason.message, /"soon", not a date/);
    t.regex(results[3].reason.message, /id must be a string/);
    t.is(results[4].value, 'a/2026');
  },
);
