import { Director, type DirectorOptions, type HTTPRequest } from 'koa-baton';
import type { ApiHandler, State } from './api-handler.js';
import { Articles } from './articles.js';
import { userOf } from './auth.js';
import { MemoryStore, type Store } from './store.js';
import { Users } from './users.js';

/** The API over a store. Each test passes one of its own. */
export function createDirector(store: Store) {
  /** Makes a handler for each request, with the store and that request's state. */
  const inject = (Handler: new (store: Store, state: State) => ApiHandler) => ({
    class: Handler,
    create: async (request: HTTPRequest) => new Handler(store, { user: await userOf(request, store) }),
  });

  return new Director({
    strict: true,
    environment: process.env.BATON_ENV as DirectorOptions['environment'],
    rules: { users: 'Users', articles: 'Articles' },
    handlers: { Users: inject(Users), Articles: inject(Articles) },
    securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
  });
}

const store = new MemoryStore();

export default createDirector(store);

/** "baton serve" calls this on SIGTERM, once the open requests have finished, and waits for it. */
export const onShutdown = () => store.close();
