import { permalink, type Permalink, type RewriteStore } from 'koa-baton/rewrites';
import type { Database } from './database.js';

export interface Team {
  id: number;
  name: string;
  league: string;
  about: string;
}

export type TeamDetails = Omit<Team, 'id'>;

export class Teams {
  /** Between a team and its slug. Every slug that a team has had goes on matching it. */
  readonly permalink: Permalink<Team>;

  constructor(
    private readonly db: Database,
    private readonly urls: RewriteStore,
  ) {
    this.permalink = permalink(urls, {
      type: 'team',
      template: '{name}',
      find: (id) => this.find(Number(id)),
    });
  }

  all(): Promise<Team[]> {
    return this.db.selectFrom('teams').selectAll().orderBy('id').execute();
  }

  find(id: number): Promise<Team | undefined> {
    return this.db.selectFrom('teams').selectAll().where('id', '=', id).executeTakeFirst();
  }

  async add(details: TeamDetails): Promise<Team> {
    const team = await this.db.insertInto('teams').values(details).returningAll().executeTakeFirstOrThrow();
    await this.permalink.format(team);
    return team;
  }

  async update(team: Team, changes: Partial<TeamDetails>): Promise<Team> {
    const changed = { ...team, ...changes };
    await this.db.updateTable('teams').set(changed).where('id', '=', team.id).execute();
    await this.permalink.format(changed);
    return changed;
  }

  /** Its players go with it. */
  async remove({ id }: Team): Promise<void> {
    await this.db.deleteFrom('teams').where('id', '=', id).execute();
    await this.updateSlugs(id);
  }

  /** Gives a team the slug of its name, or frees the slugs of one that is gone. */
  async updateSlugs(id: number): Promise<void> {
    const team = await this.find(id);
    await (team ? this.permalink.format(team) : this.urls.removeEntity({ type: 'team', id }));
  }
}
