/** A statement, or the wait for a connection, has outlasted its limit. Nothing that it did is kept. */
export class TimeLimitError extends Error {
  override name = 'TimeLimitError';

  constructor(
    readonly waitedFor: 'connection' | 'statement',
    milliseconds: number,
  ) {
    super(
      waitedFor === 'connection'
        ? `No connection to the database came free within ${milliseconds} ms.`
        : `The database did not answer within ${milliseconds} ms.`,
    );
  }
}

/** The longest time that `setTimeout` and PostgreSQL's settings take. */
export const LONGEST_MS = 2 ** 31 - 1;

/** False once the time is up or the signal aborts. */
export function settlesWithin(
  work: Promise<unknown>,
  milliseconds: number,
  signal?: AbortSignal,
): Promise<boolean> {
  return new Promise((resolve) => {
    const end = (hasSettled: boolean): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      resolve(hasSettled);
    };
    const [giveUp, settled] = [(): void => end(false), (): void => end(true)];
    const timer = setTimeout(giveUp, Math.min(milliseconds, LONGEST_MS));
    signal?.addEventListener('abort', giveUp);
    work.then(settled, settled);
  });
}
