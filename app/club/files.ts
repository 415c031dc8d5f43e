import type { Database } from './database.js';

export interface ClubFile {
  id: number;
  title: string;
  /** What it is saved as when downloaded. */
  name: string;
  size: number;
  /** The IDs of the groups that it is meant for. With none it is public. */
  viewers: number[];
}

export class Files {
  constructor(private readonly db: Database) {}

  async all(): Promise<ClubFile[]> {
    const files = await this.#select().orderBy('id').execute();
    return Promise.all(files.map((file) => this.#withViewers(file)));
  }

  async find(id: number): Promise<ClubFile | undefined> {
    const file = await this.#select().where('id', '=', id).executeTakeFirst();
    return file && this.#withViewers(file);
  }

  async contentOf({ id }: ClubFile): Promise<Buffer> {
    const query = this.db.selectFrom('files').select('content').where('id', '=', id);
    return Buffer.from((await query.executeTakeFirstOrThrow()).content);
  }

  /** Gives the new file's ID. */
  add(name: string, content: Buffer, viewers: number[]): Promise<number> {
    return this.db.transaction().execute(async (db) => {
      const file = { title: name, name, size: content.length, content };
      const { id } = await db.insertInto('files').values(file).returning('id').executeTakeFirstOrThrow();
      await setViewers(db, id, viewers);
      return id;
    });
  }

  update({ id }: ClubFile, { title, viewers }: Pick<ClubFile, 'title' | 'viewers'>): Promise<void> {
    return this.db.transaction().execute(async (db) => {
      await db.updateTable('files').set({ title }).where('id', '=', id).execute();
      await setViewers(db, id, viewers);
    });
  }

  async remove({ id }: ClubFile): Promise<void> {
    await this.db.deleteFrom('files').where('id', '=', id).execute();
  }

  #select() {
    return this.db.selectFrom('files').select(['id', 'title', 'name', 'size']);
  }

  async #withViewers(file: Omit<ClubFile, 'viewers'>): Promise<ClubFile> {
    const rows = await this.db
      .selectFrom('viewers')
      .select('groupId')
      .where('fileId', '=', file.id)
      .execute();
    return { ...file, viewers: rows.map(({ groupId }) => groupId) };
  }
}

async function setViewers(db: Database, fileId: number, groups: number[]): Promise<void> {
  await db.deleteFrom('viewers').where('fileId', '=', fileId).execute();
  for (const groupId of groups) await db.insertInto('viewers').values({ fileId, groupId }).execute();
}
