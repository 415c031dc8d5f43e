import { Action } from 'koa-baton';
import {
  DropdownField,
  GridField,
  NumericField,
  TextareaField,
  TextField,
  ValidationError,
  type Form,
} from 'koa-baton/forms';
import { POSITIONS, type Player, type PlayerDetails } from '../club/players.js';
import type { Team, TeamDetails } from '../club/teams.js';
import { AdminSection } from './admin-section.js';
import { TeamsForm } from './form-kinds.js';

/** A grid of teams, each with a grid of its players. The grids supply every URL below this one. */
export class TeamAdmin extends AdminSection {
  static readonly url_segment = 'teams';

  @Action({ returns: TeamsForm })
  index(): Form {
    return new TeamsForm(this, 'index', { title: 'Teams', layout: this.layout, fields: [this.#teamsGrid()] });
  }

  #teamsGrid(): GridField<Team, TeamDetails> {
    const { teams } = this.club;
    return new GridField<Team, TeamDetails>('Teams', {
      source: {
        list: (query) => teams.page(query),
        find: (id) => teams.find(Number(id)),
        create: (details) => teams.add(details),
        update: (team, details) => teams.update(team, details),
        delete: (team) => teams.remove(team),
      },
      columns: ['name', 'league'],
      fields: async (team) => [
        new TextField('name', {
          required: true,
          maxLength: 60,
          description: team
            ? `Its page is ${await this.urlFor('team', { Team: team })}. After a rename, that address redirects to the new one.`
            : undefined,
        }),
        new TextField('league', { required: true, maxLength: 60 }),
        new TextareaField('about', { maxLength: 500, attributes: { rows: 3 } }),
        team && this.#playersGrid(team),
      ],
    });
  }

  #playersGrid(team: Team): GridField<Player, PlayerDetails> {
    const { players } = this.club;
    return new GridField<Player, PlayerDetails>('Players', {
      source: {
        list: (query) => players.page(team, query),
        // The ID comes from the URL, and may be that of another team's player.
        find: (id) => players.find(Number(id)).then((player) => (player?.teamId === team.id ? player : null)),
        create: async (details) => (await players.add(team, details)) ?? shirtIsTaken(),
        update: async (player, details) => (await players.update(player, details)) ?? shirtIsTaken(),
        delete: (player) => players.remove(player),
      },
      columns: ['name', { name: 'number', label: 'Shirt' }, 'position', 'goals'],
      pageSize: 5,
      fields: () => [
        new TextField('name', { required: true, maxLength: 60 }),
        new NumericField('number', { label: 'Shirt', required: true, integer: true, min: 1, max: 99 }),
        new DropdownField('position', { required: true, source: POSITIONS }),
        new NumericField('goals', { required: true, integer: true, min: 0, max: 999, value: 0 }),
      ],
    });
  }
}

function shirtIsTaken(): never {
  throw new ValidationError({ number: 'A team-mate already wears that number.' });
}
