import type Koa from 'koa';
import type { Exchange } from '../../http/exchange.js';
import { asError, HTTPError } from '../../http/http-error.js';

type Listener = (error: unknown, ctx?: Koa.Context) => void;

/** Marks the listener that Baton puts on an app in place of Koa's own. */
const STAND_IN = Symbol('stands in for app.onerror');

/** Tells the app's own `error` listeners, and says whether there were any. A missing page is no error in Koa. */
export function emitError(
  error: Error,
  exchange: Exchange,
  given: Koa | undefined,
  onFailure: (failure: Error) => void,
): boolean {
  const app = exchange.context?.app ?? given;
  if (app === undefined || (error instanceof HTTPError && [404, 405].includes(error.status))) return false;
  const listeners = appsOwnListeners(app);
  for (const listener of listeners) {
    try {
      listener.call(app, error, exchange.needContext());
    } catch (cause) {
      onFailure(new Error("A listener for the Koa app's errors failed.", { cause }));
    }
  }
  return listeners.length > 0;
}

/** Koa adds its listener only when it serves, and an `error` event that nobody hears ends the process. */
export function listenInPlaceOfKoa(app: Koa, log: (error: Error, ctx?: Koa.Context) => void): Koa {
  if (app.listenerCount('error') > 0) return app;
  const listener: Listener = (error, ctx) => {
    if (appsOwnListeners(app).length === 0) log(asError(error), ctx);
  };
  return app.on('error', Object.assign(listener, { [STAND_IN]: true }));
}

function appsOwnListeners(app: Pick<Koa, 'rawListeners'>): Listener[] {
  const koasOwn = defaultListenerOf(app);
  return (app.rawListeners('error') as Listener[]).filter((each) => each !== koasOwn && !(STAND_IN in each));
}

/** The app may come from another copy of Koa, or replace `onerror`, so Koa's class is found by another method. */
function defaultListenerOf(app: object): unknown {
  let found: unknown;
  for (let at: object | null = app; at !== null; at = Reflect.getPrototypeOf(at))
    if (Object.hasOwn(at, 'createContext')) found = Reflect.get(at, 'onerror');
  return found;
}
