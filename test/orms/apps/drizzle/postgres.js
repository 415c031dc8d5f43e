import { randomUUID } from 'node:crypto';
import * as pg from 'drizzle-orm/pg-core';

export { generateDrizzleJson as describe, generateMigration as migrate } from 'drizzle-kit/api';
export { drizzle } from 'drizzle-orm/node-postgres';

const now = () => new Date();

export const level = pg.pgEnum('level', ['LOW', 'HIGH']);

export const item = pg.pgTable('item', {
  id: pg.uuid().primaryKey().$defaultFn(randomUUID),
  name: pg.varchar({ length: 40 }).notNull(),
  note: pg.text(),
  count: pg.integer().notNull(),
  big: pg.bigint({ mode: 'bigint' }),
  ratio: pg.doublePrecision().notNull(),
  price: pg.numeric({ precision: 10, scale: 2 }).notNull(),
  paid: pg.boolean().notNull().default(false),
  level: level().notNull().default('LOW'),
  data: pg.jsonb().notNull(),
  day: pg.date(),
  slot: pg.time(),
  span: pg.interval(),
  words: pg.text().array(),
  dueAt: pg.timestamp().notNull(),
  seenAt: pg.timestamp({ withTimezone: true }),
  createdAt: pg.timestamp().notNull().defaultNow(),
  updatedAt: pg.timestamp({ precision: 3 }).notNull().$onUpdate(now),
});

export const tag = pg.pgTable('tag', {
  id: pg.text().primaryKey().$defaultFn(randomUUID),
  name: pg.text().notNull(),
  createdAt: pg.timestamp({ withTimezone: true }).notNull().$defaultFn(now),
});

export const itemTag = pg.pgTable('item_tag', {
  itemId: pg
    .uuid()
    .notNull()
    .references(() => item.id),
  tagId: pg
    .text()
    .notNull()
    .references(() => tag.id),
});
