/** A request waits only for values that really are promises: one without any is answered in a single tick. */
export type MaybePromise<T> = T | Promise<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === 'object' && value !== null && typeof (value as PromiseLike<unknown>).then === 'function'
  );
}

/** Calls `next` with the value: now if it is there, and otherwise when it arrives. */
export function andThen<T, U>(value: MaybePromise<T>, next: (value: T) => MaybePromise<U>): MaybePromise<U> {
  return isThenable(value) ? Promise.resolve<T>(value).then(next) : next(value);
}

/** `try` and `catch` for work that may or may not be asynchronous. */
export function attempt<T>(
  work: () => MaybePromise<T>,
  recover: (error: unknown) => MaybePromise<T>,
): MaybePromise<T> {
  try {
    const result = work();
    return isThenable(result) ? Promise.resolve<T>(result).catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** Starts `work` on all items at once, and gives the results in their order. */
export function mapAll<T, U>(
  items: readonly T[],
  work: (item: T, index: number) => MaybePromise<U>,
): MaybePromise<U[]> {
  const results: MaybePromise<U>[] = [];
  try {
    for (let index = 0; index < items.length; index++) results.push(work(items[index] as T, index));
  } catch (error) {
    // Nobody is left to hear from the work that had started, and an unheard rejection ends the process.
    void Promise.allSettled(results);
    throw error;
  }
  return results.some(isThenable) ? Promise.all(results) : (results as U[]);
}

/** Tries one item after another, and gives the first result that is not null or undefined. */
export function firstOf<T, U>(
  items: readonly T[],
  work: (item: T) => MaybePromise<U | null | undefined>,
  from = 0,
): MaybePromise<U | null> {
  for (let index = from; index < items.length; index++) {
    const result = work(items[index] as T);
    if (isThenable(result)) {
      return Promise.resolve<U | null | undefined>(result).then(
        (found) => found ?? firstOf(items, work, index + 1),
      );
    }
    if (result !== null && result !== undefined) return result;
  }
  return null;
}
