import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { routablePath, type Path } from '../../pattern/path.js';
import { checkRoute, type Found } from '../../routing/find.js';
import { withoutPort } from '../../routing/host.js';
import { locationOf } from '../../routing/redirect.js';
import { RouteIndex, type Entry } from '../../routing/route-index.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Settings } from '../../http/settings.js';
import { exampleFor, exampleText } from '../endpoints/examples.js';
import { hasOwnConverter } from '../../pattern/converters.js';
import { groupBy } from '../group-by.js';
import { finding, type Finding, type Subject } from './finding.js';
import { domainOf } from './rivals.js';

/** More than any browser follows. A loop whose URL grows never repeats. */
const MAX_HOPS = 40;

interface Ask {
  method: string;
  scheme: string;
  host: string;
  path: string;
}

/** Follows an example of each redirect rule, as a browser would. */
export function* checkRedirects(subject: Subject, settings: Settings): Generator<Finding> {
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
      const loop = loopFrom({ ...start, path }, winnerOf, hosts, settings);
      if (loop === null || loop.routes.some((each) => reported.has(each))) continue;
      for (const each of loop.routes) reported.add(each);
      const sources = [...new Set(loop.routes.map((each) => subject.sourceOf(each)))];
      const others = sources.length > 1 ? ` See also ${sources.slice(1).join(', ')}.` : '';
      const why = new Set(loop.routes).size === 1 ? ' A rule also takes the URLs below its pattern.' : '';
      yield finding(
        'redirect-loop',
        sources[0] ?? null,
        `these redirects never end: ${loop.paths.join(' → ')}.${why}${others}`,
      );
    }
  }
}

function loopFrom(
  first: Ask,
  winnerOf: (ask: Ask) => Found | null,
  hosts: ReadonlySet<string>,
  { origin, basePath }: Settings,
): { paths: string[]; routes: Route[] } | null {
  const hops: { key: string; path: string; route: Route }[] = [];
  for (let ask = first; hops.length < MAX_HOPS;) {
    const key = JSON.stringify(ask);
    const repeat = hops.findIndex((hop) => hop.key === key);
    if (repeat >= 0) {
      const cycle = hops.slice(repeat);
      return { paths: [...cycle.map(({ path }) => path), ask.path], routes: cycle.map(({ route }) => route) };
    }
    const match = winnerOf(ask);
    const redirect = match?.route.redirect;
    if (!match || !redirect) return null;
    hops.push({ key, path: ask.path, route: match.route });

    const [, scheme = ask.scheme, host = ask.host, path = ''] =
      /^(?:(?:([a-z][\w+.-]*):)?\/\/([^/?#]+))?([^?#]*)/i.exec(locationOf(redirect, match, basePath)) ?? [];
    const isHere = host === ask.host || origin.endsWith(`//${host}`) || hosts.has(host);
    if (!isHere || !/^https?$/i.test(scheme) || /^\w+:/.test(path) || !path.startsWith(basePath)) return null;
    ask = {
      method: redirect.status >= 307 ? ask.method : 'GET',
      scheme,
      host,
      path: path.slice(basePath.length) || '/',
    };
  }
  return {
    paths: [...hops.slice(0, 3).map(({ path }) => path), '…'],
    routes: hops.slice(MAX_HOPS / 2).map(({ route }) => route),
  };
}

/** Gives a function that finds a request's match: null where there is none, or where the app's code would have a say. */
function winnerFinder(table: RouteTable): (ask: Ask) => Found | null {
  const indexes = indexesByDomain(table.index.entries);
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
    return winner?.route.when.length === 0 && !winner.route.variables.some(hasOwnConverter) ? winner : null;
  };
}

/** The table's own index knows only paths, so it would offer each request the rules of every host. */
function indexesByDomain(entries: readonly Entry[]): Map<string, RouteIndex> {
  return new Map(
    Array.from(groupBy(entries, domainOf), ([domain, group]) => [domain, new RouteIndex(group)]),
  );
}

function matchOf({ route, shape }: Entry, path: Path, ask: Ask): Found | null {
  const match = matchShape(route, shape, path, 0);
  return match !== null && checkRoute(match, ask) === 'matched' ? match : null;
}
