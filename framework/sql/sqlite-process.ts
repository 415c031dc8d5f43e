import { spawn, type ChildProcess } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Socket } from 'node:net';
import { dirname } from 'node:path';
import { BatonError } from '../errors/baton-error.js';
import { settlesWithin } from './limits.js';
import { CHILD_PROGRAM, HEARTBEAT_MS, type Answer, type Opening, type Statement } from './sqlite-child.js';

const CLOSE_WAIT_MS = 5000;
const INSTEAD = "give a Kysely instance in place of the file's name.";

/** A child process that holds one connection to a SQLite file. It keeps its parent alive only while it owes an answer. */
export class SqliteProcess {
  /** Resolves when the process has ended, for whatever reason. */
  readonly ended: Promise<void>;
  readonly #child: ChildProcess;
  #waiting: { resolve: (answer: Answer) => void; reject: (error: Error) => void } | null = null;
  #failure: Error | null = null;

  private constructor(driver: string) {
    this.#child = spawnRuntime(dirname(driver));
    let lastWords = '';
    this.#child.stderr?.on('data', (text) => (lastWords = `${lastWords}${String(text)}`.slice(0, 500)));
    (this.#child.stderr as Partial<Socket> | null)?.unref?.();
    this.#child.on('message', (answer: Answer) => this.#waiting?.resolve(answer));
    this.ended = new Promise((resolve) => {
      const end = (failure: Error): void => {
        this.#failure ??= failure;
        this.#waiting?.reject(this.#failure);
        resolve();
      };
      this.#child.on('error', (cause) => end(cannotStart(cause)));
      this.#child.on('exit', (code, signal) => end(endedWith(signal ?? String(code), lastWords)));
    });
  }

  static async start(address: string, busyMs: number): Promise<SqliteProcess> {
    const driver = findLibsql();
    const started = new SqliteProcess(driver);
    await started.ask({ driver, address, busyMs, parent: process.pid }).catch(async (error: unknown) => {
      await started.kill();
      throw error;
    });
    return started;
  }

  get isAlive(): boolean {
    return this.#failure === null;
  }

  /** One message at a time. An error of the driver keeps its members, such as `code`. */
  async ask(message: Opening | Statement): Promise<Answer> {
    if (this.#failure) throw this.#failure;
    this.#hold('ref');
    try {
      const answer = await new Promise<Answer>((resolve, reject) => {
        this.#waiting = { resolve, reject };
        // A message that cannot be sent is followed by the child's end, which tells more.
        if (this.#child.pid !== undefined) this.#child.send(message, () => undefined);
      });
      if (answer.error) throw Object.assign(new Error(answer.error.message), answer.error);
      return answer;
    } finally {
      this.#waiting = null;
      if (this.isAlive) this.#hold('unref');
    }
  }

  /** Until the timer is cleared, tells the child that this process is not blocked. */
  startHeartbeat(): NodeJS.Timeout {
    return setInterval(() => this.#child.send(false, () => undefined), HEARTBEAT_MS).unref();
  }

  /** The only way to stop a statement of libsql. SQLite undoes an open transaction, as it does after any crash. */
  kill(): Promise<void> {
    this.#failure ??= new Error("SQLite's process was stopped.");
    this.#hold('ref');
    if (this.#child.pid !== undefined) this.#child.kill('SIGKILL');
    return this.ended;
  }

  /** Lets an idle process end by itself. */
  async close(): Promise<void> {
    this.#failure ??= new Error("SQLite's process was closed.");
    this.#hold('ref');
    if (this.#child.connected) this.#child.disconnect();
    if (!(await settlesWithin(this.ended, CLOSE_WAIT_MS))) await this.kill();
  }

  #hold(how: 'ref' | 'unref'): void {
    if (this.#child.pid === undefined) return;
    this.#child[how]();
    // Bun's channel has no such method, and follows the process.
    (this.#child.channel as Partial<Socket> | null | undefined)?.[how]?.();
  }
}

/** Starts the runtime that this process runs in: Node, Bun or Deno. */
function spawnRuntime(folder: string): ChildProcess {
  const { Deno } = globalThis as { Deno?: { build: { standalone?: boolean } } };
  const sea = process.getBuiltinModule('node:sea') as { isSea(): boolean } | undefined;
  if (Deno?.build.standalone || 'pkg' in process || (!Deno && sea?.isSea()))
    throw new BatonError(
      `SQLite runs in a child process, which a single executable cannot start. So ${INSTEAD}`,
    );
  const env = {
    ...process.env,
    // The app's preloads and debugger are not for the child. But Yarn finds packages through a preload.
    NODE_OPTIONS: process.versions.pnp ? process.env.NODE_OPTIONS : undefined,
    WATCH_REPORT_DEPENDENCIES: undefined,
    ELECTRON_RUN_AS_NODE: '1',
    BUN_BE_BUN: '1',
  };
  try {
    return spawn(process.execPath, ['-e', CHILD_PROGRAM], {
      cwd: folder,
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
      windowsHide: true,
    });
  } catch (cause) {
    throw cannotStart(cause as Error);
  }
}

const endedWith = (cause: string, lastWords: string): Error =>
  new Error(
    lastWords.includes('Utf8Error')
      ? 'libsql cannot read a name or a text that is not UTF-8.'
      : `SQLite's process ended with ${cause}. ${lastWords}`.trim(),
  );

const cannotStart = (cause: Error): Error =>
  new BatonError(
    `SQLite runs in a child process, which could not start (${cause.message}). Allow that, with --allow-run ` +
      `in Deno or --allow-child-process in Node. Or ${INSTEAD}`,
    { cause },
  );

/** Only the child loads libsql. A bundle may have lost its own address, and then the program's stands in. */
function findLibsql(): string {
  try {
    return createRequire(import.meta.url).resolve('libsql');
  } catch (error) {
    const bundle = typeof __filename === 'string' ? __filename : process.argv[1];
    if (bundle === undefined || bundle.startsWith('[')) throw error;
    return createRequire(realpathSync(bundle)).resolve('libsql');
  }
}
