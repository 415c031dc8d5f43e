import { andThen, firstOf, type MaybePromise } from '../../async/maybe-promise.js';
import { BatonError } from '../../errors/baton-error.js';
import { nests } from '../../handlers/dispatch/answer.js';
import type { HTTPRequest } from '../../http/request.js';
import type { Router } from './router.js';

export interface PageRouterOptions<Page> {
  /** The page at a path (decoded, without outer slashes), or nothing. */
  find: (path: string, request: HTTPRequest) => MaybePromise<Page | null | undefined>;
  /** A handler for the page, a forward or a response. A handler also gets the URLs below the page. */
  serve: (page: Page, request: HTTPRequest) => unknown;
  /** The most segments in a page's path, which bounds the lookups for one URL. 8 by default. */
  depth?: number;
  /** `pages` by default. */
  name?: string;
  /** 60 by default. */
  sortOrder?: number;
}

/**
 * Serves pages from the app's own lookup. The longest path that is a page wins.
 *
 * @example
 * pageRouter({ find: (path) => pages.byPath(path), serve: (page) => new PageController(page) });
 */
export function pageRouter<Page>({
  find,
  serve,
  depth = 8,
  name = 'pages',
  sortOrder = 60,
}: PageRouterOptions<Page>): Router {
  if (typeof find !== 'function' || typeof serve !== 'function') {
    throw new BatonError('the page router needs both find(path) and serve(page).');
  }
  return {
    name,
    sortOrder,
    match: (request) =>
      firstOf(candidates(request, depth), ({ path, count, isStem }) =>
        andThen(find(path, request), (page) => {
          if (page === null || page === undefined) return null;
          request.routing.rewind();
          request.routing.consume(count).tookStem = isStem;
          return andThen(serve(page, request), (result) =>
            request.allParsed() || nests(result) ? result : null,
          );
        }),
      ),
  };
}

/** The path, then the path without its format, then each shorter one. The root is no prefix of anything. */
function candidates(
  { routing: { path } }: HTTPRequest,
  depth: number,
): { path: string; count: number; isStem: boolean }[] {
  const { length } = path.segments;
  const pieces = path.textFrom(0).split('/');
  const list = [];
  for (let count = Math.min(length, depth); count >= Math.min(length, 1); count--) {
    const text = pieces.slice(0, count).join('/');
    list.push({ path: text, count, isStem: false });
    if (count === length && path.extension !== null)
      list.push({ path: text.slice(0, -path.extension.length - 1), count, isStem: true });
  }
  return list;
}
