import type { CompiledQuery, QueryResult } from 'kysely';

/** One connection, taken from a pool. */
export interface Client {
  query(query: CompiledQuery): Promise<QueryResult<unknown>>;
  /** Asks the database to stop the statement that is running. It never rejects. */
  cancel(): Promise<void>;
  /** `isSpoiled` says that a statement may still be running, or a transaction open. */
  release(isSpoiled: boolean): void;
}

/** Where connections come from: PostgreSQL, SQLite's child processes, or the app's own Kysely. */
export interface Pool {
  readonly dialect: 'sqlite' | 'postgres';
  /** Set where the connections are the app's. */
  readonly given?: { isTransaction: boolean };
  connect(): Promise<Client>;
  end(): Promise<void>;
}

/** At most `most` of a pool's connections at a time. Those who want another wait in line. */
export function shareOf(pool: Pool, most: number): Pool {
  const waiting: (() => void)[] = [];
  let taken = 0;
  const leave = (): void => {
    const next = waiting.shift();
    if (next) next();
    else taken--;
  };
  return {
    ...pool,
    async connect() {
      if (taken < most) taken++;
      else await new Promise<void>((enter) => waiting.push(enter));
      const client = await pool.connect().catch((error: unknown) => {
        leave();
        throw error;
      });
      return {
        ...client,
        release(isSpoiled) {
          client.release(isSpoiled);
          leave();
        },
      };
    },
  };
}
