import { sql, type RawBuilder } from 'kysely';
import type { TreeNode, TreeSource } from 'koa-baton/forms';
import type { Database } from './database.js';

/** The club's groups, as a tree field wants them: a level at a time. */
export class Groups implements TreeSource {
  constructor(private readonly db: Database) {}

  children(parentID: string | null): Promise<TreeNode[]> {
    return this.#nodes(parentID === null ? sql`parentId is null` : sql`parentId = ${parentID}`);
  }

  search(term: string): Promise<TreeNode[]> {
    return this.#nodes(sql`instr(lower(title), lower(${term})) > 0`);
  }

  find(ids: readonly string[]): Promise<TreeNode[]> {
    return this.#nodes(sql`id in (select value from json_each(${JSON.stringify(ids)}))`);
  }

  async #nodes(condition: RawBuilder<boolean>): Promise<TreeNode[]> {
    const rows = await this.db
      .selectFrom('groups')
      .select([
        'id',
        'title',
        sql<number>`(select count(*) from groups child where child.parentId = groups.id)`.as('children'),
      ])
      .where(condition)
      .orderBy('id')
      .execute();
    return rows.map(({ id, title, children }) => ({ id, title, hasChildren: children > 0 }));
  }
}
