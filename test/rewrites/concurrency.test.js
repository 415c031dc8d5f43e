import test from 'ava';
import { permalink } from 'koa-baton/rewrites';
import { newLocation, openAt, post } from './support/database.js';

/** Two stores with connections of their own, as two processes have. */
async function twoStores(t) {
  const location = await newLocation(t);
  return [await openAt(t, location), await openAt(t, location)];
}

const refusals = async (writes) =>
  (await Promise.allSettled(writes)).flatMap(({ reason }) => reason?.message ?? []);

test.serial(
  'of two entities that ask for a path at once, one gets it and the other is told who',
  async (t) => {
    const stores = await twoStores(t);
    for (let round = 0; round < 10; round++) {
      const [refusal, ...more] = await refusals(
        stores.map((store, id) => store.setPath(post(id, `p${round}`))),
      );
      t.regex(refusal, new RegExp(`belongs to post ${(await stores[0].find(`p${round}`)).id}`));
      t.deepEqual(more, []);
    }
  },
);

test.serial('two halves of a loop cannot slip in at once', async (t) => {
  const stores = await twoStores(t);
  for (let round = 0; round < 10; round++) {
    const write = (store, n) =>
      store.set({ path: `${round}/${n}`, target: `${round}/${1 - n}`, redirect: 301 });
    t.regex((await refusals(stores.map(write))).join(), /^these paths would form a loop[^,]*$/);
  }
});

test.serial('two stores that link to the same new objects at once agree on their slugs', async (t) => {
  const objects = Array.from({ length: 20 }, (_, id) => ({ id, name: 'Same' }));
  const [one, other] = (await twoStores(t)).map((store) =>
    permalink(store, { type: 'post', template: '{name}', find: () => null }),
  );
  const [first, second] = await Promise.all([
    Promise.all(objects.map(one.format)),
    Promise.all(objects.toReversed().map(other.format)),
  ]);
  t.is(new Set(first).size, 20);
  t.deepEqual(second.toReversed(), first);
});
