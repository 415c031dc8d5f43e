import { setTimeout as sleep } from 'node:timers/promises';
import { sql, type Kysely } from 'kysely';

/** Runs `work` on a single connection, between `begin` and a commit. Any error rolls it back. */
export async function inTransaction<Tables, T>(
  db: Kysely<Tables>,
  begin: () => Promise<unknown>,
  work: () => Promise<T>,
): Promise<T> {
  try {
    await begin();
    const result = await work();
    await sql`commit`.execute(db);
    return result;
  } catch (error) {
    await rollBack(db);
    throw error;
  }
}

/** A rollback fails only when the transaction or its connection is gone already. */
export async function rollBack<Tables>(db: Kysely<Tables>): Promise<void> {
  await sql`rollback`.execute(db).catch(() => undefined);
}

/**
 * Starts a transaction of PostgreSQL, and gives the ID of its server process. The settings end with the transaction,
 * because a pooler may give the next one another session, and the app may use this connection next.
 */
export async function beginPostgres<Tables>(
  db: Kysely<Tables>,
  mode: '' | 'read only' | 'isolation level read committed' | 'isolation level repeatable read read only',
  settings: Readonly<Record<string, string | number>>,
): Promise<number> {
  await sql.raw(`begin ${mode}`.trim()).execute(db);
  const set = Object.entries(settings).map(
    ([name, value]) => sql`set_config(${sql.lit(name)}, ${String(value)}, true)`,
  );
  const { rows } = await sql<{ pid: number }>`select pg_backend_pid() as pid, ${sql.join(set)}`.execute(db);
  return Number(rows[0]?.pid);
}

/** Whether an error, or its cause, says that another connection held a lock for too long. */
export function isLocked(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { code, errcode } = error as { code?: unknown; errcode?: unknown };
  // `node:sqlite` has one code for all errors, and SQLite's own number beside it.
  return /^(SQLITE_BUSY|55P03)/.test(String(code)) || Number(errcode) % 256 === 5 || isLocked(error.cause);
}

/** Tries again while another connection holds SQLite's lock. A driver's own wait would block the thread. */
export async function whenFree(attempt: () => Promise<unknown>, milliseconds: number): Promise<void> {
  const deadline = Date.now() + milliseconds;
  for (;;) {
    try {
      await attempt();
      return;
    } catch (error) {
      if (!isLocked(error) || Date.now() >= deadline) throw error;
      await sleep(1 + Math.random() * 20);
    }
  }
}
