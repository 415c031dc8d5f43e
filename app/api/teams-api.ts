import { RequestHandler, type HTTPRequest } from 'koa-baton';
import type { Club } from '../club/club.js';
import type { Team } from '../club/teams.js';
import { PlayersApi } from './players-api.js';

export class TeamsApi extends RequestHandler {
  static url_handlers = { 'GET /': 'list', 'GET $TeamID<int>!': 'show', '$TeamID<int>!/players': 'players' };
  static allowed_actions = ['list', 'show', 'players'];
  static returns = { list: 'response', show: 'response', players: PlayersApi } as const;

  constructor(private readonly club: Club) {
    super();
  }

  list(): Promise<Team[]> {
    return this.club.teams.all();
  }

  async show(request: HTTPRequest): Promise<Team> {
    const team = await this.club.teams.find(request.params<{ TeamID: number }>().TeamID);
    return team ?? this.httpError(404, 'There is no such team.');
  }

  async players(request: HTTPRequest): Promise<PlayersApi> {
    return new PlayersApi(this.club.players, await this.show(request));
  }
}
