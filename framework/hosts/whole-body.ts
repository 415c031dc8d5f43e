import type { ServerResponse } from 'node:http';
import { CapturedResponse } from '../http/captured-response.js';
import type { Exchange } from '../http/exchange.js';
import { isBatching, joinBatch } from './batch.js';
import { IS_NODE } from './runtime.js';

type Report = (error: unknown) => void;

/** Whether the answer goes straight to an HTTP/1 socket of Node's. HTTP/2 gathers its writes by itself. */
export const hasSocket = ({ incoming, outgoing }: Exchange): boolean =>
  IS_NODE &&
  incoming.httpVersionMajor < 2 &&
  Boolean(outgoing.socket) &&
  !(outgoing instanceof CapturedResponse);

/**
 * As `outgoing.end(body)`, for a response that has a socket and has stated its length. Node's own way gives the socket
 * two chunks, the second empty, and writing several is slow. Flushing the body first saves a tenth of a server's time.
 * `report` hears of an error that comes after this has returned.
 */
export function endWith(outgoing: ServerResponse, body: string | Buffer, report: Report): void {
  outgoing.cork();
  outgoing.write(body);
  // Only text waits, since the app may fill a buffer anew for its next request.
  if (typeof body === 'string' && isBatching()) flushInBatch(outgoing, report);
  else flush(outgoing);
}

function flush(outgoing: ServerResponse): void {
  outgoing.uncork();
  outgoing.end();
}

const TRUE = { value: true, configurable: true };

function flushInBatch(outgoing: ServerResponse, report: Report): void {
  // Other code must not take it for unanswered. Node's own `finished` stays false, so `server.close()` waits for it.
  Object.defineProperty(outgoing, 'writableEnded', TRUE);
  joinBatch(() => {
    try {
      flush(outgoing);
    } catch (error) {
      outgoing.destroy();
      report(error);
    }
  });
}
