import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';

/** How many items wait in memory before others go to the file. A short download needs no file. */
const IN_MEMORY = 2;
/** A reader that has asked for nothing for so long loses its file, and then gets an error. */
const LONGEST_PAUSE_MS = 30 * 60_000;

/**
 * Reads a source as fast as it gives, and keeps what the reader has not yet asked for in a temporary file. So a slow
 * download holds no connection, transaction or lock. The source's signal aborts when the reader stops, or
 * when `signal` does.
 */
export async function* spooled<T>(
  source: (signal: AbortSignal) => AsyncIterable<T>,
  signal?: AbortSignal,
): AsyncGenerator<T> {
  const stop = new AbortController();
  const stopped = signal ? AbortSignal.any([signal, stop.signal]) : stop.signal;
  const file = new SpoolFile<T>();
  const queue: (() => Promise<IteratorResult<T>>)[] = [];
  let wake = (): void => undefined;
  const add = (next: (typeof queue)[number]): void => {
    queue.push(next);
    wake();
  };
  const fill = async (): Promise<void> => {
    for await (const value of source(stopped)) {
      stopped.throwIfAborted();
      add(queue.length < IN_MEMORY ? () => nextTurn({ value }) : await file.keep(value));
    }
    add(() => Promise.resolve({ done: true, value: undefined }));
  };
  const filling = fill().catch((error: unknown) =>
    add(() => {
      throw error;
    }),
  );
  const close = (): Promise<void> => {
    stop.abort();
    return filling.then(() => file.close());
  };
  let pause: NodeJS.Timeout | undefined;
  try {
    for (;;) {
      stopped.throwIfAborted();
      if (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      const next = await queue.shift()?.();
      if (next === undefined || next.done) return;
      pause = setTimeout(() => void close(), LONGEST_PAUSE_MS).unref();
      yield next.value;
      clearTimeout(pause);
    }
  } finally {
    clearTimeout(pause);
    await close();
  }
}

class SpoolFile<T> {
  #handle: FileHandle | undefined;
  #size = 0;

  /** Writes a value, and gives the function that reads it back. */
  async keep(value: T): Promise<() => Promise<{ value: T }>> {
    const handle = (this.#handle ??= await openNameless());
    const bytes = serialize(value);
    const [position, length] = [this.#size, bytes.length];
    await handle.appendFile(bytes);
    this.#size += length;
    return async () => {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
      return { value: deserialize(buffer.subarray(0, bytesRead)) as T };
    };
  }

  async close(): Promise<void> {
    await this.#handle?.close().catch(() => undefined);
  }
}

/** With no name, the file is gone however the process ends, and nobody else can open it. */
async function openNameless(): Promise<FileHandle> {
  const path = join(tmpdir(), `baton-${randomUUID()}`);
  const handle = await open(path, 'ax+', 0o600);
  await unlink(path);
  return handle;
}
