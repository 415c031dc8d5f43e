import { html, RequestHandler, type Html, type RequestFor } from 'koa-baton';
import type { Club } from '../club/club.js';
import type { Player } from '../club/players.js';
import { layout } from './layout.js';

/** `/compare/5/11/7`: the rule ends in `$@`, so any number of players' IDs may follow. */
export class ComparePage extends RequestHandler {
  // `$@` consumes nothing, and without this pattern the first ID would be taken for an action.
  static url_handlers = { '$*': 'index' };
  static returns = { index: 'response' };

  constructor(private readonly club: Club) {
    super();
  }

  async index(request: RequestFor<ComparePage, 'index'>): Promise<Html> {
    const players: Player[] = [];
    for (let place = 1, id; (id = request.param(`$${place}`)) !== null; place++)
      players.push(await this.#find(id));
    if (players.length === 0) this.httpError(404, 'Name the players to compare.');

    const most = Math.max(1, ...players.map(({ goals }) => goals));
    const rows = players.map(
      ({ name, goals }) => html`
      <tr>
        <td>${name}</td>
        <td><meter max="${most}" value="${goals}" aria-hidden="true"></meter></td>
        <td class="figure">${goals}</td>
      </tr>`,
    );

    const content = html`
      <h1>Head to head</h1>
      <table class="sheet">
        <thead><tr><th>Player</th><th colspan="2" class="figure">Goals</th></tr></thead>
        <tbody>${rows}</tbody>
      </table>`;
    return layout(this, 'Head to head', content);
  }

  async #find(id: string): Promise<Player> {
    const player = /^\d{1,9}$/.test(id) ? await this.club.players.find(Number(id)) : undefined;
    return player ?? this.httpError(404, `There is no player ${id}.`);
  }
}
