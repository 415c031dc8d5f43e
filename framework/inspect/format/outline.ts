import type { Endpoint } from '../endpoints/endpoint.js';
import {
  addressText,
  conditionsOf,
  endingText,
  endpointPath,
  guardOf,
  hopText,
  listed,
  ruleOf,
} from './listing.js';
import { pathText } from '../../routing/segment.js';
import type { Hop } from '../endpoints/trail.js';
import { verbsText } from '../endpoints/verbs.js';
import { groupBy } from '../../routing/group-by.js';

/** The tree as it is drawn: by `--tree`, by `--mermaid` and on the dev page. */
export interface Branch {
  /** The segments that it adds to its parent's. */
  path: string;
  /** Null where the URLs go on below. */
  verbs: string | null;
  target: string;
  ending: string;
  guard: string | null;
  notes: string[];
  /** For a leaf, its endpoint. */
  endpoint: Endpoint | null;
  children: Branch[];
}

/** Endpoints that came the same way share their hops, so grouping by hop gives the nesting back. */
export function outline(endpoints: readonly Endpoint[], depth = 0): Branch[] {
  const groups = groupBy(endpoints, (each) => (depth < each.hops.length - 1 && each.hops[depth]) || each);
  return [...groups].map(([key, group]) => ('hops' in key ? leaf(key) : fork(key, group, depth)));
}

function fork(hop: Hop, group: [Endpoint, ...Endpoint[]], depth: number): Branch {
  const longest = group.reduce((a, b) => (b.segments.length > a.segments.length ? b : a));
  const required = Math.min(...group.map((each) => each.required));
  const path = pathText(longest.segments.slice(hop.start, hop.end), required - hop.start) || '/';
  const rule = depth === 0 ? ruleOf(longest) : null;
  return {
    path: depth === 0 ? addressText({ ...listed(longest), path }) : path,
    verbs: null,
    target: hopText(hop),
    ending: '',
    guard: guardOf(hop),
    notes: [rule?.name && `name ${rule.name}`, rule?.source].flatMap((note) => note ?? []),
    endpoint: null,
    children: outline(group, depth + 1),
  };
}

function leaf(endpoint: Endpoint): Branch {
  const row = listed(endpoint);
  const hop = endpoint.hops.at(-1);
  const start = hop?.start ?? 0;
  const path = endpointPath({
    ...endpoint,
    segments: endpoint.segments.slice(start),
    required: endpoint.required - start,
  });
  const isTop = endpoint.hops.length < 2;
  return {
    path: isTop ? addressText(row) : path,
    verbs: verbsText(endpoint.verbs),
    target: hop && hop.name !== null ? hopText(hop) : '',
    ending: endingText(row),
    guard: hop ? guardOf(hop) : null,
    notes: [
      ...conditionsOf(row),
      ...(isTop ? [row.name && `name ${row.name}`, row.source] : []).flatMap((note) => note ?? []),
    ],
    endpoint,
    children: [],
  };
}
