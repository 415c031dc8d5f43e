import test from 'ava';
import { PASSWORD, startClub } from './club.js';

async function startApi(t) {
  const send = await startClub(t);
  const call = (method, path, body, password = PASSWORD) => {
    const headers = { accept: 'application/json', 'content-type': 'application/json' };
    if (password) headers.authorization = `Bearer ${password}`;
    return send(`/api/teams${path}`, { method, headers, body: body && JSON.stringify(body) });
  };
  return { send, call };
}

const kim = { name: 'Kim', number: 2, position: 'Defender' };

test('a team is created, changed and removed, and takes its players and its URL with it', async (t) => {
  const { send, call } = await startApi(t);
  const made = await call('POST', '', { name: ' Über 60 ', league: 'Walking', id: 1 });
  t.like(made, { status: 201, headers: { location: '/api/teams/4' } });
  t.deepEqual(made.json(), { id: 4, name: 'Über 60', league: 'Walking', about: '' });
  t.like(await call('POST', '/4/players', kim), {
    status: 201,
    headers: { location: '/api/teams/4/players/2' },
  });
  t.like((await call('PATCH', '/4', { about: 'Slow' })).json(), { name: 'Über 60', about: 'Slow' });
  t.like((await call('PATCH', '/4/players/2', { goals: 3 })).json(), { ...kim, id: 17, goals: 3 });
  t.like((await call('PATCH', '/4/players/2', {})).json(), { goals: 3 });
  t.regex((await send('/teams/ueber-60')).text, /Slow[^]*Kim/);

  t.is((await call('DELETE', '/4')).status, 204);
  for (const path of ['/api/teams/4', '/teams/ueber-60', '/compare/17'])
    t.is((await send(path)).status, 404, path);
});

test('writing needs the password, and an unknown verb is told the known ones', async (t) => {
  const { call } = await startApi(t);
  const writes = [
    'POST ',
    'PATCH /1',
    'DELETE /1',
    'POST /1/players',
    'PATCH /1/players/9',
    'DELETE /1/players/9',
  ];
  for (const write of writes)
    for (const password of [null, 'wrong'])
      t.is((await call(...write.split(' '), kim, password)).status, 403, write);
  t.like(await call('PUT', '/1'), { status: 405, headers: { allow: 'DELETE, GET, HEAD, OPTIONS, PATCH' } });
});

test('wrong input gets a 400 that names each field, and a taken shirt 409', async (t) => {
  const { call } = await startApi(t);
  const fieldsOf = (response) => [response.status, ...response.json().errors.map(({ field }) => field)];
  t.deepEqual(fieldsOf(await call('POST', '/1/players', { ...kim, name: ' ', number: 100 })), [
    400,
    'name',
    'number',
  ]);
  t.deepEqual(fieldsOf(await call('GET', '/1/players?minGoals=12abc')), [400, 'minGoals']);
  t.is((await call('POST', '/1/players', { ...kim, number: 9 })).status, 409);
  t.is((await call('PATCH', '/1/players/10', { number: 9 })).status, 409);
  t.is((await call('PATCH', '/1/players/10', { number: 4 })).status, 200);
});

test('players are filtered by the query', async (t) => {
  const { call } = await startApi(t);
  const players = (await call('GET', '/1/players?position=Midfielder&minGoals=9')).json();
  t.deepEqual(
    players.map(({ name }) => name),
    ['Niamh O’Rourke'],
  );
});

test('each earlier URL of a team, and of its players, is one redirect from the newest', async (t) => {
  const { send, call } = await startApi(t);
  for (const name of ['Old Boys', '<Legends>']) await call('PATCH', '/3', { name });
  for (const slug of ['veterans', 'old-boys'])
    t.like(await send(`/teams/${slug}/players/8?a=1`), {
      status: 301,
      headers: { location: '/teams/legends/players/8?a=1' },
    });
  t.regex((await send('/teams/legends')).text, /<h1>&lt;Legends&gt;<\/h1>/);

  await call('PATCH', '/3', { name: 'Veterans' });
  t.is((await send('/teams/veterans')).status, 200);
  t.is((await send('/teams/legends')).headers.location, '/teams/veterans');
});
