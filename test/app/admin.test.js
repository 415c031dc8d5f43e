import test from 'ava';
import { PASSWORD, startClub, temporaryFolder } from './club.js';

const TREE = '/admin/assets/fileEditForm/1/field/ViewerGroups/tree?format=json';
const TEAM = '/admin/teams/1';
const PLAYERS = `${TEAM}/players`;

/** A client that keeps its cookies, and fetches a form's token before it submits. */
function clientOf(send, cookies = new Map()) {
  const get = async (path, options = {}) => {
    const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
    const response = await send(path, { ...options, headers: { cookie, ...options.headers } });
    for (const line of response.headers['set-cookie'] ?? []) cookies.set(...line.split(/[=;]/, 2));
    return response;
  };
  const submit = async (path, fields) => {
    const [, SecurityID] = /name="SecurityID" value="([^"]+)"/.exec((await get(path)).text);
    const body = new URLSearchParams({ SecurityID, ...fields }).toString();
    return get(path, { body, headers: { 'content-type': 'application/x-www-form-urlencoded' } });
  };
  return { get, submit, cookies };
}

async function signedIn(send) {
  const client = clientOf(send);
  await client.submit('/sign-in', { Password: PASSWORD });
  return client;
}

test('the tree field answers at the manual’s URL, a level at a time', async (t) => {
  const { get } = await signedIn(await startClub(t));
  const titles = async (query) =>
    (await get(TREE + query))
      .json()
      .children.map(({ title, hasChildren }) => `${title}${hasChildren ? '/' : ''}`);
  t.deepEqual(await titles(''), ['Committee/', 'Coaches/', 'Volunteers']);
  t.deepEqual(await titles('&ID=4'), ['Senior coaches', 'Youth coaches/']);
  t.deepEqual(await titles('&search=UNDER'), ['Under-12 coaches', 'Under-16 coaches']);
  t.deepEqual(await titles('&search=%25'), []);
  t.is((await get(TREE.replace('/1/', '/99/'))).status, 404);
});

test('signed out, every URL that the admin links to is refused, whatever the verb', async (t) => {
  const send = await startClub(t);
  const { get } = await signedIn(send);
  const paths = new Set(['/admin/teams', TREE]);
  for (const path of paths) {
    const { status, text } = await get(path);
    t.is(status, /\/tool\/(delete|edit)/.test(path) ? 422 : 200, path);
    for (const [, link] of text.matchAll(/="(\/admin[^"?]*)/g)) paths.add(link);
  }
  t.true(paths.has(`${PLAYERS}/1/ItemEditForm`));

  for (const path of ['/admin', '/admin/TEAMS', '/admin/signOutForm', ...paths]) {
    t.is((await send(path)).status, 403, path);
    t.is((await send(path, { method: 'POST' })).status, path === '/admin' ? 405 : 403, path);
    t.regex(
      (await send(path, { headers: { accept: 'text/html' } })).headers.location,
      /^\/sign-in\?BackURL=/,
    );
  }
});

test('a wrong password signs nobody in, and signing in leads to no other site', async (t) => {
  const { get, submit } = clientOf(await startClub(t));
  t.is((await submit('/sign-in', { Password: 'guess' })).status, 422);
  t.is((await get(TREE)).status, 403);
  t.is((await submit('/sign-in', { Password: PASSWORD, BackURL: '//other.invalid/' })).headers.location, '/');
  t.like(await get(TREE), { status: 200, headers: { 'cache-control': 'no-store' } });
});

test('the cookie is no good altered, after signing out, or for the API', async (t) => {
  const send = await startClub(t);
  const { get, submit, cookies } = await signedIn(send);
  t.is((await get('/api/teams/1', { method: 'DELETE' })).status, 403);
  for (const name of ['club-admin', 'club-admin.sig'])
    t.is((await clientOf(send, new Map([...cookies, [name, 'x']])).get(TREE)).status, 403);

  const copy = clientOf(send, new Map(cookies));
  t.is((await copy.get(TREE)).status, 200);
  await submit('/admin/sign-out', {});
  t.is((await copy.get(TREE)).status, 403);
});

test('a session holds in another process, but not under another password', async (t) => {
  const DATA_DIR = temporaryFolder(t);
  const { cookies } = await signedIn(await startClub(t, { DATA_DIR }));
  t.is((await clientOf(await startClub(t, { DATA_DIR }), cookies).get(TREE)).status, 200);
  t.is(
    (await clientOf(await startClub(t, { DATA_DIR, ADMIN_PASSWORD: 'new' }), cookies).get(TREE)).status,
    403,
  );
});

test('a team’s grid pages, sorts and searches its own players, and reaches no others', async (t) => {
  const { get } = await signedIn(await startClub(t));
  const names = async (query) =>
    [...(await get(`${PLAYERS}?${query}`)).text.matchAll(/players\/\d+[^"]*">(\S+)/g)].map(
      ([, name]) => name,
    );
  t.deepEqual(await names('players.page=2'), ['Niamh', 'Priya']);
  t.deepEqual(await names('players.sort=goals&players.dir=desc'), [
    'Lucía',
    'Priya',
    'Niamh',
    'Hana',
    'Amara',
  ]);
  t.deepEqual(await names('players.search=ma'), ['Amara', 'Zoë', 'Priya']);
  for (const id of ['8', 'abc', 'Infinity']) t.is((await get(`${PLAYERS}/${id}`)).status, 404, id);
});

test('a file that is meant for a group leaves the public site', async (t) => {
  const send = await startClub(t);
  const { get, submit } = await signedIn(send);
  t.regex((await send('/documents/1')).text, /Play fair/);
  t.is((await submit('/admin/assets/fileEditForm/1', { Title: 'Club rules', ViewerGroups: 99 })).status, 422);
  t.is((await submit('/admin/assets/fileEditForm/1', { Title: 'Club rules', ViewerGroups: 2 })).status, 303);
  t.is((await send('/documents/1')).status, 404);
  t.notRegex((await send('/')).text, /Club rules/);
  t.like(await get('/documents/1'), {
    status: 200,
    headers: {
      'content-type': 'application/octet-stream',
      'content-disposition': 'attachment; filename="club-rules.txt"',
    },
  });
});
