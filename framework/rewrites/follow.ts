// Follows rows as a browser would, to keep them from sending it round a loop.
import { BROWSER_HOPS, walkRedirects } from '../redirects/walk.js';
import { type Address, addressOf, asSource, destinationOf, type Hit, isWithin } from './match.js';
import { SPLAT, splitAtHost, targetUrl } from './paths.js';
import { keyOf } from './source.js';

/** A chain of different rows counts as endless only at this length. */
const MAX_HOPS = 200;

/** A URL, without its scheme: behind a proxy, a server cannot be sure of that. */
export interface Place {
  host: string;
  address: Address;
}

export interface Site {
  basePath: string;
  /** The name under which the rows answer for a host, or null if they do not. */
  hostOf(host: string): string | null;
  lookUp(place: Place): Promise<Hit | null>;
}

export interface Hop {
  hit: Hit;
  /** Empty for a page that is gone. */
  url: string;
  /** Null where the way leaves the site, or ends. */
  next: Place | null;
}

const identify = ({ host, address }: Place): string => `${host}/${keyOf(asSource(address))}`;

export const isSamePlace = (a: Place, b: Place): boolean => identify(a) === identify(b);

/** What the rows do with a URL. A row leaves alone a URL that already is where the row would send it. */
export async function stepFrom(place: Place, site: Site): Promise<Hop | null> {
  const hit = await site.lookUp(place);
  if (hit === null) return null;
  if (hit.row.redirect === 410) return { hit, url: '', next: null };
  const url = destinationOf(hit, place.address);
  const next = placeOf(url, place, site);
  return next && (isSamePlace(next, place) || isInOwnTarget(hit, place, site)) ? null : { hit, url, next };
}

function placeOf(url: string, from: Place, site: Site): Place | null {
  const full = splitAtHost(url);
  const host = full ? site.hostOf(full.host) : from.host;
  const below = full?.rest.startsWith(site.basePath) ? full.rest.slice(site.basePath.length) : null;
  const path = full ? below : url;
  const address = path !== null && /^([/?#]|$)/.test(path) ? addressOf(path) : null;
  return host === null || address === null ? null : { host, address };
}

/** `docs/*` to `docs/v2/:splat` is not for what is under `docs/v2`. */
function isInOwnTarget({ row, source }: Hit, place: Place, site: Site): boolean {
  const target = targetUrl(row.target);
  const at = source.isPrefix ? target.indexOf(SPLAT) : -1;
  const folder = at < 0 ? null : placeOf(target.slice(0, target.lastIndexOf('/', at) + 1), place, site);
  if (folder?.host !== place.host) return false;
  const { base } = asSource(folder.address);
  return base !== source.base && isWithin(base, source.base) && isWithin(asSource(place.address).base, base);
}

/**
 * The steps by which `first` brings a browser back to `start`, or keeps it going for ever. Null if it does not.
 * With `a → b → c → b`, the row for `a` gets null: it only leads into the loop, which `b` or `c` breaks.
 */
export async function loopFrom(start: Place, first: Hop, site: Site): Promise<Hop[] | null> {
  const findRepeatedRow = (steps: readonly Hop[]): number =>
    steps.findIndex(({ hit }, at) => at > 0 && hit.row.path === first.hit.row.path);
  const { hops, stoppedAt, loopStart } = await walkRedirects<Place, Hop>(start, {
    identify,
    async visit(place) {
      const step = place === start ? first : await stepFrom(place, site);
      return step?.hit.isLast ? null : step;
    },
    isTooLong: (steps) => steps.length > (findRepeatedRow(steps) < 0 ? MAX_HOPS : BROWSER_HOPS),
  });
  if (loopStart !== null || stoppedAt === null) return loopStart === 0 ? hops : null;
  const again = findRepeatedRow(hops);
  return again < 0 ? hops : hops.slice(0, again);
}
