import { randomUUID } from 'node:crypto';
import { sql } from 'drizzle-orm';
import { blob, integer, numeric, primaryKey, real, sqliteTable, text } from 'drizzle-orm/sqlite-core';

export { generateSQLiteDrizzleJson as describe, generateSQLiteMigration as migrate } from 'drizzle-kit/api';
export { drizzle } from 'drizzle-orm/libsql';

const now = () => new Date();

export const item = sqliteTable('item', {
  id: text().primaryKey().$defaultFn(randomUUID),
  name: text().notNull(),
  note: text(),
  count: integer().notNull(),
  ratio: real().notNull(),
  price: numeric().notNull(),
  paid: integer({ mode: 'boolean' }).notNull().default(false),
  level: text({ enum: ['LOW', 'HIGH'] })
    .notNull()
    .default('LOW'),
  data: text({ mode: 'json' }).notNull(),
  bytes: blob({ mode: 'buffer' }),
  dueAt: integer({ mode: 'timestamp' }).notNull(),
  seenAt: integer({ mode: 'timestamp' }),
  createdAt: integer({ mode: 'timestamp' })
    .notNull()
    .default(sql`(unixepoch())`),
  updatedAt: integer({ mode: 'timestamp' }).notNull().$onUpdate(now),
});

export const tag = sqliteTable('tag', {
  id: text().primaryKey().$defaultFn(randomUUID),
  name: text().notNull(),
  createdAt: integer({ mode: 'timestamp_ms' }).notNull().$defaultFn(now),
});

export const itemTag = sqliteTable(
  'item_tag',
  {
    itemId: text()
      .notNull()
      .references(() => item.id),
    tagId: text()
      .notNull()
      .references(() => tag.id),
  },
  (table) => [primaryKey({ columns: [table.itemId, table.tagId] })],
);
