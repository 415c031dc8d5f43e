import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { watch as watchFiles } from 'chokidar';
import type { Terminal } from './terminal.js';
import { TypesKeeper } from './types-keeper.js';

const SOURCE = /(?<!\.d)\.([cm]?[jt]sx?|ya?ml)$|(^|[\\/])(package|tsconfig)\.json$/;
/** Folders that are not the app's source, or that the app itself writes to. */
const SKIPPED = /(^|[\\/])(node_modules|\.[^\\/]+)([\\/]|$)|^(data|test|coverage|vendor)([\\/]|$)/;
const BUILT = /^dist([\\/]|$)/;
/** An editor or git changes several files at once. */
const SETTLE_MS = 100;
const PATIENCE_MS = 2000;

/** Runs `baton` with some arguments, again whenever a source file changes, until a signal ends both. */
export async function watch(root: string, app: string, args: string[], terminal: Terminal): Promise<void> {
  // An app in TypeScript runs from its sources, so a build changes nothing. One in JavaScript may import the build.
  const skipped = /\.[cm]?tsx?$/.test(app) ? [SKIPPED, BUILT] : [SKIPPED];
  const types = new TypesKeeper(app, terminal);
  const files = watchFiles(root, {
    ignoreInitial: true,
    ignored(file, stats) {
      if (skipped.some((folders) => folders.test(path.relative(root, file)))) return true;
      if (stats?.isFile() !== true) return false;
      types.notice(file);
      return !SOURCE.test(file);
    },
  });
  await once(files, 'ready');
  files.on('error', (error) => terminal.note(`Cannot watch: ${String(error)}`));

  const start = (): ChildProcess => {
    const started = fork(new URL('baton.js', import.meta.url), args);
    // Only once the server is up: two copies of the app that start together may both set up its database.
    started.once('message', () => types.update());
    return started.once('exit', () => {
      if (!started.killed) terminal.note('The server has stopped. It starts again when a file changes.');
    });
  };
  let child = start();
  let turn = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  files.on('all', (event, file) => {
    if (event.endsWith('Dir')) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      turn = turn.then(async () => {
        terminal.note(`${path.relative(root, file)} changed. Starting again.`);
        await Promise.all([child, types.running].map(stop));
        child = start();
      });
    }, SETTLE_MS);
  });

  await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  await files.close();
  clearTimeout(timer);
  await turn;
  await Promise.all([child, types.running].map(stop));
}

async function stop(child: ChildProcess | null): Promise<void> {
  if (child === null || child.exitCode !== null || child.signalCode !== null) return;
  const force = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
  child.kill('SIGTERM');
  await once(child, 'exit');
  clearTimeout(force);
}
