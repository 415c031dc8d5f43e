import { createWriteStream } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Stream, type Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import type { HTTPRequest } from '../http/request.js';
import { HTTPResponse } from '../http/response.js';
import { UploadedFile } from './uploaded-file.js';

interface Source {
  content: Readable;
  maxSize: number;
  /** The bytes that have been taken from it. */
  taken: number;
}

/** The temporary files of one request: a private folder, made for the first of them, in which they are numbered. */
export class Spool {
  #folder: Promise<string> | null = null;
  readonly #writes: Promise<unknown>[] = [];
  readonly #abort = new AbortController();

  readonly #sources: Source[] = [];

  #isDiscarding = false;

  constructor(private readonly parent: string) {}

  /** The bytes so far that are written, or will be. */
  get kept(): number {
    return this.#sources.reduce(
      (sum, { content, maxSize, taken }) => sum + Math.min(taken + content.readableLength, maxSize),
      0,
    );
  }

  /** Writes up to `maxSize` bytes, and counts the rest in the file's `size` without keeping it. */
  store(content: Readable, name: string, type: string, maxSize: number): Promise<UploadedFile> {
    const source = { content, maxSize, taken: 0 };
    const write = this.#write(source, String(this.#writes.length), name, type);
    this.#writes.push(write);
    this.#sources.push(source);
    return write;
  }

  /** From now on, files are read within their limits, but none of their bytes is written. */
  discard(): void {
    this.#isDiscarding = true;
  }

  /** Clears the files once `answer` has settled or, if it gives a stream that may read one, once that has been sent. */
  async clearAfter<Result>(request: HTTPRequest, answer: Promise<Result>): Promise<Result> {
    let result: Result | undefined;
    try {
      return (result = await answer);
    } finally {
      const body = result instanceof HTTPResponse ? result.body : result;
      if (body instanceof Stream || body instanceof ReadableStream || body instanceof Blob)
        request.onClose(() => void this.clear().catch(() => undefined));
      else await this.clear();
    }
  }

  /** Waits for the writes to stop first, or one could make its file after the folder was listed. */
  async clear(): Promise<void> {
    this.#abort.abort();
    await Promise.allSettled(this.#writes);
    const folder = await this.#folder?.catch(() => undefined);
    if (folder !== undefined) await rm(folder, { recursive: true, force: true });
  }

  async #write(source: Source, key: string, name: string, type: string): Promise<UploadedFile> {
    // Once `clear()` has run, nothing would delete a new folder.
    this.#abort.signal.throwIfAborted();
    this.#folder ??= mkdir(this.parent, { recursive: true }).then(() =>
      mkdtemp(join(this.parent, 'baton-upload-')),
    );
    const file = new UploadedFile(join(await this.#folder, key), name, type);
    const room = this.#isDiscarding ? 0 : source.maxSize;
    async function* upToMax(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        source.taken = file.size += chunk.length;
        if (file.size <= room) yield chunk;
      }
    }
    const { signal } = this.#abort;
    signal.throwIfAborted();
    const target = createWriteStream(file.path, { flags: 'wx', mode: 0o600 });
    try {
      await pipeline(source.content, upToMax, target, { signal });
    } finally {
      await finished(target.destroy()).catch(() => undefined);
    }
    return file;
  }
}
