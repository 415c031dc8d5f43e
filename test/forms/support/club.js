import { Controller } from 'koa-baton';
import {
  EmailField,
  FileField,
  Form,
  GridField,
  NumericField,
  TextField,
  TreeMultiselectField,
  ValidationError,
} from 'koa-baton/forms';
import { groups } from './site.js';

/** A grid's source over a list that it changes. */
export function tableOf(rows, defaults = {}) {
  return {
    async list({ offset, limit, sort, direction, search }) {
      const found = rows.filter(({ Name }) => Name.toLowerCase().includes(search.toLowerCase()));
      const sign = direction === 'asc' ? 1 : -1;
      if (sort) found.sort((a, b) => sign * (a[sort] < b[sort] ? -1 : 1));
      return { items: found.slice(offset, offset + limit), total: found.length };
    },
    find: async (id) => rows.find((row) => String(row.id) === id),
    create(data) {
      if (rows.some(({ Name }) => Name === data.Name))
        throw new ValidationError({ Name: 'That name is taken.' });
      rows.push({ id: 1000 + rows.length, ...structuredClone(defaults), ...data });
      return rows.at(-1);
    },
    update: (row, data) => Object.assign(row, data),
    delete: (row) => rows.splice(rows.indexOf(row), 1),
  };
}

/** Twelve teams of two players, in a grid of five rows at `index` with a grid in each row's form. */
export function club(formOptions = {}) {
  const names = 'Lions Bears Owls Hawks Wolves Foxes Otters Crows Stags Eels Moles Swans'.split(' ');
  const teams = names.map((Name, index) => ({
    id: index + 1,
    Name,
    Founded: 1990 - index * 7,
    players: ['Kim', 'Zoë'].map((first, at) => ({
      id: index * 10 + at,
      Name: `${first} ${Name}`,
      Shirt: at + 1,
    })),
  }));

  const playersGrid = (team) =>
    new GridField('Players', {
      source: tableOf(team.players),
      columns: ['Name', 'Shirt'],
      fields: () => [
        new TextField('Name', { required: true }),
        new NumericField('Shirt', { integer: true, min: 1 }),
        new EmailField('Email'),
        new TreeMultiselectField('Groups', { source: groups }),
        new FileField('Photo', { maxSize: 3 * 2 ** 20 }),
      ],
    });

  class TeamAdmin extends Controller {
    index() {
      const grid = new GridField('Teams', {
        source: tableOf(teams, { players: [] }),
        columns: [
          'Name',
          'Founded',
          { name: 'players', sortable: false, render: (team) => team.players.length },
        ],
        pageSize: 5,
        fields: (team) => [
          new TextField('Name', { required: true }),
          new NumericField('Founded'),
          team && playersGrid(team),
        ],
      });
      return new Form(this, 'index', { title: 'Teams', fields: [grid], ...formOptions });
    }
  }
  return { teams, TeamAdmin };
}
