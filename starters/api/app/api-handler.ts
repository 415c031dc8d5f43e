import { RequestHandler } from 'koa-baton';
import { unauthorized } from './auth.js';
import type { Store, StoredUser } from './store.js';

/** What is known of one request before any action runs. */
export interface State {
  readonly user: StoredUser | null;
}

/** The options of an action that needs a user. The guard runs before the body is checked. */
export const SIGNED_IN = { guard: '->isSignedIn', errors: { 401: 'The token is missing or unknown.' } };

/** What all handlers of the API share. One is made for each request. */
export class ApiHandler extends RequestHandler {
  readonly store: Store;
  readonly state: State;

  constructor(store: Store, state: State) {
    super();
    this.store = store;
    this.state = state;
  }

  /** The current user. Without one, the request ends in 401. */
  get user(): StoredUser {
    if (this.state.user === null) throw unauthorized();
    return this.state.user;
  }

  isSignedIn() {
    return Boolean(this.user);
  }
}
