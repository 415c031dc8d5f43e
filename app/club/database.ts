import { Kysely, sql, SqliteDialect, type Generated } from 'kysely';
import Libsql from 'libsql';
import type { Position } from './players.js';
import { seed } from './seed.js';

interface Tables {
  teams: { id: Generated<number>; name: string; league: string; about: string };
  players: {
    id: Generated<number>;
    teamId: number;
    name: string;
    number: number;
    position: Position;
    goals: number;
  };
  files: { id: Generated<number>; title: string; name: string; size: number; content: Uint8Array };
  groups: { id: number; parentId: number | null; title: string };
  viewers: { fileId: number; groupId: number };
  secrets: { name: string; value: string };
  sessions: { id: string; expires: number };
}

export type Database = Kysely<Tables>;

// With `autoincrement` an ID is never used twice, so an old link cannot lead to a new team.
const schema = [
  sql`create table if not exists teams (
    id integer primary key autoincrement, name text not null, league text not null, about text not null default '')`,
  sql`create table if not exists players (
    id integer primary key autoincrement, teamId integer not null references teams on delete cascade,
    name text not null, number integer not null, position text not null, goals integer not null default 0,
    unique (teamId, number))`,
  sql`create table if not exists files (
    id integer primary key autoincrement,
    title text not null, name text not null, size integer not null, content blob not null)`,
  sql`create table if not exists groups (id integer primary key, parentId integer references groups, title text not null)`,
  sql`create table if not exists viewers (
    fileId integer not null references files on delete cascade, groupId integer not null references groups,
    primary key (fileId, groupId))`,
  sql`create table if not exists secrets (name text primary key, value text not null)`,
  sql`create table if not exists sessions (id text primary key, expires integer not null)`,
];

/** Opens the SQLite file. A new one gets its tables and a season's worth of data. */
export async function openDatabase(file: string): Promise<Database> {
  const sqlite = new Libsql(file, { timeout: 5000 });
  sqlite.exec('pragma foreign_keys = on');
  const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: sqlite }) });

  // `immediate` makes a second process wait here until the first has finished.
  sqlite.exec('begin immediate');
  const isNew = (await db.introspection.getTables()).length === 0;
  for (const statement of schema) await statement.execute(db);
  if (isNew) await seed(db);
  sqlite.exec('commit');
  return db;
}
