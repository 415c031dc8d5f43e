import { existsSync } from 'node:fs';
import type { Director } from '../../director.js';
import { BatonError } from '../../errors/baton-error.js';
import { openRewriteStore, startDryRun } from '../../rewrites/open.js';
import type { RewriteStore } from '../../rewrites/store.js';
import { locate } from '../../sql/location.js';
import { loadApp, setupOf } from '../app/load.js';
import type { Call } from '../command.js';
import type { Terminal } from '../terminal.js';

/** Runs `work` on the store that `--store` names, or else on the app's own. The app is null if it was not needed. */
export async function withStore<T>(
  call: Call,
  terminal: Terminal,
  work: (store: RewriteStore, app: Director | null) => Promise<T>,
): Promise<T> {
  if (call.has('dry-run')) startDryRun();
  const location = call.value('store');
  const app = location === undefined ? await loadApp(call, terminal) : null;
  const store = app ? storeIn(app) : await open(location ?? '', call);
  try {
    return await work(store, app);
  } finally {
    await store.close();
  }
}

/** Only a real import makes a database. */
function open(location: string, call: Call): Promise<RewriteStore> {
  const { driver, address } = locate(location, '--store');
  const isMissing = driver === 'libsql' && address !== ':memory:' && !existsSync(address);
  if (isMissing && call.words[0] !== 'import') throw new BatonError(`there is no database at ${address}.`);
  return openRewriteStore(location);
}

function storeIn(app: Director): RewriteStore {
  const { routers, options } = setupOf(app);
  const users = [...routers.map(({ router }) => router), ...Object.values(options.converters ?? {})];
  const [store, ...others] = new Set(users.flatMap((user) => storeOf(user) ?? []));
  if (store && others.length === 0) return store;
  throw new BatonError(
    `the app has ${store ? 'several stores' : 'no rewriteRouter or permalink'}. Name the database with --store.`,
  );
}

/** The store of a `rewriteRouter` or a permalink. */
export function storeOf(user: object): RewriteStore | null {
  const store = 'store' in user ? user.store : null;
  return typeof store === 'object' && store !== null && 'importCSV' in store ? (store as RewriteStore) : null;
}
