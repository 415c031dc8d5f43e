import type { Router } from '../director/routers/router.js';
import { BatonError, describe } from '../errors/baton-error.js';
import { forward } from '../http/forward.js';
import type { HTTPRequest } from '../http/request.js';
import { redirectTo } from './location.js';
import { encodePath, FULL_URL, splitAtQuery } from './paths.js';
import { checkKeys, checkStore, PERMALINK_SCOPE } from './row.js';
import type { RewriteStore } from './store.js';

type Scope = string | null | undefined;

export interface RewriteRouterOptions {
  /** The scope to look in: `''` unless given. A function that answers null or undefined skips the lookup. */
  scope?: string | ((request: HTTPRequest) => Scope | Promise<Scope>);
  /** `rewrites` unless given. Each router of a chain needs a name of its own. */
  name?: string;
  /** 50 unless given: after rules such as `admin`, and before catch-all rules such as `$Page`. */
  sortOrder?: number;
}

/**
 * A router that serves the URLs of a store.
 *
 * @example
 * new Director({ rules, handlers, routers: [rewriteRouter(store, { scope: (request) => request.host })] });
 */
export function rewriteRouter(store: RewriteStore, options: RewriteRouterOptions = {}): Router {
  checkStore('rewriteRouter()', store);
  checkKeys('rewriteRouter()', options, ['scope', 'name', 'sortOrder']);
  const { scope: wanted = '', name = 'rewrites', sortOrder = 50 } = options;
  if (typeof wanted !== 'string' && typeof wanted !== 'function') {
    throw new BatonError(`rewriteRouter(): "scope" is a string or a function, not ${describe(wanted)}.`);
  }

  // `baton rewrites` finds the app's store on its router.
  const router: Router & { store: RewriteStore } = {
    name,
    sortOrder,
    store,
    async match(request) {
      const scope = typeof wanted === 'string' ? wanted : await wanted(request);
      if (scope === null || scope === undefined) return null;
      // The segments as they were sent: the store decodes them, and must be the only one to.
      const row = await store.find(request.path.raw.join('/'), { scope });
      if (row === null || row.scope.startsWith(PERMALINK_SCOPE)) return null;

      const [address, rest] = splitAtQuery(row.target);
      // A row may send an old domain to the same path on a new one, which this server may answer for too.
      if (address === request.origin + request.basePath + encodePath(row.path)) return null;
      const url = FULL_URL.test(address) ? row.target : encodePath(address) + rest;
      return row.redirect === null ? forward(url) : redirectTo(url, row.redirect, request);
    },
  };
  return router;
}
