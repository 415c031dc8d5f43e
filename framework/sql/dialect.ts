import {
  CompiledQuery,
  PostgresAdapter,
  PostgresIntrospector,
  PostgresQueryCompiler,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
} from 'kysely';
import { BatonError } from '../errors/baton-error.js';
import { settlesWithin, TimeLimitError } from './limits.js';
import type { Client, Pool } from './pool.js';

export interface Limits {
  /** How many milliseconds a statement may take. */
  timeout: number;
  /** Asked each time that `timeout` runs out. True gives the statement as long again. */
  mayGoOn?: (elapsed: number) => Promise<boolean>;
  /** Stops the statement that is running, and refuses all others but those that clean up. */
  signal?: AbortSignal | undefined;
  /** Turns each error into the one to throw. */
  wrap: (error: unknown) => unknown;
}

/** Making a connection may take longer than a short limit for statements allows. */
const LEAST_CONNECT_MS = 5000;
/** Nobody knows whether a commit that was given up has happened, so it is given longer. */
const LEAST_COMMIT_MS = 60_000;

/** A Kysely dialect over a pool, in which every statement has a time limit and can be cancelled. */
export function limitedDialect(pool: Pool, limits: Limits): Dialect {
  const run = (text: string) => async (connection: DatabaseConnection) => {
    await connection.executeQuery(CompiledQuery.raw(text));
  };
  const driver: Driver = {
    init: () => Promise.resolve(),
    acquireConnection: () =>
      connect(pool, limits).catch((error: unknown) => {
        throw limits.wrap(error);
      }),
    beginTransaction: run('begin'),
    commitTransaction: run('commit'),
    rollbackTransaction: run('rollback'),
    releaseConnection(connection) {
      if (connection instanceof LimitedConnection) connection.release();
      return Promise.resolve();
    },
    destroy: () => pool.end(),
  };
  const isSqlite = pool.dialect === 'sqlite';
  // Kysely 0.29 would otherwise let SQLite run one statement at a time.
  const adapter = Object.defineProperty(
    isSqlite ? new SqliteAdapter() : new PostgresAdapter(),
    'supportsMultipleConnections',
    { value: true },
  );
  return {
    createDriver: () => driver,
    createAdapter: () => adapter,
    createQueryCompiler: () => (isSqlite ? new SqliteQueryCompiler() : new PostgresQueryCompiler()),
    createIntrospector: (db) => (isSqlite ? new SqliteIntrospector(db) : new PostgresIntrospector(db)),
  };
}

async function connect(pool: Pool, limits: Limits): Promise<LimitedConnection> {
  const { signal } = limits;
  signal?.throwIfAborted();
  const wait = Math.max(limits.timeout, LEAST_CONNECT_MS);
  const connecting = pool.connect();
  if (await settlesWithin(connecting, wait, signal)) return new LimitedConnection(await connecting, limits);
  connecting.then((late) => late.release(false)).catch(() => undefined);
  signal?.throwIfAborted();
  throw new TimeLimitError('connection', wait);
}

class LimitedConnection implements DatabaseConnection {
  /** Why no more statements are taken. After a cancelled one, even a rollback would wait behind it. */
  #refusal: (() => unknown) | null = null;
  #stopping: Promise<void> | null = null;

  constructor(
    private readonly client: Client,
    private readonly limits: Limits,
  ) {}

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const { timeout, mayGoOn, wrap } = this.limits;
    const signal = /^(rollback|drop)\b/.test(query.sql) ? undefined : this.limits.signal;
    const isCommit = query.sql === 'commit';
    try {
      if (this.#refusal) throw this.#refusal();
      signal?.throwIfAborted();
      const running = this.client.query(query);
      const limit = isCommit && !mayGoOn ? Math.max(timeout, LEAST_COMMIT_MS) : timeout;
      if (await endsInTime(running, limit, mayGoOn, signal)) return (await running) as QueryResult<Row>;
      this.#stopping = this.client.cancel();
      this.#refusal = () =>
        isCommit
          ? new Error('The database did not confirm a commit, which may or may not have happened.')
          : signal?.aborted
            ? (signal.reason as unknown)
            : new TimeLimitError('statement', limit);
      throw this.#refusal();
    } catch (error) {
      throw wrap(error);
    }
  }

  async *streamQuery<Row>(query: CompiledQuery): AsyncIterableIterator<QueryResult<Row>> {
    yield await this.executeQuery(query);
  }

  /** A statement keeps its place in the pool until it has stopped, so the server never has more than the pool's size. */
  release(): void {
    this.#refusal = releasedError;
    if (this.#stopping) void this.#stopping.then(() => this.client.release(true));
    else this.client.release(false);
  }
}

const releasedError = (): Error =>
  new BatonError('this transaction has ended. Await each of its statements.');

async function endsInTime(
  running: Promise<unknown>,
  timeout: number,
  mayGoOn: Limits['mayGoOn'],
  signal: AbortSignal | undefined,
): Promise<boolean> {
  for (let elapsed = timeout; !(await settlesWithin(running, timeout, signal)); elapsed += timeout) {
    if (!mayGoOn || signal?.aborted) return false;
    // The answer may have been on its way while the question was asked.
    if (!(await mayGoOn(elapsed))) return settlesWithin(running, timeout);
  }
  return true;
}
