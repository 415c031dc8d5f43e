import path from 'node:path';
import type { Setup } from '../../director/setup.js';
import { BatonError } from '../../errors/baton-error.js';
import { NEEDS_SECRET } from '../../errors/needs-secret.js';
import { TREE_PATH } from '../../inspect/dev/layout.js';
import { folderWith, moduleIn } from '../app/find.js';
import { Director } from '../../director.js';
import { directorIn, importModule, prepareApp } from '../app/load.js';
import { wholeNumber } from '../arguments.js';
import { APP_OPTIONS, EXIT, type Command } from '../command.js';
import { listen, PATIENCE_MS } from '../listen.js';
import type { Terminal } from '../terminal.js';

export const command: Command = {
  usage: '',
  words: [0, 0],
  options: {
    port: { value: 'PORT', short: 'p', help: 'Set PORT (default: 3000; 0 picks a free one)' },
    host: { value: 'HOST', help: 'Set HOST, the address to listen on (default: 127.0.0.1)' },
    watch: { short: 'w', help: 'Start again, and update the types, when a source or YAML file changes' },
    ...APP_OPTIONS,
  },

  async run(call, terminal) {
    const port = wholeNumber(call.value('port') ?? (process.env.PORT || '3000'), 'the port', 0, 65_535);
    const file = prepareApp(call);
    if (call.has('port')) process.env.PORT = String(port);
    if (call.has('host')) process.env.HOST = call.value('host');

    if (call.has('watch')) {
      const { watch } = await import('../watch.js');
      const root = folderWith('package.json', path.dirname(file)) ?? path.dirname(file);
      await watch(root, file, ['serve', ...(call.has('app') ? ['--app', file] : [])], terminal);
      return EXIT.ok;
    }
    // Under --watch, a server must not outlive a watcher that was killed.
    if (process.connected)
      process.once('disconnect', () => process.kill(process.pid, 'SIGTERM')).channel?.unref();
    const server = call.has('app') ? undefined : moduleIn(path.dirname(file), 'server');
    if (server === undefined) return serve(file, port, process.env.HOST || '127.0.0.1', terminal);
    await importModule(server);
    tellWatcher();
    return null;
  },
};

/** Under --watch, the watcher waits for this before it writes the types. */
const tellWatcher = (): unknown => process.connected && process.send?.('started');

/** Serves until a signal, then lets open requests and the app's clean-up finish. */
async function serve(file: string, port: number, host: string, terminal: Terminal): Promise<number | null> {
  const director = await directorIn(file);
  const { onShutdown } = (await importModule(file)) as { onShutdown?: unknown };
  const setup = Director.setupOf(director);
  requireSecret(setup);
  const { environment } = setup.settings;
  const { appListens } = await listen(director, port, host, (origin) => {
    terminal.line('Serving ', ['cyan', origin], ` (${environment})`);
    if (environment === 'dev') terminal.line(['dim', `All URLs: ${origin}${TREE_PATH}`]);
    tellWatcher();
  });

  let isCleaning = true;
  const deadline = setTimeout(() => {
    terminal.note(`The app was still busy after ${PATIENCE_MS / 1000} seconds of clean-up, and was stopped.`);
    void terminal.exit(isCleaning ? EXIT.failure : EXIT.ok);
  }, PATIENCE_MS);
  if (typeof onShutdown === 'function') await (onShutdown as () => unknown)();
  isCleaning = false;
  // Nothing tells when a signal's listener is done, but for the process having no more work.
  deadline.unref();
  return appListens ? null : EXIT.ok;
}

function requireSecret({ settings, tables }: Setup): void {
  if (settings.environment !== 'live' || settings.secrets.length > 0) return;
  for (const mounted of tables)
    for (const route of mounted.table.routes)
      if (NEEDS_SECRET in (mounted.sourceOf(route)?.class ?? {}))
        throw new BatonError(
          `${route.place}: its forms need a secret in live, and the Director has none. Give it "secret: process.env.SECRET", and set that variable.`,
        );
}
