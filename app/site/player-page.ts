import { html, RequestHandler, type Html } from 'koa-baton';
import type { Player } from '../club/players.js';
import type { Team } from '../club/teams.js';
import { layout } from './layout.js';

/** No rule leads here: a team's page returns it, with the player already found. */
export class PlayerPage extends RequestHandler {
  static url_handlers = { 'GET /': 'index' };
  static returns = { index: 'response' };

  constructor(
    private readonly team: Team,
    private readonly player: Player,
  ) {
    super();
  }

  index(): Html {
    const { name, number, position, goals } = this.player;
    const content = html`
      <p class="eyebrow"><a href="${this.parent?.link()}">${this.team.name}</a></p>
      <h1>${name}</h1>
      <dl class="facts">
        <div><dt>Shirt</dt><dd>${number}</dd></div>
        <div><dt>Position</dt><dd>${position}</dd></div>
        <div><dt>Goals this season</dt><dd>${goals}</dd></div>
      </dl>`;
    return layout(this, name, content);
  }
}
