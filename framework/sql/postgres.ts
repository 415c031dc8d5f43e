import { type Dialect, PostgresDialect, type PostgresPoolClient } from 'kysely';
import pg from 'pg';

/**
 * A pool that outlives its server: it drops a connection that has failed, and makes new ones on demand.
 * `wrap` turns each error of the driver into the one to throw.
 */
export function postgresDialect(
  config: pg.PoolConfig,
  wrap: (error: unknown) => unknown = (error) => error,
): Dialect {
  const pool = new pg.Pool({ application_name: 'baton', keepAlive: true, allowExitOnIdle: true, ...config });
  // A lost connection is also emitted as an event, which would end the process. Its next query reports it.
  const ignore = (): void => undefined;
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));

  const connect = async (): Promise<PostgresPoolClient> => {
    const client = await pool.connect().catch((error: unknown) => {
      throw wrap(error);
    });
    let lost: { error: unknown } | null = null;
    const query = async (text: string, values: unknown[]): Promise<pg.QueryResult> => {
      // After a timeout the connection is still busy, and even a rollback would wait behind it.
      if (lost) throw lost.error;
      return client.query(text, values).catch((cause: unknown) => {
        const error = wrap(cause);
        if (!(cause instanceof pg.DatabaseError && cause.severity === 'ERROR')) lost = { error };
        throw error;
      });
    };
    // Kysely's other signature of `query` is for cursors, which are not used.
    return { query, release: () => client.release(lost !== null) } as unknown as PostgresPoolClient;
  };
  return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
}
