/** Keeps a batch's statement small, however long a page of links is. */
const MAX_BATCH = 5000;

/**
 * Turns a function over many keys into one over a single key. Calls share a batch until the pending
 * promise callbacks have run, so callers may be at different depths of `await`. Nothing is remembered.
 */
export function batched<Key, Value>(load: (keys: Key[]) => Promise<Value[]>): (key: Key) => Promise<Value> {
  let open: { keys: Key[]; values: Promise<Value[]> } | null = null;

  const start = (): NonNullable<typeof open> => {
    const keys: Key[] = [];
    const filled = new Promise((resolve) => queueMicrotask(() => process.nextTick(resolve)));
    const values = filled.then(() => {
      if (open?.keys === keys) open = null;
      return load(keys);
    });
    return { keys, values };
  };

  return async (key) => {
    if (open === null || open.keys.length >= MAX_BATCH) open = start();
    const index = open.keys.push(key) - 1;
    return (await open.values)[index] as Value;
  };
}
