// The tests directly in test/rewrites run twice: on SQLite in `npm test`, on PostgreSQL in `npm run test:postgres`.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openRewriteStore } from 'koa-baton/rewrites';
import Libsql from 'libsql';
import pg from 'pg';

export const onPostgres = process.env.SUITE === 'postgres';

const server = process.env.BATON_POSTGRES_URL;
if (onPostgres && !server) throw new Error('These tests need a server. Run them with npm run test:postgres.');

export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'baton-rewrites-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs SQL behind the store's back. Gives the rows of a select. */
export async function execute(location, sql) {
  if (location.startsWith('file:')) {
    const db = new Libsql(location.slice('file:'.length), { timeout: 5000 });
    const rows = sql.startsWith('select') ? db.prepare(sql).all() : db.exec(sql);
    db.close();
    return rows;
  }
  const client = new pg.Client(location);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** An empty database for one test: a file, or a schema of its own. */
export async function newLocation(t) {
  if (!onPostgres) return `file:${join(temporaryFolder(t), 'urls.db')}`;
  const schema = `baton_test_${randomBytes(8).toString('hex')}`;
  await execute(server, `create schema ${schema}`);
  t.teardown(() => execute(server, `drop schema ${schema} cascade`));
  const url = new URL(server);
  url.searchParams.set('options', `-csearch_path=${schema}`);
  return url.href;
}

export async function openAt(t, location, options) {
  const store = await openRewriteStore(location, options);
  t.teardown(() => store.close());
  return store;
}

export const newStore = async (t, options) => openAt(t, await newLocation(t), options);

/** Every row in short: `path > target` for a rewrite, `path 301 target` for a redirect. */
export async function table(store, filter) {
  const { rows } = await store.list({ ...filter, limit: 10_000 });
  return rows.map(({ path, redirect, target }) => `${path} ${redirect ?? '>'} ${target}`);
}

export const post = (id, path, scope) => ({ type: 'post', id, path, target: `posts/show/${id}`, scope });

export async function exported(store, filter) {
  let text = '';
  for await (const piece of store.exportCSV(filter)) text += piece;
  return text;
}
