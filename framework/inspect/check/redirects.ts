import { encodeSegment } from '../../pattern/encode.js';
import { matchShape } from '../../pattern/match.js';
import { Path, PathError } from '../../pattern/path.js';
import { matchesHost, type Found } from '../../routing/find.js';
import { withoutPort } from '../../routing/host.js';
import { locationOf } from '../../routing/redirect.js';
import type { RouteTable } from '../../routing/route-table.js';
import type { Route } from '../../routing/route.js';
import type { Settings } from '../../http/settings.js';
import { exampleFor, exampleText } from '../endpoints/examples.js';
import { hasOwnConverter } from '../../pattern/converters.js';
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
      const loop = loopFrom({ ...start, path }, table, hosts, settings);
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
  table: RouteTable,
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
    const match = winnerOf(table, ask);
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

/** Null where no rule matches, or where the app's code would have a say. */
function winnerOf(table: RouteTable, { method, scheme, host, path: url }: Ask): Found | null {
  let path: Path;
  try {
    path = new Path(url, table.extensions);
  } catch (error) {
    if (error instanceof PathError) return null;
    throw error;
  }
  const name = withoutPort(host.toLowerCase());
  for (const entry of table.index.candidates(path, 0)) {
    if (!name.endsWith(domainOf(entry))) continue;
    const { route, shape } = entry;
    const match = matchShape(route, shape, path, 0);
    if (match === null || (route.isExact && match.parsed < path.segments.length) || !matchesHost(match, host))
      continue;
    if ((route.scheme ?? scheme) !== scheme || route.methods?.includes(method) === false) continue;
    match.defaults = route.defaults;
    return route.when.length > 0 || route.variables.some(hasOwnConverter) ? null : match;
  }
  return null;
}
