import { connect as openSocket } from 'node:net';
import { type Dialect, PostgresDialect, type PostgresPool, type PostgresPoolClient } from 'kysely';
import type pg from 'pg';
import { loadPg } from './drivers.js';

/** How long a statement may take. */
export interface QueryLimit {
  /** In milliseconds. */
  timeout: number;
  /** Asked each time that `timeout` runs out. True gives the statement as long again. */
  mayGoOn?: (elapsed: number) => Promise<boolean>;
}

/** How long the server has to stop a statement, before its connection is given up. */
const CANCEL_WAIT_MS = 2000;
/** The number that starts a CancelRequest in PostgreSQL's protocol. */
const CANCEL_REQUEST = 80877102;

/**
 * A pool that outlives its server: it drops a connection that has failed, and makes new ones on demand.
 * `wrap` turns each error of the driver into the one to throw.
 */
export function postgresDialect(
  config: pg.PoolConfig,
  wrap: (error: unknown) => unknown = (error) => error,
  limit?: QueryLimit,
): Dialect {
  return new PostgresDialect({ pool: async () => openPool(await loadPg(), config, wrap, limit) });
}

function openPool(
  { Pool, DatabaseError }: typeof pg,
  config: pg.PoolConfig,
  wrap: (error: unknown) => unknown,
  limit: QueryLimit | undefined,
): PostgresPool {
  const pool = new Pool({ application_name: 'baton', keepAlive: true, allowExitOnIdle: true, ...config });
  // A lost connection is also emitted as an event, which would end the process. Its next query reports it.
  const ignore = (): void => undefined;
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  const connect = async (): Promise<PostgresPoolClient> => {
    const client = await pool.connect().catch((error: unknown) => {
      throw wrap(error);
    });
    let lost: { error: unknown } | null = null;
    let stopping: Promise<void> | null = null;
    const query = async (text: string, values: unknown[]): Promise<pg.QueryResult> => {
      // After a timeout the connection is still busy, and even a rollback would wait behind it.
      if (lost) throw lost.error;
      const running = client.query(text, values);
      try {
        if (!limit || (await endsInTime(running, limit))) return await running;
        stopping = cancel(client, running);
        throw new Error(`PostgreSQL did not answer within ${limit.timeout} ms.`);
      } catch (cause) {
        const error = wrap(cause);
        if (!(cause instanceof DatabaseError && cause.severity === 'ERROR')) lost = { error };
        throw error;
      }
    };
    // A statement keeps its place in the pool until it has stopped, so the server never has more than `max`.
    const release = (): void => {
      if (stopping) void stopping.then(() => client.release(true));
      else client.release(lost !== null);
    };
    // Kysely's other signature of `query` is for cursors, which are not used.
    return { query, release } as unknown as PostgresPoolClient;
  };
  return { connect, end: () => pool.end() };
}

function settlesWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false);
    const settled = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(settled, settled);
  });
}

async function endsInTime(running: Promise<unknown>, { timeout, mayGoOn }: QueryLimit): Promise<boolean> {
  for (let elapsed = timeout; !(await settlesWithin(running, timeout)); elapsed += timeout) {
    if (!mayGoOn) return false;
    // The answer may have been on its way while the question was asked.
    if (!(await mayGoOn(elapsed))) return settlesWithin(running, timeout);
  }
  return true;
}

/**
 * Asks the server to stop a statement. It would not notice a closed connection until the statement ended.
 * Unlike `statement_timeout`, this needs no setting on the session, so it also works through a pooler.
 */
async function cancel(client: pg.PoolClient, running: Promise<unknown>): Promise<void> {
  const { host, port, processID, secretKey } = client as unknown as pg.Client &
    Record<'processID' | 'secretKey', number>;
  const message = Buffer.alloc(16);
  [message.length, CANCEL_REQUEST, processID, secretKey].forEach((number, at) =>
    message.writeInt32BE(number, at * 4),
  );
  const socket = openSocket(host.startsWith('/') ? { path: `${host}/.s.PGSQL.${port}` } : { host, port });
  // PgBouncer drops a request whose sender hangs up first, so the other side is left to close.
  const closed = new Promise((resolve) => socket.on('error', resolve).on('close', resolve).resume());
  socket.write(message);
  await settlesWithin(Promise.allSettled([running, closed]), CANCEL_WAIT_MS);
  socket.destroy();
}
