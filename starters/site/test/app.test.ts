import assert from 'node:assert/strict';
import test from 'node:test';
import director from '../app/director.js';

test('a team links to its players', async () => {
  const team = await director.test('/teams/blue');
  assert.deepEqual(team.json(), { id: 'blue', players: '/teams/blue/players' });

  const players = await director.test('/teams/blue/players');
  assert.deepEqual(players.json(), ['Ada', 'Grace']);
});

test('an unknown team is not found', async () => {
  assert.equal((await director.test('/teams/green/players')).status, 404);
});
