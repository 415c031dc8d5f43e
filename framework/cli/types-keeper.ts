import { execFile, type ChildProcess } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { readText } from '../inspect/locate.js';
import { BANNER } from '../inspect/types/declarations.js';
import type { Terminal } from './terminal.js';

const BATON = fileURLToPath(new URL('baton.js', import.meta.url));

/** Runs `baton types` for `serve --watch`. It has a process of its own, since the compiler would hold up the server. */
export class TypesKeeper {
  running: ChildProcess | null = null;
  readonly #files = new Set<string>();
  #lastNotes = '';

  constructor(
    private readonly app: string,
    private readonly terminal: Terminal,
  ) {}

  /** Hears of each file of the project. */
  notice(file: string): void {
    if (/\.[cm]?[jt]sx?$/.test(file)) this.#files.add(file);
  }

  /** Rewrites the file wherever it is. A project that has none gets one only if its code asks for the types. */
  update(): void {
    const files = [...this.#files];
    const out = files.find((file) => /\.d\.[cm]?ts$/.test(file) && readText(file).includes(BANNER));
    if (out === undefined && !files.some((file) => readText(file).includes('RequestFor'))) return;
    const args = [BATON, 'types', '--app', this.app, ...(out ? ['--out', path.relative('.', out)] : [])];
    // An app may listen as soon as it is imported, and the server has its port.
    const options = { env: { ...process.env, PORT: '0' } };
    this.running = execFile(
      process.execPath,
      [...process.execArgv, ...args],
      options,
      (error, said, notes) => {
        if (error?.killed) return;
        if (notes !== this.#lastNotes && notes !== '') this.terminal.note(notes.trimEnd());
        this.#lastNotes = notes;
        if (said.startsWith('Wrote')) this.terminal.note(said.trimEnd());
      },
    );
  }
}
