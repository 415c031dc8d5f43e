import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Director } from '../director.js';
import { BatonError } from '../errors/baton-error.js';

/** How long open requests get to finish. Docker kills a process after ten seconds, and the clean-up needs its share. */
const REQUESTS_MS = 5000;

/** How long the app's clean-up gets after that. */
export const PATIENCE_MS = 10_000;

/** Serves until a signal, then lets open requests finish. `appListens` says that other code heard the signal too. */
export async function listen(
  director: Director,
  port: number,
  host: string,
  greet: (origin: string) => void,
): Promise<{ appListens: boolean }> {
  const server = createServer(director.listener());
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    const { message, code } = error as NodeJS.ErrnoException;
    const option = code === 'EADDRINUSE' || code === 'EACCES' ? '--port' : '--host';
    throw new BatonError(`${message}. Choose another with ${option}.`);
  });
  let appListens = false;
  const stop = (signal: NodeJS.Signals): void => {
    // Under npm, one Ctrl-C arrives twice.
    if (!server.listening) return;
    appListens = process.listenerCount(signal) > 1;
    server.close();
    director.endEventStreams();
    // A connection that finishes its request would otherwise be kept alive.
    setInterval(() => server.closeIdleConnections(), 50).unref();
    setTimeout(() => server.closeAllConnections(), REQUESTS_MS).unref();
  };
  // First in line, so that a listener of the app's that runs only once is still there to be counted.
  process.prependListener('SIGINT', stop).prependListener('SIGTERM', stop);
  greet(`http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`);
  await once(server, 'close');
  return { appListens };
}
