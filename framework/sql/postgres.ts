import { connect as openSocket } from 'node:net';
import type pg from 'pg';
import { loadPg } from './drivers.js';
import { settlesWithin } from './limits.js';
import type { Client, Pool } from './pool.js';

/** How long the server has to stop a statement, before its connection is given up. */
const CANCEL_WAIT_MS = 2000;
/** The number that starts a CancelRequest in PostgreSQL's protocol. */
const CANCEL_REQUEST = 80877102;

/** A pool that outlives its server: it drops a connection that has failed, and makes new ones on demand. */
export function postgresPool(config: pg.PoolConfig): Pool {
  let opened: pg.Pool | undefined;
  return {
    dialect: 'postgres',
    async connect() {
      const driver = await loadPg();
      opened ??= openPool(driver, config);
      return clientOf(driver, await opened.connect());
    },
    end: async () => (opened?.ending ? undefined : opened?.end()),
  };
}

function openPool({ Pool }: typeof pg, config: pg.PoolConfig): pg.Pool {
  const pool = new Pool({ application_name: 'baton', keepAlive: true, allowExitOnIdle: true, ...config });
  // A lost connection is also emitted as an event, which would end the process. Its next query reports it.
  const ignore = (): void => undefined;
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}

function clientOf({ DatabaseError }: typeof pg, client: pg.PoolClient): Client {
  let running: Promise<pg.QueryResult> | undefined;
  let isLost = false;
  return {
    async query({ sql, parameters }) {
      try {
        const { command, rowCount, rows } = await (running = client.query(sql, [...parameters]));
        const isWrite = /^(INSERT|UPDATE|DELETE|MERGE)$/.test(command);
        return { rows, ...(isWrite && { numAffectedRows: BigInt(rowCount ?? 0) }) };
      } catch (error) {
        isLost ||= !(error instanceof DatabaseError && error.severity === 'ERROR');
        throw error;
      }
    },
    cancel: () => cancel(client, running),
    release: (isSpoiled) => client.release(isSpoiled || isLost),
  };
}

/**
 * Asks the server to stop a statement. It would not notice a closed connection until the statement ended.
 * Unlike `statement_timeout`, this needs no setting on the session, so it also works through a pooler.
 */
async function cancel(client: pg.PoolClient, running: Promise<unknown> | undefined): Promise<void> {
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
