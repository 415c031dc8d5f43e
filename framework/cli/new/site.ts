import type { Language } from './language.js';

/** A small site: a page, and a nested handler. */
export function siteFiles({ ts, ending }: Language): Record<string, string> {
  return {
    'config/routes.yml': `Director:
  rules:
    '': '->/teams'
    'teams': { Controller: TeamController, name: teams }
`,

    [`app/director.${ending}`]: `import { Director, loadConfig } from 'koa-baton';
import { TeamController } from './team-controller.js';

const config = await loadConfig(new URL('../config', import.meta.url), { environment: process.env.BATON_ENV });

// Forms sign their tokens with the secret. Outside dev and test, they need one.
export default new Director({ ...config, strict: true, handlers: { TeamController }, secret: process.env.SECRET });
`,

    [`app/team-controller.${ending}`]: `import { Controller, html${ts(', type HTTPRequest')} } from 'koa-baton';
import { TeamHandler } from './team-handler.js';

const teams = [
  { id: 'blue', players: ['Ada', 'Grace'] },
  { id: 'red', players: ['Edsger'] },
];

export class TeamController extends Controller {
  static url_handlers = { 'GET /': 'index', '$ID!': 'team' };
  static allowed_actions = ['team'];
  static returns = { team: TeamHandler };

  index() {
    const items = teams.map(({ id }) => html\`<li><a href="\${this.link('team', { ID: id })}">\${id}</a></li>\`);
    return html\`<!doctype html><title>Teams</title><h1>Teams</h1><ul>\${items}</ul>\`;
  }

  /** Finds the team, and passes the rest of the URL on. */
  team(request${ts(': HTTPRequest')}) {
    const team = teams.find(({ id }) => id === request.param('ID')) ?? this.httpError(404);
    return new TeamHandler(team);
  }
}
`,

    [`app/team-handler.${ending}`]: `import { RequestHandler } from 'koa-baton';
${ts(`
export interface Team {
  id: string;
  players: string[];
}
`)}
/** One team. It works wherever it is mounted. */
export class TeamHandler extends RequestHandler {
  static url_handlers = { 'GET /': 'index', 'GET players': 'players' };
  static allowed_actions = ['players'];
${ts('\n  readonly team: Team;\n')}
  constructor(team${ts(': Team')}) {
    super();
    this.team = team;
  }

  index() {
    return { id: this.team.id, players: this.link('players') };
  }

  players() {
    return this.team.players;
  }
}
`,

    [`test/app.test.${ending}`]: `import assert from 'node:assert/strict';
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
`,
  };
}
