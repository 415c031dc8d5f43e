import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

const HOST = '127.0.0.1';
const PATIENCE_MS = 10_000;

export class ListenError extends Error {}

/** Serves on loopback until SIGTERM or Ctrl-C. `stopped` settles once the open requests have finished. */
export async function listen(
  listener: RequestListener,
  port: string,
): Promise<{ origin: string; stopped: Promise<unknown> }> {
  if (!/^\d+$/.test(port) || Number(port) > 65_535)
    throw new ListenError(`PORT must be a number from 0 to 65535, not "${port}".`);

  let openRequests = 0;
  const server = createServer((request, response) => {
    openRequests++;
    response.once('close', () => {
      openRequests--;
      hangUpIfDone();
    });
    listener(request, response);
  });
  // Browsers keep spare connections open, and `close()` alone would wait for those too.
  const hangUpIfDone = (): void => {
    if (!server.listening && openRequests === 0) server.closeAllConnections();
  };
  const stop = (): void => {
    server.close();
    hangUpIfDone();
    setTimeout(() => server.closeAllConnections(), PATIENCE_MS).unref();
  };

  await once(server.listen(Number(port), HOST), 'listening').catch((error: unknown) => {
    throw new ListenError(`${(error as Error).message}. Set PORT to another port.`);
  });
  process.on('SIGTERM', stop).on('SIGINT', stop);
  return {
    origin: `http://${HOST}:${(server.address() as AddressInfo).port}`,
    stopped: once(server, 'close'),
  };
}
