import { copyFile, mkdir, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';

/**
 * A file that a `FileField` received. It is deleted when the action ends, unless the action has moved it.
 *
 * @example
 * await data.Photo.moveTo(path.join('uploads', randomUUID()));
 */
export class UploadedFile {
  /** The client's name for it, without folders or control characters. It is for display, not for a path. */
  readonly name: string;
  /** The media type that the client claimed. */
  readonly type: string;
  /** In bytes. */
  size = 0;
  /** Where it is on disk. */
  path: string;

  /** @internal */
  constructor(path: string, name: string, type: string) {
    this.path = path;
    this.name = displayName(name);
    this.type = /^[\w.+-]{1,127}\/[\w.+-]{1,127}$/.test(type) ? type : 'application/octet-stream';
  }

  /** Keeps the file at `destination`, making its folder and replacing what is there. */
  async moveTo(destination: string): Promise<void> {
    await mkdir(dirname(destination), { recursive: true });
    try {
      await rename(this.path, destination);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
      await copyFile(this.path, destination);
      await rm(this.path);
    }
    this.path = destination;
  }

  /** Leaves out the path, which is no business of a client. */
  toJSON(): { name: string; type: string; size: number } {
    return { name: this.name, type: this.type, size: this.size };
  }
}

/** Also drops the marks that reverse text, with which `gpj.exe` poses as `exe.jpg`. */
function displayName(sent: string): string {
  const visible = sent.replaceAll('%22', '"').replace(/[\p{Cc}\p{Bidi_Control}]/gu, '');
  const name = (visible.split(/[/\\]/).at(-1) ?? '').trim().slice(-255).toWellFormed();
  return /^\.*$/.test(name) ? 'file' : name;
}
