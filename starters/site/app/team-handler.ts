import { RequestHandler } from 'koa-baton';

export interface Team {
  id: string;
  players: string[];
}

/** One team. It works wherever it is mounted. */
export class TeamHandler extends RequestHandler {
  static url_handlers = { 'GET /': 'index', 'GET players': 'players' };
  static allowed_actions = ['players'];

  readonly team: Team;

  constructor(team: Team) {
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
