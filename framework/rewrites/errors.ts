import { BatonError } from '../errors/baton-error.js';
import type { Rewrite } from './store.js';

/** Why a row, or a line of a list, cannot be stored. */
export type RewriteErrorCode =
  | 'bad-file'
  | 'bad-syntax'
  | 'bad-path'
  | 'bad-target'
  | 'bad-status'
  | 'bad-value'
  | 'fragment'
  | 'loop'
  | 'duplicate'
  | 'path-clash'
  | 'needs-rule'
  | 'needs-host'
  | 'unsupported';

/** A line of a list that cannot be stored. */
export interface LineProblem {
  line: number;
  code: RewriteErrorCode;
  message: string;
}

/** A path, target or name that cannot be stored, or a row that would loop. Nothing was written. */
export class InvalidRewriteError extends BatonError {
  override name = 'InvalidRewriteError';

  override readonly code: RewriteErrorCode = 'bad-value';

  /** In an import, the first line of the file that is at fault. */
  line: number | null = null;
  /** In an import, every line that is at fault. */
  problems: LineProblem[] = [];
}

export function invalid(code: RewriteErrorCode, message: string): InvalidRewriteError {
  return Object.assign(new InvalidRewriteError(message), { code });
}

/** The path belongs to another entity or row. Nothing was written. */
export class PathClashError extends InvalidRewriteError {
  override name = 'PathClashError';
  override readonly code: RewriteErrorCode = 'path-clash';

  /** The row that holds the path. */
  readonly holder: Rewrite;

  constructor(holder: Rewrite) {
    const where = `the path "${holder.path}"${holder.scope ? ` in scope "${holder.scope}"` : ''}`;
    const owner = holder.type === null ? null : `${holder.type} ${String(holder.id)}`;
    const free = 'Choose another path, or remove that row first.';
    super(
      owner === null
        ? `${where} ${holder.redirect === 410 ? 'is marked as gone' : `already leads to "${holder.target}"`}. ${free}`
        : holder.redirect === null
          ? `${where} belongs to ${owner}. Choose another path.`
          : `${where} is an earlier path of ${owner}, and redirects to "${holder.target}". ${free}`,
    );
    this.holder = holder;
  }
}

/** The database did not answer. A request that it ends gets 503. `cause` is the driver's error. */
export class StoreUnavailableError extends BatonError {
  override name = 'StoreUnavailableError';
  readonly status = 503;
  /** Koa's mark: the status is meant for the client, and the message is not. */
  readonly expose = false;

  constructor(cause: unknown) {
    super('The database of stored URLs is unavailable.', { cause, code: 'store-unavailable' });
  }
}

/** What a failure says of itself. A refused connection has a code but may have no message. */
export function reasonOf(error: unknown): string {
  if (error instanceof StoreUnavailableError) return reasonOf(error.cause);
  return error instanceof Error ? error.message || codeOf(error) : String(error);
}

/** The `code` of a system or driver error, or `''`. */
export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}
