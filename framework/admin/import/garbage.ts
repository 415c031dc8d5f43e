import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const LEAST_GARBAGE = 32 << 20;
/** In calls. Such a file makes too little garbage to be worth a pause. */
const SMALL_FILE = 50;

let collect: (() => void) | undefined;

/** Node has no other way to ask for a collection. Where a runtime refuses, an import just takes more memory. */
function findCollector(): () => void {
  if (globalThis.gc) return () => globalThis.gc?.();
  try {
    setFlagsFromString('--expose-gc');
    const found = runInNewContext('gc') as () => void;
    setFlagsFromString('--no-expose-gc');
    return found;
  } catch {
    return () => undefined;
  }
}

/**
 * Gives a function to call between batches. V8 lets garbage grow to three times what is in use, which took 100,000
 * rows to 225 MB. The limit grows with the heap, so that a large app is seldom paused.
 */
export function garbageLimiter(): () => void {
  const used = (): number => process.memoryUsage().heapUsed;
  let [calls, limit] = [0, 0];
  return () => {
    if (++calls < SMALL_FILE || used() < limit) return;
    (collect ??= findCollector())();
    limit = used() + Math.max(LEAST_GARBAGE, used() / 2);
  };
}
