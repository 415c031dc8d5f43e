import { AsyncResource } from 'node:async_hooks';
import { scheduler } from 'node:timers/promises';

/*
 * A busy server finds many requests in each turn of its event loop. Making their answers first, and then writing
 * them together, measured as a third less CPU time than going to the kernel and back after each.
 *
 * Only the write waits. Putting off the requests themselves is faster still, but an app that sets a global such as
 * a locale just before it calls Baton would then answer with another request's.
 */

/** A batch this old is written with the next answer, so that slow actions do not hold each other's answers back. */
const LONGEST_MS = 1;

/**
 * To learn that a turn of the event loop has ended, Baton schedules a callback, which costs a twentieth of a request.
 * A turn with one answer shows that the server is not busy. The next 15 answers are then written at once, with no callback.
 */
const ANSWERS_TO_SKIP = 15;

// A batch spans all Directors, as the event loop does, so its state belongs to the process.

/** When this turn's batch was opened. Null unless a callback waits for the end of the turn. */
let openedAt: number | null = null;
let waiting: Write[] = [];
let toSkip = 0;
let hearsOfExit = false;

/** Keeps its request's `AsyncLocalStorage`, which a listener of `finish` may read. */
class Write extends AsyncResource {
  constructor(readonly run: () => void) {
    super('BatonWrite');
  }
}

/** Whether an answer that is ready should wait for others. The first of a turn never does. */
export function isBatching(): boolean {
  if (openedAt === null) {
    if (toSkip-- > 0) return false;
    toSkip = ANSWERS_TO_SKIP;
    // This is `setImmediate`, but out of reach of the fake timers in an app's tests, which would keep an answer for ever.
    void scheduler.yield().then(endTurn);
  } else {
    toSkip = 0;
    if (performance.now() - openedAt < LONGEST_MS) return true;
    writeBatch();
  }
  openedAt = performance.now();
  return false;
}

/** After `isBatching()`: calls `write`, which must not throw, before the event loop waits again or the process exits. */
export function joinBatch(write: () => void): void {
  waiting.push(new Write(write));
  if (hearsOfExit) return;
  hearsOfExit = true;
  process.on('exit', writeBatch);
}

function endTurn(): void {
  openedAt = null;
  writeBatch();
}

/** Writes all that waits, now. */
export function writeBatch(): void {
  const batch = waiting;
  waiting = [];
  for (const write of batch) write.runInAsyncScope(write.run);
}
