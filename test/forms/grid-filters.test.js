import test from 'ava';
import { GridSection } from 'koa-baton/forms';
import { RequestHandler } from 'koa-baton';
import { browser } from '../admin/support/office.js';
import { quietDirector } from '../support/hosts.js';
import { offline, secret } from './support/site.js';

const TEAMS = [
  { ID: 1, Name: 'Reds', Fee: 10 },
  { ID: 2, Name: 'Blues', Fee: null },
  { ID: 3, Name: 'Greens', Fee: 0 },
];

class Club extends RequestHandler {
  static allowed_actions = ['teams'];

  teams() {
    return new GridSection('Teams', {
      source: TEAMS,
      columns: ['Name'],
      filters: [
        { name: 'Name', type: 'text' },
        { name: 'Fee', type: 'number', nullable: true, folded: true },
      ],
    });
  }
}

const list = (query = '') =>
  browser(offline(quietDirector({ rules: { club: Club }, secret }))).open(`/club/teams?${query}`);
const namesIn = async (query) => (await list(query)).rows().flat();

test('a folded filter is only offered, until it is added or has a value', async (t) => {
  for (const [query, isShown] of Object.entries({
    '': false,
    'Teams.add=Fee': true,
    'Teams.min.Fee=5': true,
    'Teams.min.Fee=5&Teams.match.Fee=off': false,
  })) {
    const { text } = await list(query);
    t.is(text.includes('name="Teams.min.Fee"'), isShown, query);
    t.is(text.includes('<option value="Fee">'), !isShown, query);
  }
  t.regex((await list('Teams.add=Fee')).link('Name'), /Teams\.match\.Fee=is/);
  t.deepEqual(await namesIn('Teams.min.Fee=5'), ['Reds']);
  t.is((await namesIn('Teams.min.Fee=5&Teams.match.Fee=off')).length, 3);
});

test('a nullable filter finds the rows with and without a value, and another filter refuses to', async (t) => {
  t.deepEqual(await namesIn('Teams.match.Fee=empty&Teams.min.Fee=5'), ['Blues']);
  t.deepEqual(await namesIn('Teams.match.Fee=filled'), ['Reds', 'Greens']);
  t.regex((await list('Teams.match.Name=empty')).words, /Check the filter Name/);
});
