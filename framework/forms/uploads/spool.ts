import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import type { BusboyFileStream } from '@fastify/busboy';
import { UploadedFile } from './uploaded-file.js';

/** The temporary files of one request: a private folder, made for the first of them, in which they are numbered. */
export class Spool {
  #folder: Promise<string> | null = null;
  readonly #writes: Promise<unknown>[] = [];
  readonly #abort = new AbortController();

  readonly #sources: [content: BusboyFileStream, maxSize: number][] = [];

  #isDiscarding = false;

  constructor(private readonly parent: string) {}

  /** The bytes so far that are written, or will be. */
  get kept(): number {
    return this.#sources.reduce((sum, [{ bytesRead }, maxSize]) => sum + Math.min(bytesRead, maxSize), 0);
  }

  /** Writes up to `maxSize` bytes, and counts the rest in the file's `size` without keeping it. */
  store(content: BusboyFileStream, name: string, type: string, maxSize: number): Promise<UploadedFile> {
    const write = this.#write(
      content,
      String(this.#writes.length),
      name,
      type,
      this.#isDiscarding ? 0 : maxSize,
    );
    this.#writes.push(write);
    this.#sources.push([content, maxSize]);
    return write;
  }

  /** From now on, files are read within their limits, but none of their bytes is written. */
  discard(): void {
    this.#isDiscarding = true;
  }

  /** Waits for the writes to stop first, or one could make its file after the folder was listed. */
  async clear(): Promise<void> {
    this.#abort.abort();
    await Promise.allSettled(this.#writes);
    const folder = await this.#folder?.catch(() => undefined);
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }

  async #write(
    content: Readable,
    key: string,
    name: string,
    type: string,
    max: number,
  ): Promise<UploadedFile> {
    this.#folder ??= mkdir(this.parent, { recursive: true }).then(() =>
      mkdtemp(join(this.parent, 'baton-upload-')),
    );
    const file = new UploadedFile(join(await this.#folder, key), name, type);
    async function* upToMax(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) if ((file.size += chunk.length) <= max) yield chunk;
    }
    const { signal } = this.#abort;
    signal.throwIfAborted();
    const target = createWriteStream(file.path, { flags: 'wx', mode: 0o600 });
    try {
      await pipeline(content, upToMax, target, { signal });
    } finally {
      await finished(target.destroy()).catch(() => undefined);
    }
    return file;
  }
}
