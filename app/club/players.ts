import type { Database } from './database.js';
import type { Team } from './teams.js';

export const POSITIONS = ['Goalkeeper', 'Defender', 'Midfielder', 'Forward'] as const;
export type Position = (typeof POSITIONS)[number];

export interface Player {
  id: number;
  teamId: number;
  name: string;
  /** On the shirt. No two players of a team share one. */
  number: number;
  position: Position;
  goals: number;
}

export type PlayerDetails = Omit<Player, 'id' | 'teamId'>;

export class Players {
  constructor(private readonly db: Database) {}

  of(team: Team): Promise<Player[]> {
    return this.#select().where('teamId', '=', team.id).orderBy('number').execute();
  }

  find(id: number): Promise<Player | undefined> {
    return this.#select().where('id', '=', id).executeTakeFirst();
  }

  wearing(team: Team, number: number): Promise<Player | undefined> {
    return this.#select().where('teamId', '=', team.id).where('number', '=', number).executeTakeFirst();
  }

  topScorers(count: number): Promise<Player[]> {
    return this.#select().orderBy('goals', 'desc').orderBy('id').limit(count).execute();
  }

  /** Gives nothing if the number is taken. */
  add(team: Team, details: PlayerDetails): Promise<Player | undefined> {
    return this.db
      .insertInto('players')
      .orIgnore()
      .values({ ...details, teamId: team.id })
      .returningAll()
      .executeTakeFirst();
  }

  /** Gives nothing if the number is taken. */
  update(player: Player, changes: Partial<PlayerDetails>): Promise<Player | undefined> {
    const { id, teamId, number } = { ...player, ...changes };
    const rivals = this.#select().where((row) => row.and({ teamId, number }).and('id', '!=', id));
    return this.db
      .updateTable('players')
      .set({ ...changes, number })
      .where('id', '=', id)
      .where((row) => row.not(row.exists(rivals)))
      .returningAll()
      .executeTakeFirst();
  }

  async remove({ id }: Player): Promise<void> {
    await this.db.deleteFrom('players').where('id', '=', id).execute();
  }

  #select() {
    return this.db.selectFrom('players').selectAll();
  }
}
