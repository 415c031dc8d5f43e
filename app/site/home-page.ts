import { html, RequestHandler, type Html } from 'koa-baton';
import type { Club } from '../club/club.js';
import type { Team } from '../club/teams.js';
import { layout } from './layout.js';

export class HomePage extends RequestHandler {
  static url_handlers = { 'GET /': 'index' };
  static returns = { index: 'response' };

  constructor(private readonly club: Club) {
    super();
  }

  async index(): Promise<Html> {
    // Links that are made together share one query for their slugs.
    const cards = await Promise.all((await this.club.teams.all()).map((team) => this.#card(team)));
    const content = html`
      <h1>Football by the sea since 1921</h1>
      <p class="lead">One windy pitch, and room for anyone who wants a game.</p>
      <h2>Our teams</h2>
      <ul class="cards">${cards}</ul>
      <div class="columns">${await this.#topScorers()}${await this.#documents()}</div>`;
    return layout(this, 'Teams', content);
  }

  async #card(team: Team): Promise<Html> {
    return html`
      <li>
        <p class="eyebrow">${team.league}</p>
        <h3><a href="${await this.urlFor('team', { Team: team })}">${team.name}</a></h3>
        <p>${team.about}</p>
      </li>`;
  }

  async #topScorers(): Promise<Html | null> {
    const scorers = await this.club.players.topScorers(3);
    if (scorers.length === 0) return null;
    return html`
      <section>
        <h2>Top scorers</h2>
        <ol class="rows">${scorers.map(({ name, goals }) => html`<li>${name} <b>${goals}</b></li>`)}</ol>
        <p><a href="${this.urlFor('compare', { '$*': scorers.map(({ id }) => id) })}">Compare them</a></p>
      </section>`;
  }

  async #documents(): Promise<Html | null> {
    const items = (await this.club.files.all())
      .filter(({ viewers }) => viewers.length === 0)
      .map(({ id, title }) => html`<li><a href="${this.urlFor('document', { ID: id })}">${title}</a></li>`);
    return items.length > 0
      ? html`<section><h2>Documents</h2><ul class="rows">${items}</ul></section>`
      : null;
  }
}
