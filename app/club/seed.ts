import type { Database } from './database.js';
import type { Position } from './players.js';

type Squad = [number: number, name: string, position: Position, goals: number][];

const teams: { name: string; league: string; about: string; squad: Squad }[] = [
  {
    name: 'First Women',
    league: 'Coastal Premier League',
    about: 'Champions twice in the last five seasons. Home games are on Sundays at two.',
    squad: [
      [1, 'Ingrid Solheim', 'Goalkeeper', 0],
      [3, 'Amara Okafor', 'Defender', 2],
      [5, 'Zoë Marchetti', 'Defender', 1],
      [8, 'Hana Kobayashi', 'Midfielder', 6],
      [9, 'Lucía Ferrández', 'Forward', 17],
      [10, 'Niamh O’Rourke', 'Midfielder', 9],
      [11, 'Priya Raman', 'Forward', 11],
    ],
  },
  {
    name: 'First Men',
    league: 'County Division One',
    about: 'Promoted last spring, and settling in well. Training is on Tuesdays and Thursdays.',
    squad: [
      [1, 'Tomasz Wójcik', 'Goalkeeper', 0],
      [4, 'Callum Reid', 'Defender', 3],
      [6, 'Yusuf Demir', 'Midfielder', 4],
      [7, 'Mateus Araújo', 'Forward', 13],
      [9, 'Kwame Boateng', 'Forward', 8],
    ],
  },
  {
    name: 'Veterans',
    league: 'Sunday Over-35s',
    about: 'Slower every year, and wiser. New players are always welcome.',
    squad: [
      [1, 'Gordon Pike', 'Goalkeeper', 1],
      [2, 'Samira Haddad', 'Defender', 0],
      [8, 'Bjørn Aasen', 'Midfielder', 5],
      [14, 'Winston Clarke', 'Forward', 10],
    ],
  },
];

const groups: [id: number, parentId: number | null, title: string][] = [
  [1, null, 'Committee'],
  [2, 1, 'Treasurers'],
  [3, 1, 'Welfare officers'],
  [4, null, 'Coaches'],
  [5, 4, 'Senior coaches'],
  [6, 4, 'Youth coaches'],
  [7, 6, 'Under-12 coaches'],
  [8, 6, 'Under-16 coaches'],
  [9, null, 'Volunteers'],
];

const files: [title: string, name: string, text: string][] = [
  ['Club rules', 'club-rules.txt', '1. Play fair.\n2. Thank the referee.\n3. No boots in the clubhouse.\n'],
  ['Training times', 'training.csv', 'Team,Day,Time\nFirst Women,Wednesday,19:00\nFirst Men,Tuesday,19:30\n'],
];

/** Fills a new database with a made-up club. */
export async function seed(db: Database): Promise<void> {
  for (const { squad, ...team } of teams) {
    const { id } = await db.insertInto('teams').values(team).returning('id').executeTakeFirstOrThrow();
    const players = squad.map(([number, name, position, goals]) => ({ number, name, position, goals }));
    await db
      .insertInto('players')
      .values(players.map((player) => ({ ...player, teamId: id })))
      .execute();
  }
  await db
    .insertInto('groups')
    .values(groups.map(([id, parentId, title]) => ({ id, parentId, title })))
    .execute();
  for (const [title, name, text] of files) {
    const content = Buffer.from(text);
    await db.insertInto('files').values({ title, name, size: content.length, content }).execute();
  }
}
