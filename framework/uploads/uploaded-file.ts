import { randomUUID } from 'node:crypto';
import { chmod, copyFile, mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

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

  /** Keeps the file at `destination`, making its folder and replacing what is there. It gets the mode of any new file there. */
  async moveTo(destination: string): Promise<void> {
    await mkdir(dirname(destination), { recursive: true });
    // Only making a file tells its mode, which follows from the umask or from the folder's default ACL.
    const beside = join(dirname(destination), `.baton-${randomUUID()}`);
    await writeFile(beside, '', { flag: 'wx' });
    try {
      await chmod(this.path, (await stat(beside)).mode);
      await rename(this.path, destination);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
      await copyFile(this.path, beside);
      await rename(beside, destination);
      await rm(this.path);
    } finally {
      await rm(beside, { force: true });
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
