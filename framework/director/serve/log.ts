import { inspect } from 'node:util';
import type { Logger } from '../options.js';

/** What the log says of the request that failed. */
export interface Failed {
  method: string;
  originalUrl: string;
  route: string | null;
  /** The logger that middleware such as pino-http has made for this request. */
  log: unknown;
}

interface Pino {
  error(fields: object, message: string): void;
}

/** Other loggers take their arguments in another order, or would print the fields as a second message. */
const isPino = (logger: unknown): logger is Pino =>
  typeof logger === 'object' && logger !== null && Symbol.for('pino.serializers') in logger;

/** pino gets the error and the route as fields. Any other logger gets one string. */
export function logError(
  logger: Logger | undefined,
  error: Error,
  { method, originalUrl, route, log }: Failed,
): void {
  // The query is left out because it may hold secrets.
  const path = originalUrl.split('?', 1)[0] ?? '';
  const target = isPino(log) && (logger === undefined || isPino(logger)) ? log : (logger ?? console);
  if (isPino(target)) {
    target.error({ err: error, method, path, route }, `${method} ${path}: ${error.message}`);
    return;
  }
  // Indenting keeps a message from forging a log line.
  target.error(
    `${method} ${path}: ${inspect(error)}`
      .replace(/[^\P{Cc}\n]|[\u2028\u2029]/gu, (each) => encodeURIComponent(each))
      .replaceAll('\n', '\n  '),
  );
}
