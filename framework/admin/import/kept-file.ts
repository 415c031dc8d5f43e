import { randomUUID } from 'node:crypto';
import { readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';

const PREFIX = 'baton-import-';
const KEPT_MS = 60 * 60 * 1000;

/** An upload and its report, kept on disk from the preview to the import. Only its random ID leads to it. */
export class KeptFile {
  readonly path: string;
  readonly reportPath: string;

  private constructor(
    folder: string,
    readonly id: string,
  ) {
    this.path = join(folder, PREFIX + id);
    this.reportPath = `${this.path}-report`;
  }

  static named(folder: string, id: unknown): KeptFile | null {
    return typeof id === 'string' && /^[\da-f-]{36}$/.test(id) ? new KeptFile(folder, id) : null;
  }

  /** Moves a file to a new ID, so that of two requests for it only one gets it. Null if it is gone. */
  static async take(folder: string, path: string): Promise<KeptFile | null> {
    const kept = new KeptFile(folder, randomUUID());
    try {
      await rename(path, kept.path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
      throw error;
    }
    setTimeout(() => void kept.remove().catch(() => undefined), KEPT_MS).unref();
    await removeOld(folder);
    return kept;
  }

  async remove(): Promise<void> {
    await Promise.all([this.path, this.reportPath].map((path) => rm(path, { force: true })));
  }
}

/** Those of a process that ended before their time was up. One may be gone already, or be another account's. */
async function removeOld(folder: string): Promise<void> {
  const paths = (await readdir(folder))
    .filter((name) => name.startsWith(PREFIX))
    .map((name) => join(folder, name));
  await Promise.allSettled(
    paths.map(async (path) => Date.now() - (await stat(path)).ctimeMs > KEPT_MS && rm(path)),
  );
}
