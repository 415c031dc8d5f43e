import { RequestHandler, type HTTPRequest } from 'koa-baton';
import type { Player, Players } from '../club/players.js';
import type { Team } from '../club/teams.js';

export class PlayersApi extends RequestHandler {
  static url_handlers = { 'GET /': 'list', 'GET $Number<int>!': 'show', 'DELETE $Number<int>!': 'remove' };
  static allowed_actions = { list: true, show: true, remove: 'API' };
  static returns = { list: 'response', show: 'response', remove: 'response' } as const;

  constructor(
    private readonly players: Players,
    private readonly team: Team,
  ) {
    super();
  }

  list(): Promise<Player[]> {
    return this.players.of(this.team);
  }

  async show(request: HTTPRequest): Promise<Player> {
    const player = await this.players.wearing(this.team, request.params<{ Number: number }>().Number);
    return player ?? this.httpError(404, 'Nobody wears that shirt.');
  }

  async remove(request: HTTPRequest): Promise<void> {
    await this.players.remove(await this.show(request));
  }
}
