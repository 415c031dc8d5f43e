import { STATUS_CODES } from 'node:http';
import { isNativeError } from 'node:util/types';
import { BatonError, describe } from '../errors/baton-error.js';

export interface HTTPErrorOptions {
  headers?: Readonly<Record<string, string>>;
  /** Further members of the problem document, such as a list of invalid fields. */
  details?: Readonly<Record<string, unknown>>;
  /** A URI that names the kind of problem, for the problem document. `about:blank` by default. */
  type?: string;
  cause?: unknown;
}

/**
 * Ends a request with a status. Its message is meant for the client, and is shown in every environment.
 *
 * @example
 * throw new HTTPError(409, 'That shirt number is taken.');
 */
export class HTTPError extends Error {
  override name = 'HTTPError';
  /** Koa's mark of a message that the client may see. */
  readonly expose = true;
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly details: Readonly<Record<string, unknown>>;

  constructor(
    status: number,
    message?: string,
    { headers = {}, details = {}, type, cause }: HTTPErrorOptions = {},
  ) {
    if (!isErrorStatus(status))
      throw new BatonError(`an error's status is 400 to 599, not ${describe(status)}.`);
    // A client's mistake needs no stack, and capturing one is most of the cost of a 404.
    const { stackTraceLimit } = Error;
    if (status < 500) Error.stackTraceLimit = 0;
    super(message ?? titleOf(status), cause === undefined ? undefined : { cause });
    Error.stackTraceLimit = stackTraceLimit;
    this.status = status;
    this.headers = headers;
    this.details = type === undefined ? details : { ...details, type };
  }
}

export const titleOf = (status: number): string => STATUS_CODES[status] ?? 'Error';

const isErrorStatus = (status: unknown): status is number =>
  Number.isInteger(status) && (status as number) >= 400 && (status as number) <= 599;

/**
 * The status that an error asks for. Only errors that follow Koa's convention (`expose`) are believed:
 * the 404 of an HTTP client that an action called is not this request's 404.
 */
export function statusOf(error: unknown): number {
  const { status, expose } = (error ?? {}) as { status?: unknown; expose?: unknown };
  return typeof expose === 'boolean' && isErrorStatus(status) ? status : 500;
}

/** Makes the status of an error that Koa middleware threw count, as it does in Koa. Its message stays hidden. */
export function believeStatus(error: unknown): void {
  if (!isError(error)) return;
  const { status, statusCode, expose } = error as {
    status?: unknown;
    statusCode?: unknown;
    expose?: unknown;
  };
  if (!isErrorStatus(status ?? statusCode)) return;
  Reflect.set(error, 'status', status ?? statusCode);
  Reflect.set(error, 'expose', expose === true);
}

/** Also of another realm: under Jest or `node:vm`, Node's own errors are no instances of this `Error`. */
export const isError = (value: unknown): value is Error => value instanceof Error || isNativeError(value);

/** Whatever was thrown, as an `Error`. */
export function asError(thrown: unknown): Error {
  return isError(thrown)
    ? thrown
    : new Error(`Something threw ${describe(thrown)}, which is not an Error.`, { cause: thrown });
}
