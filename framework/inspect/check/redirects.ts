import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { routablePath, type Path } from '../../pattern/path.js';
import { BROWSER_HOPS, walkRedirects } from '../../redirects/walk.js';
import { checkRoute, type Found } from '../../routing/find.js';
import { withoutPort } from '../../routing/host.js';
import { locationOf } from '../../routing/redirect.js';
import { indexBy, type Entry } from '../../routing/route-index.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Settings } from '../../http/settings.js';
import { exampleFor, exampleText } from '../endpoints/examples.js';
import { mayDecline } from '../../routing/precedence/conditions.js';
import { finding, type Finding, type Subject } from './finding.js';
import { domainOf } from '../../routing/precedence/overlaps.js';

interface Ask {
  method: string;
  scheme: string;
  host: string;
  path: string;
}

interface Hop {
  path: string;
  route: Route;
  next: Ask;
}

/** Follows an example of each redirect rule, as a browser would. */
export async function checkRedirects(subject: Subject, settings: Settings): Promise<Finding[]> {
  const findings: Finding[] = [];
  const { table } = subject;
  const winnerOf = winnerFinder(table);
  const reported = new Set<Route>();
  const hosts = new Set(
    table.routes.flatMap(({ isExternal, host }) => (!isExternal && host ? [host.source] : [])),
  );
  for (const { route, shape } of table.index.entries) {
    if (route.redirect === null) continue;
    const texts = shape.steps.map((step) => exampleFor([step]));
    const [siteScheme, siteHost = ''] = settings.origin.split('://');
    // A rule for every host also gets the requests for the host that it redirects to, if that one is this site.
    const host = route.host ? exampleText(route.host.tokens) : siteHost;
    const start = {
      method: route.methods?.[0] ?? 'GET',
      scheme: route.scheme ?? (siteScheme || 'http'),
      host,
    };
    for (const length of new Set([shape.required, texts.length])) {
      const path = `/${texts
        .slice(0, length)
        .map((text) => encodeSegment(text ?? 'x'))
        .join('/')}`;
      const loop = await findLoop({ ...start, path }, (ask) =>
        redirectOnce(ask, winnerOf(ask), hosts, settings),
      );
      if (loop === null || loop.routes.some((each) => reported.has(each))) continue;
      for (const each of loop.routes) reported.add(each);
      const sources = [...new Set(loop.routes.map((each) => subject.sourceOf(each)))];
      const others = sources.length > 1 ? ` See also ${sources.slice(1).join(', ')}.` : '';
      const why = new Set(loop.routes).size === 1 ? ' A rule also takes the URLs below its pattern.' : '';
      const message = `these redirects never end: ${loop.paths.join(' → ')}.${why}${others}`;
      findings.push(finding('redirect-loop', sources[0] ?? null, message));
    }
  }
  return findings;
}

async function findLoop(
  first: Ask,
  visit: (ask: Ask) => Hop | null,
): Promise<{ paths: string[]; routes: Route[] } | null> {
  // The walk goes twice as far as a browser, so that its second half has only rules of the loop.
  const { hops, stoppedAt, loopStart } = await walkRedirects<Ask, Hop>(first, {
    visit,
    identify: (ask) => JSON.stringify(ask),
    isTooLong: ({ length }) => length >= 2 * BROWSER_HOPS,
  });
  if (stoppedAt === null) return null;
  const paths = hops.map(({ path }) => path);
  return {
    paths: loopStart === null ? [...paths.slice(0, 3), '…'] : [...paths.slice(loopStart), stoppedAt.path],
    routes: hops.slice(loopStart ?? BROWSER_HOPS).map(({ route }) => route),
  };
}

/** Null unless the match redirects to a URL of this site. */
function redirectOnce(
  ask: Ask,
  match: Found | null,
  hosts: ReadonlySet<string>,
  { origin, basePath }: Settings,
): Hop | null {
  const redirect = match?.route.redirect;
  if (!match || !redirect) return null;
  const [, scheme = ask.scheme, host = ask.host, path = ''] =
    /^(?:(?:([a-z][\w+.-]*):)?\/\/([^/?#]+))?([^?#]*)/i.exec(locationOf(redirect, match, basePath)) ?? [];
  const isHere = host === ask.host || origin.endsWith(`//${host}`) || hosts.has(host);
  if (!isHere || !/^https?$/i.test(scheme) || /^\w+:/.test(path) || !path.startsWith(basePath)) return null;
  const method = redirect.status >= 307 ? ask.method : 'GET';
  const next = { method, scheme, host, path: path.slice(basePath.length) || '/' };
  return { path: ask.path, route: match.route, next };
}

/** Gives a function that finds a request's match: null where there is none, or where the app's code would have a say. */
function winnerFinder(table: RouteTable): (ask: Ask) => Found | null {
  // The table's own index knows only paths, so it would offer each request the rules of every host.
  const indexes = indexBy(table.index.entries, domainOf);
  return (ask) => {
    const path = routablePath(ask.path, table.extensions);
    if (path === null) return null;
    const name = withoutPort(ask.host.toLowerCase());
    let [winner, order]: [Found | null, number] = [null, Infinity];
    for (let at = 0; at <= name.length; at++) {
      for (const entry of indexes.get(name.slice(at))?.candidates(path, 0) ?? []) {
        if (entry.order > order) break;
        const match = matchOf(entry, path, ask);
        if (match) [winner, order] = [match, entry.order];
      }
    }
    return winner && !mayDecline(winner.route) ? winner : null;
  };
}

function matchOf({ route, shape }: Entry, path: Path, ask: Ask): Found | null {
  const match = matchShape(route, shape, path, 0);
  return match !== null && checkRoute(match, ask) === 'matched' ? match : null;
}
