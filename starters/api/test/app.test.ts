import assert from 'node:assert/strict';
import test from 'node:test';
import { createDirector } from '../app/director.js';
import { Session } from '../app/schemas.js';
import { MemoryStore } from '../app/store.js';

/** A new API with an empty store, and a client for each of two users. */
async function start() {
  const director = createDirector(new MemoryStore());
  const client =
    (headers = {}) =>
    (method: string, url: string, body?: object) =>
      director.test(url, { method, body, headers });
  const guest = client();
  const signUp = async (name: string) => {
    const { token } = Session.parse((await guest('POST', '/users', { name })).json());
    return client({ authorization: `Bearer ${token}` });
  };
  return { guest, ada: await signUp('Ada'), grace: await signUp('Grace') };
}

const draft = { title: 'Hello', text: 'A first article.' };

test('an article is created, and shows nothing secret of its author', async () => {
  const { guest, ada } = await start();
  const created = await ada('POST', '/articles', draft);
  assert.equal(created.status, 201);
  assert.equal(created.getHeader('location'), '/articles/1');
  assert.deepEqual((await guest('GET', '/articles/1')).json(), {
    id: 1,
    ...draft,
    author: { id: 1, name: 'Ada' },
  });
});

test('writing needs a token', async () => {
  const { guest, grace } = await start();
  const refused = await guest('POST', '/articles', draft);
  assert.equal(refused.status, 401);
  assert.equal(refused.getHeader('www-authenticate'), 'Bearer');
  assert.deepEqual((await grace('GET', '/users/me')).json(), { id: 2, name: 'Grace' });
});

test('a wrong body gets a problem that names the field', async () => {
  const { ada } = await start();
  const refused = await ada('POST', '/articles', { ...draft, title: ' ' });
  assert.equal(refused.status, 400);
  assert.match(refused.text(), /"field":"title"/);
});

test('a comment belongs to its article, and only its author deletes it', async () => {
  const { guest, ada, grace } = await start();
  await ada('POST', '/articles', draft);
  await ada('POST', '/articles', draft);
  assert.equal((await grace('POST', '/articles/1/comments', { text: 'Welcome' })).status, 201);
  assert.equal((await grace('POST', '/articles/3/comments', { text: 'Hello?' })).status, 404);

  assert.equal((await grace('DELETE', '/articles/2/comments/1')).status, 404);
  assert.equal((await ada('DELETE', '/articles/1/comments/1')).status, 403);
  assert.equal((await grace('DELETE', '/articles/1/comments/1')).status, 204);
  assert.deepEqual((await guest('GET', '/articles/1/comments')).json(), []);
});
