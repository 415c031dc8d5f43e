import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { sender } from '../support/hosts.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const PASSWORD = 'a long way to the top';

export function temporaryFolder(t) {
  const folder = mkdtempSync(path.join(tmpdir(), 'baton-club-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the built app, or another command, on a free port with data of its own, until the test ends. */
export function launch(t, env = {}, [command, ...args] = [process.execPath, 'build/server.js'], cwd = root) {
  const defaults = { PORT: '0', BATON_ENV: '', ADMIN_PASSWORD: PASSWORD, DATA_DIR: temporaryFolder(t) };
  const child = spawn(command, args, { cwd, env: { ...process.env, ...defaults, ...env } });
  const app = { child, output: '', exited: once(child, 'close').then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (app.output += text));
  app.stop = () => (child.kill(), app.exited);
  t.teardown(app.stop);

  /** Waits for the next greeting, and gives a function that sends requests to the address in it. */
  app.started = async () => {
    const from = app.output.length;
    const greeting = () => /(http:\/\/127\.0\.0\.1:(\d+))[^]*\n\n$/.exec(app.output.slice(from));
    while (!greeting()) {
      const hasExited = await Promise.race([
        once(child.stdout, 'data').then(() => false),
        app.exited.then(() => true),
      ]);
      if (hasExited) throw new Error(`The app did not start:\n${app.output}`);
    }
    const [, origin, port] = greeting();
    return Object.assign(sender(Number(port)), { origin, app });
  };
  return app;
}

export const startClub = (t, env) => launch(t, env).started();
