import { html, RequestHandler, type Html, type HTTPResponse, type RequestFor } from 'koa-baton';
import type { Club } from '../club/club.js';
import { layout } from './layout.js';
import { PlayerPage } from './player-page.js';

/** `/teams/first-women`, and the way to its players. */
export class TeamPage extends RequestHandler {
  static url_handlers = { 'GET /': 'index', 'players/$Number<int>!': 'player' };
  static allowed_actions = ['player'];
  static returns = { index: 'response', player: PlayerPage };

  constructor(private readonly club: Club) {
    super();
  }

  /** After a rename, the old URL and all below it redirect to the new ones. */
  protected init(): Promise<HTTPResponse | null> {
    return this.club.teams.permalink.redirectIfMoved(this.getRequest(), 'Team');
  }

  async index(request: RequestFor<TeamPage, 'index'>): Promise<Html> {
    // The rule's converter has loaded the team, or the rule would not have matched.
    const team = request.param('Team');
    const rows = (await this.club.players.of(team)).map(
      (player) => html`
      <tr>
        <td><span class="shirt">${player.number}</span></td>
        <td><a href="${this.link('player', { Number: player.number })}">${player.name}</a></td>
        <td>${player.position}</td>
        <td class="figure">${player.goals}</td>
      </tr>`,
    );

    const content = html`
      <p class="eyebrow">${team.league}</p>
      <h1>${team.name}</h1>
      <p class="lead">${team.about}</p>
      <table class="sheet">
        <thead><tr><th>Shirt</th><th>Player</th><th>Position</th><th class="figure">Goals</th></tr></thead>
        <tbody>${rows.length > 0 ? rows : html`<tr><td colspan="4">No players yet.</td></tr>`}</tbody>
      </table>`;
    return layout(this, team.name, content);
  }

  async player(request: RequestFor<TeamPage, 'player'>): Promise<PlayerPage> {
    const team = request.param('Team');
    const player = await this.club.players.wearing(team, request.param('Number'));
    return new PlayerPage(team, player ?? this.httpError(404, 'Nobody wears that shirt.'));
  }
}
