import { Action, Body, Param, RequestHandler } from 'koa-baton';
import type { Club } from '../club/club.js';
import type { Team, TeamDetails } from '../club/teams.js';
import { PlayersApi } from './players-api.js';
import { NewTeam, TeamChanges } from './schemas.js';

/**
 * `/api/teams`, written with decorators: a second spelling of the static fields that site/ uses.
 * Anyone may read. To write, send the admin's password as `Authorization: Bearer …`.
 */
export class TeamsApi extends RequestHandler {
  constructor(private readonly club: Club) {
    super();
  }

  @Action('GET /')
  list(): Promise<Team[]> {
    return this.club.teams.all();
  }

  @Action('POST /', { guard: 'API' })
  async create(@Body(NewTeam) details: TeamDetails): Promise<Team> {
    const team = await this.club.teams.add(details);
    this.getResponse()
      .setStatusCode(201)
      .setHeader('location', this.link('show', { TeamID: team.id }));
    return team;
  }

  @Action('GET $TeamID<int>!')
  async show(@Param('TeamID') id: number): Promise<Team> {
    return (await this.club.teams.find(id)) ?? this.httpError(404, 'There is no such team.');
  }

  @Action('PATCH $TeamID<int>!', { guard: 'API' })
  async update(@Param('TeamID') id: number, @Body(TeamChanges) changes: Partial<TeamDetails>): Promise<Team> {
    return this.club.teams.update(await this.show(id), changes);
  }

  @Action('DELETE $TeamID<int>!', { guard: 'API' })
  async remove(@Param('TeamID') id: number): Promise<void> {
    await this.club.teams.remove(await this.show(id));
  }

  @Action('$TeamID<int>!/players', { returns: PlayersApi })
  async players(@Param('TeamID') id: number): Promise<PlayersApi> {
    return new PlayersApi(this.club.players, await this.show(id));
  }
}
