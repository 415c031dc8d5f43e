import { HTTPError } from '../../index.js';
import { TimeLimitError } from '../../sql/limits.js';
import { isLocked } from '../../sql/transaction.js';
import { detailOf } from './database.js';

export type Activity = 'read' | 'write';

const MESSAGES = {
  read: {
    slow: 'This took too long. Narrow the list with a filter, or try without the search or the sorting.',
    busy: 'This took too long. The database is busy. Try again in a moment.',
  },
  write: {
    slow: 'This took too long. Nothing was changed. Try again, with fewer rows if there were many.',
    busy: 'This took too long. Nothing was changed, because the database is busy. Try again.',
  },
};

/** A statement, or a wait for a lock or a connection, has reached its limit. The message is for the person. */
export class TookTooLongError extends HTTPError {
  /** That of the driver's error, if there is one. */
  readonly code: string;

  constructor(activity: Activity, reason: 'slow' | 'busy', cause?: unknown) {
    super(503, MESSAGES[activity][reason], { cause });
    this.code = detailOf(cause, 'code');
  }
}

/** Any error that is not about time stays as it is. */
export function explainWait(error: unknown, activity: Activity): unknown {
  const waitedFor = error instanceof TimeLimitError ? error.waitedFor : null;
  if (waitedFor === 'connection' || isLocked(error)) return new TookTooLongError(activity, 'busy', error);
  // PostgreSQL's code for a statement that it has cancelled.
  const isSlow = waitedFor === 'statement' || detailOf(error, 'code') === '57014';
  return isSlow ? new TookTooLongError(activity, 'slow', error) : error;
}
