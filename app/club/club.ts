import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { openRewriteStore } from 'koa-baton/rewrites';
import { settings } from '../settings.js';
import { Account } from './account.js';
import { openDatabase, type Database } from './database.js';
import { Files } from './files.js';
import { Groups } from './groups.js';
import { Players } from './players.js';
import { Teams } from './teams.js';

/** All that the club stores. Handlers are given it when they are made. */
export interface Club {
  db: Database;
  teams: Teams;
  players: Players;
  files: Files;
  groups: Groups;
  account: Account;
  close(): Promise<void>;
}

export async function openClub(): Promise<Club> {
  await mkdir(settings.dataFolder, { recursive: true, mode: 0o700 });
  const db = await openDatabase(join(settings.dataFolder, 'club.db'));
  const urls = await openRewriteStore(`file:${join(settings.dataFolder, 'urls.db')}`);

  const teams = new Teams(db, urls);
  // A slug matches once it is stored, and the seeded teams have none yet.
  await Promise.all((await teams.all()).map((team) => teams.permalink.format(team)));

  return {
    db,
    teams,
    players: new Players(db),
    files: new Files(db),
    groups: new Groups(db),
    account: await Account.open(db, settings.password),
    async close() {
      await Promise.all([db.destroy(), urls.close()]);
    },
  };
}
