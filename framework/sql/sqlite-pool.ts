import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { BatonError } from '../errors/baton-error.js';
import type { Client, Pool } from './pool.js';
import { SqliteProcess } from './sqlite-process.js';
import { isLocked } from './transaction.js';

/** Most statements end sooner than a process starts. So another starts only when the first in line has waited so long. */
const GROW_AFTER_MS = 100;
/** All processes but one end when they have been idle for so long. */
const IDLE_MS = 30_000;

/**
 * Connections to a SQLite file, each in a child process. In the app's own process, libsql would block the event loop,
 * abort on a bad byte, and not see the locks of the app's own copy of SQLite. A thread would mend only the first.
 */
export function sqlitePool(file: string, { busyMs, readonly }: { busyMs: number; readonly: boolean }): Pool {
  // Neither mode makes a file that has gone.
  const address = `${pathToFileURL(file).href}?mode=${readonly ? 'ro' : 'rw'}`;
  const all = new Set<SqliteProcess>();
  /** Each with the timer that ends it. */
  const idle = new Map<SqliteProcess, NodeJS.Timeout>();
  const waiting: { resolve: (child: SqliteProcess) => void; reject: (error: unknown) => void }[] = [];
  let growing: Promise<void> | null = null;
  let isClosed = false;

  function offer(child: SqliteProcess): void {
    const next = waiting.shift();
    const retire = (): void => void (idle.size > 1 && idle.delete(child) && child.close());
    if (next) next.resolve(child);
    else if (isClosed) void child.close();
    else idle.set(child, setTimeout(retire, IDLE_MS).unref());
  }

  async function grow(): Promise<void> {
    do {
      const [first] = waiting;
      await sleep(all.size > 0 ? GROW_AFTER_MS : 0);
      if (first === undefined || waiting[0] !== first) continue;
      try {
        const child = await SqliteProcess.start(address, busyMs);
        all.add(child);
        void child.ended.then(() => (all.delete(child), idle.delete(child)));
        offer(child);
      } catch (error) {
        waiting.shift()?.reject(error);
      }
    } while (waiting.length > 0);
    growing = null;
  }

  function take(): Promise<SqliteProcess> | SqliteProcess {
    if (isClosed) throw new BatonError('this database is closed.');
    // The one that was used last, so that the others grow old.
    const [child, timer] = [...idle].at(-1) ?? [];
    if (child === undefined)
      return new Promise((resolve, reject) => {
        waiting.push({ resolve, reject });
        growing ??= grow();
      });
    clearTimeout(timer);
    idle.delete(child);
    return child;
  }

  return {
    dialect: 'sqlite',
    connect: async () => clientOf(await take(), offer),
    /** A process that is in use ends when it is given back, so that a write is not cut short. */
    async end() {
      isClosed = true;
      await growing;
      await Promise.all([...idle.keys()].map((child) => child.close()));
    },
  };
}

function clientOf(child: SqliteProcess, giveBack: (child: SqliteProcess) => void): Client {
  let isStuck = false;
  let heartbeat: NodeJS.Timeout | undefined;
  return {
    async query({ sql, parameters }) {
      if (sql.startsWith('begin')) heartbeat ??= child.startHeartbeat();
      const { rows, changes, lastInsertRowid } = await child
        .ask({ sql, parameters })
        .catch((error: unknown) => {
          // libsql leaves a statement running that found the file locked.
          isStuck ||= isLocked(error);
          throw error;
        });
      return {
        rows,
        ...(changes !== undefined && { numAffectedRows: BigInt(changes) }),
        ...(lastInsertRowid !== undefined && { insertId: BigInt(lastInsertRowid) }),
      };
    },
    cancel: () => child.kill(),
    release(isSpoiled) {
      clearInterval(heartbeat);
      if (isSpoiled || isStuck || !child.isAlive) void child.kill();
      else giveBack(child);
    },
  };
}
