import { Controller, html, type RequestFor } from 'koa-baton';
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
    const items = teams.map(({ id }) => html`<li><a href="${this.link('team', { ID: id })}">${id}</a></li>`);
    return html`<!doctype html><title>Teams</title><h1>Teams</h1><ul>${items}</ul>`;
  }

  /** Finds the team, and passes the rest of the URL on. */
  team(request: RequestFor<TeamController, 'team'>) {
    const team = teams.find(({ id }) => id === request.param('ID')) ?? this.httpError(404);
    return new TeamHandler(team);
  }
}
