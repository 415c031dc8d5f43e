import { Action, Body, Param, Query, RequestHandler } from 'koa-baton';
import type { Player, PlayerDetails, Players } from '../club/players.js';
import type { Team } from '../club/teams.js';
import { NewPlayer, PlayerChanges, PlayerFilter } from './schemas.js';

/** One team's players, by their shirt numbers. `TeamsApi` has already found the team. */
export class PlayersApi extends RequestHandler {
  constructor(
    private readonly players: Players,
    private readonly team: Team,
  ) {
    super();
  }

  @Action('GET /')
  async list(@Query(PlayerFilter) { position, minGoals }: PlayerFilter): Promise<Player[]> {
    const squad = await this.players.of(this.team);
    return squad.filter((player) => player.goals >= minGoals && (!position || player.position === position));
  }

  @Action('POST /', { guard: 'API' })
  async create(@Body(NewPlayer) details: PlayerDetails): Promise<Player> {
    const player = (await this.players.add(this.team, details)) ?? this.#shirtIsTaken();
    this.getResponse()
      .setStatusCode(201)
      .setHeader('location', this.link('show', { Number: player.number }));
    return player;
  }

  @Action('GET $Number<int>!')
  async show(@Param('Number') number: number): Promise<Player> {
    return (await this.players.wearing(this.team, number)) ?? this.httpError(404, 'Nobody wears that shirt.');
  }

  @Action('PATCH $Number<int>!', { guard: 'API' })
  async update(
    @Param('Number') number: number,
    @Body(PlayerChanges) changes: Partial<PlayerDetails>,
  ): Promise<Player> {
    return (await this.players.update(await this.show(number), changes)) ?? this.#shirtIsTaken();
  }

  @Action('DELETE $Number<int>!', { guard: 'API' })
  async remove(@Param('Number') number: number): Promise<void> {
    await this.players.remove(await this.show(number));
  }

  #shirtIsTaken(): never {
    return this.httpError(409, 'A team-mate already wears that number.');
  }
}
