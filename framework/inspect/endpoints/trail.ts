import type { Action } from '../../handlers/actions/action-table.js';
import type { HandlerClass } from '../../handlers/request-handler.js';
import type { Entry } from '../../routing/route-index.js';
import type { RouteTable } from '../../routing/route-table.js';
import { EMPTY_PATH, extendPath, type Bindings, type FullPath } from '../../routing/full-path.js';
import { ANY, isEmpty, narrowed, type Verbs } from './verbs.js';

/** One choice on the way to an endpoint: a rule chooses a handler, or a handler chooses an action. */
export interface Hop {
  /** The table and its winning entry. Null where the rule or router had already chosen the action. */
  row: { table: RouteTable; entry: Entry } | null;
  /** Where its pattern starts, and where the next one does, in segments. */
  start: number;
  end: number;
  /** The handler's name. Null for a redirect. */
  name: string | null;
  /** The class whose `getRequestHandler()` gives the handler, such as a form. */
  via?: string | undefined;
  class: HandlerClass | null;
  /** Null for a rule. */
  action: Action | null;
}

/** What the hops so far ask of a request. */
export interface Trail extends FullPath {
  router: string;
  hops: readonly Hop[];
  verbs: Verbs;
}

export function trailFrom(router: string): Trail {
  return { router, hops: [], ...EMPTY_PATH, verbs: ANY };
}

/** The trail after one more pattern, or null if no request can follow both. */
export function extendTrail(
  trail: Trail,
  entry: Entry,
  bindings: Bindings,
  keepsNames = false,
): Trail | null {
  const path = extendPath(trail, entry, bindings, keepsNames);
  const verbs = narrowed(trail.verbs, entry.route.methods);
  return path === null || isEmpty(verbs) ? null : { ...trail, ...path, verbs };
}

export const withHop = (trail: Trail, hop: Hop): Trail => ({ ...trail, hops: [...trail.hops, hop] });
