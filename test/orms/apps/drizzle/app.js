// An app that owns its database through Drizzle. usage: node app.js seed|read, with DATABASE_URL
import { eq, gt, sql } from 'drizzle-orm';

const url = process.env.DATABASE_URL;
const isSqlite = url.startsWith('file:');
const { describe, migrate, drizzle, ...schema } = await import(isSqlite ? './sqlite.js' : './postgres.js');
const { item, tag, itemTag } = schema;
const db = drizzle(url);

async function seed() {
  for (const statement of await migrate(await describe({}), await describe(schema)))
    await db[isSqlite ? 'run' : 'execute'](sql.raw(statement));
  const common = { count: 1, ratio: 0.5, price: '1.5', data: {} };
  await db.insert(item).values({ ...common, name: 'Morning', dueAt: new Date('2030-06-01T08:00:00Z') });
  await db.insert(item).values({ ...common, name: 'Evening', dueAt: new Date('2030-06-01T20:00:00Z') });
  await db.insert(tag).values({ name: 'Red' });
}

async function read() {
  const names = async (condition, order = item.dueAt) =>
    (await db.select().from(item).where(condition).orderBy(order)).map(({ name }) => name);
  const links = await db.select().from(itemTag).innerJoin(tag, eq(tag.id, itemTag.tagId));
  const tags = await db.select().from(tag);
  const noon = new Date('2030-06-01T12:00:00Z');
  return {
    items: (await db.select().from(item)).map(({ big, bytes, ...row }) => ({
      ...row,
      big: big?.toString(),
      bytes: bytes?.toString(),
      tags: links.filter((link) => link.item_tag.itemId === row.id).map((link) => link.tag.name),
    })),
    tagKeys: tags.map(({ id }) => id),
    tagTimes: tags.map(({ createdAt }) => createdAt),
    byDue: await names(),
    byCreation: await names(undefined, item.createdAt),
    dueAtNoon: await names(eq(item.dueAt, noon)),
    dueAfterNoon: await names(gt(item.dueAt, noon)),
    paid: await names(eq(item.paid, true)),
    costly: await names(gt(item.price, '9')),
  };
}

console.log(JSON.stringify((await { seed, read }[process.argv[2]]()) ?? null));
await (isSqlite ? db.$client.close() : db.$client.end());
