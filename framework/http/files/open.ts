import { closeSync, constants, fstatSync, open, read, realpath, type Stats } from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { scheduler } from 'node:timers/promises';
import { promisify } from 'node:util';

// Plain descriptors, since a `FileHandle` goes to the thread pool even to close, and each trip costs more than the call.
const openPath = promisify(open);
const readAt = promisify(read);
const realPathOf = promisify(realpath.native);

/** Opening a named pipe would otherwise wait for a writer. */
const FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;
const MISSING = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP', 'ENXIO'];

/** File times move in steps of up to this length, so two writes within one step can leave the same time. */
const CLOCK_STEP_MS = 10;
const CHUNK_BYTES = 256 * 1024;

export interface OpenFile {
  descriptor: number;
  stats: Stats;
}

const isRefused = (name: string): boolean => name.startsWith('.') || /[/\\\0]/.test(name);

/**
 * Opens what `names` lead to below `root`. Null if nothing is there, or if the way there, with its links followed,
 * leaves the root or has a name that starts with a dot.
 */
export async function openBelow(root: string, names: readonly string[]): Promise<OpenFile | 'folder' | null> {
  if (names.some(isRefused)) return null;
  const asked = path.join(root, ...names);
  let descriptor: number;
  try {
    const real = await realPathOf(asked);
    // The root may be a link too, and a deployment may point it elsewhere at any time.
    if (real !== asked && !isBelow(await realPathOf(root), real)) return null;
    descriptor = await openPath(real, FLAGS);
  } catch (error) {
    if (MISSING.includes((error as NodeJS.ErrnoException).code ?? '')) return null;
    throw error;
  }
  let isKept = false;
  try {
    let stats = fstatSync(descriptor);
    if (Math.abs(Date.now() - stats.ctimeMs) <= CLOCK_STEP_MS) {
      // Once the step has passed, any further write changes the ETag.
      await scheduler.wait(CLOCK_STEP_MS + 1);
      stats = fstatSync(descriptor);
    }
    isKept = stats.isFile();
    return isKept ? { descriptor, stats } : stats.isDirectory() ? 'folder' : null;
  } finally {
    if (!isKept) closeSync(descriptor);
  }
}

function isBelow(root: string, real: string): boolean {
  const relative = path.relative(root, real);
  return !path.isAbsolute(relative) && !relative.split(path.sep).some(isRefused);
}

/** The bytes from `start` up to `end`: whole if they are few, or else as a stream. It closes the file. */
export async function contentOf(
  { descriptor }: OpenFile,
  start: number,
  end: number,
): Promise<Buffer | Readable> {
  const close = (): void => closeSync(descriptor);
  if (end - start <= CHUNK_BYTES) return readExactly(descriptor, start, end - start).finally(close);
  async function* chunks(): AsyncGenerator<Buffer> {
    for (let at = start; at < end; at += CHUNK_BYTES)
      yield await readExactly(descriptor, at, Math.min(CHUNK_BYTES, end - at));
  }
  return Readable.from(chunks(), { objectMode: false }).once('close', close);
}

async function readExactly(descriptor: number, start: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length;) {
    const { bytesRead } = await readAt(descriptor, bytes, filled, length - filled, start + filled);
    // The client has been promised a length, and would wait for the rest.
    if (bytesRead === 0) throw new Error('A file became shorter while it was being sent.');
    filled += bytesRead;
  }
  return bytes;
}
