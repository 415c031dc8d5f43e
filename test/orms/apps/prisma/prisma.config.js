import { PrismaLibSQL } from '@prisma/adapter-libsql';
import { defineConfig } from 'prisma/config';

// With an adapter, Prisma makes the tables in WebAssembly, and needs no engine from outside npm.
export default defineConfig({
  experimental: { adapter: true },
  engine: 'js',
  adapter: async () => new PrismaLibSQL({ url: process.env.DATABASE_URL }),
  schema: 'schema.prisma',
});
