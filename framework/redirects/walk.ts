import type { MaybePromise } from '../async/maybe-promise.js';

/** Browsers give up after this many redirects. */
export const BROWSER_HOPS = 20;

interface Walker<Place, Hop> {
  /** What answers at a place, with the place that it redirects to. Null if nothing does. */
  visit: (place: Place) => MaybePromise<(Hop & { next: Place | null }) | null>;
  /** The same text for two spellings of one place. */
  identify: (place: Place) => string;
  /** A loop whose URL grows never repeats a place, so a walk needs a limit. A browser's unless given. */
  isTooLong?: (hops: readonly Hop[]) => boolean;
}

interface Walk<Place, Hop> {
  hops: Hop[];
  /** Where a walk that does not end was given up. */
  stoppedAt: Place | null;
  /** The index of the hop that the last one leads back to. */
  loopStart: number | null;
}

/** Follows redirects from `start` as a browser would, until they end, repeat a place or go on for too long. */
export async function walkRedirects<Place, Hop>(
  start: Place,
  { visit, identify, isTooLong = (hops) => hops.length > BROWSER_HOPS }: Walker<Place, Hop>,
): Promise<Walk<Place, Hop>> {
  const hops: Hop[] = [];
  const seen = new Map<string, number>();
  for (let place: Place | null = start; place !== null;) {
    const key = identify(place);
    const loopStart = seen.get(key) ?? null;
    if (loopStart !== null || isTooLong(hops)) return { hops, stoppedAt: place, loopStart };
    seen.set(key, hops.length);
    const hop: (Hop & { next: Place | null }) | null = await visit(place);
    if (hop) hops.push(hop);
    place = hop?.next ?? null;
  }
  return { hops, stoppedAt: null, loopStart: null };
}
