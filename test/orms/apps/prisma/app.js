// An app that owns its database through Prisma. usage: node app.js seed|read, with DATABASE_URL and DATE_FORMAT
import { PrismaLibSQL } from '@prisma/adapter-libsql';
import prisma from '@prisma/client';

const adapter = new PrismaLibSQL(
  { url: process.env.DATABASE_URL },
  { timestampFormat: process.env.DATE_FORMAT },
);
const db = new prisma.PrismaClient({ adapter });

async function seed() {
  const common = { count: 1, big: 1n, ratio: 0.5, price: '1.5', data: {} };
  await db.item.create({ data: { ...common, name: 'Morning', dueAt: new Date('2030-06-01T08:00:00Z') } });
  await db.item.create({ data: { ...common, name: 'Evening', dueAt: new Date('2030-06-01T20:00:00.250Z') } });
  await db.tag.create({ data: { name: 'Red' } });
}

async function read() {
  const names = async (query) =>
    (await db.item.findMany({ orderBy: { dueAt: 'asc' }, ...query })).map(({ name }) => name);
  const items = await db.item.findMany({ include: { tags: true } });
  const noon = new Date('2030-06-01T12:00:00Z');
  return {
    items: items.map(({ big, bytes, tags, ...item }) => ({
      ...item,
      big: String(big),
      bytes: bytes && Buffer.from(bytes).toString(),
      tags: tags.map(({ name }) => name),
    })),
    tagKeys: (await db.tag.findMany()).map(({ id }) => id),
    byDue: await names(),
    byCreation: await names({ orderBy: { createdAt: 'asc' } }),
    dueAtNoon: await names({ where: { dueAt: noon } }),
    dueAfterNoon: await names({ where: { dueAt: { gt: noon } } }),
    paid: await names({ where: { paid: true } }),
    costly: await names({ where: { price: { gt: '9' } } }),
  };
}

console.log(JSON.stringify((await { seed, read }[process.argv[2]]()) ?? null));
await db.$disconnect();
