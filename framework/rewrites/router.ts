import { BatonError, describe } from '../errors/baton-error.js';
import { checkOptionNames } from '../errors/options.js';
import { forward, HTTPError, type HTTPRequest, type Router } from '../index.js';
import { isSamePlace, loopFrom, type Place, type Site, type Hop, stepFrom } from './follow.js';
import { redirectTo, redirectToSpelling } from './location.js';
import { type Address, addressOf, asSource, bestOf, type Hit } from './match.js';
import { encodePath, FULL_URL, hostKey, showPath, splitAtHost } from './paths.js';
import { checkStore, PERMALINK_SCOPE, requireString, toRow } from './row.js';
import type { RewriteStore } from './store.js';

type Scope = string | null | undefined;

export interface RewriteRouterOptions {
  /** The scope to look in: `''` unless given. A function that answers null or undefined skips the lookup. */
  scope?: string | ((request: HTTPRequest) => Scope | Promise<Scope>);
  /** `rewrites` unless given. Each router of a chain needs a name of its own. */
  name?: string;
  /** 50 unless given: after rules such as `admin`, and before catch-all rules such as `$Page`. */
  sortOrder?: number;
  /** Falls back to a row that differs from the URL only in letter case. */
  ignoreCase?: boolean;
  /** All the hosts that this site answers for. Without it, the check for loops takes any host for one of them. */
  hosts?: readonly string[];
}

/**
 * A router that serves the URLs of a store.
 *
 * @example
 * new Director({ rules, handlers, routers: [rewriteRouter(store, { scope: (request) => request.host })] });
 */
export function rewriteRouter(store: RewriteStore, options: RewriteRouterOptions = {}): Router {
  checkStore('rewriteRouter()', store);
  checkOptionNames('rewriteRouter()', options, ['scope', 'name', 'sortOrder', 'ignoreCase', 'hosts']);
  const { scope: wanted = '', name = 'rewrites', sortOrder = 50, ignoreCase = false, hosts } = options;
  const check = (option: keyof RewriteRouterOptions, isRight: boolean, kind: string): void => {
    if (!isRight)
      throw new BatonError(`rewriteRouter(): "${option}" is ${kind}, not ${describe(options[option])}.`);
  };
  check('scope', typeof wanted === 'string' || typeof wanted === 'function', 'a string or a function');
  check('ignoreCase', typeof ignoreCase === 'boolean', 'true or false');
  check('hosts', hosts === undefined || Array.isArray(hosts), 'a list of host names');
  const ownHosts = hosts?.map(hostKey);

  const scopeOf = async (request: HTTPRequest): Promise<Scope> =>
    typeof wanted === 'string' ? wanted : wanted(request);

  // `baton rewrites` finds the app's store on its router, and warns of rows that its options would miss.
  const router: Router & { store: RewriteStore; scope: typeof wanted; ignoreCase: boolean } = {
    scope: wanted,
    ignoreCase,
    name,
    sortOrder,
    store,
    takesAnyEscapes: true,
    async match(request) {
      const address = addressOf(request.url);
      if (address === null) return null;
      const scope = await scopeOf(request);
      const here = { host: '', address };
      const site: Site = {
        get basePath() {
          return request.basePath;
        },
        hostOf: (host) => (isOwnHost(host, request) ? '' : (ownHosts?.includes(host) ?? true) ? host : null),
        async lookUp({ host, address }) {
          // A scope function may well throw for a host that is not its site's.
          const found = host === '' ? scope : await scopeOf(onHost(request, host)).catch(() => null);
          if (
            found === null ||
            found === undefined ||
            requireString('scope', found).startsWith(PERMALINK_SCOPE)
          )
            return null;
          return hasOwnFind(store) ? findIn(store, found, address) : store.lookUp(found, address, ignoreCase);
        },
      };
      const step = await stepFrom(here, site);
      if (step === null || (await wouldLoop(step, here, site, request))) return null;
      return answer(step, here, request);
    },
  };
  return router;
}

/** Whether the app has put a `find()` of its own, such as a cache, in place of the store's. */
function hasOwnFind(store: RewriteStore): boolean {
  const made = Object.getPrototypeOf(store) as Partial<RewriteStore> | null;
  return made?.lookUp === undefined || store.find !== made.find;
}

/** The row for the whole path. `find()` cannot search for a prefix, a query or another letter case. */
async function findIn(store: RewriteStore, scope: string, address: Address): Promise<Hit | null> {
  const hitAt = async (path: string): Promise<Hit | null> => {
    const found = await store.find(path, { scope });
    if (!found) return null;
    const row = toRow({ ...found, path: found.path || '/' }, null, found.flags);
    const hit = bestOf([{ row, isLast: false }], address);
    // A row that refuses the final slash may have another beside it.
    if (!hit && address.sent.endsInSlash && !path.endsWith('/')) return hitAt(`${path}/`);
    return hit && { ...hit, isOtherCase: false };
  };
  return hitAt(address.sent.segments.join('/').replace(/(?<=^|\/)\*$/, '%2A'));
}

async function answer({ hit, url }: Hop, { address }: Place, request: HTTPRequest): Promise<unknown> {
  const { row, source } = hit;
  if (row.redirect === 410) throw new HTTPError(410);
  if (row.redirect !== null) return redirectTo(url, row.redirect, request);
  // A page is served at one spelling, so that search engines see no copies of it.
  const isMisspelt = hit.isOtherCase && !source.isPrefix && source.base !== asSource(address).base;
  const moved = isMisspelt
    ? await redirectToSpelling(request, () => encodePath(showPath(source.base)))
    : null;
  return moved ?? forward(url, { keepQuery: false });
}

/**
 * The store refuses a loop of whole paths. Any other loop depends on the request, and has in it a prefix,
 * a query, a full URL or another letter case. Only such a row looks ahead.
 */
async function wouldLoop(step: Hop, here: Place, site: Site, request: HTTPRequest): Promise<boolean> {
  const { hit, next } = step;
  if (next === null) return false;
  const original = request.isForwarded && hit.row.redirect !== null ? addressOf(request.originalUrl) : null;
  if (original && isSamePlace(next, { host: '', address: original })) return true;
  const isPlain = hit.row.path === hit.source.base && !hit.isOtherCase && !FULL_URL.test(hit.row.target);
  return !isPlain && (await loopFrom(here, step, site)) !== null;
}

const isOwnHost = (host: string, request: HTTPRequest): boolean =>
  host === hostKey(request.host) || host === splitAtHost(request.origin)?.host;

/** The request as a scope function would see it after a redirect to another host. */
function onHost(request: HTTPRequest, host: string): HTTPRequest {
  const changed: Partial<Record<string | symbol, unknown>> = {
    host,
    origin: `${request.scheme}://${host}`,
    getHeader: (name: string) => (name.toLowerCase() === 'host' ? host : request.getHeader(name)),
  };
  return new Proxy(request, {
    get(_, key) {
      const value: unknown = Object.hasOwn(changed, key) ? changed[key] : Reflect.get(request, key);
      return typeof value === 'function' ? (value.bind(request) as unknown) : value;
    },
  });
}
