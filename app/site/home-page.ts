import { html, RequestHandler, type Html } from 'koa-baton';
import type { Club } from '../club/club.js';
import type { Team } from '../club/teams.js';
import { layout } from './layout.js';

export class HomePage extends RequestHandler {
  static url_handlers = { 'GET /': 'index' };
  static returns = { index: 'response' } as const;

  constructor(private readonly club: Club) {
    super();
  }

  async index(): Promise<Html> {
    const teams = await this.club.teams.all();
    const scorers = await this.club.players.topScorers(3);
    // Links that are made together share one query for their slugs.
    const cards = await Promise.all(teams.map((team) => this.#card(team)));

    return layout(
      this,
      'Teams',
      html`
      <h1>Football by the sea since 1921</h1>
      <p class="lead">One windy pitch, and room for anyone who wants a game.</p>
      <h2>Our teams</h2>
      <ul class="cards">${cards}</ul>
      ${
        scorers.length > 0 &&
        html`
        <h2>Top scorers</h2>
        <ol class="rows">${scorers.map(({ name, goals }) => html`<li>${name} <b>${goals}</b></li>`)}</ol>
        <p><a href="${this.urlFor('compare', { '$*': scorers.map(({ id }) => id) })}">Compare them</a></p>`
      }`,
    );
  }

  async #card(team: Team): Promise<Html> {
    return html`
      <li>
        <p class="eyebrow">${team.league}</p>
        <h3><a href="${await this.urlFor('team', { Team: team })}">${team.name}</a></h3>
        <p>${team.about}</p>
      </li>`;
  }
}
